"""Late charges: a percentage of what was unpaid when a bill fell due, once for each bill.

What was unpaid is always calculated again from the entries that stand, with payments counted by the day received.
That is why the order in which payments, returns and rebills were keyed makes no difference.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

from edmond_desk.ledger.deferred.installments import deferred_past
from edmond_desk.ledger.postings import Entry, EntryKind, asked_balance, unreversed
from edmond_desk.values.figures import HUNDRED, from_cents, to_cents
from edmond_desk.values.office.utility import LateBase
from edmond_desk.values.record import Record

_CLOSE_DAYS = 10
COUNTED_BY_DAY = (EntryKind.PAYMENT, EntryKind.REFUND)


class Overdue(Record, frozen=True):
    """`bill` is the version of the bill whose due date counts."""

    bill: Entry
    unpaid_cents: int
    charge_cents: int


class Recharge(Record, frozen=True):
    """A posted late charge, and the unpaid amount that it should have been charged on."""

    charge: Entry
    bill: Entry
    unpaid_cents: int


class BillPaid(Record, frozen=True):
    """A standing bill, and whether it was still unpaid after its due date. One that asked for nothing has none."""

    bill_id: int | None
    day: date
    cents: int
    due_on: date | None
    is_late: bool


class _Movement(Record, frozen=True, order=True):
    day: date
    cents: int
    opening_cents: int


def charge_on(unpaid_cents: int, percent: Decimal) -> int:
    return to_cents(from_cents(max(unpaid_cents, 0)) * percent / HUNDRED)


def bill_places(entries: Sequence[Entry]) -> dict[int | None, int]:
    """By bill id. A rebill has the place of the bill that it corrects."""
    return {entry.bill_id: entry.place for entry in entries if entry.kind == EntryKind.BILL}


def _opening_left(movements: Iterable[_Movement]) -> int:
    """Money goes to the old system's balance last, so that leaving it unpaid never makes a newer bill late."""
    owed = left = 0
    for _, of_day in groupby(sorted(movements), key=lambda movement: movement.day):
        for movement in of_day:
            owed += movement.cents
            left += movement.opening_cents
        left = max(min(left, owed), 0)
    return left


def _chargeable(base: LateBase | None, movements: Sequence[_Movement], bill_cents: int, deferred_cents: int) -> int:
    """A payment plan takes the oldest debt, so what it defers and the old system's balance overlap."""
    spared = deferred_cents
    if base != LateBase.BALANCE_WITH_OPENING and any(movement.opening_cents for movement in movements):
        spared = max(spared, _opening_left(movements))
    owed = sum(movement.cents for movement in movements) - spared
    return max(min(owed, bill_cents) if base == LateBase.BILL else owed, 0)


class _History:
    """An account's standing entries, each with the earlier versions that corrections replaced."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries, self.standing = entries, unreversed(entries)
        self.cents = {entry.place: entry.asked for entry in self.standing}
        self._versions: defaultdict[int, list[Entry]] = defaultdict(list)
        for entry in entries:
            if entry.reverses is None:
                self._versions[entry.place].append(entry)

    def as_due(self, place: int) -> Entry:
        """The version of a bill whose due date counts. A rebill gives more time only if time had not run out."""
        bill, *rebills = self._versions[place]
        for rebill in rebills:
            if rebill.due_on and (bill.due_on is None or rebill.day <= bill.due_on):
                bill = rebill
        return bill

    def first_day(self, entry: Entry) -> date:
        return self._versions[entry.place][0].day

    def movements(self) -> list[_Movement]:
        return [self._movement(entry, entry.asked) for entry in self.standing]

    def unpaid(self, bill: Entry, charged_on: date, charge_place: int | None = None) -> int:
        """Nothing, if the customer paid in time all that had been asked for; otherwise by the bills as corrected."""
        counted = [entry for entry in self.standing if self._counts(entry, bill, charge_place)]
        asked = {entry.place: self._asked(entry.place, bill.day) for entry in counted}
        deferred = deferred_past(self._entries, bill.due_on or date.min, charged_on, charge_place, self.cents)
        as_asked, as_corrected = (
            _chargeable(
                bill.late_base,
                [self._movement(entry, cents[entry.place]) for entry in counted],
                cents[bill.place],
                deferred,
            )
            for cents in (asked, self.cents)
        )
        return as_corrected if as_asked else 0

    def _counts(self, entry: Entry, bill: Entry, charge_place: int | None) -> bool:
        if entry.kind in COUNTED_BY_DAY:
            # A draft has the day that its bill named. Nobody is late because the utility drafted after that.
            return (entry.due_on or entry.day) <= (bill.due_on or date.min)
        if entry.place <= bill.place:
            return True
        # A credit spares a charge that is not posted yet, but does not take back one that is.
        return self.cents[entry.place] < 0 and (charge_place is None or entry.place < charge_place)

    def _asked(self, place: int, day: date) -> int:
        first, *later = self._versions[place]
        sent = next((version for version in reversed(later) if version.day <= day), first)
        return min(sent.asked, self.cents[place])

    def _movement(self, entry: Entry, cents: int) -> _Movement:
        if entry.kind == EntryKind.OPENING:
            return _Movement(date.min, cents, max(cents, 0))
        return _Movement(self.first_day(entry), cents, entry.opening_cents or 0)


def opening_left(entries: Sequence[Entry]) -> int:
    """How much of the balance is still the one brought from the old system."""
    if not any(entry.kind == EntryKind.OPENING or entry.opening_cents for entry in entries):
        return 0
    return _opening_left(_History([entry for entry in entries if entry.id]).movements())


def at_stake(entries: Sequence[Entry], bill_cents: int, base: LateBase, deferred_cents: int) -> int:
    """What a new bill's late charge will be on, if nothing more is paid."""
    before = asked_balance(entries)
    opening = 0 if base == LateBase.BALANCE_WITH_OPENING or before <= 0 else min(opening_left(entries), before)
    owed = before + bill_cents - max(opening, deferred_cents)
    return max(min(owed, bill_cents) if base == LateBase.BILL else owed, 0)


