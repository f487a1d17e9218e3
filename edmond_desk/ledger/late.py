"""Late charges: a percentage of what was unpaid when a bill fell due, once for each bill."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.ledger.postings import Entry, unreversed
from edmond_desk.values.figures import HUNDRED, from_cents, to_cents
from edmond_desk.values.record import Record

_CLOSE_DAYS = 10


class Overdue(Record, frozen=True):
    bill: Entry
    unpaid_cents: int
    charge_cents: int


def charge_on(unpaid_cents: int, percent: Decimal) -> int:
    return to_cents(from_cents(max(unpaid_cents, 0)) * percent / HUNDRED)


def bill_places(entries: Sequence[Entry]) -> dict[int | None, int]:
    """By bill id. A rebill has the place of the bill that it corrects."""
    return {entry.bill_id: entry.place for entry in entries if entry.kind == "bill"}


def _unpaid(entries: Sequence[Entry], bill: Entry, due_on: date) -> int:
    owed = sum(
        entry.cents()
        for entry in unreversed(entries)
        if (entry.day <= due_on if entry.kind == "payment" else entry.place <= bill.place or entry.cents() < 0)
    )
    # What a later correction added, up to this bill, was never asked for by it.
    added = sum(
        entry.cents() for entry in entries if entry.id > bill.id and entry.replaces and entry.place <= bill.place
    )
    return owed - max(added, 0)


def _as_asked(entries: Sequence[Entry]) -> Iterator[tuple[date, Entry]]:
    """Each live bill with its due date. One that fell due before it was corrected goes by the first that was sent."""
    by_id = {entry.id: entry for entry in entries}
    for live in (entry for entry in unreversed(entries) if entry.kind == "bill"):
        first = by_id[live.place]
        bill = first if (first.due_on or date.min) < live.day else live
        if bill.due_on:
            yield bill.due_on, bill


def overdue(entries: Sequence[Entry], since: date, today: date) -> list[Overdue]:
    """The bills that fell due from `since` up to today, were not paid in time, and have had no late charge."""
    places, asked, found = bill_places(entries), list(_as_asked(entries)), []
    settled = {places[entry.bill_id] for entry in entries if entry.kind == "late"}
    for at, (due_on, bill) in enumerate(asked):
        # Each bill asks for the whole balance, so of several that fall due close together only the last counts.
        overtaken = any((later - due_on).days <= _CLOSE_DAYS for later, _ in asked[at + 1 :])
        if bill.late_percent and since <= due_on < today and bill.place not in settled and not overtaken:
            unpaid = _unpaid(entries, bill, due_on)
            if cents := charge_on(unpaid, bill.late_percent):
                found.append(Overdue(bill, unpaid, cents))
    return found


def recharged(
    entries: Sequence[Entry], changes: Mapping[int, int], paid: Sequence[tuple[date, int]] = ()
) -> list[tuple[Entry, int]]:
    """Each late charge whose unpaid balance turns out to have been another, with that balance.

    `changes` are the cents by which bills change, by place. `paid` are payments that have come to light, or with
    negative cents been undone, by the day received.
    """
    bills = {entry.bill_id: entry for entry in entries if entry.kind == "bill"}
    changed, found = dict(changes), []
    for entry in unreversed(entries):
        if entry.late_on_cents is None or entry.late_percent is None:
            continue
        bill = bills[entry.bill_id]
        moved = sum(cents for place, cents in changed.items() if place <= bill.place)
        if moved := moved - sum(cents for day, cents in paid if day <= (bill.due_on or day)):
            unpaid = entry.late_on_cents + moved
            changed[entry.place] = charge_on(unpaid, entry.late_percent) - entry.cents()
            found.append((entry, unpaid))
    return found
