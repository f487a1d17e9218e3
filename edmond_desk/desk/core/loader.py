"""Reads accounts' files from the store, one or many at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import TYPE_CHECKING

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.issued import BillHeader
from edmond_desk.ledger.postings import Entry, balance
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.rating.inputs import Carry, Lot, Transfer
from edmond_desk.store import accounts, bills, entries, imports, meters, office_records, search, trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import (
    Account,
    Agreement,
    Assignment,
    CollectionStep,
    Note,
    RecurringCharge,
    ServiceBreak,
    Suspension,
)
from edmond_desk.values.period import RevenueMonth, instant
from edmond_desk.values.progress import Progress, no_progress

if TYPE_CHECKING:
    from edmond_desk.metering.intervals import Intervals


def _last_true_read_day(account: Account, headers: Sequence[BillHeader]) -> date:
    true = (header.inputs.period.end for header in reversed(headers) if not header.inputs.usage.estimated)
    return next(true, account.first_day)


def _opening_credit(account: Account) -> list[Transfer]:
    if not (account.opening_credit and account.imported_on):
        return []
    return [Transfer("", (Lot(RevenueMonth.of(account.imported_on), account.opening_credit),), ())]


def _filled(db: Db, file: AccountFile) -> list[int]:
    from edmond_desk.store.intervals import filled_starts  # It brings numpy.

    return [start for meter in file.meters for start in filled_starts(db, meter.id, file.interval_serial)]


def _needs_whole_ledger(assignments: Sequence[Assignment], recent: Sequence[Entry]) -> bool:
    """A producer's old payouts count toward the next bill, and so do the age of a debt and a write-off."""
    is_producer = any(assignment.generation for assignment in assignments)
    return is_producer or balance(recent) > 0 or written_off(recent) > 0


def load_files(db: Db, ids: Sequence[int], with_intervals: bool = True, to_bill: bool = False) -> list[AccountFile]:
    """A few queries for them all. `to_bill` leaves out the old reads and entries that the next bill does not need."""
    heads, assignments, headers = accounts.heads(db, ids), accounts.assignments(db, ids), bills.live_headers(db, ids)
    premises, since = [premise.id for *_, premise in heads], date.min
    if to_bill and heads:
        since = min(_last_true_read_day(account, headers[account.id]) for account, *_ in heads)
        posted = entries.since_last_bill(db, ids)
        posted |= entries.of_accounts(db, [key for key in ids if _needs_whole_ledger(assignments[key], posted[key])])
    else:
        posted = entries.of_accounts(db, ids)
    at_premise, reads = meters.at_premises(db, premises), meters.reads(db, premises, since)
    daily = meters.daily_demands(db, ids)
    agreements, suspensions = accounts.dated(db, Agreement, ids), accounts.dated(db, Suspension, ids)
    breaks, recurring = accounts.dated(db, ServiceBreak, ids), accounts.dated(db, RecurringCharge, ids)
    notes, steps = accounts.dated(db, Note, ids), accounts.dated(db, CollectionStep, ids)
    carries = bills.carries_after(db, [billed[-1].id for billed in headers.values() if billed])
    transfers, serials = bills.transfers(db, ids), meters.interval_serials(db, premises) if with_intervals else {}
    old_bills, files = imports.old_bills(db, ids), []
    for account, customer, premise in heads:
        key = account.id
        file = AccountFile(
            account,
            customer,
            premise,
            assignments[key],
            at_premise[premise.id],
            {(read.meter_id, read.measure, read.day): read for read in reads[premise.id]},
            {demand.day: demand.kw for demand in daily[key]},
            interval_serial=serials.get(premise.id, 0),
            agreements=agreements[key],
            suspensions=suspensions[key],
            breaks={pause.start: pause.end for pause in breaks[key]},
            headers=headers[key],
            entries=posted[key],
            carry=carries[headers[key][-1].id] if headers[key] else Carry(),
            recurring=recurring[key],
            notes=notes[key],
            steps=steps[key],
            transfers=[*_opening_credit(account), *transfers[key]],
            old_bills=old_bills[key],
        )
        file.intervals = intervals_of(db, file, file.interval_serial)
        file.filled = _filled(db, file) if file.interval_serial else []
        files.append(file)
    return files


def load_file(db: Db, account_id: int, with_intervals: bool = True) -> AccountFile:
    return load_files(db, [account_id], with_intervals)[0]


def open_file(desk: Desk, account_id: int, with_intervals: bool = True) -> tuple[Office, AccountFile]:
    with desk.database.reading() as db:
        file = load_file(db, account_id, with_intervals)
        file.last_edit = change.id if (change := trail.last_edit(db, account_id)) else 0
        return load_office(desk, db), file


def batches(ids: Sequence[int], progress: Progress = no_progress, size: int = 250) -> Iterator[Sequence[int]]:
    for done in range(0, len(ids), size):
        progress(done, len(ids))
        yield ids[done : done + size]


def files_of(db: Db, ids: Sequence[int], progress: Progress = no_progress) -> Iterator[AccountFile]:
    """Without their interval data."""
    for batch in batches(ids, progress):
        yield from load_files(db, batch, with_intervals=False)


def open_ids(desk: Desk, schedule: str | None = None) -> list[int]:
    """Of every open account, or those that have been on a schedule."""
    with desk.database.reading() as db:
        ids = accounts.open_ids(db)
        return sorted({*ids} & {*accounts.ids_on(db, schedule)}) if schedule else ids


def each_file(desk: Desk, ids: Sequence[int], progress: Progress = no_progress) -> Iterator[AccountFile]:
    """Without their old reads and entries. Interval data is read an account at a time, to bound memory."""
    done = 0
    progress(done, len(ids))
    for batch in batches(ids, size=100):
        with desk.database.reading() as db:
            files = load_files(db, batch, with_intervals=False, to_bill=True)
            serials = meters.interval_serials(db, [file.premise.id for file in files])
        for file in files:
            if serial := serials.get(file.premise.id):
                with desk.database.reading() as db:
                    file = replace(file, interval_serial=serial, intervals=intervals_of(db, file, serial))
            yield file
            progress(done := done + 1, len(ids))


@contextmanager
def writing_account(
    desk: Desk, account_id: int, seen: int | None = None, *, with_intervals: bool = False, supervisor_task: str = ""
) -> Iterator[tuple[Db, Office, AccountFile]]:
    """One write to an account, with its records as they stand under the lock.

    `seen` is as for `refuse_if_changed`, and `supervisor_task` as for `Desk.writing`.
    """
    with desk.writing(supervisor_task) as db:
        refuse_if_changed(db, account_id, seen)
        yield db, load_office(desk, db), load_file(db, account_id, with_intervals)


def intervals_of(db: Db, file: AccountFile, serial: int) -> Intervals:
    """As they stood after that import. Another tenant's use is never this customer's history."""
    if not serial:
        return {}
    # These bring numpy, which most accounts never need.
    from edmond_desk.metering.interval_merge import of_service
    from edmond_desk.store.intervals import of_meter

    account, zone = file.account, office_records.utility(db).zone
    found = of_service([(meter, of_meter(db, meter.id, serial)) for meter in file.meters], zone)
    if len(tenants := accounts.tenants(db, file.premise.id)) == 1:
        return found
    span = (
        0 if tenants[0].id == account.id else instant(account.start, zone),
        instant(account.end, zone) if account.end else 2**40,
    )
    return {name: part for name, channel in found.items() if len(part := channel.starting_in(span))}


def index_for_search(db: Db, file: AccountFile) -> None:
    search.index(db, [(file.account, file.customer, file.premise, [meter.number for meter in file.meters])])
