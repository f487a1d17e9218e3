"""Enrollments, announcements, the files for the bank and its replies."""

from collections.abc import Mapping, Sequence
from datetime import date

from sqlalchemy import ColumnElement, func, select

from edmond_desk.ledger.bank_drafts import Announcement
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.bank import (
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
_STANDS = _FILE.status != BankFileStatus.WITHDRAWN
_ENROLLMENTS = select(*rows.columns_of(t.enrollment, Enrollment))
_ENROLLMENTS_OF = _ENROLLMENTS.where(rows.among(_ENROLLMENT.account_id))
_ITEMS = select(*rows.columns_of(t.draft_item, DraftItem)).order_by(_ITEM.id)


def key(db: Db) -> BankKey | None:
    """The one in use. Earlier ones are those whose passphrases were lost."""
    query = select(*rows.columns_of(t.bank_key, BankKey)).order_by(t.bank_key.c.id.desc()).limit(1)
    return next(iter(rows.fetch(db, BankKey, query)), None)


def save_key(db: Db, record: BankKey) -> BankKey:
    if not record.id:
        return rows.insert(db, t.bank_key, record)
    db.execute(t.bank_key.update().where(t.bank_key.c.id == record.id), rows.values_of(t.bank_key, record))
    return record


def enrollments_of(db: Db, ids: Sequence[int]) -> dict[int, Enrollment]:
    return {row.account_id: Enrollment(*row) for row in db.execute(_ENROLLMENTS_OF, {"ids": ids}).all()}


def enrollments(db: Db) -> dict[int, Enrollment]:
    """All but those that have ended."""
    query = _ENROLLMENTS.where(_ENROLLMENT.status != EnrollmentStatus.ENDED).order_by(_ENROLLMENT.account_id)
    return {row.account_id: Enrollment(*row) for row in db.execute(query).all()}


def put_enrollments(db: Db, records: Sequence[Enrollment]) -> None:
    for start in range(0, len(records), 1000):
        ids = [record.account_id for record in records[start : start + 1000]]
        db.execute(t.enrollment.delete().where(_ENROLLMENT.account_id.in_(ids)))
    rows.insert_all(db, t.enrollment, records)


def add_announcements(db: Db, by_account: Sequence[tuple[int, Announcement]]) -> None:
    values = [rows.values_of(t.draft_notice, record, account_id=account_id) for account_id, record in by_account]
    rows.insert_values(db, t.draft_notice, values)


def announcements(db: Db, ids: Sequence[int]) -> dict[int | None, Announcement]:
    """Of those accounts, by bill."""
    query = select(*rows.columns_of(t.draft_notice, Announcement)).where(_NOTICE.account_id.in_(ids))
    return {row.bill_id: Announcement(*row) for row in db.execute(query).all()}


def ids_to_look_at(db: Db, since: date, until: date) -> list[int]:
    """Active enrollments that may have work: a prenote, an undrafted bill for those days, or an opening balance."""
    drafted = select(_ITEM.id).join(t.bank_file).where(_ITEM.account_id == _ENROLLMENT.account_id, _STANDS)
    announced = select(_NOTICE.account_id).where(_NOTICE.day >= since, _NOTICE.day <= until)
    done = select(_ITEM.id).join(t.bank_file).where(_ITEM.account_id == _NOTICE.account_id, _STANDS)
    announced = announced.where(~done.where(_ITEM.bill_id == _NOTICE.bill_id).exists())
    is_new = _ENROLLMENT.import_id.is_not(None) | _ENROLLMENT.needs_prenote
    query = select(_ENROLLMENT.account_id).where(_ENROLLMENT.status == EnrollmentStatus.ACTIVE)
    never_drafted = ~drafted.where(_ITEM.authorization == _ENROLLMENT.authorization).exists()
    return sorted(db.execute(query.where(_ENROLLMENT.account_id.in_(announced) | (is_new & never_drafted))).scalars())


def next_announced_day(db: Db, since: date) -> date | None:
    return db.execute(select(func.min(_NOTICE.day)).where(_NOTICE.day >= since)).scalar()


def files(db: Db) -> dict[int, BankFile]:
    """Newest first."""
    query = select(*rows.columns_of(t.bank_file, BankFile)).order_by(_FILE.id.desc())
    return {record.id: record for record in rows.fetch(db, BankFile, query)}


def add_file(db: Db, record: BankFile) -> BankFile:
    return rows.insert(db, t.bank_file, record)


def save_file(db: Db, record: BankFile) -> None:
    db.execute(t.bank_file.update().where(_FILE.id == record.id).values(status=record.status, path=record.path))


def next_item_id(db: Db) -> int:
    return rows.next_id(db, t.draft_item)


def add_items(db: Db, records: Sequence[DraftItem]) -> None:
    rows.insert_all(db, t.draft_item, records)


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


def has_replies(db: Db, file_id: int) -> bool:
    return db.execute(select(_REPLY.id).join(t.draft_item).where(_ITEM.file_id == file_id).limit(1)).first() is not None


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
