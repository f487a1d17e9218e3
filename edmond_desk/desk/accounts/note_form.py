"""The forms that add a note or a recurring charge, or set its end, and the commands that they spell."""

from datetime import date

from edmond_desk.desk.accounts.customer_form import printed_field
from edmond_desk.desk.accounts.notes import KINDS, AddNote, SetNoteEnd
from edmond_desk.desk.accounts.recurring import AddRecurringCharge, SetRecurringEnd
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.values import typed
from edmond_desk.values.accounts import Note, NoteKind, RecurringCharge
from edmond_desk.values.figures import money

_HINTS = {
    NoteKind.NOTE: "It is saved with your name, and cannot be reworded later.",
    NoteKind.ALERT: "It shows whenever the account is open, and on the route sheet.",
    NoteKind.ARRANGEMENT: "Enter its terms. It keeps the account off the cutoff list.",
    NoteKind.MEDICAL: "Enter who certified it. It keeps the account off the cutoff list.",
}


def end_form(dated: Note | RecurringCharge | None) -> dict[str, str]:
    return {"end": typed.date_text(dated.end)} if dated and dated.end else {}


def note_sections(today: date, note: Note | None, form: Form) -> list[Section]:
    end = Field("end", "Through", FieldKind.DATE, hint="Leave blank for no end.")
    if note:
        text = Field("says", f"{KINDS[note.kind]} by {note.who}: {note.text}", FieldKind.NOTE)
        return [Section("End or extend this note", (text, end, REASON))]
    fields = (
        Field("kind", "Type", FieldKind.CHOICE, tuple(KINDS.items())),
        Field("text", "Text", hint=_HINTS[Reader(form).member("kind", NoteKind, "kind")]),
        Field("start", "From", FieldKind.DATE, default=typed.date_text(today)),
        end,
    )
    return [Section("New note", fields)]


def read_note(form: Form, account_id: int) -> AddNote:
    reader = Reader(form)
    command = AddNote(
        account_id,
        reader.member("kind", NoteKind, "kind"),
        reader.free_text("text", "text", 500),
        reader.value("start", typed.parse_date, date.min),
        reader.optional("end", typed.parse_date),
    )
    reader.refuse_if_any()
    return command


def read_note_end(form: Form, note: Note) -> SetNoteEnd:
    reader = Reader(form)
    command = SetNoteEnd(note, reader.optional("end", typed.parse_date), reader.reason())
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
