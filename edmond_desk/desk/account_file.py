"""Everything on record for one account, and what follows from it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from edmond_desk.desk.forms import Form, Reader
from edmond_desk.desk.office import Office, load_office
from edmond_desk.desk.session import Desk
from edmond_desk.ledger.issued import BillHeader
from edmond_desk.ledger.postings import DEPOSITS, PURCHASES, Entry, balance, unreversed
from edmond_desk.rating import credit
from edmond_desk.rating.inputs import Carry, Lot, Past, State, Transfer
from edmond_desk.store import accounts, bills, entries, meters, office, search
from edmond_desk.store.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import (
    Account,
    Agreement,
    Assignment,
    CollectionStep,
    Customer,
    Meter,
    Note,
    Premise,
    Read,
    RecurringCharge,
    ServiceBreak,
    Suspension,
    town_line,
)
from edmond_desk.values.figures import ZERO, from_cents, plain, total
from edmond_desk.values.period import instant
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.metering.intervals import Intervals

ReadKey = tuple[int, str, date]
"""Meter id, measure and day."""


@dataclass
class AccountFile:
    account: Account
    customer: Customer
    premise: Premise
    assignments: list[Assignment]
    meters: list[Meter]
    reads: dict[ReadKey, Read] = field(default_factory=dict)
    daily_kw: dict[date, Decimal] = field(default_factory=dict)
    intervals: Intervals = field(default_factory=dict)
    interval_serial: int = 0
    agreements: list[Agreement] = field(default_factory=list)
    suspensions: list[Suspension] = field(default_factory=list)
    breaks: dict[date, date] = field(default_factory=dict)
    """The day on which service resumes, by the day on which it stopped."""
    headers: list[BillHeader] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    carry: Carry = field(default_factory=Carry)
    recurring: list[RecurringCharge] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    steps: list[CollectionStep] = field(default_factory=list)
    transfers: list[Transfer] = field(default_factory=list)

    @property
    def periods(self) -> list[BillHeader]:
        """One header for each period billed."""
        return [header for header in self.headers if header.part_of is None]

    @property
    def billed_to(self) -> date:
        return self.headers[-1].inputs.period.end if self.headers else self.account.start

    @property
    def next_start(self) -> date:
        return self.breaks.get(self.billed_to, self.billed_to)

    @property
    def state(self) -> State:
        return State(tuple(Past(each.inputs, from_cents(each.retail_cents)) for each in self.periods), self.carry)

    @property
    def is_closed(self) -> bool:
        """Moved out, and billed to the last day."""
        return self.account.end is not None and self.billed_to >= self.account.end

    @property
    def balance(self) -> int:
        return balance(self.entries)

    @property
    def deposit(self) -> int:
        return -balance(self.entries, DEPOSITS)

    @property
    def is_disconnected(self) -> bool:
        return next((each.kind for each in reversed(self.steps) if each.kind != "notice"), "") == "disconnect"

    @property
    def meters_in_service(self) -> list[Meter]:
        """After a move-out, those that the customer left behind."""
        if self.account.end:
            return self.meters_read_on(self.account.end)
        return [meter for meter in self.meters if meter.removed is None]

    def meters_read_on(self, day: date) -> list[Meter]:
        return [meter for meter in self.meters if meter.installed < day <= (meter.removed or day)]

    def opened(self, meter: Meter) -> date:
        """The day of the read from which the next bill counts that meter's use."""
        return max(self.next_start, meter.installed)

    @property
    def last_exchange(self) -> date | None:
        """Of a meter, since the last bill."""
        days = (each.installed for each in self.meters_in_service if each.stands_for)
        return max((day for day in days if day > self.next_start), default=None)

    def reads_of(self, meter: Meter, name: str) -> list[Read]:
        """Oldest first."""
        own = (read for key, read in self.reads.items() if key[:2] == (meter.id, name))
        return sorted(own, key=lambda read: read.day)

    def refuse_if_moved_out(self) -> None:
        if self.account.end:
            raise Refusal(
                f"This customer moved out on {words.day(self.account.end)}. Work on the new tenant's account, "
                "or undo the move-out under Move."
            )

    @property
    def service_meters(self) -> list[Meter]:
        return [meter for meter in self.meters_in_service if not meter.production]

    @property
    def heading(self) -> str:
        return f"{self.customer.name} · Account {self.account.number} · {self.premise.address}"

    @property
    def mail_to(self) -> tuple[str, ...]:
        place = self.customer if self.customer.street else self.premise
        return self.customer.name, place.street, town_line(place.city, place.state, place.zip)

    @property
    def waiting_days(self) -> list[date]:
        """The dates of reads that no bill has used yet. Those after a move-out are the next tenant's."""
        if self.account.end:
            return [] if self.is_closed else [self.account.end]
        opened = {meter.id: self.opened(meter) for meter in self.meters_in_service}
        return sorted({day for meter_id, _, day in self.reads if day > opened.get(meter_id, day)})

    @property
    def credit_arriving(self) -> tuple[Transfer, ...]:
        """From the customer's old account. The next bill takes it into the bank."""
        taken = {moved.account for each in self.headers for moved in each.inputs.transfers}
        return tuple(moved for moved in self.transfers if moved.account not in taken)

    @property
    def bank(self) -> tuple[Lot, ...]:
        """The credit that the account holds today."""
        if self.is_closed:
            return ()
        lots = (*self.carry.bank, *(lot for moved in self.credit_arriving for lot in moved.bank))
        return credit.take(sorted(lots, key=lambda lot: lot.month), self.bank_paid_out)

    @property
    def bank_paid_out(self) -> Decimal:
        """Since the last bill. The next one takes it off the bank."""
        if all(each.kind != "bank_payout" for each in self.entries):
            return ZERO
        paid = sum(each.cents(PURCHASES) for each in unreversed(self.entries) if each.kind == "bank_payout")
        return from_cents(paid) - total(each.inputs.paid_out for each in self.periods)

    def agreement_on(self, day: date) -> Agreement | None:
        """The one that governs a period starting that day; an ended one still counts as the last there was."""
        running = [each for each in self.agreements if each.ends is None or day < each.ends]
        return running[0] if running else self.agreements[-1] if self.agreements else None

    def service_on(self, day: date) -> Assignment:
        service = next(
            (each for each in reversed(self.assignments) if each.start <= day and not each.awaits_meter),
            self.assignments[0],
        )
        ended = (each.ends for each in self.agreements if each.ends and service.start < each.ends <= day)
        if service.generation and any(ended):
            return Assignment(service.account_id, service.start, service.schedule, "", service.facts, service.term_ends)
        return service

    @property
    def service(self) -> Assignment:
        """What the next bill will be on."""
        return self.service_on(self.next_start)

    @property
    def pending(self) -> Assignment | None:
        return next((each for each in self.assignments if each.start > self.next_start or each.awaits_meter), None)

    @property
    def raised_contracts(self) -> dict[str, str]:
        """The contracted kW that demand has raised above what was signed, by fact."""
        signed = self.service.facts
        return {
            name: plain(each.kw)
            for name, each in self.carry.contracts.items()
            if signed.get(name) == plain(each.signed_kw)
        }

    @property
    def premise_facts(self) -> dict[str, str]:
        return {name: value for name, value in (("phases", self.premise.phases), ("use", self.premise.use)) if value}


