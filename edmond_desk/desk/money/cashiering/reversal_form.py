"""The form that reverses an entry."""

from collections.abc import Sequence

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.money.cashiering.reversals import ReverseEntry
from edmond_desk.desk.money.fee_form import fee_field, read_fee_id
from edmond_desk.ledger.postings import Entry, EntryKind
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.office.utility import Fee, FeeUse

_EFFECTS = {
    EntryKind.RETURNED: "The bank returned this payment unpaid, so it no longer counts.",
    EntryKind.WAIVER: "The customer will not have to pay this charge.",
    EntryKind.REVERSAL: "This entry was posted by mistake.",
}


def reversal_sections(
    parts: Sequence[tuple[AccountFile, Entry]], kind: EntryKind, fees: Sequence[Fee]
) -> list[Section]:
    entry = parts[0][1]
    fields = [Field("effect", f"{_EFFECTS[kind]} It stays in the ledger with its reversal.", FieldKind.NOTE)]
    if parts[1:]:
        shares = words.series(f"{money(amount_of(part))} on account {file.account.number}" for file, part in parts)
        fields.append(Field("parts", f"It paid {shares}. All of that is taken back together.", FieldKind.NOTE))
    if kind == EntryKind.RETURNED:
        fields.append(fee_field(fees, FeeUse.RETURNED))
    return [Section(f"{words.day(entry.day)}: {entry.memo}", (*fields, REASON))]


def read_reversal(form: Form, account_id: int, entry_id: int, kind: EntryKind, request_id: str) -> ReverseEntry:
    reader = Reader(form)
    fee_id = read_fee_id(reader, FeeUse.RETURNED) if kind == EntryKind.RETURNED else None
    command = ReverseEntry(request_id, account_id, entry_id, kind, reader.reason(), fee_id)
    reader.refuse_if_any()
    return command
