"""An account's notes, alerts and holds, and its recurring charges."""

from collections.abc import Callable, Sequence
from functools import partial

from edmond_desk.desk.accounts import note_form, notes, recurring
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values import words
from edmond_desk.values.accounts import Note, RecurringCharge
from edmond_desk.values.figures import money


class NotesScreen(ListForm[Note]):
    account_id: int
    noun = "Note"
    save_title = "Save Note"
    first_field = "text"

    def __init__(self, shell: Shell, account_id: int) -> None:
        columns = Column("Type", 112), Column("Text"), Column("From", 102), Column("Through", 102)
        super().__init__(shell, "Notes", "", *columns)
        self.account_id = account_id
        self.table.empty = "This account has no notes, alerts or holds."
        self.refresh()

    def records(self) -> list[Note]:
        return self.shell.overview(self.account_id).file.notes[::-1]

    def cells(self, record: Note) -> Sequence[str]:
        return notes.KINDS[record.kind], record.text, cells.day(record.start), cells.day(record.end)

    def detail(self, record: Note) -> str:
        return f"{notes.KINDS[record.kind]} by {record.who}: {record.text}"

    def form_of(self, record: Note | None) -> Form:
        return note_form.end_form(record)

    def sections(self, form: Form) -> list[Section]:
        return note_form.note_sections(self.desk.today(), self.chosen, form)

    def saving(self, form: Form) -> Callable[[], object]:
        if self.chosen:
            return partial(notes.set_note_end, self.desk, note_form.read_note_end(form, self.chosen))
        return partial(notes.add_note, self.desk, note_form.read_note(form, self.account_id))


class RecurringScreen(ListForm[RecurringCharge]):
    account_id: int
    noun = "Charge"
    save_title = "Save Charge"

    def __init__(self, shell: Shell, account_id: int) -> None:
        self._file = shell.overview(account_id).file
        columns = (
            Column("Charge"),
            Column("Per month", 84, True),
            Column("Taxed", 64),
            Column("From", 102),
            Column("Ends", 102),
        )
        super().__init__(shell, "Recurring Charges", "", *columns)
        self.account_id = account_id
        self.table.empty = "This account has no recurring charges."
        self.refresh()

    def records(self) -> list[RecurringCharge]:
        self._file = self.shell.overview(self.account_id).file
        return [charge for service in self._file.services for charge in service.recurring][::-1]

    def cells(self, record: RecurringCharge) -> Sequence[str]:
        taxed = words.yes_or_no(record.taxable)
        return record.label, money(record.amount), taxed, cells.day(record.start), cells.day(record.end)

    def form_of(self, record: RecurringCharge | None) -> Form:
        return note_form.end_form(record)

    def sections(self, form: Form) -> list[Section]:
        return note_form.recurring_sections(self._file, self.chosen, form)

    def saving(self, form: Form) -> Callable[[], object]:
        if self.chosen:
            return partial(recurring.set_recurring_end, self.desk, note_form.read_recurring_end(form, self.chosen))
        return partial(recurring.add_recurring_charge, self.desk, note_form.read_recurring(form, self.account_id))
