"""The log of changes, which is only ever appended."""

from sqlalchemy import bindparam, or_, select, union

from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import Change
from edmond_desk.values.period import RevenueMonth

_CHANGE = t.change.c
_NEWEST_FIRST = select(t.change).where(_CHANGE.concession.is_(None)).order_by(_CHANGE.id.desc())
_LAST_EDIT = _NEWEST_FIRST.where(_CHANGE.account_id == bindparam("account"), _CHANGE.paper_id.is_(None)).limit(1)


def add(db: Db, change: Change) -> None:
    chain.seal(db, chain.Sealed.CHANGE, [rows.insert_row(db, t.change, rows.values_of(t.change, change))])


def changes(db: Db, account_id: int | None, most: int | None = None) -> list[Change]:
    """Newest first. With no account, the changes to the utility's own records."""
    return rows.fetch(db, Change, _NEWEST_FIRST.where(_CHANGE.account_id == account_id).limit(most))


def last_among(db: Db, *patterns: str) -> Change | None:
    """The newest change to the utility's own records whose subject is like one of those."""
    query = _NEWEST_FIRST.where(_CHANGE.account_id.is_(None), or_(*map(_CHANGE.what.like, patterns)))
    return next(iter(rows.fetch(db, Change, query.limit(1))), None)


def concessions(db: Db, month: RevenueMonth, account_id: int | None = None) -> list[Change]:
    """Made in that month, oldest first. With no account, all of them."""
    query = select(t.change).where(_CHANGE.concession.in_(list(Concession)), _CHANGE.at.startswith(str(month)))
    query = query.where(_CHANGE.account_id == account_id) if account_id else query
    return rows.fetch(db, Change, query.order_by(_CHANGE.id))


def last_edit(db: Db, account_id: int) -> Change | None:
    """Keeping a paper edits nothing."""
    return next(iter(rows.fetch(db, Change, _LAST_EDIT, account=account_id)), None)


def imports_into(db: Db, account_id: int) -> list[Change]:
    """An import is logged once, and marks the rows that it adds."""
    account, record = t.account.c, t.file_import.c
    meters = (
        select(t.meter.c.id).join(t.account, account.premise_id == t.meter.c.premise_id).where(account.id == account_id)
    )
    marked = union(
        select(account.import_id).where(account.id == account_id),
        select(t.old_bill.c.import_id).where(t.old_bill.c.account_id == account_id),
        *(select(table.c.import_id).where(table.c.meter_id.in_(meters)) for table in (t.meter_read, t.interval_block)),
    )
    query = select(record.at, record.who, record.kind, record.source).where(record.id.in_(marked)).order_by(record.id)
    return [
        Change(at, who, f"Import of {kind}", f"From {source}", after="Added from the file", account_id=account_id)
        for at, who, kind, source in db.execute(query)
    ]
