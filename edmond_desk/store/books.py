"""Each month's totals, and the months that are closed."""

from collections.abc import Mapping

from sqlalchemy import func, select

from edmond_desk.ledger.reports import Report
from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.period import RevenueMonth

_ENTRY, _POSTING, _CLOSED = t.entry.c, t.posting.c, t.closed_month.c
_totals, _report = JsonReader(dict[str, int]), JsonReader(Report)


def month_totals(db: Db, month: RevenueMonth) -> dict[str, int]:
    query = select(_POSTING.book, func.sum(_POSTING.cents)).join(t.entry).where(_ENTRY.month == month)
    return dict(db.execute(query.group_by(_POSTING.book).order_by(_POSTING.book)).all())


def first_month(db: Db) -> RevenueMonth | None:
    return db.execute(select(func.min(_ENTRY.month))).scalar()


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
