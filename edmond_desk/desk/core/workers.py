"""Shares work that only reads among the computer's cores, in processes that each open the database.

Whatever a worker does not do is done by the caller, so the results never depend on how many there are.
"""

import os
import pickle
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from datetime import datetime
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from edmond_desk.desk.core.session import Desk, Location
from edmond_desk.desk.core.worker_process import Worker
from edmond_desk.store.backends.factory import open_database
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Outdated

T = TypeVar("T")
Item = TypeVar("Item")
Work = Callable[[Desk, Sequence[Item]], T]
"""A module's own function, or a `partial` of one."""

FEWEST_TO_SHARE = 400
"""Fewer accounts are done before a process would have started."""
_FEWEST_PARTS, _MOST_CORES = 40, 4
_LARGE_FILE_BYTES = 20 * 2**20
_QUEUED = 3
"""How many parts a worker is given at once, so that it has work while the caller is busy."""
_kept: ContextVar[list[Worker] | None] = ContextVar("kept", default=None)


def cores() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, _MOST_CORES)


@contextmanager
def kept() -> Iterator[list[Worker]]:
    """Inside it, one job's workers go on to the next, which saves starting them again.

    Leave it before the database is closed, since the last to close a file is the one that tidies its log away.
    """
    token = _kept.set(workers := _kept.get() or [])
    try:
        yield workers
    finally:
        _kept.reset(token)
        _end(workers)


@contextmanager
def started_early(location: Location, module: str) -> Iterator[None]:
    """For a large file, the workers load a command's code while the command itself does."""
    with kept() as workers:
        with suppress(OSError):
            if isinstance(location, Path) and location.stat().st_size > _LARGE_FILE_BYTES:
                _hire(workers)
        for worker in workers:
            worker.submit(partial(_load, module))
        yield


def in_parts(desk: Desk, ids: Sequence[int], work: Work[int, T], progress: Progress, largest: int = 50) -> list[T]:
    """The results of `work`, for a few accounts at a time and in their order."""
    with shared(desk, parts_of(ids, min(len(ids) // _FEWEST_PARTS + 1, largest)), work, progress) as results:
        return list(results)


def parts_of(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    return [items[first : first + size] for first in range(0, len(items), size)]


@contextmanager
def shared(
    desk: Desk, parts: Sequence[Sequence[Item]], work: Work[Item, T], progress: Progress
) -> Iterator[Iterator[T]]:
    """Each part's result, in order. Only a few are worked out ahead, so memory stays flat."""
    staying = _kept.get()
    workers = [] if staying is None else staying
    try:
        if sum(map(len, parts)) >= FEWEST_TO_SHARE:
            _hire(workers)
        with closing(_results(desk, parts, work, progress, workers)) as results:
            yield results
    finally:
        if staying is None:
            _end(workers)


def _hire(workers: list[Worker]) -> None:
    for dead in [worker for worker in workers if not worker.is_alive]:
        workers.remove(dead)
        dead.end()
    with suppress(OSError):
        while cores() > 1 and len(workers) < cores() - _caller_works():
            workers.append(Worker())


def _end(workers: list[Worker]) -> None:
    while workers:
        workers.pop().end()


def _caller_works() -> bool:
    """A command takes a core itself. A thread of the window does not, since it would slow the window's own."""
    return threading.current_thread() is threading.main_thread()


def _should_wait(worker: Worker) -> bool:
    return worker.is_alive and not _caller_works()


def _results(
    desk: Desk, parts: Sequence[Sequence[Item]], work: Work[Item, T], progress: Progress, workers: Sequence[Worker]
) -> Generator[T, None, None]:
    def task(part: Sequence[Item]) -> Callable[[], object]:
        return partial(_perform, work, desk.location, desk.who, desk.clock(), part)

    started = {worker: worker.submit(task(())) for worker in workers}
    given: dict[int, tuple[Worker, Future[bytes]]] = {}
    finished: dict[int, T] = {}
    begun, done, total = 0, 0, sum(map(len, parts))
    for turn, part in enumerate(parts):
        furthest = min(turn + (_QUEUED + 1) * (len(workers) + 1), len(parts))
        while True:
            progress(done, total)
            for worker in filter(lambda worker: worker.is_alive and _is_ready(started[worker]), workers):
                while begun < furthest and len(worker.unanswered) < min(_QUEUED, len(parts) - begun):
                    given[begun] = worker, worker.submit(task(parts[begun]))
                    begun += 1
            if turn in finished:
                break
            if turn in given and given[turn][1].done():
                answer = given.pop(turn)[1].result()
                finished[turn] = pickle.loads(answer) if answer else work(desk, part)
            elif turn in given and _should_wait(given[turn][0]):
                wait([given[turn][1]], 0.05)
            elif begun < furthest and (turn not in given or given[turn][0].is_alive):
                finished[begun] = work(desk, parts[begun])
                begun += 1
            else:  # Its worker has died, or is slower than doing it here.
                del given[turn]
                finished[turn] = work(desk, part)
        yield finished.pop(turn)
        done += len(part)


def _is_ready(started: Future[bytes]) -> bool:
    """It has loaded the code and opened the database."""
    return started.done() and bool(started.result())


@cache
def _desk(location: Location) -> Desk:
    """It neither upgrades the records nor finishes an interrupted job, since a worker may be ended at any moment."""

    def refuse(_: object) -> None:
        raise Outdated("These records are of an earlier release.")

    return Desk(open_database(location, refuse))


def _load(module: str) -> None:
    import_module(module)


def _perform(work: Work[Any, T], location: Location, who: str, now: datetime, part: Sequence[Any]) -> T | None:
    desk = _desk(location)
    desk.who, desk.clock = who, lambda: now
    return work(desk, part) if part else None
