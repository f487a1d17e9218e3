"""The receipt for a payment, a deposit or a refund."""

from collections.abc import Sequence

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.posting import recovery_request
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, money


def has_receipt(entry: Entry) -> bool:
    return entry.kind in (EntryKind.PAYMENT, EntryKind.DEPOSIT, EntryKind.REFUND)


def receipt(desk: Desk, account_id: int, entry_id: int, copy: bool = False) -> Document:
    office, file = open_file(desk, account_id, with_intervals=False)
    entry = next(entry for entry in file.entries if entry.id == entry_id)
    is_refund, amount, marks = entry.kind == EntryKind.REFUND, money(amount_of(entry)), []
    if any(later.reverses == entry.id for later in file.entries):
        marks.append("REVERSED")
    if copy:
        marks.append("COPY")
    paper = Paper(
        office.letterhead,
        "Refund" if is_refund else "Receipt",
        entry.day,
        file.heading,
        f"We refunded {amount} to you." if is_refund else f"Thank you. We received {amount}.",
        panels=(Panel(f"Receipt {entry.id:07}", _rows(file.entries, entry), totalled=True),),
        small_print=(f"Entered by {entry.who} on {words.day(entry.posted)}.",),
        marks=papers.marks_of(office, *marks),
    )
    return papers.document_of(desk, [paper])


def _rows(ledger: Sequence[Entry], entry: Entry) -> tuple[tuple[str, str], ...]:
    before = [earlier for earlier in ledger if earlier.id < entry.id]
    if not entry.cents():
        held = -balance([*before, entry], Book.DEPOSITS)
        return (entry.memo, money(amount_of(entry))), ("Deposit held", dollars(held))
    posted = [entry, *(later for later in ledger if later.request_id == recovery_request(entry.id))]
    owed = balance(before) + balance(posted)
    return (
        ("Previous balance", dollars(balance(before))),
        *((line.memo, dollars(line.cents())) for line in posted),
        ("Credit balance" if owed < 0 else "Remaining balance", dollars(abs(owed))),
    )
