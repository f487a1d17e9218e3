"""A period's usage as it would be if the customer's habits changed."""

from decimal import Decimal

from edmond_desk.advice.peak_hours import costliest_first
from edmond_desk.metering.usage import Gauge, Usage
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.figures import HUNDRED, ZERO, total
from edmond_desk.values.measures import DELIVERED, REACTIVE, MeasureKind, measure
from edmond_desk.values.period import seconds_in
from edmond_desk.values.record import Record


class Habits(Record, frozen=True):
    """Changes, all in percent. A `power_factor` of zero leaves it as metered."""

    shift: Decimal = ZERO
    trim: Decimal = ZERO
    power_factor: Decimal = ZERO
    use: Decimal = ZERO

    def __bool__(self) -> bool:
        return any((self.shift, self.trim, self.power_factor, self.use))


SAME_HABITS = Habits()


def with_habits(usage: Usage, habits: Habits, tariff: Tariff, gauge: Gauge, season: str) -> Usage:
    """More or less use scales energy and demand alike. A trimmed peak never falls below the average load."""
    if "kwh" not in usage.reads:
        return usage
    scale, trimmed, unshifted = 1 + habits.use / HUNDRED, 1 - habits.trim / HUNDRED, 1 - habits.shift / HUNDRED
    reads = {
        name: value * scale if measure(name).channel in (DELIVERED, REACTIVE) else value
        for name, value in usage.reads.items()
    }
    kwh = {period: reads.get(f"{period}_kwh", ZERO) for period in gauge.terms.timed}
    kwh |= {gauge.terms.remaining: reads["kwh"] - total(kwh.values()), "": reads["kwh"]}
    if habits.shift and len(periods := costliest_first(tariff, gauge, season)) > 1:
        costliest, cheapest = periods[0], periods[-1]
        kwh[cheapest] += kwh[costliest] * (1 - unshifted)
        kwh[costliest] *= unshifted
        reads |= {f"{period}_kwh": kwh[period] for period in gauge.terms.timed}
        if f"{costliest}_kw" in reads:
            reads[f"{costliest}_kw"] *= unshifted
    for name in [name for name in reads if measure(name).kind == MeasureKind.KW]:
        period = measure(name).time_of_use
        seconds = seconds_in(gauge.spans(period) if period else (gauge.span,))
        average_kw = kwh.get(period, ZERO) * 3600 / seconds if seconds else ZERO
        floor = average_kw if habits.shift else min(average_kw, reads[name])
        reads[name] = max(reads[name] * trimmed, floor)
    if habits.power_factor and "kvarh" in reads:
        reads["kvarh"] = min(reads["kvarh"], reads["kwh"] * ((HUNDRED / habits.power_factor) ** 2 - 1).sqrt())
    cap = max(usage.daily_kw, default=ZERO) * trimmed
    daily_kw = tuple(gauge.rounded(min(kw, cap) * scale) for kw in usage.daily_kw)
    return Usage({name: gauge.rounded(value) for name, value in reads.items()}, daily_kw)
