"""Finds any action by a few of its letters."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDialog, QWidget

from edmond_desk.ui.base import actions
from edmond_desk.ui.base.actions import Menu
from edmond_desk.ui.widgets.parts import column, key_text
from edmond_desk.ui.widgets.table import Column, SteeringBox, Table
from edmond_desk.ui.window.menus import Performer
from edmond_desk.values.record import Record

_SIZE, _FROM_TOP = (620, 400), 70
_LITTLE_WORDS = {"a", "an", "the", "my", "to", "for", "of"}


class _Command(Record, frozen=True, gc=True):
    title: str
    menu: Menu
    keys: tuple[str, ...]
    also: str
    handler: Callable[[], object]


def _commands(window: Performer) -> list[_Command]:
    offers = window.front.available()
    commands = [
        _Command(offer.title, Menu.SCREEN, offer.action.keys, offer.action.also, offer.button.click) for offer in offers
    ]
    offered = {offer.action for offer in offers} | {actions.COMMANDS}
    for menu, action in actions.listed():
        if action not in offered and (handler := window.handler(action)):
            commands.append(_Command(action.title, menu, action.keys, action.also, handler))
    return commands


class Palette(QDialog):
    def __init__(self, parent: QWidget, window: Performer) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self._window, self._commands = window, _commands(window)
        self._listed: list[_Command] = []
        columns = Column("Command"), Column("Menu", 120), Column("Keys", 130, figures=True)
        self.table = Table("Commands", *columns, empty="No command has those words.", fixed_order=True)
        self.table.horizontalHeader().hide()
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.box = SteeringBox(self.table, "Type what you want to do")
        self.box.setObjectName("search")
        self.setObjectName("palette")
        self.setAccessibleName(actions.COMMANDS.title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setLayout(column(self.box, self.table, margin=10))
        self.setFixedSize(*_SIZE)
        self.move(parent.mapToGlobal(QPoint((parent.width() - self.width()) // 2, _FROM_TOP)))
        self.box.textChanged.connect(self._narrow)
        self.table.chosen.connect(self._choose)
        self.table.clicked.connect(self.table.choose)
        self._narrow("")
        self.box.setFocus()

    def _narrow(self, text: str) -> None:
        """Those whose title has the words come before those that are only known by them."""
        wanted = [word for word in text.casefold().split() if word not in _LITTLE_WORDS]

        def has_all(words: str) -> bool:
            return all(word in words.casefold() for word in wanted)

        found = [command for command in self._commands if has_all(f"{command.title} {command.also}")]
        self._listed = sorted(found, key=lambda command: not has_all(command.title))
        self.table.show_rows([(found.title, found.menu.words, key_text(found.keys)) for found in self._listed])

    def _choose(self, place: int) -> None:
        self.close()
        self._window.guard(self._listed[place].handler)
