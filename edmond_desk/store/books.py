"""The ledger summed for reports, and the months that are closed."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from sqlalchemy import Executable, func, select

from edmond_desk.ledger.issued import BillKind
from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.ledger.reports import Report
from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record

_ENTRY, _POSTING, _BILL, _CLOSED = t.entry.c, t.posting.c, t.bill.c, t.closed_month.c
_totals, _report = JsonReader(dict[str, int]), JsonReader(Report)


class Billed(Record, frozen=True):
    """A bill as it was posted, or its cancellation."""

    account: str
    name: str
    number: str
    schedule: str
    revenue_month: RevenueMonth
    kind: BillKind
    district_id: int | None
    kwh: Decimal | None
    cancels: bool
    postings: dict[Book, int] = {}


def billed(db: Db, month: RevenueMonth) -> list[Billed]:
    """In the order of account numbers, and then as posted."""
    undone = t.entry.alias("undone")
    query: Executable = (
        select(
            *(_ENTRY.id, t.account.c.number, t.customer.c.name, _BILL.number, _BILL.schedule, _BILL.month),
            *(_BILL.kind, _BILL.district_id, _BILL.kwh, _ENTRY.reverses.is_not(None)),
        )
        .select_from(t.entry.join(t.bill).join(t.account, t.account.c.id == _BILL.account_id).join(t.customer))
        .outerjoin(undone, undone.c.id == _ENTRY.reverses)
        .where(_ENTRY.month == month, func.coalesce(undone.c.kind, _ENTRY.kind) == EntryKind.BILL)
        .order_by(t.account.c.number, _ENTRY.id)
    )
    found = {key: Billed(*values) for key, *values in db.execute(query)}
    for key, book, cents in db.execute(select(t.posting).join(t.entry).where(_ENTRY.month == month)):
        if key in found:
            found[key].postings[book] = cents
    return list(found.values())


def journal(db: Db, month: RevenueMonth) -> list[tuple[date, EntryKind, Book, int]]:
    """The day posted, the kind of entry, the book and its net cents."""
    keys = (_ENTRY.posted, _ENTRY.kind, _POSTING.book)
    query = select(*keys, func.sum(_POSTING.cents)).join(t.posting).where(_ENTRY.month == month)
    return [row for row in db.execute(query.group_by(*keys).order_by(*keys)) if row[3]]


def month_totals(db: Db, month: RevenueMonth) -> dict[str, int]:
    query = select(_POSTING.book, func.sum(_POSTING.cents)).join(t.entry).where(_ENTRY.month == month)
    return dict(db.execute(query.group_by(_POSTING.book).order_by(_POSTING.book)).all())


def first_month(db: Db) -> RevenueMonth | None:
    return db.execute(select(func.min(_ENTRY.month))).scalar()


def codes(db: Db) -> dict[str, str]:
    return dict(db.execute(select(t.book_code)).all())


def set_codes(db: Db, by_book: Mapping[str, str]) -> None:
    db.execute(t.book_code.delete())
    rows.insert_values(db, t.book_code, [{"book": book, "code": code} for book, code in by_book.items() if code])


def close(db: Db, month: RevenueMonth, reports: Mapping[str, Report]) -> None:
    closing = {"month": month, "totals": to_json(month_totals(db, month)), "seal": chain.head(db) or None}
    db.execute(t.closed_month.insert(), closing)
    kept = [{"month": month, "name": name, "body": to_json(report)} for name, report in reports.items()]
    rows.insert_values(db, t.closed_report, kept)


def closed_totals(db: Db) -> dict[RevenueMonth, dict[str, int]]:
    return {month: _totals(text) for month, text in db.execute(select(_CLOSED.month, _CLOSED.totals))}


def closing_seals(db: Db) -> dict[RevenueMonth, str]:
    """Oldest first: the head of the hash chain as each month was closed, where there was one."""
    query = select(_CLOSED.month, _CLOSED.seal).where(_CLOSED.seal.is_not(None))
    return dict(db.execute(query.order_by(_CLOSED.month)).all())


def closed_report(db: Db, month: RevenueMonth, name: str) -> Report | None:
    report = t.closed_report.c
    text = db.execute(select(report.body).where(report.month == month, report.name == name)).scalar()
    return _report(text) if text else None
