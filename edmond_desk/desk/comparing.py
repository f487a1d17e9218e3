"""Answers "would another rate be cheaper?" for one account. It posts nothing."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

import msgspec

from edmond_desk.advice import what_if
from edmond_desk.advice.what_if import MONTHS, Outcome, Verdict
from edmond_desk.desk import reads
from edmond_desk.desk.account_file import AccountFile, open_file
from edmond_desk.desk.drafting import draft_bill, sources_for, suggested_end
from edmond_desk.desk.forms import Form
from edmond_desk.desk.office import Office
from edmond_desk.desk.service import term_in_the_way
from edmond_desk.desk.session import Desk
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.refusal import Refusal


@dataclass(frozen=True)
class Option:
    tariff: Tariff
    outcome: Outcome
    verdict: Verdict
    cost: str
    answer: str
    caveats: tuple[str, ...]
    barred: bool


@dataclass(frozen=True)
class Comparison:
    """The present schedule first, then those she may take, cheapest first, then the rest."""

    file: AccountFile
    basis: str
    options: tuple[Option, ...]


def cost_text(low: Decimal, high: Decimal | None) -> str:
    return f"at least {money(low)}" if high is None else money(low) if low == high else f"{money(low)} to {money(high)}"


def compare_schedules(desk: Desk, account_id: int, keyed: Form | None = None) -> Comparison:
    """`keyed` is a read form not yet stored, whose period then counts as the latest month."""
    office, file = open_file(desk, account_id)
    present = office.tariff(file.service.schedule)
    if present is None:
        raise Refusal("This account only sells power, so it has no retail schedule to compare.")
    billed = [each.inputs for each in file.periods if each.inputs.schedule]
    periods = [*billed, *_unbilled(office, file, keyed)]
    if not periods:
        raise Refusal("There is no usage to compare yet. Enter a read, or import interval data.")
    service = file.service
    periods = [
        msgspec.structs.replace(each, generation=service.generation, facts={**service.facts, **file.premise_facts})
        for each in periods
        if periods[-1].month.since(each.month) < 2 * MONTHS
    ]
    sources = Sources(office.tariffs.as_of(office.today), office.factors, file.intervals, estimate=True)
    tariffs = {tariff.id: tariff for tariff in (present, *office.offered_tariffs("retail"))}
    outcomes = {
        name: what_if.cost_on(sources.tariffs.newest(name), periods, office.riders_for, sources) for name in tariffs
    }
    options = [
        _option(office, file, tariffs[name], outcome, outcomes[present.id]) for name, outcome in outcomes.items()
    ]
    options.sort(
        key=lambda each: (each.verdict != "current", each.verdict == "unpriced", each.barred, each.outcome.low)
    )
    return Comparison(file, _basis(periods, unbilled=periods[-1].period.start >= file.next_start), tuple(options))


def _unbilled(office: Office, file: AccountFile, form: Form | None) -> list[BillInputs]:
    with suppress(Refusal):  # A period that cannot be priced yet is simply not among the months.
        end, month = suggested_end(office, file), None
        if form is not None:
            keyed = reads.key_reads(office, file, form)
            keyed.problems.refuse_if_any()
            file, end, month = keyed.file, keyed.period.end, keyed.month
        return [draft_bill(office, file, end, month, sources_for(office, file, estimate=True)).inputs]
    return []


def _basis(periods: list[BillInputs], unbilled: bool) -> str:
    months = sorted({each.month for each in periods if periods[-1].month.since(each.month) < MONTHS})
    dates = months[0].label if len(months) == 1 else f"{months[0].label} to {months[-1].label}"
    dates += ", the last not yet billed" if unbilled and months[1:] else ""
    basis = f"{dates}, at today's rates, with each month's fuel and tax."
    if len(months) < MONTHS:
        basis += f" Only {len(months)} of {MONTHS} months on record, so a whole year may come out otherwise."
    return basis


def _option(office: Office, file: AccountFile, tariff: Tariff, outcome: Outcome, present: Outcome) -> Option:
    verdict = what_if.verdict(outcome, present)
    bars = list(outcome.barred)
    if len(file.service_meters) > tariff.meters:
        bars.append(
            f"It is for {words.count(tariff.meters, 'meter')}, and this account has {len(file.service_meters)}."
        )
    caveats = [*bars, *filter(None, [term_in_the_way(office, file, tariff.id, office.today)])]
    if outcome.unpriced:
        required = [
            words.lower(fact.label)
            for fact in tariff.fact
            if fact.required and not fact.when and fact.id not in file.service.facts
        ]
        why = (
            f"It needs the {words.series(required)}, which this account does not have."
            if required
            else outcome.unpriced
        )
        return Option(tariff, outcome, verdict, "", "Cannot be priced", (why,), True)
    if outcome.unsettled:
        caveats.append(
            f"The reads do not give the {words.series(outcome.unsettled)} on this schedule's terms, so the cost is the "
            f"{'least' if outcome.high is None else 'whole range'} that they allow. Interval data would settle it."
        )
    if outcome.left_out:
        caveats.append(words.leaves_out(outcome.left_out))
    if tariff.sample:
        caveats.append("This schedule is a made-up sample.")
    answer = _answer(verdict, outcome, present)
    barred = bool(bars) and verdict != "current"
    return Option(
        tariff,
        outcome,
        verdict,
        cost_text(outcome.low, outcome.high),
        "Not available" if barred else answer,
        tuple(caveats),
        barred,
    )


def _answer(verdict: Verdict, outcome: Outcome, present: Outcome) -> str:
    if verdict == "cheaper" and outcome.high is not None:
        most = None if present.high is None else present.high - outcome.low
        return f"Saves {cost_text(present.low - outcome.high, most)}"
    if verdict == "dearer" and present.high is not None:
        most = None if outcome.high is None else outcome.high - present.low
        return f"Costs {cost_text(outcome.low - present.high, most)} more"
    answers = {"current": "Present schedule", "same": "Costs the same", "depends": "It depends"}
    return answers.get(verdict, "Cannot say: a figure is missing")
