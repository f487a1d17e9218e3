"""Late charges: a percentage of what was unpaid when a bill fell due, once for each bill."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.ledger.postings import Entry, unreversed
from edmond_desk.values.figures import HUNDRED, from_cents, to_cents
from edmond_desk.values.record import Record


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
    # What a later correction added to earlier bills was never asked for by this one.
    added = sum(
        entry.cents() for entry in entries if entry.id > bill.id and entry.replaces and entry.place < bill.place
    )
    return owed - max(added, 0)


def overdue(entries: Sequence[Entry], since: date, today: date) -> list[Overdue]:
    """The bills that fell due from `since` up to today, were not paid in time, and have had no late charge."""
    places = bill_places(entries)
    settled = {places[entry.bill_id] for entry in entries if entry.kind == "late"}
    bills = [entry for entry in entries if entry.kind == "bill" and entry.due_on]
    first_due = {entry.id: entry.due_on for entry in bills}
    # Each bill asks for the whole balance, so of several that are due together only the last counts.
    live = {entry.due_on: entry for entry in unreversed(entries) if entry.kind == "bill"}
    found = []
    for due_on, bill in live.items():
        if not (due_on and bill.late_percent and since <= due_on < today) or bill.place in settled:
            continue
        if bill.replaces and (first_due.get(bill.replaces) or date.min) < bill.day:
            continue  # An old period's turn has passed. What its rebill adds is due with the next bill.
        unpaid = _unpaid(entries, bill, due_on)
        if cents := charge_on(unpaid, bill.late_percent):
            found.append(Overdue(bill, unpaid, cents))
    return found


def recharged(entries: Sequence[Entry], changes: Mapping[int, int]) -> list[tuple[Entry, int]]:
    """Each late charge that rests on a corrected bill, with its new unpaid balance.

    `changes` are the cents by which bills change, by place.
    """
    places, changed, found = bill_places(entries), dict(changes), []
    for entry in unreversed(entries):
        if entry.late_on_cents is None or entry.late_percent is None:
            continue
        if moved := sum(cents for place, cents in changed.items() if place <= places[entry.bill_id]):
            unpaid = entry.late_on_cents + moved
            cents = charge_on(unpaid, entry.late_percent)
            changed[entry.place] = cents - entry.cents()
            found.append((entry, unpaid))
    return found
