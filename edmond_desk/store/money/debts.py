"""Debts and notices of all accounts at once. `ledger.aging` has the same rules for one account."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Executable, FromClause, Select, bindparam, case, func, or_, select

from edmond_desk.ledger.debts import UNBILLED_DAYS, usual_due_date
from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import HOLDS, CollectionStep
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record

_MOST_IDS = 10_000
"""A statement takes only so many parameters."""


class AccountDebt(Record, frozen=True):
    account_id: int
    due_on: date
    cents: int


def due_from(db: Db, day: date, ids: Sequence[int] | None = None) -> Iterator[AccountDebt]:
    """What is asked for on or after a day, paid or not, of those accounts or of all. It knows no payment plans."""
    days = {"day": day, "oldest": _oldest_undated(db, day)}
    dated, undated, of_accounts = _due_queries()
    if ids is None:
        results = (db.execute(query, days) for query in (dated, undated))
    else:
        parts = (ids[start : start + _MOST_IDS] for start in range(0, len(ids), _MOST_IDS))
        results = (db.execute(of_accounts, {**days, "ids": part}) for part in parts)
    for result in results:
        for account_id, cents, due_on, first_cents, first_due, *usual_terms in result.all():
            usual, asked = usual_due_date(*usual_terms), max(min(first_cents, cents), 0)
            for due, part_cents in ((first_due or usual, asked), (due_on or usual, cents - asked)):
                if part_cents and due >= day:
                    yield AccountDebt(account_id, due, part_cents)


@cache
def _due_queries() -> tuple[Executable, Executable, Executable]:
    """Of dated charges, of undated ones, and of both for some accounts. They take longer to build than to run."""
    entry, charges = t.entry.c, _charges()
    # Each half can be found by an index, but only if they are asked for apart and IS NULL is not.
    dated = entry.due_on >= bindparam("day")
    undated = (entry.posted >= bindparam("oldest")) & (func.coalesce(entry.due_on, date.min) == date.min)
    return charges.where(dated), charges.where(undated), charges.where(rows.among(entry.account_id), dated | undated)


def _oldest_undated(db: Db, day: date) -> date:
    """A charge with no due date of its own that was posted before this has fallen due by `day`."""
    oldest_bill = db.execute(_oldest_bill_query(), {"day": day}).scalar()
    return min(oldest_bill or day, day) - DAY * UNBILLED_DAYS


@cache
def _oldest_bill_query() -> Executable:
    entry, first = t.entry, t.entry.alias()
    issued = (
        select(func.min(first.c.day))
        .select_from(entry)
        .where(entry.c.due_on >= bindparam("day"), entry.c.kind != EntryKind.PLAN)
    )
    return issued.join(first, first.c.id == func.coalesce(entry.c.replaces, entry.c.id))


def _stands(entry: FromClause) -> ColumnElement[bool]:
    reversal = t.entry.alias()
    # With IS NULL, SQLite takes the unique index for a short cut, and reads the whole ledger for each row.
    is_original = func.coalesce(entry.c.reverses, 0) == 0
    return is_original & ~select(reversal).where(reversal.c.reverses == entry.c.id).exists()


def _asked(entry: FromClause, posting: FromClause) -> ColumnElement[int]:
    return posting.c.cents - func.coalesce(entry.c.deferred_cents, 0)


def asked_balances(db: Db) -> dict[int, int]:
    """By account, without budget billing's deferred part, where that is above zero."""
    summed = func.sum(_asked(t.entry, t.posting))
    query = select(t.entry.c.account_id, summed).join(t.posting).where(t.posting.c.book == Book.RECEIVABLE)
    return dict(db.execute(query.group_by(t.entry.c.account_id).having(summed > 0)).all())


def ids_with_plans(db: Db, since: date) -> list[int]:
    """Accounts with a payment plan that was to run until that day or later."""
    entry = t.entry.c
    query = select(entry.account_id).where(entry.due_on >= since, entry.kind == EntryKind.PLAN)
    return sorted(set(db.execute(query).scalars()))


def ids_ever_on_budget(db: Db) -> list[int]:
    entry = t.entry.c
    query = select(entry.account_id).where(entry.deferral.is_not(None), entry.kind != EntryKind.PLAN)
    return sorted(set(db.execute(query).scalars()))


def _charges() -> Select[*tuple[Any, ...]]:
    """Each standing charge, its first version, and the bill that follows it."""
    entry, posting, first_posting = t.entry, t.posting, t.posting.alias()
    first, bill, first_bill = (t.entry.alias() for _ in range(3))
    bill_due = func.coalesce(first_bill.c.due_on, bill.c.due_on)
    next_bill = (
        select(first_bill.c.day)
        .select_from(bill.join(first_bill, first_bill.c.id == func.coalesce(bill.c.replaces, bill.c.id)))
        .where(bill.c.account_id == entry.c.account_id, bill.c.kind == EntryKind.BILL, _stands(bill))
        .where(first_bill.c.id >= first.c.id, bill_due.is_not(None))
        .order_by(first_bill.c.id)
        .limit(1)
        .correlate(entry, first)
    )
    asked, first_asked = _asked(entry, posting), _asked(first, first_posting)
    undated = entry.c.due_on.is_(None) | first.c.due_on.is_(None)
    return (
        select(entry.c.account_id, asked, entry.c.due_on, first_asked, first.c.due_on, first.c.day)
        .add_columns(
            *(case((undated, of.scalar_subquery())) for of in (next_bill, next_bill.with_only_columns(bill_due)))
        )
        .select_from(entry)
        .join(posting, (posting.c.entry_id == entry.c.id) & (posting.c.book == Book.RECEIVABLE))
        .join(first, first.c.id == func.coalesce(entry.c.replaces, entry.c.id))
        .join(first_posting, (first_posting.c.entry_id == first.c.id) & (first_posting.c.book == Book.RECEIVABLE))
        .where(entry.c.kind != EntryKind.PAYMENT)
        .where(asked > 0, _stands(entry))
    )


def expired_notices(db: Db, since: date, today: date) -> list[CollectionStep]:
    """Notices whose deadline passed between those days, with no later step, hold or move-out."""
    step, note = t.collection_step.c, t.note.c
    held = select(note.account_id).where(note.kind.in_(HOLDS), note.start <= today)
    query = (
        select(*rows.columns_of(t.collection_step, CollectionStep))
        .join(t.account)
        .where(step.id.in_(select(func.max(step.id)).group_by(step.account_id)), t.account.c.end.is_(None))
        .where(step.pay_by >= since, step.pay_by < today)
        .where(step.account_id.not_in(held.where(or_(note.end.is_(None), note.end >= today))))
    )
    return rows.fetch(db, CollectionStep, query)
