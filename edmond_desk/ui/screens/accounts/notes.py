"""An account's notes, alerts and holds, and its recurring charges."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from edmond_desk.desk.accounts import notes
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values.accounts import Note, RecurringCharge
from edmond_desk.values.figures import money

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class NotesScreen(ListForm[Note]):
    def __init__(self, shell: Window, account_id: int) -> None:
        self._office, self._file = open_file(shell.desk, account_id)
        columns = (Column("Kind", 156), Column("Text"), Column("In force", 196))
        super().__init__(shell, "Notes, alerts and holds", self._file.heading, *columns)
        self.account_id = account_id
        self.refresh()

    def records(self) -> list[Note]:
        return open_file(self.desk, self._file.account.id)[1].notes[::-1]

    def cells(self, record: Note) -> Sequence[str]:
        return notes.KINDS[record.kind], record.text, notes.dates_of(record)

    def detail(self, record: Note) -> str:
        return f"{record.who}: {record.text}"

    def form_of(self, record: Note | None) -> Form:
        return notes.end_form(record)

    def sections(self, form: Form) -> list[Section]:
        return notes.note_sections(self._office, self.chosen, form)

    def store(self, form: Form) -> None:
        notes.save_note(self.desk, self._file.account.id, self.chosen, form)


class RecurringScreen(ListForm[RecurringCharge]):
    def __init__(self, shell: Window, account_id: int) -> None:
        self._file = open_file(shell.desk, account_id)[1]
        columns = (Column("Charge"), Column("A month", 90, True), Column("Taxed", 64), Column("In force", 196))
        super().__init__(shell, "Recurring charges", self._file.heading, *columns)
        self.account_id = account_id
        self.refresh()

    def records(self) -> list[RecurringCharge]:
        return open_file(self.desk, self._file.account.id)[1].recurring[::-1]

    def cells(self, record: RecurringCharge) -> Sequence[str]:
        return record.label, money(record.amount), "Yes" if record.taxable else "No", notes.dates_of(record)

    def form_of(self, record: RecurringCharge | None) -> Form:
        return notes.end_form(record)

    def sections(self, form: Form) -> list[Section]:
        return notes.recurring_sections(self._file, self.chosen)

    def store(self, form: Form) -> None:
        notes.save_recurring(self.desk, self._file.account.id, self.chosen, form)
