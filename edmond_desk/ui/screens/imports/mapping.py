"""Saying what each of a table's columns holds."""

from collections.abc import Callable
from pathlib import Path

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.imports.mapping_form import MappingForm
from edmond_desk.desk.imports.mappings import ColumnMap
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell


class MappingScreen(FormScreen):
    save_title = "Use These Columns"
    split = 2

    def __init__(self, shell: Shell, columns: MappingForm, path: Path, then: Callable[[ColumnMap], None]) -> None:
        self._columns, self._then = columns, then
        subtitle = f"After {path.name} is imported, any file with the same headings is read the same way."
        super().__init__(shell, "Map Columns", subtitle)
        self.load({}, path)

    def sections(self, form: Form) -> list[Section]:
        return self._columns.sections(form)

    def unsaved(self) -> Form:
        return {}  # It means nothing without the preview under it, which does not outlast the window.

    def save(self, form: Form) -> None:
        self._then(self._columns.read_mapping(form))
        self.done("")
