"""A list of records beside one form, which adds to it or changes the one that is chosen."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from edmond_desk.desk.core.forms import Form
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table

T = TypeVar("T")


class ListForm(FormScreen, Generic[T]):
    """A subclass gives `records`, `cells`, `form_of`, `sections` and `saving`, and calls `refresh`."""

    noun = "Item"
    """What one record is called, on the buttons."""
    first_field = ""
    """Where the cursor starts, if not at the top."""
    detail_height = 0
    """Where the text under the list can be long, it scrolls in a box this high."""

    def __init__(self, shell: Shell, title: str, subtitle: str, *columns: Column) -> None:
        self.table, self._detail = Table(title, *columns), label(role=TextRole.MUTED)
        self.chosen: T | None = None
        self._records: list[T] = []
        super().__init__(shell, title, subtitle, card(self.table, self._below(), margin=8, grow=0))
        self._edit = self.offer(f"Edit Selected {self.noun}", self.table.choose)
        self._new = self.offer(f"New {self.noun}", lambda: self._choose(None))
        self.table.moved.connect(lambda place: self._detail.setText(self.detail(self._records[place])))
        self.table.chosen.connect(lambda place: self._choose(self._records[place]))

    def _below(self) -> QWidget:
        if not self.detail_height:
            return self._detail
        self._detail.setAlignment(Qt.AlignmentFlag.AlignTop)
        box = QScrollArea(widgetResizable=True)
        box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        box.setWidget(self._detail)
        box.setFixedHeight(self.detail_height)
        self._detail.setAutoFillBackground(False)
        return box

    def records(self) -> list[T]:
        raise NotImplementedError

    def cells(self, record: T) -> Sequence[str]:
        raise NotImplementedError

    def detail(self, record: T) -> str:
        """What stands under the list, for the selected row."""
        return ""

    def form_of(self, record: T | None) -> Form:
        raise NotImplementedError

    def saving(self, form: Form) -> Callable[[], object]:
        """Reads the form, and returns the write that stores it."""
        raise NotImplementedError

    def refresh(self) -> None:
        self._records = self.records()
        self._detail.setText("")
        self.table.show_rows([self.cells(record) for record in self._records])
        self._edit.setVisible(bool(self._records))
        unfinished = (record for record in (self.chosen, None, *self._records) if self._is_unfinished(record))
        self._choose(next(unfinished, None))

    def _is_unfinished(self, record: T | None) -> bool:
        return (record is None or record in self._records) and self.has_draft(record)

    def save(self, form: Form) -> None:
        self.write(self.saving(form), lambda _: self._show_saved())

    def _show_saved(self) -> None:
        self.saved()
        self.refresh()
        self.notices.say(f"The {self.noun.lower()} is saved.")

    def _choose(self, record: T | None) -> None:
        self.keep_draft()
        is_same = bool(self.draft_key) and record == self.chosen
        self.chosen, self.place = record, self.place if is_same else self.first_field
        self.load(self.form_of(record), record)
        self._new.setVisible(record is not None)
        self.begin()
