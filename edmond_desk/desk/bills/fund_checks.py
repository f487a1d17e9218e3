"""Checks the funds against the ledger and the closed months. Each fault is a sentence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from edmond_desk.ledger.funds.owed import held
from edmond_desk.ledger.funds.shares import added, netted, read_split
from edmond_desk.ledger.postings import Book, Entry
from edmond_desk.store import books, office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import totals
from edmond_desk.values.figures import to_cents
from edmond_desk.values.services import label_of

ROLL_FORWARD = "roll_forward"
"""The name under which a closed month keeps that report."""


def of_entries(ledger: Sequence[Entry]) -> Iterator[str]:
    for entry in (entry for entry in ledger if entry.funds):
        split, by_book = read_split(entry.funds), Counter[Book]()
        for postings in split.postings.values():
            by_book.update(postings)
        if any(by_book[book] != entry.cents(book) for book in {*by_book, *entry.postings}):
            yield f'the funds\' shares of "{entry.memo}" do not add up to it.'
        elif sum(split.moved.values()) or any(sum(postings.values()) for postings in split.postings.values()):
            yield f'"{entry.memo}" does not balance within each fund.'


def of_an_account(ledger: Sequence[Entry]) -> Iterator[str]:
    if not any(entry.funds for entry in ledger):
        return
    yield from of_entries(ledger)
    standing = held(ledger)
    if standing != netted(standing, {}):
        yield "one fund holds a credit while another is owed."


def of_closed_months(db: Db) -> Iterator[str]:
    if not (closed_to := office_records.closed_to(db)):
        return
    changes = totals.receivables_by_month(db, closed_to)
    for month in books.closed_totals(db):
        if report := books.closed_report(db, month, ROLL_FORWARD):
            closing = added(change for earlier, change in changes.items() if earlier <= month)
            kept = added({row[0]: to_cents(Decimal(row[-1]))} for row in report.rows)
            if kept != {label_of(fund): cents for fund, cents in closing.items()}:
                yield f"The funds' receivables for {month.label} are not what they were when that month was closed."
