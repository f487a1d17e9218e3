"""Everything on record for one of an account's services: its schedule, meters, history and carried state."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from edmond_desk.ledger.issued import BillHeader, BillKind, MonthUse, OldBill
from edmond_desk.ledger.postings import Book, Entry, EntryKind, unreversed
from edmond_desk.metering.adjusted_usage import adjusted
from edmond_desk.metering.usage_adjustments import UsageAdjustment
from edmond_desk.rating import credit
from edmond_desk.rating.inputs import BillInputs, Carry, Lot, Past, State, Transfer
from edmond_desk.values import words
from edmond_desk.values.accounts import (
    MULTIPLIER_READ,
    Account,
    Agreement,
    Assignment,
    Customer,
    Meter,
    Premise,
    Read,
    RecurringCharge,
    Suspension,
    town_line,
)
from edmond_desk.values.figures import ZERO, from_cents, plain, total
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import DAY, Period
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import Service

if TYPE_CHECKING:
    from edmond_desk.metering.intervals import Intervals

ReadKey = tuple[int, str, date]
"""Meter id, measure and day."""


def earliest_first_day(last_old: Period) -> date:
    """Systems differ by a few days on where a period ends, so the desk's first may start that far inside it."""
    return max(last_old.end - 3 * DAY, last_old.start + DAY)


def payouts_cents(ledger: Sequence[Entry]) -> int:
    if all(entry.kind != EntryKind.BANK_PAYOUT for entry in ledger):
        return 0
    return sum(entry.cents(Book.PURCHASES) for entry in unreversed(ledger) if entry.kind == EntryKind.BANK_PAYOUT)


def mail_to(account: Account, customer: Customer, premise: Premise) -> tuple[str, ...]:
    place = account.forwarding or (customer if customer.street else premise)
    return customer.name, place.street, town_line(place.city, place.state, place.zip)


def refuse_if_moved_out(account: Account) -> None:
    if account.end:
        raise Refusal(
            f"This customer moved out on {words.day(account.end)}. Work on the new tenant's account, "
            "or choose Move In and then Undo Move-Out."
        )


