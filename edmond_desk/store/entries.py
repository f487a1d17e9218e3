"""The ledger's entries and postings, which are only ever appended, and the counts of drawers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from msgspec.structs import replace
from sqlalchemy import ColumnElement, Executable, bindparam, case, func, select

from edmond_desk.ledger.funds.shares import UNASSIGNED, split_of
from edmond_desk.ledger.funds.splitting import is_new_bill, split_entries
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance
from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import message_from, message_json
from edmond_desk.store.treasury import funds
from edmond_desk.values.office.utility import DrawerCount
from edmond_desk.values.period import YEARS, RevenueMonth
from edmond_desk.values.services import ELECTRIC, bill_order

_Ledgers = Mapping[int | None, Sequence[Entry]]
_BATCH = 5000
_MEMO = Entry.__struct_fields__.index("memo")
_ENTRY, _POSTING = t.entry.c, t.posting.c


def _queries(*where: ColumnElement[bool]) -> tuple[Executable, Executable]:
    entries = select(*rows.columns_of(t.entry, Entry), _ENTRY.memo_message).where(*where).order_by(_ENTRY.id)
    return entries, select(t.posting).join(t.entry).where(*where)


_OF_ACCOUNTS = _queries(rows.among(_ENTRY.account_id))
_LAST_MONTH = RevenueMonth(f"{YEARS[-1]}-12")
_LAST_BILLS = (
    select(_ENTRY.account_id, func.max(case((_ENTRY.kind == EntryKind.BILL, _ENTRY.id), else_=0)).label("id"))
    .where(rows.among(_ENTRY.account_id))
    .group_by(_ENTRY.account_id)
    .subquery()
)
_RECENT = _queries(_ENTRY.account_id == _LAST_BILLS.c.account_id, _ENTRY.id >= _LAST_BILLS.c.id)
_OWN_BALANCES = (
    select(
        _ENTRY.account_id,
        _POSTING.book,
        func.sum(_POSTING.cents),
        func.count(_ENTRY.deferred_cents) + func.count(_ENTRY.deferral),
    )
    .join(t.posting)
    .where(rows.among(_ENTRY.account_id), _POSTING.book.in_((Book.RECEIVABLE, Book.DEPOSITS, Book.BAD_DEBT)))
    .group_by(_ENTRY.account_id, _POSTING.book)
)
_IN_CREDIT = (
    select(_ENTRY.account_id)
    .join(t.posting)
    .where(rows.among(_ENTRY.account_id), _POSTING.book == Book.RECEIVABLE)
    .group_by(_ENTRY.account_id)
    .having(func.sum(_POSTING.cents) < 0)
)


def _fetch(db: Db, queries: tuple[Executable, Executable], **parameters: Any) -> list[Entry]:
    found = {}
    for *values, kept in db.execute(queries[0], parameters).all():
        values[_MEMO] = message_from(values[_MEMO], kept)
        entry = Entry(*values)
        found[entry.id] = entry
    for entry_id, book, cents in sorted(map(tuple, db.execute(queries[1], parameters).all())):
        found[entry_id].postings[book] = cents
    return list(found.values())


def of_accounts(db: Db, ids: Sequence[int]) -> defaultdict[int | None, list[Entry]]:
    """In the order posted."""
    found = defaultdict(list)
    for entry in _fetch(db, _OF_ACCOUNTS, ids=ids):
        found[entry.account_id].append(entry)
    return found


def since_last_bill(db: Db, ids: Sequence[int]) -> tuple[defaultdict[int | None, list[Entry]], set[int]]:
    """From each account's last bill on. That entry stands in for all before it, with the totals of its books.

    Also the accounts whose debts cannot be aged from there: they had a balance before it, or have had a plan.
    """
    found, has_past = defaultdict(list), set()
    for entry in _fetch(db, _RECENT, ids=ids):
        found[entry.account_id].append(entry)
    for account_id, book, cents, deferrals in db.execute(_OWN_BALANCES, {"ids": ids}).all():
        first = (recent := found[account_id])[0]
        if earlier := cents - balance(recent, book):
            first.postings[book] = first.cents(book) + earlier
        if deferrals or (earlier and book != Book.DEPOSITS):
            has_past.add(account_id)
    return found, has_past


def unsettled(db: Db, ids: Sequence[int], through: RevenueMonth = _LAST_MONTH) -> defaultdict[int | None, list[Entry]]:
    """Ledgers to age and to pay. One that was clear before its last bill starts there, and any other is whole.

    Each still holds when the entries of months after `through` are taken out of it.
    """
    clear = set(db.execute(_clear_before_last_bill(), {"ids": ids, "through": through}).scalars())
    found = of_accounts(db, [key for key in ids if key not in clear])
    for entry in _fetch(db, _RECENT, ids=sorted(clear)):
        found[entry.account_id].append(entry)
    return found


@cache
def _clear_before_last_bill() -> Executable:
    """Nothing was owed, written off or deferred, there has never been a plan, and nothing since has undone an entry."""
    is_earlier = _ENTRY.id < _LAST_BILLS.c.id
    books = (Book.RECEIVABLE, Book.BAD_DEBT)
    sums = (func.sum(case((is_earlier & (_POSTING.book == book), _POSTING.cents), else_=0)) == 0 for book in books)
    undoes = ~is_earlier & (func.coalesce(_ENTRY.reverses, _ENTRY.replaces, 0) > 0)
    defers = is_earlier & _ENTRY.deferred_cents.is_not(None)
    is_too_late = (_ENTRY.id <= _LAST_BILLS.c.id) & (_ENTRY.month > bindparam("through"))
    is_special = undoes | defers | is_too_late | _ENTRY.kind.in_((EntryKind.PLAN, EntryKind.BUDGET))
    return (
        select(_ENTRY.account_id)
        .select_from(_LAST_BILLS.join(t.entry, _ENTRY.account_id == _LAST_BILLS.c.account_id))
        .join(t.posting, (_POSTING.entry_id == _ENTRY.id) & _POSTING.book.in_(books))
        .group_by(_ENTRY.account_id)
        .having(*sums, func.sum(case((is_special, 1), else_=0)) == 0)
    )


def of_no_account(db: Db) -> list[Entry]:
    return _fetch(db, _queries(_ENTRY.account_id.is_(None)))


def cash_posted_on(db: Db, day: date) -> list[Entry]:
    return [
        entry
        for entry in _fetch(db, _queries(_ENTRY.posted == day, _ENTRY.kind != EntryKind.BILL))
        if Book.CASH in entry.postings
    ]


def last_id(db: Db) -> int:
    return rows.next_id(db, t.entry) - 1


def _with_funds(db: Db, records: Sequence[Entry], first_id: int, known: _Ledgers) -> Sequence[Entry]:
    """In a utility that has only ever sold electricity, they stay as they are."""
    ids = sorted({entry.account_id for entry in records if entry.account_id})
    batches = [ids[first : first + _BATCH] for first in range(0, len(ids), _BATCH)]
    listed, kinds = funds.listed(db), dict[int, list[str]]()
    for batch in batches:
        kinds |= funds.kinds_of_accounts(db, batch)
    used = {kind for own in kinds.values() for kind in own}
    used.update(
        fund
        for entry in records
        if entry.kind == EntryKind.OPENING and entry.funds
        for fund in split_of(entry).postings
    )
    if not listed and used <= {ELECTRIC} and len(kinds) == len(ids):
        return records
    ledgers: dict[int | None, list[Entry]] = {
        key: [entry for entry in ledger if entry.id < first_id] for key, ledger in known.items() if key
    }
    others = {entry.account_id for entry in records if not is_new_bill(entry)}
    for batch in batches:
        billed = [key for key in batch if key not in others]
        in_credit = db.execute(_IN_CREDIT, {"ids": billed}).scalars().all() if billed else []
        if needed := {*in_credit, *others.intersection(batch)} - known.keys():
            ledgers |= of_accounts(db, [key for key in needed if key])
    if any(entry.reverses and not entry.account_id for entry in records):
        ledgers[None] = of_no_account(db)
    homes = {key: min(own, key=bill_order) for key, own in kinds.items()}
    numbered = [replace(entry, id=entry_id) for entry_id, entry in enumerate(records, first_id)]
    ranks = {fund: rank for fund, rank in listed.items() if rank is not None}
    if any(entry.account_id not in homes for entry in records):
        used.add(UNASSIGNED)
    funds.add(db, used - listed.keys())
    return list(split_entries(numbered, ledgers, homes, ranks))


def post(db: Db, records: Sequence[Entry], known: _Ledgers | None = None) -> None:
    """Every entry is shared among the funds here. `known` are ledgers that were read since the last post."""
    for entry in records:
        if sum(entry.postings.values()) or not entry.postings:
            raise ValueError(f"The postings of {entry.memo!r} do not balance.")
    values, postings, first_id = [], [], last_id(db) + 1
    for entry_id, entry in enumerate(_with_funds(db, records, first_id, known or {}), first_id):
        values.append(rows.values_of(t.entry, entry, id=entry_id, memo_message=message_json(entry.memo)))
        postings += [{"entry_id": entry_id, "book": book, "cents": cents} for book, cents in entry.postings.items()]
    rows.insert_values(db, t.entry, values)
    rows.insert_values(db, t.posting, postings)
    chain.seal(db, chain.Sealed.ENTRY, [row["id"] for row in values])


def balances(db: Db, book: Book, through: RevenueMonth | None = None) -> dict[int, int]:
    """By account, where it is not zero."""
    summed = func.sum(_POSTING.cents)
    query = select(_ENTRY.account_id, summed).join(t.posting).where(_POSTING.book == book)
    query = query.where(_ENTRY.month <= through) if through else query
    return dict(db.execute(query.group_by(_ENTRY.account_id).having(summed != 0)).all())


def credits_of_closed_accounts(db: Db, book: Book) -> dict[int, int]:
    """What is theirs, once any write-off has been recovered."""
    closed = select(t.account.c.id).where(t.account.c.end.is_not(None))
    query = select(_ENTRY.account_id, -(summed := func.sum(_POSTING.cents))).join(t.posting)
    query = query.where(_POSTING.book.in_((book, Book.BAD_DEBT)), _ENTRY.account_id.in_(closed)).group_by(
        _ENTRY.account_id
    )
    return dict(db.execute(query.having(summed < 0).order_by(_ENTRY.account_id)).all())


def ids_with_late_terms(db: Db, since: date, today: date) -> list[int]:
    """Accounts with a bill that fell due between those days and names a late charge."""
    due = (_ENTRY.due_on >= since, _ENTRY.due_on < today, _ENTRY.late_percent.is_not(None))
    return sorted(db.execute(select(_ENTRY.account_id).where(*due).distinct()).scalars())


def counts(db: Db, day: date) -> list[DrawerCount]:
    query = select(*rows.columns_of(t.drawer_count, DrawerCount)).where(t.drawer_count.c.day == day)
    return rows.fetch(db, DrawerCount, query.order_by(t.drawer_count.c.id))


def last_counts(db: Db) -> dict[str, DrawerCount]:
    """By clerk."""
    columns = t.drawer_count.c
    latest = columns.id.in_(select(func.max(columns.id)).group_by(columns.clerk))
    query = select(*rows.columns_of(t.drawer_count, DrawerCount)).where(latest)
    return {count.clerk: count for count in rows.fetch(db, DrawerCount, query)}


def in_open_drawers(db: Db) -> list[Entry]:
    counted = {clerk: count.last_entry_id for clerk, count in last_counts(db).items()}
    clerks = rows.values_in(db, _ENTRY.drawer)
    since = ((_ENTRY.drawer == clerk, _ENTRY.id > counted.get(clerk, 0)) for clerk in clerks)
    return sorted((entry for where in since for entry in _fetch(db, _queries(*where))), key=lambda entry: entry.id)


def in_drawer(db: Db, clerk: str, after_id: int, last_id: int) -> list[Entry]:
    return _fetch(db, _queries(_ENTRY.drawer == clerk, _ENTRY.id.between(after_id + 1, last_id)))


def add_count(db: Db, count: DrawerCount) -> None:
    chain.seal(
        db, chain.Sealed.DRAWER_COUNT, [rows.insert_row(db, t.drawer_count, rows.values_of(t.drawer_count, count))]
    )
