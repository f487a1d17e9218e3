"""Keeps the window painted, and says why it waits, while the database is slow to take a step."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import current_thread, main_thread
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop

from edmond_desk.ui.widgets.parts import Notices

T = TypeVar("T")
_UNSEEN_S, _TURN_S = 0.05, 0.02
_SAYS = "Waiting for the records: other work is being stored, or the server is slow to answer."


class Waiting(Notices):
    def __init__(self) -> None:
        super().__init__()
        self.is_on = False
        self._aside = ThreadPoolExecutor(1, "Waiting")
        self.setContentsMargins(18, 8, 18, 0)

    def until_done(self, step: Callable[[], T]) -> T:
        """Keys and clicks are kept for afterwards, so that the screen cannot change under the action that waits."""
        if current_thread() is not main_thread() or self.is_on:
            return step()
        outcome = self._aside.submit(step)
        if wait([outcome], _UNSEEN_S).done:
            return outcome.result()
        self.is_on = True
        self.say(_SAYS, "warning")
        try:
            while not outcome.done():
                QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
                wait([outcome], _TURN_S)
        finally:
            self.is_on = False
            self.say("")
        return outcome.result()
