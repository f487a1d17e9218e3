"""The outbox. A message joins it in the same write that makes its bill, notice or receipt."""

from collections.abc import Sequence
from typing import Any
from uuid import uuid4

from msgspec.structs import replace
from sqlalchemy import ColumnElement, bindparam, func, select

from edmond_desk.ledger.emails import TO_SEND, UNDELIVERED, Email, EmailKind, EmailStatus
from edmond_desk.ledger.issued import BillKind, IssuedBill
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.bills import LIVE_BILLS
from edmond_desk.values.office.contacts import Delivery
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record

_EMAIL, _BILL, _CLAIM, _CUSTOMER = t.email.c, t.bill.c, t.bill_claim.c, t.customer.c
_GETS_EMAIL = (_CUSTOMER.email != "") & (_CUSTOMER.delivery != Delivery.PAPER)
_ADDRESSES = select(t.account.c.id, _CUSTOMER.email).join(t.customer).where(rows.among(t.account.c.id), _GETS_EMAIL)
_ONE = select(t.email).where(_EMAIL.id == bindparam("id"))
_UPDATE = t.email.update().where(_EMAIL.id == bindparam("key"))
_OF_THE_BILL = (_EMAIL.bill_id == _BILL.id) & ~_EMAIL.is_copy & (_EMAIL.status != EmailStatus.WITHDRAWN)
_STANDS = _EMAIL.bill_id.is_(None) | select(_CLAIM.bill_id).where(_CLAIM.bill_id == _EMAIL.bill_id).exists()
_TO_SEND = _EMAIL.status.in_(TO_SEND) & _STANDS
_TO_REVIEW = _EMAIL.status.in_(UNDELIVERED) & _EMAIL.needs_review & _STANDS

GOES_ONLY_BY_EMAIL = (
    (_CUSTOMER.email != "")
    & (_CUSTOMER.delivery == Delivery.EMAIL)
    & select(_EMAIL.id).where(_OF_THE_BILL, ~_EMAIL.also_prints, _EMAIL.status.not_in(UNDELIVERED)).exists()
)
"""For a query of bills with their customers."""


class OutboxLine(Record, frozen=True):
    email: Email
    account: str
    name: str


def new_email(account_id: int, kind: EmailKind, title: str, **more: Any) -> Email:
    return Email(account_id, kind, title, "", uuid4().hex, **more)


def bill_email(bill: IssuedBill) -> Email:
    page, what = bill.page, "Bill" if bill.page.kind == BillKind.BILL else "Purchase statement"
    warns = bool(page.older_debt and page.older_debt.disconnect_on)
    title = f"{what} {page.number}, {page.bill.revenue_month.label}"
    return new_email(bill.header.account_id, EmailKind.BILL, title, bill_id=bill.header.id, also_prints=warns)


def _addresses(db: Db, account_ids: Sequence[int]) -> dict[int, str]:
    """Of those whose customers have chosen e-mail."""
    found: dict[int, str] = {}
    for first in range(0, len(account_ids), 5000):
        found |= dict(db.execute(_ADDRESSES, {"ids": account_ids[first : first + 5000]}).all())
    return found


def add_bills(db: Db, issued: Sequence[IssuedBill]) -> None:
    """Those whose customers have chosen e-mail. A statement goes with the bill that it is part of."""
    addresses = _addresses(db, list({bill.header.account_id for bill in issued}))
    wanted = (bill_email(bill) for bill in issued if bill.header.account_id in addresses and not bill.header.part_of)
    rows.insert_all(db, t.email, [replace(email, address=addresses[email.account_id]) for email in wanted])


def add_if_chosen(db: Db, email: Email) -> None:
    if address := _addresses(db, [email.account_id]).get(email.account_id):
        add(db, replace(email, address=address))


def add_notice(db: Db, account_id: int, paper_id: int, title: str, warns_of_cutoff: bool = False) -> None:
    add_if_chosen(db, new_email(account_id, EmailKind.NOTICE, title, paper_id=paper_id, also_prints=warns_of_cutoff))


def receipt_email(account_id: int, entry_id: int) -> Email:
    return new_email(account_id, EmailKind.RECEIPT, f"Receipt {entry_id:07}", entry_id=entry_id)


def add(db: Db, email: Email) -> Email:
    return rows.insert(db, t.email, email)


def add_correction(db: Db, account_id: int, paper_id: int, title: str, rebill_ids: Sequence[int]) -> None:
    """The letter goes with each rebill, or alone if there is none."""
    if rebill_ids:
        db.execute(t.email.update().where(_EMAIL.bill_id.in_(rebill_ids)), {"paper_id": paper_id})
    else:
        add_notice(db, account_id, paper_id, title)


def get(db: Db, email_id: int) -> Email:
    return rows.fetch(db, Email, _ONE, id=email_id)[0]


def save(db: Db, email: Email) -> None:
    values = rows.values_of(t.email, email)
    values["key"] = values.pop("id")
    db.execute(_UPDATE, values)


def bills_left_out(db: Db, month: RevenueMonth) -> list[int]:
    """The month's live bills that were issued before their customers chose e-mail."""
    joined = LIVE_BILLS.join(t.account, t.account.c.id == _BILL.account_id).join(t.customer)
    wanted = _BILL.month == month, _BILL.part_of.is_(None), _GETS_EMAIL, ~select(_EMAIL.id).where(_OF_THE_BILL).exists()
    return list(db.execute(select(_BILL.id).select_from(joined).where(*wanted).order_by(_BILL.id)).scalars())


def ids_to_send(db: Db, month: RevenueMonth | None = None) -> list[int]:
    """Those that have failed before come last, so that they hold up no other."""
    query = select(_EMAIL.id).where(_TO_SEND).order_by(_EMAIL.attempts, _EMAIL.id)
    if month:
        query = query.join(t.bill, _BILL.id == _EMAIL.bill_id).where(_BILL.month == month)
    return list(db.execute(query).scalars())


def left_sending(db: Db) -> list[Email]:
    return rows.fetch(db, Email, select(t.email).where(_EMAIL.status == EmailStatus.SENDING))


def _count(db: Db, which: ColumnElement[bool]) -> int:
    return db.execute(select(func.count()).select_from(t.email).where(which)).scalar_one()


def count_to_send(db: Db) -> int:
    """With any that a killed sender left, which the next one settles."""
    return _count(db, _EMAIL.status.in_((*TO_SEND, EmailStatus.SENDING)) & _STANDS)


def count_to_review(db: Db) -> int:
    return _count(db, _TO_REVIEW)


def of_account(db: Db, account_id: int) -> list[Email]:
    """Newest first."""
    return rows.fetch(db, Email, select(t.email).where(_EMAIL.account_id == account_id).order_by(_EMAIL.id.desc()))


def _lines(db: Db, which: ColumnElement[bool], most: int | None = None) -> list[OutboxLine]:
    query = select(t.account.c.number, _CUSTOMER.name, *rows.columns_of(t.email, Email))
    query = query.select_from(t.email.join(t.account, t.account.c.id == _EMAIL.account_id).join(t.customer))
    found = db.execute(query.where(which).order_by(_EMAIL.id.desc() if most else _EMAIL.id).limit(most))
    return [OutboxLine(Email(*values), number, name) for number, name, *values in found]


def lines(db: Db, most_finished: int) -> tuple[list[OutboxLine], list[OutboxLine], list[OutboxLine]]:
    """Those to review, those to send, and the latest of the rest."""
    return _lines(db, _TO_REVIEW), _lines(db, _TO_SEND), _lines(db, ~(_TO_REVIEW | _TO_SEND), most_finished)
