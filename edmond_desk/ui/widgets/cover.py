"""Lays a page over the desk. It is kept off the trail, so that the screen beneath and its long work go on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

if TYPE_CHECKING:
    from edmond_desk.ui.base.screen import Screen
    from edmond_desk.ui.window.main_window import Window

# A text box keeps its selection when the focus goes, or comes back, for this reason.
_BRIEFLY = Qt.FocusReason.PopupFocusReason


class Cover(QStackedWidget):
    def __init__(self, shell: Window, beneath: QWidget) -> None:
        super().__init__()
        self._shell, self._beneath = shell, beneath
        self._left: tuple[Screen, QWidget | None] | None = None
        self.addWidget(beneath)

    @property
    def is_on(self) -> bool:
        return self._left is not None

    def lay(self, page: QWidget, focus: QWidget) -> None:
        if self.indexOf(page) < 0:
            self.addWidget(page)
        self._left = self._left or (self._shell.current, self._shell.focusWidget())
        focus.setFocus(_BRIEFLY)
        self.setCurrentWidget(page)
        self._beneath.setEnabled(False)  # Or work that ends there could take the keyboard to a form she cannot see.

    def put_away(self) -> None:
        if not self._left:
            return
        (screen, focus), self._left = self._left, None
        self._beneath.setEnabled(True)
        # Work that ended meanwhile may have changed the screen, or deleted the field.
        stayed = screen is self._shell.current and focus in self._beneath.findChildren(QWidget)
        if stayed and focus and focus.isVisibleTo(self._beneath):
            focus.setFocus(_BRIEFLY)
            self.setCurrentWidget(self._beneath)
        else:
            self.setCurrentWidget(self._beneath)
            self._shell.current.begin()
