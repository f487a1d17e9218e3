"""An error that nobody foresaw: logged each time, shown once, and never the end of what was typed."""

import sys
import traceback
from contextlib import suppress
from types import TracebackType

from edmond_desk.desk.core import shipped
from edmond_desk.ui.widgets.parts import Level
from edmond_desk.ui.window.main_window import Window
from edmond_desk.values.refusal import Refusal

_MOST_LOG_BYTES = 2**20


class ErrorReporter:
    """Stands in as `sys.excepthook`, which is where Qt sends whatever a slot raises."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._seen: set[tuple[str, ...]] = set()

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, Refusal):
            self._window.refuse(error)
            return
        self._log("".join(traceback.format_exception(kind, error, trace)))
        place = (kind.__name__, *traceback.format_tb(trace)[-1:])
        if place not in self._seen:
            self._seen.add(place)
            self._window.say(
                "An unexpected error kept that step from finishing. What you typed is still here. "
                f"If it happens again, send {shipped.log_file()} to whoever supports Edmond Desk.",
                Level.ERROR,
            )

    def _log(self, details: str) -> None:
        import logging.handlers

        if sys.stderr:
            print(details, file=sys.stderr)
        with suppress(OSError):  # A full disk may be the very cause.
            shipped.data_folder().mkdir(parents=True, exist_ok=True)
            handler = logging.handlers.RotatingFileHandler(
                shipped.log_file(), maxBytes=_MOST_LOG_BYTES, backupCount=1, encoding="utf-8"
            )
            handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            handler.handle(logging.makeLogRecord({"msg": details}))
            handler.close()
