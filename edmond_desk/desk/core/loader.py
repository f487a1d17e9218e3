"""Reads accounts' files from the store, one or many at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date
from itertools import chain
from typing import TYPE_CHECKING

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.service_file import ServiceFile, payouts_cents
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.issued import BillHeader
from edmond_desk.ledger.postings import Entry, balance
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.rating.inputs import Lot, Transfer
from edmond_desk.store import accounts, bills, entries, imports, office_records, search, trail
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters, usage_adjustments
from edmond_desk.store.money import bank_drafts
from edmond_desk.values.accounts import (
    Account,
    Agreement,
    Assignment,
    CollectionStep,
    Customer,
    Note,
    Premise,
    RecurringCharge,
    ServiceBreak,
    Suspension,
)
from edmond_desk.values.period import RevenueMonth, instant
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.services import Service, bill_order

if TYPE_CHECKING:
    from edmond_desk.metering.intervals import Intervals
    from edmond_desk.store.metering.intervals import IntervalLog


def _last_true_read_day(file: ServiceFile) -> date:
    true = (header.inputs.period.end for header in reversed(file.headers) if not header.inputs.usage.estimated)
    return next(true, file.first_day)


def _opening_credit(account: Account) -> list[Transfer]:
    if not (account.opening_credit and account.imported_on):
        return []
    return [Transfer("", (Lot(RevenueMonth.of(account.imported_on), account.opening_credit),), ())]


def _filled(db: Db, file: ServiceFile) -> list[int]:
    from edmond_desk.store.metering.intervals import filled_starts  # It brings numpy.

    return [start for meter in file.meters for start in filled_starts(db, meter.id, file.interval_serial)]


def _needs_whole_ledger(assignments: Sequence[Assignment], recent: Sequence[Entry], has_past: bool) -> bool:
    """A producer's old payouts count toward the next bill, and so do the age of a debt and a write-off.

    So does budget billing, of which the last bill says nothing if it is a rebill of one from before.
    """
    if any(entry.deferred_cents is not None or entry.deferral or entry.replaces for entry in recent):
        return True
    is_producer = any(assignment.generation for assignment in assignments)
    may_be_old = has_past or any(entry.reverses for entry in recent)
    return is_producer or (may_be_old and balance(recent) > 0) or written_off(recent) > 0


def load_files(db: Db, ids: Sequence[int], with_intervals: bool = True, to_bill: bool = False) -> list[AccountFile]:
    """A few queries for them all. `to_bill` leaves out the old reads and entries that the next bill does not need."""
    heads, assignments, headers = accounts.heads(db, ids), accounts.assignments(db, ids), bills.live_headers(db, ids)
    services, notes, steps = (
        accounts.services(db, ids),
        accounts.dated(db, Note, ids),
        accounts.dated(db, CollectionStep, ids),
    )
    if to_bill and heads:
        posted, with_past = entries.since_last_bill(db, ids)
        with_past.update(key for key in ids if steps[key])
        whole = [key for key in ids if _needs_whole_ledger(assignments[key], posted[key], key in with_past)]
        posted |= entries.of_accounts(db, whole)
    else:
        posted = entries.of_accounts(db, ids)
    files = [_file(head, services[head[0].id], headers[head[0].id]) for head in heads]
    enrollments = bank_drafts.enrollments_of(db, ids)
    for file in files:
        key = file.account.id
        file.entries, file.notes, file.steps, file.enrollment = (
            posted[key],
            notes[key],
            steps[key],
            enrollments.get(key),
        )
    _add_terms(db, files, assignments)
    _add_history(db, files)
    _add_meters(db, files, to_bill)
    if with_intervals:
        serials = meters.interval_serials(db, [file.premise.id for file in files])
        for file in files:
            if serial := serials.get(file.premise.id):
                _add_intervals(db, file, serial)
    return files


def load_services(db: Db, ids: Sequence[int]) -> list[AccountFile]:
    """Files with their services, meters, reads and bills, but no ledger, notes or interval data."""
    services, headers = accounts.services(db, ids), bills.live_headers(db, ids)
    files = [_file(head, services[head[0].id], headers[head[0].id]) for head in accounts.heads(db, ids)]
    _add_terms(db, files, accounts.assignments(db, ids))
    _add_history(db, files)
    _add_meters(db, files, to_bill=False)
    return files


def _file(head: tuple[Account, Customer, Premise], services: list[Service], headers: list[BillHeader]) -> AccountFile:
    in_order = sorted(services, key=lambda service: bill_order(service.key))
    return AccountFile(*head, [ServiceFile(service, *head, [], []) for service in in_order], headers)


def _services_of(files: Sequence[AccountFile]) -> dict[tuple[int, str], ServiceFile]:
    return {(file.account.id, service.key): service for file in files for service in file.services}


def _add_terms(db: Db, files: Sequence[AccountFile], assignments: Mapping[int, list[Assignment]]) -> None:
    ids, services = [file.account.id for file in files], _services_of(files)
    for assignment in chain(*assignments.values()):
        services[assignment.account_id, assignment.service].assignments.append(assignment)
    for agreement in chain(*accounts.dated(db, Agreement, ids).values()):
        services[agreement.account_id, agreement.service].agreements.append(agreement)
    for suspension in chain(*accounts.dated(db, Suspension, ids).values()):
        services[suspension.account_id, suspension.service].suspensions.append(suspension)
    for pause in chain(*accounts.dated(db, ServiceBreak, ids).values()):
        services[pause.account_id, pause.service].breaks[pause.start] = pause.end
    for charge in chain(*accounts.dated(db, RecurringCharge, ids).values()):
        services[charge.account_id, charge.service].recurring.append(charge)


def _add_history(db: Db, files: Sequence[AccountFile]) -> None:
    ids, services = [file.account.id for file in files], _services_of(files)
    transfers, old_bills = bills.transfers(db, ids), imports.old_bills(db, ids)
    for file in files:
        key = file.account.id
        for header in file.headers:
            for part in header.by_service():
                services[key, part.inputs.service].headers.append(part)
        for old in old_bills[key]:
            services[key, old.inputs.service].old_bills.append(old)
        file.first.transfers = [*_opening_credit(file.account), *transfers[key]]
        file.first.payouts_cents = payouts_cents(file.entries)
    for adjustment in chain(*usage_adjustments.in_force(db, ids).values()):
        services[adjustment.account_id, adjustment.service].adjustments.append(adjustment)
    billed = [service for service in services.values() if service.headers]
    for service, carry in zip(
        billed, bills.carries_after(db, [service.headers[-1] for service in billed]), strict=True
    ):
        service.carry = carry


def _add_meters(db: Db, files: Sequence[AccountFile], to_bill: bool) -> None:
    premises, services = [file.premise.id for file in files], _services_of(files)
    at_premise = meters.at_premises(db, premises)
    for service in services.values():
        service.meters = [meter for meter in at_premise[service.premise.id] if meter.service == service.key]
    metered = [service for service in services.values() if service.meters]
    for file in files:
        main = next((service for service in file.services if service.meters), file.first)
        for service in file.services:
            service.is_main = service is main
    since = min(map(_last_true_read_day, metered), default=date.min) if to_bill else date.min
    reads = meters.reads(db, premises, since)
    for service in metered:
        own = {meter.id for meter in service.meters}
        service.reads = {read.key: read for read in reads[service.premise.id] if read.meter_id in own}
    for demand in chain(*meters.daily_demands(db, [file.account.id for file in files]).values()):
        services[demand.account_id, demand.service].daily_kw[demand.day] = demand.kw


def _add_intervals(db: Db, file: AccountFile, serial: int) -> None:
    for service in file.services:
        service.interval_serial, service.intervals = serial, intervals_of(db, service, serial)
        service.filled = _filled(db, service) if service.intervals else []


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
                file = replace(file, services=list(map(copy, file.services)))  # So that the batch does not hold it.
                with desk.database.reading() as db:
                    _add_intervals(db, file, serial)
            yield file
            progress(done := done + 1, len(ids))


@contextmanager
def writing_account(
    desk: Desk,
    account_id: int,
    seen: int | None = None,
    *,
    with_intervals: bool = False,
    supervisor_task: str = "",
    during_job: bool = False,
) -> Iterator[tuple[Db, Office, AccountFile]]:
    """One write to an account, with its records as they stand under the lock.

    `seen` is as for `refuse_if_changed`, and the last two are as for `Desk.writing`.
    """
    with desk.writing(supervisor_task, during_job=during_job) as db:
        refuse_if_changed(db, account_id, seen)
        yield db, load_office(desk, db), load_file(db, account_id, with_intervals)


def intervals_of(db: Db, file: ServiceFile, serial: int, log: IntervalLog | None = None) -> Intervals:
    """As they stood after that import. Another tenant's use is never this customer's history."""
    if not (serial and file.meters):
        return {}
    # These bring numpy, which most accounts never need.
    from edmond_desk.metering.interval_merge import of_service
    from edmond_desk.store.metering.intervals import of_meter

    account, zone = file.account, office_records.utility(db).zone
    read = log.of_meter if log else of_meter
    found = of_service([(meter, read(db, meter.id, serial)) for meter in file.meters], zone)
    if len(tenants := accounts.tenants(db, file.premise.id)) == 1:
        return found
    span = (
        0 if tenants[0].id == account.id else instant(account.start, zone),
        instant(account.end, zone) if account.end else 2**40,
    )
    return {name: part for name, channel in found.items() if len(part := channel.starting_in(span))}


def index_for_search(db: Db, file: AccountFile) -> None:
    search.index(db, [(file.account, file.customer, file.premise, [meter.number for meter in file.meters])])
