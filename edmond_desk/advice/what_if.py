"""Past usage on another service, from the real calculator. It posts nothing."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import Literal

from msgspec.structs import replace

from edmond_desk.advice.extremes import Extremes, extremes
from edmond_desk.advice.levers import pulled
from edmond_desk.advice.study import NO_LEVERS, Levers, Plan, Study
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.availability import confirm_service, not_offered, unchecked, unmet
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Carry, Ending, Past, State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.tariff import kinds
from edmond_desk.tariff.references import looks_back
from edmond_desk.values.figures import ZERO, number, total
from edmond_desk.values.lazy import Lazy
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Verdict = Literal["cheaper", "dearer", "same", "depends", "incomplete", "unpriced"]
Bars = dict[tuple[str, bool], str]
"""Why she cannot take it, by the rule's words and whether she falls short of it."""
_TOTAL = attrgetter("total")


class MonthCost(Record, frozen=True):
    """`dearest` is None where nothing that was measured bounds the cost."""

    cheapest: Bill
    typical: Bill
    dearest: Bill | None

    @property
    def low(self) -> Decimal:
        return self.cheapest.total

    @property
    def high(self) -> Decimal | None:
        return self.dearest.total if self.dearest else None


class Outcome(Record, frozen=True):
    """The totals are less any credit that would be left in the bank, where the study counts it."""

    plan: Plan
    months: tuple[MonthCost, ...] = ()
    low: Decimal = ZERO
    typical: Decimal = ZERO
    high: Decimal | None = None
    banked: Decimal = ZERO
    unsettled: tuple[str, ...] = ()
    """The measurements that the reads do not give."""
    left_out: tuple[str, ...] = ()
    barred: tuple[str, ...] = ()
    maybe_barred: tuple[str, ...] = ()
    unpriced: str = ""
    left: Carry = Carry()
    """What the last bill would hand on."""

    @property
    def unvalued(self) -> str:
        kwh = total(each.kwh for each in self.left.unvalued)
        return f"The credit for {number(kwh)} kWh of excess is not counted, as it has no price yet." if kwh else ""

    @property
    def exact(self) -> bool:
        return self.low == self.high

    @property
    def revenue(self) -> tuple[Decimal, Decimal]:
        """The utility's own, at the least and the most that is known: without franchise and tax."""
        ends = ([each.cheapest for each in self.months], [each.dearest or each.typical for each in self.months])
        low, high = (total(bill.revenue for bill in bills) - self.banked for bills in ends)
        return low, high


class Run(Record, frozen=True):
    bills: list[Bill]
    banked: Decimal
    left: Carry

    @property
    def cost(self) -> Decimal:
        return total(bill.total for bill in self.bills) - self.banked


