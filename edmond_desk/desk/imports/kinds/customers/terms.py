"""The service that a customers file's row names: schedule, generation option and facts."""

from functools import partial

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.imports.names import schedule_named
from edmond_desk.rating.availability import check_service
from edmond_desk.readers.office.rows import FACT, CustomerDetails
from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import registers_for
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal
from edmond_desk.values.services import ELECTRIC


class ServiceTerms(Record, frozen=True):
    """A service that many rows share, checked once."""

    schedule: str
    generation: str
    facts: dict[str, str]
    registers: dict[str, bool]
    has_agreement: bool
    most_meters: int
    warning: str
    columns: dict[str, str]
    """The facts that have a column under another name."""
    kind: str = ELECTRIC
    has_meter: bool = False


NO_TERMS = ServiceTerms("", "", {}, {}, False, 0, "", {})


def terms_of(office: Office, named: str, details: CustomerDetails, held: Assignment | None) -> ServiceTerms:
    """Refuses with the file's fields at fault. What is `held` on record stands in for a blank."""
    problems, facts, generation = Problems(), dict(details.facts), details.generation
    if held:
        named, generation, facts = named or held.schedule, generation or held.generation, held.facts | facts
    if not (named or generation):
        return NO_TERMS
    schedule = problems.parse("schedule", partial(schedule_named, office), named) if named else None
    option = problems.parse("generation", partial(schedule_named, office), generation) if generation else None
    problems.refuse_if_any()
    tariffs, columns, warning = list(filter(None, (schedule, option))), dict[str, str](), ""
    for tariff in tariffs:
        if best := tariff.charge_of(kinds.Guarantee):
            columns |= {best.starts: "best_bill_enrolled", best.previous: "previous_schedule"}
            given = {best.starts: details.best_bill_enrolled, best.previous: details.previous_schedule}
            facts |= {name: str(value) for name, value in given.items() if value}
            if best.starts in facts and best.previous not in facts:
                warning = _no_previous_schedule(office, best)
        if (firm := tariff.charge_of(kinds.CapacityTrueUp)) and details.agreement_date:
            facts.setdefault(firm.starts, str(RevenueMonth.of(details.agreement_date)))
        for fact in tariff.fact:
            if fact.kind == FactKind.SCHEDULE and fact.id in facts:
                with problems.at(columns.get(fact.id, FACT + fact.id)):
                    facts[fact.id] = schedule_named(office, facts[fact.id]).id
    problems.refuse_if_any()
    try:
        facts = check_service(office.tariffs, schedule, option, facts)
    except Refusal as refusal:
        places = {"schedule": "schedule", "generation": "generation"} | columns
        fields = {places.get(key, FACT + key): message for key, message in refusal.fields.items()}
        raise Refusal(refusal.message, fields=fields) from None
    _refuse_what_has_no_use(details, option, has_guarantee=bool(columns))
    return ServiceTerms(
        schedule.id if schedule else "",
        option.id if option else "",
        facts,
        registers_for(schedule, option, facts),
        bool(option and option.agreement),
        min(tariff.meters for tariff in tariffs),
        warning,
        columns,
        tariffs[0].service,
        tariffs[0].has_meter,
    )


def _no_previous_schedule(office: Office, best: kinds.Guarantee) -> str:
    other = office.tariffs.newest(best.otherwise)
    warning = f"With no Previous Schedule, the {best.label} is calculated against {other.code}"
    if office.may_use(other):
        return f"{warning}."
    return f"{warning}, a made-up sample, so the bill that settles it will be held. Enter the previous schedule."


def _refuse_what_has_no_use(details: CustomerDetails, option: Tariff | None, has_guarantee: bool) -> None:
    if details.banked_credit and not (option and option.charge_of(kinds.CarriedCredit)):
        raise Refusal(
            "This service banks no credit. Check the generation option. If it is right and the customer is owed "
            "this money, subtract it from the balance and leave this blank.",
            "banked_credit",
        )
    if details.best_bill_enrolled and not has_guarantee:
        raise Refusal(
            "This schedule has no Best Bill guarantee. Check the schedule. If it is right, leave this blank.",
            "best_bill_enrolled",
        )
