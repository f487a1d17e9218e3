"""Looks for what the desk itself never stores: a missing table, a dangling reference, a gap, an unreadable value."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from sqlalchemy import Column, Date, Executable, Integer, Text, TypeDecorator, cast, func, literal, select, union_all
from sqlalchemy.exc import DBAPIError

from edmond_desk.store import chain
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.chain import Sealed
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_SQLITE_ERROR = 1
_COLUMNS = {
    "sqlite": "SELECT m.name, c.name FROM sqlite_master AS m, pragma_table_info(m.name) AS c WHERE m.type = 'table'",
    "postgresql": (
        "SELECT relname, attname FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid "
        "WHERE relkind = 'r' AND attnum > 0 AND pg_table_is_visible(pg_class.oid)"
    ),
}
_NEVER_DELETED = (t.collection_step, t.run, t.file_import, t.tariff_version)


class Dangling(Record, frozen=True):
    table: str
    parent: str
    parent_id: str


class NumberingGap(Record, frozen=True):
    table: str
    first: int
    last: int


class UnreadableValue(Record, frozen=True):
    table: str
    column: str
    value: str


def missing_columns(db: Db) -> list[tuple[str, str]]:
    """Each with its table."""
    present = set(map(tuple, db.exec_driver_sql(_COLUMNS[db.dialect.name])))
    expected = ((table.name, column.name) for table in t.metadata.tables.values() for column in table.c)
    return [column for column in expected if column not in present]


def is_outage(db: Db, error: Exception) -> bool:
    """Whether the disk or the server failed, as against one record that could not be read."""
    if not isinstance(error, DBAPIError):
        return False
    sqlite_failed = getattr(error.orig, "sqlite_errorcode", _SQLITE_ERROR) != _SQLITE_ERROR
    return db.invalidated or sqlite_failed or bool(getattr(error.orig, "sqlstate", None))


@cache
def _dangling_query() -> Executable:
    queries = []
    for table in t.metadata.tables.values():
        for key in table.foreign_keys:
            parent = key.column.table.alias()
            is_there = select(parent).where(parent.c[key.column.name] == key.parent).exists()
            named = select(literal(table.name), literal(key.column.table.name), cast(key.parent, Text))
            queries.append(named.where(key.parent.is_not(None), ~is_there).distinct())
    return union_all(*queries)


def dangling(db: Db) -> list[Dangling]:
    """SQLite's own check is quick, but names no missing record. A server has none, so its keys are always followed."""
    if db.dialect.name == "sqlite" and not db.exec_driver_sql("PRAGMA foreign_key_check").first():
        return []
    return [Dangling(*row) for row in sorted(set(map(tuple, db.execute(_dangling_query()))))]


@cache
def _gaps_query() -> Executable:
    numbered = {table.name: select(table.c.id).subquery() for table in _NEVER_DELETED}
    for kind in (kind for kind in Sealed if "id" in kind.table.c):  # The chain accounts for every number it has seen.
        sealed = select(t.seal.c.record_id).where(t.seal.c.kind == kind.value)
        numbered[kind.value] = select(kind.table.c.id).union(sealed).subquery()
    queries = []
    for name, ids in numbered.items():
        pairs = select(ids.c.id, func.lag(ids.c.id, 1, 0).over(order_by=ids.c.id).label("previous")).subquery()
        queries.append(
            select(literal(name), pairs.c.previous + 1, pairs.c.id - 1).where(pairs.c.id - 1 > pairs.c.previous)
        )
    return union_all(*queries)


def gaps(db: Db) -> list[NumberingGap]:
    return [NumberingGap(*row) for row in sorted(map(tuple, db.execute(_gaps_query())))]


def is_intact(db: Db, progress: Progress) -> bool:
    try:
        return not (missing_columns(db) or dangling(db) or any(chain.breaks(db, progress)))
    except (DBAPIError, TypeError) as error:
        if is_outage(db, error):
            raise
        return False


def unreadable_values(db: Db) -> Iterator[UnreadableValue]:
    """It reads every date and figure, so it is for finding the cause once something has failed to load."""
    for table in t.metadata.tables.values():
        for column in table.c:
            if isinstance(column.type, Date | Integer | TypeDecorator):
                stored = db.execute(select(cast(column, Text)).where(column.is_not(None)).distinct()).scalars()
                for value in sorted(value for value in stored if not _parses(db, column, value)):
                    yield UnreadableValue(table.name, column.name, value)


def _parses(db: Db, column: Column[Any], value: str) -> bool:
    try:
        if isinstance(column.type, TypeDecorator):
            parsed = column.type.process_result_value(value, db.dialect)
        else:
            parsed = date.fromisoformat(value) if isinstance(column.type, Date) else int(value)
    except (ValueError, ArithmeticError, LookupError, Refusal):
        return False
    return not isinstance(parsed, Decimal) or parsed.is_finite()


def account_number_of(db: Db, kind: Sealed, record_id: int) -> str | None:
    """None where the record or its account is gone, or it belongs to no account."""
    table = kind.table
    if "account_id" not in table.c:
        return None
    query = select(t.account.c.number).where(table.c.account_id == t.account.c.id, kind.key == record_id)
    return db.execute(query).scalar()
