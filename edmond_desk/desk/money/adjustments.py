"""What a clerk posts to an account besides payments: fees, adjustments, refunds, write-offs and transfers."""

from enum import StrEnum

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.new_entries import amount_of, entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.money.large_amounts import refuse_unconfirmed, size_doubt
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger import aging, late, write_offs
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, transfer
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import Account
from edmond_desk.values.figures import dollars, money, to_cents
from edmond_desk.values.messages import joined, say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import FeeUse
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class AdjustmentKind(StrEnum):
    FEE = "fee"
    CREDIT = "credit"
    DEBIT = "debit"
    REFUND = "refund"
    APPLY_DEPOSIT = "apply_deposit"
    REFUND_DEPOSIT = "refund_deposit"
    WRITE_OFF = "write_off"
    MOVE_BALANCE = "move_balance"
    MOVE_DEPOSIT = "move_deposit"


REFUNDS = (AdjustmentKind.REFUND, AdjustmentKind.REFUND_DEPOSIT)
TRANSFERS = {AdjustmentKind.MOVE_BALANCE: Book.RECEIVABLE, AdjustmentKind.MOVE_DEPOSIT: Book.DEPOSITS}
_OF_THE_BALANCE = (AdjustmentKind.REFUND, AdjustmentKind.WRITE_OFF, AdjustmentKind.MOVE_BALANCE)
_POSTED_AS = {
    AdjustmentKind.CREDIT: (EntryKind.ADJUSTMENT, say("Adjustment"), Book.ADJUSTMENTS, Book.RECEIVABLE),
    AdjustmentKind.DEBIT: (EntryKind.ADJUSTMENT, say("Adjustment"), Book.RECEIVABLE, Book.ADJUSTMENTS),
    AdjustmentKind.REFUND: (EntryKind.REFUND, say("Refund"), Book.RECEIVABLE, Book.CASH),
    AdjustmentKind.APPLY_DEPOSIT: (EntryKind.DEPOSIT_APPLIED, say("Deposit applied"), Book.DEPOSITS, Book.RECEIVABLE),
    AdjustmentKind.REFUND_DEPOSIT: (EntryKind.REFUND, say("Deposit refunded"), Book.DEPOSITS, Book.CASH),
    AdjustmentKind.WRITE_OFF: (EntryKind.WRITE_OFF, say("Written off"), Book.BAD_DEBT, Book.RECEIVABLE),
}
_CONCESSIONS = {
    AdjustmentKind.CREDIT: Concession.CREDIT,
    AdjustmentKind.APPLY_DEPOSIT: Concession.DEPOSIT_APPLIED,
    AdjustmentKind.WRITE_OFF: Concession.WRITE_OFF,
    **dict.fromkeys(REFUNDS, Concession.REFUND),
    **dict.fromkeys(TRANSFERS, Concession.TRANSFER),
}


class PostAdjustment(Request, frozen=True):
    """A fee has a `fee_id` in place of an amount, a refund a `tender`, and a transfer a `to_account_id`."""

    account_id: int
    kind: AdjustmentKind
    reason: str
    amount_cents: int = 0
    fee_id: int | None = None
    tender: Tender = Tender.NONE
    reference: str = ""
    to_account_id: int | None = None
    confirmed: bool = False


class AdjustmentPosted(Record, frozen=True):
    entry_id: int
    amount_cents: int
    balance_cents: int
    recovered_cents: int


def amount_key(kind: AdjustmentKind) -> str:
    """Each kind has a field of its own, so that an amount typed for one is never posted as another."""
    return f"amount.{kind}"


def limits(file: AccountFile) -> dict[AdjustmentKind, int]:
    """The most that there is, for each kind that draws on something. A write-off comes before any refund.

    Budget billing's deferred balance stays where it is until the plan is settled.
    """
    owed, credit = file.balance - max(deferred_balance(file.entries), 0), write_offs.refundable(file.entries)
    uncovered = max(write_offs.written_off(file.entries) + min(file.balance, 0), 0)
    free_deposit = max(file.deposit - uncovered, 0)
    return {
        AdjustmentKind.REFUND: credit,
        AdjustmentKind.WRITE_OFF: max(owed, 0),
        AdjustmentKind.MOVE_BALANCE: max(owed, credit),
        AdjustmentKind.APPLY_DEPOSIT: file.deposit,
        AdjustmentKind.REFUND_DEPOSIT: free_deposit,
        AdjustmentKind.MOVE_DEPOSIT: free_deposit,
    }


