"""Long work, off the window's thread, with a bar that shows its progress and can stop it."""

from collections.abc import Callable
from contextvars import copy_context
from dataclasses import dataclass, field
from threading import Event, Thread, current_thread
from typing import Any, TypeVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from edmond_desk.ui.widgets.parts import Button, label, row
from edmond_desk.ui.widgets.waiting import Waiting
from edmond_desk.values.progress import Cancelled, Progress
from edmond_desk.values.refusal import Refusal

T = TypeVar("T")
Action = Callable[[], object]
_TICK_MS = 150


@dataclass(eq=False)
class _Job:
    title: str
    work: Callable[[Progress], Any]
    then: Callable[[Any], object]
    outlives_screen: bool
    stores: bool = False
    stop: Event = field(default_factory=Event)
    steps: tuple[int, int] = (0, 0)
    remark: str = ""

    def progress(self, done: int, steps: int) -> None:
        if self.stop.is_set():
            raise Cancelled
        self.steps = done, steps


class WorkBar(QWidget):
    """Appears only if the work lasts, so that quick work never makes the screen jump."""

    _ended = Signal(object, object, object)

    def __init__(self, guard: Callable[[Action, Action], None], on_stop: Callable[[], None], waiting: Waiting) -> None:
        super().__init__()
        self._guard, self._waiting = guard, waiting
        self._jobs: dict[_Job, Thread] = {}
        self._title, self._bar = label(wrap=False), QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setAccessibleName("Progress")
        layout = row(self._title, self._bar, Button("Stop", "Ctrl+.", on_stop), stretch=(0, 1))
        layout.setContentsMargins(18, 8, 18, 0)
        self.setLayout(layout)
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._show)
        self._ended.connect(self._finish)
        self.hide()

    @property
    def _wanted(self) -> list[_Job]:
        return [job for job in self._jobs if job.title and not job.stop.is_set()]

    @property
    def busy(self) -> bool:
        return bool(self._wanted)

    @property
    def holds_screen(self) -> bool:
        """Some work is for the present screen alone."""
        return any(not job.outlives_screen for job in self._wanted)

    @property
    def idle(self) -> bool:
        """Even work that was stopped has wound up."""
        return not self._jobs

    def run(
        self,
        title: str,
        work: Callable[[Progress], T],
        then: Callable[[T], object],
        outlives_screen: bool = False,
        stores: bool = False,
    ) -> None:
        """`then` is called on the window's thread, unless the work fails or is stopped. With no title it is unseen.

        If work that `stores` is stopped, as by leaving its screen, she is told whether it had been done.
        """
        self.stop(everything=False)
        self._start(_Job(title, work, then, outlives_screen, stores))

    def run_aside(self, work: Callable[[Progress], T], then: Callable[[T], object]) -> None:
        """Unseen, and stopping nothing."""
        self._start(_Job("", work, then, outlives_screen=True))

    def _start(self, job: _Job) -> None:
        def perform() -> None:
            try:
                self._ended.emit(job, job.work(job.progress), None)
            except Exception as error:
                self._ended.emit(job, None, error)

        # A supervisor's approval goes with the work.
        self._jobs[job] = Thread(target=copy_context().run, args=(perform,), name=job.title)
        self._jobs[job].start()
        self._timer.start()

    def remark(self, text: str) -> None:
        """For the work to call on its own thread. It stands in place of the title."""
        for job, thread in list(self._jobs.items()):
            if thread is current_thread():
                job.remark = text

    def refuse_if_busy(self) -> None:
        if self.busy:
            raise Refusal("Other work is still going. Wait for it, or stop it with Ctrl+. first.")

    def stop(self, everything: bool = True) -> None:
        for job in self._jobs:
            if everything or not job.outlives_screen:
                job.stop.set()
        if not self.busy:
            self._show()

    def wind_up(self) -> None:
        self.stop()
        for thread in self._jobs.values():
            thread.join()

    def _show(self) -> None:
        self.setVisible(self.busy)
        if not self.busy:
            self._timer.stop()
            return
        job = self._wanted[-1]
        self._title.setText(job.remark or job.title)
        self._bar.setRange(0, job.steps[1])
        self._bar.setValue(job.steps[0])

    def _finish(self, job: _Job, result: object, error: Exception | None) -> None:
        if self._waiting.is_on:  # An action is half done, and its screen must stay as it is.
            QTimer.singleShot(_TICK_MS, self, lambda: self._finish(job, result, error))
            return
        del self._jobs[job]
        self._show()

        def deliver() -> None:
            if error:
                raise error
            job.then(result)

        def explain() -> None:
            if error:
                raise Refusal(f"{job.title} was stopped before it was done, so nothing was stored. Start it again.")
            raise Refusal(f"{job.title} could not be stopped in time. It is done, and stored.")

        if not job.stop.is_set():
            self._guard(deliver, lambda: self._start(job))
        elif job.stores:
            self._guard(explain, explain)
