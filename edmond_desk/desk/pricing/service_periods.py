"""Which days of each service go on a bill, once the leading service has set its period."""

from datetime import date

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Missing

SAME_BILL_DAYS = 10
"""Reads of one account that are this close together go on one bill."""


def schedule_of(office: Office, file: ServiceFile) -> Tariff | None:
    """What the service's next bill is on. How a schedule is metered is the same in all its versions."""
    name = file.assignment.schedule
    return office.tariffs.newest(name) if name else None


def has_own_meter(office: Office, file: ServiceFile) -> bool:
    """A flat electric or water rate, such as for a security light, may go without."""
    tariff = schedule_of(office, file)
    return tariff is None or (tariff.has_meter and bool(file.meters or tariff.priced_on))


def read_near(file: ServiceFile, day: date) -> date | None:
    """The waiting read that goes on the bill of that day."""
    near = (read_on for read_on in file.waiting_days if abs((read_on - day).days) <= SAME_BILL_DAYS)
    return min(near, key=lambda read_on: abs(read_on - day), default=None)


def is_due(file: ServiceFile, day: date) -> bool:
    """Whether the bill of that day must have a read of this metered service. One that has just begun can wait."""
    if file.is_closed or (file.end and file.end <= day):
        return not file.is_closed
    if file.is_joining:
        return (day - file.next_start).days > SAME_BILL_DAYS
    return day > file.next_start or not file.headers


def metered_end(file: ServiceFile, bill_end: date) -> date | None:
    """The day of a metered service's read for that bill. None leaves the service for the next one."""
    if file.end and file.end <= bill_end:
        return file.end
    if near := read_near(file, bill_end):
        return near
    if not is_due(file, bill_end):
        return None
    name = words.lower(file.service.label)
    if not (serving := file.meters_read_on(bill_end) or file.meters_in_service):
        raise Missing(f"The {name} service has no meter. Add one on the Services tab, or stop the service.")
    if not (unread := next((meter for meter in serving if meter.registers), None)):
        return bill_end  # It is billed from interval data.
    if not file.headers and (bill_end - file.next_start).days <= SAME_BILL_DAYS:
        raise Missing(
            f"The first read of the {name} meter, {unread.number}, is from {words.day(file.next_start)}. "
            "Import the read before it, from which this bill starts.",
            register_key(unread, unread.registers[0]),
        )
    nearest = min(file.waiting_days, key=lambda read_on: abs(read_on - bill_end), default=None)
    raise Missing(
        f"The {name} meter, {unread.number}, has no read within {SAME_BILL_DAYS} days of {words.day(bill_end)}. "
        + (f"The nearest is from {words.day(nearest)}. Enter or estimate one." if nearest else "Enter or estimate it."),
        register_key(unread, unread.registers[0]),
    )


def unmetered_days(file: ServiceFile, whole: Period) -> tuple[Period, bool] | None:
    """The days of a service that has no meter of its own, and whether they are only part of the `whole` period."""
    start, runs_on = file.next_start, file.next_start == file.billed_to
    if not file.headers:
        # The old system billed sewer up to the water read, which may be some days before the account's first day.
        start = max(file.start if runs_on and not file.service.billed_from else start, whole.start)
        runs_on = runs_on and bool(file.old_bills) and (start - whole.start).days <= SAME_BILL_DAYS
    elif not runs_on:
        start = max(start, whole.start)
    if start >= (end := min(whole.end, file.end or whole.end)):
        return None
    return Period(start, end), end < whole.end or (start > whole.start and not runs_on)
