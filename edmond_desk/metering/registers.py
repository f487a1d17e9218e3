"""Dial readings to usage: multipliers, rollovers and meters billed on their sum."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.values.figures import number, plain, round_quantity, total
from edmond_desk.values.measures import DELIVERED, measure
from edmond_desk.values.period import Period
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC

FEWEST_DIALS, MOST_DIALS = 3, 9
_SERIES_READS = 7


class RegisterUse(Record, frozen=True, omit_defaults=True):
    """One row of the bill's meter table. A demand register has no previous read."""

    meter: str
    measure: str
    previous: Decimal | None
    present: Decimal
    multiplier: Decimal
    usage: Decimal
    dials: int
    rollover: bool = False
    meter_id: int = 0
    stands_for: int | None = None
    part: Period | None = None
    """The days that this meter served, where it was exchanged within the period."""
    estimated: bool = False
    service: str = ELECTRIC


def is_series(days: Sequence[date]) -> bool:
    """Whether reads on those days, in order, end in a run of daily ones, as an AMI system gives them."""
    return len(days) >= _SERIES_READS and (days[-1] - days[-_SERIES_READS]).days <= 2 * _SERIES_READS


def dial_text(reading: Decimal, dials: int, name: str = "kwh") -> str:
    """As the meter shows it: 00,120."""
    if measure(name).is_demand:
        return f"{reading:,f}"
    whole, point, fraction = plain(reading).partition(".")
    return f"{int(whole):0{dials + (dials - 1) // 3},}{point}{fraction}"


def check_fits(reading: Decimal, dials: int) -> None:
    if reading >= 10**dials:
        raise Refusal(
            f"{number(reading)} has {len(str(int(reading)))} digits, and this meter has {dials} dials. "
            "Check it for an extra digit."
        )


def register_use(
    meter: str, name: str, previous: Decimal | None, present: Decimal, multiplier: Decimal, dials: int
) -> RegisterUse:
    """A read below the last is taken as a rollover; whether that is believable is judged on entry."""
    advance = present if previous is None else present - previous
    rollover = advance < 0
    usage = round_quantity((advance + 10**dials if rollover else advance) * multiplier)
    return RegisterUse(meter, name, previous, present, multiplier, usage, dials, rollover)


def combined(rows: Sequence[RegisterUse], name: str) -> Decimal:
    """Meters side by side add up. So does the energy of one that follows another, but not its demand."""
    places: dict[int, list[Decimal]] = {}
    for row in rows:
        if row.measure == name:
            places.setdefault(row.stands_for or row.meter_id, []).append(row.usage)
    return total(map(max if measure(name).is_demand else total, places.values()))


def summed(rows: Sequence[RegisterUse], meters: int) -> dict[str, Decimal]:
    """The figures of a service, from all the `meters` that measured it in the period.

    A figure that one of them lacks stays missing, except kVArh, which is measured at the
    utility's option, and energy that flows back, which only one meter may see.
    """
    names = [row.measure for row in rows]
    whole = (name for name in names if names.count(name) >= meters or measure(name).channel != DELIVERED)
    return {name: combined(rows, name) for name in dict.fromkeys(whole)}
