"""The window's tabs, and the tabs within an account. A dot marks unfinished work."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QTabBar, QToolButton

from edmond_desk.ui.widgets.icons import icon
from edmond_desk.ui.widgets.parts import menu_text, tool_tip
from edmond_desk.values.record import Record

_LONGEST_TITLE = 28


class Tab(Record, frozen=True, gc=True):
    title: str
    show: Callable[[], object]
    close: Callable[[], object] | None = None
    is_current: bool = False
    is_unfinished: bool = False
    icon: str = ""
    is_compact: bool = False
    """It gives the room of its icon and its close button to its title."""

    @property
    def look(self) -> tuple[object, ...]:
        return self.title, self.close is None, self.is_unfinished, self.icon, self.is_compact


class TabBar(QTabBar):
    def __init__(self, name: str, guard: Callable[[Callable[[], object]], None]) -> None:
        super().__init__()
        self._guard = guard
        self.tabs: Sequence[Tab] = ()
        self._widest = 0
        self.setAccessibleName(name)
        self.setDrawBase(False)
        self.setExpanding(False)
        self.setUsesScrollButtons(False)
        self.setElideMode(Qt.TextElideMode.ElideRight)
        self.setMinimumWidth(1)
        self.setChangeCurrentOnDrag(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_tabs(self, tabs: Sequence[Tab]) -> None:
        with QSignalBlocker(self):
            kept = next(
                (at for at, (old, new) in enumerate(zip(self.tabs, tabs, strict=False)) if old.look != new.look),
                min(len(self.tabs), len(tabs)),
            )
            while self.count() > kept:
                self.removeTab(self.count() - 1)
            for tab in tabs[kept:]:
                self._add(tab)
            self.setCurrentIndex(next((at for at, tab in enumerate(tabs) if tab.is_current), 0))
        if kept < len(tabs):
            self.updateGeometry()  # Qt leaves that out for a bar filled before it shows, which then has no height.
        self.tabs = tabs

    def minimumTabSizeHint(self, index: int) -> QSize:
        """A full bar shortens its longest titles, but not the current one. Qt would take as much from each."""
        size, current = self.tabSizeHint(index), self.currentIndex()
        if not index:  # Qt asks for each in turn, so the limit is worked out once.
            widths = [self.tabSizeHint(at).width() for at in range(self.count())]
            room = self.width() - widths.pop(current)
            self._widest = _widest_that_fits(widths, room)
        if index != current:
            size.setWidth(min(size.width(), self._widest))
        return size

    def _add(self, tab: Tab) -> None:
        title = tab.title if len(tab.title) <= _LONGEST_TITLE else f"{tab.title[: _LONGEST_TITLE - 1]}…"
        at = self.addTab(menu_text(f"● {title}" if tab.is_unfinished else title))
        says = f"{tab.title} has unfinished work." if tab.is_unfinished else tab.title
        self.setTabToolTip(at, tool_tip(says))
        self.setAccessibleTabName(at, says)
        if tab.icon and not tab.is_compact:
            self.setTabIcon(at, icon(tab.icon))
        if tab.close and not tab.is_compact:
            button = QToolButton()
            button.setIcon(icon("close"))
            button.setIconSize(QSize(12, 12))
            button.setAccessibleName(f"Close {tab.title}")
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(partial(self._close, at))
            self.setTabButton(at, QTabBar.ButtonPosition.RightSide, button)

    def _close(self, at: int) -> None:
        if close := self.tabs[at].close:
            self._guard(close)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The window says which tab is current, once its screen has opened."""
        at = self.tabAt(event.position().toPoint())
        if at >= 0 and event.button() == Qt.MouseButton.LeftButton:
            self._guard(self.tabs[at].show)
        elif at >= 0 and event.button() == Qt.MouseButton.MiddleButton:
            self._close(at)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        event.ignore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def _widest_that_fits(widths: Sequence[int], room: int) -> int:
    """What the narrow ones do not need of an equal share goes to the others."""
    left = len(widths)
    for width in sorted(widths):
        if width * left > room:
            return max(room // left, 0)
        room, left = room - width, left - 1
    return max(widths, default=0)
