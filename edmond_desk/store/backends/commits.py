"""Asks a PostgreSQL server what became of a commit whose answer never came, so that nothing is entered twice."""

import time
from contextlib import suppress
from datetime import datetime
from enum import Enum, auto

from sqlalchemy import text

from edmond_desk.store.backends.database import Database, Db
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import GotThrough, Refusal

_ASKING_SECONDS = 3
_CURRENT = text("SELECT CAST(pg_current_xact_id_if_assigned() AS text), pg_postmaster_start_time()")
# The server refuses to be asked about a number that it has not given out, as can happen after a crash.
_STATUS = text(
    "SELECT CASE WHEN id < pg_snapshot_xmax(pg_current_snapshot()) THEN pg_xact_status(id) END, "
    "pg_postmaster_start_time() FROM CAST(:id AS xid8) AS id"
)


class Fate(Enum):
    STORED = auto()
    NOT_STORED = auto()
    UNKNOWN = auto()


class Commit(Record, frozen=True):
    """With no `id`, it wrote nothing."""

    id: str | None
    server_started: datetime


def coming(db: Db) -> Commit:
    return Commit(*db.execute(_CURRENT).one())


def fate_of(database: Database, commit: Commit) -> Fate:
    if commit.id is None:
        return Fate.STORED
    limit = time.monotonic() + _ASKING_SECONDS
    while time.monotonic() < limit:
        with suppress(Refusal), database.reading() as db:
            status, started = db.execute(_STATUS, {"id": commit.id}).one()
            if status == "aborted":
                return Fate.NOT_STORED
            if started != commit.server_started:
                break
            if status == "committed":
                return Fate.STORED
        time.sleep(0.1)
    return Fate.UNKNOWN


def warning_about(db: Db, commit: Commit) -> Refusal | None:
    """Under the write lock, when that commit is over for certain."""
    status, started = db.execute(_STATUS, {"id": commit.id}).one()
    if status != "committed":
        return None
    if started == commit.server_started:
        return GotThrough(
            "What you were saving when the connection was lost was stored, so do not enter it again. "
            "Nothing more has been stored."
        )
    # A server that has crashed may have given the same number to another counter's step.
    return Refusal(
        "What you were saving when the server stopped was probably stored. Nothing else was, so look for it "
        "before you save again."
    )
