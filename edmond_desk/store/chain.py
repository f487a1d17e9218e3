"""A hash chain through the records that never change, so that an edit made outside the desk shows.

Each link, or seal, holds a fingerprint of one record, and a digest of that and of the link before it. Stored chains
depend on how both are worked out, so neither may ever change. A column added to a sealed table must be null, empty or
zero in the rows that are there.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, StrEnum, auto
from functools import cache
from hashlib import sha256
from typing import Any

import msgspec
from sqlalchemy import BindParameter, Column, Executable, Table, bindparam, except_, select, text

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.utility import ImportKind
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record

_BATCH = 500
_SEAL = t.seal.c
_HEAD = select(_SEAL.id, _SEAL.digest).order_by(_SEAL.id.desc()).limit(1)
_REMOVED = ""
"""In place of a fingerprint: the record was taken out when its import was undone, or is sealed anew."""


class Sealed(StrEnum):
    """Each is a table's name. An account may be edited, so only its number and its premise are sealed."""

    ACCOUNT = "account"
    BILL = "bill"
    ENTRY = "entry"
    DRAWER_COUNT = "drawer_count"
    PAPER = "paper"
    CHANGE = "change"
    RECEIPT_PART = "receipt_part"
    BLIND_COUNT = "blind_count"
    DRAFT_ITEM = "draft_item"
    DRAFT_NOTICE = "draft_notice"

    @property
    def table(self) -> Table:
        return t.metadata.tables[self]

    @property
    def key(self) -> Column[int]:
        """A record with no id of its own goes by that of the entry or bill that it belongs to."""
        return self.table.primary_key.columns[0]


class Tampering(Enum):
    CHANGED = auto()
    DELETED = auto()
    INSERTED = auto()
    LINK_BROKEN = auto()


class Break(Record, frozen=True):
    """For a broken link, `record_id` is the link's own."""

    tampering: Tampering
    kind: Sealed | None
    record_id: int


_IDS: BindParameter[list[int]] = bindparam("ids", expanding=True)
_POSTINGS = text("SELECT entry_id, book, cents FROM posting WHERE entry_id IN :ids").bindparams(_IDS)


@cache
def _reader(kind: Sealed) -> tuple[Executable, set[str]]:
    """The query, and the columns that may be null. It parses nothing, and suits any revision of the table."""
    columns = "id, number, premise_id" if kind is Sealed.ACCOUNT else "*"
    query = text(f"SELECT {columns} FROM {kind} WHERE {kind.key.name} IN :ids").bindparams(_IDS)
    return query, {column.name for column in kind.table.c if column.nullable}


def _fingerprints(db: Db, kind: Sealed, ids: Sequence[int]) -> dict[int, str]:
    """Of those that exist. SQLite's dates and flags are text and numbers, and a server's are made the same."""
    query, nullable = _reader(kind)
    result = db.execute(query, {"ids": list(ids)})
    names = list(result.keys())
    key_at = names.index(kind.key.name)
    contents: dict[int, dict[str, Any]] = {
        row[key_at]: {
            name: 1 if value is True else value
            for name, value in zip(names, row, strict=True)
            if value or (value is not None and name in nullable)
        }
        for row in result.all()
    }
    if kind is Sealed.ENTRY and contents:
        for entry_id, book, cents in db.execute(_POSTINGS, {"ids": list(contents)}).all():
            contents[entry_id][f"posting {book}"] = cents
    return {key: sha256(msgspec.json.encode(values, order="sorted")).hexdigest() for key, values in contents.items()}


def _digest(previous: str, kind: str, record_id: int, fingerprint: str) -> str:
    return sha256(f"{previous} {kind} {record_id} {fingerprint}".encode()).hexdigest()


def _append(db: Db, kind: Sealed, fingerprints: dict[int, str]) -> None:
    last_id, digest = db.execute(_HEAD).first() or (0, "")
    links = []
    for link_id, (record_id, fingerprint) in enumerate(sorted(fingerprints.items()), last_id + 1):
        digest = _digest(digest, kind, record_id, fingerprint)
        links.append(
            {"id": link_id, "kind": kind.value, "record_id": record_id, "fingerprint": fingerprint, "digest": digest}
        )
    rows.insert_values(db, t.seal, links)


