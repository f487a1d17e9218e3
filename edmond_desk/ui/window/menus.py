"""The menu bar and the right-click menu, drawn from the list of actions."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from edmond_desk.ui.base import actions
from edmond_desk.ui.base.actions import Action, Menu
from edmond_desk.ui.base.destinations import AccountOverview
from edmond_desk.ui.base.offers import add_offers
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import menu_text
from edmond_desk.ui.window import table_tools


class Performer(Shell, Protocol):
    @property
    def front(self) -> Screen:
        """The screen that the clerk sees, which may be the manual or the lock."""

    def handler(self, action: Action) -> Callable[[], object] | None:
        """None if it cannot be done just now."""


class MenuBar(QMenuBar):
    """An entry is grayed only while its menu is open, since a grayed entry would not answer to its key later."""

    def __init__(self, window: Performer) -> None:
        super().__init__()
        self._window = window
        self.entries: dict[Action, QAction] = {}
        self.menus = {name: self.addMenu(name) for name in actions.MENUS}
        for name, menu in self.menus.items():
            for group in actions.MENUS[name]:
                menu.addSeparator()
                menu.addActions([self._entry(action) for action in group])
            menu.aboutToShow.connect(partial(self._gray, name))
            menu.aboutToHide.connect(self._enable)
        self.menus[Menu.ACCOUNT].addSeparator()
        self._recent = self.menus[Menu.ACCOUNT].addMenu("Recent Accounts")
        self.menus[Menu.ACCOUNT].aboutToShow.connect(self._list_recent)
        self.menus[Menu.SCREEN].aboutToShow.connect(self._list_offers)

    def context_menu(self, parent: QWidget) -> QMenu:
        """The screen's actions, and then those for its table."""
        menu = QMenu(parent)
        add_offers(menu, self._window.front.available())
        menu.addSeparator()
        menu.addActions([self.entries[action] for action in table_tools.ACTIONS if self._window.handler(action)])
        return menu

    def _entry(self, action: Action) -> QAction:
        self.entries[action] = entry = QAction(action.title, self)
        entry.setShortcuts([QKeySequence(keys) for keys in action.keys])
        entry.setAutoRepeat(False)
        entry.triggered.connect(lambda: self._window.guard(partial(self._window.perform, action)))
        return entry

    def _gray(self, name: Menu) -> None:
        for group in actions.MENUS[name]:
            for action in group:
                self.entries[action].setEnabled(can := self._window.handler(action) is not None)
                self.entries[action].setVisible(can or not action.needs_water)

    def _enable(self) -> None:
        for entry in self.entries.values():
            entry.setEnabled(True)

    def _list_recent(self) -> None:
        window = self._window
        self._recent.clear()
        for account in window.drafts.recent if window.handler(actions.OVERVIEW) else ():
            entry = self._recent.addAction(menu_text(f"{account.name}\t{account.number}"))
            entry.triggered.connect(partial(self._open, AccountOverview(account.account_id)))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _open(self, account: AccountOverview) -> None:
        self._window.guard(partial(self._window.go, account))

    def _list_offers(self) -> None:
        menu = self.menus[Menu.SCREEN]
        menu.clear()
        add_offers(menu, self._window.front.available())
        if menu.isEmpty():
            menu.addAction("This screen has no actions of its own").setEnabled(False)
