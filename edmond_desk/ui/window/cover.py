"""Lays a page over the whole window, so that the screen beneath keeps its typing and its long work."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from edmond_desk.ui.base.screen import Screen

# A text box keeps its selection when the focus goes, or comes back, for this reason.
_BRIEFLY = Qt.FocusReason.PopupFocusReason


class Cover(QStackedWidget):
    def __init__(self, beneath: QWidget, covered: Callable[[], Screen]) -> None:
        """`covered` gives the screen that is showing beneath."""
        super().__init__()
        self._beneath, self._covered = beneath, covered
        self.page: Screen | None = None
        self._left: tuple[Screen, QWidget | None] | None = None
        self.addWidget(beneath)

    def lay(self, page: Screen) -> None:
        if self.indexOf(page) < 0:
            self.addWidget(page)
        self.page, self._left = page, self._left or (self._covered(), self.window().focusWidget())
        self.setFocus(_BRIEFLY)
        self.setCurrentWidget(page)
        self._beneath.setEnabled(False)  # Or work that ends there could take the keyboard to a form that is hidden.
        page.begin()

    def put_away(self) -> None:
        if not self._left:
            return
        (screen, focus), self._left, self.page = self._left, None, None
        self._beneath.setEnabled(True)
        # Work that ended meanwhile may have changed the screen, or deleted the field.
        stayed = screen is self._covered() and focus in self._beneath.findChildren(QWidget)
        if stayed and focus and focus.isVisibleTo(self._beneath):
            focus.setFocus(_BRIEFLY)
            self.setCurrentWidget(self._beneath)
        else:
            self.setCurrentWidget(self._beneath)
            self._covered().begin()
