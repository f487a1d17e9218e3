"""A case's usage on another schedule, with no database."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.advice.break_even import assumption, break_even
from edmond_desk.advice.study import Plan, Study
from edmond_desk.advice.what_if import Replay, verdict
from edmond_desk.desk.pricing.quotes import LoadedCase, load_case, price_case
from edmond_desk.desk.services.subjects import with_presumed
from edmond_desk.rating.availability import check_pairing, facts_elsewhere
from edmond_desk.rating.inputs import Sources
from edmond_desk.tariff.vocabulary import Group, TariffKind
from edmond_desk.values import words
from edmond_desk.values.figures import money, total
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal


@dataclass(frozen=True)
class Advice:
    """Totals over all the case's bills. `high` is None where nothing bounds it."""

    current: Decimal
    low: Decimal
    high: Decimal | None
    typical: Decimal
    verdict: str
    break_even: str
    warnings: tuple[str, ...]


def _study(case: LoadedCase) -> Study:
    months = [each.month for each in case.inputs]
    own = {
        each.period.start: factors
        for each, factors in zip(case.inputs, case.factors, strict=True)
        if months.count(each.month) > 1
    }
    sources = Sources(case.library.as_of(date.max), dict(zip(months, case.factors, strict=True)), case.intervals, True)
    return Study(case.inputs, len(case.inputs), case.library, sources, counts_bank=False, own_factors=own)


def advise_case(path: Path, to: str) -> Advice:
    case = load_case(path, also=to)
    study, first, warnings = _study(case), case.inputs[0], list(case.warnings)
    tariffs, other = study.sources.tariffs, case.library.newest(case.names[to])
    # As the case has it, where it can be: an estimate would go without a guarantee's credit.
    try:
        priced = price_case(case, tariffs)
    except Refusal:
        priced = price_case(case, tariffs, estimate=True)
    current = total(bill.total for bill in priced)
    own = tariffs.newest(first.schedule) if first.schedule else None
    facts, _ = with_presumed(own, case.given)
    if own and other.kind == TariffKind.RETAIL:
        facts = facts_elsewhere(own, other.id, facts)
    plan = (
        Plan(first.schedule, other.id, facts)
        if other.kind == TariffKind.GENERATION
        else Plan(other.id, first.generation, facts)
    )
    if other.kind == TariffKind.RETAIL and plan.generation:
        try:
            check_pairing(other, tariffs.newest(plan.generation))
        except Refusal as refusal:
            warnings.append(f"{refusal.message} It is priced without the generation option.")
            plan = Plan(other.id, "", facts)
    today = Replay(study, Plan(first.schedule, first.generation, first.facts)).outcome()
    warnings += [f"Today's cost leaves out {what}, which is not given." for what in today.left_out]
    if (plan.schedule, plan.generation) == (first.schedule, first.generation):
        return Advice(current, current, current, current, "same", "", tuple(warnings))
    replay = Replay(study, plan)
    outcome = replay.outcome()
    warnings += [f"The cost on {other.code} leaves out {what}, which is not given." for what in outcome.left_out]
    warnings += [f"Not eligible for {other.code}. {why}" for why in outcome.barred]
    warnings += [f"May not be eligible for {other.code}. {says}" for says in outcome.maybe_barred]
    warnings += study.estimated_reads
    if outcome.unsettled:
        unknown = words.series(measure(name).label for name in outcome.unsettled)
        warnings.append(
            f"The reads do not give the {unknown}. The typical figure assumes that {assumption(replay, outcome)}."
        )
    for whose, each in (("today", today), (f"on {other.code}", outcome)):
        if each.left.banked:
            warnings.append(f"The total {whose} does not count {money(each.left.banked)} of credit left in the bank.")
        warnings += filter(None, [each.unvalued])
    warnings += [
        f"Today's cost is after a {line.label} of {money(-line.amount)}, which is given only once."
        for bill in priced
        for line in bill.lines
        if line.group == Group.GUARANTEE
    ]
    found = verdict(outcome, replace(today, low=current, high=current) if today.exact else today)
    turns = break_even(replay, outcome, current) if found == "depends" else ""
    return Advice(current, outcome.low, outcome.high, outcome.typical, found, turns, tuple(warnings))
