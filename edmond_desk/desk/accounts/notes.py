"""An account's dated notes, alerts and holds. Their words never change; only their dates do."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts import holds
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cutoffs import settle_orders
from edmond_desk.store import accounts
from edmond_desk.values import words
from edmond_desk.values.accounts import Note, NoteKind
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_GIST = 160
KINDS = {
    NoteKind.NOTE: "Note",
    NoteKind.ALERT: "Alert",
    NoteKind.ARRANGEMENT: "Payment arrangement",
    NoteKind.MEDICAL: "Medical hold",
    NoteKind.CASH_ONLY: "Cash only",
}


class AddNote(Record, frozen=True):
    account_id: int
    kind: NoteKind
    text: str
    start: date
    end: date | None = None
    follow_up: date | None = None


class SetNoteEnd(Record, frozen=True):
    note: Note
    """As the clerk saw it."""
    end: date | None
    """The day before its start takes back one that was entered by mistake."""
    reason: str
    follow_up: date | None = None
    """None takes it off Today."""


def add_note(desk: Desk, command: AddNote) -> Note:
    if command.end and command.end < command.start:
        raise ends_too_soon(command.start)
    with writing_account(desk, command.account_id, during_job=True) as (db, office, file):
        note = Note(command.account_id, command.kind, command.start, command.text, office.who, command.end)
        note = holds.placed(desk, db, office, file, replace(note, follow_up=command.follow_up))
        desk.log(db, _title(note), "Noted", after=_dates(note), account_id=note.account_id)
        note = accounts.save(db, note)
        settle_orders(db, office, [note.account_id])
        return note


def set_note_end(desk: Desk, command: SetNoteEnd) -> Note:
    with writing_account(desk, command.note.account_id, during_job=True) as (db, office, file):
        old = accounts.get(db, Note, command.note.id)
        if command.end and command.end < old.start - DAY:
            raise ends_too_soon(old.start)
        holds.allow_new_end(desk, db, office, file, old, command.end, command.reason)
        new = replace(old, end=command.end, follow_up=command.follow_up, version=command.note.version)
        desk.log(db, _title(old), command.reason, _dates(old), _dates(new), old.account_id)
        new = accounts.save(db, new)
        settle_orders(db, office, [new.account_id])
        return new


def ends_too_soon(start: date) -> Refusal:
    return Refusal(f"That is before it starts, on {words.day(start)}. Correct the date.", "end")


def gist(note: Note) -> str:
    """Its start, on one line."""
    line = " ".join(note.text.split())
    return line if len(line) <= _GIST else f"{line[:_GIST].rstrip()}…"


def _dates(note: Note) -> str:
    return words.dates(note.start, note.end) + (f"; follow up on {words.day(note.follow_up)}" if note.follow_up else "")


def _title(note: Note) -> str:
    return f"{KINDS[note.kind]}: {gist(note)}"
