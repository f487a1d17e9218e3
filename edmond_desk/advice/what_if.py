"""Past usage on another service, from the real calculator. It posts nothing."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from msgspec.structs import replace

from edmond_desk.advice.extremes import Extremes, extremes
from edmond_desk.advice.levers import pulled
from edmond_desk.advice.study import NO_LEVERS, Levers, Plan, Study
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.availability import check_service, not_offered, unchecked, unmet
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Carry, Past, State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.sheet import Sheet
from edmond_desk.tariff import kinds
from edmond_desk.tariff.references import looks_back
from edmond_desk.values.figures import ZERO, number, total
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Verdict = Literal["cheaper", "dearer", "same", "depends", "incomplete", "unpriced"]
Bars = dict[tuple[str, bool], str]
"""Why she cannot take it, by the rule's words and whether she falls short of it."""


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
    last: Scope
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
        check_service(study.sources.tariffs, schedule, option, facts)
        periods = study.periods if looks_back(tariff) else study.priced
        self.found: list[Extremes] = []
        self._moved: list[BillInputs] = []
        for each in periods:
            own = study.read_on.on(each.schedule or each.generation, each.period.start)
            try:
                self.found.append(extremes(each, own, tariff, bool(plan.generation), study.sources))
            except Refusal:
                if each in study.priced:
                    raise
                continue  # A look-back leaves out a month that cannot be measured, as a bill's does.
            riders = study.riders_for(plan.schedule, each.month) if study.riders_for else each.riders
            service = {"schedule": plan.schedule, "generation": plan.generation, "facts": facts}
            self._moved.append(replace(each, riders=riders, paid_out=ZERO, transfers=(), ending="", **service))

    def run(self, usages: Sequence[Usage]) -> Run:
        if self.levers:
            seasons = (self.tariff.season(each.month.month) for each in self._moved)
            each_month = zip(usages, self.found, seasons, strict=True)
            usages = [pulled(usage, self.levers, self.tariff, own.gauge, season) for usage, own, season in each_month]
        moved = [replace(each, usage=usage) for each, usage in zip(self._moved, usages, strict=True)]
        state, bills = State(tuple(map(Past, moved[: -self.study.shown]))), []
        for inputs in moved[-self.study.shown :]:
            bill, state = price_bill(inputs, state, self.study.sources_of(inputs))
            bills.append(bill)
        last = Scope(self.tariff, Sheet(moved[-1], State(state.history[:-1]), self.study.sources))
        return Run(bills, state.carry.banked if self.study.counts_bank else ZERO, last, state.carry)

    def outcome(self) -> Outcome:
        corners = range(max(len(each.usages) for each in self.found))
        runs = [self.run([each.usages[corner % len(each.usages)] for each in self.found]) for corner in corners]
        typical = self.run([each.typical for each in self.found]) if runs[1:] else runs[0]
        unbounded, months = any(each.unbounded for each in self.found), []
        for bills in zip(typical.bills, *(run.bills for run in runs), strict=True):
            cheapest, dearest = (pick(bills, key=lambda bill: bill.total) for pick in (min, max))
            months.append(
                MonthCost(cheapest, bills[0], None if unbounded and dearest.total > cheapest.total else dearest)
            )
        highs, banks = [each.high for each in months], [run.banked for run in (typical, *runs)]
        low = total(each.low for each in months) - max(banks)
        high = None if None in highs else total(each or ZERO for each in highs) - min(banks)
        bars = [_bars(run.last) for run in runs]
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


def _bars(scope: Scope) -> Bars:
    """Too little at one extreme and too much at the other bars nobody, so the side is kept."""
    bars = {}
    for rule, why in unmet(scope):
        floors = {
            name: test.model_copy(update={"at_most": None, "below": None}) for name, test in rule.requires.items()
        }
        bars[rule.says, not scope.meets(floors)] = why
    return bars


def cost_on(study: Study, plan: Plan, levers: Levers = NO_LEVERS) -> Outcome:
    try:
        return Replay(study, plan, levers).outcome()
    except Refusal as refusal:
        return Outcome(plan, unpriced=refusal.message)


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
