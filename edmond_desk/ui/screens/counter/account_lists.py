"""Today's lists of accounts: those that were open last, and in the demo its made-up customers."""

from functools import partial

from PySide6.QtWidgets import QHeaderView, QWidget

from edmond_desk.desk.counter import search
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import TextRole, card, column, label
from edmond_desk.ui.widgets.table import Column, Table


class AccountLists(QWidget):
    def __init__(self, shell: Shell, parent: QWidget) -> None:
        noted = search.noted_accounts(shell.desk) if shell.desk.utility().is_demo else []
        super().__init__(parent)
        self._shell = shell
        self._recent_ids: list[int] = []
        columns = Column("Account", 90), Column("Name"), Column("Service address")
        self.recent = Table("Recent accounts", *columns, empty="The accounts that you open will be listed here.")
        self.recent.chosen.connect(lambda place: self._open(self._recent_ids[place]))
        self.recent.typed.connect(shell.start_search)
        self.setLayout(layout := column())
        layout.addWidget(card(label("Recent accounts", TextRole.HEADING), self.recent), 2)
        if noted:
            examples = Table("Made-up customers", Column("Name", 160), Column("What the account shows"))
            examples.setObjectName("wrapped")
            examples.setWordWrap(True)
            examples.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            examples.show_rows([(match.name, note) for match, note in noted])
            examples.chosen.connect(lambda place: self._open(noted[place][0].account_id))
            examples.typed.connect(shell.start_search)
            layout.addWidget(card(label("Made-up customers to try", TextRole.HEADING), examples), 3)

    def show_recent(self) -> None:
        recent = self._shell.drafts.recent
        self._recent_ids = [account.account_id for account in recent]
        self.recent.show_rows([(account.number, account.name, account.address) for account in recent])

    def _open(self, account_id: int) -> None:
        self._shell.guard(partial(self._shell.go, to.AccountOverview(account_id)))
