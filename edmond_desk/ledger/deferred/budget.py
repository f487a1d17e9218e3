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


def amount_asked(plan: BudgetPlan, earlier: Sequence[MonthCharged], bill: MonthCharged, deferred_cents: int) -> int:
    """`deferred_cents` is the balance before this bill. The first bill of each year resets a fixed amount."""
    if plan.method is BudgetMethod.FIXED:
        asked = [(past.month, past.asked_cents) for past in earlier if past.asked_cents is not None]
        first = asked[0][0] if asked else bill.month
        year = bill.month.since(first) // MONTHS
        if year <= 0 and plan.fixed_cents is not None:
            return plan.fixed_cents
        for month, cents in asked:
            if month.since(first) // MONTHS == year:
                return cents
    return level_cents([past.cents for past in (*earlier, bill)], deferred_cents)
