"""Work off the window's thread, with a bar that shows its progress and can stop it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from enum import Enum, auto
from functools import partial
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import Qt, QThreadPool, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from edmond_desk.ui.widgets.held_input import HeldInput
from edmond_desk.ui.widgets.parts import Button, label, row
from edmond_desk.values.progress import Canceled, Progress
from edmond_desk.values.refusal import Refusal

T = TypeVar("T")
Thunk = Callable[[], object]
_TICK_MS, _MOST_THREADS = 150, 16
_QUICK_S = 0.02
_WAITING = "Saving. Another counter is storing its work, or the server is slow to answer."


class _Kind(Enum):
    LOOKUP = auto()
    """For one screen. Once it is stopped, its result is of no use."""
    STORING = auto()
    """For one screen, and stores something. If it is stopped, the clerk is told what became of it."""
    LASTING = auto()
    """Goes on, and reports, wherever the clerk is."""
    WRITE = auto()
    LOADING = auto()
    """What a screen cannot be worked without."""

    @property
    def holds_input(self) -> bool:
        return self in (_Kind.WRITE, _Kind.LOADING)


class _Job:
    def __init__(
        self, kind: _Kind, title: str, work: Callable[[Progress], Any], then: Callable[[Any], object], owner: object
    ) -> None:
        self.kind, self.title, self.work, self.then, self.owner = kind, title, work, then, owner
        self.stop, self.ended = Event(), Event()
        self.steps, self.remark = (0, 0), ""
        self.result: object = None
        self.error: Exception | None = None

    def again(self) -> "_Job":
        return _Job(self.kind, self.title, self.work, self.then, self.owner)

    def progress(self, done: int, steps: int) -> None:
        if self.stop.is_set():
            raise Canceled
        self.steps = done, steps

    def deliver(self) -> None:
        if self.error:
            raise self.error
        self.then(self.result)

    def explain_stop(self) -> None:
        if self.error:
            raise Refusal(f"{self.title} was stopped before it was done, so nothing was stored. Start it again.")
        raise Refusal(f"{self.title} could not be stopped in time. It is done, and stored.")


_running: ContextVar[_Job] = ContextVar("running")


class WorkBar(QWidget):
    """Appears only if the work lasts, so that quick work never makes the screen jump."""

    stored = Signal()
    """Work that may have stored something has reported."""
    _ended = Signal(object)

    def __init__(
        self, guard: Callable[[Thunk, Thunk], None], showing: Callable[[], object], on_stop: Callable[[], None]
    ) -> None:
        """`showing` gives the screen that is showing."""
        super().__init__()
        self._guard, self._showing = guard, showing
        self._pool = QThreadPool(self, maxThreadCount=_MOST_THREADS)
        # One thread, since a commit that is in doubt is settled by the next write of the thread that made it.
        self._writer = ThreadPoolExecutor(1, "Writer")
        self._jobs: list[_Job] = []
        self._unreported: list[_Job] = []
        self._input = HeldInput(self)
        self.title, self._bar, self._stop = label(wrap=False), QProgressBar(), Button("Stop", on_stop)
        self._bar.setTextVisible(False)
        self._bar.setAccessibleName("Progress")
        self._stop.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = row(self.title, self._bar, self._stop, stretch=(0, 1))
        layout.setContentsMargins(18, 6, 18, 6)
        self.setLayout(layout)
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._show)
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        self.hide()

    @property
    def _wanted(self) -> list[_Job]:
        return [job for job in self._jobs if job.title and not job.stop.is_set()]

    @property
    def busy(self) -> bool:
        return bool(self._wanted)

    @property
    def is_saving(self) -> bool:
        return self._input.is_on

    @property
    def idle(self) -> bool:
        """Even work that was stopped has wound up."""
        return not self._jobs

    def is_working_for(self, screen: object) -> bool:
        return any(job.owner is screen for job in self._wanted)

    def start(
        self, screen: object, title: str, work: Callable[[Progress], T], then: Callable[[T], object], stores: bool
    ) -> None:
        self.stop_for(screen)
        self._begin(_Job(_Kind.STORING if stores else _Kind.LOOKUP, title, work, then, screen))

    def start_lasting(self, title: str, work: Callable[[Progress], T], then: Callable[[T], object]) -> None:
        """For a run or a print job. Whatever it returns or raises is reported, even after Stop, but for `Canceled`."""
        self._begin(_Job(_Kind.LASTING, title, work, then, None))

    def write(self, work: Callable[[], T], then: Callable[[T], object]) -> None:
        self._begin(_Job(_Kind.WRITE, _WAITING, lambda _: work(), then, None))

    def load(self, screen: object, title: str, work: Callable[[], T], then: Callable[[T], object]) -> None:
        """With no screen, `then` is called wherever the clerk is."""
        self._stop_all([job for job in self._unreported if job.kind is _Kind.LOADING and job.owner is screen])
        self._begin(_Job(_Kind.LOADING, title, lambda _: work(), then, screen))

    def remark(self, text: str) -> None:
        """For the work to call on its own thread. It stands in place of the title."""
        _running.get().remark = text

    def refuse_if_busy(self) -> None:
        if self.busy:
            raise Refusal("Other work is still in progress. Wait for it to finish, or click Stop first.")

    def stop_for(self, screen: object) -> None:
        self._stop_all([job for job in (*self._jobs, *self._unreported) if job.owner is screen])

    def stop(self) -> None:
        self._stop_all(self._wanted)

    def wind_up(self) -> None:
        """Before the database is closed. Nothing that was going on is reported."""
        jobs, self._jobs, self._unreported = self._jobs, [], []
        self._stop_all(jobs)
        for job in jobs:
            job.ended.wait()
        self._input.release()

    def report(self) -> None:
        """Delivers the results that were waiting for their screen to show."""
        while job := next(filter(self._can_report, self._unreported), None):
            self._unreported.remove(job)
            if not job.stop.is_set() or (job.kind is _Kind.LASTING and not isinstance(job.error, Canceled)):
                self._guard(job.deliver, partial(self._begin, job.again()))
            elif job.kind is _Kind.STORING:
                self._guard(job.explain_stop, job.explain_stop)
            if job.kind not in (_Kind.LOOKUP, _Kind.LOADING):
                self.stored.emit()

    def _can_report(self, job: _Job) -> bool:
        return not self.is_saving and (job.owner is None or job.stop.is_set() or job.owner is self._showing())

    def _stop_all(self, jobs: list[_Job]) -> None:
        for job in jobs:
            if job.kind is not _Kind.WRITE:
                job.stop.set()
        if not self.busy:
            self._show()

    def _begin(self, job: _Job) -> None:
        self._jobs.append(job)
        perform = partial(copy_context().run, self._perform, job)  # A supervisor's approval goes with the work.
        self._timer.start()
        if not job.kind.holds_input:
            self._pool.start(perform)
        elif wait([self._writer.submit(perform)], _QUICK_S).done:
            self._finish(job)
        else:
            self._input.hold()

    def _perform(self, job: _Job) -> None:
        _running.set(job)
        try:
            job.result = job.work(job.progress)
        except Exception as error:
            job.error = error
        self._ended.emit(job)
        job.ended.set()

    def _finish(self, job: _Job) -> None:
        if job not in self._jobs:
            return
        self._jobs.remove(job)
        self._show()
        if job.kind.holds_input:
            if not any(other.kind.holds_input for other in self._jobs):
                self._input.release()
            self._unreported.insert(0, job)
        else:
            self._unreported.append(job)
        try:
            self.report()
        finally:
            self._input.replay()

    def _show(self) -> None:
        self.setVisible(self.busy)
        if not self.busy:
            self._timer.stop()
            return
        job = self._wanted[-1]
        self.title.setText(job.remark or job.title)
        self._stop.setVisible(not job.kind.holds_input)
        self._bar.setRange(0, job.steps[1])
        self._bar.setValue(job.steps[0])
