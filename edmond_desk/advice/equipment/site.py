"""What the meter would read in one period, once the equipment is there."""

from decimal import Decimal
from statistics import fmean

import numpy as np

from edmond_desk.advice.equipment import site_load
from edmond_desk.advice.equipment.charging import Duties, battery_kw, car_kw
from edmond_desk.advice.equipment.choices import ROUND_TRIP, Equipment
from edmond_desk.advice.equipment.sunshine import hours_in_typical_year
from edmond_desk.advice.extremes import Extremes, demands_used
from edmond_desk.advice.loads.estimate import MonthLoad
from edmond_desk.advice.loads.slots import SLOTS, Floats, hours_of
from edmond_desk.advice.metered import known
from edmond_desk.advice.peak_hours import costliest_first, energy_prices
from edmond_desk.advice.study import Study
from edmond_desk.metering.intervals import PER_KWH, Channel
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED, Flow, MeasureKind, kwh_name, measure
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Figures = dict[str, float]
_DRAWS = 4
"""Of day-to-day ups and downs. Their mean is used, since one draw could put the peak under a cloud or not."""


class LoadGuess(Record, frozen=True):
    """`daytime` leans an estimated load toward the sunny hours, or away: 1 and -1 are the edges of the likely range.

    The more hours reach the peak, the likelier it is that one of them is dark, so that demand stays as it was.
    """

    daytime: int = 0
    hours_at_peak: int = 8


BEST_GUESS = LoadGuess()
EDGE_GUESSES = (LoadGuess(-1, 48), LoadGuess(1), LoadGuess(0, 1))


