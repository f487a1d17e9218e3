"""Things to deal with, each beside the button that opens its fix."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from edmond_desk.ui.widgets.icons import icon
from edmond_desk.ui.widgets.parts import Button, Look, TextRole, column, frame, label, row
from edmond_desk.values.record import Record
from edmond_desk.values.words import warning

_ICON_SIZE, _BUTTON_WIDTH = 22, 134


class TaskLine(Record, frozen=True, gc=True):
    title: str
    detail: str
    verb: str
    """What its button says."""
    open: Callable[[], object]
    icon: str = ""
    is_warning: bool = False
    discard: Callable[[], object] | None = None


class TaskList(QScrollArea):
    def __init__(self, name: str, guard: Callable[[Callable[[], object]], None], look: Look = Look.PLAIN) -> None:
        super().__init__()
        self._guard, self._look = guard, look
        self.lines: Sequence[TaskLine] = ()
        self.buttons: list[Button] = []
        self.setAccessibleName(name)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_lines(self, lines: Sequence[TaskLine], empty: str = "") -> None:
        had_cursor = any(button.hasFocus() for button in self.buttons)
        self.lines, self.buttons = lines, []
        holder = QWidget()
        holder.setObjectName("holder")
        rows = [self._row(line) for line in lines] or [label(empty, TextRole.MUTED)]
        holder.setLayout(column(*rows, None, spacing=0))
        if old := self.takeWidget():
            old.deleteLater()  # Not at once, since one of its buttons may be what asked for this.
        self.setWidget(holder)
        if had_cursor and self.buttons:
            self.buttons[0].setFocus()

    def _row(self, line: TaskLine) -> QWidget:
        button = Button(line.verb, lambda: self._guard(line.open), self._look)
        button.setAccessibleDescription(f"{line.title} {line.detail}")
        button.setMinimumWidth(_BUTTON_WIDTH if self._look == Look.PLAIN else 0)
        self.buttons.append(button)
        words = column(spacing=0)
        if line.title:
            words.addWidget(label(line.title, TextRole.WARNING if line.is_warning else TextRole.STRONG))
            words.addWidget(label(line.detail, TextRole.MUTED))
        elif line.is_warning:
            words.addWidget(label(warning(line.detail), TextRole.WARNING))
        else:
            words.addWidget(label(line.detail))
        layout = row(words, button, spacing=12, stretch=(1,))
        if discard := line.discard:
            layout.insertWidget(1, link := Button("Discard", lambda: self._guard(discard), Look.LINK))
            link.setAccessibleDescription(line.title)
        if line.icon:
            picture = label(wrap=False)
            picture.setPixmap(icon(line.icon).pixmap(_ICON_SIZE))
            layout.insertWidget(0, picture)
        layout.setContentsMargins(0, 7, 4, 7)
        return frame("task", layout)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # Letters are for the screen.
