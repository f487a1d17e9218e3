"""A large import or rebill: checked whole with no lock, then stored without holding up a payment, all or nothing.

While a job is on record, only writes that cannot outdate its plan go on (`Desk.writing`). It is stored in one write
unless a counter comes to wait for that. Then a short write accepts it, by keeping all of its pieces. Each later write
stores a few and strikes them off, so whoever finds the job without its process can finish it.
"""

import logging
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from importlib import import_module
from uuid import uuid4

from msgspec.structs import replace

from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import jobs
from edmond_desk.store.backends.database import Db, LongJob
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.store.jobs import Job, KeptPiece
from edmond_desk.values.progress import Canceled, Progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Damaged, InDoubt, Outdated, Refusal

_LONGEST_WRITE_SECONDS = 0.25
"""Of an accepted job, while nobody waits. A longer one's commit would keep the next counter waiting."""
_ROOM_PER_BYTE = 3
_HOME_OF_PIECES = "edmond_desk.desk.imports.file_import"
"""Importing it defines every kind of piece."""


class Storing:
    """One write's share of a job."""

    def __init__(self, desk: Desk, db: Db, subject_id: int) -> None:
        self.desk, self.db, self.subject_id = desk, db, subject_id
        self.results: list[Record] = []

    @cached_property
    def office(self) -> Office:
        return load_office(self.desk, self.db)


class JobPiece(Record, frozen=True):
    """What has been checked, and takes a few hundredths of a second to store.

    It is kept as JSON under its class's name, and a later release may be the one to store it. So a kind of piece may
    gain fields, but never lose or rename one.
    """

    def store(self, storing: Storing) -> None:
        """Never refuses. It must allow for the money that counters have posted since it was planned."""
        raise NotImplementedError

    @property
    def room(self) -> int:
        """The bytes that it stores besides what it holds."""
        return 0


@cache
def _reader(kind: str) -> JsonReader[JobPiece]:
    if all(known.__name__ != kind for known in JobPiece.__subclasses__()):
        import_module(_HOME_OF_PIECES)
    return JsonReader({known.__name__: known for known in JobPiece.__subclasses__()}[kind])


def _opened(kept: KeptPiece) -> JobPiece:
    return _reader(kept.kind)(zlib.decompress(kept.body).decode())


class JobPlan:
    """A job's pieces, in order. They are packed as they come, so that a large file takes little memory."""

    def __init__(self) -> None:
        self.pieces: list[KeptPiece] = []
        self.room = 0

    def add(self, piece: JobPiece) -> None:
        kind, text = type(piece).__name__, to_json(piece)
        self.pieces.append(KeptPiece(len(self.pieces) + 1, kind, zlib.compress(text.encode(), 1)))
        self.room += _ROOM_PER_BYTE * len(text) + piece.room

    def extend(self, later: "JobPlan") -> None:
        self.pieces += [replace(kept, id=kept.id + len(self.pieces)) for kept in later.pieces]
        self.room += later.room

    def store_whole(self, desk: Desk, db: Db, subject_id: int) -> list[Record]:
        """For a small one, in the write that planned it. Returns the pieces' results."""
        storing = Storing(desk, db, subject_id)
        for kept in self.pieces:
            _opened(kept).store(storing)
        return storing.results


@contextmanager
def begun(desk: Desk, title: str, supervisor_task: str, progress: Progress) -> Iterator[Job]:
    """Waits for any other job. Inside, what is read stays true, but for money and notes."""
    job = Job(uuid4().hex, title, desk.who, desk.signature())
    with desk.database.running(lambda: progress(0, 0), LongJob.BULK):
        _settle(desk)
        _record(desk, job, supervisor_task)
        try:
            yield job
        except InDoubt:
            raise  # Another write here would swallow the answer to that doubt.
        except BaseException:
            with suppress(Refusal):  # The next write does it then.
                _withdraw(desk, job)
            raise
        with suppress(Refusal):
            _withdraw(desk, job)


def _record(desk: Desk, job: Job, supervisor_task: str) -> None:
    with desk.database.writing() as db:
        desk.require(db, supervisor_task)
        jobs.put(db, job)


def _withdraw(desk: Desk, job: Job) -> None:
    """Unless it has been accepted."""
    with desk.database.reading() as db:
        if jobs.current(db) != job:
            return
    with desk.database.writing() as db:
        if jobs.current(db) == job:
            jobs.remove(db, job)


def carry_out(desk: Desk, job: Job, plan: JobPlan, accept: Callable[[Db], int], progress: Progress) -> list[Record]:
    """Returns the pieces' results. `accept` is the last chance to refuse, and returns the id of the job's subject."""
    if (results := _store_alone(desk, job, plan, accept, progress)) is not None:
        return results
    desk.database.refuse_without_room(plan.room)
    for kept in plan.pieces:  # What cannot be read back must stop the job before it is accepted.
        progress(0, len(plan.pieces))
        _opened(kept)
    job = _accept(desk, job, plan, accept)

    def report(done: int) -> None:
        with suppress(Canceled):  # It is too late to stop.
            progress(done, len(plan.pieces))

    try:
        results, faults = _finish(desk, job, report)
    except KeyboardInterrupt:
        raise Refusal(f"It was too late to stop. {_unfinished(job)}") from None
    if faults:
        raise Refusal(
            f"The {job.title} is stored, except for a part that Edmond Desk could not store. {' '.join(faults[:3])}"
        )
    return results


