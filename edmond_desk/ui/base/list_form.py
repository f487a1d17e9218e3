"""A list of records beside one form, which adds to it or changes the one that is chosen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Generic, TypeVar

from edmond_desk.desk.core.forms import Form
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.ui.widgets.table import Column, Table

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


T = TypeVar("T")


class ListForm(FormScreen, Generic[T]):
    """A subclass gives `records`, `cells`, `form_of`, `sections` and `store`, and calls `refresh`."""

    def __init__(self, shell: Window, title: str, subtitle: str, *columns: Column) -> None:
        self.table, self._detail = Table(title, *columns), label(role="muted")
        self.chosen: T | None = None
        self._records: list[T] = []
        super().__init__(shell, title, subtitle, card(self.table, self._detail, margin=8, grow=0))
        self._to_list = self.action("Change one on the list", "Ctrl+L", self.table.setFocus)
        self._to_new = self.action("A new one", "Ctrl+G", lambda: self._choose(None))
        self.table.moved.connect(lambda place: self._detail.setText(self.detail(self._records[place])))
        self.table.chosen.connect(lambda place: self._choose(self._records[place]))

    def records(self) -> list[T]:
        raise NotImplementedError

    def cells(self, record: T) -> Sequence[str]:
        raise NotImplementedError

    def detail(self, record: T) -> str:
        """What stands under the list, for the row that she is on."""
        return ""

    def form_of(self, record: T | None) -> Form:
        raise NotImplementedError

    def store(self, form: Form) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        self._records = self.records()
        self._detail.setText("There are none yet.")
        self.table.show_rows([self.cells(each) for each in self._records])
        self._to_list.setVisible(bool(self._records))
        self._choose(None)

    def _choose(self, record: T | None) -> None:
        self.leave()
        self.chosen, self.place = record, ""
        self.load(self.form_of(record), record)
        self._to_new.setVisible(record is not None)
        self.begin()

    def save(self, form: Form) -> None:
        self.store(form)
        self.saved()
        self.refresh()
        self.notices.say("It is saved.")
