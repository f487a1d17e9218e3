"""Undoes an entry by posting its opposite: a mistake, a returned payment or a waived charge."""

from collections.abc import Sequence

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, Form, Section
from edmond_desk.desk.core.loader import editing
from edmond_desk.desk.core.new_entries import amount_of, reversal_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.money.late_charges import post_with_revisions
from edmond_desk.ledger.postings import Book, Entry
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Fee

_SAID = {"reversal": "Reversed", "returned": "Returned unpaid", "waiver": "Waived"}
_CHOICES = {"returned": "The bank returned it unpaid", "waiver": "It is waived", "reversal": "It was posted by mistake"}


def _kinds(entry: Entry) -> list[str]:
    if entry.kind in ("payment", "deposit") and entry.tender != "cash":
        return ["returned", "reversal"]
    return ["waiver", "reversal"] if entry.kind in ("late", "fee") else ["reversal"]


def reversible(file: AccountFile, entry_id: int) -> Entry:
    """That entry, unless it cannot be undone."""
    entry = next(each for each in file.entries if each.id == entry_id)
    if entry.reverses:
        raise Refusal("This is itself a reversal. Post the entry again instead.")
    if undone := next((each for each in file.entries if each.reverses == entry.id), None):
        raise Refusal(f"This was already undone on {words.day(undone.posted)}.")
    if entry.kind == "bill":
        raise Refusal("A bill is cancelled or rebilled under Correct, on the account.")
    if entry.kind == "transfer":
        raise Refusal("A transfer has two sides. Move the amount back from the other account instead.")
    if entry.kind == "bank_payout" and amount_of(entry) > file.bank_paid_out:
        raise Refusal("A bill has since taken this payout off the credit bank. Post an adjustment instead.")
    if file.deposit + entry.cents(Book.DEPOSITS) < 0:
        raise Refusal("This deposit has since been applied, refunded or moved. Undo that first.")
    return entry


def reversing_sections(entry: Entry, table: Sequence[Fee], form: Form) -> list[Section]:
    kinds = _kinds(entry)
    says = f"{words.day(entry.day)}: {entry.memo}, {money(amount_of(entry))}. It stays on record, with its reversal."
    fields = [
        Field("entry", says, "note"),
        Field("kind", "Why", "choice", tuple((each, _CHOICES[each]) for each in kinds)),
    ]
    if form.get("kind", kinds[0]) == "returned":
        fields.append(fees.fee_field(table, "returned"))
    return [Section("Reverse", (*fields, REASON))]


def _drawer(db: Db, office: Office, entry: Entry) -> str:
    """A slip is put right in the drawer that has it. Once that is counted, it is the reversing clerk's."""
    counted = entries.last_counts(db).get(entry.drawer)
    return office.who if counted and counted.last_entry_id >= entry.id else entry.drawer


def reverse(desk: Desk, account_id: int, entry_id: int, form: Form, request_id: str) -> None:
    with editing(desk, account_id, form) as (db, office, file, reader):
        if entries.of_request(db, request_id):
            return
        entry = reversible(file, entry_id)
        kind, reason = reader.chosen("kind", _kinds(entry), "cause"), reader.reason()
        returned = kind == "returned"
        fee = fees.fee_entries(db, office, account_id, reader, f"{request_id}/fee", kind) if returned else []
        reader.refuse_if_any()
        if not returned:
            desk.require(db, "waive a charge" if kind == "waiver" else "reverse an entry")
        memo, drawer = f"{_SAID[kind]}: {entry.memo}", "" if returned else _drawer(db, office, entry)
        undoing = reversal_of(office, entry, kind, memo, request_id, tender=entry.tender, drawer=drawer)
        post_with_revisions(db, office, [undoing, *fee])
        desk.log(db, memo, reason, before=money(amount_of(entry)), account_id=account_id)
