"""The codes that the utility's accounting system gives to each fund's ledger accounts."""

from edmond_desk.desk.core.forms import differences
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.funds.movements import book_name
from edmond_desk.ledger.postings import Book
from edmond_desk.store.treasury import funds
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC, label_of


class SetJournalCodes(Record, frozen=True):
    codes: dict[Book, str]
    reason: str
    fund: str = ELECTRIC


class JournalCodesSet(Record, frozen=True):
    changed: int


def journal_codes(desk: Desk) -> dict[str, dict[str, str]]:
    """For each fund that is in use, by book."""
    with desk.database.reading() as db:
        codes = funds.codes(db)
        return {fund: codes.get(fund, {}) for fund in funds.in_use(db)}


def set_journal_codes(desk: Desk, command: SetJournalCodes) -> JournalCodesSet:
    with desk.writing("change the journal codes") as db:
        fund = command.fund
        before, after = funds.codes(db).get(fund, {}), {book.value: code for book, code in command.codes.items()}
        changed = sum(before.get(book, "") != after.get(book, "") for book in Book)
        if changed:
            funds.set_codes(db, fund, after)
            what = f"Journal codes: {label_of(fund)} fund" if funds.are_several(db) else "Journal codes"
            labels = {book.value: book_name(fund, book) for book in Book}
            desk.log(db, what, command.reason, *differences(before, after, labels))
        return JournalCodesSet(changed)
