"""A meter's multipliers, by date."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import replace

from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, PastMultiplier
from edmond_desk.values.figures import number


def with_multiplier(meter: Meter, value: Decimal, start: date, end: date = date.max) -> Meter:
    """The meter, with that multiplier for the use between the reads of those two days."""
    days = sorted({start, end, date.max, *(past.until for past in meter.earlier_multipliers or ())})
    spans = [
        PastMultiplier(day, value if start < day <= end else meter.multiplier_on(day))
        for day in days
        if day > meter.installed
    ]
    earlier = tuple(span for span, following in pairwise(spans) if span.value != following.value)
    return replace(meter, multiplier=spans[-1].value, earlier_multipliers=earlier or None)


def corrected(meter: Meter, value: Decimal, start: date, end: date) -> Meter:
    """For bills between those days. Before the first dated change, only the bills know what was in force."""
    if end == date.max:
        return with_multiplier(meter, value, start)
    if not meter.earlier_multipliers or end < (first := meter.earlier_multipliers[0].until):
        return meter
    return with_multiplier(meter, value, start if start >= first else date.min, end)


def dated_multiplier(meter: Meter, day: date) -> Decimal | None:
    """The one in force for that day's read, where a dated change says so."""
    is_dated = meter.earlier_multipliers and day > meter.earlier_multipliers[0].until
    return meter.multiplier_on(day) if is_dated else None


def history_text(meter: Meter, most: int = 10) -> str:
    """Newest first, such as "80 from March 1, 2026; 40 before"."""
    earlier = (meter.earlier_multipliers or ())[-most:]
    values = [*(past.value for past in earlier), meter.multiplier]
    dated = [f"{number(value)} from {words.day(past.until)}" for past, value in zip(earlier, values[1:], strict=True)]
    return "; ".join([*reversed(dated), f"{number(values[0])} before"]) if earlier else number(meter.multiplier)
