"""Copies every row between a SQLite file and a database with the same revision of the tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import MetaData, TableClause, column, func, select, table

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
    ordered = sorted(found.sorted_tables, key=lambda each: each.name == "closed_month")
    plain = (table(each.name, *(column(own.name, own.type.as_generic()) for own in each.c)) for each in ordered)
    return [*plain, search_text]


def count_rows(db: Db, own: TableClause) -> int:
    return db.execute(select(func.count()).select_from(own)).scalar_one()


def copy_rows(source: Db, target: Database, db: Db, tables: Sequence[TableClause], progress: Progress) -> None:
    counts = [count_rows(source, each) for each in tables]
    done = 0

    def batches(own: TableClause) -> Iterator[Sequence[Sequence[Any]]]:
        nonlocal done
        with source.execute(select(own).execution_options(yield_per=_BATCH)) as result:
            for batch in result.partitions():
                progress(done := done + len(batch), sum(counts))
                yield batch

    for own, count in zip(tables, counts, strict=True):
        target.load(db, own, batches(own))
        if count_rows(db, own) != count:
            raise Refusal(f"The copy of the table {own.name} came out short, so nothing was stored. Try again.")
