"""A customer's bills with the equipment, on one plan, from the one calculator. It posts nothing."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from statistics import fmean

import numpy as np
from msgspec.structs import replace

from edmond_desk.advice.eligibility import Eligibility, failures
from edmond_desk.advice.equipment.choices import Equipment
from edmond_desk.advice.equipment.facts import rules_without_their_fact
from edmond_desk.advice.equipment.site import Figures, SiteMonth
from edmond_desk.advice.equipment.sunshine import Sunshine
from edmond_desk.advice.replay import PricedYear, Pricer, Replay, price_year
from edmond_desk.advice.study import Plan, Study
from edmond_desk.advice.what_if import Likely, Outcome
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.availability import unchecked
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.inputs import BillInputs, Carry, Sources
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.references import needs_daily_demand
from edmond_desk.values.figures import total
from edmond_desk.values.measures import REACTIVE
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.solar import HOURS_A_YEAR

_DRAWS = 4
"""Of day-to-day ups and downs. Their mean is used, since one draw could put the peak under a cloud or not."""


class ProjectedMonth(Record, frozen=True):
    bill: Bill
    likely: Likely
    solar_kwh: Decimal
    sent_back_kwh: Decimal


class Projection(Record, frozen=True):
    """`bills` is their sum. `saving` is against today, and counts `credit_left` where the study counts the bank."""

    plan: Plan
    months: tuple[ProjectedMonth, ...]
    bills: Likely
    saving: Likely
    left: Carry
    left_out: tuple[str, ...]
    barred: tuple[str, ...]
    unchecked: tuple[str, ...]
    estimated_months: int
    """How many have no interval data, so that their hours come from the load model."""

    @property
    def credit_left(self) -> Decimal:
        return self.left.banked

    @property
    def solar_kwh(self) -> Decimal:
        return total(month.solar_kwh for month in self.months)


@lru_cache(maxsize=32)
def _only_warning(tariffs: Library, option: str) -> Library:
    """A rule that would hold a real bill must not stop an estimate, which names the rule instead."""
    tariff = tariffs.newest(option)
    rules = tuple(rule.model_copy(update={"holds": False}) for rule in tariff.availability)
    return tariffs.with_version(tariff.model_copy(update={"availability": rules}))


def _mean(figures: Sequence[Figures]) -> Figures:
    return {name: fmean(one[name] for one in figures) for name in figures[0]}


class Projector:
    """The equipment on one retail schedule. Each generation option is then priced from the same loads."""

    def __init__(self, study: Study, retail: Plan, equipment: Equipment, sunshine: Sunshine) -> None:
        tariff, panels = study.sources.tariffs.newest(retail.schedule), equipment.panels
        if needs_daily_demand(tariff):
            raise Refusal(f"{tariff.code} bills on each day's demand, so new equipment cannot be estimated on it.")
        self.study, self.replay = study, Replay(study, retail)
        solar_year = np.zeros(HOURS_A_YEAR)
        if panels:
            solar_year = sunshine.hourly_kwh(float(panels.tilt), float(panels.azimuth)) * float(panels.kw)
        self._months: list[SiteMonth | None] = []
        for inputs, month in zip(self.replay.inputs, self.replay.months, strict=True):
            try:
                self._months.append(SiteMonth(study, inputs, month, tariff, equipment, solar_year))
            except Refusal:
                if inputs.period.start >= study.priced[0].period.start:
                    raise
                self._months.append(None)  # An earlier month only feeds the look-backs, so it can stay as it was.
        self._priced = [month for month in self._months[-study.shown :] if month]
        self._has_battery = equipment.battery is not None
        self._estimated = sum(month.metered_kw is None for month in self._priced)
        self._changes: dict[tuple[int, int, bool], list[Figures]] = {}

    def _likely_changes(self, usages: Sequence[Usage], daytime: int, stores_surplus: bool) -> list[Figures]:
        key = id(usages), daytime, stores_surplus and self._has_battery
        if key not in self._changes:
            self._changes[key] = [
                _mean([month.changes(month.likely_kw(usage, daytime, draw), stores_surplus) for draw in _draws(month)])
                if month
                else {}
                for month, usage in zip(self._months, usages, strict=True)
            ]
        return self._changes[key]

    def _stores_surplus(self, plan: Plan) -> bool:
        """Not where the option nets it against use at the retail price, which a battery's losses cannot beat."""
        feed = self.study.sources.tariffs.newest(plan.generation).feed if plan.generation else None
        return feed is None or bool(feed.when)

    def _periods(self, plan: Plan, usages: Sequence[Usage], changes: Sequence[Figures]) -> list[BillInputs]:
        return [
            replace(
                inputs,
                usage=month.usage_after(usage, change, bool(plan.generation)),
                generation=plan.generation,
                facts=plan.facts | inputs.facts,
            )
            if month
            else replace(inputs, usage=usage)
            for inputs, month, usage, change in zip(self.replay.inputs, self._months, usages, changes, strict=True)
        ]

    def _sources(self, plan: Plan) -> Sources:
        """Without the old load's intervals, so that none of them can stand in for a figure of the new one."""
        sources = self.study.sources
        tariffs = _only_warning(sources.tariffs, plan.generation) if plan.generation else sources.tariffs
        reactive = {name: data for name, data in sources.intervals.items() if name == REACTIVE}
        return sources.changed(tariffs=tariffs, intervals=reactive)

    def _price(self, plan: Plan, periods: Sequence[BillInputs]) -> PricedYear:
        return price_year(self.study, periods, self._sources(plan))

    def _edges(self) -> list[tuple[Sequence[Usage], int]]:
        """Loads at the edges of the likely range, each with how far it leans toward the sunny hours."""
        leanings = (-1, 1) if self._estimated else (0,)
        edges = self.replay.likely_edges or ([self.replay.typical] if self._estimated else [])
        return [(usages, daytime) for usages in edges for daytime in leanings]

    def project(self, plan: Plan, today: Outcome) -> Projection:
        """`plan` is the retail one, with or without a generation option."""
        sources, stores = self._sources(plan), self._stores_surplus(plan)
        tariffs = [sources.tariffs.newest(name) for name in (plan.schedule, plan.generation) if name]
        loads = [(self.replay.typical, 0), *self._edges()]
        periods = [self._periods(plan, usages, self._likely_changes(usages, lean, stores)) for usages, lean in loads]
        typical, *edges = years = [self._price(plan, year) for year in periods]
        if (plan.schedule, "") == (today.plan.schedule, today.plan.generation) and not today.exact:
            # Today's cost rests on the same unknowns, so each load is set against its own cost today.
            pricer = Pricer(self.replay)
            savings = [pricer.price(usages).cost - year.cost for (usages, _), year in zip(loads, years, strict=True)]
            saving = Likely.among(savings[0], savings)
        else:
            saving = today.likely.less(Likely.among(typical.cost, [year.cost for year in edges]))
        months = (
            ProjectedMonth(
                bill,
                Likely.among(bill.total, [year.bills[place].total for year in edges]),
                month.solar_kwh,
                inputs.usage.reads.get("received_kwh", Decimal(0)),
            )
            for place, (bill, month, inputs) in enumerate(
                zip(typical.bills, self._priced, periods[0][-self.study.shown :], strict=True)
            )
        )
        return Projection(
            plan,
            tuple(months),
            Likely.among(typical.billed, [year.billed for year in edges]),
            saving,
            typical.left,
            tuple(dict.fromkeys(what for bill in typical.bills for what in bill.left_out)),
            tuple(why for tariff in tariffs for why in failures(tariff, periods[0], sources).values()),
            tuple(
                rule
                for tariff in tariffs
                for rule in (*unchecked(tariff, plan.facts), *rules_without_their_fact(tariff, plan.facts))
            ),
            self._estimated,
        )

    def as_outcome(self, projection: Projection) -> Outcome:
        """With the least and the most that the bills come to on the extreme loads that the reads allow."""
        plan, billed = projection.plan, [projection.bills.low, projection.bills.high]
        for usages in self.replay.corners:
            for daytime in (-1, 1) if self._estimated else (0,):
                changes = [
                    month.changes(month.extreme_kw(usage, daytime), self._stores_surplus(plan)) if month else {}
                    for month, usage in zip(self._months, usages, strict=True)
                ]
                billed.append(self._price(plan, self._periods(plan, usages, changes)).billed)
        unbounded = any(month.unbounded for month in self.replay.months)
        return Outcome(
            plan,
            likely=projection.bills,
            low=min(billed),
            high=None if unbounded else max(billed),
            left_out=projection.left_out,
            eligibility=Eligibility(projection.barred, (), projection.unchecked),
            left=projection.left,
        )


def _draws(month: SiteMonth) -> range:
    return range(_DRAWS if month.metered_kw is None else 1)
