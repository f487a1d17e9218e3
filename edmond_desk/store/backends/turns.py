"""Hands a SQLite file's write lock fairly from a long job to the counters.

SQLite keeps no queue, and its own waiting sleeps ever longer, so a job that writes without pause would starve them.
Here a writer that must wait says so, by holding a read lock on an empty database beside ours, and tries often. The
system frees that lock if the writer dies.
"""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from edmond_desk.store.backends.database import WAIT_SECONDS

_PAUSE_SECONDS = 0.002
_LONGEST_COURTESY_SECONDS = 0.2
"""However busy the counters are, the job goes on."""


def is_busy(error: sqlite3.Error) -> bool:
    return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY


class Turns:
    def __init__(self, database: Path) -> None:
        self._path = Path(f"{database.resolve()}-turn")

    def take(self, connection: sqlite3.Connection) -> None:
        """Begins a write."""
        limit, is_announced = time.monotonic() + WAIT_SECONDS, False
        with ExitStack() as stack:
            connection.execute("PRAGMA busy_timeout = 0")
            stack.callback(connection.execute, f"PRAGMA busy_timeout = {WAIT_SECONDS * 1000:.0f}")
            while True:
                try:
                    connection.execute("BEGIN IMMEDIATE")
                    return
                except sqlite3.OperationalError as error:
                    if not is_busy(error) or time.monotonic() > limit:
                        raise
                if not is_announced:
                    with suppress(sqlite3.Error):  # Unannounced, it still gets the lock when that is free.
                        stack.enter_context(self._waiting())
                        is_announced = True
                time.sleep(_PAUSE_SECONDS)

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        with closing(sqlite3.connect(self._path, timeout=0, isolation_level=None)) as sign:
            sign.execute("BEGIN")
            sign.execute("SELECT count(*) FROM sqlite_master").fetchall()
            yield

    def is_anyone_waiting(self) -> bool:
        if not self._path.exists():
            return False
        try:
            with closing(sqlite3.connect(self._path, timeout=0, isolation_level=None)) as probe:
                probe.execute("PRAGMA journal_mode = OFF")
                probe.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            return is_busy(error)
        return False

    def give_way(self) -> None:
        limit = time.monotonic() + _LONGEST_COURTESY_SECONDS
        while self.is_anyone_waiting() and time.monotonic() < limit:
            time.sleep(_PAUSE_SECONDS)
