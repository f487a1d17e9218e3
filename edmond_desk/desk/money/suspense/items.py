"""The suspense list. It is only ledger entries: one brings the cash in, and another reverses it to settle it.

An entry can be reversed only once, so no item is ever assigned or refunded twice. All that follows from an item has a
request id that starts with its own, which is how undoing its import finds them.
"""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import load_file, writing_account
from edmond_desk.desk.core.new_entries import entry_for, reversal_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.reversals import reversible
from edmond_desk.desk.money.payments import TakePayment, payment_entry
from edmond_desk.desk.money.posting import ASSIGNED, post_to_accounts
from edmond_desk.ledger.postings import Book, Entry, EntryKind, opposite, transfer
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import entries, imports
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_SETTLED, _AGAIN = "/settled", "/again"


class SuspenseItem(Record, frozen=True):
    entry: Entry
    settled: Entry | None

    @property
    def cents(self) -> int:
        return self.entry.cents(Book.CASH)

    @property
    def is_assigned(self) -> bool:
        return self.settled is not None and self.settled.kind is EntryKind.ASSIGNMENT

    @property
    def is_refunded(self) -> bool:
        return self.settled is not None and self.settled.kind is EntryKind.REFUND

    @property
    def status(self) -> str:
        return self.settled.memo if self.settled else "Waiting"


class AssignSuspense(Request, frozen=True):
    entry_id: int
    account_id: int


class RefundSuspense(Request, frozen=True):
    entry_id: int
    reason: str
    check: str = ""


class ReturnToSuspense(Request, frozen=True):
    """Undoes an assignment or a refund."""

    entry_id: int
    reason: str


class SuspenseChanged(Record, frozen=True):
    message: str


def suspense_entry(
    office: Office, request_id: str, cents: int, day: date, memo: str, tender: Tender, reference: str
) -> Entry:
    postings = transfer(cents, Book.CASH, Book.SUSPENSE)
    return entry_for(
        office, None, EntryKind.SUSPENSE, memo, postings, request_id, day=day, tender=tender, reference=reference
    )


def suspense_items(db: Db) -> list[SuspenseItem]:
    """Those that wait come first, and then the newest. One that was put back is listed once."""
    unowned = entries.of_no_account(db)
    settled, known = {entry.reverses: entry for entry in unowned}, {entry.request_id for entry in unowned}
    held = (entry for entry in unowned if entry.kind is EntryKind.SUSPENSE and entry.request_id + _AGAIN not in known)
    items = [SuspenseItem(entry, settled.get(entry.id)) for entry in held]
    return sorted(items, key=lambda item: (1, -item.entry.id) if item.settled else (0, item.entry.id))


def list_suspense(desk: Desk) -> list[SuspenseItem]:
    with desk.database.reading() as db:
        return suspense_items(db)


def waiting_text(items: list[SuspenseItem]) -> str:
    """Empty where nothing waits."""
    waiting = [item.cents for item in items if not item.settled]
    verb = "have" if waiting[1:] else "has"
    return f"{words.count(len(waiting), 'payment')} for {dollars(sum(waiting))} {verb} no account." if waiting else ""


def _item(db: Db, entry_id: int, waiting: bool = True) -> SuspenseItem:
    item = next((item for item in suspense_items(db) if item.entry.id == entry_id), None)
    if item is None:
        raise Refusal(f"There is no item {entry_id} on the suspense list. Open the list again.")
    if waiting and item.settled:
        raise Refusal(f"This payment is no longer in suspense. {item.status}.")
    return item


def _settling(office: Office, item: SuspenseItem, kind: EntryKind, memo: str) -> Entry:
    return reversal_of(office, item.entry, kind, memo, item.entry.request_id + _SETTLED)


