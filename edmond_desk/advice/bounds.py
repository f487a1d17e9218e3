"""The least and the most that a figure can be on one schedule's terms, given what was measured on another's."""

from decimal import Decimal
from math import ceil

from edmond_desk.metering.usage import Gauge, Terms
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.lazy import Lazy
from edmond_desk.values.measures import DELIVERED, kwh_name, measure
from edmond_desk.values.period import Span, overlap, seconds_in
from edmond_desk.values.refusal import Refusal

Range = tuple[Decimal, Decimal]
Part = tuple[tuple[Span, ...], Decimal]
"""Some of the period's hours, and the kWh that they are known to hold."""
_FINEST_MINUTES = 15
"""Where a schedule names no demand window."""


def known(gauge: Gauge, name: str) -> Decimal | None:
    if not (gauge.terms.demand_minutes or gauge.terms.or_coarser) and measure(name).is_demand:
        return gauge.usage.reads.get(name)
    try:
        return gauge.value(name)
    except Refusal:
        return None


def same_window(one: Terms, other: Terms) -> bool:
    """A demand read that no window was named for is taken as it stands."""
    if not (one.demand_minutes and other.demand_minutes):
        return True
    return one.demand_minutes == other.demand_minutes and one.sliding == other.sliding


def _most_ratio(measured: Terms, wanted: Terms) -> Decimal:
    """How many times the measured demand the wanted one can be: by the measured windows that it takes to cover one."""
    if same_window(measured, wanted):
        return Decimal(1)
    own, other = measured.demand_minutes, wanted.demand_minutes
    straddles = not measured.sliding and (wanted.sliding or bool(own % other and other % own))
    return Decimal((ceil(other / own) + straddles) * own) / other


class Bounds:
    """`before` measures the period on the terms that it was read on, and `after` on those that are wanted."""

    def __init__(self, before: Gauge, after: Gauge) -> None:
        self.before, self.after = before, after
        self._divided: dict[str, list[Part]] = {}

    @Lazy
    def peak(self) -> Decimal | None:
        """None too where the read is below the average load, and so cannot be right."""
        peak = known(self.before, "kw")
        if (
            peak is None
            or (peak + Decimal("0.001")) * seconds_in((self.before.span,)) < self.before.value("kwh") * 3600
        ):
            return None
        return peak

    def _parts(self, channel: str) -> list[Part]:
        if channel not in self._divided:
            self._divided[channel] = self._divide(channel)
        return self._divided[channel]

    def _divide(self, channel: str) -> list[Part]:
        """The finest division of the period whose kWh are known."""
        gauge = self.before
        whole = gauge.value(kwh_name(channel))
        periods = [*gauge.terms.timed, gauge.terms.remaining] if gauge.terms.timed else []
        figures = ((gauge.spans(each), known(gauge, kwh_name(channel, each))) for each in periods)
        parts = [(spans, kwh) for spans, kwh in figures if kwh is not None]
        if periods and len(parts) == len(periods) and all(spans or not kwh for spans, kwh in parts):
            return [part for part in parts if part[0]]
        days = gauge.coarse_intervals(channel)
        if days and abs(total(kwh for _, kwh in days) - whole) <= Decimal("0.001"):
            return [((span,), kwh) for span, kwh in days]
        return [((gauge.span,), whole)]

    def energy(self, channel: str, spans: tuple[Span, ...]) -> Range:
        """No hour can hold more than the peak kW, so neither can the hours inside the spans or outside them."""
        peak = self.peak if channel == DELIVERED else None
        low = high = ZERO
        for own, kwh in self._parts(channel):
            inside = seconds_in(overlap(own, spans))
            outside = seconds_in(own) - inside
            if inside and outside and peak is not None and peak * (inside + outside) >= kwh * 3600:
                most_in, most_out = (peak * seconds / 3600 for seconds in (inside, outside))
            else:
                most_in, most_out = (kwh if seconds else ZERO for seconds in (inside, outside))
            low, high = low + max(kwh - most_out, ZERO), high + min(kwh, most_in)
        return self.after.rounded(low), self.after.rounded(high)

    def demand(self, name: str) -> tuple[Range, bool]:
        """And whether anything that was measured bounds it, beyond the kWh all falling in one window."""
        before, after, part = self.before, self.after, measure(name).time_of_use
        spans = after.spans(part) if part else (after.span,)
        minutes = after.terms.demand_minutes or _FINEST_MINUTES
        least_kwh, most_kwh = self.energy(DELIVERED, spans)
        within = ((seconds_in(own), kwh) for own, kwh in self._parts(DELIVERED) if overlap(own, spans) == own)
        lows = [least_kwh * 3600 / seconds_in(spans), *(kwh * 3600 / seconds for seconds, kwh in within)]
        highs = [most_kwh * 60 / minutes]
        if self.peak is not None:
            highs.append(self.peak * _most_ratio(before.terms, after.terms))
            lows += [] if part else [self.peak / _most_ratio(after.terms, before.terms)]
        if coarse := after.coarse_peaks(spans):
            lows.append(coarse[0])
            highs.append(coarse[1] * 60 / minutes)
        low = after.rounded(max(lows))
        return (low, max(low, after.rounded(min(highs)))), len(highs) > 1 or not most_kwh
