"""Enrollments, announcements, the files for the bank and its replies."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import cache

from sqlalchemy import ColumnElement, Select, bindparam, case, func, select

from edmond_desk.ledger.bank_drafts import Announcement, announcement_on
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.bank import (
    BankFile,
    BankFileStatus,
    BankKey,
    BankReply,
    DraftItem,
    Enrollment,
    EnrollmentStatus,
)

_ENROLLMENT, _NOTICE, _FILE = t.enrollment.c, t.draft_notice.c, t.bank_file.c
_ITEM, _REPLY = t.draft_item.c, t.bank_reply.c
_LOOKS_BACK = timedelta(60)
_STANDS = _FILE.status != BankFileStatus.WITHDRAWN
_ACTIVE = (_ENROLLMENT.status == EnrollmentStatus.ACTIVE, _ENROLLMENT.sealed_number != "")
_ENROLLMENTS = select(*rows.columns_of(t.enrollment, Enrollment))
_ENROLLMENTS_OF = _ENROLLMENTS.where(rows.among(_ENROLLMENT.account_id))
_ITEMS = select(*rows.columns_of(t.draft_item, DraftItem)).order_by(_ITEM.id)


def key(db: Db) -> BankKey | None:
    """The one in use. Earlier ones are those whose passphrases were lost."""
    query = select(*rows.columns_of(t.bank_key, BankKey)).order_by(t.bank_key.c.id.desc()).limit(1)
    return next(iter(rows.fetch(db, BankKey, query)), None)


def public_keys(db: Db) -> set[str]:
    return set(db.execute(select(t.bank_key.c.public_key)).scalars())


def save_key(db: Db, record: BankKey) -> BankKey:
    if not record.id:
        return rows.insert(db, t.bank_key, record)
    db.execute(t.bank_key.update().where(t.bank_key.c.id == record.id), rows.values_of(t.bank_key, record))
    return record


def enrollments_of(db: Db, ids: Sequence[int]) -> dict[int, Enrollment]:
    return {row.account_id: Enrollment(*row) for row in db.execute(_ENROLLMENTS_OF, {"ids": ids}).all()}


def enrollments(db: Db, with_ended: bool = False) -> dict[int, Enrollment]:
    query = _ENROLLMENTS if with_ended else _ENROLLMENTS.where(_ENROLLMENT.status != EnrollmentStatus.ENDED)
    return {row.account_id: Enrollment(*row) for row in db.execute(query.order_by(_ENROLLMENT.account_id)).all()}


def any_enrolled(db: Db) -> bool:
    return db.execute(_ENROLLMENTS.where(*_ACTIVE).limit(1)).first() is not None


def put_enrollments(db: Db, records: Sequence[Enrollment]) -> None:
    for start in range(0, len(records), 1000):
        ids = [record.account_id for record in records[start : start + 1000]]
        db.execute(t.enrollment.delete().where(_ENROLLMENT.account_id.in_(ids)))
    rows.insert_all(db, t.enrollment, records)


def add_announcements(db: Db, issued: Sequence[IssuedBill]) -> None:
    """What their pages say, kept where a batch can read it without them."""
    values = [
        rows.values_of(t.draft_notice, announcement, account_id=bill.header.account_id)
        for bill in issued
        if (announcement := announcement_on(bill.page, bill.header.id))
    ]
    rows.insert_values(db, t.draft_notice, values)
    chain.seal(db, chain.Sealed.DRAFT_NOTICE, [row["bill_id"] for row in values])


def announcements(db: Db, ids: Sequence[int]) -> dict[int | None, Announcement]:
    """Of those accounts, by bill."""
    query = select(*rows.columns_of(t.draft_notice, Announcement)).where(_NOTICE.account_id.in_(ids))
    return {row.bill_id: Announcement(*row) for row in db.execute(query).all()}


def awaited(db: Db, today: date) -> dict[int, date]:
    """By account, the first day that a recent bill named for a draft which is still to be made.

    It is `ledger.bank_drafts` in outline, for all accounts at once. An imported opening balance is awaited from the
    start, unless it has a due date.
    """
    found: dict[int, date] = {}
    for query in _awaited_queries():
        for account_id, day in db.execute(query, {"since": today - _LOOKS_BACK}).all():
            found[account_id] = min(day or date.min, found.get(account_id, date.max))
    return found


def ids_not_to_blame(db: Db, today: date) -> set[int]:
    """Accounts that may look past due only because the utility has not drafted them yet, or has rebilled them."""
    billed, opening = _awaited_queries()
    queries = billed.where((_NOTICE.day < today) | t.entry.c.replaces.is_not(None)), opening
    return {key for query in queries for key in db.execute(query, {"since": today - _LOOKS_BACK}).scalars()}


@cache
def _awaited_queries() -> tuple[Select[int, date | None], ...]:
    entry, later, account_id = t.entry.c, t.entry.alias(), _ENROLLMENT.account_id
    of_later = later.c.account_id == account_id
    credits = (
        select(func.coalesce(func.sum(t.posting.c.cents), 0))
        .select_from(later.join(t.posting, t.posting.c.entry_id == later.c.id))
        .where(of_later, later.c.id > entry.id, t.posting.c.book == Book.RECEIVABLE)
        .where(later.c.kind.not_in((EntryKind.BILL, EntryKind.FEE, EntryKind.LATE)))
        .scalar_subquery()
    )
    drafted = select(_ITEM.id).join(t.bank_file).where(_ITEM.account_id == account_id, _STANDS, _ITEM.cents > 0)
    bills = select(later.c.id).where(of_later, later.c.kind == EntryKind.BILL, later.c.id > entry.id)
    silent = bills.where(later.c.due_on.is_not(None), later.c.bill_id.not_in(select(t.draft_notice.alias().c.bill_id)))
    last_drafted = drafted.with_only_columns(func.coalesce(func.max(_ITEM.bill_id), 0)).scalar_subquery()
    billed = (
        select(account_id, _NOTICE.day)
        .join(t.draft_notice, _NOTICE.account_id == account_id)
        .join(t.entry, (entry.account_id == account_id) & (entry.bill_id == _NOTICE.bill_id))
        .where(
            *_ACTIVE, _NOTICE.day >= bindparam("since"), _NOTICE.bill_id > last_drafted, entry.kind == EntryKind.BILL
        )
        .where(entry.id > _ENROLLMENT.since_entry_id, _NOTICE.asked_cents + credits > 0, ~silent.exists())
        .where(~select(later.c.id).where(later.c.reverses == entry.id).exists())
    )
    own = t.posting.alias()
    opening = (
        select(account_id, entry.due_on)
        .join(t.entry, entry.account_id == account_id)
        .join(own, (own.c.entry_id == entry.id) & (own.c.book == Book.RECEIVABLE))
        .where(*_ACTIVE, _ENROLLMENT.import_id.is_not(None), ~drafted.exists(), entry.kind == EntryKind.OPENING)
        .where(
            own.c.cents > 0, own.c.cents + credits > 0, ~silent.where(later.c.id > _ENROLLMENT.since_entry_id).exists()
        )
    )
    return billed, opening


def prenotes_to_send(db: Db) -> int:
    own = (_ITEM.account_id == _ENROLLMENT.account_id, _ITEM.authorization == _ENROLLMENT.authorization)
    sent = select(_ITEM.id).join(t.bank_file).where(*own, _STANDS).exists()
    wanted = (_ENROLLMENT.needs_prenote.is_(True), _ENROLLMENT.status == EnrollmentStatus.ACTIVE, ~sent)
    return db.execute(select(func.count()).select_from(t.enrollment).where(*wanted)).scalar_one()


def numbers_lost(db: Db) -> int:
    lost = (_ENROLLMENT.status != EnrollmentStatus.ENDED, _ENROLLMENT.sealed_number == "")
    return db.execute(select(func.count()).select_from(t.enrollment).where(*lost)).scalar_one()


def files(db: Db) -> dict[int, BankFile]:
    """Newest first."""
    query = select(*rows.columns_of(t.bank_file, BankFile)).order_by(_FILE.id.desc())
    return {record.id: record for record in rows.fetch(db, BankFile, query)}


def file_totals(db: Db) -> dict[int, tuple[int, int, int]]:
    """By file, the cents of its items, of their payments, and of those payments that have not been reversed."""
    cash, reversal = t.posting.c, t.entry.c
    paid = func.coalesce(cash.cents, 0)
    query = (
        select(_ITEM.file_id, *map(func.sum, (_ITEM.cents, paid, case((reversal.id.is_(None), paid), else_=0))))
        .outerjoin(t.posting, (cash.entry_id == _ITEM.entry_id) & (cash.book == Book.CASH))
        .outerjoin(t.entry, reversal.reverses == _ITEM.entry_id)
        .group_by(_ITEM.file_id)
    )
    return {key: (int(listed), int(posted), int(standing)) for key, listed, posted, standing in db.execute(query)}


def add_file(db: Db, record: BankFile, items: Sequence[DraftItem]) -> None:
    rows.insert(db, t.bank_file, record)
    rows.insert_all(db, t.draft_item, items)
    chain.seal(db, chain.Sealed.DRAFT_ITEM, [item.id for item in items])


def save_file(db: Db, record: BankFile) -> None:
    db.execute(t.bank_file.update().where(_FILE.id == record.id).values(status=record.status, path=record.path))


def next_item_id(db: Db) -> int:
    return rows.next_id(db, t.draft_item)


def _items(db: Db, *where: ColumnElement[bool]) -> list[DraftItem]:
    return [DraftItem(*row) for row in db.execute(_ITEMS.join(t.bank_file).where(*where)).all()]


def items_in(db: Db, file_id: int) -> list[DraftItem]:
    return _items(db, _ITEM.file_id == file_id)


def items_of(db: Db, ids: Sequence[int]) -> Mapping[int, list[DraftItem]]:
    """By account, without those that were withdrawn."""
    found: dict[int, list[DraftItem]] = {account_id: [] for account_id in ids}
    for item in _items(db, _ITEM.account_id.in_(ids), _STANDS):
        found[item.account_id].append(item)
    return found


def item_traced(db: Db, trace: str) -> DraftItem | None:
    """The latest, since trace numbers start over after ten million."""
    return next(reversed(_items(db, _ITEM.trace == trace)), None)


def _replies(db: Db, *where: ColumnElement[bool]) -> list[BankReply]:
    query = select(*rows.columns_of(t.bank_reply, BankReply)).where(*where).order_by(_REPLY.id.desc())
    return rows.fetch(db, BankReply, query)


def replies(db: Db) -> list[BankReply]:
    """Newest first."""
    return _replies(db)


def replies_to_review(db: Db) -> list[BankReply]:
    return _replies(db, _REPLY.needs_review.is_(True))


def replies_to(db: Db, trace: str) -> list[BankReply]:
    return _replies(db, _REPLY.trace == trace)


def is_answered(db: Db, file_id: int) -> bool:
    return db.execute(select(_REPLY.id).join(t.draft_item).where(_ITEM.file_id == file_id)).first() is not None


def item(db: Db, item_id: int) -> DraftItem:
    return _items(db, _ITEM.id == item_id)[0]


def add_reply(db: Db, record: BankReply) -> None:
    rows.insert(db, t.bank_reply, record)


def mark_reviewed(db: Db, reply_id: int) -> None:
    db.execute(t.bank_reply.update().where(_REPLY.id == reply_id).values(needs_review=False))


def account_drafted_since(db: Db, import_id: int) -> str | None:
    """One of an import's enrollments that a bill or a bank file has since relied on, or that has a new bank account."""
    announced = select(t.draft_notice).where(_NOTICE.account_id == t.account.c.id).exists()
    drafted = select(t.draft_item).where(_ITEM.account_id == t.account.c.id).exists()
    query = select(t.account.c.number).join(t.enrollment).where(_ENROLLMENT.import_id == import_id)
    return db.execute(query.where(announced | drafted | (_ENROLLMENT.authorization > 1)).limit(1)).scalar()


def remove_imported(db: Db, import_id: int) -> None:
    db.execute(t.enrollment.delete().where(_ENROLLMENT.import_id == import_id))
