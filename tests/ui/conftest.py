import inspect
import threading
from contextlib import ExitStack

import pytest
from PySide6.QtCore import QEvent

from edmond_desk.desk.core.session import Desk
from edmond_desk.store.backends.database import Database
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.widgets import theme
from edmond_desk.ui.window.main_window import Window
from tests.clerk import Clerk
from tests.conftest import clock


@pytest.fixture(scope="session")
def themed(qapp):
    theme.follow_system(qapp)
    return qapp


@pytest.fixture(autouse=True)
def no_write_holds_the_window(monkeypatch):
    """A write may have to wait for the lock, so a screen must hand it to a worker."""
    writing = Database.writing

    def watched(database):
        frame = inspect.currentframe() if threading.current_thread() is threading.main_thread() else None
        while frame := frame and frame.f_back:
            module = frame.f_globals["__name__"]
            if module.startswith("edmond_desk.ui.screens."):
                raise AssertionError(f"{module} writes on the window's thread. Use Screen.write.")
        return writing(database)

    monkeypatch.setattr(Database, "writing", watched)


@pytest.fixture
def sit_at(themed, qtbot):
    """Opens the window on a desk's database, or with None as on a first start."""
    windows = []

    def opened(desk):
        windows.append(window := Window(clock))
        window.start(desk and desk.location)
        window.housekeeping.timer.setInterval(3_600_000)  # A test that wants it says when.
        window.resize(1366, 700)
        return Clerk(window)

    yield opened
    for window in windows:
        window.hide()
        window.close()
        window.deleteLater()
    themed.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def clerk(sit_at, demo):
    return sit_at(demo)


@pytest.fixture
def in_town(sit_at, backend):
    """Seats a clerk at one of tests.towns, with its first account open. Returns the clerk and a second desk."""
    with ExitStack() as stack:

        def opened(town):
            desk = stack.enter_context(Desk.open(backend.made(town), "ann", clock))
            clerk = sit_at(desk)
            clerk.window.go(to.AccountOverview(1))
            clerk.settle()
            return clerk, desk

        yield opened
