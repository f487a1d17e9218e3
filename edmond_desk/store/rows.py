"""Moves frozen records in and out of tables whose columns have the same names."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, lru_cache
from itertools import chain
from operator import attrgetter, itemgetter
from typing import Any, TypeVar

import msgspec
from sqlalchemy import Column, ColumnElement, Date, Dialect, Executable, Table, TableClause, bindparam, func, select
from sqlalchemy.exc import DBAPIError

from edmond_desk.store.backends.database import Db
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

T = TypeVar("T")
R = TypeVar("R", bound=Record)
_MANY = 10
_ROWS_AT_ONCE = (50, 10, 1)
"""SQLite keeps a journal for each statement. Only a few sizes are used, since each is compiled anew."""


@cache
def _shared_names(table: Table, kind: type[Record]) -> list[str]:
    return [name for name in kind.__struct_fields__ if name in table.c]


# These are kept, since building a statement and finding its compiled form takes longer than running it.
@cache
def _insert(table: TableClause) -> Executable:
    return table.insert()


@cache
def _delete_by_key(table: Table) -> Executable:
    return table.delete().where(*(key == bindparam(key.name) for key in table.primary_key))


@cache
def _last_id(table: TableClause) -> Executable:
    return select(func.max(table.c.id))


def values_of(table: Table, record: Record, **others: Any) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in _shared_names(table, type(record))} | others
    if not values.get("id", True):
        del values["id"]
    return values


def fetch(db: Db, kind: type[R], query: Executable, **parameters: Any) -> list[R]:
    result = db.execute(query, parameters)
    names = [str(name) for name in result.keys()]  # noqa: SIM118
    return [kind(**dict(zip(names, row, strict=True))) for row in result.all()]


@cache
def _each_value(column: Column[str]) -> Executable:
    found = select(func.min(column).label("value")).cte("found", recursive=True)
    following = select(func.min(column)).where(column > found.c.value).correlate(found).scalar_subquery()
    found = found.union_all(select(following).where(found.c.value.is_not(None)))
    return select(found.c.value).where(found.c.value > "")


def values_in(db: Db, column: Column[str]) -> set[str]:
    """The few texts in an indexed column. It steps from each to the next, where DISTINCT would read every row."""
    return set(db.execute(_each_value(column)).scalars())


def columns_of(table: Table, kind: type[Record]) -> list[Column[Any]]:
    """In the order of the record's fields, so that a row can be passed to it as it is."""
    return [table.c[name] for name in _shared_names(table, kind)]


def among(column: ColumnElement[Any]) -> ColumnElement[bool]:
    """For `grouped`."""
    return column.in_(bindparam("ids", expanding=True))


def grouped(
    db: Db, make: Callable[..., T], query: Executable, ids: Sequence[int], **more: Any
) -> defaultdict[int, list[T]]:
    """Records by the query's first column, each made from the others."""
    found: defaultdict[int, list[T]] = defaultdict(list)
    for key, *values in db.execute(query, {"ids": ids, **more}).all():
        found[key].append(make(*values))
    return found


def insert(db: Db, table: Table, record: R, **others: Any) -> R:
    """Returns the record with its new id."""
    return msgspec.structs.replace(record, id=insert_row(db, table, values_of(table, record, **others)))


def insert_row(db: Db, table: Table, values: dict[str, Any]) -> int:
    """Returns its id."""
    insert_values(db, table, [values])
    return int(values["id"])


def insert_all(db: Db, table: Table, records: Sequence[Record]) -> list[dict[str, Any]]:
    """Returns the rows, with any ids that they were given."""
    insert_values(db, table, stored := [values_of(table, record) for record in records])
    return stored


def insert_records(db: Db, table: Table, records: Sequence[Record], **same: Any) -> None:
    """The quickest way, for records that have their ids or need none. `same` holds for them all."""
    if len(records) < _MANY:
        insert_values(db, table, [values_of(table, record, **same) for record in records])
        return
    columns = {name: list(map(attrgetter(name), records)) for name in _shared_names(table, type(records[0]))}
    _insert_by_columns(db, table, columns | {name: [value] * len(records) for name, value in same.items()})


