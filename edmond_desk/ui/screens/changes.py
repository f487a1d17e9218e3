"""Who changed what, when and why."""

from __future__ import annotations

from datetime import datetime
from typing import TYPE_CHECKING

from edmond_desk.desk.account_file import AccountFile
from edmond_desk.desk.utility import changes
from edmond_desk.ui.parts import card, label
from edmond_desk.ui.screen import Screen
from edmond_desk.ui.screens.account_forms import whose
from edmond_desk.ui.table import Column, Table
from edmond_desk.values import words

if TYPE_CHECKING:
    from edmond_desk.ui.window import Window


class ChangesScreen(Screen):
    def __init__(self, shell: Window, file: AccountFile | None = None) -> None:
        super().__init__(shell, "Log of changes", whose(file) if file else "Settings, factors, taxes and tariffs")
        self.account_id = file.account.id if file else None
        self._changes = changes(self.desk, self.account_id)
        self.table = Table("Changes", Column("When", 160), Column("Who", 130), Column("What"), Column("Why"))
        self.detail = label("Nothing has been changed yet. Each change will be listed here, with who made it and why.")
        self.body.addWidget(card(self.table, margin=6), 1)
        self.body.addWidget(card(self.detail))
        self.table.moved.connect(self._show)
        self.table.show_rows(
            [(words.moment(datetime.fromisoformat(each.at)), each.who, each.what, each.why) for each in self._changes]
        )

    def begin(self) -> None:
        self.table.setFocus()

    def _show(self, place: int) -> None:
        change = self._changes[place]
        parts = (("Before", change.before), ("After", change.after), ("Why", change.why))
        self.detail.setText("\n".join(f"{name}: {text}" for name, text in parts if text))
