"""Double-entry postings in cents. A debit is positive, and every balance is a sum of postings."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Literal

from edmond_desk.rating.bill import Line
from edmond_desk.values.figures import to_cents
from edmond_desk.values.record import Record

RECEIVABLE = "receivable"
PRODUCER = "producer"
"""What the utility owes a producer who has a statement of her own."""
CASH, FEES, PURCHASES, REVENUE = "cash", "fees", "purchases", "revenue"
_BOOK_OF_GROUP = {"fuel": "fuel", "franchise": "franchise", "tax": "tax", "purchase": PURCHASES, "credit": PURCHASES}

EntryKind = Literal["bill", "payment", "fee", "payout", "bank_payout"]


class Entry(Record, frozen=True):
    account_id: int
    kind: EntryKind
    day: date
    memo: str
    postings: dict[str, int]
    request_id: str
    who: str
    bill_id: int | None = None
    id: int = 0


def transfer(cents: int, debit: str, credit: str) -> dict[str, int]:
    return {debit: cents, credit: -cents}


def postings_for(lines: Iterable[Line], book: str) -> dict[str, int]:
    postings = Counter({book: 0})
    for line in lines:
        postings.update(transfer(to_cents(line.amount), book, _BOOK_OF_GROUP.get(line.group, REVENUE)))
    return dict(postings)


def balance(entries: Iterable[Entry], book: str = RECEIVABLE) -> int:
    return sum(entry.postings.get(book, 0) for entry in entries)
