"""One customer's likely load in each month, from the model and from whatever was read."""

from collections.abc import Sequence

import numpy as np

from edmond_desk.advice.loads.buildings import USUAL_OPENING, Building
from edmond_desk.advice.loads.fit import curve_of
from edmond_desk.advice.loads.model import ENOUGH_BUILDINGS, OUTPUTS, PEAK, KindFit, LoadModel
from edmond_desk.advice.loads.opening_hours import at_opening_hours
from edmond_desk.advice.loads.slots import SLOTS, Floats, slot_hours
from edmond_desk.advice.loads.traits import FULL_YEAR, MonthReads, traits_of
from edmond_desk.advice.metered import Metered
from edmond_desk.metering.usage import Gauge
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.period import Span, overlap, seconds_in
from edmond_desk.values.record import Record

WINDOW_DOUBT, PERIOD_PEAK_DOUBT = OUTPUTS, OUTPUTS + 1
DOUBTS = OUTPUTS + 2
"""Independent sources of error: one for each output of the model, the demand window, and a period's own peak."""
_LEAST_LOAD = 0.03
_SHORT_HISTORY_WIDENING = 1.2
_STRANGE_BUILDING_WIDENING = 0.5
_MOST_TIME_OF_USE_READS = 8


class Estimate(Record, frozen=True):
    """A quantity, and the share by which it moves when each source of error goes to the edge of the likely range."""

    value: float
    doubts: Floats


class MonthLoad:
    """`shape` is each slot's load over the mean. `errors` is how each output moves with each source of error."""

    def __init__(
        self, metered: Metered, reads: MonthReads, outputs: Floats, errors: Floats, model: LoadModel, fit: KindFit
    ) -> None:
        self.gauge, self.reads, self._model, self._fit = metered.gauge, reads, model, fit
        self.parts = metered.parts(DELIVERED)
        self.metered_kw = metered.peak_kw
        self.hours = self._hours((self.gauge.span,))
        self.errors = errors
        outputs = outputs.copy()
        outputs[:SLOTS] = self.feasible(outputs[:SLOTS])
        if 1 < len(self.parts) <= _MOST_TIME_OF_USE_READS and reads.mean_kw:
            for spans, kwh in self.parts[:-1]:
                outputs = self._told(outputs, spans, float(kwh))
        self.shape = self.feasible(outputs[:SLOTS])
        self.peak_kw = reads.peak_kw or reads.mean_kw * max(float(np.exp(outputs[PEAK])), float(self.shape.max()))

    def _hours(self, spans: tuple[Span, ...]) -> Floats:
        return slot_hours(self.gauge.period, self.gauge.zone, spans)

    def feasible(self, shape: Floats) -> Floats:
        """It averages one, and no slot is below nothing or above the peak."""
        shape = np.maximum(shape, _LEAST_LOAD)
        shape = shape * (self.hours.sum() / (self.hours @ shape))
        if self.reads.peak_kw and (excess := shape.max() - 1) * self.reads.mean_kw > 0:
            room = max(self.reads.peak_kw / self.reads.mean_kw - 1, 0)
            shape = 1 + (shape - 1) * min(1, room / excess)
        return np.asarray(shape)

    def _told(self, outputs: Floats, spans: tuple[Span, ...], kwh: float) -> Floats:
        """A time-of-use read corrects the shape and the peak, and removes the doubt that it settles."""
        hours = self._hours(spans)
        contrast = hours - self.hours * hours.sum() / self.hours.sum()
        response = contrast @ self.errors[:SLOTS]
        if (size := response @ response) < 1e-9:
            return outputs
        gain = self.errors @ response / size
        surprise = kwh / self.reads.mean_kw - hours @ outputs[:SLOTS]
        # A read far outside the measured buildings' range says little more than one at its edge.
        believed = np.clip(surprise, -2 * np.sqrt(size), 2 * np.sqrt(size))
        self.errors = self.errors - np.outer(gain, response)
        return np.asarray(outputs + gain * believed)

    def energy(self, spans: tuple[Span, ...]) -> Estimate:
        """The kWh in those hours: from each part of the month whose kWh were read, the share that the shape gives."""
        kwh, slope = 0.0, np.zeros(SLOTS)
        for part_spans, part_kwh in self.parts:
            whole, inside = self._hours(part_spans), self._hours(overlap(part_spans, spans))
            load = float(whole @ self.shape)
            share = float(inside @ self.shape) / load
            kwh += float(part_kwh) * share
            slope += (inside - share * whole) * (float(part_kwh) / load)
        return Estimate(kwh, slope @ self.errors[:SLOTS] / (kwh or 1))

    def demand(self, gauge: Gauge, spans: tuple[Span, ...]) -> Estimate:
        """The highest kW in those hours, on that gauge's window."""
        doubts = np.zeros(DOUBTS) if self.reads.peak_kw else self.errors[PEAK].copy()
        wanted = gauge.terms.demand_minutes or 60
        known = 60 if self.metered_kw is None else self.gauge.terms.demand_minutes or wanted
        kw = self.peak_kw if self.metered_kw is None else float(self.metered_kw)
        shortening = np.log(known / wanted)
        kw *= np.exp(shortening * self._fit.window_power)
        doubts[WINDOW_DOUBT] = shortening * self._fit.window_doubt
        if spans == (gauge.span,):
            return Estimate(float(kw), doubts)
        inside, whole = gauge.coarse_peaks(spans), gauge.coarse_peaks((gauge.span,))
        if inside and whole and whole[0]:
            return Estimate(float(kw) * float(inside[0] / whole[0]), doubts)
        busiest = self.shape[self._hours(spans) > 0].max(initial=0) / self.shape.max()
        doubts[PERIOD_PEAK_DOUBT] = self._model.period_peak_doubt * (0.3 + 2 * (1 - busiest))
        return Estimate(float(kw * busiest**self._model.period_peak_power), doubts)