def _last_true_read_day(account: Account, headers: Sequence[BillHeader]) -> date:
    true = (each.inputs.period.end for each in reversed(headers) if not each.inputs.usage.estimated)
    return next(true, account.start)


def load_files(db: Db, ids: Sequence[int], with_intervals: bool = True, to_bill: bool = False) -> list[AccountFile]:
    """A few queries for them all. `to_bill` leaves out the old reads and entries that the next bill does not need."""
    heads, assignments, headers = accounts.heads(db, ids), accounts.assignments(db, ids), bills.live_headers(db, ids)
    premises, since = [premise.id for *_, premise in heads], date.min
    if to_bill and heads:
        since = min(_last_true_read_day(account, headers[account.id]) for account, *_ in heads)
        producers = [key for key in ids if any(each.generation for each in assignments[key])]  # Old payouts count.
        posted = entries.since_last_bill(db, ids) | entries.of_accounts(db, producers)
    else:
        posted = entries.of_accounts(db, ids)
    at_premise, reads = meters.at_premises(db, premises), meters.reads(db, premises, since)
    daily = meters.daily_demands(db, ids)
    agreements, suspensions = accounts.dated(db, Agreement, ids), accounts.dated(db, Suspension, ids)
    breaks, recurring = accounts.dated(db, ServiceBreak, ids), accounts.dated(db, RecurringCharge, ids)
    notes, steps = accounts.dated(db, Note, ids), accounts.dated(db, CollectionStep, ids)
    carries = bills.carries_after(db, [own[-1].id for own in headers.values() if own])
    transfers, serials = bills.transfers(db, ids), meters.interval_serials(db, premises) if with_intervals else {}
    files = []
    for account, customer, premise in heads:
        key = account.id
        file = AccountFile(
            account,
            customer,
            premise,
            assignments[key],
            at_premise[premise.id],
            {(read.meter_id, read.measure, read.day): read for read in reads[premise.id]},
            {each.day: each.kw for each in daily[key]},
            interval_serial=serials.get(premise.id, 0),
            agreements=agreements[key],
            suspensions=suspensions[key],
            breaks={each.start: each.end for each in breaks[key]},
            headers=headers[key],
            entries=posted[key],
            carry=carries[headers[key][-1].id] if headers[key] else Carry(),
            recurring=recurring[key],
            notes=notes[key],
            steps=steps[key],
            transfers=transfers[key],
        )
        file.intervals = intervals_of(db, file, file.interval_serial)
        files.append(file)
    return files


