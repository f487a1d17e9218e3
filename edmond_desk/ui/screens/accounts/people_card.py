"""The overview's card for the customer's contacts, and one for the clerks' notes apart from the desk's reminders."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QScrollArea, QWidget

from edmond_desk.desk.accounts.notes import gist
from edmond_desk.desk.accounts.people.summary import CONTACT_LABELS, contact_details
from edmond_desk.desk.counter.overview import Overview
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import Look, TextRole, card, column, label
from edmond_desk.ui.widgets.task_list import TaskLine, TaskList
from edmond_desk.values import words
from edmond_desk.values.accounts import Note, NoteKind

_LATEST_NOTES = 3


class PeopleCard(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._rows = shell, QFormLayout(horizontalSpacing=16, verticalSpacing=3)
        self._values = {title: label() for title in CONTACT_LABELS}
        for title, value in self._values.items():
            self._rows.addRow(caption := label(title, TextRole.MUTED, wrap=False), value)
            caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._rows.setContentsMargins(0, 0, 0, 0)
        holder, contacts = QWidget(), QScrollArea(widgetResizable=True)
        contacts.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        holder.setObjectName("holder")
        holder.setLayout(self._rows)
        contacts.setWidget(holder)
        self.notes = TaskList("Notes", shell.guard, Look.LINK)
        self.notes_card = card(label("Notes", TextRole.HEADING), self.notes, spacing=2)
        self.setLayout(column(card(label("Customer", TextRole.HEADING), contacts)))

    def show_account(self, overview: Overview) -> None:
        for title, text in contact_details(overview.file, overview.people).items():
            self._values[title].setText(text)
            self._rows.setRowVisible(self._values[title], bool(text))
        today = overview.office.today
        notes = [note for note in overview.file.notes if note.kind is NoteKind.NOTE and note.in_force(today)]
        self.notes_card.setVisible(bool(notes))
        if notes:
            self.notes.show_lines(list(map(self._line, notes[::-1][:_LATEST_NOTES])))

    def _line(self, note: Note) -> TaskLine:
        title = f"{words.day(note.start)}, {note.who}"
        detail = gist(note) + (f"\nFollow up on {words.day(note.follow_up)}." if note.follow_up else "")
        return TaskLine(title, detail, "Open", partial(self._shell.perform, actions.NOTES))
