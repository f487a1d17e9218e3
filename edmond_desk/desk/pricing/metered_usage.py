"""A period's usage from a service's reads on record. A read that is missing is refused by its field's name."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import replace

from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.metering.read_estimates import advance
from edmond_desk.metering.registers import RegisterUse, dial_text, register_use, summed
from edmond_desk.metering.usage import Usage
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.measures import MeasureKind, kwh_name, measure
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Missing, Refusal


class EstimateTooHigh(Refusal):
    """An actual read shows that an estimate billed for more than was used."""

    def __init__(self, meter: Meter, name: str, day: date) -> None:
        super().__init__(
            f"The estimate of {words.day(day)} was too high for the {measure(name).label} of meter {meter.number}. "
            "It must be rebilled first, so that nothing is billed twice."
        )


def register_key(meter: Meter, name: str) -> str:
    """The name of a register's field in a form."""
    return f"read.{meter.id}.{name}"


def opening_key(meter: Meter, name: str) -> str:
    return f"{register_key(meter, name)}.previous"


def day_key(day: date) -> str:
    """The name of the field for a day's maximum demand."""
    return f"day.{day}"


def last_true_read(file: ServiceFile, meter: Meter, name: str, until: date) -> Read | None:
    return next(
        (read for read in reversed(file.reads_of(meter, name)) if read.day <= until and not read.estimated), None
    )


def _refuse_high_estimate(file: ServiceFile, meter: Meter, estimate: Read, present: Read) -> None:
    if measure(present.measure).is_demand:
        too_high = present.value < estimate.value
    else:
        true = last_true_read(file, meter, present.measure, estimate.day) or estimate
        too_high = advance(meter, true, present) < advance(meter, true, estimate)
    if too_high:
        raise EstimateTooHigh(meter, present.measure, estimate.day)


def _rolled_over(file: ServiceFile, meter: Meter, previous: Read, present: Read) -> bool:
    """As confirmed on this read, or on one that the period passes over."""
    return any(
        read.rollover for read in file.reads_of(meter, present.measure) if previous.day < read.day <= present.day
    )


def use_of(file: ServiceFile, meter: Meter, name: str, period: Period) -> RegisterUse | None:
    """Over the days of the period that the meter served. None where the register has not been read at their end."""
    start, end = max(period.start, meter.installed), min(period.end, meter.removed or period.end)
    present, previous = file.reads.get((meter.id, name, end)), file.reads.get((meter.id, name, start))
    if present is None:
        return None
    if previous and previous.estimated and not present.estimated:
        _refuse_high_estimate(file, meter, previous, present)
    if measure(name).is_demand:
        previous = None
    elif previous is None:
        raise Missing(
            f"The {measure(name).label} register of meter {meter.number} has no read for {words.day(start)}. "
            "Enter its opening read.",
            opening_key(meter, name),
        )
    use = register_use(
        meter.number, name, previous.value if previous else None, present.value, meter.multiplier_on(end), meter.dials
    )
    if use.rollover and previous and not (previous.estimated or _rolled_over(file, meter, previous, present)):
        raise Refusal(
            f"{dial_text(present.value, meter.dials)} is below the last read, "
            f"{dial_text(previous.value, meter.dials)}. "
            "Correct it, or confirm that the dials rolled over.",
            register_key(meter, name),
        )
    part = None if (start, end) == (period.start, period.end) else Period(start, end)
    return replace(
        use, meter_id=meter.id, stands_for=meter.stands_for, part=part, estimated=present.estimated, service=file.key
    )


def _uses_of(file: ServiceFile, meter: Meter, name: str, period: Period) -> list[RegisterUse]:
    """One for each multiplier that the meter had in the period."""
    start, end = max(period.start, meter.installed), min(period.end, meter.removed or period.end)
    if not (changes := meter.changes_within(start, end)) or (meter.id, name, end) not in file.reads:
        return [use] if (use := use_of(file, meter, name, period)) else []
    if unread := [day for day in changes if (meter.id, name, day) not in file.reads]:
        raise Missing(
            f"The multiplier of meter {meter.number} changed on {words.day(unread[0])}, and there is no "
            f"{measure(name).label} read for that day. Enter it, or change the date, under Edit Meter."
        )
    parts = [Period(*days) for days in pairwise((start, *changes, end))]
    return [replace(use, part=part) for part in parts if (use := use_of(file, meter, name, part))]


def metered(file: ServiceFile, period: Period, month: RevenueMonth) -> tuple[Usage, tuple[RegisterUse, ...]]:
    reads: dict[str, Decimal] = {}
    rows: list[RegisterUse] = []
    served = [
        meter
        for meter in file.meters
        if meter.installed < period.end and (meter.removed or date.max) > max(period.start, meter.installed)
    ]
    for production in (False, True):
        meters = [meter for meter in served if meter.production == production]
        uses = [use for meter in meters for name in meter.registers for use in _uses_of(file, meter, name, period)]
        for meter in meters:
            for name in meter.registers:
                if (meter.id, name, min(period.end, meter.removed or period.end)) not in file.reads:
                    _check_blank(file, meter, name, period, month, partly_read=any(use.measure == name for use in uses))
        reads |= summed(uses, len(meters))
        rows += uses
    _check_shares(file, served, reads, period)
    daily = tuple(file.daily_kw[day] for day in period.dates() if day in file.daily_kw) if file.daily_kw else ()
    if daily and len(daily) < period.days:
        day = next(day for day in period.dates() if day not in file.daily_kw)
        raise Missing(
            f"The maximum demand of {words.day(day)} is missing. Enter it; if there was none, enter 0.", day_key(day)
        )
    return Usage(reads, daily, any(row.estimated for row in rows)), tuple(rows)


def _check_shares(file: ServiceFile, served: list[Meter], reads: dict[str, Decimal], period: Period) -> None:
    """After an estimate, a time-of-use register can seem to have gained more than the whole."""
    for name, value in reads.items():
        found = measure(name)
        whole = kwh_name(found.channel)
        if found.kind == MeasureKind.KWH and value > reads.get(whole, value):
            for meter in served:
                if (read := file.reads.get((meter.id, whole, period.start))) and read.estimated:
                    raise EstimateTooHigh(meter, whole, read.day)


def _check_blank(
    file: ServiceFile, meter: Meter, name: str, period: Period, month: RevenueMonth, partly_read: bool
) -> None:
    """The calculator asks for what it needs, but cannot know that an optional register was skipped."""
    found = measure(name)
    may_wait = found.is_demand or found.time_of_use or found.channel in file.intervals
    if partly_read or not may_wait:
        raise Missing(
            f"The {found.label} register of meter {meter.number} has no read for "
            f"{words.day(period.end)}, which the {month.label} bill needs. Enter it.",
            register_key(meter, name),
        )
