"""Starts Qt and opens the window."""

import builtins
import gc
import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING

from edmond_desk.desk.core import shipped
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.desk.core.session import Desk

_SOON_NEEDED = (
    "edmond_desk.ui.screens.accounts.overview",
    "edmond_desk.store.metering.intervals",
    "rapidfuzz.process",
    "edmond_desk.ui.screens.output.document",
)


def run(location: str | None) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise Refusal("There is no display to open the window on. Start it from a desktop, or see edmond-desk --help.")
    favor_the_window()
    gc.disable()  # Importing makes many objects and no garbage, and collecting would only delay the window.
    plain_import = builtins.__import__
    try:
        from PySide6.QtCore import QTimer
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise Refusal(
            f"Qt cannot start: {error}. In a clone, `python installer/bootstrap.py run` installs what it needs."
        ) from None
    # PySide's hook reads the source of every later import, to look for a naming style that we do not use.
    builtins.__import__ = plain_import
    from edmond_desk.ui.widgets import theme
    from edmond_desk.ui.window import garbage
    from edmond_desk.ui.window.errors import ErrorReporter
    from edmond_desk.ui.window.main_window import Window

    application = QApplication(["edmond-desk", "-style", "fusion"])
    application.setApplicationName("Edmond Desk")
    theme.follow_system(application)
    window = Window()
    window.start(location or shipped.last_opened(), or_refuse=bool(location))
    sys.excepthook = ErrorReporter(window)
    window.show()
    window.activateWindow()  # Shortcuts need it, and a display with no window manager gives no focus.
    garbage.take_over(application)
    gc.freeze()

    def start_warming() -> None:
        desk = window.desk if window.has_desk else None
        window.work.start_lasting("", lambda _: warm_up(desk), lambda _: None)

    QTimer.singleShot(100, window, start_warming)
    return application.exec()


def favor_the_window() -> None:
    # During long work, the window waits this long for each row that it reads and each cell that it paints.
    sys.setswitchinterval(0.00005)
    gc.set_threshold(5000, 10, 1000)  # A full collection stops every thread, and long work's results are no garbage.


def warm_up(desk: "Desk | None") -> None:
    """Loads, while the clerk types the first search, what opening an account and pricing a bill will need."""
    from edmond_desk.desk.counter.warm_up import prepare

    for module in _SOON_NEEDED:
        import_module(module)
    prepare(desk)
    gc.freeze()  # All of it stays for good, so no later collection need pause the window to look through it.
