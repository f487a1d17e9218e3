"""What is unpaid, and since when. Money received pays the oldest debt first."""

from collections.abc import Iterator, Sequence
from datetime import date

from edmond_desk.ledger.postings import Entry, EntryKind, balance, unreversed
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record

BUCKETS = ("Current", "1 to 30 days", "31 to 60 days", "61 to 90 days", "Over 90 days")
UNBILLED_DAYS = 30


class Debt(Record, frozen=True, order=True):
    due_on: date
    cents: int


def usual_due_date(day: date, next_bill_day: date | None, next_bill_due: date | None) -> date:
    """A charge outside a bill is due with the next bill, or after 30 days if none has been issued by then."""
    limit = day + DAY * UNBILLED_DAYS
    return next_bill_due if next_bill_due and next_bill_day and next_bill_day <= limit else limit


def _debts(entries: Sequence[Entry]) -> Iterator[Debt]:
    by_id, bill_day, bill_due = {entry.id: entry for entry in entries}, None, None
    for entry in reversed(unreversed(entries)):
        first = by_id.get(entry.place, entry)
        if entry.kind == EntryKind.BILL and (due_on := first.due_on or entry.due_on):
            bill_day, bill_due = first.day, due_on
        if (cents := entry.cents()) > 0:
            usual = usual_due_date(first.day, bill_day, bill_due)
            # A rebill does not make an old debt young; only what it adds is new.
            asked = max(min(first.cents(), cents), 0)
            yield from (Debt(first.due_on or usual, asked), Debt(entry.due_on or usual, cents - asked))


def unpaid(entries: Sequence[Entry]) -> list[Debt]:
    """Oldest first. They add up to the balance, unless that is a credit."""
    left, found = balance(entries), []
    for debt in sorted(_debts(entries), reverse=True) if left > 0 else ():
        if cents := min(debt.cents, left):
            found.append(Debt(debt.due_on, cents))
            left -= cents
    return found[::-1]


def undated_opening(entries: Sequence[Entry]) -> int:
    """What is unpaid of an opening balance that came with no due date."""
    charges = [entry for entry in unreversed(entries) if entry.cents() > 0]
    opening = sum(entry.cents() for entry in charges if entry.kind == EntryKind.OPENING and not entry.due_on)
    paid = balance(charges) - balance(entries)
    return max(opening - paid, 0)


def past_due(entries: Sequence[Entry], day: date) -> int:
    return sum(debt.cents for debt in unpaid(entries) if debt.due_on < day)


def aged(entries: Sequence[Entry], day: date) -> list[int]:
    """The cents in each of the buckets."""
    buckets = [0] * len(BUCKETS)
    for debt in unpaid(entries):
        buckets[min(max(((day - debt.due_on).days + 29) // 30, 0), len(BUCKETS) - 1)] += debt.cents
    return buckets