def _store_alone(
    desk: Desk, job: Job, plan: JobPlan, accept: Callable[[Db], int], progress: Progress
) -> list[Record] | None:
    """In one write. If a counter comes, it returns None: taking the write back is quick, and committing it is not."""
    with desk.database.writing() as db:
        _refuse_if_lost(desk, db, job)
        storing = Storing(desk, db, accept(db))
        for kept in plan.pieces:
            progress(kept.id - 1, len(plan.pieces))
            _opened(kept).store(storing)
            if _must_give_way(desk, db):
                db.rollback()
                return None
        jobs.remove(db, job)
        return storing.results


def _must_give_way(desk: Desk, db: Db) -> bool:
    return desk.database.is_awaited(db)


def _refuse_if_lost(desk: Desk, db: Db, job: Job) -> None:
    desk.refuse_if_outdated(db)
    if jobs.current(db) != job:  # The server has lost sight of this counter, and let other writes through.
        raise Refusal(f"The {job.title} was interrupted, and nothing was stored. Start it again.")


def _accept(desk: Desk, job: Job, plan: JobPlan, accept: Callable[[Db], int]) -> Job:
    with desk.database.writing() as db:
        _refuse_if_lost(desk, db, job)
        jobs.put(db, accepted := replace(job, is_accepted=True, subject_id=accept(db)))
        jobs.keep(db, plan.pieces)
        return accepted


def _unfinished(job: Job) -> str:
    return (
        f"The {job.title} has been accepted and is partly stored. The rest is kept, and will be stored when the "
        "records are next opened, so do not enter it again."
    )


class _FaultyPiece(Exception):
    def __init__(self, kept: KeptPiece) -> None:
        self.kept = kept


def _finish(desk: Desk, job: Job, report: Callable[[int], None]) -> tuple[list[Record], list[str]]:
    """In the name of whoever began it. Returns the results, and what is said of any piece that was set aside."""
    desk, results, faults = desk.on_behalf_of(job.who, job.signature), list[Record](), list[str]()
    try:
        while True:
            try:
                last_id, more = _store_some(desk, job)
            except _FaultyPiece as fault:
                faults.append(_set_aside(desk, job, fault))
                continue
            results += more
            if last_id is None:
                return results, faults
            report(last_id)
    except Outdated:
        raise
    except InDoubt:
        raise Refusal(f"The connection to {desk.location.name} was lost. {_unfinished(job)}") from None
    except Refusal as refusal:
        refusal.follow(_unfinished(job))
        raise


def _store_some(desk: Desk, job: Job) -> tuple[int | None, list[Record]]:
    """Returns the id of the last piece that it stored, or None once the job is done, and their results."""
    with desk.database.writing() as db:
        desk.refuse_if_outdated(db)
        if jobs.current(db) != job:
            return None, []
        began, storing = time.monotonic(), Storing(desk, db, job.subject_id)
        while kept := jobs.next_piece(db):
            try:
                _opened(kept).store(storing)
            except Exception as error:
                if isinstance(error, Damaged) or jobs.may_pass(db, error):
                    raise
                raise _FaultyPiece(kept) from error
            jobs.strike_off(db, kept)
            if _must_give_way(desk, db) or time.monotonic() - began >= _LONGEST_WRITE_SECONDS:
                return kept.id, storing.results
        jobs.remove(db, job)
        return None, storing.results


def _set_aside(desk: Desk, job: Job, fault: _FaultyPiece) -> str:
    """The last resort against a fault of ours. Trying for ever would shut the office out of its own records."""
    cause = fault.__cause__
    logging.getLogger(__name__).error("Piece %s of the %s failed", fault.kept.id, job.title, exc_info=cause)
    says = cause.message if isinstance(cause, Refusal) else f"It hit an internal error ({type(cause).__name__})."
    with desk.database.writing() as db:
        if jobs.current(db) == job:
            jobs.strike_off(db, fault.kept)
            desk.log(db, f"Part of the {job.title} was not stored", says)
    return says


def _settle(desk: Desk) -> None:
    """With the job's lock held, so any job on record has lost its process."""
    with desk.database.reading() as db:
        job = jobs.current(db)
    if job and job.is_accepted:
        _finish(desk, job, lambda _: None)
    elif job:
        _withdraw(desk, job)


def see_through(desk: Desk, wait: Callable[[], None]) -> None:
    """Waits for the job to end, or ends it if its process has died. `wait` is called while that one lives."""
    with desk.database.running(wait, LongJob.BULK):
        _settle(desk)
