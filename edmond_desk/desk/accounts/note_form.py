"""The forms that add a note or a recurring charge, or set its end, and the commands that they spell."""

from datetime import date

from edmond_desk.desk.accounts.customer_form import printed_field
from edmond_desk.desk.accounts.notes import KINDS, AddNote, SetNoteEnd, gist
from edmond_desk.desk.accounts.recurring import AddRecurringCharge, SetRecurringEnd
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.plans.rules import PlanRules
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Note, NoteKind, RecurringCharge
from edmond_desk.values.figures import money

_LONGEST_NOTE, _LONGEST_OTHER = 10_000, 500
"""An alert or a hold has to fit in the account's header."""
_FOLLOW_UP = Field("follow_up", "Follow up on", FieldKind.DATE, hint="It shows on Today from this date.")
_HINTS = {
    NoteKind.NOTE: "It is saved with your name, and cannot be reworded later.",
    NoteKind.ALERT: "It shows whenever the account is open, and on the route sheet.",
    NoteKind.ARRANGEMENT: "It keeps the account off the cutoff list. For installments, use Payment Plan.",
    NoteKind.CASH_ONLY: "Give the reason. A check then needs a supervisor's approval.",
    NoteKind.MEDICAL: "Enter who certified it. It keeps the account off the cutoff list.",
}


def end_form(dated: Note | RecurringCharge | None) -> dict[str, str]:
    days = {key: getattr(dated, key, None) for key in ("end", _FOLLOW_UP.key)}
    return {key: typed.date_text(day) for key, day in days.items() if day}


def _end_hint(office: Office, kind: NoteKind, is_new: bool) -> str:
    if kind is not NoteKind.MEDICAL:
        return "Leave blank for no end."
    if not is_new:
        return "A later date renews the hold, which needs a supervisor."
    return f"Leave blank for {words.count(office.policy(PlanRules).medical_hold_days, 'day')}."


def note_sections(office: Office, note: Note | None, form: Form) -> list[Section]:
    kind = note.kind if note else Reader(form).member("kind", NoteKind, "kind")
    end = Field("end", "Through", FieldKind.DATE, hint=_end_hint(office, kind, note is None))
    if note:
        text = Field("says", f"{KINDS[note.kind]} by {note.who}: {gist(note)}", FieldKind.NOTE)
        return [Section("Change this note's dates", (text, end, _FOLLOW_UP, REASON))]
    fields = (
        Field("kind", "Type", FieldKind.CHOICE, tuple(KINDS.items())),
        Field("text", "Text", FieldKind.PARAGRAPHS if kind is NoteKind.NOTE else FieldKind.TEXT, hint=_HINTS[kind]),
        Field("start", "From", FieldKind.DATE, default=typed.date_text(office.today)),
        end,
        _FOLLOW_UP,
    )
    return [Section("New note", fields)]


def read_note(form: Form, account_id: int) -> AddNote:
    reader = Reader(form)
    kind = reader.member("kind", NoteKind, "kind")
    read_text, most = (
        (reader.paragraphs, _LONGEST_NOTE) if kind is NoteKind.NOTE else (reader.free_text, _LONGEST_OTHER)
    )
    command = AddNote(
        account_id,
        kind,
        read_text("text", "text", most),
        reader.value("start", typed.parse_date, date.min),
        reader.optional("end", typed.parse_date),
        reader.optional(_FOLLOW_UP.key, typed.parse_date),
    )
    reader.refuse_if_any()
    return command


def read_note_end(form: Form, note: Note) -> SetNoteEnd:
    reader = Reader(form)
    end, follow_up = (reader.optional(key, typed.parse_date) for key in ("end", _FOLLOW_UP.key))
    command = SetNoteEnd(note, end, reader.reason(), follow_up)
    reader.refuse_if_any()
    return command


def recurring_sections(file: AccountFile, charge: RecurringCharge | None, form: Form) -> list[Section]:
    end = Field("end", "Ends on", FieldKind.DATE, hint="Leave blank for no end. That day is not charged.")
    if charge:
        text = f"{charge.label}, {money(charge.amount)} a month. For a new price, end this charge and add another."
        return [Section("End this charge", (Field("says", text, FieldKind.NOTE), end, REASON))]
    prorated, start = "Part of a period is charged by its days.", typed.date_text(file.next_start)
    fields = (
        printed_field(form, "label", "Name on the bill"),
        Field("amount", "Amount per month", FieldKind.MONEY),
        Field("taxable", "The franchise fee and tax apply to it", FieldKind.YES_NO, default=YES),
        Field("start", "Starts on", FieldKind.DATE, hint=prorated, default=start),
        end,
        REASON,
    )
    return [Section("New recurring charge", fields)]


def read_recurring(form: Form, account_id: int) -> AddRecurringCharge:
    reader = Reader(form)
    command = AddRecurringCharge(
        account_id,
        reader.text("label", "charge's name", 40),
        reader.cents("amount"),
        reader.is_checked("taxable"),
        reader.value("start", typed.parse_date, date.min),
        reader.optional("end", typed.parse_date),
        reader.reason(),
    )
    reader.refuse_if_any()
    return command


def read_recurring_end(form: Form, charge: RecurringCharge) -> SetRecurringEnd:
    reader = Reader(form)
    command = SetRecurringEnd(charge, reader.optional("end", typed.parse_date), reader.reason())
    reader.refuse_if_any()
    return command
