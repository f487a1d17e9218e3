"""The parts of receipts, and the counts and closings of drawers."""

from collections.abc import Collection, Sequence

from sqlalchemy import select

from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.cashiering import BlindCount, ReceiptPart
from edmond_desk.values.office.utility import DrawerCount

_PART, _BLIND = t.receipt_part.c, t.blind_count.c


def add_parts(db: Db, parts: Sequence[ReceiptPart]) -> None:
    rows.insert_all(db, t.receipt_part, parts)
    chain.seal(db, chain.Sealed.RECEIPT_PART, [part.entry_id for part in parts])


def parts_of(db: Db, entry_ids: Collection[int]) -> dict[int, ReceiptPart]:
    """By entry, with one for each of those."""
    within = _PART.entry_id.between(min(entry_ids, default=0), max(entry_ids, default=0))
    stored = {part.entry_id: part for part in rows.fetch(db, ReceiptPart, select(t.receipt_part).where(within))}
    return {key: stored.get(key) or ReceiptPart(key, key) for key in entry_ids}


def receipt_with(db: Db, entry_id: int) -> list[ReceiptPart]:
    """Every part of the receipt that an entry is on."""
    number = select(_PART.receipt).where(_PART.entry_id == entry_id).scalar_subquery()
    query = select(t.receipt_part).where(_PART.receipt == number).order_by(_PART.entry_id)
    return rows.fetch(db, ReceiptPart, query) or [ReceiptPart(entry_id, entry_id)]


def accounts_of(db: Db, entry_ids: Collection[int]) -> dict[int, int]:
    """By entry."""
    return dict(db.execute(select(t.entry.c.id, t.entry.c.account_id).where(t.entry.c.id.in_(entry_ids))).all())


def closings(db: Db, clerk: str) -> list[DrawerCount]:
    """Oldest first."""
    query = select(*rows.columns_of(t.drawer_count, DrawerCount)).where(t.drawer_count.c.clerk == clerk)
    return rows.fetch(db, DrawerCount, query.order_by(t.drawer_count.c.id))


def blind_counts(db: Db, clerk: str, closed: int) -> list[BlindCount]:
    """Those made once the drawer had been closed that many times, oldest first."""
    query = select(t.blind_count).where(_BLIND.clerk == clerk, _BLIND.closings == closed)
    return rows.fetch(db, BlindCount, query.order_by(_BLIND.id))


def add_blind_count(db: Db, count: BlindCount) -> BlindCount:
    stored = rows.insert(db, t.blind_count, count)
    chain.seal(db, chain.Sealed.BLIND_COUNT, [stored.id])
    return stored
