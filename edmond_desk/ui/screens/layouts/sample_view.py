"""A sample's lines under a ruler, with each field shaded."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFontDatabase, QMouseEvent, QTextCursor
from PySide6.QtWidgets import QFrame, QPlainTextEdit, QTextEdit, QWidget

from edmond_desk.desk.layouts.samples import SampleShown
from edmond_desk.ui.widgets.parts import column
from edmond_desk.ui.widgets.theme import colors

_HUES = (205, 40, 140, 290, 10, 175, 75, 330)
_LINES_SHOWN = 6


class _Lines(QPlainTextEdit):
    picked = Signal(int, int)

    def __init__(self, name: str, lines: int, color: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setReadOnly(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The cursor stays in the field that a drag fills in.
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        family = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        plain = "border: none; padding: 0; background: transparent"
        self.setStyleSheet(f'QPlainTextEdit {{ font-family: "{family}"; font-size: 13px; color: {color}; {plain} }}')
        self.ensurePolished()
        height = self.fontMetrics().lineSpacing() * lines + 10
        self.setStyleSheet(f"{self.styleSheet()} QPlainTextEdit {{ min-height: {height}px; max-height: {height}px }}")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        cursor = self.textCursor()
        line = self.document().findBlock(cursor.selectionStart())
        start, end = cursor.selectionStart() - line.position(), cursor.selectionEnd() - line.position()
        cursor.clearSelection()
        self.setTextCursor(cursor)
        self.picked.emit(start, min(end, line.length() - 1))


class SampleView(QWidget):
    picked = Signal(str)
    """The position or column that was dragged over."""

    def __init__(self) -> None:
        super().__init__()
        self.shown = SampleShown("", [], [], [])
        self._ruler, self.lines = _Lines("Ruler", 2, colors().muted), _Lines("Sample", _LINES_SHOWN, colors().text)
        self._ruler.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._ruler.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._ruler.setEnabled(False)
        self.lines.horizontalScrollBar().valueChanged.connect(self._ruler.horizontalScrollBar().setValue)
        self.lines.picked.connect(self._picked)
        self.setLayout(column(self._ruler, self.lines, spacing=0))

    def _picked(self, start: int, end: int) -> None:
        if place := self.shown.place_of(start, end):
            self.picked.emit(place)

    def turn_to(self, key: str) -> None:
        """Scrolls to a line that holds that field, unless one is showing."""
        bar, line = self.lines.verticalScrollBar(), self.shown.line_of.get(key)
        if line is not None and not bar.value() <= line < bar.value() + _LINES_SHOWN:
            bar.setValue(line - _LINES_SHOWN // 2)

    def show_sample(self, shown: SampleShown, current: str) -> None:
        """The field with the key `current` is shaded more deeply."""
        if (shown.lines, shown.ruler) != (self.shown.lines, self.shown.ruler):
            self._ruler.setPlainText(shown.ruler + " " * 10)
            self.lines.setPlainText("\n".join(shown.lines))
        self.shown, selections = shown, []
        keys = list(dict.fromkeys(shade.key for shade in shown.shades))
        for shade in shown.shades:
            line = self.lines.document().findBlockByNumber(shade.line)
            cursor, length = QTextCursor(line), line.length() - 1
            cursor.setPosition(line.position() + min(shade.start, length))
            cursor.setPosition(line.position() + min(shade.end, length), QTextCursor.MoveMode.KeepAnchor)
            hue, selection = _HUES[keys.index(shade.key) % len(_HUES)], QTextEdit.ExtraSelection()
            selection.cursor = cursor
            selection.format.setBackground(QColor.fromHsl(hue, 220, 128, 150 if shade.key == current else 55))
            selections.append(selection)
        self.lines.setExtraSelections(selections)
