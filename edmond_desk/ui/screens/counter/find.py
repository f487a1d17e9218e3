"""The search box, and the accounts that it finds as the clerk types."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from edmond_desk.desk.counter import search
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.icons import icon
from edmond_desk.ui.widgets.parts import card, is_enter
from edmond_desk.ui.widgets.table import Column, SteeringBox, Table
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.matches import FoundItem, ItemKind, Match

_HOW = "Type part of a name, address or phone number, or an account, meter, bill, receipt or check number."
_NONE = "No account matches. Try fewer letters, or the last four digits of the phone number."
_COLUMNS = (
    Column("Account", 110),
    Column("Name"),
    Column("Service address"),
    Column("Phone", 120),
    Column("Status", 110),
    Column("Balance", 110, figures=True),
    Column("Found by", 270),
)


class SearchBox(SteeringBox):
    entered = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._table.isVisible():
            super().keyPressEvent(event)
        elif is_enter(event):
            self.entered.emit()
        else:
            QLineEdit.keyPressEvent(self, event)


class FindScreen(Screen):
    wanted = Signal()
    """The box has been typed in."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "Find an Account")
        self.asking_for: Action | None = None
        """What the chosen account is wanted for."""
        self._matches: list[Match] = []
        self.table = Table("Matches", *_COLUMNS)
        self.box = SearchBox(self.table, "Find an account")
        self.box.setObjectName("search")
        self.box.setPlaceholderText("Find by name, address, phone or number")
        self.box.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.box.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.box.setAcceptDrops(False)
        self.body.addWidget(card(self.table, margin=8))
        self._open = self.offer("Open Account", self.table.choose, primary=True)
        self._new, self._walk_in = self.offer(actions.NEW_ACCOUNT), self.offer(actions.WALK_IN)
        self._batch = self.offer(actions.CHECK_BATCH)
        self.offer_way_back("Back")
        self.box.textEdited.connect(self.wanted)
        self.box.entered.connect(self.wanted)
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._go_to(self._matches[place])))
        self.table.typed.connect(shell.start_search)

    def begin(self) -> None:
        self.box.setFocus()

    def refresh(self) -> None:
        text, self._matches = self.box.text().strip(), []
        self.notices.say("")
        try:
            self._matches = search.find_accounts(self.desk, text) if text else []
            self.table.empty = _NONE if text else _HOW
        finally:  # If the search fails, the last one's customer must not pass for this one's.
            self._show()

    def _show(self) -> None:
        asking = self.asking_for
        self.name(asking.title if asking else "Find an Account", self._summary())
        rows = [_row(match) for match in self._matches]
        if rows and rows == self.table.rows:  # Another letter often finds the same, which need not be painted again.
            self.table.move_to(0)
        else:
            self.table.show_rows(rows)
        self.table.setColumnHidden(len(_COLUMNS) - 1, not any(match.item for match in self._matches))
        self._open.rename("Choose This Account" if asking else "Open Account")
        self._open.setVisible(bool(self._matches))
        self._new.setVisible(asking in (None, actions.MOVE_IN))
        self._batch.setVisible(asking == actions.TAKE_PAYMENT)
        self._walk_in.setVisible(asking in (actions.COMPARE_RATES, actions.EQUIPMENT))

    def _summary(self) -> str:
        if not self._matches:
            return (self.asking_for.asks or "Find the account first.") if self.asking_for else "Nothing was found."
        if self._matches[0].close:
            return "Nothing matches exactly. These accounts are close."
        if len(self._matches) == search.MOST_MATCHES:
            return f"These are the first {search.MOST_MATCHES} matches. Type more to narrow them down."
        return f"Found {words.count(len(self._matches), 'account')}."

    def _go_to(self, match: Match) -> None:
        asking = self.asking_for
        self.shell.go(to.AccountOverview(match.account_id))
        self.box.clear()
        if asking:
            self.shell.perform(asking)
        elif item := match.item:
            self.shell.go(_page_of(match.account_id, item))


def _page_of(account_id: int, item: FoundItem) -> to.Destination:
    if item.kind == ItemKind.ORDER:
        return to.AccountOrders(account_id, item.id)
    return (to.AccountBills if item.kind == ItemKind.BILL else to.AccountLedger)(account_id, item.id)


def _row(match: Match) -> tuple[str, ...]:
    item = match.item.label if match.item else ""
    return match.account, match.name, match.address, match.phone, match.status.label, money(match.balance), item
