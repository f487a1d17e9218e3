"""Where the old system's billing ends and the desk's begins. It follows from what is on record, in any order."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import filterfalse

from msgspec.structs import replace

from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.core.service_file import ServiceFile, earliest_first_day
from edmond_desk.desk.pricing.service_periods import SAME_BILL_DAYS
from edmond_desk.store import imports, office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import intervals, meters
from edmond_desk.values.accounts import Account, Assignment
from edmond_desk.values.measures import measure
from edmond_desk.values.period import DAY, instant, local
from edmond_desk.values.services import Service

_SAME_READ = 9 * DAY


def is_fixed(file: ServiceFile) -> bool:
    """Whether something at the desk rests on its first day."""
    return bool(file.headers or file.breaks or file.account.end)


def day_from_records(file: ServiceFile) -> date | None:
    """The read that is nearest to the history's end, or else that end. With no history, the first read."""
    account = file.account
    dials = {day for _, name, day in file.reads if not measure(name).is_demand}
    if not file.old_bills:
        beside_main = [day for day in dials if abs((day - account.first_day).days) <= SAME_BILL_DAYS]
        if beside_main and not file.is_main:
            return min(beside_main, key=lambda day: abs(day - account.first_day))
        return min(dials, default=None) if account.imported_on or file.service.import_id else None
    last = file.old_bills[-1].inputs.period
    if near := [day for day in dials if earliest_first_day(last) <= day <= last.end + _SAME_READ]:
        return min(near, key=lambda day: (abs(day - last.end), day < last.end))
    return last.end if account.lacks_start else max(last.end, file.start)


def _day_from_intervals(db: Db, file: ServiceFile) -> date | None:
    """The first whole day for which every meter has data. A later day that is already set stays."""
    account, billed = file.account, file.service_meters or file.meters_in_service
    if not (account.imported_on and billed and all(meter.records_intervals for meter in billed)):
        return None
    serial, zone = meters.interval_serial(db, file.premise.id), office_records.utility(db).zone
    found = [intervals.of_meter(db, meter.id, serial).values() for meter in billed]
    if not all(found):
        return None
    first = max(min(int(channel.starts[0]) for channel in channels) for channels in found)
    day = local(first, zone).date()
    if instant(day, zone) < first:
        day += DAY
    if account.billed_from and account.billed_from >= day:
        return account.billed_from
    # Data that begins a few days into a new service has a gap, which must hold the bill.
    return day if account.lacks_start or day > account.start + _SAME_READ else account.start


def _with_first_day(file: ServiceFile, day: date | None) -> Account:
    """Its start moves back to the first thing on record."""
    account = file.account
    start = min([account.start, day or account.start, *(bill.inputs.period.start for bill in file.old_bills[:1])])
    return replace(account, start=start, billed_from=day)


class FirstDays(JobPiece, frozen=True):
    """`starts` has each account's first assignment, with the day that it is to begin on."""

    accounts: list[Account]
    starts: list[tuple[Assignment, date]]
    services: list[Service] = []

    @staticmethod
    def of(moved: Sequence[ServiceFile]) -> "FirstDays":
        main = [file for file in moved if file.is_main]
        starts = [(file.assignments[0], file.start) for file in main]
        return FirstDays([file.account for file in main], starts, [file.service for file in moved if not file.is_main])

    def store(self, storing: Storing) -> None:
        self.store_in(storing.db)

    def store_in(self, db: Db) -> None:
        imports.set_first_days(db, self.accounts)
        imports.begin_service(db, self.starts)
        imports.set_billed_from(db, self.services)


def settle_first_days(db: Db, files: Iterable[ServiceFile]) -> None:
    FirstDays.of(move_first_days(db, files)).store_in(db)


def move_first_days(db: Db, files: Iterable[ServiceFile]) -> list[ServiceFile]:
    """Of services that the desk has not billed yet, and only in their files. Returns those whose day has moved."""
    moved = []
    for file in filterfalse(is_fixed, files):
        day, was = day_from_records(file) or _day_from_intervals(db, file), (file.account, file.service)
        if file.is_main:
            file.account = _with_first_day(file, day)
        else:
            file.service = replace(file.service, billed_from=day)
        if (file.account, file.service) != was:
            moved.append(file)
    return moved
