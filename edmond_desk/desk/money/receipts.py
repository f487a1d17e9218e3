"""The receipt for a payment, a deposit or a refund."""

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import Book, Entry, balance
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, money


def has_receipt(entry: Entry) -> bool:
    return entry.kind in ("payment", "deposit", "refund")


def receipt(desk: Desk, account_id: int, entry_id: int, copy: bool = False) -> Document:
    office, file = open_file(desk, account_id, with_intervals=False)
    entry = next(entry for entry in file.entries if entry.id == entry_id)
    then = [each for each in file.entries if each.id <= entry.id]
    amount, owed = money(amount_of(entry)), balance(then)
    rows = [(entry.memo, amount)]
    if entry.cents():
        rows = [("Balance before", dollars(owed - entry.cents())), (entry.memo, dollars(entry.cents()))]
        rows.append(("Credit balance" if owed < 0 else "Still to pay", dollars(abs(owed))))
    else:
        rows.append(("Deposit held", dollars(-balance(then, Book.DEPOSITS))))
    undone = any(each.reverses == entry.id for each in file.entries)
    paper = Paper(
        office.letterhead,
        "Refund" if entry.kind == "refund" else "Receipt",
        entry.day,
        file.heading,
        f"Paid to you: {amount}." if entry.kind == "refund" else f"Received with thanks: {amount}.",
        panels=(Panel(f"Receipt {entry.id:07}", tuple(rows), totalled=True),),
        small_print=(f"Entered by {entry.who} on {words.day(entry.posted)}.",),
        marks=papers.marks_of(office, *["REVERSED"] * undone, *["COPY"] * copy),
    )
    return papers.document_of(desk, [paper])
