"""Everything on record for one account, read in one go."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from edmond_desk.desk.forms import Form, Reader
from edmond_desk.desk.office import Office, load_office
from edmond_desk.desk.session import Desk
from edmond_desk.ledger.issued import BillHeader
from edmond_desk.ledger.postings import PURCHASES, Entry
from edmond_desk.rating.inputs import Carry, Past, State
from edmond_desk.store import accounts, bills, meters, office, search
from edmond_desk.store.database import Db
from edmond_desk.values.accounts import (
    Account,
    Agreement,
    Assignment,
    Customer,
    Meter,
    Premise,
    Read,
    Suspension,
    town_line,
)
from edmond_desk.values.figures import from_cents, plain
from edmond_desk.values.progress import Progress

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
    def meters_in_service(self) -> list[Meter]:
        return [meter for meter in self.meters if meter.removed is None]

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
        """The dates of reads that no bill has used yet."""
        start, serving = self.next_start, {meter.id for meter in self.meters_in_service}
        return sorted({day for meter_id, _, day in self.reads if day > start and meter_id in serving})

    @property
    def since_last_bill(self) -> list[Entry]:
        billed = [index for index, entry in enumerate(self.entries) if entry.kind == "bill"]
        return self.entries[billed[-1] + 1 :] if billed else self.entries

    @property
    def bank_paid_out(self) -> Decimal:
        """Since the last bill. The next one takes it off the bank."""
        return from_cents(sum(each.postings[PURCHASES] for each in self.since_last_bill if each.kind == "bank_payout"))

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


def load_file(db: Db, account_id: int, with_intervals: bool = True) -> AccountFile:
    account = accounts.get(db, Account, account_id)
    file = AccountFile(
        account,
        accounts.get(db, Customer, account.customer_id),
        accounts.get(db, Premise, account.premise_id),
        accounts.assignments(db, account_id),
        meters.at_premise(db, account.premise_id),
        {(read.meter_id, read.measure, read.day): read for read in meters.reads(db, account.premise_id)},
        {each.day: each.kw for each in meters.daily_demands(db, account_id)},
        agreements=accounts.agreements(db, account_id),
        suspensions=accounts.suspensions(db, account_id),
        breaks={each.start: each.end for each in accounts.breaks(db, account_id)},
        headers=bills.live_headers(db, account_id),
        entries=bills.entries(db, account_id),
    )
    if file.headers:
        file.carry = bills.carry_after(db, file.periods[-1].id)
    if with_intervals:
        file.interval_serial = meters.interval_serial(db, account.premise_id)
        file.intervals = intervals_of(db, file.meters, file.interval_serial)
    return file


def open_file(desk: Desk, account_id: int) -> tuple[Office, AccountFile]:
    with desk.database.reading() as db:
        return load_office(desk, db), load_file(db, account_id)


def each_file(desk: Desk, schedule: str | None, progress: Progress) -> Iterator[AccountFile]:
    """Every account, or those that have been on a schedule. Each is read by itself, so that the counter never waits."""
    with desk.database.reading() as db:
        ids = accounts.ids_on(db, schedule) if schedule else accounts.all_ids(db)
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


def intervals_of(db: Db, own: list[Meter], serial: int) -> Intervals:
    """As they stood after that import."""
    if not serial:
        return {}
    # These bring numpy, which most accounts never need.
    from edmond_desk.metering.merging import of_service
    from edmond_desk.store.intervals import of_meter

    return of_service([(meter, of_meter(db, meter.id, serial)) for meter in own], office.utility(db).zone)


def index_for_search(db: Db, file: AccountFile) -> None:
    search.index(db, [(file.account, file.customer, file.premise, [meter.number for meter in file.meters])])
