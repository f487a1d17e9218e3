"""Everything on record for one account, and what follows from it."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from edmond_desk.ledger.issued import BillHeader, MonthUse, OldBill
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, unreversed
from edmond_desk.rating import credit
from edmond_desk.rating.inputs import BillInputs, Carry, Lot, Past, State, Transfer
from edmond_desk.values import words
from edmond_desk.values.accounts import (
    Account,
    Agreement,
    Assignment,
    CollectionStep,
    Customer,
    Meter,
    Note,
    NoteKind,
    Premise,
    Read,
    RecurringCharge,
    StepKind,
    Suspension,
    town_line,
)
from edmond_desk.values.figures import ZERO, from_cents, plain, total
from edmond_desk.values.period import DAY, Period
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.metering.intervals import Intervals

ReadKey = tuple[int, str, date]
"""Meter id, measure and day."""


def earliest_first_day(last_old: Period) -> date:
    """Systems differ by a few days on where a period ends, so the desk's first may start that far inside it."""
    return max(last_old.end - 3 * DAY, last_old.start + DAY)


class AccountFile(Struct):
    """Not a frozen record, since the loader and an import fill it in as they go."""

    account: Account
    customer: Customer
    premise: Premise
    assignments: list[Assignment]
    meters: list[Meter]
    reads: dict[ReadKey, Read] = {}
    daily_kw: dict[date, Decimal] = {}
    intervals: Intervals = {}
    interval_serial: int = 0
    agreements: list[Agreement] = []
    suspensions: list[Suspension] = []
    breaks: dict[date, date] = {}
    """The day on which service resumes, by the day on which it stopped."""
    headers: list[BillHeader] = []
    entries: list[Entry] = []
    carry: Carry = Carry()
    recurring: list[RecurringCharge] = []
    notes: list[Note] = []
    steps: list[CollectionStep] = []
    transfers: list[Transfer] = []
    old_bills: list[OldBill] = []
    filled: list[int] = []
    """The starts of the intervals that are estimates."""
    last_edit: int = 0
    """The id of its latest logged change, where it was opened for a form."""

    @property
    def periods(self) -> list[BillHeader]:
        """One header for each period billed."""
        return [header for header in self.headers if header.part_of is None]

    def documents_of(self, header: BillHeader) -> list[BillHeader]:
        """A period's bill, and any purchase statement that was issued beside it."""
        return [part for part in self.headers if header.id in (part.id, part.part_of)]

    @property
    def lacks_imported_history(self) -> bool:
        return bool(self.account.imported_on) and not (self.old_bills or self.headers)

    @property
    def billed_to(self) -> date:
        return self.headers[-1].inputs.period.end if self.headers else self.account.first_day

    @property
    def next_start(self) -> date:
        return self.breaks.get(self.billed_to, self.billed_to)

    @property
    def billed_elsewhere(self) -> list[OldBill]:
        """The old bills, with the last cut short where the opening read came a few days before its end."""
        if not self.old_bills:
            return []
        last, day = self.old_bills[-1], self.account.first_day
        if not last.inputs.period.start < day < last.inputs.period.end:
            return self.old_bills
        inputs = replace(last.inputs, period=Period(last.inputs.period.start, day))
        return [*self.old_bills[:-1], replace(last, inputs=inputs)]

    @property
    def state(self) -> State:
        billed_here = (Past(header.inputs, from_cents(header.retail_cents)) for header in self.periods)
        return State((*(bill.past for bill in self.billed_elsewhere), *billed_here), self.carry)

    @property
    def history(self) -> list[BillInputs]:
        """Every period on record, billed here or elsewhere."""
        return [*(bill.inputs for bill in self.billed_elsewhere), *(bill.inputs for bill in self.periods)]

    @property
    def old_uses(self) -> list[MonthUse]:
        return [MonthUse(bill.inputs.month, bill.inputs.usage.reads.get("kwh")) for bill in self.old_bills]

    def has_filled(self, period: Period, zone: str) -> bool:
        start, end = period.span(zone) if self.filled else (0, 0)
        return any(start <= moment < end for moment in self.filled)

    @property
    def is_closed(self) -> bool:
        """Moved out, and billed to the last day."""
        return self.account.end is not None and self.billed_to >= self.account.end

    @property
    def balance(self) -> int:
        return balance(self.entries)

    @property
    def deposit(self) -> int:
        return -balance(self.entries, Book.DEPOSITS)

    @property
    def is_disconnected(self) -> bool:
        orders = [step.kind for step in self.steps if step.kind != StepKind.NOTICE]
        return orders[-1:] == [StepKind.DISCONNECT]

    def alerts_on(self, day: date) -> list[Note]:
        return [note for note in self.notes if note.kind is NoteKind.ALERT and note.in_force(day)]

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
        days = (meter.installed for meter in self.meters_in_service if meter.stands_for)
        return max((day for day in days if day > self.next_start), default=None)

    def reads_of(self, meter: Meter, name: str) -> list[Read]:
        """Oldest first."""
        reads = (read for key, read in self.reads.items() if key[:2] == (meter.id, name))
        return sorted(reads, key=lambda read: read.day)

    def refuse_if_estimated(self, day: date, key: str, meters: Sequence[Meter] = ()) -> None:
        """Where a read is the last of a run of them, nothing later could settle an estimate."""
        ids = {meter.id for meter in meters or self.meters}
        if any(read.estimated for (meter_id, _, on), read in self.reads.items() if on == day and meter_id in ids):
            raise Refusal(
                f"The read of {words.day(day)} is an estimate, and no later read would correct it. Replace it with "
                "the actual read under Cancel and Rebill, or use a later date with an actual read.",
                key,
            )

    def refuse_if_closed(self) -> None:
        if self.is_closed:
            raise Refusal("This account has had its final bill. To change that bill, use Cancel and Rebill.")

    def refuse_if_moved_out(self) -> None:
        if self.account.end:
            raise Refusal(
                f"This customer moved out on {words.day(self.account.end)}. Work on the new tenant's account, "
                "or choose Move In and then Undo Move-Out."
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
        taken = {moved.account for header in self.headers for moved in header.inputs.transfers}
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
        if all(entry.kind != EntryKind.BANK_PAYOUT for entry in self.entries):
            return ZERO
        paid = sum(
            entry.cents(Book.PURCHASES) for entry in unreversed(self.entries) if entry.kind == EntryKind.BANK_PAYOUT
        )
        return from_cents(paid) - total(header.inputs.paid_out for header in self.periods)

    def agreement_on(self, day: date) -> Agreement | None:
        """The one that governs a period starting that day; an ended one still counts as the last there was."""
        running = [agreement for agreement in self.agreements if agreement.ends is None or day < agreement.ends]
        return running[0] if running else self.agreements[-1] if self.agreements else None

    def service_on(self, day: date) -> Assignment:
        service = next(
            (service for service in reversed(self.assignments) if service.start <= day and not service.awaits_meter),
            self.assignments[0],
        )
        ended = (
            agreement.ends for agreement in self.agreements if agreement.ends and service.start < agreement.ends <= day
        )
        if service.generation and any(ended):
            return Assignment(service.account_id, service.start, service.schedule, "", service.facts, service.term_ends)
        return service

    @property
    def service(self) -> Assignment:
        """What the next bill will be on."""
        return self.service_on(self.next_start)

    @property
    def pending(self) -> Assignment | None:
        return next(
            (service for service in self.assignments if service.start > self.next_start or service.awaits_meter), None
        )

    @property
    def raised_contracts(self) -> dict[str, str]:
        """The contracted kW that demand has raised above what was signed, by fact."""
        signed = self.service.facts
        return {
            name: plain(contract.kw)
            for name, contract in self.carry.contracts.items()
            if signed.get(name) == plain(contract.signed_kw)
        }

    @property
    def premise_facts(self) -> dict[str, str]:
        return {name: value for name, value in (("phases", self.premise.phases), ("use", self.premise.use)) if value}
