"""Changes a meter's multiplier from a date. The dials must have been read on that date."""

from datetime import date
from decimal import Decimal

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.metered_usage import last_true_read
from edmond_desk.desk.reads.read_checks import check_read, period_ending
from edmond_desk.metering.multipliers import with_multiplier
from edmond_desk.values import words
from edmond_desk.values.accounts import MULTIPLIER_READ, Meter, Read
from edmond_desk.values.measures import measure
from edmond_desk.values.period import DAY
from edmond_desk.values.refusal import Problems, Refusal

FROM = "multiplier_from"


def change_key(name: str) -> str:
    """The field for a register's read on the day of the change."""
    return f"change.{name}"


def unbilled_change(file: ServiceFile, meter: Meter) -> date | None:
    return max(meter.changes_within(file.opened(meter), date.max), default=None)


def before_change(file: ServiceFile, meter: Meter) -> Meter:
    """A change that no bill has reached yet is replaced by the next one."""
    day = unbilled_change(file, meter)
    return with_multiplier(meter, meter.multiplier_on(day), day) if day else meter


def unread_on(file: ServiceFile, meter: Meter, day: date) -> list[str]:
    """The registers that a change on that day needs a read of."""
    return [name for name in meter.registers if day > file.opened(meter) and (meter.id, name, day) not in file.reads]


def changed_multiplier(
    office: Office, file: ServiceFile, meter: Meter, value: Decimal, day: date, dials: dict[str, Decimal]
) -> tuple[Meter, list[Read]]:
    """The meter as it is to be saved, and the reads that divide the period."""
    opened, meter = file.opened(meter), before_change(file, meter)
    if day < opened:
        raise Refusal(
            f"This meter is billed to {words.day(opened)}. Enter that date or a later one. "
            "To correct earlier bills, use Cancel and Rebill.",
            FROM,
        )
    if day == opened:
        return with_multiplier(meter, value, day), []
    period_ending(office, opened, day, FROM)
    file.refuse_if_estimated(day, FROM, [meter])
    problems, reads = Problems(), []
    for name in unread_on(file, meter, day):
        with problems.at(change_key(name)):
            if name not in dials:
                raise Refusal(f"Enter the {measure(name).label} read of {words.day(day)}, when the multiplier changed.")
            last = last_true_read(file, meter, name, day - DAY)
            period = period_ending(office, max(last.day, opened) if last else opened, day)
            rollover = check_read(office, file, meter, name, period, dials[name]).rollover
            reads.append(Read(meter.id, name, day, dials[name], bool(rollover), MULTIPLIER_READ, office.who))
    problems.refuse_if_any()
    return with_multiplier(meter, value, day), reads
