"""Opens a utility's database, or makes one whole."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from edmond_desk.store import schema
from edmond_desk.store.backends.database import Database, Db
from edmond_desk.store.backends.location import Location, Server
from edmond_desk.store.backends.scratch import SIDE_FILES, put_in_place, scratch_beside
from edmond_desk.store.backends.sqlite_file import NotOurs, SqliteFile
from edmond_desk.values.refusal import Absent, Refusal

if TYPE_CHECKING:
    from edmond_desk.store.backends.postgresql import Postgresql


def _on_server(server: Server) -> "Postgresql":
    try:
        from edmond_desk.store.backends.postgresql import Postgresql
    except ImportError:
        raise Refusal('PostgreSQL needs its driver. Install it with: pip install "psycopg[binary]"') from None
    return Postgresql(server)


def _in_file(path: Path) -> SqliteFile:
    try:
        if not path.exists():
            raise Absent(f"There is no database at {path}. Check the path, or create one with init or demo.")
        if not path.is_file() or is_empty_file(path):  # SQLite would delete the log of an emptied file.
            raise NotOurs(path.name)
    except OSError as error:
        raise Refusal(f"{path} cannot be opened: {error.strerror}. Check the path and your access to it.") from None
    return SqliteFile(path)


def _revision(database: Database, db: Db) -> str:
    name = database.location.name
    if revision := schema.revision_of(database, db):
        schema.refuse_if_newer(revision, name)
        return revision
    if isinstance(database.location, Path):
        raise NotOurs(name)
    if database.table_names(db):
        raise Refusal(f"{name} holds another program's tables, and was not changed. Choose another database.")
    raise Absent(f"{name} holds no utility yet. Start one there, or restore a backup.")


def open_database(location: Location, before_migrating: Callable[[Database], object]) -> Database:
    database = _in_file(location) if isinstance(location, Path) else _on_server(location)
    try:
        with database.reading() as db:
            is_current = _revision(database, db) == schema.REVISIONS[-1]
        if isinstance(database, SqliteFile) and not database.log_size():  # A log may hold the page that is cut.
            database.refuse_if_cut_short()
        if not is_current:
            with database.building() as db:
                if _revision(database, db) != schema.REVISIONS[-1]:  # Another counter may have got there first.
                    before_migrating(database)
                    schema.migrate(db)
    except BaseException:
        database.close()
        raise
    return database


def _exists(location: Location) -> Refusal:
    return Refusal(f"{location} already exists, and was not changed. Choose another name.")


def is_empty_file(location: Location) -> bool:
    return isinstance(location, Path) and location.is_file() and location.stat().st_size == 0


def set_aside(path: Path, kept: Path, endings: Sequence[str] = ("", *SIDE_FILES)) -> None:
    """With its log, which holds the latest commits, and which SQLite would apply to the next file of that name."""
    try:
        for ending in endings:
            if (file := Path(f"{path}{ending}")).exists():
                file.rename(f"{kept}{ending}")
    except OSError as error:
        raise Refusal(f"{path} cannot be moved aside: {error.strerror}. Close any other window that has it.") from None


def adopt(part: Path, path: Path) -> None:
    """Makes a finished scratch file the database at that path, where there is no file or an empty one."""
    with closing(SqliteFile(part, path.name)) as database:
        database.use_write_ahead_log()
    if path.exists() and not is_empty_file(path):
        raise _exists(path)
    set_aside(path, part.with_suffix(".left"), SIDE_FILES)
    put_in_place(part, path)


@contextmanager
def new_database(location: Location) -> Iterator[tuple[Database, Db]]:
    """One write, with the tables made. A failure leaves no half-made utility."""
    if isinstance(location, Server):
        with closing(_on_server(location)) as server:
            server.create()
            with server.building() as db:
                if server.table_names(db):
                    raise _exists(location)
                schema.migrate(db)
                yield server, db
        return
    if os.path.exists(location):  # noqa: PTH110 (Path.exists raises in a denied folder.)
        raise _exists(location)
    with scratch_beside(location) as part:
        with closing(SqliteFile(part, location.name)) as database, database.building() as db:
            schema.migrate(db)
            yield database, db
        adopt(part, location)
