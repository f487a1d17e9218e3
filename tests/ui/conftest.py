import pytest
from PySide6.QtCore import QEvent

from edmond_desk.ui.widgets import theme
from edmond_desk.ui.window.main_window import Window
from tests.clerk import Clerk
from tests.conftest import clock


@pytest.fixture(scope="session")
def themed(qapp):
    theme.follow_system(qapp)
    return qapp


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
        window.close_database()
        window.hide()
        window.deleteLater()
    themed.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def clerk(sit_at, demo):
    return sit_at(demo)
