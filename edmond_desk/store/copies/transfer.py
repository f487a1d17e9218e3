"""Copies every row between a SQLite file and a database with the same revision of the tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import MetaData, Table, TableClause, column, func, select, table

from edmond_desk.store.backends.database import Database, Db
from edmond_desk.store.tables import search_text
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

_BATCH = 1000


def tables_of(file: Db) -> list[TableClause]:
    """Read from the file itself, since it may be of an older revision. Each comes after those that it refers to."""
    found = MetaData()
    found.reflect(file, only=lambda name, _: not name.startswith(("search_text", "alembic_")))
    # A closed month takes no entry, so those come last.
    ordered = sorted(found.sorted_tables, key=lambda stored: stored.name == "closed_month")
    return [*map(_portable, ordered), search_text]


def _portable(stored: Table) -> TableClause:
    return table(stored.name, *(column(field.name, field.type.as_generic()) for field in stored.c))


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
            raise Refusal(f"The copy of the table {copied.name} came out short, so nothing was stored. Try again.")
