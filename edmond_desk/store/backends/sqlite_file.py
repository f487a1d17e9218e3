"""One counter's records, in a SQLite file."""

import shutil
import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import local
from typing import Any, cast

from sqlalchemy import URL, TableClause, create_engine, event

from edmond_desk.store.backends.database import WAIT_SECONDS, Database, Db, LongJob
from edmond_desk.store.backends.turns import Turns, is_busy
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Damaged, FailedCheck, Outage, Refusal

_NEEDS_SQLITE = (3, 34)
# Without recursive triggers, INSERT OR REPLACE would get past the guards on issued bills.
_SETTINGS = ("foreign_keys = ON", "recursive_triggers = ON", "synchronous = FULL", "fullfsync = ON")
_LOG_BYTES = 4 * 2**20
# `_checkpoint` does what SQLite's own checkpoints would, once the log has grown past the size it is cut back to.
_LOG_SETTINGS = ("wal_autocheckpoint = 0", f"journal_size_limit = {_LOG_BYTES}")


class NotOurs(Refusal):
    def __init__(self, name: str) -> None:
        super().__init__(f"{name} is not an Edmond Desk database. Choose another file, or start a new utility.")


def _configure(connection: sqlite3.Connection, _: Any = None) -> None:
    connection.isolation_level = None  # The driver's own BEGIN comes too late to lock.
    for setting in (*_SETTINGS, *_LOG_SETTINGS, "cache_size = -16000"):
        connection.execute(f"PRAGMA {setting}")


def _driver(db: Db) -> sqlite3.Connection:
    return cast(sqlite3.Connection, db.connection.driver_connection)


