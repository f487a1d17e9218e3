"""Whether a read is believable, judged against the register's own past."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.metering.registers import RegisterUse, dial_text
from edmond_desk.values.figures import number, quantity, rounded
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

HIGH, LOW = Decimal(2), Decimal("0.4")
_JUDGED = ("kwh", "kw", "kvarh", "generated_kwh")


class Usual(Record, frozen=True):
    """The least and the most that a register would show if the period went like earlier ones."""

    least: Decimal
    most: Decimal


def usual_use(name: str, period: Period, earlier: Sequence[tuple[Period, Decimal]]) -> Usual | None:
    """From the last period and those about a year ago. Time-of-use registers swing with the season."""
    if name not in _JUDGED or not earlier:
        return None
    alike = [earlier[-1], *(each for each in earlier if 345 <= (period.end - each[0].end).days <= 385)]
    scaled = [use if measure(name).is_demand else use * period.days / past.days for past, use in alike]
    return Usual(min(scaled), max(scaled))


def refuse_slip(use: RegisterUse, usual: Usual | None) -> None:
    """A rollover that would take the dials most of the way round is a mistyped or misread figure."""
    if not use.rollover or use.previous is None:
        return
    believable = usual is not None and usual.least * LOW <= use.usage <= usual.most * HIGH
    if use.usage < use.multiplier * 10**use.dials / 2 or believable:
        return
    present, previous = (dial_text(each, use.dials) for each in (use.present, use.previous))
    swapped = "; two digits may be swapped" if sorted(present) == sorted(previous) else ""
    raise Refusal(
        f"{present} is below the last read, {previous}. This is a likely slip, not a rollover{swapped}. "
        "Check the sheet, or have the meter read again."
    )


def doubt(use: RegisterUse, usual: Usual | None) -> str:
    """Why a read needs a reason before it is kept, if it does."""
    if usual is None or usual.least * LOW <= use.usage <= usual.most * HIGH:
        return ""
    unit = measure(use.measure).unit
    least, most = (number(rounded(each, 0 if each >= 20 else 1)) for each in (usual.least, usual.most))
    expected = f"about {most}" if least == most else f"{least} to {most}"
    level = "High" if use.usage > usual.most else "Low"
    return f"{level} read: {quantity(use.usage, unit)}, where {expected} {unit} is usual."
