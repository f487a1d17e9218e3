"""The icon and heading of a screen that stands outside any utility's work."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QVBoxLayout

from edmond_desk.desk.core import shipped
from edmond_desk.ui.widgets.parts import TextRole, column, label


def masthead(title: str, about: str) -> QVBoxLayout:
    icon = label(wrap=False)
    icon.setPixmap(QIcon(str(shipped.resource("icon.svg"))).pixmap(64, 64))
    parts = icon, label(title, TextRole.BANNER), label(about, TextRole.MUTED)
    for part in parts:
        part.setAlignment(Qt.AlignmentFlag.AlignHCenter)
    return column(*parts, spacing=4)