class Replay:
    """A study's periods moved to a plan, ready to be priced on any usage that the reads allow."""

    def __init__(self, study: Study, plan: Plan, levers: Levers = NO_LEVERS) -> None:
        self.study, self.plan, self.levers = study, plan, levers
        self.tariff = tariff = study.sources.tariffs.newest(plan.schedule or plan.generation)
        if levers and (split := tariff.charge_of(kinds.OtherSchedule)) and split.fact in plan.facts:
            raise Refusal("This load is split interval by interval, so the levers cannot reshape it.")
        schedule, option = (
            study.sources.tariffs.newest(each) if each else None for each in (plan.schedule, plan.generation)
        )
        self._not_offered = not_offered(tariff, plan.facts)
        facts = {name: value for name, value in plan.facts.items() if name not in self._not_offered}
        confirm_service(study.sources.tariffs, schedule, option, facts)
        periods = study.periods if looks_back(tariff) else study.priced
        self.found: list[Extremes] = []
        self._moved: list[BillInputs] = []
        self._runs: list[tuple[list[Usage], Run]] = []
        # Where other months' usage cannot bear on a bill, a month that the reads settle is priced once for all runs.
        self._months_stand_alone = study.sources.estimate and not (plan.generation or looks_back(tariff))
        self._priced: dict[int, tuple[Usage, Carry, Bill, State]] = {}
        for each in periods:
            own = study.read_on.on(each.schedule or each.generation, each.period.start)
            try:
                self.found.append(extremes(each, own, tariff, bool(plan.generation), study.sources))
            except Refusal:
                if each in study.priced:
                    raise
                continue  # A look-back leaves out a month that cannot be measured, as a bill's does.
            riders = study.riders_for(plan.schedule, each.month) if study.riders_for else each.riders
            self._moved.append(
                replace(
                    each,
                    schedule=plan.schedule,
                    generation=plan.generation,
                    facts=facts,
                    riders=riders,
                    paid_out=ZERO,
                    transfers=(),
                    ending=Ending.NOTHING,
                )
            )
        self._corners = range(max(len(each.usages) for each in self.found))

    def _with_usages(self, usages: Sequence[Usage]) -> list[BillInputs]:
        if self.levers:
            seasons = (self.tariff.season(each.month.month) for each in self._moved)
            each_month = zip(usages, self.found, seasons, strict=True)
            usages = [pulled(usage, self.levers, self.tariff, own.gauge, season) for usage, own, season in each_month]
        return [replace(each, usage=usage) for each, usage in zip(self._moved, usages, strict=True)]

    def _usages_at(self, corner: int) -> list[Usage]:
        return [each.usages[corner % len(each.usages)] for each in self.found]

    def _price(self, place: int, inputs: BillInputs, state: State) -> tuple[Bill, State]:
        if (before := self._priced.get(place)) and before[:2] == (inputs.usage, state.carry):
            return before[2:]
        bill, after = price_bill(inputs, state, self.study.sources_of(inputs))
        if self._months_stand_alone:
            self._priced[place] = inputs.usage, state.carry, bill, after
        return bill, after

    def _bills(self, usages: Sequence[Usage]) -> Iterator[tuple[Bill, State]]:
        moved = self._with_usages(usages)
        state = State(tuple(map(Past, moved[: -self.study.shown])))
        for place, inputs in enumerate(moved[-self.study.shown :]):
            bill, state = self._price(place, inputs, state)
            yield bill, state

    def run(self, usages: Sequence[Usage]) -> Run:
        priced = list(self._bills(usages))
        left = priced[-1][1].carry
        return Run([bill for bill, _ in priced], left.banked if self.study.counts_bank else ZERO, left)

    def _run_once(self, usages: list[Usage]) -> Run:
        """The typical usage is often that of a corner."""
        run = next((run for priced, run in self._runs if priced == usages), None)
        if run is None:
            self._runs.append((usages, run := self.run(usages)))
        return run

    @Lazy
    def _bars(self) -> list[Bars]:
        """At each corner, as the last month stands. They rest on usage alone, so no bill is priced for them."""
        found = []
        for corner in self._corners:
            *earlier, last = self._with_usages(self._usages_at(corner))
            found.append(
                _bars_of(Scope(self.tariff, Worksheet(last, State(tuple(map(Past, earlier))), self.study.sources)))
            )
        return found

    def may_surely_cost_less(self, than: Decimal) -> bool:
        """False as soon as one corner bars her or costs as much, since the range takes in every corner."""
        if self._not_offered or unchecked(self.tariff, self.plan.facts) or any(self._bars):
            return False
        likeliest = max(each.dearest for each in self.found)
        if any(each.unbounded for each in self.found):
            # A month whose cost turns on a figure that nothing bounds leaves the year's cost unbounded.
            least, most = (next(self._bills(self._usages_at(corner)))[0] for corner in (0, likeliest))
            if least.total != most.total:
                return False
        return all(self._run_once(self._usages_at(corner)).cost < than for corner in (likeliest, *self._corners))

    def outcome(self) -> Outcome:
        runs = [self._run_once(self._usages_at(corner)) for corner in self._corners]
        typical = self._run_once([each.typical for each in self.found]) if runs[1:] else runs[0]
        unbounded, months = any(each.unbounded for each in self.found), []
        for bills in zip(typical.bills, *(run.bills for run in runs), strict=True):
            cheapest, dearest = min(bills, key=_TOTAL), max(bills, key=_TOTAL)
            months.append(
                MonthCost(cheapest, bills[0], None if unbounded and dearest.total > cheapest.total else dearest)
            )
        highs, banks = [each.high for each in months], [run.banked for run in (typical, *runs)]
        low = total(each.low for each in months) - max(banks)
        high = None if None in highs else total(each or ZERO for each in highs) - min(banks)
        bars = self._bars
        sure = {key: why for key, why in bars[0].items() if all(key in each for each in bars)}
        return Outcome(
            self.plan,
            tuple(months),
            low,
            typical.cost,
            high,
            typical.banked,
            () if low == high else tuple(dict.fromkeys(name for each in self.found for name in each.unsettled)),
            tuple(dict.fromkeys(what for bill in typical.bills for what in bill.left_out)),
            (
                *self._not_offered.values(),
                *(why if all(each[key] == why for each in bars) else key[0] for key, why in sure.items()),
            ),
            (
                *dict.fromkeys(key[0] for each in bars for key in each if key not in sure),
                *unchecked(self.tariff, self.plan.facts),
            ),
            left=typical.left,
        )


def _bars_of(scope: Scope) -> Bars:
    """Too little at one extreme and too much at the other bars nobody, so the side is kept."""
    bars = {}
    for rule, why in unmet(scope):
        floors = {name: test.floor for name, test in rule.requires.items()}
        bars[rule.says, not scope.meets(floors)] = why
    return bars


def cost_on(study: Study, plan: Plan, levers: Levers = NO_LEVERS) -> Outcome:
    try:
        return Replay(study, plan, levers).outcome()
    except Refusal as refusal:
        return Outcome(plan, unpriced=refusal.message)


def sure_saving(study: Study, plan: Plan, present: Outcome) -> Outcome | None:
    """The plan's outcome if she surely qualifies and surely saves. It prices no more than it takes to rule that out."""
    try:
        replay = Replay(study, plan)
        outcome = replay.outcome() if replay.may_surely_cost_less(present.low) else None
    except Refusal:
        return None
    return outcome if outcome and verdict(outcome, present) == "cheaper" else None


def verdict(outcome: Outcome, present: Outcome) -> Verdict:
    """Never "cheaper" unless it is so at both ends of both ranges, with no factor left out of one side alone."""
    if outcome.unpriced:
        return "unpriced"
    issuers = {each.plan.schedule.partition("/")[0] for each in (outcome, present)}
    alike = outcome.left_out == present.left_out and (len(issuers) == 1 or not outcome.left_out)
    if present.unpriced or not alike:
        return "incomplete"
    if outcome.high is not None and outcome.high < present.low:
        return "cheaper"
    if present.high is not None and outcome.low > present.high:
        return "dearer"
    return "same" if outcome.low == outcome.high == present.low == present.high else "depends"
