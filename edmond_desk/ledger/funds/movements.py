"""How a fund's receivable moves in a month, and what its books are called."""

from enum import StrEnum

from edmond_desk.ledger.postings import BOOKS, Book, EntryKind
from edmond_desk.values.services import ELECTRIC, label_of


class Movement(StrEnum):
    """The columns of the roll-forward."""

    BILLED = "Billed"
    OTHER_CHARGES = "Other charges"
    PAYMENTS = "Payments"
    CREDITS = "Credits and write-offs"


def movement_of(kind: EntryKind, undoes: EntryKind | None, is_charge: bool) -> Movement:
    """What undoes an entry counts against that entry's column, but a waiver is a credit of its own."""
    if undoes and kind != EntryKind.WAIVER:
        return movement_of(undoes, None, not is_charge)
    if kind == EntryKind.BILL:
        return Movement.BILLED
    if kind == EntryKind.PAYMENT:
        return Movement.PAYMENTS
    return Movement.OTHER_CHARGES if is_charge else Movement.CREDITS


def book_name(fund: str, book: Book) -> str:
    return f"{label_of(fund)} revenue" if book == Book.REVENUE else BOOKS[book]


def books_of(fund: str) -> list[Book]:
    """Only the electric fund buys from customers."""
    return [book for book in BOOKS if fund == ELECTRIC or book not in (Book.PRODUCER, Book.PURCHASES)]