def _month_reads(metered: Metered, fit: KindFit) -> MonthReads:
    gauge = metered.gauge
    mean_kw = float(gauge.value("kwh")) * 3600 / seconds_in((gauge.span,))
    peak = metered.peak_kw
    if peak is not None:
        hourly_kw = float(peak) * ((gauge.terms.demand_minutes or 60) / 60) ** fit.window_power
        return MonthReads(gauge.period, mean_kw, max(hourly_kw, mean_kw))
    coarse = gauge.coarse_peaks((gauge.span,))
    return MonthReads(gauge.period, mean_kw, float(coarse[0]) if coarse else None)


def estimate_loads(months: Sequence[Metered], building: Building, model: LoadModel) -> list[MonthLoad]:
    fit = model.kinds[building.kind]
    reads = [_month_reads(metered, fit) for metered in months]
    usual = USUAL_OPENING.get(building.kind)
    loads: dict[int, MonthLoad] = {}
    for with_demand in (True, False):
        places = [
            place
            for place, month in enumerate(reads)
            if (month.peak_kw is not None and fit.with_demand is not None) == with_demand
        ]
        if not places:
            continue
        curve, traits = curve_of(fit, with_demand), traits_of(reads, with_demand)
        errors = np.zeros((OUTPUTS, DOUBTS))
        errors[:, :OUTPUTS] = model.errors(with_demand)
        errors[:SLOTS] *= curve.reach
        errors[PEAK] *= curve.peak_reach
        # An unmeasured kind's range is wide already, and a town's own meters are not strange to it.
        if fit.is_measured and fit.measured_here < ENOUGH_BUILDINGS:
            errors *= 1 + _STRANGE_BUILDING_WIDENING * traits.strangeness
        if len(reads) < FULL_YEAR:
            errors *= _SHORT_HISTORY_WIDENING
        predicted = traits.rows @ curve.weights * traits.swing[:, None]
        predicted[:, :SLOTS] += 1
        for place in places:
            outputs = predicted[place]
            if usual and building.opening:
                outputs[:SLOTS] = at_opening_hours(outputs[:SLOTS], usual, building.opening)
            loads[place] = MonthLoad(months[place], reads[place], outputs, errors * traits.swing[place], model, fit)
    return [loads[place] for place in range(len(months))]
