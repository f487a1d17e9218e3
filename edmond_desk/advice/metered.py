"""What is known of one period's use, on the terms of the schedule that it was read on."""

from decimal import Decimal

from edmond_desk.metering.usage import Gauge
from edmond_desk.values.figures import total
from edmond_desk.values.lazy import Lazy
from edmond_desk.values.measures import Flow, kwh_name, measure
from edmond_desk.values.period import Span, seconds_in
from edmond_desk.values.refusal import Refusal

KnownKwh = tuple[tuple[Span, ...], Decimal]
"""Some of the period's hours, and the kWh that they are known to hold."""
_ROUNDING = Decimal("0.001")


def known(gauge: Gauge, name: str) -> Decimal | None:
    if not (gauge.terms.demand_minutes or gauge.terms.or_coarser) and measure(name).is_demand:
        return gauge.usage.reads.get(name)
    try:
        return gauge.value(name)
    except Refusal:
        return None


class Metered:
    def __init__(self, gauge: Gauge) -> None:
        self.gauge = gauge
        self._parts: dict[str, list[KnownKwh]] = {}

    @Lazy
    def peak_kw(self) -> Decimal | None:
        """None too where the read is below the average load, and so cannot be right."""
        peak = known(self.gauge, "kw")
        if peak is None or (peak + _ROUNDING) * seconds_in((self.gauge.span,)) < self.gauge.value("kwh") * 3600:
            return None
        return peak

    def parts(self, channel: Flow) -> list[KnownKwh]:
        """The finest division of the period whose kWh are known."""
        if channel not in self._parts:
            self._parts[channel] = self._divide(channel)
        return self._parts[channel]

    def _divide(self, channel: Flow) -> list[KnownKwh]:
        gauge = self.gauge
        whole = gauge.value(kwh_name(channel))
        periods = [*gauge.terms.timed, gauge.terms.remaining] if gauge.terms.timed else []
        figures = ((gauge.spans(period), known(gauge, kwh_name(channel, period))) for period in periods)
        parts = [(spans, kwh) for spans, kwh in figures if kwh is not None]
        if periods and len(parts) == len(periods) and all(spans or not kwh for spans, kwh in parts):
            return [(spans, kwh) for spans, kwh in parts if spans]
        days = gauge.coarse_intervals(channel)
        if days and abs(total(kwh for _, kwh in days) - whole) <= _ROUNDING:
            return [((span,), kwh) for span, kwh in days]
        return [((gauge.span,), whole)]