def overdue(entries: Sequence[Entry], since: date, today: date) -> list[Overdue]:
    """The bills that fell due from `since` up to today, were not paid in time, and have had no late charge."""
    history, places, found = _History(entries), bill_places(entries), []
    charged = {places[entry.bill_id] for entry in entries if entry.kind == EntryKind.LATE}
    bills = [history.as_due(entry.place) for entry in history.standing if entry.kind == EntryKind.BILL]
    for index, bill in enumerate(bills):
        if not (bill.late_percent and bill.due_on and since <= bill.due_on < today) or bill.place in charged:
            continue
        if any(_overtakes(later, bill.due_on) for later in bills[index + 1 :]):
            continue
        unpaid = history.unpaid(bill, today)
        if cents := charge_on(unpaid, bill.late_percent):
            found.append(Overdue(bill, unpaid, cents))
    return found


def paid_late(entries: Sequence[Entry], today: date) -> list[BillPaid]:
    """Whether or not a late charge was posted. A credit or a write-off after the due date changes nothing."""
    history, found = _History(entries), []
    for standing in (entry for entry in history.standing if entry.kind == EntryKind.BILL):
        bill = history.as_due(standing.place)
        due_on = bill.due_on if standing.asked > 0 else None
        after = next((entry.id for entry in entries if due_on and entry.day > due_on), None)
        is_late = due_on is not None and due_on < today and history.unpaid(bill, today, after) > 0
        found.append(BillPaid(standing.bill_id, bill.day, standing.cents(), due_on, is_late))
    return found


def _overtakes(later: Entry, due_on: date) -> bool:
    """A charge on the whole balance covers the bills that fell due just before, so they get none of their own."""
    if later.due_on is None or later.late_base == LateBase.BILL:
        return False
    return (later.due_on - due_on).days <= _CLOSE_DAYS


def recharged(entries: Sequence[Entry], changes: Mapping[int, int], new: Sequence[Entry] = ()) -> list[Recharge]:
    """The posted late charges that change when what bills ask changes by so many cents (by place), or `new` is posted.

    A charge whose facts stay the same is left alone, even if it was posted under other rules.
    """
    if not any(entry.kind == EntryKind.LATE for entry in entries):
        return []
    before, after = _History(entries), _History([*entries, *new])
    for place, cents in changes.items():
        after.cents[place] += cents
    bills, found = {entry.bill_id: entry for entry in entries if entry.kind == EntryKind.BILL}, []
    for charge in after.standing:
        if charge.kind != EntryKind.LATE or charge.late_percent is None:
            continue
        bill = bills[charge.bill_id]
        unpaid = after.unpaid(bill, after.first_day(charge), charge.place)
        if unpaid not in (before.unpaid(bill, before.first_day(charge), charge.place), charge.late_on_cents):
            after.cents[charge.place] = charge_on(unpaid, charge.late_percent)
            found.append(Recharge(charge, bill, unpaid))
    return found
