"""The codes that the utility's accounting system gives to each ledger account."""

from edmond_desk.desk.core.forms import differences
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.postings import BOOKS, Book
from edmond_desk.store import books
from edmond_desk.values.record import Record


class SetJournalCodes(Record, frozen=True):
    codes: dict[Book, str]
    reason: str


class JournalCodesSet(Record, frozen=True):
    changed: int


def journal_codes(desk: Desk) -> dict[str, str]:
    with desk.database.reading() as db:
        return books.codes(db)


def set_journal_codes(desk: Desk, command: SetJournalCodes) -> JournalCodesSet:
    with desk.writing("change the journal codes") as db:
        before, after = books.codes(db), {book.value: code for book, code in command.codes.items()}
        changed = sum(before.get(book, "") != after.get(book, "") for book in Book)
        if changed:
            books.set_codes(db, after)
            labels = {book.value: name for book, name in BOOKS.items()}
            desk.log(db, "Journal codes", command.reason, *differences(before, after, labels))
        return JournalCodesSet(changed)
