"""The least and the most that a figure can be on one schedule's terms, given what was measured on another's."""

from decimal import Decimal
from math import ceil

from edmond_desk.advice.metered import Metered
from edmond_desk.metering.usage import Gauge, MeteringRules
from edmond_desk.values.figures import ONE, ZERO
from edmond_desk.values.measures import DELIVERED, Flow, measure
from edmond_desk.values.period import Span, overlap, seconds_in

Limits = tuple[Decimal, Decimal]
_FINEST_MINUTES = 15
"""Where a schedule names no demand window."""


def within(value: Decimal, limits: Limits) -> Decimal:
    return max(limits[0], min(value, limits[1]))


def same_window(one: MeteringRules, other: MeteringRules) -> bool:
    """A demand read that no window was named for is taken as it stands."""
    if not (one.demand_minutes and other.demand_minutes):
        return True
    return one.demand_minutes == other.demand_minutes and one.sliding == other.sliding


def _most_ratio(measured: MeteringRules, wanted: MeteringRules) -> Decimal:
    """How many times the measured demand the wanted one can be: by the measured windows that it takes to cover one."""
    if same_window(measured, wanted):
        return ONE
    measured_minutes, wanted_minutes = measured.demand_minutes, wanted.demand_minutes
    windows = ceil(wanted_minutes / measured_minutes)
    out_of_step = measured_minutes % wanted_minutes and wanted_minutes % measured_minutes
    if not measured.sliding and (wanted.sliding or out_of_step):
        windows += 1
    return Decimal(windows * measured_minutes) / wanted_minutes


def energy_limits(metered: Metered, wanted: Gauge, channel: Flow, spans: tuple[Span, ...]) -> Limits:
    """No hour can hold more than the peak kW, so neither can the hours inside the spans or outside them."""
    peak = metered.peak_kw if channel == DELIVERED else None
    low = high = ZERO
    for part, kwh in metered.parts(channel):
        inside = seconds_in(overlap(part, spans))
        outside = seconds_in(part) - inside
        if inside and outside and peak is not None and peak * (inside + outside) >= kwh * 3600:
            most_inside, most_outside = peak * inside / 3600, peak * outside / 3600
        else:
            most_inside, most_outside = (kwh if inside else ZERO), (kwh if outside else ZERO)
        low += max(kwh - most_outside, ZERO)
        high += min(kwh, most_inside)
    return wanted.rounded(low), wanted.rounded(high)


def demand_limits(metered: Metered, wanted: Gauge, name: str) -> tuple[Limits, bool]:
    """And whether anything that was measured bounds it, beyond the kWh all falling in one window."""
    period = measure(name).time_of_use
    spans = wanted.spans(period) if period else (wanted.span,)
    minutes = wanted.terms.demand_minutes or _FINEST_MINUTES
    least_kwh, most_kwh = energy_limits(metered, wanted, DELIVERED, spans)
    lows = [least_kwh * 3600 / seconds_in(spans)]
    lows += [kwh * 3600 / seconds_in(part) for part, kwh in metered.parts(DELIVERED) if overlap(part, spans) == part]
    highs = [most_kwh * 60 / minutes]
    if metered.peak_kw is not None:
        highs.append(metered.peak_kw * _most_ratio(metered.gauge.terms, wanted.terms))
        if not period:
            lows.append(metered.peak_kw / _most_ratio(wanted.terms, metered.gauge.terms))
    if coarse := wanted.coarse_peaks(spans):
        lows.append(coarse[0])
        highs.append(coarse[1] * 60 / minutes)
    low = wanted.rounded(max(lows))
    return (low, max(low, wanted.rounded(min(highs)))), len(highs) > 1 or not most_kwh
