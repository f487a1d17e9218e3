"""Who may keep an account out of collections with a note, and for how long."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.plans.rules import PlanRules
from edmond_desk.ledger import aging
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import HOLDS, Note, NoteKind
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.period import DAY, add_months
from edmond_desk.values.refusal import Refusal


def usual_end(office: Office, start: date) -> date:
    """Of a medical hold."""
    return start + DAY * office.policy(PlanRules).medical_hold_days


def placed(desk: Desk, db: Db, office: Office, file: AccountFile, note: Note) -> Note:
    """A new note as it may be stored. A medical hold within a year of another renews that one."""
    if note.kind not in HOLDS:
        return note
    if note.kind is NoteKind.MEDICAL:
        note = replace(note, end=note.end or usual_end(office, note.start))
    since = add_months(note.start, -12)
    renews = any(old.kind is note.kind and max(old.start, since) <= (old.end or date.max) for old in file.notes)
    # One kind of hold that runs on from the other is one long hold.
    renews |= any(old.kind in HOLDS and old.in_force(note.start - DAY) for old in file.notes)
    too_long = note.kind is NoteKind.MEDICAL and (note.end or date.max) > usual_end(office, note.start)
    _concede(desk, db, office, file, note, note.text, renews or too_long)
    return note


def allow_new_end(desk: Desk, db: Db, office: Office, file: AccountFile, old: Note, end: date | None, why: str) -> None:
    """Anyone may cut a hold short, but not a cash-only flag."""
    if old.kind is NoteKind.CASH_ONLY and end and end < (old.end or date.max):
        concede(desk, db, Concession.CASH_ONLY, file.account.id, None, f"It now ends on {words.day(end)}", why)
    if old.kind not in HOLDS or (end or date.max) <= (old.end or date.max):
        return
    if old.kind is NoteKind.MEDICAL and end is None:
        raise Refusal("A medical hold must have an end date. Enter the last day that it covers.", "end")
    _concede(desk, db, office, file, replace(old, end=end), why, supervisor=True)


def _concede(desk: Desk, db: Db, office: Office, file: AccountFile, note: Note, why: str, supervisor: bool) -> None:
    what = "Medical hold" if note.kind is NoteKind.MEDICAL else "Payment arrangement"
    concede(
        desk,
        db,
        Concession.HOLD,
        file.account.id,
        aging.past_due(file.entries, office.today),
        f"{what}: {words.dates(note.start, note.end)}",
        why,
        size=max((note.end - note.start).days, 1) if note.end else None,
        supervisor=supervisor or note.end is None,
    )
