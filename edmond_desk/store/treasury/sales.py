"""What was billed, one service at a time, for the reports."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from sqlalchemy import ColumnElement, Executable, func, select

from edmond_desk.ledger.funds.shares import read_split
from edmond_desk.ledger.issued import BillKind, BillPart, OldBill
from edmond_desk.ledger.postings import Book, EntryKind, opposite, postings_for
from edmond_desk.rating.bill import Bill, Line
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader
from edmond_desk.store.metering import usage_adjustments
from edmond_desk.values.accounts import Premise
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC, kind_of

_BATCH = 500
_ENTRY, _BILL, _ACCOUNT, _OLD = t.entry.c, t.bill.c, t.account.c, t.old_bill.c
_PAGES = select(_BILL.id, _BILL.page).where(rows.among(_BILL.id))


class _Priced(Record, frozen=True):
    """As much of a page as the reports read."""

    bill: Bill


_inputs, _parts, _priced = JsonReader(BillInputs), JsonReader(tuple[BillPart, ...]), JsonReader(_Priced)


class Billed(Record, frozen=True):
    """A bill as it was posted, or its cancellation."""

    entry_id: int
    bill_id: int
    account_id: int
    account: str
    name: str
    number: str
    kind: BillKind
    district_id: int | None
    cancels: bool

    @property
    def sign(self) -> int:
        return -1 if self.cancels else 1


class Sale(Record, frozen=True):
    """One service's part of that. Its `postings` are reversed in a cancellation, and its `lines` never are."""

    bill: Billed
    inputs: BillInputs
    kwh: Decimal | None
    postings: dict[Book, int]
    lines: Sequence[Line] = ()

    def credited(self, *books: Book) -> int:
        return -sum(self.postings.get(book, 0) for book in books)


def priced(db: Db, bill_ids: Sequence[int]) -> dict[int, Bill]:
    return {key: _priced(page).bill for key, page in db.execute(_PAGES, {"ids": bill_ids})} if bill_ids else {}


def posted_in(db: Db, month: RevenueMonth, with_lines: bool = False) -> Iterator[Sale]:
    """In the order of account numbers, and then as posted. Adjustments to another system's months come last."""
    yield from _sales(db, _ENTRY.month == month, with_lines)
    for entry_id, account_id, account, name, cancels, charges in usage_adjustments.charged_in(db, month):
        for charge in charges:
            inputs, postings = charge.inputs, postings_for(charge.lines, Book.RECEIVABLE)
            whose = (account_id, account, name, f"Adjustment {inputs.month}")
            bill = Billed(entry_id, 0, *whose, BillKind.BILL, charge.district_id, cancels)
            yield Sale(bill, inputs, charge.kwh, opposite(postings) if cancels else postings, charge.lines)


def standing_for(db: Db, month: RevenueMonth) -> Iterator[Sale]:
    """Of the bills for that revenue month that have not been canceled, whenever they were posted."""
    claimed = select(t.bill_claim).where(t.bill_claim.c.bill_id == _BILL.id).exists()
    return _sales(db, (_BILL.month == month) & claimed, False)


def _sales(db: Db, where: ColumnElement[bool], with_lines: bool) -> Iterator[Sale]:
    undone, billed = t.entry.alias("undone"), t.entry.join(t.bill)
    query: Executable = (
        select(
            *(_ENTRY.id, _BILL.id, _ACCOUNT.id, _ACCOUNT.number, t.customer.c.name, _BILL.number, _BILL.kind),
            *(_BILL.district_id, _ENTRY.reverses.is_not(None), _BILL.kwh, _BILL.inputs, _BILL.parts, _ENTRY.funds),
        )
        .select_from(billed.join(t.account, _ACCOUNT.id == _BILL.account_id))
        .join(t.customer, t.customer.c.id == _ACCOUNT.customer_id)
        .outerjoin(undone, undone.c.id == _ENTRY.reverses)
        .where(where, func.coalesce(undone.c.kind, _ENTRY.kind) == EntryKind.BILL)
        .order_by(_ACCOUNT.number, _ENTRY.id)
    )
    electric: defaultdict[int, dict[Book, int]] = defaultdict(dict)
    unsplit = select(t.posting).select_from(billed.join(t.posting)).where(where, _ENTRY.funds == "")
    for key, book, cents in db.execute(unsplit):
        electric[key][book] = cents
    found = db.execute(query).all()
    for first in range(0, len(found), _BATCH):
        batch = [(Billed(*row[:-4]), _services(*row[-4:-1]), row[-1]) for row in found[first : first + _BATCH]]
        # An entry's funds tell its services apart, unless two are of one kind.
        wanted = [bill.bill_id for bill, services, _ in batch if with_lines or _shares_a_fund(services)]
        pages = priced(db, wanted)
        for bill, services, funds in batch:
            by_fund = read_split(funds).postings if funds else {ELECTRIC: electric[bill.entry_id]}
            for inputs, kwh in services:
                if page := pages.get(bill.bill_id):
                    lines = [line for line in page.lines if line.service == inputs.service]
                    postings = postings_for(lines, Book.RECEIVABLE)
                    yield Sale(bill, inputs, kwh, opposite(postings) if bill.cancels else postings, lines)
                else:
                    yield Sale(bill, inputs, kwh, by_fund.get(kind_of(inputs.service), {}))


def _services(kwh: Decimal | None, inputs: str, parts: str | None) -> list[tuple[BillInputs, Decimal | None]]:
    return [(part.inputs, part.kwh) for part in _parts(parts)] if parts else [(_inputs(inputs), kwh)]


def _shares_a_fund(services: Sequence[tuple[BillInputs, Any]]) -> bool:
    return len({kind_of(inputs.service) for inputs, _ in services}) < len(services)


def old_electric_bills(db: Db, year: int) -> Iterator[tuple[int, OldBill]]:
    """Imported history for the revenue months of a year, each with its account's id."""
    near = _OLD.start.between(RevenueMonth(f"{year - 1:04}-01").first_day, RevenueMonth(f"{year + 1:04}-03").first_day)
    query = select(_OLD.account_id, _OLD.inputs, _OLD.cents, _OLD.levies_known)
    for account_id, text, cents, known in db.execute(query.where(near, _OLD.service.startswith(ELECTRIC))):
        if (inputs := _inputs(text)).month.year == year and kind_of(inputs.service) == ELECTRIC:
            yield account_id, OldBill(inputs, cents, known)


def premises(db: Db) -> dict[int, Premise]:
    """By account."""
    query = select(_ACCOUNT.id, *rows.columns_of(t.premise, Premise)).join(t.premise)
    return {key: Premise(*values) for key, *values in db.execute(query)}


def chosen_classes(db: Db) -> dict[tuple[int, str], str]:
    """By account and service, for the services that have a class of their own."""
    service = t.service.c
    query = select(service.account_id, service.key, service.revenue_class).where(service.revenue_class != "")
    return {(account_id, key): chosen for account_id, key, chosen in db.execute(query)}
