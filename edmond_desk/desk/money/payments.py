"""Takes a payment or a deposit. The counter, the check batch and imported files all follow these rules."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.cash_only import EXCUSED, no_checks
from edmond_desk.desk.money.large_amounts import payment_doubt, refuse_unconfirmed, size_doubt
from edmond_desk.desk.money.late_charges import spared_by
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger.postings import Book, Entry, EntryKind, transfer
from edmond_desk.ledger.tender import CARD_NUMBER_REFUSED, TENDERS, Tender, holds_card_number, refuse_if_ahead
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.messages import joined, say, term
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_MOST_DAYS_BACK = 60


class Toward(StrEnum):
    BALANCE = "payment"
    DEPOSIT = "deposit"


class TakePayment(Request, frozen=True):
    account_id: int
    amount_cents: int
    tender: Tender
    received_on: date
    toward: Toward = Toward.BALANCE
    reference: str = ""
    confirmed: bool = False
    """The clerk has seen the warning about this amount, and takes it anyway."""
    imported: bool = False
    """From a file: it goes through no drawer, may be of any age, and if negative takes a payment back."""
    method: str = ""
    """A file's own word for how it was paid, such as ACH."""
    excused: bool = False
    """A check on a cash-only account, which a supervisor is to approve."""


class PaymentTaken(Record, frozen=True):
    entry_id: int
    amount_cents: int
    balance_cents: int
    recovered_cents: int
    """The part that went to a write-off."""


def apply_keyed_payments(
    desk: Desk, db: Db, office: Office, payments: Sequence[tuple[AccountFile, TakePayment]]
) -> list[PaymentTaken]:
    """Those of one receipt or batch, whose date and exceptions a clerk has chosen."""
    taken = apply_payments(db, office, payments)
    by_account: dict[int, tuple[AccountFile, list[TakePayment]]] = {}
    for file, command in payments:
        by_account.setdefault(file.account.id, (file, []))[1].append(command)
        if _bars_check(office, file, command):
            concede(desk, db, Concession.CASH_ONLY, file.account.id, command.amount_cents, f"Check {command.reference}")
    received = min(command.received_on for _, command in payments)
    if days := (office.today - received).days:
        detail = f"Dated {words.day(received)}, {words.count(days, 'day')} back"
        for file, commands in by_account.values():
            if spared := spared_by(file, [payment_entry(office, command) for command in commands], office.today):
                concede(desk, db, Concession.LATE_CHARGE_UNDONE, file.account.id, spared, detail)
        only, *others = by_account
        by_card = any(command.tender == Tender.CARD for _, command in payments)  # The terminal knows the true day.
        detail += f", on {len(by_account):,} accounts" if others else ", by card" if by_card else ""
        cents, account_id = sum(command.amount_cents for _, command in payments), None if others else only
        concede(desk, db, Concession.BACKDATED_PAYMENT, account_id, cents, detail, size=days, supervisor=by_card)
    return taken


def _bars_check(office: Office, file: AccountFile, command: TakePayment) -> str:
    """A check in a file is already at the bank."""
    return no_checks(file, office.today) if command.tender == Tender.CHECK and not command.imported else ""


def apply_payments(db: Db, office: Office, payments: Sequence[tuple[AccountFile, TakePayment]]) -> list[PaymentTaken]:
    """Many at once, with a few queries for them all."""
    for file, command in payments:
        check_payment(office, file, command)
    return [
        PaymentTaken(posted.entry.id, posted.entry.cents(Book.CASH), posted.balance_cents, posted.recovered_cents)
        for posted in post_to_accounts(db, office, [payment_entry(office, command) for _, command in payments])
    ]


def check_payment(office: Office, file: AccountFile, command: TakePayment) -> None:
    """Refuses what `apply_payments` would, so that a batch or a file can name the payment at fault."""
    if command.amount_cents == 0 or (command.amount_cents < 0 and not command.imported):
        raise Refusal("Enter an amount above zero.", "amount")
    if holds_card_number(f"{command.method}, {command.reference}"):
        raise Refusal(CARD_NUMBER_REFUSED, "reference")
    refuse_if_ahead(command.received_on, office.today)
    days_back = (office.today - command.received_on).days
    if days_back > _MOST_DAYS_BACK and not command.imported:
        raise Refusal(f"Enter today's date, or one within the last {_MOST_DAYS_BACK} days.", "received")
    if not command.excused and (why_not := _bars_check(office, file, command)):
        raise Refusal(f"{why_not} Ask for cash, a money order or a card.", EXCUSED)
    if not command.confirmed:
        refuse_unconfirmed(command.amount_cents, doubt_about(file, command))


def doubt_about(file: AccountFile, command: TakePayment) -> str:
    if command.toward == Toward.DEPOSIT:
        return size_doubt(file, command.amount_cents)
    return payment_doubt(file, command.amount_cents, command.tender, command.reference)


def payment_entry(office: Office, command: TakePayment) -> Entry:
    if command.toward == Toward.DEPOSIT:
        kind, what, book = EntryKind.DEPOSIT, say("Deposit"), Book.DEPOSITS
    elif command.amount_cents < 0:
        kind, what, book = EntryKind.REFUND, say("Payment taken back"), Book.RECEIVABLE
    else:
        kind, what, book = EntryKind.PAYMENT, say("Payment"), Book.RECEIVABLE
    how = joined((words.lower(term(command.method) or TENDERS.get(command.tender, "")), command.reference))
    return entry_for(
        office,
        command.account_id,
        kind,
        joined((what, how), ", "),
        transfer(command.amount_cents, Book.CASH, book),
        command.request_id,
        day=command.received_on,
        tender=command.tender,
        reference=command.reference,
        drawer="" if command.imported else office.who,
    )
