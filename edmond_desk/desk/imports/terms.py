"""The service that a customers file's row names: schedule, generation option and facts."""

from dataclasses import dataclass
from functools import partial

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.imports.intake import schedule_named
from edmond_desk.rating.availability import check_service
from edmond_desk.readers.office.rows import FACT, Details
from edmond_desk.tariff import kinds
from edmond_desk.tariff.references import registers_for
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Problems, Refusal


@dataclass(frozen=True)
class Terms:
    """A service that many rows share, checked once."""

    schedule: str
    generation: str
    facts: dict[str, str]
    registers: dict[str, bool]
    has_agreement: bool
    most_meters: int
    remark: str
    columns: dict[str, str]
    """The facts that have a column under another name."""


NO_TERMS = Terms("", "", {}, {}, False, 0, "", {})


def _no_previous(office: Office, best: kinds.Guarantee) -> str:
    other = office.tariffs.newest(best.otherwise)
    says = f"With no Previous Schedule, the {best.label} is worked out against {other.code}"
    sample = ", a made-up sample, which holds the bill that settles it. Enter the previous schedule under Service."
    return says + ("." if office.may_use(other) else sample)


def terms_of(office: Office, named: str, details: Details, held: Assignment | None) -> Terms:
    """Refuses with the file's fields at fault. What is `held` on record stands in for a blank."""
    problems, facts, generation = Problems(), dict(details.facts), details.generation
    if held:
        named, generation, facts = named or held.schedule, generation or held.generation, held.facts | facts
    schedule = problems.parse("schedule", partial(schedule_named, office), named) if named else None
    option = problems.parse("generation", partial(schedule_named, office), generation) if generation else None
    problems.refuse_if_any()
    tariffs, columns, remark = [each for each in (schedule, option) if each], dict[str, str](), ""
    for tariff in tariffs:
        if best := tariff.charge_of(kinds.Guarantee):
            columns |= {best.starts: "best_bill_enrolled", best.previous: "previous_schedule"}
            given = {best.starts: details.best_bill_enrolled, best.previous: details.previous_schedule}
            facts |= {name: str(value) for name, value in given.items() if value}
            remark = _no_previous(office, best) if best.starts in facts and best.previous not in facts else remark
        if firm := tariff.charge_of(kinds.CapacityTrueUp):
            facts |= (
                {firm.starts: str(RevenueMonth.of(details.agreement_date))} | facts if details.agreement_date else {}
            )
        for fact in (each for each in tariff.fact if each.kind == FactKind.SCHEDULE and each.id in facts):
            with problems.at(columns.get(fact.id, FACT + fact.id)):
                facts[fact.id] = schedule_named(office, facts[fact.id]).id
    problems.refuse_if_any()
    try:
        facts = check_service(office.tariffs, schedule, option, facts)
    except Refusal as refusal:
        places = {"schedule": "schedule", "generation": "generation"} | columns
        raise Refusal(
            refusal.message, fields={places.get(key, FACT + key): text for key, text in refusal.fields.items()}
        ) from None
    if (details.best_bill_enrolled and not columns) or (
        details.banked_credit and not (option and option.charge_of(kinds.CarriedCredit))
    ):
        key, what = (
            ("banked_credit", "bank of credit") if details.banked_credit else ("best_bill_enrolled", "Best Bill")
        )
        raise Refusal(
            f"This service has no {what}. Check the schedule and the generation option, or leave it blank.", key
        )
    ids = (each.id if each else "" for each in (schedule, option))
    agreement, most = bool(option and option.agreement), min(each.meters for each in tariffs)
    return Terms(next(ids), next(ids), facts, registers_for(schedule, option, facts), agreement, most, remark, columns)
