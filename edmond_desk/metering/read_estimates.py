"""Reads that nobody could take: estimated from the past, and spread again once a true read comes."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import ONE, rounded
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period


def likeliest(period: Period, earlier: Sequence[Period]) -> Period:
    """The same time last year, or else the latest."""
    year_ago = [past for past in earlier if 345 <= (period.end - past.end).days <= 385]
    return (year_ago or earlier)[-1]


def estimated_read(
    meter: Meter, day: date, name: str, last: Decimal, usage: Decimal, days: int, of_days: int
) -> Decimal:
    """What the dials would show after `days`, had they gone as they did for `usage` over `of_days`."""
    if measure(name).is_demand:
        return rounded(usage / meter.multiplier_on(day), 2)
    return (last + rounded(usage * days / of_days / meter.multiplier_on(day), 0)) % dial_range(meter)


def dial_range(meter: Meter) -> Decimal:
    return ONE.scaleb(meter.dials)


def advance(meter: Meter, before: Read, after: Read) -> Decimal:
    return (after.value - before.value + dial_range(meter)) % dial_range(meter)


def respread(meter: Meter, last_true: Read | None, estimates: Sequence[Read], true: Read) -> list[Read]:
    """The estimates as the true read shows that they should have been: its use shared out by days.

    A demand register that was not read was not reset either, so no estimate can be above the true read.
    """
    if last_true is None:
        return [replace(estimate, value=min(estimate.value, true.value)) for estimate in estimates]
    used, days = advance(meter, last_true, true), (true.day - last_true.day).days
    shares = (used * (estimate.day - last_true.day).days // days for estimate in estimates)
    return [
        replace(estimate, value=(last_true.value + share) % dial_range(meter))
        for estimate, share in zip(estimates, shares, strict=True)
    ]
