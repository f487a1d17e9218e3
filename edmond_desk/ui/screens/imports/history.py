"""The imports that have been made, and undoing one."""

from datetime import datetime
from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.imports import summaries
from edmond_desk.desk.imports.undo import list_imports, refuse_if_final, undo_import
from edmond_desk.desk.imports.undo_form import read_undo, undo_sections
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.office.utility import Import


class ImportHistoryScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        subtitle = "An import can be undone until a bill or a later import depends on it."
        super().__init__(shell, actions.IMPORT_HISTORY.title, subtitle)
        self.table = Table(
            "Imports",
            Column("Imported", 182),
            Column("By", 130),
            Column("File"),
            Column("Added", 210),
            Column("Status", 200),
            empty="No file has been imported yet.",
        )
        self.body.addWidget(card(self.table, margin=6))
        self._undo = self.offer("Undo Import", self._open_undo, primary=True)
        self.offer(actions.IMPORT)
        self.table.chosen.connect(lambda: shell.guard(self._open_undo))
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._imports = list_imports(self.desk)
        self.table.show_records(self._imports, _row, max(self.table.current, 0))
        self._undo.setEnabled(bool(self._imports))

    def _open_undo(self) -> None:
        if self.table.current >= 0:
            refuse_if_final(record := self._imports[self.table.current])
            self.shell.push(UndoImportScreen(self.shell, record))


def _row(record: Import) -> tuple[str, ...]:
    status = "Replaced stored figures" if record.replaced else "Stored"
    added = cells.TableCell(summaries.counted(record.kind, record.added), record.added)
    when = cells.moment(datetime.fromisoformat(record.at))
    return when, record.who, record.source, added, "Undone" if record.undone else status


class UndoImportScreen(FormScreen):
    save_title = "Undo Import"

    def __init__(self, shell: Shell, record: Import) -> None:
        self._record = record
        super().__init__(shell, "Undo Import", record.source)
        self.load({}, record.id)

    def sections(self, form: Form) -> list[Section]:
        return undo_sections(self._record)

    def save(self, form: Form) -> None:
        if not self.shell.work.is_working_for(self):
            work = partial(undo_import, self.desk, read_undo(form, self._record.id))
            self.run(
                "Undoing the import",
                work,
                lambda undone: self.done(f"The import of {undone.source} was undone."),
                stores=True,
            )
