"""Undoes an entry by posting its opposite: a mistake, a returned payment or a waived charge."""

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.new_entries import amount_of, reversal_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger import write_offs
from edmond_desk.ledger.postings import Book, Entry, EntryKind
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import FeeUse

_POSTED_AS = {EntryKind.REVERSAL: "Reversed", EntryKind.RETURNED: "Returned unpaid", EntryKind.WAIVER: "Waived"}
_NEVER = {
    EntryKind.BILL: "A bill cannot be reversed here. Use Cancel and Rebill on the account.",
    EntryKind.PLAN: "A payment plan cannot be reversed here. Cancel or make one under Payment Plan.",
    EntryKind.BUDGET: "Budget billing cannot be reversed here. Start or end it under Budget Billing.",
    EntryKind.TRANSFER: "A transfer has two sides. Transfer the amount back from the other account instead.",
    EntryKind.RECOVERY: "A recovery follows from a payment or a credit. Reverse that entry instead.",
}


class ReverseEntry(Request, frozen=True):
    """`kind` is one of the entry's `reversal_kinds`. Only a returned payment takes a fee."""

    account_id: int
    entry_id: int
    kind: EntryKind
    reason: str
    fee_id: int | None = None


class EntryReversed(Record, frozen=True):
    entry_id: int
    balance_cents: int


def reversal_kinds(entry: Entry) -> list[EntryKind]:
    if entry.kind in (EntryKind.PAYMENT, EntryKind.DEPOSIT) and entry.tender != Tender.CASH:
        return [EntryKind.RETURNED, EntryKind.REVERSAL]
    if entry.kind in (EntryKind.LATE, EntryKind.FEE):
        return [EntryKind.WAIVER, EntryKind.REVERSAL]
    return [EntryKind.REVERSAL]


def reversible(file: AccountFile, entry_id: int) -> Entry:
    """That entry, unless it cannot be undone."""
    entry = next((entry for entry in file.entries if entry.id == entry_id), None)
    if entry is None:
        raise Refusal("That entry is not on this account. Choose it again in the ledger.")
    if entry.reverses:
        raise Refusal("This entry is itself a reversal. Post the original entry again instead.")
    if reversal := next((later for later in file.entries if later.reverses == entry.id), None):
        raise Refusal(f"This entry was already reversed on {words.day(reversal.posted)}.")
    if entry.kind == EntryKind.OPENING and entry.deferral:
        raise Refusal("This entry began budget billing. Undo its import, or post the difference as an adjustment.")
    if entry.kind in _NEVER:
        raise Refusal(_NEVER[entry.kind])
    if entry.kind == EntryKind.BANK_PAYOUT and amount_of(entry) > file.first.bank_paid_out:
        raise Refusal("A bill has since taken this payout off the credit bank. Post an adjustment instead.")
    if entry.cents(Book.BAD_DEBT) > write_offs.written_off(file.entries):
        raise Refusal("Some of this write-off has been recovered, so it cannot be reversed. Payments recover the rest.")
    if file.deposit + entry.cents(Book.DEPOSITS) < 0:
        raise Refusal("This deposit has since been applied, refunded or transferred. Reverse that first.")
    return entry


def reverse_entry(desk: Desk, command: ReverseEntry) -> EntryReversed:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, EntryReversed):
            return done
        entry, kind = reversible(file, command.entry_id), command.kind
        if kind not in reversal_kinds(entry):
            raise Refusal("This entry can only be reversed as a mistake. Choose Reverse Entry in the ledger.")
        if kind == EntryKind.RETURNED:
            request_id, drawer = f"{command.request_id}/fee", ""
            fee = fees.fee_entries(db, office, file.account.id, command.fee_id, request_id, FeeUse.RETURNED)
        else:
            desk.require(db, "waive a charge" if kind == EntryKind.WAIVER else "reverse an entry")
            fee, drawer = [], _drawer(db, office, entry)
        memo = f"{_POSTED_AS[kind]}: {entry.memo}"
        reversal = reversal_of(office, entry, kind, memo, command.request_id, tender=entry.tender, drawer=drawer)
        posted = post_to_accounts(db, office, [reversal, *fee])
        desk.log(db, memo, command.reason, before=money(amount_of(entry)), account_id=file.account.id)
        return requests.remember(db, command, EntryReversed(posted[0].entry.id, posted[-1].balance_cents))


def _drawer(db: Db, office: Office, entry: Entry) -> str:
    """A mistake is put right in the drawer that has it. Once that is closed, it is the reversing clerk's."""
    counted = entries.last_counts(db).get(entry.drawer)
    return office.who if counted and counted.last_entry_id >= entry.id else entry.drawer
