"""Opens, makes and migrates the SQLite file, and runs each piece of work as one transaction."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError

from edmond_desk.values.refusal import Refusal

REVISIONS = ("0001",)
"""Oldest first. Listed here so that opening a current database never imports Alembic."""

_NEEDS_SQLITE = (3, 34)
_WAIT_SECONDS = 10

Db = Connection


def database_path(location: str | Path) -> Path:
    if isinstance(location, Path) or "://" not in location:
        return Path(location).expanduser().absolute()
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        raise Refusal("That database URL cannot be read. Give a file path, or sqlite:///PATH.") from None
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise Refusal("Edmond Desk keeps its data in a SQLite file. Give a file path, or sqlite:///PATH.")
    return Path(url.database).absolute()


class Database:
    def __init__(self, path: Path) -> None:
        if sqlite3.sqlite_version_info < _NEEDS_SQLITE:
            raise Refusal(f"This Python has SQLite {sqlite3.sqlite_version}. Install one with 3.34 or later.")
        self.path = path
        self._engine = create_engine(URL.create("sqlite", database=str(path)), connect_args={"timeout": _WAIT_SECONDS})
        event.listen(self._engine, "connect", _configure)

    @contextmanager
    def reading(self) -> Iterator[Db]:
        """One consistent view, which no writer has to wait for."""
        with self._transaction("BEGIN") as db:
            yield db

    @contextmanager
    def writing(self) -> Iterator[Db]:
        """Takes the write lock first, so that what is checked inside still holds at the commit."""
        with self._transaction("BEGIN IMMEDIATE") as db:
            yield db

    @contextmanager
    def rehearsing(self) -> Iterator[Db]:
        """A write that is taken back, to see what it would do."""
        with self.writing() as db:
            yield db
            db.rollback()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Db]:
        try:
            with self._engine.connect() as db:
                db.exec_driver_sql(begin)
                yield db
                db.commit()
        except IntegrityError:
            raise
        except DBAPIError as error:
            if (refusal := self._explained(error.orig)) is None:
                raise
            raise refusal from error

    def _explained(self, error: BaseException | None) -> Refusal | None:
        name = self.path.name
        match getattr(error, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_NOTADB:
                return not_ours(self.path)
            case sqlite3.SQLITE_CORRUPT:
                return Refusal(f"{name} is damaged. Keep it as it is, and put back your latest copy.")
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                return Refusal(f"Another program is writing to {name}. Nothing was stored; try again in a moment.")
            case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
                return Refusal(f"The disk that holds {name} is full or failing. Nothing was stored; free some space.")
            case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
                return Refusal(
                    f"{self.path} cannot be opened for writing. Check that you may change it and its folder."
                )
        return None

    def migrate(self) -> None:
        from alembic import command
        from alembic.config import Config

        config = Config()
        config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
        with self.writing() as db:
            config.attributes["connection"] = db
            command.upgrade(config, "head")

    def revision(self) -> str | None:
        with self.reading() as db:
            names = set(db.exec_driver_sql("SELECT name FROM sqlite_master WHERE type = 'table'").scalars())
            if not {"alembic_version", "utility", "bill_claim"} <= names:
                return None
            return db.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()

    def use_write_ahead_log(self) -> None:
        with self._engine.connect() as db:
            db.exec_driver_sql("PRAGMA journal_mode = WAL")

    def close(self) -> None:
        self._engine.dispose()


def _configure(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # The driver's own BEGIN comes too late to lock.
    # Without recursive triggers, INSERT OR REPLACE would get past the guards on issued bills.
    for setting in ("foreign_keys = ON", "recursive_triggers = ON", "synchronous = FULL", "cache_size = -16000"):
        connection.execute(f"PRAGMA {setting}")


def not_ours(path: Path) -> Refusal:
    return Refusal(f"{path.name} is not an Edmond Desk database. Choose another file, or start a new utility.")


def open_database(location: str | Path) -> Database:
    path = database_path(location)
    if not path.exists():
        raise Refusal(f"There is no database at {path}. Check the path, or make one with init or demo.")
    if not path.is_file():
        raise not_ours(path)
    database = Database(path)
    try:
        revision = database.revision()
        if revision is None:
            raise not_ours(path)
        if revision not in REVISIONS:
            raise Refusal(
                f"{path.name} was written by a newer Edmond Desk, and is left untouched. Install that release."
            )
        if revision != REVISIONS[-1]:
            database.migrate()
    except BaseException:
        database.close()
        raise
    return database


@contextmanager
def new_database(location: str | Path) -> Iterator[Database]:
    """Built under another name and then put in place, so that a failure leaves no half-made utility."""
    path = database_path(location)
    exists = Refusal(f"{path} already exists, and is left as it is. Choose another name.")
    if path.exists():
        raise exists
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, name = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
        os.close(handle)
    except OSError as error:
        raise Refusal(f"A database cannot be made in {path.parent}: {error.strerror}. Choose another folder.") from None
    database = Database(Path(name))
    try:
        database.migrate()
        yield database
        database.use_write_ahead_log()
        database.close()
        if path.exists():
            raise exists
        database.path.rename(path)
    finally:
        database.close()
        database.path.unlink(missing_ok=True)