class ServiceFile(Struct):
    """Not a frozen record, since the loader and an import fill it in as they go."""

    service: Service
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
    """Each with this service's own inputs and amounts."""
    carry: Carry = Carry()
    recurring: list[RecurringCharge] = []
    transfers: list[Transfer] = []
    old_bills: list[OldBill] = []
    filled: list[int] = []
    """The starts of the intervals that are estimates."""
    payouts_cents: int = 0
    """All the banked credit that has been paid out."""
    is_main: bool = True
    """The first with a meter. The day up to which the old system billed it stands for the whole account's."""
    adjustments: list[UsageAdjustment] = []

    @property
    def key(self) -> str:
        return self.service.key

    @property
    def start(self) -> date:
        return max(self.account.start, self.service.start or date.min)

    @property
    def first_day(self) -> date:
        """Of the service that this desk bills."""
        return self.service.billed_from or max(self.account.first_day, self.service.start or date.min)

    @property
    def end(self) -> date | None:
        """The day on which it stops, alone or with a move-out."""
        return self.service.end if self.stops_alone else self.account.end

    @property
    def stops_alone(self) -> bool:
        return self.service.end is not None and self.service.end < (self.account.end or date.max)

    @property
    def is_joining(self) -> bool:
        """It started after the account's billing did, and has not been on a bill yet."""
        return self.start > self.account.first_day and not (self.headers or self.old_bills)

    @property
    def is_blank(self) -> bool:
        """It only holds the place on an account that was imported ahead of its services."""
        return not (
            self.meters or self.headers or any(terms.schedule or terms.generation for terms in self.assignments)
        )

    @property
    def periods(self) -> list[BillHeader]:
        """One header for each period billed."""
        return [header for header in self.headers if header.part_of is None]

    @property
    def lacks_imported_history(self) -> bool:
        return bool(self.account.imported_on and self.meters) and not (
            self.old_bills or self.headers or self.is_joining
        )

    @property
    def billed_to(self) -> date:
        return self.headers[-1].inputs.period.end if self.headers else self.first_day

    @property
    def next_start(self) -> date:
        return self.breaks.get(self.billed_to, self.billed_to)

    @property
    def billed_elsewhere(self) -> list[OldBill]:
        """The old bills as adjusted, with the last cut short where the opening read came a few days before its end."""
        if not (old := self.old_bills):
            return []
        if self.adjustments:
            old = [replace(bill, inputs=self._adjusted(bill.inputs)) for bill in old]
        last, day = old[-1], self.first_day
        if not last.inputs.period.start < day < last.inputs.period.end:
            return old
        inputs = replace(last.inputs, period=Period(last.inputs.period.start, day))
        return [*old[:-1], replace(last, inputs=inputs)]

    def _adjusted(self, old: BillInputs) -> BillInputs:
        return replace(old, usage=adjusted(old.usage, old.period, self.adjustments))

    @property
    def state(self) -> State:
        billed_here = (Past(header.inputs, from_cents(header.retail_cents)) for header in self.periods)
        return State((*(bill.past for bill in self.billed_elsewhere), *billed_here), self.carry)

    @property
    def history(self) -> list[BillInputs]:
        """Every period on record, billed here or elsewhere."""
        return [*(bill.inputs for bill in self.billed_elsewhere), *(bill.inputs for bill in self.periods)]

    def uses(self, name: str, latest: int = 40) -> list[MonthUse]:
        """Of one measure, month by month, for a chart."""
        old = [MonthUse(bill.inputs.month, bill.inputs.usage.reads.get(name)) for bill in self.old_bills[-latest:]]
        billed = (header for header in self.headers[-latest:] if header.kind == BillKind.BILL)
        return [*old, *(MonthUse(header.inputs.month, header.used(name)) for header in billed)]

    def has_filled(self, period: Period, zone: str) -> bool:
        start, end = period.span(zone) if self.filled else (0, 0)
        return any(start <= moment < end for moment in self.filled)

    @property
    def is_closed(self) -> bool:
        """Stopped, and billed to its last day."""
        return self.end is not None and self.billed_to >= self.end

    @property
    def meters_in_service(self) -> list[Meter]:
        """After a move-out, those that the customer left behind."""
        if self.end:
            return self.meters_read_on(self.end)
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

    def refuse_if_ended(self) -> None:
        refuse_if_moved_out(self.account)
        if self.end:
            stopped = f"The {words.lower(self.service.label)} service stopped on {words.day(self.end)}."
            raise Refusal(f"{stopped} To change it, start it again on the Services tab.")

    @property
    def service_meters(self) -> list[Meter]:
        return [meter for meter in self.meters_in_service if not meter.production]

    @property
    def heading(self) -> str:
        return joined(
            (self.customer.name, say("Account {account}", account=self.account.number), self.premise.address), " · "
        )

    @property
    def mail_to(self) -> tuple[str, ...]:
        return mail_to(self.account, self.customer, self.premise)

    @property
    def waiting_days(self) -> list[date]:
        """The dates of reads that no bill has used yet. Those after a move-out are the next tenant's."""
        if self.end:
            return [] if self.is_closed else [self.end]
        opened = {meter.id: self.opened(meter) for meter in self.meters_in_service}
        waiting = (read for (meter_id, _, day), read in self.reads.items() if day > opened.get(meter_id, day))
        return sorted({read.day for read in waiting if read.reason != MULTIPLIER_READ})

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
        if not self.payouts_cents:
            return ZERO
        return from_cents(self.payouts_cents) - total(header.inputs.paid_out for header in self.periods)

    def agreement_on(self, day: date) -> Agreement | None:
        """The one that governs a period starting that day; an ended one still counts as the last there was."""
        running = [agreement for agreement in self.agreements if agreement.ends is None or day < agreement.ends]
        return running[0] if running else self.agreements[-1] if self.agreements else None

    def assignment_on(self, day: date) -> Assignment:
        ready = (terms for terms in reversed(self.assignments) if terms.start <= day and not terms.awaits_meter)
        terms = next(ready, self.assignments[0])
        ends = (agreement.ends for agreement in self.agreements if agreement.ends)
        if terms.generation and any(terms.start < end <= day for end in ends):
            return replace(terms, generation="", awaits_meter=False)
        return terms

    @property
    def assignment(self) -> Assignment:
        """What the next bill will be on."""
        return self.assignment_on(self.next_start)

    @property
    def pending(self) -> Assignment | None:
        return next((terms for terms in self.assignments if terms.start > self.next_start or terms.awaits_meter), None)

    @property
    def raised_contracts(self) -> dict[str, str]:
        """The contracted kW that demand has raised above what was signed, by fact."""
        signed = self.assignment.facts
        return {
            name: plain(contract.kw)
            for name, contract in self.carry.contracts.items()
            if signed.get(name) == plain(contract.signed_kw)
        }

    @property
    def premise_facts(self) -> dict[str, str]:
        return {name: value for name, value in (("phases", self.premise.phases), ("use", self.premise.use)) if value}