class SqliteFile(Database):
    location: Path
    _READ, _WRITE = "BEGIN", "BEGIN IMMEDIATE"

    def __init__(self, path: Path, name: str = "") -> None:
        """`name` is what messages call a scratch file."""
        if sqlite3.sqlite_version_info < _NEEDS_SQLITE:
            raise Refusal(f"This Python has SQLite {sqlite3.sqlite_version}. Install one with 3.34 or later.")
        self.location, self._name = path, name or path.name
        url = URL.create("sqlite", database=str(path))
        self._engine = create_engine(url, connect_args={"timeout": WAIT_SECONDS}, hide_parameters=True)
        event.listen(self._engine, "connect", _configure)
        self._turns, self._thread = Turns(path), local()

    def _begin(self, db: Db, begin: str) -> None:
        if begin != self._WRITE:
            super()._begin(db, begin)
            return
        if getattr(self._thread, "long_jobs", 0):
            self._turns.give_way()
        self._turns.take(_driver(db))
        db.begin()  # SQLAlchemy commits only what it knows to have begun.

    def is_awaited(self, db: Db) -> bool:
        return self._turns.is_anyone_waiting()

    def refuse_without_room(self, size: int) -> None:
        if shutil.disk_usage(self.location.resolve().parent).free < size + _LOG_BYTES:
            raise Outage(f"The disk that holds {self._name} is full, or nearly.", "Free some space, and try again.")

    @contextmanager
    def writing(self) -> Iterator[Db]:
        with super().writing() as db:
            yield db
        if self.log_size() > _LOG_BYTES:
            self._checkpoint()

    def log_size(self) -> int:
        try:
            return Path(f"{self.location.resolve()}-wal").stat().st_size
        except OSError:
            return 0

    def _checkpoint(self) -> None:
        """Moves the log's pages into the database, while a second connection holds the write lock.

        Before 3.51.3, SQLite can lose a commit that restarts the log just as another connection begins a checkpoint
        (its "WAL-reset bug"). Under the write lock there is no such commit. The only other checkpoint is that of the
        last connection to close, which has the file to itself.
        """
        with (
            suppress(sqlite3.Error),  # The commit stands in the log, and the next write tries again.
            closing(sqlite3.connect(self.location, timeout=0, isolation_level=None)) as lock,
            closing(sqlite3.connect(self.location, timeout=0)) as mover,
        ):
            _configure(mover)
            lock.execute("BEGIN IMMEDIATE")
            mover.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()

    def refuse_if_cut_short(self) -> None:
        """SQLite reads the missing end of a last page as zeros, and its own check may see nothing wrong."""
        with self.reading() as db:
            page_size = db.exec_driver_sql("PRAGMA page_size").scalar_one()
        if self.location.stat().st_size % page_size:
            raise FailedCheck(f"{self._name} is damaged: the end of the file has been cut off.")

    def _explained(self, error: BaseException | None) -> Refusal | None:
        name = self._name
        match getattr(error, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_NOTADB:
                return NotOurs(name)
            case sqlite3.SQLITE_CORRUPT:
                return Damaged(f"{name} is damaged, and has not been changed.")
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                return Outage(f"Another program is writing to {name}.", "Try again in a moment.")
            case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
                return Outage(f"The disk that holds {name} is full or failing.", "Free some space, and try again.")
            case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
                return Refusal(
                    f"{self.location} cannot be opened for writing. Check that you may change it and its folder."
                )
        if str(error).startswith("Could not decode to UTF-8"):  # The driver gives this no code.
            return FailedCheck(f"{name} is damaged: it holds text that cannot be read.")
        return None

    def table_names(self, db: Db) -> list[str]:
        return list(db.exec_driver_sql("SELECT name FROM sqlite_master WHERE type = 'table'").scalars())

    @contextmanager
    def building(self) -> Iterator[Db]:
        """With keys checked row by row, dropping a table would take hours. A broken one is for `verify` to name."""
        with self._transaction("PRAGMA foreign_keys = OFF") as db:
            db.detach()  # No later write may get a connection that does not check them.
            db.exec_driver_sql(self._WRITE)
            yield db

    def drop(self, db: Db, tables: Sequence[str]) -> None:
        for name in sorted(tables):  # The search index sorts before its own tables, and takes them with it.
            db.exec_driver_sql(f"DROP TABLE IF EXISTS {db.dialect.identifier_preparer.quote(name)}")

    def load(self, db: Db, table: TableClause, batches: Iterable[Sequence[Sequence[Any]]]) -> None:
        names = table.c.keys()
        for batch in batches:
            db.execute(table.insert(), [dict(zip(names, row, strict=True)) for row in batch])

    @contextmanager
    def running(self, wait: Callable[[], None], job: LongJob = LongJob.RUN) -> Iterator[None]:
        # An empty database beside ours serves as the lock, since SQLite's locks work on every system.
        path = self.location.resolve()
        with self._explaining(), closing(sqlite3.connect(f"{path}-{job}", timeout=0, isolation_level=None)) as lock:
            while not _taken(lock):
                wait()
                time.sleep(0.1)
            self._thread.long_jobs = getattr(self._thread, "long_jobs", 0) + 1
            try:
                yield
            finally:
                self._thread.long_jobs -= 1

    def check(self, progress: Progress) -> None:
        self.refuse_if_cut_short()
        with self.reading() as db:
            _driver(db).set_progress_handler(lambda: _is_stopped(progress), 1_000_000)
            try:
                found = _driver(db).execute("PRAGMA integrity_check(1)").fetchone()
            finally:
                _driver(db).set_progress_handler(None, 0)
                progress(0, 0)
        if found != ("ok",):
            raise FailedCheck(f"{self._name} is damaged: it fails the database's own integrity check.")

    def copy_to(self, path: Path, progress: Progress) -> None:
        """Page for page, as it stood at one moment."""
        self.refuse_if_cut_short()
        with self.reading() as db, closing(sqlite3.connect(path)) as copy:
            self.table_names(db)  # The view is fixed only by a first read.
            try:
                _driver(db).backup(copy, pages=4000, progress=lambda _, left, pages: progress(pages - left, pages))
                copy.execute("PRAGMA journal_mode = DELETE")
            except sqlite3.OperationalError as error:
                raise SqliteFile(path, "the backup")._explained(error) or error from None

    def use_write_ahead_log(self) -> None:
        with self._explaining(), self._engine.connect() as db:
            db.exec_driver_sql("PRAGMA journal_mode = WAL")


def _taken(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if not is_busy(error):
            raise
        return False
    return True


def _is_stopped(progress: Progress) -> bool:
    try:
        progress(0, 0)
    except Exception:
        return True
    return False
