"""Made-up ledger codes, so that the journal's summary looks as a treasurer would get it."""

from edmond_desk.ledger.funds.movements import books_of
from edmond_desk.ledger.postings import BOOKS
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import funds
from edmond_desk.values.services import SUPPLIED_KINDS


def add_journal_codes(db: Db) -> None:
    numbers = {book: 1000 + 100 * place for place, book in enumerate(BOOKS)}
    for place, fund in enumerate(SUPPLIED_KINDS):
        funds.set_codes(db, fund, {book: f"{510 + 10 * place}-{numbers[book]}" for book in books_of(fund)})
