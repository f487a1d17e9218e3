"""Who changed what, when and why."""

from __future__ import annotations

from datetime import datetime
from typing import TYPE_CHECKING

from edmond_desk.desk.admin.change_log import changes
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.output.papers import kept_document
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


def _when(at: str) -> str:
    return (words.moment if "T" in at else words.day)(datetime.fromisoformat(at))


class ChangesScreen(Screen):
    def __init__(self, shell: Window, file: AccountFile | None = None) -> None:
        super().__init__(
            shell, "Log of changes", file.heading if file else "Settings, users, factors, tariffs, runs and imports"
        )
        self.account_id = file.account.id if file else None
        self._changes = changes(self.desk, self.account_id)
        self.table = Table(
            "Changes", Column("When", 140), Column("Who", 160), *map(Column, ("What", "Why", "Before", "After"))
        )
        self.detail = label("Nothing has been changed yet. Each change will be listed here, with who made it and why.")
        self.body.addWidget(card(self.table, margin=6), 1)
        self.body.addWidget(card(self.detail))
        self._open = self.action("Open the paper", "Enter", self.table.choose, primary=True)
        self._open.hide()
        self.table.chosen.connect(self._open_paper)
        self.table.moved.connect(self._show)
        self.table.show_records(
            self._changes, lambda each: (_when(each.at), each.who, each.what, each.why, each.before, each.after)
        )

    def begin(self) -> None:
        self.table.setFocus()

    def _show(self, place: int) -> None:
        change = self._changes[place]
        self._open.setVisible(change.paper_id is not None)
        parts = (
            ("What", change.what),
            ("Before", change.before),
            ("It said" if change.paper_id else "After", change.after),
            ("Why", change.why),
        )
        self.detail.setText("\n".join(f"{name}: {text}" for name, text in parts if text))

    def _open_paper(self, place: int) -> None:
        if paper_id := self._changes[place].paper_id:
            self.shell.go(DocumentScreen(self.shell, kept_document(self.desk, paper_id), self.account_id))
