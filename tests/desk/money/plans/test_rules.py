"""The arithmetic of plans, on ledgers that are written out here."""

from datetime import date

import pytest
from msgspec.structs import replace

from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred import budget
from edmond_desk.ledger.deferred.budget import MonthCharged
from edmond_desk.ledger.deferred.installments import PlanStatus, last_plan, split
from edmond_desk.ledger.deferred.terms import BudgetMethod, BudgetPlan, PaymentPlan
from edmond_desk.ledger.postings import Book, Entry, EntryKind
from edmond_desk.values.period import RevenueMonth


def day(text):
    return date.fromisoformat(f"2026-{text}")


def entry(kind, on, cents, **more):
    month = RevenueMonth.of(day(on))
    return Entry(1, EntryKind(kind), day(on), day(on), month, "", "", "", postings={Book.RECEIVABLE: cents}, **more)


def bill(on, due, cents):
    return entry("bill", on, cents, due_on=day(due))


def paid(on, cents):
    return entry("payment", on, -cents)


def ledger(*later):
    """$400 that was due on January 21 is put on a plan of four, due from February 21, with ten days' grace."""
    plan = PaymentPlan(split(400_00, 4, day("02-21")), 10, (1,))
    entries = bill("01-01", "01-21", 400_00), entry("plan", "01-25", 0, deferral=plan), *later
    return [replace(it, id=number) for number, it in enumerate(entries, 1)]


def test_installments_add_up_to_the_cent_and_keep_their_day_of_the_month():
    assert [(str(due.due_on), due.cents) for due in split(100_02, 4, date(2026, 12, 31))] == [
        ("2026-12-31", 25_01),
        ("2027-01-31", 25_01),
        ("2027-02-28", 25_00),
        ("2027-03-31", 25_00),
    ]


FEBRUARY, MARCH = bill("02-01", "02-21", 80_00), bill("03-01", "03-21", 90_00)


@pytest.mark.parametrize(
    ("later", "today", "status", "past_due", "amount_due"),
    [
        ([], "01-26", PlanStatus.KEPT, 0, 0),
        ([FEBRUARY], "02-01", PlanStatus.KEPT, 0, 180_00),
        ([FEBRUARY, paid("02-21", 179_99)], "03-03", PlanStatus.KEPT, 1, 1),
        ([FEBRUARY, paid("02-21", 179_99)], "03-04", PlanStatus.BROKEN, 300_01, 300_01),
        ([FEBRUARY, paid("03-03", 180_00)], "03-10", PlanStatus.KEPT, 0, 0),
        ([FEBRUARY, paid("03-04", 180_00)], "03-10", PlanStatus.BROKEN, 300_00, 300_00),
        ([FEBRUARY, paid("02-21", 100_00)], "03-04", PlanStatus.BROKEN, 380_00, 380_00),
        ([FEBRUARY, paid("02-10", 280_00), MARCH], "03-01", PlanStatus.KEPT, 0, 90_00),
        ([FEBRUARY, paid("02-10", 430_00), MARCH], "03-22", PlanStatus.KEPT, 90_00, 90_00),
        ([paid("01-26", 400_00), FEBRUARY], "02-22", PlanStatus.PAID, 80_00, 80_00),
        ([paid("01-26", 50_00), entry("plan", "01-27", 0)], "01-27", PlanStatus.CANCELED, 350_00, 350_00),
    ],
)
def test_a_plan_stands_by_the_facts_in_whatever_order_they_were_keyed(later, today, status, past_due, amount_due):
    for entries in (ledger(*later), ledger(*sorted(later, key=lambda it: it.kind == EntryKind.PAYMENT))):
        assert last_plan(entries, day(today)).status == status
        assert (aging.past_due(entries, day(today)), aging.amount_due(entries, day(today))) == (past_due, amount_due)


def test_a_returned_check_breaks_the_plan_that_it_seemed_to_keep():
    entries = ledger(paid("02-20", 100_00), entry("returned", "03-09", 100_00, reverses=3))
    assert last_plan(entries[:-1], day("03-09")).status == PlanStatus.KEPT
    assert last_plan(entries, day("03-09")).ended_on == day("03-04")


def test_what_is_due_names_the_bill_that_announced_it():
    def due(entries, by, today):
        found = aging.due_by(entries, day(by), day(today))
        return [(debt.cents, debt.announced_by and debt.announced_by.id) for debt in found]

    assert due(ledger(), "02-21", "01-30") == [(100_00, None)]
    assert due(ledger(FEBRUARY), "02-20", "02-15") == []
    assert due(ledger(FEBRUARY), "02-21", "02-15") == [(100_00, 3), (80_00, 3)]
    assert due(ledger(FEBRUARY, MARCH), "03-05", "03-05") == [(400_00, None), (80_00, 3)]


@pytest.mark.parametrize(
    ("charges", "deferred", "asked"),
    [
        ([100_00], 0, 100_00),
        ([100_00, 100_00, 100_01], 3, 100_01),  # A third and a quarter of a cent round up only together.
        ([100_00, 100_01], 0, 100_01),
        ([900_00, *[120_00] * 12], -60_00, 115_00),
        ([10_00], -500_00, 0),
    ],
)
def test_the_budget_amount_is_rounded_once(charges, deferred, asked):
    assert budget.level_cents(charges, deferred) == asked


def test_a_fixed_amount_is_reset_by_the_first_bill_of_each_year():
    plan, past, deferred = BudgetPlan(BudgetMethod.FIXED, 100_00), [], 0
    for number in range(26):
        charged = MonthCharged(RevenueMonth("2026-03").plus(number), 120_00)
        asked = budget.ask(plan, past, charged, deferred)
        past, deferred = [*past, replace(charged, asked_cents=asked.asked_cents)], asked.balance_cents
    assert [month.asked_cents for month in past] == [100_00] * 12 + [140_00] * 12 + [120_00] * 2