def change_in_balance(file: AccountFile, kind: AdjustmentKind, cents: int) -> int:
    """What posting that much would do to the balance, with any write-off that it would recover."""
    if kind == AdjustmentKind.MOVE_BALANCE:
        return -cents if file.balance > 0 else cents
    if kind == AdjustmentKind.FEE:
        return cents
    if kind not in _POSTED_AS:
        return 0
    change = transfer(cents, *_POSTED_AS[kind][2:]).get(Book.RECEIVABLE, 0)
    received = write_offs.received_by(_POSTED_AS[kind][0], change)
    recovery = None if kind == AdjustmentKind.WRITE_OFF else write_offs.recovery_due(file.entries, change, received)
    return change + (recovery.cents if recovery else 0)


def post_adjustment(desk: Desk, command: PostAdjustment) -> AdjustmentPosted:
    with writing_account(desk, command.account_id, during_job=True) as (db, office, file):
        if done := requests.repeated(db, command, AdjustmentPosted):
            return done
        new = _entries(db, office, file, command)
        if kind := _CONCESSIONS.get(command.kind):
            detail = "" if new[0].memo == command.reason else new[0].memo.partition(":")[0]
            concede(desk, db, kind, file.account.id, command.amount_cents, detail, command.reason)
        elif command.kind == AdjustmentKind.DEBIT:
            desk.require(db, "adjust, refund, transfer or write off money")
        posted = post_to_accounts(db, office, new)[0]
        for entry in new:
            what = _POSTED_AS[command.kind][1] if command.kind in _POSTED_AS else entry.memo
            desk.log(db, what, command.reason, after=f"{money(amount_of(entry))} posted", account_id=entry.account_id)
        cents = to_cents(amount_of(posted.entry))
        result = AdjustmentPosted(posted.entry.id, cents, posted.balance_cents, posted.recovered_cents)
        return requests.remember(db, command, result)


def _entries(db: Db, office: Office, file: AccountFile, command: PostAdjustment) -> list[Entry]:
    if command.kind == AdjustmentKind.FEE:
        if command.fee_id is None:
            raise Refusal("Choose the fee from the list.", fees.fee_key(FeeUse.ANY))
        return fees.fee_entries(db, office, file.account.id, command.fee_id, command.request_id)
    _check_amount(file, command)
    cents = command.amount_cents
    if book := TRANSFERS.get(command.kind):
        if command.to_account_id is None or command.to_account_id == file.account.id:
            raise Refusal("Choose an account other than this one.", "to")
        signed = cents if balance(file.entries, book) > 0 else -cents
        to = accounts.get(db, Account, command.to_account_id)
        return transfer_entries(office, file, to, book, signed, command.request_id)
    kind, what, debit, credit = _POSTED_AS[command.kind]
    memo = command.reason if kind == EntryKind.ADJUSTMENT else joined((what, command.reason), ": ")
    entry = entry_for(office, file.account.id, kind, memo, transfer(cents, debit, credit), command.request_id)
    if command.kind in REFUNDS:
        drawer = "" if command.tender == Tender.CHECK else office.who
        entry = replace(entry, tender=command.tender, reference=command.reference, drawer=drawer)
    return [entry]


def _check_amount(file: AccountFile, command: PostAdjustment) -> None:
    cents, most, key = command.amount_cents, limits(file).get(command.kind), amount_key(command.kind)
    if cents <= 0:
        raise Refusal("Enter an amount above zero.", key)
    if most is None:
        if not command.confirmed:
            refuse_unconfirmed(cents, size_doubt(file, cents))
    elif cents > most:
        says = f"Only {dollars(most)} is available. Enter that amount or less."
        if (written_off := write_offs.written_off(file.entries)) and command.kind in REFUNDS:
            says += f" The {dollars(written_off)} that was written off must be recovered before anything is refunded."
        if deferred_balance(file.entries) and cents <= abs(file.balance) and command.kind in _OF_THE_BALANCE:
            says += " End budget billing first to include its deferred balance."
        raise Refusal(says, key)


def transfer_entries(
    office: Office, file: AccountFile, to: Account, book: Book, cents: int, request_id: str
) -> list[Entry]:
    """Moves that many cents of a book, signed as the book holds them. A debt keeps its age and its origin."""
    what = say("Deposit") if book == Book.DEPOSITS else say("Balance")
    memo = say("{what} transferred to account {account}", what=what, account=to.number)
    postings = transfer(cents, Book.TRANSFERS, book)
    leaves = entry_for(office, file.account.id, EntryKind.TRANSFER, memo, postings, request_id)
    memo = say("{what} transferred from account {account}", what=what, account=file.account.number)
    postings = transfer(cents, book, Book.TRANSFERS)
    arrives = entry_for(office, to.id, EntryKind.TRANSFER, memo, postings, f"{request_id}/to")
    if book == Book.RECEIVABLE and cents > 0:
        opening_cents = late.opening_left(file.entries) - (file.balance - cents)
        due_on = next((debt.due_on for debt in aging.unpaid(file.entries, office.today)), None)
        arrives = replace(arrives, due_on=due_on, opening_cents=opening_cents if opening_cents > 0 else None)
    return [leaves, arrives]
