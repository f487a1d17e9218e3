"""Shares work that only reads among the computer's cores, in processes that each open the database."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import suppress
from datetime import datetime
from functools import cache, partial
from threading import Thread
from typing import TypeVar

from edmond_desk.desk.core.session import Desk, Location
from edmond_desk.values.progress import Progress

T = TypeVar("T")
Work = Callable[[Desk, Sequence[int]], T]

FEWEST_TO_SHARE = 400
"""Fewer accounts are done before the processes would have started."""
_LARGEST_PART, _FEWEST_PARTS, _MOST_PROCESSES = 50, 40, 4


def in_parts(desk: Desk, ids: Sequence[int], work: Work[T], progress: Progress) -> list[T]:
    """The results of `work`, a module's own function, for a few accounts at a time and in their order."""
    size = min(len(ids) // _FEWEST_PARTS + 1, _LARGEST_PART)
    parts = [ids[first : first + size] for first in range(0, len(ids), size)]
    done: list[T] = []

    def report() -> None:
        progress(len(done) * size, len(ids))

    if len(ids) >= FEWEST_TO_SHARE and (processes := min(os.cpu_count() or 1, _MOST_PROCESSES)) > 1:
        with suppress(BrokenExecutor, OSError, NotImplementedError):  # What they could not do is done here.
            for result in _shared(desk, parts, work, processes, report):
                done.append(result)
    for part in parts[len(done) :]:
        report()
        done.append(work(desk, part))
    return done


def _shared(
    desk: Desk, parts: list[Sequence[int]], work: Work[T], processes: int, report: Callable[[], None]
) -> Iterator[T]:
    # Not forked, since the window's process has threads and open connections.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _begin)
    try:
        perform = partial(_perform, work, desk.location, desk.who, desk.clock())
        for future in [pool.submit(perform, part) for part in parts]:
            report()
            while not wait([future], 0.1).done:
                report()
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _begin() -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(5)  # The counter comes first.


@cache
def _desk(location: Location, who: str, now: datetime) -> Desk:
    return Desk.unsigned(location, who, lambda: now)


def _perform(work: Work[T], location: Location, who: str, now: datetime, part: Sequence[int]) -> T:
    return work(_desk(location, who, now), part)
