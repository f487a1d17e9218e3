"""Lays the manual over the desk. It is kept off the trail, so that the screen beneath and its long work go on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from edmond_desk.ui.manual.topics import topic

if TYPE_CHECKING:
    from edmond_desk.ui.manual.reader import ManualScreen
    from edmond_desk.ui.screen import Screen
    from edmond_desk.ui.window import Window

# A text box keeps its selection when the focus goes, or comes back, for this reason.
_BRIEFLY = Qt.FocusReason.PopupFocusReason


class ManualCover(QStackedWidget):
    def __init__(self, shell: Window, desk: QWidget) -> None:
        super().__init__()
        self._shell, self._desk = shell, desk
        self.reader: ManualScreen | None = None
        self._left: tuple[Screen, QWidget | None] | None = None
        self.addWidget(desk)

    def open(self) -> None:
        from edmond_desk.ui.manual.reader import ManualScreen  # The window is ready before it is loaded.

        if self._left:
            return
        if self.reader is None:
            self.reader = ManualScreen(self._shell, self.put_away)
            self.addWidget(self.reader)
        self._left = self._shell.current, self._shell.focusWidget()
        self.reader.page.setFocus(_BRIEFLY)
        self.setCurrentWidget(self.reader)
        self._desk.setEnabled(False)  # Or work that ends there could take the keyboard to a form that she cannot see.
        self.reader.open_at(topic(type(self._shell.current)), self._shell.search.isVisibleTo(self._desk))

    def put_away(self) -> None:
        if not self._left:
            return
        (screen, focus), self._left = self._left, None
        self._desk.setEnabled(True)
        # Work that ended meanwhile may have changed the screen, or deleted the field.
        stayed = screen is self._shell.current and focus in self._desk.findChildren(QWidget)
        if stayed and focus and focus.isVisibleTo(self._desk):
            focus.setFocus(_BRIEFLY)
            self.setCurrentWidget(self._desk)
        else:
            self.setCurrentWidget(self._desk)
            self._shell.current.begin()
