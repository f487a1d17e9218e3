"""Puts a backup's unpacked records in place, all or nothing."""

from pathlib import Path

from edmond_desk.store import integrity, schema
from edmond_desk.store.backends.database import Database, Db
from edmond_desk.store.backends.factory import adopt, new_database
from edmond_desk.store.backends.location import Location
from edmond_desk.store.backends.sqlite_file import SqliteFile
from edmond_desk.store.copies.transfer import copy_rows, tables_of
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal


def _fill(records: SqliteFile, database: Database, db: Db, progress: Progress) -> None:
    with records.reading() as source:
        if not isinstance(database, SqliteFile) and (broken := integrity.dangling(source)):
            raise Refusal(
                f"A server cannot take this backup, because {broken[0].parent} record {broken[0].parent_id} is missing "
                "from it. Nothing was changed. Choose an earlier backup, or restore this one to a file."
            )
        copy_rows(source, database, db, tables_of(source), progress)


def restore_as_new(records: SqliteFile, location: Location, progress: Progress) -> None:
    if isinstance(location, Path):
        records.close()
        adopt(records.location, location)
        return
    with new_database(location) as (database, db):
        _fill(records, database, db, progress)


def replace_records(records: SqliteFile, database: Database, db: Db, progress: Progress) -> None:
    """Inside `building`. The database stays where it is, since other counters may have it open."""
    with records.reading() as source:
        our_tables = [table.name for table in tables_of(source)]
    database.drop(db, [*our_tables, "alembic_version"])
    schema.migrate(db)
    _fill(records, database, db, progress)
