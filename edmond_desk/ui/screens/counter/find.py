"""The search box, and the accounts that it finds as she types. While it is empty, today's work shows instead."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit

from edmond_desk.desk.counter import search
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.counter.today import TodayTable
from edmond_desk.ui.widgets.parts import card, is_enter, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.accounts import Match
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_HOW = "Type any part of a name, address, phone, account or meter number, or scan a stub."
_ACTION_KEYS = (Qt.Key.Key_D, Qt.Key.Key_E, Qt.Key.Key_K, Qt.Key.Key_U, Qt.Key.Key_Y)
_SETTLE_MS = 400


class SearchBox(QLineEdit):
    """Keeps the cursor while the arrow keys and Enter work the list of matches."""

    def __init__(self) -> None:
        super().__init__()
        self.finder: FindScreen | None = None
        self.setObjectName("search")
        self.setAccessibleName("Find an account")
        self.setPlaceholderText("Find by name, address, phone, account or meter  (F3)")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAcceptDrops(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.finder and is_enter(event):
            if self.finder.isVisible():
                self.finder.table.choose()
            else:
                self.textEdited.emit(self.text())
        elif not (self.finder and self.finder.isVisible() and self.finder.table.steer(event)):
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        # On Linux a text box claims these with Ctrl, which would hide the account's own shortcuts.
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and event.key() in _ACTION_KEYS
        ):
            return False
        return super().event(event)


class FindScreen(Screen):
    menu_key = "F3"
    reusable = True

    def __init__(self, shell: Window, box: SearchBox) -> None:
        super().__init__(shell, "Find an account")
        self._box, box.finder = box, self
        self._matches: list[Match] = []
        self._found = Table(
            "Matches", Column("Account", 110), Column("Name"), Column("Service address"), Column("Phone", 150)
        )
        self._noted = Table("Accounts with a note", Column("Account", 110), Column("Name", 240), Column("Note"))
        self._empty = label(role="muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.table = self._found
        self.today, self._settled = TodayTable(shell), False
        self._today_card, self._accounts_card = (
            card(self.today, margin=8),
            card(self._found, self._noted, self._empty, margin=8),
        )
        self.body.addWidget(self._today_card)
        self.body.addWidget(self._accounts_card, 1)
        self._open = self.action("Open", "Enter", lambda: self.table.choose(), primary=True)
        for table in (self._found, self._noted):
            table.chosen.connect(lambda place: shell.guard(lambda: shell.open_account(self._matches[place].account_id)))

    def begin(self) -> None:
        self._box.setFocus()

    def refresh(self) -> None:
        if text := self._box.text().strip():
            try:
                self._matches = search.find_accounts(self.desk, text)
            except Refusal:  # The last search's customer must not pass for this one's.
                self._show(self._found, [])
                self.name("Find an account", _HOW)
                self._empty.setText("")
                raise
            self._show(
                self._found,
                [
                    (each.account, each.name + " (moved out)" * each.moved_out, each.address, each.phone)
                    for each in self._matches
                ],
            )
            self.name("Find an account", self._summary())
            self._empty.setText("Nothing matches. Try fewer letters, or the last digits of the phone number.")
            return
        demo = self.desk.utility().is_demo
        noted = search.noted_accounts(self.desk) if demo else []
        self._matches = [match for match, _ in noted]
        self._show(self._noted, [(match.account, match.name, note) for match, note in noted])
        self.name("Today", f"{_HOW} Or try one of these made-up customers." if noted else _HOW)
        self._empty.setText(
            "There are no accounts yet. Enter any tax districts (F8), then import your "
            "customers (Ctrl+I) or open the first account (Ctrl+N)."
        )
        if demo or search.has_accounts(self.desk):
            self._show_today(alone=not noted)

    def _show_today(self, alone: bool) -> None:
        self._today_card.show()
        self._accounts_card.setVisible(not alone)
        self._open.show()
        self.today.keep_short(not alone)
        self.table = self.today if alone else self.table
        if self._settled:
            self.today.bring_up_to_date(self)

    def showEvent(self, event: QShowEvent) -> None:
        if not self._settled:  # The first search must not wait for it.
            QTimer.singleShot(_SETTLE_MS, self, self.settle)

    def settle(self) -> None:
        self._settled = True
        if self.shell.has_desk and self._today_card.isVisible():
            self.today.bring_up_to_date(self)

    def leave(self) -> None:
        self.notices.say("")

    def _summary(self) -> str:
        if not self._matches:
            return _HOW
        if self._matches[0].close:
            return "Nothing is spelt that way. These are close."
        if len(self._matches) == search.MOST_MATCHES:
            return f"The first {search.MOST_MATCHES} matches. Type more to narrow them."
        return f"{words.count(len(self._matches), 'account')} found."

    def _show(self, table: Table, rows: list[tuple[str, ...]]) -> None:
        self.table = table
        self._today_card.hide()
        self._accounts_card.show()
        table.show_rows(rows)
        for each in (self._found, self._noted):
            each.setVisible(each is table and bool(rows))
        self._empty.setVisible(not rows)
        self._open.setVisible(bool(rows))
