"""One customer at the counter: any number of accounts, paid with any number of tenders, on one receipt."""

from collections.abc import Iterator, Mapping
from datetime import date

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.large_amounts import refuse_unconfirmed
from edmond_desk.desk.money.payments import TakePayment, Toward, apply_keyed_payments, doubt_about
from edmond_desk.ledger.tender import Tender
from edmond_desk.store.backends.database import Db
from edmond_desk.store.mail import outbox
from edmond_desk.store.money import cashiering
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.cashiering import ReceiptPart
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class AccountShare(Record, frozen=True):
    account_id: int
    cents: int
    toward: Toward = Toward.BALANCE


class Tendered(Record, frozen=True):
    """For cash, `cents` is what was handed over, and None if the clerk did not say."""

    tender: Tender
    cents: int | None
    reference: str = ""


class TakeCounterPayment(Request, frozen=True):
    """`confirmed` and `excused` are as for `TakePayment`."""

    shares: tuple[AccountShare, ...]
    tenders: tuple[Tendered, ...]
    received_on: date
    confirmed: bool = False
    excused: bool = False

    @property
    def cents(self) -> int:
        return sum(share.cents for share in self.shares)

    @property
    def cash_due(self) -> int:
        return self.cents - sum(paid.cents or 0 for paid in self.tenders if paid.tender != Tender.CASH)

    @property
    def change_cents(self) -> int | None:
        """Negative while too little has been tendered, and None until the cash has been entered."""
        cash = [paid.cents for paid in self.tenders if paid.tender == Tender.CASH]
        return None if None in cash else sum(cents or 0 for cents in cash) - self.cash_due

    def payment(self, share: AccountShare, paid: Tendered, cents: int = 0, request_id: str = "") -> TakePayment:
        """That tender's payment on that account."""
        return TakePayment(
            request_id,
            share.account_id,
            cents or share.cents,
            paid.tender,
            self.received_on,
            share.toward,
            paid.reference,
            confirmed=True,
            excused=self.excused,
        )


class CounterPaymentTaken(Record, frozen=True):
    """`entry_id` is the receipt's first entry, which is on the first account."""

    entry_id: int
    amount_cents: int
    change_cents: int
    recovered_cents: int


def take_counter_payment(desk: Desk, command: TakeCounterPayment) -> CounterPaymentTaken:
    with desk.writing(during_job=True) as db:
        if done := requests.repeated(db, command, CounterPaymentTaken):
            return done
        return requests.remember(db, command, apply_counter_payment(desk, db, command))


def apply_counter_payment(desk: Desk, db: Db, command: TakeCounterPayment) -> CounterPaymentTaken:
    refuse_unless_even(command)
    files = {file.account.id: file for file in files_of(db, sorted({share.account_id for share in command.shares}))}
    if not command.confirmed:
        refuse_unconfirmed(command.cents, doubts(files, command))
    pieces = list(pieces_of(command))
    payments = [(files[payment.account_id], payment) for _, payment in pieces]
    taken = apply_keyed_payments(desk, db, load_office(desk, db), payments)
    handed = {item: paid.cents for item, paid in enumerate(command.tenders) if paid.tender == Tender.CASH}
    parts = [
        ReceiptPart(posted.entry_id, taken[0].entry_id, item, handed.get(item))
        for (item, _), posted in zip(pieces, taken, strict=True)
    ]
    if parts[1:] or parts[0].handed_cents:
        cashiering.add_parts(db, parts)
    if len({file.customer.id for file in files.values()}) == 1:  # Or it would show one customer another's balance.
        outbox.add_if_chosen(db, outbox.receipt_email(payments[0][1].account_id, taken[0].entry_id))
    recovered = sum(posted.recovered_cents for posted in taken)
    return CounterPaymentTaken(taken[0].entry_id, command.cents, command.change_cents or 0, recovered)


def refuse_unless_even(command: TakeCounterPayment, key: str = "") -> None:
    """Change is given only from cash."""
    total, cash = dollars(command.cents), [paid for paid in command.tenders if paid.tender == Tender.CASH]
    amounts = [share.cents for share in command.shares]
    amounts += [paid.cents or 0 for paid in command.tenders if paid not in cash]
    if not (command.shares and command.tenders) or min(amounts) <= 0:
        raise Refusal("Enter an amount above zero.", key)
    if cash[1:]:
        raise Refusal("Cash is listed twice. Enter all of it in one place.", key)
    if command.cash_due < 0:
        raise Refusal(
            f"That is {dollars(-command.cash_due)} more than the {total} being paid, and change is given only from "
            "cash. Add the difference to an account's amount.",
            key,
        )
    if cash and not command.cash_due:
        raise Refusal(f"The {total} is already covered without the cash. Take the cash off the payment.", key)
    if (command.change_cents or 0) < 0:
        raise Refusal(f"That is less than the {total} being paid. Correct one of the amounts.", key)


def pieces_of(command: TakeCounterPayment) -> Iterator[tuple[int, TakePayment]]:
    """Each with its tender's place. The tenders fill the accounts in order, so that there are few pieces."""
    left = [command.cash_due if paid.tender == Tender.CASH else paid.cents or 0 for paid in command.tenders]
    count = 0
    for share in command.shares:
        owed = share.cents
        for item, paid in enumerate(command.tenders):
            if (cents := min(owed, left[item])) > 0:
                request_id = f"{command.request_id}/{count}" if count else command.request_id
                yield item, command.payment(share, paid, cents, request_id)
                owed, left[item], count = owed - cents, left[item] - cents, count + 1


def doubts(files: Mapping[int, AccountFile], command: TakeCounterPayment) -> str:
    """About each account's whole share, and about each check that may have been posted before."""
    payments = [command.payment(share, Tendered(Tender.NONE, None)) for share in command.shares]
    payments = [payment for _, payment in pieces_of(command) if payment.reference] + payments
    found: dict[int, str] = {}
    for payment in payments:
        if doubt := doubt_about(file := files[payment.account_id], payment):
            found.setdefault(file.account.id, f"Account {file.account.number}: {doubt}" if len(files) > 1 else doubt)
    return " ".join(found.values())
