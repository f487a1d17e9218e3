"""Opens a utility's database, or makes one whole."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from edmond_desk.store import schema
from edmond_desk.store.backends.database import Database, Db
from edmond_desk.store.backends.location import Location, Server
from edmond_desk.store.backends.sqlite_file import NotOurs, SqliteFile
from edmond_desk.values.refusal import Absent, Refusal

if TYPE_CHECKING:
    from edmond_desk.store.backends.postgresql import Postgresql

_SIDE_FILES = ("-wal", "-shm", "-journal")


def _on(server: Server) -> "Postgresql":
    try:
        from edmond_desk.store.backends.postgresql import Postgresql
    except ImportError:
        raise Refusal('PostgreSQL needs its driver. Install it with: pip install "psycopg[binary]"') from None
    return Postgresql(server)


def _at(path: Path) -> SqliteFile:
    if not path.exists():
        raise Absent(f"There is no database at {path}. Check the path, or make one with init or demo.")
    if not path.is_file():
        raise NotOurs(path.name)
    return SqliteFile(path)


def _revision(database: Database, db: Db) -> str:
    name = database.location.name
    if revision := schema.revision_of(database, db):
        schema.refuse_if_newer(revision, name)
        return revision
    if isinstance(database.location, Path):
        raise NotOurs(name)
    if database.table_names(db):
        raise Refusal(f"{name} holds another program's tables, and is left as it is. Choose another database.")
    raise Absent(f"{name} holds no utility yet. Start one there, or restore a backup.")


def open_database(location: Location, before_migrating: Callable[[Database], object]) -> Database:
    database = _at(location) if isinstance(location, Path) else _on(location)
    try:
        with database.reading() as db:
            is_current = _revision(database, db) == schema.REVISIONS[-1]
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
    return Refusal(f"{location} already exists, and is left as it is. Choose another name.")


@contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """An empty file that only its owner can read, and that is gone afterwards unless it has been moved."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, name = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
        os.close(handle)
    except OSError as error:
        raise Refusal(f"A file cannot be made in {path.parent}: {error.strerror}. Choose another folder.") from None
    try:
        yield Path(name)
    finally:
        for ending in ("", *_SIDE_FILES):
            Path(name + ending).unlink(missing_ok=True)


def put_in_place(part: Path, path: Path) -> None:
    """So that it is there, whole, even after a power cut."""
    with part.open("rb+") as file:
        os.fsync(file.fileno())
    part.replace(path)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def set_aside(path: Path, kept: Path) -> None:
    """With its log, which holds the latest commits, and which SQLite would apply to the next file of that name."""
    try:
        for ending in ("", *_SIDE_FILES):
            if (own := Path(f"{path}{ending}")).exists():
                own.rename(f"{kept}{ending}")
    except OSError as error:
        raise Refusal(f"{path} cannot be moved aside: {error.strerror}. Close any other window that has it.") from None


def adopt(part: Path, path: Path) -> None:
    """Makes a finished scratch file the database at that path."""
    with closing(SqliteFile(part, path.name)) as database:
        database.use_write_ahead_log()
    if path.exists():
        raise _exists(path)
    set_aside(path, part.with_suffix(".left"))
    put_in_place(part, path)


@contextmanager
def new_database(location: Location) -> Iterator[tuple[Database, Db]]:
    """One write, with the tables made. A failure leaves no half-made utility."""
    if isinstance(location, Server):
        with closing(_on(location)) as server:
            server.create()
            with server.building() as db:
                if server.table_names(db):
                    raise _exists(location)
                schema.migrate(db)
                yield server, db
        return
    if location.exists():
        raise _exists(location)
    with scratch_beside(location) as part:
        with closing(SqliteFile(part, location.name)) as database, database.building() as db:
            schema.migrate(db)
            yield database, db
        adopt(part, location)