def assign_suspense(desk: Desk, command: AssignSuspense) -> SuspenseChanged:
    """As of the day on which it was received, so that any late charge that it would have spared comes off."""
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, SuspenseChanged):
            return done
        item = _item(db, command.entry_id)
        held, memo = item.entry, f"Assigned to account {file.account.number}"
        concede(desk, db, Concession.SUSPENSE, file.account.id, item.cents, f"{held.memo}. {memo}")
        payment = TakePayment(held.request_id + ASSIGNED, file.account.id, item.cents, held.tender, held.day)
        # Both go in one month, so that no month's cash counts the money twice.
        month = office.open_month(held.month)
        entries.post(db, [replace(_settling(office, item, EntryKind.ASSIGNMENT, memo), day=held.day, month=month)])
        entry = payment_entry(office, replace(payment, reference=held.reference, imported=True))
        (posted,) = post_to_accounts(db, office, [replace(entry, month=month)])
        desk.log(db, "Payment assigned from suspense", held.memo, after=dollars(item.cents), account_id=file.account.id)
        message = (
            f"{dollars(item.cents)} is posted to {file.customer.name}, account {file.account.number}, as of "
            f"{words.day(held.day)}. The balance is now {dollars(posted.balance_cents)}."
        )
        return requests.remember(db, command, SuspenseChanged(message))


def refund_suspense(desk: Desk, command: RefundSuspense) -> SuspenseChanged:
    with desk.writing() as db:
        if done := requests.repeated(db, command, SuspenseChanged):
            return done
        item, office = _item(db, command.entry_id), load_office(desk, db)
        if item.cents < 0:
            raise Refusal("This item takes a payment back, so there is nothing to refund. Assign it to its account.")
        memo = f"Refunded by check {command.check}" if command.check else "Refunded"
        detail = f"{item.entry.memo}. {memo}"
        concede(desk, db, Concession.SUSPENSE, None, item.cents, detail, command.reason, supervisor=True)
        entries.post(db, [replace(_settling(office, item, EntryKind.REFUND, memo), reference=command.check)])
        desk.log(db, "Payment refunded from suspense", command.reason, item.entry.memo, dollars(item.cents))
        return requests.remember(db, command, SuspenseChanged(f"The refund of {dollars(item.cents)} is recorded."))


def return_to_suspense(desk: Desk, command: ReturnToSuspense) -> SuspenseChanged:
    with desk.writing() as db:
        if done := requests.repeated(db, command, SuspenseChanged):
            return done
        item, office = _item(db, command.entry_id, waiting=False), load_office(desk, db)
        if not (item.is_assigned or item.is_refunded):
            raise Refusal("Only a payment that was assigned or refunded can be put back.")
        held, account_id, reversals = item.entry, None, []
        for account_id in imports.ids_with_entries(db, held.request_id + ASSIGNED):
            file = load_file(db, account_id, with_intervals=False)
            paid = next(entry for entry in file.entries if entry.request_id == held.request_id + ASSIGNED)
            memo = say("Canceled: {memo}", memo=reversible(file, paid.id).memo)
            reversals.append(reversal_of(office, paid, EntryKind.REVERSAL, memo, f"undone/{paid.id}"))
        detail = f"{held.memo}. Put back in suspense"
        concede(desk, db, Concession.SUSPENSE, account_id, item.cents, detail, command.reason, supervisor=True)
        post_to_accounts(db, office, reversals)
        month = _settling(office, item, EntryKind.REVERSAL, "").month
        again = suspense_entry(
            office, held.request_id + _AGAIN, item.cents, held.day, held.memo, held.tender, held.reference
        )
        entries.post(db, [replace(again, month=month)])
        desk.log(db, "Payment put back in suspense", command.reason, item.status, dollars(item.cents), account_id)
        return requests.remember(db, command, SuspenseChanged(f"{dollars(item.cents)} is back in suspense."))


def take_back(db: Db, office: Office, request_prefix: str) -> None:
    """For an import that is undone. An item that was assigned is reversed with that import's other payments."""
    imported = [item for item in suspense_items(db) if item.entry.request_id.startswith(request_prefix)]
    if any(item.is_refunded for item in imported):
        raise Refusal("One of its payments was refunded from suspense. Put that back on the suspense list first.")
    if waiting := [item for item in imported if not item.settled]:
        entries.post(db, [_settling(office, item, EntryKind.REVERSAL, "Import undone") for item in waiting])


def suspense_faults(db: Db) -> Iterator[str]:
    """For `verify`."""
    items = suspense_items(db)
    assigned = imports.cash_by_request(db, ASSIGNED) if items else {}
    for item in items:
        if item.settled and item.settled.postings != opposite(item.entry.postings):
            yield f"Suspense item {item.entry.id} was settled for another amount than was received."
        if item.is_assigned and assigned.get(item.entry.request_id + ASSIGNED) != item.cents:
            yield f"Suspense item {item.entry.id} is marked as assigned, but no account has that payment."
