"""Beside an import: mapping columns, templates, undoing one, and filling a gap."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import REASON, Field, Form, Section
from edmond_desk.desk.imports import gaps, import_form, mappings, undo
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.period import Period
from edmond_desk.values.utility import Import

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class MappingScreen(FormScreen):
    save_as = ("Read it so", "Ctrl+S")
    split = 2

    def __init__(
        self, shell: Window, mapper: mappings.Mapper, path: Path, then: Callable[[mappings.ColumnMap], None]
    ) -> None:
        self._mapper, self._then = mapper, then
        super().__init__(
            shell,
            "Map the columns",
            f"{path.name}. Once it is imported, a file with the same headings is read the same way.",
        )
        self.load({}, path)

    def sections(self, form: Form) -> list[Section]:
        return self._mapper.sections(form)

    def save(self, form: Form) -> None:
        self._then(self._mapper.mapping(form))
        self.done("")


class TemplateScreen(FormScreen):
    save_as = ("Save the template", "Ctrl+S")

    def __init__(self, shell: Window) -> None:
        super().__init__(
            shell, "Templates", "Each has every column that its kind can take, and made-up rows to replace."
        )
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        order = Field("order", "Import them in this order: customers, factors, history, reads, payments.", "note")
        return [
            Section(
                "",
                (
                    Field("kind", "For", "choice", tuple((each, each.capitalize()) for each in import_form.TEMPLATES)),
                    order,
                ),
            )
        ]

    def unsaved(self) -> Form:
        return {}

    def save(self, form: Form) -> None:
        if path := ask_where(self, form["kind"], "xlsx", "csv"):
            import_form.save_template(self.desk, form["kind"], path)
            self.notices.say(f"Saved as {path}.")


class ImportsScreen(Screen):
    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Imports", "One can be undone while no bill, and no later import, rests on it.")
        self.table = Table(
            "Imports",
            Column("When", 160),
            Column("Who", 110),
            Column("File"),
            Column("Kind", 100),
            Column("Added", 90, True),
            Column("Standing", 190),
        )
        self.body.addWidget(card(self.table, margin=6))
        self.action("Undo this one", "Enter", self.table.choose, primary=True)
        self.table.chosen.connect(lambda place: shell.go(UndoImportScreen(shell, self._listed[place])))
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._listed = undo.list_imports(self.desk)
        self.table.show_rows(
            [
                (
                    *(
                        words.moment(datetime.fromisoformat(each.at)),
                        each.who,
                        each.source,
                        each.kind.capitalize(),
                        f"{each.added:,}",
                    ),
                    "Undone" if each.undone else "Replaced stored figures" if each.replaced else "Stored",
                )
                for each in self._listed
            ]
        )
        if not self._listed:
            self.notices.say("Nothing has been imported yet.")


class UndoImportScreen(FormScreen):
    save_as = ("Undo the import", "Ctrl+S")

    def __init__(self, shell: Window, record: Import) -> None:
        self._record = record
        super().__init__(shell, f"Undo the import of {record.source}")
        self.load({}, record.id)

    def sections(self, form: Form) -> list[Section]:
        says = "Its payments are reversed." if self._record.kind == "payments" else "All that it added is taken out."
        return [Section("", (Field("says", says, "note"), REASON))]

    def save(self, form: Form) -> None:
        if not self.shell.work.holds_screen:
            self.shell.work.run(
                "Undoing", partial(undo.undo_import, self.desk, self._record.id, form), self.done, stores=True
            )


class GapScreen(AccountForm):
    save_as = ("Fill it", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int, period: Period) -> None:
        self._period, self._sections = period, gaps.gap_sections(shell.desk, account_id, period)
        super().__init__(shell, account_id, "Fill a gap")
        self.load({}, period)

    def sections(self, form: Form) -> list[Section]:
        return self._sections

    def save(self, form: Form) -> None:
        self.done(gaps.fill_gaps(self.desk, self.file.account.id, self._period, form))
