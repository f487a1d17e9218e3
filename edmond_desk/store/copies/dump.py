"""Every record as plain rows, for an export of the whole database."""

from collections.abc import Iterator, Sequence

from sqlalchemy import func, select, type_coerce

from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import TEXT, JsonText

_LEFT_OUT = (
    "search_name",
    "search_word",
    "logo",
    "interval_block",
    "staff",
    "access",
    "recovery_code",
    "last_backup",
    "request",
    "bank_key",
    "job",
    "job_piece",
)
"""Two are not text, sign-in and keys are not to share, and the rest are working data."""


def table_names() -> list[str]:
    return [name for name in t.metadata.tables if name not in _LEFT_OUT]


def columns_of(name: str) -> list[str]:
    return [column.name for column in t.metadata.tables[name].columns]


def rows_of(db: Db, name: str) -> Iterator[Sequence[object]]:
    table = t.metadata.tables[name]
    columns = (type_coerce(column, TEXT) if isinstance(column.type, JsonText) else column for column in table.columns)
    yield from db.execute(select(*columns).order_by(*table.primary_key).execution_options(yield_per=500))


def interval_meters(db: Db) -> list[tuple[int, str, int]]:
    """Each meter that has interval data, with its number and its latest import."""
    block = t.interval_block.c
    query = select(t.meter.c.id, t.meter.c.number, func.max(block.serial)).join(t.interval_block).group_by(t.meter.c.id)
    return list(db.execute(query.order_by(t.meter.c.id)))


def logos(db: Db) -> list[tuple[int, bytes]]:
    return list(db.execute(select(t.logo)))
