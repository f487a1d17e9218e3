"""The ledger summed by fund. The database adds up the entries that are all electric, and the rest are read here."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, func, select

from edmond_desk.ledger.funds.movements import Movement, movement_of
from edmond_desk.ledger.funds.shares import ByFund, added, read_split
from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.services import ELECTRIC

_ENTRY, _POSTING = t.entry.c, t.posting.c
_ELECTRIC, _SPLIT = _ENTRY.funds == "", _ENTRY.funds != ""


def _split_rows(db: Db, query: Any) -> Iterator[Any]:
    yield from db.execute(query.where(_SPLIT).execution_options(yield_per=2000))


def journal(db: Db, month: RevenueMonth) -> dict[tuple[date, EntryKind, str, Book], int]:
    """Net cents by the day posted, the kind of entry, the fund and the book."""
    found = Counter[tuple[date, EntryKind, str, Book]]()
    keys, in_month = (_ENTRY.posted, _ENTRY.kind), _ENTRY.month == month
    electric = select(*keys, _POSTING.book, func.sum(_POSTING.cents)).join(t.posting).where(in_month, _ELECTRIC)
    for day, kind, book, cents in db.execute(electric.group_by(*keys, _POSTING.book)):
        found[day, kind, ELECTRIC, book] += cents
    for day, kind, text in _split_rows(db, select(*keys, _ENTRY.funds).where(in_month)):
        split = read_split(text)
        for fund, postings in split.postings.items():
            for book, cents in postings.items():
                found[day, kind, fund, book] += cents
        for fund, cents in split.moved.items():
            found[day, kind, fund, Book.RECEIVABLE] += cents
            found[day, kind, fund, Book.CASH] -= cents
    return {key: cents for key, cents in found.items() if cents}


def movements(db: Db, month: RevenueMonth) -> Counter[tuple[str, Movement]]:
    """What each fund's receivable changed by, and why."""
    undone, found = t.entry.alias("undone"), Counter[tuple[str, Movement]]()
    query = (
        select(_ENTRY.kind, undone.c.kind, _POSTING.cents, _ENTRY.funds)
        .select_from(t.entry.join(t.posting).outerjoin(undone, undone.c.id == _ENTRY.reverses))
        .where(_ENTRY.month == month, _POSTING.book == Book.RECEIVABLE)
    )
    for kind, undoes, cents, text in db.execute(query):
        movement, split = movement_of(kind, undoes, cents > 0), read_split(text) if text else None
        for fund, share in (split.of(Book.RECEIVABLE) if split else {ELECTRIC: cents}).items():
            found[fund, movement] += share
        for fund, share in (split.moved if split else {}).items():
            found[fund, Movement.PAYMENTS] += share
    return found


def _receivables(db: Db, key: ColumnElement[Any], *where: ColumnElement[bool]) -> dict[Any, ByFund]:
    found: defaultdict[Any, Counter[str]] = defaultdict(Counter)
    electric = select(key, func.sum(_POSTING.cents)).join(t.posting).where(_POSTING.book == Book.RECEIVABLE)
    for value, cents in db.execute(electric.where(_ELECTRIC, *where).group_by(key)):
        found[value][ELECTRIC] += cents
    for value, text in _split_rows(db, select(key, _ENTRY.funds).where(*where)):
        split = read_split(text)
        found[value].update(split.of(Book.RECEIVABLE))
        found[value].update(split.moved)
    return {value: owed for value, sums in found.items() if (owed := added([sums]))}


def receivables_by_account(db: Db, through: RevenueMonth) -> dict[int, ByFund]:
    return _receivables(db, _ENTRY.account_id, _ENTRY.month <= through)


def receivables_by_month(db: Db, through: RevenueMonth) -> dict[RevenueMonth, ByFund]:
    """Each month's net change."""
    return _receivables(db, _ENTRY.month, _ENTRY.month <= through)
