"""Budget billing. A bill's entry carries its true charges, and says how much of them it did not ask for."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.ledger.deferred.terms import BudgetMethod, BudgetPlan
from edmond_desk.ledger.postings import Entry, EntryKind
from edmond_desk.values.figures import rounded
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record

MONTHS = 12


class MonthCharged(Record, frozen=True):
    month: RevenueMonth
    cents: int
    asked_cents: int | None = None
    """Only for a bill under the present plan."""


class BudgetBill(Record, frozen=True, omit_defaults=True):
    """What a bill asks for in place of its charges, with the deferred balance before and after it."""

    asked_cents: int
    before_cents: int
    balance_cents: int
    averaged: tuple[int, ...] = ()
    """The charges whose mean it asks, oldest first. Empty where an earlier amount is held."""
    settles: bool = False
    """It asks for the whole deferred balance, as a final bill does."""

    def holds(self, entries: Sequence[Entry]) -> bool:
        """Whether it agrees with itself, and with the ledger that ends with its bill."""
        if self.averaged and self.averaged[-1] != entries[-1].cents():
            return False
        asked = level_cents(self.averaged, self.before_cents) if self.averaged else self.asked_cents
        return (asked, deferred_balance(entries)) == (self.asked_cents, self.balance_cents)


def deferred_balance(entries: Sequence[Entry]) -> int:
    """All charges under the plan less all amounts asked. Below zero, the customer has been asked for more."""
    return sum(entry.deferred_cents or 0 for entry in entries)


def enrollment(entries: Sequence[Entry]) -> Entry | None:
    """The entry that put the account on its present plan."""
    for entry in reversed(entries):
        if isinstance(entry.deferral, BudgetPlan):
            return entry
        if entry.kind == EntryKind.BUDGET:
            break
    return None


def budget_of(entries: Sequence[Entry]) -> BudgetPlan | None:
    entry = enrollment(entries)
    return entry.deferral if entry and isinstance(entry.deferral, BudgetPlan) else None


def level_cents(charges: Sequence[int], deferred_cents: int) -> int:
    """The mean of the last twelve charges plus a twelfth of the deferred balance, rounded once, and never a credit."""
    recent = charges[-MONTHS:]
    exact = Decimal(sum(recent) * MONTHS + deferred_cents * len(recent)) / (MONTHS * len(recent))
    return max(int(rounded(exact, 0)), 0)


def _held_cents(plan: BudgetPlan, earlier: Sequence[MonthCharged], month: RevenueMonth) -> int | None:
    """A fixed plan's amount, unless this is the first bill of one of its years and so resets it."""
    if plan.method is not BudgetMethod.FIXED:
        return None
    asked = [past for past in earlier if past.asked_cents is not None]
    first = asked[0].month if asked else month
    year = month.since(first) // MONTHS
    if year <= 0 and plan.fixed_cents is not None:
        return plan.fixed_cents
    return next((past.asked_cents for past in asked if past.month.since(first) // MONTHS == year), None)


def ask(plan: BudgetPlan, earlier: Sequence[MonthCharged], bill: MonthCharged, deferred_cents: int) -> BudgetBill:
    """`deferred_cents` is the balance before this bill."""
    cents, averaged = _held_cents(plan, earlier, bill.month), tuple[int, ...]()
    if cents is None:
        averaged = tuple(past.cents for past in (*earlier, bill))[-MONTHS:]
        cents = level_cents(averaged, deferred_cents)
    return BudgetBill(cents, deferred_cents, deferred_cents + bill.cents - cents, averaged)
