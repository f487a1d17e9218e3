"""What an account has been asked to pay, and when each part falls due, before any payment plan."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from edmond_desk.ledger.postings import Entry, EntryKind, unreversed
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record

UNBILLED_DAYS = 30


class Debt(Record, frozen=True):
    """`charge` is the entry that it comes from: for an installment, the one that began the plan."""

    due_on: date
    cents: int
    charge: Entry
    announced_by: Entry | None
    """The bill or opening balance that first asked for it, if one has."""
    installment: int = 0


def by_age(debt: Debt) -> tuple[date, int]:
    return debt.due_on, debt.charge.place


def usual_due_date(day: date, next_bill_day: date | None, next_bill_due: date | None) -> date:
    """A charge outside a bill is due with the next bill, or after 30 days if none has been issued by then."""
    limit = day + DAY * UNBILLED_DAYS
    return next_bill_due if next_bill_due and next_bill_day and next_bill_day <= limit else limit


def debts_of(entries: Sequence[Entry], corrected: Mapping[int, int] = {}) -> Iterator[Debt]:
    """Paid or not, the last posted first. `corrected` gives, by place, what a coming correction will ask."""
    by_id, bill, bill_due = {entry.id: entry for entry in entries}, None, None
    for entry in reversed(unreversed(entries)):
        first = by_id.get(entry.replaces, entry) if entry.replaces else entry
        if entry.kind == EntryKind.BILL and (due_on := first.due_on or entry.due_on):
            bill, bill_due = first, due_on
        if (cents := corrected.get(entry.place, entry.asked)) > 0:
            usual = usual_due_date(first.day, bill.day if bill else None, bill_due)
            announces = entry.kind in (EntryKind.BILL, EntryKind.OPENING)
            # A rebill does not make an old debt young; only what it adds is new.
            asked = cents if first is entry else max(min(first.asked, cents), 0)
            for version, part in ((first, asked), (entry, cents - asked)):
                if part:
                    yield Debt(version.due_on or usual, part, version, version if announces else bill)