def seal(db: Db, kind: Sealed, ids: Sequence[int]) -> None:
    """Records that this write has just stored. They are read back, so the seal is of what `breaks` will see."""
    for first in range(0, len(ids), _BATCH):
        _append(db, kind, _fingerprints(db, kind, ids[first : first + _BATCH]))


def seal_removal(db: Db, kind: Sealed, ids: Collection[int]) -> None:
    _append(db, kind, dict.fromkeys(ids, _REMOVED))


@contextmanager
def resealing(db: Db, kind: Sealed, record_id: int) -> Iterator[None]:
    """Around a change to what is sealed. A record that was already altered keeps its old link, and so still shows."""
    links = select(_SEAL.fingerprint).where(_SEAL.kind == kind.value, _SEAL.record_id == record_id)
    sealed = db.execute(links.order_by(_SEAL.id.desc()).limit(1)).scalar()
    is_intact = sealed == _fingerprints(db, kind, [record_id]).get(record_id)
    yield
    if is_intact:
        seal_removal(db, kind, [record_id])
        seal(db, kind, [record_id])


def head(db: Db) -> str:
    """The newest digest, which stands for every record so far. Empty while there is none."""
    return str(row.digest) if (row := db.execute(_HEAD).first()) else ""


def missing_heads(db: Db, heads: Collection[str]) -> set[str]:
    return set(heads) - set(db.execute(select(_SEAL.digest).where(_SEAL.digest.in_(heads))).scalars())


def breaks(db: Db, progress: Progress) -> Iterator[Break]:
    removals = select(_SEAL.kind, _SEAL.record_id, _SEAL.id).where(_SEAL.fingerprint == _REMOVED).order_by(_SEAL.id)
    removed_at = {(kind, record_id): link_id for kind, record_id, link_id in db.execute(removals)}
    still_removed = set(removed_at)
    length, _ = db.execute(_HEAD).first() or (0, "")
    last_id, previous = 0, ""
    while links := db.execute(select(t.seal).where(_SEAL.id > last_id).order_by(_SEAL.id).limit(_BATCH)).all():
        progress(last_id, length)
        standing: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
        for link_id, kind, record_id, fingerprint, digest in links:
            if link_id != last_id + 1 or digest != _digest(previous, kind, record_id, fingerprint):
                yield Break(Tampering.LINK_BROKEN, None, last_id + 1)
            if link_id > removed_at.get((kind, record_id), 0):  # The id of a removed record may be given out again.
                standing[kind].append((record_id, fingerprint))
                still_removed.discard((kind, record_id))
            last_id, previous = link_id, digest
        for kind in Sealed:
            yield from _altered(db, kind, standing[kind])
    for kind in Sealed:
        unsealed = except_(select(kind.key), select(_SEAL.record_id).where(_SEAL.kind == kind.value))
        inserted = set(db.execute(unsealed).scalars())
        gone = [record_id for name, record_id in still_removed if name == kind]
        for first in range(0, len(gone), _BATCH):
            inserted.update(_fingerprints(db, kind, gone[first : first + _BATCH]))
        yield from (Break(Tampering.INSERTED, kind, record_id) for record_id in sorted(inserted))


def _altered(db: Db, kind: Sealed, sealed: list[tuple[int, str]]) -> Iterator[Break]:
    stored = _fingerprints(db, kind, [record_id for record_id, _ in sealed]) if sealed else {}
    for record_id, fingerprint in sealed:
        if record_id not in stored:
            yield Break(Tampering.DELETED, kind, record_id)
        elif stored[record_id] != fingerprint:
            yield Break(Tampering.CHANGED, kind, record_id)


def start(db: Db) -> None:
    """Seals what was stored before there was a chain. Only an undone import of customers can explain a gap."""
    undone = select(t.file_import.c.added).where(t.file_import.c.undone, t.file_import.c.kind == ImportKind.CUSTOMERS)
    removed_accounts = sum(db.execute(undone).scalars())
    for kind in list(Sealed)[:6]:  # Revision 0002 calls this, and has none of the later tables.
        ids = db.execute(select(kind.table.c.id).order_by(kind.table.c.id)).scalars().all()
        seal(db, kind, ids)
        if kind in (Sealed.ACCOUNT, Sealed.ENTRY) and ids and 0 < ids[-1] - len(ids) <= removed_accounts:
            seal_removal(db, kind, set(range(1, ids[-1])) - set(ids))
