"""The form for the journal codes."""

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.reports.journal_codes import SetJournalCodes
from edmond_desk.ledger.postings import BOOKS


def code_sections() -> list[Section]:
    fields = [Field(book.value, name, FieldKind.SHORT) for book, name in BOOKS.items()]
    half = len(fields) // 2 + 1
    return [Section("", tuple(fields[:half])), Section("", (*fields[half:], REASON))]


def read_journal_codes(form: Form) -> SetJournalCodes:
    reader = Reader(form)
    command = SetJournalCodes({book: reader.text(book, "code", 30, required=False) for book in BOOKS}, reader.reason())
    reader.refuse_if_any()
    return command
