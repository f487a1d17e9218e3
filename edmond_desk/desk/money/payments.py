"""Takes a payment or a deposit. The counter, the check batch and imported files all follow these rules."""

from datetime import date
from enum import StrEnum
from typing import Any

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.doubts import payment_doubt, refuse_unconfirmed, size_doubt
from edmond_desk.desk.money.late_charges import post_with_revisions
from edmond_desk.ledger.postings import Book, Entry, EntryKind, transfer
from edmond_desk.ledger.tender import Tender, tendered
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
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


class PaymentTaken(Record, frozen=True):
    entry_id: int
    amount_cents: int
    balance_cents: int


def take_payment(desk: Desk, command: TakePayment) -> PaymentTaken:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, PaymentTaken):
            return done
        return requests.remember(db, command, apply_payment(db, office, file, command))


def apply_payment(db: Db, office: Office, file: AccountFile, command: TakePayment) -> PaymentTaken:
    cents, day = command.amount_cents, command.received_on
    if not 0 <= (office.today - day).days <= _MOST_DAYS_BACK:
        raise Refusal(f"Enter today's date, or one within the last {_MOST_DAYS_BACK} days.", "received")
    refuse_unconfirmed(cents, doubt_about(file, command), command.confirmed)
    tender, reference = command.tender, command.reference
    entry = payment_entry(
        office, file.account.id, cents, tender, reference, command.request_id, day=day, drawer=office.who
    )
    if command.toward is Toward.DEPOSIT:
        memo = f"Deposit, {words.lower(tendered(tender, reference))}"
        entry = replace(entry, kind=EntryKind.DEPOSIT, memo=memo, postings=transfer(cents, Book.CASH, Book.DEPOSITS))
    post_with_revisions(db, office, [entry])
    return PaymentTaken(entries.last_id(db), cents, file.balance + entry.cents())


def doubt_about(file: AccountFile, command: TakePayment) -> str:
    if command.toward is Toward.DEPOSIT:
        return size_doubt(file, command.amount_cents)
    return payment_doubt(file, command.amount_cents, command.tender, command.reference)


def payment_entry(
    office: Office, account_id: int, cents: int, tender: Tender, reference: str, request_id: str, **more: Any
) -> Entry:
    memo, postings = f"Payment, {words.lower(tendered(tender, reference))}", transfer(cents, Book.CASH, Book.RECEIVABLE)
    return entry_for(
        office, account_id, EntryKind.PAYMENT, memo, postings, request_id, tender=tender, reference=reference, **more
    )
