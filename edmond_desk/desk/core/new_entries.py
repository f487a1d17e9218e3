"""Makes ledger entries, dated and signed, in a month that is still open."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from edmond_desk.desk.core.office import Office
from edmond_desk.ledger import write_offs
from edmond_desk.ledger.postings import Book, Entry, EntryKind, opposite, transfer
from edmond_desk.values.figures import from_cents
from edmond_desk.values.messages import say
from edmond_desk.values.period import RevenueMonth


def entry_for(
    office: Office,
    account_id: int | None,
    kind: EntryKind,
    memo: str,
    postings: dict[Book, int],
    request_id: str,
    *,
    day: date | None = None,
    month: RevenueMonth | None = None,
    **more: Any,
) -> Entry:
    day = day or office.today
    month = office.open_month(month or RevenueMonth.of(day))
    return Entry(
        account_id,
        kind,
        day,
        office.today,
        month,
        memo,
        request_id,
        office.who,
        time=office.time,
        postings=postings,
        **more,
    )


def reversal_of(office: Office, entry: Entry, kind: EntryKind, memo: str, request_id: str, **more: Any) -> Entry:
    """A cancellation goes back to the month of what it cancels, where its replacement goes too."""
    corrects = kind == EntryKind.CANCELLATION
    return entry_for(
        office,
        entry.account_id,
        kind,
        memo,
        opposite(entry.postings),
        request_id,
        month=entry.month if corrects else max(entry.month, RevenueMonth.of(office.today)),
        bill_id=entry.bill_id,
        reverses=entry.id,
        deferred_cents=entry.deferred_cents and -entry.deferred_cents,
        replaces=entry.place if corrects else None,
        **more,
    )


def cancellation_of(office: Office, entry: Entry, request_id: str) -> Entry:
    return reversal_of(
        office,
        entry,
        EntryKind.CANCELLATION,
        say("Canceled: {memo}", memo=entry.memo),
        f"{request_id}/cancels/{entry.id}",
    )


def recovery_entries(
    office: Office, ledger: Sequence[Entry], request_id: str, coming_cents: int = 0, after: Entry | None = None
) -> list[Entry]:
    """Puts written-off debt back on an account as far as a credit covers it.

    `coming_cents` is about to be posted, or else the entry `after` just has been.
    """
    day, received = (after.day, write_offs.received_by(after.kind, after.cents())) if after else (None, 0)
    recovery = write_offs.recovery_due(ledger, coming_cents, received)
    if recovery is None:
        return []
    account_id, postings = ledger[0].account_id, transfer(recovery.cents, Book.RECEIVABLE, Book.BAD_DEBT)
    memo = say("Written-off balance recovered")
    return [
        entry_for(office, account_id, EntryKind.RECOVERY, memo, postings, request_id, day=day, due_on=recovery.due_on)
    ]


def amount_of(entry: Entry) -> Decimal:
    return from_cents(sum(cents for cents in entry.postings.values() if cents > 0))
