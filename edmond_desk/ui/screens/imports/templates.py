"""Saving a blank file to fill in."""

from edmond_desk.desk.imports.templates import CONTENTS, needs, save_template
from edmond_desk.desk.rates.sheet_export import describe_exported, export_rate_sheet
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table

_RATE_SHEET = (
    "Rate sheet",
    "Your own schedules, such as for water, sewer and trash",
    "Schedule, Service, Effective, Charge, Per and Price",
)


class TemplateScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        subtitle = "Import the files in this order. Each template has its columns, and rows to copy or replace."
        super().__init__(shell, actions.IMPORT_TEMPLATES.title, subtitle)
        columns = Column("File", 130), Column("What it holds"), Column("Required columns")
        self.table = Table("Templates", *columns, fixed_order=True)
        self.table.show_rows(
            [_RATE_SHEET, *((kind.capitalize(), holds, needs(kind)) for kind, holds in CONTENTS.items())]
        )
        self.table.chosen.connect(lambda: shell.guard(self._save))
        self.body.addWidget(card(self.table, margin=6))
        self.offer(actions.SAVE, self._save, "Save Template", primary=True)
        self.offer(actions.IMPORT)

    def begin(self) -> None:
        self.table.setFocus()

    def _save(self) -> None:
        if self.table.current == 0:
            if path := ask_where(self, "Rate sheet", "xlsx", "csv"):
                self.notices.say(describe_exported(export_rate_sheet(self.desk, path), path))
            return
        kind = list(CONTENTS)[max(self.table.current - 1, 0)]
        if path := ask_where(self, kind, "xlsx", "csv"):
            save_template(self.desk, kind, path)
            self.notices.say(f"The template was saved as {path}.")
