"""The form for the journal codes."""

from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section
from edmond_desk.desk.reports.journal_codes import SetJournalCodes
from edmond_desk.ledger.funds.movements import book_name, books_of
from edmond_desk.values.services import ELECTRIC


def code_sections(fund: str) -> list[Section]:
    fields = [Field(book.value, book_name(fund, book)) for book in books_of(fund)]
    half = len(fields) // 2 + 1
    return [Section("", tuple(fields[:half])), Section("", (*fields[half:], REASON))]


def read_journal_codes(form: Form, fund: str = ELECTRIC) -> SetJournalCodes:
    reader = Reader(form)
    codes = {book: reader.text(book, "code", 30, required=False) for book in books_of(fund)}
    command = SetJournalCodes(codes, reader.reason(), fund)
    reader.refuse_if_any()
    return command
