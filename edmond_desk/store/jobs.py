"""The one large import or rebill that is under way, and the pieces that it has still to store."""

from collections.abc import Sequence

from sqlalchemy import bindparam, select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.record import Record

_JOB = select(t.job)
_PIECE = t.job_piece.c
_NEXT = select(t.job_piece).order_by(_PIECE.id).limit(1)
_DONE = t.job_piece.delete().where(_PIECE.id == bindparam("key"))


class Job(Record, frozen=True):
    """Until it is accepted, it is only being checked and has stored nothing. From then on it is certain to be done."""

    token: str
    title: str
    """Such as "import of customers.csv"."""
    who: str
    signature: str
    is_accepted: bool = False
    subject_id: int = 0
    """For an import, the id of its record."""


class KeptPiece(Record, frozen=True):
    id: int
    kind: str
    body: bytes


def current(db: Db) -> Job | None:
    return next(iter(rows.fetch(db, Job, _JOB)), None)


def put(db: Db, job: Job) -> None:
    rows.put(db, t.job, job)


def remove(db: Db, job: Job) -> None:
    db.execute(t.job.delete().where(t.job.c.token == job.token))


def keep(db: Db, pieces: Sequence[KeptPiece]) -> None:
    rows.insert_all(db, t.job_piece, pieces)


def next_piece(db: Db) -> KeptPiece | None:
    return next(iter(rows.fetch(db, KeptPiece, _NEXT)), None)


def strike_off(db: Db, piece: KeptPiece) -> None:
    db.execute(_DONE, {"key": piece.id})


def may_pass(db: Db, error: Exception) -> bool:
    """Whether the disk, the server or the computer failed, as against what was being stored."""
    driver, cause = db.dialect.loaded_dbapi, getattr(error, "orig", error)
    if isinstance(cause, driver.Error):
        return not isinstance(cause, driver.IntegrityError | driver.DataError)
    return db.invalidated or isinstance(cause, OSError | MemoryError | ImportError)
