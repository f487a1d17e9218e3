"""Covers the window until someone signs in, and again once it has stood idle."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.window.cover import Cover
from edmond_desk.values.refusal import Refusal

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
    locking = Signal()

    def __init__(self, shell: Shell, beneath: QWidget, covered: Callable[[], Screen]) -> None:
        super().__init__(beneath, covered)
        self._shell = shell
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
        while popup := QApplication.activePopupWidget():
            popup.close()
        self.locking.emit()
        self.lay(SignInScreen(self._shell))

    def review(self) -> None:
        """Another counter may have turned sign-in on, or retired this user."""
        with suppress(Refusal):  # Whatever the clerk does next will say what is wrong.
            if self._shell.has_desk and not self.page and self._shell.desk.must_sign_in():
                self.lock()

    def open(self, idle_minutes: int = 0) -> None:
        """With no minutes, it stays open."""
        if page := self.page:
            self.put_away()
            self.removeWidget(page)
            page.deleteLater()
        self.idle.stop()
        if idle_minutes:
            self.window().winId()  # Makes the handle, if the window is not showing yet.
            self.window().windowHandle().installEventFilter(self._watcher)
            self.idle.start(idle_minutes * 60_000)
