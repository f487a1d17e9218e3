"""Saves every record as CSV files in one zip."""

from functools import partial
from pathlib import Path

from edmond_desk.desk.admin.export import export_all
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import TextRole, card, label, row
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.values import words

_POINTS = (
    (
        "What you get",
        "One zip file with a CSV file for each kind of record: customers, accounts, meters, reads, interval data, "
        "bills and their lines, the ledger, and the change log. Any spreadsheet program can open them.",
    ),
    (
        "Keep it private",
        "The export is not encrypted, and it holds your customers' names, addresses and balances. "
        "Store and send it as carefully as the records themselves.",
    ),
    (
        "It is not a backup",
        "An export cannot be restored. To protect the records, or to move them to another computer, use Backups.",
    ),
)


class ExportScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "Export All Records", "For an auditor, or to take your records to another program.")
        points = (
            card(label(title, TextRole.HEADING), label(text), None, spacing=8, margin=18) for title, text in _POINTS
        )
        self.body.addLayout(row(*points, stretch=(1, 1, 1)))
        self._export = self.button(actions.SAVE, self._ask_where, "Export…", primary=True)
        self.body.addLayout(row(self._export, self.button(actions.BACKUPS), None, spacing=8))
        self.body.addStretch(1)

    def begin(self) -> None:
        self._export.setFocus()

    def _ask_where(self) -> None:
        if path := ask_where(self, f"records-{self.desk.today()}", "zip"):
            work = partial(export_all, self.desk, path)
            self.shell.work.start_lasting("Exporting the records", work, partial(_exported, self.shell, path))


def _exported(shell: Shell, path: Path, names: list[str]) -> None:
    shell.say(f"The export is saved as {path}. It holds {words.count(len(names), 'file')}.")
