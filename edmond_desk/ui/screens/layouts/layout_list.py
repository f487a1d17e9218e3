"""The layouts that have been described."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from edmond_desk.desk.layouts import saved
from edmond_desk.ledger.layouts import SEPARATORS, USES, FileLayout
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.layouts.editor import LayoutEditorScreen
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.account_numbers import in_file_name


class LayoutListScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        about = "Describe a bank's, a processor's or a meter-reading system's file once. It is recognized from then on."
        super().__init__(shell, actions.FILE_LAYOUTS.title, about)
        self._layouts: list[FileLayout] = []
        self._deleted: FileLayout | None = None
        columns = Column("Name"), Column("Used for", 320), Column("Fields are set by", 160)
        self.table = Table("File layouts", *columns, empty="No layout has been described yet.")
        self.body.addWidget(card(self.table, margin=6), 1)
        self.offer("New Layout", lambda: shell.push(LayoutEditorScreen(shell)), primary=True)
        self._own = [self.offer("Edit Layout", self.table.choose), self.offer("Save to a File", self._save_file)]
        self.offer("Load from a File", self._load_file)
        self._own.append(self.offer("Delete Layout", self._delete))
        self._undelete = self.offer("Undo Delete", lambda: self._add(self._deleted) if self._deleted else None)
        self.table.chosen.connect(lambda place: shell.push(LayoutEditorScreen(shell, self._layouts[place])))
        self.table.moved.connect(self._arrange)
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._layouts = saved.list_layouts(self.desk)
        self.table.show_rows(
            [(layout.name, USES[layout.use], SEPARATORS[layout.separator]) for layout in self._layouts]
        )
        self._arrange(self.table.current)

    def _arrange(self, place: int) -> None:
        for button in self._own:
            button.setEnabled(place >= 0)
        self._undelete.setVisible(self._deleted is not None)

    def _save_file(self) -> None:
        layout = self._layouts[self.table.current]
        if path := ask_where(self, f"{in_file_name(layout.name)}.layout", "layout"):
            saved.write_layout(layout, path)
            self.notices.say(f"Saved {path.name}.")

    def _load_file(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Load a Layout", "", "File layout (*.layout *.json)")[0]:
            self._add(saved.load_layout(Path(name)))

    def _add(self, layout: FileLayout) -> None:
        work = partial(saved.save_layout, self.desk, saved.SaveLayout(layout))
        self.write(work, lambda _: self._changed(f"{layout.name} is saved.", None))

    def _delete(self) -> None:
        layout = self._layouts[self.table.current]
        work = partial(saved.delete_layout, self.desk, saved.DeleteLayout(layout.name))
        self.write(work, lambda _: self._changed(f"{layout.name} is deleted.", layout))

    def _changed(self, message: str, deleted: FileLayout | None) -> None:
        self._deleted = deleted
        self.refresh()
        self.notices.say(message)
