"""When an account's meters are next due to be read."""

from datetime import date

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.metering.registers import is_series
from edmond_desk.values.office.utility import Cycle
from edmond_desk.values.period import add_months


def read_day_after(last: date, cycle: Cycle | None) -> date:
    """A month on, or the cycle's day that is nearest to that."""
    month_on = add_months(last, 1)
    if cycle is None or cycle.read_day is None:
        return month_on
    near = (add_months(month_on.replace(day=cycle.read_day), months) for months in (-1, 0, 1))
    return min(near, key=lambda day: abs(day - month_on))


def next_read_day(office: Office, file: ServiceFile) -> date:
    due = read_day_after(file.next_start, office.cycles.get(file.account.cycle))
    return max(due, file.last_exchange or due)


def suggested_end(office: Office, file: ServiceFile) -> date:
    """The waiting read's date, else the next that is due. A real utility cannot have read a meter in the future."""
    due = next_read_day(office, file)
    if waiting := file.waiting_days:
        return min(waiting, key=lambda day: abs(day - due)) if is_series(waiting) else waiting[0]
    return due if office.utility.is_demo or office.today <= file.next_start else min(due, office.today)
