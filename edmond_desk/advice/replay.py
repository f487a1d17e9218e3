"""A study's periods moved to another plan, and priced there by the one calculator. It posts nothing."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.advice.extremes import Extremes, extremes
from edmond_desk.advice.habits import SAME_HABITS, Habits, with_habits
from edmond_desk.advice.likely import LikelyMonth, costliest_errors
from edmond_desk.advice.study import Plan, Study
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.availability import confirm_service, not_offered
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Carry, Ending, Past, Sources, State
from edmond_desk.tariff import kinds
from edmond_desk.tariff.references import looks_back
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.lazy import Lazy
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class PricedYear(Record, frozen=True):
    """`banked` is the credit left at the end, where the study counts it. `left` is all that the last bill hands on."""

    bills: list[Bill]
    banked: Decimal
    left: Carry

    @property
    def billed(self) -> Decimal:
        return total(bill.total for bill in self.bills)

    @property
    def cost(self) -> Decimal:
        return self.billed - self.banked


class Replay:
    """Each period's usage on the plan's terms. It is worked out once, however often a slider prices it again."""

    def __init__(self, study: Study, plan: Plan) -> None:
        self.study, self.plan = study, plan
        tariffs = study.sources.tariffs
        self.tariff = tariffs.newest(plan.schedule or plan.generation)
        self.not_offered = not_offered(self.tariff, plan.facts)
        facts = {name: value for name, value in plan.facts.items() if name not in self.not_offered}
        schedule, option = (tariffs.newest(name) if name else None for name in (plan.schedule, plan.generation))
        confirm_service(tariffs, schedule, option, facts)
        self.months: list[Extremes] = []
        self.inputs: list[BillInputs] = []
        for inputs in study.periods if looks_back(self.tariff) else study.priced:
            metered, read_on = study.metered[inputs.period], study.tariff_read_on(inputs)
            try:
                self.months.append(extremes(inputs, metered, read_on, self.tariff, option is not None, study.sources))
            except Refusal:
                if inputs in study.priced:
                    raise
                continue  # A look-back leaves out a month that cannot be measured, as a bill's does.
            self.inputs.append(
                replace(
                    inputs,
                    schedule=plan.schedule,
                    generation=plan.generation,
                    facts=facts,
                    riders=study.riders_for(plan.schedule, inputs.month) if study.riders_for else inputs.riders,
                    paid_out=ZERO,
                    transfers=(),
                    ending=Ending.NOTHING,
                )
            )
        self.unsettled = tuple(dict.fromkeys(name for month in self.months for name in month.unsettled))
        self.unbounded = any(month.unbounded for month in self.months)

    def has_highest_demand(self, usages: Sequence[Usage]) -> bool:
        pairs = zip(self.months, usages, strict=True)
        return all(usage.reads[name] == high for month, usage in pairs for name, (_, high) in month.demands.items())

    @Lazy
    def corners(self) -> list[list[Usage]]:
        count = max(len(month.corners) for month in self.months)
        return [[month.corners[corner % len(month.corners)] for month in self.months] for corner in range(count)]

    @Lazy
    def _likely(self) -> list[LikelyMonth]:
        return [
            LikelyMonth(month, self.study.loads.get(month.gauge.period) if month.unsettled else None)
            for month in self.months
        ]

    @Lazy
    def typical(self) -> list[Usage]:
        return [month.usage() for month in self._likely]

    @Lazy
    def likely_edges(self) -> list[list[Usage]]:
        """The two ends of the likely range, in either order. There are none where nothing was estimated."""
        pricer = Pricer(self)

        def cost_if_nudged(name: str) -> Decimal:
            return pricer.price([month.usage(nudged=name) for month in self._likely]).cost

        errors = costliest_errors(self._likely, self.study.model, cost_if_nudged)
        return [] if errors is None else [[month.usage(side) for month in self._likely] for side in (-errors, errors)]


def price_year(
    study: Study,
    periods: Sequence[BillInputs],
    sources: Sources,
    memo: dict[int, tuple[Usage, Carry, Bill, State]] | None = None,
) -> PricedYear:
    """With a `memo`, a month whose usage is the same as last time is not priced again."""
    state, bills = State(tuple(map(Past, periods[: -study.shown]))), []
    for place, inputs in enumerate(periods[-study.shown :]):
        if memo and (before := memo.get(place)) and before[:2] == (inputs.usage, state.carry):
            bill, after = before[2:]
        else:
            own_factors = study.own_factors.get(inputs.period.start)
            with_factors = (
                sources
                if own_factors is None
                else sources.changed(factors={**sources.factors, inputs.month: own_factors})
            )
            bill, after = price_bill(inputs, state, with_factors)
            if memo is not None:
                memo[place] = inputs.usage, state.carry, bill, after
        bills.append(bill)
        state = after
    return PricedYear(bills, state.carry.banked if study.counts_bank else ZERO, state.carry)


class Pricer:
    """Prices a replay on any usage, under one change of habits."""

    def __init__(self, replay: Replay, habits: Habits = SAME_HABITS) -> None:
        split = replay.tariff.charge_of(kinds.OtherSchedule)
        if habits and split and split.fact in replay.plan.facts:
            raise Refusal("This load is split interval by interval, so changes in habits cannot be priced.")
        self.replay, self.habits = replay, habits
        # Its own copy, so that what each move of a slider works out is not kept for good.
        self.sources = replay.study.sources.changed()
        self._years: list[tuple[Sequence[Usage], PricedYear]] = []
        months_stand_alone = self.sources.estimate and not (replay.plan.generation or looks_back(replay.tariff))
        self._memo: dict[int, tuple[Usage, Carry, Bill, State]] | None = {} if months_stand_alone else None

    def inputs_for(self, usages: Sequence[Usage]) -> list[BillInputs]:
        replay, periods = self.replay, []
        for inputs, month, usage in zip(replay.inputs, replay.months, usages, strict=True):
            if self.habits:
                season = replay.tariff.season(inputs.month.month)
                usage = with_habits(usage, self.habits, replay.tariff, month.gauge, season)
            periods.append(replace(inputs, usage=usage))
        return periods

    def price(self, usages: Sequence[Usage]) -> PricedYear:
        year = next((year for priced, year in self._years if priced == usages), None)
        if year is None:
            year = price_year(self.replay.study, self.inputs_for(usages), self.sources, self._memo)
            self._years.append((usages, year))
        return year
