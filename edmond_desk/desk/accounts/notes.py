"""An account's dated notes, alerts and holds, and its recurring charges."""

from typing import cast

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, YES, Field, Form, Section
from edmond_desk.desk.core.loader import editing
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Note, NoteKind, RecurringCharge
from edmond_desk.values.figures import from_cents, money
from edmond_desk.values.period import DAY

KINDS: dict[NoteKind, str] = {
    "note": "Note",
    "alert": "Alert",
    "arrangement": "Payment arrangement",
    "medical": "Medical hold",
}
_HINTS = {
    "note": "Kept here, with your name.",
    "alert": "Shown whenever the account is opened, and on the route sheet.",
    "arrangement": "Its terms. It keeps the account off the cutoff list.",
    "medical": "Who certified it. It keeps the account off the cutoff list.",
}


def note_sections(office: Office, note: Note | None, form: Form) -> list[Section]:
    end = Field("end", "Through", "short", hint="Blank until it is ended.")
    if note:
        says = f"{KINDS[note.kind]} by {note.who}: {note.text}"
        return [Section("End or extend it", (Field("says", says, "note"), end, REASON))]
    fields = (
        Field("kind", "Kind", "choice", tuple(KINDS.items())),
        Field("text", "Text", hint=_HINTS[form.get("kind") or "note"]),
        Field("start", "From", "short", default=typed.date_text(office.today)),
        end,
    )
    return [Section("A new note", fields)]


def dates_of(dated: Note | RecurringCharge) -> str:
    return f"{words.day(dated.start)} to {words.day(dated.end)}" if dated.end else f"From {words.day(dated.start)}"


def end_form(dated: Note | RecurringCharge | None) -> dict[str, str]:
    return {"end": typed.date_text(dated.end)} if dated and dated.end else {}


def save_note(desk: Desk, account_id: int, old: Note | None, form: Form) -> None:
    """Its words are never changed; only its end is."""
    with editing(desk, account_id, form) as (db, office, _, reader):
        note = old or Note(
            account_id,
            cast(NoteKind, reader.chosen("kind", KINDS, "kind")),
            reader.value("start", typed.parse_date, office.today),
            reader.free_text("text", "text", 500),
            office.who,
        )
        note, reason = replace(note, end=reader.optional("end", typed.parse_date)), reader.reason() if old else "Noted"
        # The day before its start takes back one that was entered by mistake.
        if note.end and note.end < note.start - DAY * bool(old):
            reader.add("end", f"That is before it starts, on {words.day(note.start)}. Correct the date.")
        reader.refuse_if_any()
        accounts.save(db, note)
        desk.log(
            db, f"{KINDS[note.kind]}: {note.text}", reason, dates_of(old) if old else "", dates_of(note), account_id
        )


def recurring_sections(file: AccountFile, charge: RecurringCharge | None) -> list[Section]:
    end = Field("end", "Ends on", "short", hint="Blank until it is ended. That day is not charged.")
    if charge:
        says = f"{charge.label}, {money(charge.amount)} a month. For a new price, end it and add another."
        return [Section("End it", (Field("says", says, "note"), end, REASON))]
    start = typed.date_text(file.next_start)
    fields = (
        Field("label", "Name on the bill"),
        Field("amount", "Each month", "number"),
        Field("taxable", "Franchise and tax apply to it", "yes_no", default=YES),
        Field("start", "Starts on", "short", hint="A part of a period is charged by its days.", default=start),
        end,
        REASON,
    )
    return [Section("A new recurring charge", fields)]


def save_recurring(desk: Desk, account_id: int, old: RecurringCharge | None, form: Form) -> None:
    with editing(desk, account_id, form) as (db, _, file, reader):
        file.refuse_if_moved_out()
        charge = old or RecurringCharge(
            account_id,
            reader.text("label", "charge's name", 40),
            from_cents(reader.cents("amount")),
            reader.ticked("taxable"),
            reader.value("start", typed.parse_date, file.next_start),
        )
        charge, reason = replace(charge, end=reader.optional("end", typed.parse_date)), reader.reason()
        billed = f"The account is billed to {words.day(file.billed_to)}."
        if old and old.end and old.end < file.billed_to:
            reader.add("end", f"{billed} This charge ended before that, so add a new one.")
        for key, day in (("start", None if old else charge.start), ("end", charge.end)):
            if day and day < file.billed_to:
                reader.add(key, f"{billed} Choose that day or a later one, and post an adjustment for the past.")
        if charge.end and charge.end < charge.start:
            reader.add("end", f"That is before it starts, on {words.day(charge.start)}. Correct the date.")
        reader.refuse_if_any()
        accounts.save(db, charge)
        what = f"Recurring charge: {charge.label}, {money(charge.amount)} a month"
        desk.log(db, what, reason, dates_of(old) if old else "", dates_of(charge), account_id)
