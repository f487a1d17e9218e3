"""Covers the desk until someone signs in, and again once it has stood idle."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from edmond_desk.ui.widgets.cover import Cover
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.screens.admin.sign_in import SignInScreen
    from edmond_desk.ui.window.main_window import Window

_USE = frozenset((QEvent.Type.KeyPress, QEvent.Type.KeyRelease, QEvent.Type.MouseButtonPress, QEvent.Type.Wheel))


class _Watcher(QObject):
    """Watches the window as a whole, since a filter on every widget would slow each paint."""

    def __init__(self, idle: QTimer) -> None:
        super().__init__(idle)
        self._idle = idle

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _USE and self._idle.isActive():
            self._idle.start()
        return False


class Gate(Cover):
    def __init__(self, shell: Window, beneath: QWidget) -> None:
        super().__init__(shell, beneath)
        self.page: SignInScreen | None = None
        self.idle = QTimer(self, singleShot=True)
        self.idle.timeout.connect(self.lock)
        self._watcher = _Watcher(self.idle)

    def lock(self) -> None:
        from edmond_desk.ui.screens.admin.sign_in import SignInScreen  # A one-person office never needs it.

        if self.page:
            return
        self.idle.stop()
        for widget in QApplication.topLevelWidgets():
            if isinstance(widget, QDialog) and widget.isVisible():
                widget.reject()
            elif widget is QApplication.activePopupWidget():
                widget.close()
        self._shell.manual.put_away()
        self.page = SignInScreen(self._shell)
        self.lay(self.page, self.page)
        self.page.begin()

    def review(self) -> None:
        """Another counter may have turned sign-in on, or retired this user."""
        with suppress(Refusal):  # Whatever she does next will say what is wrong.
            if self._shell.has_desk and not self.page and self._shell.desk.must_sign_in():
                self.lock()

    def open(self, idle_minutes: int = 0) -> None:
        """With no minutes, it stays open."""
        self.put_away()
        if self.page:
            self.removeWidget(self.page)
            self.page.deleteLater()
        self.page = None
        self.idle.stop()
        if idle_minutes:
            self._shell.winId()  # Makes the handle, if the window is not showing yet.
            self._shell.windowHandle().installEventFilter(self._watcher)
            self.idle.start(idle_minutes * 60_000)
