"""Copies every row between a SQLite file and a database with the same revision of the tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import Any

from sqlalchemy import Boolean, ColumnClause, Date, LargeBinary, TableClause, column, func, select, table

from edmond_desk.store.backends.database import Database, Db
from edmond_desk.store.tables import search_text
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

_BATCH = 1000
_OURS = "m.type = 'table' AND NOT (m.name GLOB 'search_text*' OR m.name GLOB 'sqlite_*' OR m.name GLOB 'alembic_*')"
_COLUMNS = f"SELECT m.name, c.name, c.type FROM sqlite_master AS m, pragma_table_info(m.name) AS c WHERE {_OURS}"
_PARENTS = (
    'SELECT m.name, k."table" FROM sqlite_master AS m, pragma_foreign_key_list(m.name) AS k '
    f'WHERE {_OURS} AND k."table" != m.name'
)
_CONVERTED: dict[str, Any] = {"DATE": Date, "BOOLEAN": Boolean, "BLOB": LargeBinary}
"""The types that the two back ends keep differently."""


def tables_of(file: Db) -> list[TableClause]:
    """Read from the file itself, since it may be of an older revision. Each comes after those that it refers to."""
    columns: defaultdict[str, list[ColumnClause[Any]]] = defaultdict(list)
    for name, field, declared in file.exec_driver_sql(_COLUMNS):
        columns[name].append(column(field, _CONVERTED.get(declared)))
    order = TopologicalSorter[str](dict.fromkeys(columns, ()))
    for name, parent in file.exec_driver_sql(_PARENTS):
        order.add(name, parent)
    order.add("closed_month", "entry")  # A closed month takes no entry.
    return [*(table(name, *columns[name]) for name in order.static_order()), search_text]


def count_rows(db: Db, counted: TableClause) -> int:
    return db.execute(select(func.count()).select_from(counted)).scalar_one()


def copy_rows(source: Db, target: Database, db: Db, tables: Sequence[TableClause], progress: Progress) -> None:
    counts = [count_rows(source, copied) for copied in tables]
    done = 0

    def batches(copied: TableClause) -> Iterator[Sequence[Sequence[Any]]]:
        nonlocal done
        with source.execute(select(copied).execution_options(yield_per=_BATCH)) as result:
            for batch in result.partitions():
                progress(done := done + len(batch), sum(counts))
                yield batch

    for copied, count in zip(tables, counts, strict=True):
        if count:
            target.load(db, copied, batches(copied))
        if count_rows(db, copied) != count:
            raise Refusal(f"The copy of the table {copied.name} was incomplete, so nothing was stored. Try again.")
