"""Who changed what, when and why: on one account, or in the utility's own records."""

from collections.abc import Sequence
from datetime import datetime

from edmond_desk.desk.admin.change_log import MOST_OF_THE_OFFICE, changes
from edmond_desk.desk.output.papers import kept_document
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.cells import TableCell
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.office.utility import Change

_MOST_DETAIL = 320
"""Characters. The cell's tool tip has the rest."""


def _cells(change: Change) -> Sequence[str]:
    at = datetime.fromisoformat(change.at)
    when = TableCell(words.moment(at) if "T" in change.at else words.day(at), change.at)
    return when, change.who, change.what, change.why, change.before, change.after


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _MOST_DETAIL else f"{text[:_MOST_DETAIL]}…"


class ChangesScreen(Screen):
    def __init__(self, shell: Shell, account_id: int | None = None) -> None:
        super().__init__(shell, "History" if account_id else "Change Log")
        self.account_id = account_id
        columns = (Column("When", 178), Column("Who", 130), *map(Column, ("What", "Reason", "Before", "After")))
        self.table = Table("Changes", *columns, empty="Nothing has been changed yet.")
        self._what, self._before, self._after = label(role=TextRole.STRONG), label(), label()
        self._before_title, self._after_title = label("Before", TextRole.HINT), label("After", TextRole.HINT)
        self._sides = row(
            column(self._before_title, self._before, None, spacing=0),
            column(self._after_title, self._after, None, spacing=0),
            spacing=24,
            stretch=(1, 1),
        )
        self._detail = card(self._what, self._sides, spacing=4)
        self.body.addWidget(card(self.table, margin=6), 1)
        self.body.addWidget(self._detail)
        self._view = self.offer("View Document", self.table.choose, primary=True)
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._view_document(place)))
        self.table.moved.connect(self._show)
        self._changes: list[Change] = []
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        known, self._changes = len(self._changes), changes(self.desk, self.account_id)
        if self.account_id is None:
            about = "Changes to settings, users and rates, and each run and import. Each account has its own History."
            if len(self._changes) == MOST_OF_THE_OFFICE:
                about += f" These are the latest {MOST_OF_THE_OFFICE:,}. Export All Records has them all."
            self.name("Change Log", about)
        self.table.show_records(self._changes, _cells, max(self.table.current, 0) if known == len(self._changes) else 0)
        self._show(self.table.current)

    def _show(self, place: int) -> None:
        change = self._changes[place] if place >= 0 else None
        self._detail.setVisible(change is not None)
        self._view.setVisible(bool(change and change.paper_id))
        if change:
            self._what.setText(_shortened(f"{change.what}: {change.why}" if change.why else change.what))
            show_text(self._before_title, "Before" if change.before else "")
            show_text(self._after_title, ("Summary" if change.paper_id else "After") if change.after else "")
            self._sides.setStretch(0, 1 if change.before else 0)
            show_text(self._before, _shortened(change.before))
            show_text(self._after, _shortened(change.after))

    def _view_document(self, place: int) -> None:
        if paper_id := self._changes[place].paper_id:
            self.shell.go(to.DocumentView(kept_document(self.desk, paper_id)))
