"""An account's notes, alerts and holds, and its recurring charges."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter

from edmond_desk.desk.accounts import note_form, notes, recurring
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.ui.base import destinations as to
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
    detail_height = 150

    def __init__(self, shell: Shell, account_id: int) -> None:
        columns = (
            Column("Type", 90),
            Column("Text"),
            Column("From", 102),
            Column("Through", 102),
            Column("Follow up", 102),
        )
        super().__init__(shell, "Notes", "", *columns)
        self.account_id = account_id
        self.columns.setStretch(0, 4)
        self.columns.setStretch(1, 5)
        self.table.empty = "This account has no notes, alerts or holds."
        self._followed_up = self.offer("Mark as Followed Up", self._mark_followed_up)
        self.table.moved.connect(self._offer_follow_up)
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        self._offer_follow_up()

    def _to_follow_up(self) -> Note | None:
        """The selected note if it has a follow-up date, or else the one that is due first."""
        dated = [note for note in self._records if note.follow_up]
        selected = self._records[self.table.current] if self.table.current >= 0 else None
        return selected if selected in dated else min(dated, key=attrgetter("follow_up"), default=None)

    def _offer_follow_up(self) -> None:
        self._followed_up.setVisible(bool(self._to_follow_up()))

    def _mark_followed_up(self) -> None:
        if note := self._to_follow_up():
            done = partial(notes.set_note_end, self.desk, notes.SetNoteEnd(note, note.end, "Followed up"))
            self.write(done, self._show_followed_up)

    def _show_followed_up(self, note: Note) -> None:
        self.refresh()
        self.notices.say(f"This note has been followed up, and no longer shows on Today: {notes.gist(note)}")

    def records(self) -> list[Note]:
        return self.shell.overview(self.account_id).file.notes[::-1]

    def cells(self, record: Note) -> Sequence[str]:
        return (
            notes.KINDS[record.kind],
            notes.gist(record),
            *map(cells.day, (record.start, record.end, record.follow_up)),
        )

    def detail(self, record: Note) -> str:
        return f"{notes.KINDS[record.kind]} by {record.who}: {record.text}"

    def form_of(self, record: Note | None) -> Form:
        return note_form.end_form(record)

    def sections(self, form: Form) -> list[Section]:
        return note_form.note_sections(self.shell.overview(self.account_id).office, self.chosen, form)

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
        self.offer("Make a Schedule", lambda: shell.go(to.SharedCharges()))
        self.refresh()

    def records(self) -> list[RecurringCharge]:
        self._file = self.shell.overview(self.account_id).file
        return [charge for service in self._file.services for charge in service.recurring][::-1]

    def cells(self, record: RecurringCharge) -> Sequence[str]:
        taxed = words.yes_or_no(record.taxable)
        return record.label, money(record.amount), taxed, cells.day(record.start), cells.day(record.end)

    def detail(self, record: RecurringCharge) -> str:
        return "If many accounts pay this, choose Make a Schedule, so that one price change reaches them all."

    def form_of(self, record: RecurringCharge | None) -> Form:
        return note_form.end_form(record)

    def sections(self, form: Form) -> list[Section]:
        return note_form.recurring_sections(self._file, self.chosen, form)

    def saving(self, form: Form) -> Callable[[], object]:
        if self.chosen:
            return partial(recurring.set_recurring_end, self.desk, note_form.read_recurring_end(form, self.chosen))
        return partial(recurring.add_recurring_charge, self.desk, note_form.read_recurring(form, self.account_id))
