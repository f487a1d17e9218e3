"""Undoes an entry by posting its opposite: a mistake, a returned payment or a waived charge."""

from collections.abc import Sequence

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import files_of, writing_account
from edmond_desk.desk.core.new_entries import amount_of, reversal_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.money.cashiering.cash_only import flag_if_repeated
from edmond_desk.desk.money.cashiering.returned_letter import returned_letter
from edmond_desk.desk.money.posting import ASSIGNED, post_to_accounts
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger import write_offs
from edmond_desk.ledger.postings import Book, Entry, EntryKind
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import bills, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.store.mail import outbox
from edmond_desk.store.money import cashiering
from edmond_desk.values import words
from edmond_desk.values.figures import money, to_cents
from edmond_desk.values.messages import joined, say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import FeeUse
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_POSTED_AS = {
    EntryKind.REVERSAL: say("Reversed"),
    EntryKind.RETURNED: say("Returned unpaid"),
    EntryKind.WAIVER: say("Waived"),
}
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
    letter_ids: tuple[int, ...] = ()
    cash_only: tuple[str, ...] = ()
    """The numbers of the accounts that are now cash only."""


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


def whole_tender(db: Db, file: AccountFile, entry_id: int) -> list[tuple[AccountFile, Entry]]:
    """That entry first, and then whatever else the same check, card or cash paid. They are undone together."""
    found, parts = [(file, reversible(file, entry_id))], cashiering.receipt_with(db, entry_id)
    item = next(part.item for part in parts if part.entry_id == entry_id)
    others = cashiering.accounts_of(db, {part.entry_id for part in parts if part.item == item} - {entry_id})
    files = {other.account.id: other for other in files_of(db, sorted(set(others.values())))}
    for other_id, account_id in sorted(others.items()):
        try:
            found.append((files[account_id], reversible(files[account_id], other_id)))
        except Refusal as refusal:
            refusal.preface(f"The same payment went to account {files[account_id].account.number}.")
            raise
    return found


def to_reverse(desk: Desk, file: AccountFile, entry_id: int) -> list[tuple[AccountFile, Entry]]:
    with desk.database.reading() as db:
        return whole_tender(db, file, entry_id)


def reverse_entry(desk: Desk, command: ReverseEntry) -> EntryReversed:
    with writing_account(desk, command.account_id, during_job=True) as (db, office, file):
        if done := requests.repeated(db, command, EntryReversed):
            return done
        parts, kind = [entry for _, entry in whole_tender(db, file, command.entry_id)], command.kind
        if kind not in reversal_kinds(parts[0]):
            raise Refusal("This entry can only be reversed as a mistake. Choose Reverse Entry in the ledger.")
        if kind == EntryKind.REVERSAL and parts[0].request_id.endswith(ASSIGNED):
            raise Refusal(
                "This payment came from suspense, and its money is at the bank. To take it off this account, "
                "put it back in suspense from the Suspense List."
            )
        returned = kind == EntryKind.RETURNED
        fee = _return_fee(desk, db, office, command) if returned else []
        reversals = [_reversal(desk, db, office, command, entry, place) for place, entry in enumerate(parts)]
        posted = post_to_accounts(db, office, [*reversals, *fee])
        left = [done.balance_cents for done in posted if done.entry.account_id == command.account_id][-1]
        followed = _after_return(desk, db, office, parts, fee, command.reason) if returned else ((), ())
        return requests.remember(db, command, EntryReversed(posted[0].entry.id, left, *followed))


def _return_fee(desk: Desk, db: Db, office: Office, command: ReverseEntry) -> list[Entry]:
    account_id = command.account_id
    fee = fees.fee_entries(db, office, account_id, command.fee_id, f"{command.request_id}/fee", FeeUse.RETURNED)
    fees.concede_skipped_fee(desk, db, account_id, FeeUse.RETURNED, fee, command.reason)
    return fee


def _reversal(desk: Desk, db: Db, office: Office, command: ReverseEntry, entry: Entry, place: int) -> Entry:
    """For the part at that place in the tender. It is logged, and not posted yet."""
    kind, amount, drawer = command.kind, amount_of(entry), ""
    memo = joined((_POSTED_AS[kind], entry.memo), ": ")
    desk.log(db, memo, command.reason, before=money(amount), account_id=entry.account_id)
    if kind != EntryKind.RETURNED:
        concede(desk, db, _concession(kind, entry), entry.account_id, to_cents(amount), entry.memo, command.reason)
        drawer = _drawer(db, office, entry)
    request_id = f"{command.request_id}/{place}" if place else command.request_id
    return reversal_of(
        office, entry, kind, memo, request_id, tender=entry.tender, reference=entry.reference, drawer=drawer
    )


def _concession(kind: EntryKind, entry: Entry) -> Concession:
    if kind == EntryKind.WAIVER:
        return Concession.WAIVER
    return Concession.REVERSAL if entry.cents() > 0 and not entry.cents(Book.CASH) else Concession.MONEY_REVERSED


def _after_return(
    desk: Desk, db: Db, office: Office, paid: Sequence[Entry], fee: Sequence[Entry], reason: str
) -> tuple[tuple[int, ...], tuple[str, ...]]:
    """Flags the accounts, and keeps a letter for each customer."""
    ids = list(dict.fromkeys(entry.account_id for entry in paid if entry.account_id))
    flagged = tuple(file.account.number for file in list(files_of(db, ids)) if flag_if_repeated(desk, db, office, file))
    customers: dict[int, list[AccountFile]] = {}
    for file in sorted(files_of(db, ids), key=lambda file: ids.index(file.account.id)):
        customers.setdefault(file.customer.id, []).append(file)
    kept = []
    for files in customers.values():
        account_id, letter = files[0].account.id, returned_letter(office, files, paid, fee)
        kept.append(papers.keep(desk, db, account_id, letter, reason))
        outbox.add_notice(db, account_id, kept[-1], letter.title)
    return tuple(kept), flagged


def returned_letters(desk: Desk, result: EntryReversed) -> Document:
    with desk.database.reading() as db:
        letters = [bills.paper(db, paper_id) for paper_id in result.letter_ids]
    return papers.document_of(desk, letters)


def _drawer(db: Db, office: Office, entry: Entry) -> str:
    """A mistake is put right in the drawer that has it. Once that is closed, it is the reversing clerk's."""
    counted = entries.last_counts(db).get(entry.drawer)
    return office.who if counted and counted.last_entry_id >= entry.id else entry.drawer
