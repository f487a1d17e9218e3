"""What is unpaid, and since when. Money received pays the oldest debt first."""

from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from edmond_desk.ledger.debts import Debt, by_age, debts_of
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.deferred.installments import PlanBill, PlanStatus, kept_plan, last_plan, plan_bill
from edmond_desk.ledger.postings import Entry, EntryKind, asked_balance, balance, unreversed

BUCKETS = ("Current", "1 to 30 days", "31 to 60 days", "61 to 90 days", "Over 90 days")


def unpaid(entries: Sequence[Entry], today: date) -> list[Debt]:
    """Oldest first. They add up to the balance less budget billing's deferred part, unless that is a credit.

    While a payment plan is kept, its installments stand in for the debt. Afterward the debt has its own age again.
    """
    left, found = asked_balance(entries), []
    if left <= 0:
        return []
    if plan := kept_plan(entries, today):
        return list(plan.unpaid)
    for debt in sorted(debts_of(entries), key=by_age, reverse=True):
        found.append(debt if debt.cents <= left else replace(debt, cents=left))
        if (left := left - debt.cents) <= 0:
            break
    return found[::-1]


def deferred_cents(entries: Sequence[Entry], plan: PlanBill | None) -> int:
    """Owed but not asked for: budget billing's deferred balance, and a payment plan's later installments."""
    return deferred_balance(entries) + sum(due.cents for due in (plan.later if plan else ()))


def amount_due(entries: Sequence[Entry], today: date) -> int:
    """The balance without what is deferred. Below zero, it is a credit."""
    return balance(entries) - deferred_cents(entries, plan_bill(entries, today))


def due_by(entries: Sequence[Entry], day: date, today: date) -> list[Debt]:
    """What is due by that day and still unpaid, oldest first, each with the bill or opening balance that announced it.

    An opening balance with no due date is due at once. What a broken or canceled plan gave back is announced again.
    """
    due = [debt for debt in unpaid(entries, today) if debt.due_on <= day or _is_undated_opening(debt.charge)]
    plan = last_plan(entries, today)
    if plan and plan.ended_on and plan.status is not PlanStatus.PAID:
        bills = (entry for entry in unreversed(entries) if entry.kind == EntryKind.BILL and entry.id > plan.entry.id)
        bill = next((bill for bill in bills if bill.day >= plan.ended_on), None)
        due = [replace(debt, announced_by=bill) if debt.charge.place in plan.terms.covers else debt for debt in due]
    return due


def _is_undated_opening(entry: Entry) -> bool:
    return entry.kind == EntryKind.OPENING and not entry.due_on


def undated_opening(debts: Sequence[Debt]) -> int:
    """How much of those debts is an opening balance that came with no due date."""
    return sum(debt.cents for debt in debts if _is_undated_opening(debt.charge))


def past_due(entries: Sequence[Entry], day: date) -> int:
    return sum(debt.cents for debt in unpaid(entries, day) if debt.due_on < day)


def aged(entries: Sequence[Entry], day: date) -> list[int]:
    """The cents in each of the buckets."""
    buckets = [0] * len(BUCKETS)
    for debt in unpaid(entries, day):
        buckets[min(max(((day - debt.due_on).days + 29) // 30, 0), len(BUCKETS) - 1)] += debt.cents
    return buckets
