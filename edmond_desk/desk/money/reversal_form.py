"""The form that reverses an entry."""

from collections.abc import Sequence

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.money.fee_form import fee_field, read_fee_id
from edmond_desk.desk.money.reversals import ReverseEntry, reversal_kinds
from edmond_desk.ledger.postings import Entry, EntryKind
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.utility import Fee, FeeUse

_CAUSES = {
    EntryKind.RETURNED: "Returned unpaid by the bank",
    EntryKind.WAIVER: "Waived",
    EntryKind.REVERSAL: "Posted by mistake",
}


def reversal_sections(entry: Entry, fees: Sequence[Fee], form: Form) -> list[Section]:
    kinds = reversal_kinds(entry)
    says = f"{words.day(entry.day)}: {entry.memo}, {money(amount_of(entry))}. It stays in the ledger with its reversal."
    fields = [
        Field("entry", says, FieldKind.NOTE),
        Field("kind", "Cause", FieldKind.CHOICE, tuple((kind, _CAUSES[kind]) for kind in kinds)),
    ]
    if form.get("kind", kinds[0]) == EntryKind.RETURNED:
        fields.append(fee_field(fees, FeeUse.RETURNED))
    return [Section("Entry to reverse", (*fields, REASON))]


def read_reversal(form: Form, account_id: int, entry_id: int, request_id: str) -> ReverseEntry:
    reader = Reader(form)
    kind = reader.member("kind", _CAUSES, "cause")
    fee_id = read_fee_id(reader, FeeUse.RETURNED) if kind == EntryKind.RETURNED else None
    command = ReverseEntry(request_id, account_id, entry_id, kind, reader.reason(), fee_id)
    reader.refuse_if_any()
    return command