def load_file(db: Db, account_id: int, with_intervals: bool = True) -> AccountFile:
    return load_files(db, [account_id], with_intervals)[0]


def open_file(desk: Desk, account_id: int) -> tuple[Office, AccountFile]:
    with desk.database.reading() as db:
        return load_office(desk, db), load_file(db, account_id)


def batches(ids: Sequence[int], progress: Progress = no_progress, size: int = 100) -> Iterator[Sequence[int]]:
    for done in range(0, len(ids), size):
        progress(done, len(ids))
        yield ids[done : done + size]


def files_of(db: Db, ids: Sequence[int], progress: Progress = no_progress) -> Iterator[AccountFile]:
    """Without their interval data."""
    for batch in batches(ids, progress):
        yield from load_files(db, batch, with_intervals=False)


def each_file(desk: Desk, schedule: str | None, progress: Progress) -> Iterator[AccountFile]:
    """Every open account, or those that have been on a schedule. Each is read by itself, to bound memory."""
    with desk.database.reading() as db:
        ids = accounts.open_ids(db)
        ids = sorted({*ids} & {*accounts.ids_on(db, schedule)}) if schedule else ids
    for done, account_id in enumerate(ids):
        progress(done, len(ids))
        with desk.database.reading() as db:
            file = load_file(db, account_id)
        yield file


@contextmanager
def editing(
    desk: Desk, account_id: int, form: Form, with_intervals: bool = False
) -> Iterator[tuple[Db, Office, AccountFile, Reader]]:
    """One write to an account, with its records as they stand under the lock."""
    with desk.database.writing() as db:
        yield db, load_office(desk, db), load_file(db, account_id, with_intervals), Reader(form)


def intervals_of(db: Db, file: AccountFile, serial: int) -> Intervals:
    """As they stood after that import. Another tenant's use is never this customer's history."""
    if not serial:
        return {}
    # These bring numpy, which most accounts never need.
    from edmond_desk.metering.merging import of_service
    from edmond_desk.store.intervals import of_meter

    account, zone = file.account, office.utility(db).zone
    found = of_service([(meter, of_meter(db, meter.id, serial)) for meter in file.meters], zone)
    if len(tenants := accounts.tenants(db, file.premise.id)) == 1:
        return found
    span = (
        0 if tenants[0].id == account.id else instant(account.start, zone),
        instant(account.end, zone) if account.end else 2**40,
    )
    return {name: own for name, channel in found.items() if len(own := channel.starting_in(span))}


def index_for_search(db: Db, file: AccountFile) -> None:
    search.index(db, [(file.account, file.customer, file.premise, [meter.number for meter in file.meters])])