class SiteMonth:
    """One period on one schedule's terms. `solar_year` is the panels' kW in each hour of a typical year."""

    def __init__(
        self,
        study: Study,
        inputs: BillInputs,
        month: Extremes,
        tariff: Tariff,
        equipment: Equipment,
        solar_year: Floats,
    ) -> None:
        self.month, self.gauge, self._study = month, month.gauge, study
        self._tariff, self._season, self._battery = tariff, tariff.season(inputs.month.month), equipment.battery
        self._generates = bool(study.periods[-1].generation)
        metered = site_load.metered_load(self.gauge, self._generates)
        if metered is None and self._generates:
            raise Refusal(
                f"This customer already has a generator, and there is no interval data for {inputs.month.label} that "
                "shows the energy both delivered and received. Import it to estimate more equipment."
            )
        self.gauge.value("kwh")  # Refuses a period whose use is not known at all.
        self.timeline = metered[0] if metered else site_load.hourly_timeline(self.gauge)
        self.metered_kw = metered[1] if metered else None
        self.solar_kw = solar_year[hours_in_typical_year(self.gauge.period, self.gauge.zone)[self.timeline.hour]]
        self._car_kw = car_kw(equipment.car, self.timeline) if equipment.car else 0.0
        self._demands = demands_used(tariff)

    @property
    def solar_kwh(self) -> Decimal:
        return self.gauge.rounded(Decimal(float(self.solar_kw @ self.timeline.hours)))

    @property
    def _load(self) -> MonthLoad:
        return self._study.loads[self.gauge.period]

    def _peak_kw(self, usage: Usage) -> float:
        return float(usage.reads["kw"]) if "kw" in self.month.demands else self._load.peak_kw

    def likely_changes(self, usage: Usage, guess: LoadGuess, stores_surplus: bool) -> Figures:
        """How much the equipment would add to each figure: of the metered load, or else of that guess at it."""
        if self.metered_kw is not None:
            return self._changes(self.metered_kw, stores_surplus)
        load, period, zone = self._load, self.gauge.period, self.gauge.zone
        slots = hours_of(period, zone).slots
        sun = np.bincount(slots, self.solar_kw, SLOTS)
        response = (sun - load.hours * sun.sum() / load.hours.sum()) @ load.errors[:SLOTS]
        leaning = load.errors[:SLOTS] @ response / (np.linalg.norm(response) or 1)
        shape = load.feasible(load.shape + guess.daytime * leaning)[slots]
        kwh, peak_kw = site_load.kwh_by_period(usage, self.gauge), self._peak_kw(usage)
        draws = []
        for draw in range(_DRAWS):
            scatter = site_load.scatter_of(period, zone, draw)
            kw = site_load.likely_load(shape, self.timeline, kwh, peak_kw, guess.hours_at_peak, scatter)
            draws.append(self._changes(kw, stores_surplus))
        return {name: fmean(changes[name] for changes in draws) for name in draws[0]}

    def extreme_changes(self, usage: Usage, sunny: bool, stores_surplus: bool) -> Figures:
        """With all the use that the reads allow, and the peak too, in the sunniest hours or in the darkest."""
        if self.metered_kw is not None:
            return self._changes(self.metered_kw, stores_surplus)
        kwh = site_load.kwh_by_period(usage, self.gauge)
        peak_kw = self._peak_kw(usage) if self._load.reads.peak_kw or "kw" in self.month.demands else sum(kwh.values())
        kw = site_load.packed_load(self.timeline, kwh, peak_kw, self.solar_kw if sunny else -self.solar_kw)
        most_relief = self.solar_kw.max() + (float(self._battery.kw) if self._battery else 0)
        demand_change = float(-most_relief if sunny else np.max(self._car_kw))
        return self._changes(kw, stores_surplus) | dict.fromkeys(self._demands, demand_change)

    def _duties(self, stores_surplus: bool) -> Duties:
        periods = costliest_first(self._tariff, self.gauge, self._season)
        prices = energy_prices(self._tariff, self._season)
        costliest, cheapest = periods[0], periods[-1]
        too_close = costliest in prices and cheapest in prices and prices[costliest] * ROUND_TRIP <= prices[cheapest]
        if costliest == cheapest or too_close:
            costliest = cheapest = ""
        return Duties("kw" in self._demands, stores_surplus, costliest, cheapest)

    def _figures(self, kw: Floats) -> Figures:
        """What a meter would show of that load, which is negative while energy flows back."""
        timeline, figures = self.timeline, Figures()
        for channel, kwh in ((DELIVERED, kw.clip(0) * timeline.hours), (RECEIVED, (-kw).clip(0) * timeline.hours)):
            figures |= {kwh_name(channel, period): float(inside @ kwh) for period, inside in timeline.inside.items()}
        if self._demands:
            energy = np.rint(kw.clip(0) * timeline.hours * PER_KWH).astype(np.int64)
            data = Channel(timeline.starts, timeline.seconds, energy)
            window = max(self.gauge.terms.demand_minutes * 60, data.longest)
            window = window if data.divides(window) else 3600
            windows = data.windows(window, self.gauge.terms.sliding)
            for name in self._demands:
                spans = self.gauge.spans(period) if (period := measure(name).time_of_use) else (self.gauge.span,)
                figures[name] = float(windows.highest(spans)) * 3600 / window if spans else 0.0
        return figures

    def _changes(self, kw: Floats, stores_surplus: bool) -> Figures:
        after = kw + self._car_kw - self.solar_kw
        if self._battery:
            after = after + battery_kw(self._battery, after, self.timeline, self._duties(stores_surplus))
        before = self._figures(kw)
        return {name: value - before[name] for name, value in self._figures(after).items()}

    def usage_after(self, usage: Usage, changes: Figures, generates: bool) -> Usage:
        """The changes go on top of the reads, so that with no equipment the bills would come out as they did."""
        gauge, made = self.gauge, self.solar_kw * self.timeline.hours
        reads = {name: value for name, value in usage.reads.items() if measure(name).kind != MeasureKind.KWH}
        reads |= {name: gauge.rounded(max(reads[name] + Decimal(changes[name]), Decimal(0))) for name in self._demands}
        for channel in (DELIVERED, RECEIVED, GENERATED) if generates else (DELIVERED,):
            if (before := self._kwh_before(usage, channel)) is None:
                continue
            after = {}
            for period, inside in self.timeline.inside.items():
                added = float(inside @ made) if channel == GENERATED else changes[kwh_name(channel, period)]
                after[period] = gauge.rounded(Decimal(max(before[period] + added, 0)))
            reads |= {kwh_name(channel, period): after[period] for period in gauge.terms.timed}
            reads[kwh_name(channel)] = sum(after.values(), Decimal(0))
        return Usage(reads)

    def _kwh_before(self, usage: Usage, channel: Flow) -> dict[str, float] | None:
        """None for a generator that is already there and has no meter of its own."""
        if channel == DELIVERED:
            return site_load.kwh_by_period(usage, self.gauge)
        if not self._generates:
            return dict.fromkeys(self.timeline.inside, 0.0)
        metered = {period: known(self.gauge, kwh_name(channel, period)) for period in self.timeline.inside}
        return None if None in metered.values() else {period: float(kwh or 0) for period, kwh in metered.items()}
