"""Dial readings to usage: multipliers, rollovers and meters billed on their sum."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.values.figures import number, plain, round_quantity, total
from edmond_desk.values.measures import measure
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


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
            "Look for an extra digit."
        )


def register_use(
    meter: str, name: str, previous: Decimal | None, present: Decimal, multiplier: Decimal, dials: int
) -> RegisterUse:
    """A read below the last is taken as a rollover; whether that is believable is judged on entry."""
    advance = present if previous is None else present - previous
    rollover = advance < 0
    usage = round_quantity((advance + 10**dials if rollover else advance) * multiplier)
    return RegisterUse(meter, name, previous, present, multiplier, usage, dials, rollover)


def summed(rows: Sequence[RegisterUse], meters: int) -> dict[str, Decimal]:
    """Adds the registers of meters that serve side by side.

    A figure that one of the `meters` lacks stays missing, except kVArh, which is measured at the
    utility's option, and energy that flows back, which only one meter may see.
    """
    reads = {}
    for name in dict.fromkeys(row.measure for row in rows):
        own = [row.usage for row in rows if row.measure == name]
        if len(own) >= meters or measure(name).channel != "delivered":
            reads[name] = total(own)
    return reads
