"""Small widgets that every screen uses. Whatever they are given is shown as plain text, never as markup."""

import html
from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLabel, QLayout, QPushButton, QVBoxLayout, QWidget

from edmond_desk.values import words

Item = QWidget | QLayout | None
"""None is a stretch."""
B = TypeVar("B", bound=QBoxLayout)

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Level(StrEnum):
    NOTE = "note"
    WARNING = "warning"
    ERROR = "error"
    ALERT = "alert"
    """One that staff have put on an account, in their own words."""


class Look(StrEnum):
    """How the style sheet draws a button."""

    PLAIN = "plain"
    PRIMARY = "primary"
    MORE = "more"
    LINK = "link"
    SIDEBAR = "sidebar"


class TextRole(StrEnum):
    """How the style sheet draws a label."""

    PLAIN = ""
    AMOUNT = "amount"
    ANSWER = "answer"
    BANNER = "banner"
    BRAND = "brand"
    CAUTION = "caution"
    CHANGE = "change"
    ERROR = "error"
    FIGURE = "figure"
    GROUP = "group"
    HEADING = "heading"
    HINT = "hint"
    MUTED = "muted"
    STATUS = "status"
    STRONG = "strong"
    TAG = "tag"
    TITLE = "title"
    WARNING = "warning"


def is_enter(event: QKeyEvent) -> bool:
    """Either Enter key, by itself."""
    return event.key() in ENTER_KEYS and not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier


def label(text: str = "", role: TextRole = TextRole.PLAIN, wrap: bool = True, parent: QWidget | None = None) -> QLabel:
    widget = QLabel(parent)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", str(role))
    if wrap:  # Otherwise one long word would widen the window.
        widget.setMinimumWidth(1)
    return widget


def tool_tip(text: str) -> str:
    """A tool tip guesses whether it holds markup, so it is given some, with the text escaped."""
    return f"<p>{html.escape(text)}</p>"


def menu_text(text: str) -> str:
    """In a menu, a tab or a button, a lone ampersand would mark a key."""
    return text.replace("&", "&&")


def key_text(keys: Sequence[str]) -> str:
    """The first of an action's keys, as this system writes it."""
    if not keys:
        return ""
    return QKeySequence(keys[0]).toString(QKeySequence.SequenceFormat.NativeText).replace("Return", "Enter")


def show_text(widget: QLabel, text: str) -> None:
    """A label with nothing to say takes no room."""
    widget.setText(text)
    widget.setVisible(bool(text))


def restyle(widget: QWidget, name: str, value: object) -> None:
    if widget.property(name) != value:
        widget.setProperty(name, value)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)


def set_role(widget: QLabel, role: TextRole) -> None:
    restyle(widget, "role", str(role))


def _filled(layout: B, items: Iterable[Item], spacing: int, margin: int) -> B:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


def row(*items: Item, spacing: int = 10, margin: int = 0, stretch: tuple[int, ...] = ()) -> QHBoxLayout:
    layout = _filled(QHBoxLayout(), items, spacing, margin)
    for index, share in enumerate(stretch):
        layout.setStretch(index, share)
    return layout


def column(*items: Item, spacing: int = 10, margin: int = 0, grow: int | None = None) -> QVBoxLayout:
    layout = _filled(QVBoxLayout(), items, spacing, margin)
    if grow is not None:
        layout.setStretch(grow, 1)
    return layout


def frame(name: str, layout: QLayout) -> QFrame:
    widget = QFrame()
    widget.setObjectName(name)
    widget.setLayout(layout)
    return widget


def card(*items: Item, spacing: int = 6, margin: int = 12, grow: int | None = None) -> QFrame:
    return frame("card", column(*items, spacing=spacing, margin=margin, grow=grow))


class Notices(QWidget):
    """A stack of messages, each with its level."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: list[tuple[Level, str]] = []
        self._labels: list[QLabel] = []
        self.setLayout(layout := column(spacing=3))
        self._layout = layout
        self.hide()

    def show_all(self, notices: Iterable[tuple[Level, str]]) -> None:
        self.shown = [(level, text) for level, text in notices if text]
        while len(self._labels) < len(self.shown):
            self._labels.append(label())
            self._layout.addWidget(self._labels[-1])
        for widget, (level, text) in zip(self._labels, self.shown, strict=False):
            restyle(widget, "notice", str(level))
            show_text(widget, words.warning(text) if level == Level.WARNING else text)
        for widget in self._labels[len(self.shown) :]:
            show_text(widget, "")
        self.setVisible(bool(self.shown))

    def say(self, text: str, level: Level = Level.NOTE) -> None:
        self.show_all([(level, text)])


class Tile(QFrame):
    """One headline figure."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.figure, self.detail = label(role=TextRole.FIGURE, wrap=False), label(role=TextRole.HINT, wrap=False)
        self.figure.setAccessibleDescription(title)
        self.setObjectName("card")
        layout = column(row(label(title, TextRole.HINT, wrap=False), None, self.detail), self.figure, spacing=0)
        layout.setContentsMargins(14, 8, 14, 8)
        self.setLayout(layout)

    def show_figure(self, figure: str, detail: str = "") -> None:
        self.figure.setText(figure)
        self.detail.setText(detail)


class Button(QPushButton):
    """`keys` are only shown, in its tool tip. The menu bar answers to them."""

    stray_click = Signal()
    """It has taken the cursor through the second half of a double click on something else."""

    def __init__(
        self, text: str, handler: Callable[[], object], look: Look = Look.PLAIN, keys: Sequence[str] = ()
    ) -> None:
        super().__init__()
        self._keys = keys
        self._had_first_click = False
        self.setProperty("look", str(look))
        self.rename(text)
        self.clicked.connect(lambda: handler())

    def rename(self, text: str) -> None:
        self.setText(menu_text(text))
        self.setAccessibleName(text)
        if self._keys:
            self.setToolTip(tool_tip(f"{text} ({key_text(self._keys)})"))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._had_first_click = True
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """A double click on Enter Read must not go on to Issue Bill, which comes up in the same place."""
        if self._had_first_click:
            super().mouseDoubleClickEvent(event)
        else:
            self.stray_click.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        self._had_first_click = False
        super().hideEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not is_enter(event):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():  # An Enter held down through a form must not submit it.
            self.click()