def insert_values(db: Db, table: TableClause, rows: list[dict[str, Any]]) -> None:
    """Rows that have no id are given the next ones."""
    if rows and "id" in table.c and "id" not in rows[0]:
        for number, row in enumerate(rows, next_id(db, table)):
            row["id"] = number
    if len(rows) >= _MANY:
        _insert_by_columns(db, table, {name: list(map(itemgetter(name), rows)) for name in rows[0]})
    elif rows:
        db.execute(_insert(table), rows)


def _insert_by_columns(db: Db, table: TableClause, given: dict[str, list[Any]]) -> None:
    """SQLAlchemy prepares each row by itself, which takes longer than the database does to store it."""
    names = tuple(name for name, values in given.items() if any(value is not None for value in values))
    into, converters = _bulk_insert(db.dialect, table, names)
    columns = [
        list(map(convert, given[name])) if convert else given[name]
        for name, convert in zip(names, converters, strict=True)
    ]
    if db.dialect.name == "sqlite":
        _insert_in_file(db, into, len(names), tuple(chain.from_iterable(zip(*columns, strict=True))))
    else:
        _copy_to_server(db, f"COPY {into} FROM STDIN", columns)


def _insert_in_file(db: Db, into: str, width: int, values: tuple[Any, ...]) -> None:
    row = f"({', '.join('?' * width)})"
    for count in _ROWS_AT_ONCE:
        size = count * width
        if lots := [values[first : first + size] for first in range(0, len(values) - size + 1, size)]:
            db.exec_driver_sql(f"INSERT INTO {into} VALUES {', '.join([row] * count)}", lots)
            values = values[len(lots) * size :]


def _copy_to_server(db: Db, statement: str, columns: list[list[Any]]) -> None:
    driver = db.dialect.loaded_dbapi
    try:
        with db.connection.cursor() as cursor, cursor.copy(statement) as copy:  # type: ignore[attr-defined]
            for row in zip(*columns, strict=True):
                copy.write_row(row)
    except driver.Error as error:  # As SQLAlchemy treats the failure of any other statement.
        if is_lost := db.dialect.is_disconnect(error, db.connection, None):
            db.invalidate(error)
        raise DBAPIError.instance(statement, None, error, driver.Error, connection_invalidated=is_lost) from error


@lru_cache(maxsize=256)
def _bulk_insert(
    dialect: Dialect, table: TableClause, names: tuple[str, ...]
) -> tuple[str, list[Callable[[Any], Any] | None]]:
    def converter(name: str) -> Callable[[Any], Any] | None:
        kind = table.c[name].type
        if dialect.name == "sqlite" and isinstance(kind, Date):
            return _day_text
        return kind.dialect_impl(dialect).bind_processor(dialect)

    quote = dialect.identifier_preparer.quote
    return f"{quote(table.name)} ({', '.join(map(quote, names))})", list(map(converter, names))


@lru_cache(maxsize=4096)
def _day_text(day: date | None) -> str | None:
    return date.isoformat(day) if day else None


def put(db: Db, table: Table, record: Record, **others: Any) -> None:
    """Replaces the row with the same key, if there is one."""
    values = values_of(table, record, **others)
    db.execute(_delete_by_key(table), {key.name: values[key.name] for key in table.primary_key})
    db.execute(_insert(table), values)


def save(db: Db, table: Table, record: R) -> R:
    """Inserts a new record, or updates one that nobody else has changed since it was read."""
    values = values_of(table, record)
    if "id" not in values:
        return insert(db, table, record)
    unchanged = (table.c.id == values["id"], table.c.version == values["version"])
    if db.execute(table.update().where(*unchanged), values | {"version": values["version"] + 1}).rowcount != 1:
        raise Refusal("Someone else changed this while you had it open. Open it again, and redo your change.")
    return msgspec.structs.replace(record, version=values["version"] + 1)


def next_id(db: Db, table: TableClause) -> int:
    """Safe only inside a write, which holds the lock."""
    return (db.execute(_last_id(table)).scalar() or 0) + 1
