"""Holds the keyboard and the mouse while a save is slow, so that the screen cannot change under it."""

from PySide6.QtCore import QCoreApplication, QEvent, QObject
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

_DROPPED = frozenset(
    (
        QEvent.Type.KeyRelease,
        QEvent.Type.MouseButtonPress,
        QEvent.Type.MouseButtonDblClick,
        QEvent.Type.ContextMenu,
        QEvent.Type.Drop,
    )
)


class HeldInput(QObject):
    """Keys are kept and take effect afterward, since a clerk keying a route does not look up."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_on = False
        self._keys: list[QKeyEvent] = []

    def hold(self) -> None:
        self.is_on = True
        if application := QCoreApplication.instance():
            application.installEventFilter(self)

    def release(self) -> None:
        self.is_on = False
        if application := QCoreApplication.instance():
            application.removeEventFilter(self)

    def replay(self) -> None:
        """It ends early if one of the keys starts another slow save."""
        while self._keys and not self.is_on:
            key = self._keys.pop(0)
            if target := QApplication.focusWidget():
                QApplication.sendEvent(target, key)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.ShortcutOverride:
            event.accept()  # It then comes as a plain key press.
            return True
        if kind == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            self._keys.append(QKeyEvent(kind, event.key(), event.modifiers(), event.text(), event.isAutoRepeat()))
            return True
        return kind in _DROPPED
