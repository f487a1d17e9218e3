"""Written-off debt is never refunded: money that comes in afterward recovers it."""

from collections.abc import Sequence
from datetime import date

from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance
from edmond_desk.values.record import Record


class Recovery(Record, frozen=True):
    """`due_on` is when the debt first fell due, so that it comes back with its age."""

    cents: int
    due_on: date | None


def written_off(entries: Sequence[Entry]) -> int:
    """What has been written off and not recovered."""
    return balance(entries, Book.BAD_DEBT)


def received_by(kind: EntryKind, cents: int) -> int:
    """How much of an entry that changes the balance by `cents` is a payment or a credit."""
    return max(-cents, 0) if kind in (EntryKind.PAYMENT, EntryKind.ADJUSTMENT, EntryKind.DEPOSIT_APPLIED) else 0


def recovery_due(entries: Sequence[Entry], coming_cents: int = 0, received_cents: int = 0) -> Recovery | None:
    """What to put back on the account, once `coming_cents` more is charged or credited.

    A payment or credit of `received_cents` recovers the write-off ahead of any other debt. So does whatever else brings
    the balance below where the write-off left it, such as a corrected bill.
    """
    if (outstanding := written_off(entries)) <= 0:
        return None
    undone = {entry.reverses for entry in entries}
    last = max(
        index for index, entry in enumerate(entries) if entry.kind == EntryKind.WRITE_OFF and entry.id not in undone
    )
    moved_away = sum(min(entry.cents(), 0) for entry in entries[last:] if entry.kind == EntryKind.TRANSFER)
    left_then = max(balance(entries[: last + 1]) + moved_away, 0)
    cents = min(max(left_then - balance(entries) - coming_cents, received_cents), outstanding)
    if cents <= 0:
        return None
    return Recovery(cents, next((debt.due_on for debt in aging.unpaid(entries[:last], entries[last].day)), None))


def refundable(entries: Sequence[Entry]) -> int:
    """The credit balance that is the customer's. What budget billing billed ahead is held for later bills."""
    return max(-balance(entries) - written_off(entries) + min(deferred_balance(entries), 0), 0)
