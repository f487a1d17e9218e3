"""Owners of premises, notes to follow up, and the accounts that may be one person's."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import bindparam, func, select

from edmond_desk.ledger.postings import Book
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.search.text_index import containing
from edmond_desk.values.accounts import Customer, Note, Ownership

_MOST_CANDIDATES = 2000
_ACCOUNT, _OWNERSHIP = t.account.c, t.ownership.c
_OWNER = (
    select(_OWNERSHIP.reverts, *rows.columns_of(t.customer, Customer))
    .select_from(t.ownership.join(t.customer))
    .where(_OWNERSHIP.premise_id == bindparam("id"))
)
_OWED = func.sum(t.posting.c.cents)
_DEBTS = (
    select(_ACCOUNT.id, _OWED)
    .select_from(t.account.join(t.entry).join(t.posting))
    .where(rows.among(_ACCOUNT.id), _ACCOUNT.end.is_not(None))
    .where(t.posting.c.book.in_((Book.RECEIVABLE, Book.BAD_DEBT, Book.DEPOSITS)))
    .group_by(_ACCOUNT.id)
    .having(_OWED > 0)
    .order_by(_ACCOUNT.id)
)


def owner_of(db: Db, premise_id: int) -> tuple[Customer | None, bool]:
    """And whether service reverts to that owner."""
    row = db.execute(_OWNER, {"id": premise_id}).first()
    return (Customer(*row[1:]), row[0]) if row else (None, False)


def owners(db: Db) -> list[Customer]:
    query = select(t.customer).where(t.customer.c.id.in_(select(_OWNERSHIP.customer_id)))
    return rows.fetch(db, Customer, query.order_by(t.customer.c.name, t.customer.c.id))


def put_ownership(db: Db, ownership: Ownership) -> None:
    rows.put(db, t.ownership, ownership)


def remove_ownership(db: Db, premise_id: int) -> None:
    db.execute(t.ownership.delete().where(_OWNERSHIP.premise_id == premise_id))


def latest_ids_at_owned(db: Db, customer_id: int) -> list[int]:
    """For each premise that the customer owns, its open account, or else its newest."""
    query = select(_ACCOUNT.premise_id, _ACCOUNT.id).join(t.ownership, _OWNERSHIP.premise_id == _ACCOUNT.premise_id)
    query = query.where(_OWNERSHIP.customer_id == customer_id).order_by(_ACCOUNT.end.is_(None), _ACCOUNT.id)
    return sorted(dict(db.execute(query).all()).values())


def ids_holding(db: Db, clues: Sequence[Sequence[str]]) -> list[int]:
    """Accounts whose search words hold every part of any one clue."""
    found = (containing(db, [[part] for part in clue], _MOST_CANDIDATES) for clue in clues)
    return sorted({account_id for matches in found for account_id, _ in matches})


def debts_left(db: Db, ids: Sequence[int]) -> dict[int, int]:
    """Of those that have moved out: the balance and any write-off, less a deposit that is still held."""
    return {account_id: int(cents) for account_id, cents in db.execute(_DEBTS, {"ids": ids})}


def follow_ups(db: Db, through: date) -> list[Note]:
    """The longest overdue first."""
    note = t.note.c
    return rows.fetch(db, Note, select(t.note).where(note.follow_up <= through).order_by(note.follow_up, note.id))


def remove_premise(db: Db, premise_id: int) -> None:
    """One that has no account and no meter."""
    remove_ownership(db, premise_id)
    db.execute(t.premise.delete().where(t.premise.c.id == premise_id))
