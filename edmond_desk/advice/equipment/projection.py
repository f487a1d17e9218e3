"""A customer's bills with the equipment, on one plan, from the one calculator. It posts nothing."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from edmond_desk.advice.eligibility import Eligibility, failures
from edmond_desk.advice.equipment.choices import Equipment
from edmond_desk.advice.equipment.facts import rules_without_their_fact
from edmond_desk.advice.equipment.site import BEST_GUESS, EDGE_GUESSES, Figures, LoadGuess, SiteMonth
from edmond_desk.advice.equipment.sunshine import Sunshine
from edmond_desk.advice.replay import PricedYear, Pricer, Replay, price_year
from edmond_desk.advice.study import Plan, Study
from edmond_desk.advice.what_if import Likely, Outcome
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.availability import unchecked
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.inputs import BillInputs, Carry, Sources
from edmond_desk.tariff.facts import facts_meet
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.references import needs_daily_demand
from edmond_desk.values.figures import total
from edmond_desk.values.measures import REACTIVE
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.solar import HOURS_A_YEAR


class ProjectedMonth(Record, frozen=True):
    bill: Bill
    likely: Likely
    solar_kwh: Decimal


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


def _stores_surplus(study: Study, plan: Plan) -> bool:
    """Not where the option sets it against use at the retail price, which a battery's losses cannot beat."""
    option = study.sources.tariffs.newest(plan.generation) if plan.generation else None
    if option is None or option.feed is None:
        return True
    return not facts_meet(
        option, plan.facts, {name: test for name, test in option.feed.when.items() if name in option.facts}
    )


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
        self._changes: dict[tuple[int, LoadGuess, bool], list[Figures]] = {}

    def _likely_periods(self, plan: Plan, usages: Sequence[Usage], guess: LoadGuess) -> list[BillInputs]:
        stores = self._has_battery and _stores_surplus(self.study, plan)
        if (key := (id(usages), guess, stores)) not in self._changes:
            pairs = zip(self._months, usages, strict=True)
            self._changes[key] = [month.likely_changes(usage, guess, stores) if month else {} for month, usage in pairs]
        return self._periods(plan, usages, self._changes[key])

    def _periods(self, plan: Plan, usages: Sequence[Usage], changes: Sequence[Figures]) -> list[BillInputs]:
        facts = {name: value for name, value in plan.facts.items() if name not in self.replay.not_offered}
        periods = []
        for inputs, month, usage, change in zip(self.replay.inputs, self._months, usages, changes, strict=True):
            if month is None:
                periods.append(replace(inputs, usage=usage))
            else:
                after = month.usage_after(usage, change, bool(plan.generation))
                periods.append(replace(inputs, usage=after, generation=plan.generation, facts=facts))
        return periods

    def _sources(self, plan: Plan) -> Sources:
        """Without the old load's intervals, so that none of them can stand in for a figure of the new one."""
        sources = self.study.sources
        tariffs = _only_warning(sources.tariffs, plan.generation) if plan.generation else sources.tariffs
        reactive = {name: data for name, data in sources.intervals.items() if name == REACTIVE}
        return sources.changed(tariffs=tariffs, intervals=reactive)

    def _loads(self) -> list[tuple[Sequence[Usage], LoadGuess]]:
        """The likeliest, and then those at the edges of the likely range."""
        replay = self.replay
        if self._estimated:
            edges = [(usages, guess) for usages in replay.likely_edges or [replay.typical] for guess in EDGE_GUESSES]
        else:
            edges = [(usages, BEST_GUESS) for usages in replay.likely_edges]
        return [(replay.typical, BEST_GUESS), *edges]

    def _saving(self, years: Sequence[PricedYear], today: Outcome) -> Likely:
        if today.exact or today.plan.generation or today.plan.schedule != self.replay.plan.schedule:
            return today.likely.less(Likely.among(years[0].cost, [year.cost for year in years]))
        # Today's cost rests on the same unknowns, so each load is set against its own cost today.
        pricer = Pricer(self.replay)
        savings = [
            pricer.price(usages).cost - year.cost for (usages, _), year in zip(self._loads(), years, strict=True)
        ]
        return Likely.among(savings[0], savings)

    def project(self, plan: Plan, today: Outcome) -> Projection:
        """`plan` is the retail one, with or without a generation option."""
        sources = self._sources(plan)
        periods = [self._likely_periods(plan, usages, guess) for usages, guess in self._loads()]
        years = [price_year(self.study, year, sources) for year in periods]
        typical, months = years[0], []
        for place, (bill, month) in enumerate(zip(typical.bills, self._priced, strict=True)):
            likely = Likely.among(bill.total, [year.bills[place].total for year in years])
            months.append(ProjectedMonth(bill, likely, month.solar_kwh))
        barred, not_checked = list(self.replay.not_offered.values()), []
        for tariff in (sources.tariffs.newest(name) for name in (plan.schedule, plan.generation) if name):
            barred += failures(tariff, periods[0], sources).values()
            not_checked += [*unchecked(tariff, plan.facts), *rules_without_their_fact(tariff, plan.facts)]
        return Projection(
            plan,
            tuple(months),
            Likely.among(typical.billed, [year.billed for year in years]),
            self._saving(years, today),
            typical.left,
            tuple(dict.fromkeys(what for bill in typical.bills for what in bill.left_out)),
            tuple(barred),
            tuple(not_checked),
            self._estimated,
        )

    def as_outcome(self, projection: Projection) -> Outcome:
        """With the least and the most that the bills come to on the extreme loads that the reads allow."""
        plan, billed = projection.plan, [projection.bills.low, projection.bills.high]
        sources, stores = self._sources(plan), _stores_surplus(self.study, plan)
        for usages in self.replay.corners:
            for sunny in (True, False) if self._estimated else (True,):
                pairs = zip(self._months, usages, strict=True)
                changes = [month.extreme_changes(usage, sunny, stores) if month else {} for month, usage in pairs]
                billed.append(price_year(self.study, self._periods(plan, usages, changes), sources).billed)
        return Outcome(
            plan,
            likely=projection.bills,
            low=min(billed),
            high=None if self.replay.unbounded else max(billed),
            left_out=projection.left_out,
            eligibility=Eligibility(projection.barred, (), projection.unchecked),
            left=projection.left,
        )
