"""The log of changes, which is only ever appended."""

from collections.abc import Sequence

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
_ACCOUNT = t.account.c
_TIES = (_ACCOUNT.id, _ACCOUNT.customer_id, _ACCOUNT.premise_id)
_TIES_OF = select(*_TIES).where(rows.among(_ACCOUNT.id)).order_by(_ACCOUNT.id)
_EDITED = (
    select(*_TIES, _ACCOUNT.credit_goes_to)
    .select_from(t.change.outerjoin(t.account, _ACCOUNT.id == _CHANGE.account_id))
    .where(_CHANGE.id >= bindparam("first"))
)
_POSTED_TO = (
    select(_ACCOUNT.id, _ACCOUNT.credit_goes_to)
    .join_from(t.entry, t.account, _ACCOUNT.id == t.entry.c.account_id)
    .where(t.entry.c.id >= bindparam("first"))
)


def changed_since(db: Db, serial: tuple[int, int], ids: Sequence[int]) -> list[int]:
    """Those of the accounts whose next bill may have changed since `office_records.serial` was that.

    An edit reaches the other accounts of its customer and its address, and one that names no account reaches them all.
    """
    edited = db.execute(_EDITED, {"first": serial[0]}).all()
    reached = {key for posted in db.execute(_POSTED_TO, {"first": serial[1]}).all() for key in posted}
    if not edited:
        return [key for key in ids if key in reached]
    accounts, customers, premises, heirs = map(set, zip(*edited, strict=True))
    if None in accounts:
        return list(ids)
    return [
        key
        for key, customer, premise in db.execute(_TIES_OF, {"ids": ids})
        if key in reached or key in heirs or customer in customers or premise in premises
    ]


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
