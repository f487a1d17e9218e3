"""Budget billing and payment plans, on accounts whose late charges the two clerks need not agree on."""

from edmond_desk.desk.money.past_due import past_due_cents
from edmond_desk.desk.money.plans.budget_bills import plan_of
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.deferred.installments import PlanStatus
from edmond_desk.ledger.postings import asked_balance
from edmond_desk.values.figures import from_cents
from edmond_desk.values.period import DAY
from tests.desk_tasks import file_of, pay
from tests.plan_forms import cancel_plan, make_plan, plan_on, set_budget


def mid_month(town, number):
    account, methods = town.of_kind("firm"), {1: "rolling", 8: "fixed", town.late(21): ""}
    _check_aging(town)
    if number == 1:  # This one later moves out.
        town.both("budget billing", lambda desk: set_budget(desk, town.of_kind("minimum"), "rolling"))
    if number in methods:
        town.both("budget billing", lambda desk: set_budget(desk, account, methods[number]))
    if number % 7 == 3:
        count = town.dice(__name__).randint(4, 6)
        town.both("payment plan", lambda desk: _plan_for_all(desk, account, count))
    if number == 11:
        town.both("plan canceled", lambda desk: cancel_plan(desk, account))


def _plan_for_all(desk, account, count):
    cents = asked_balance(file_of(desk, account).entries)
    make_plan(desk, account, from_cents(cents), count, desk.today() + DAY * 26)


def after_bills(town, number):
    """Two bills are paid under each plan, and then the customer stops."""
    account = town.of_kind("firm")
    if number % 7 in (3, 4):
        town.both("installment", lambda desk: _pay_what_is_due(desk, account))
    if number == 5:
        assert plan_on(town.desks[1], account).status is PlanStatus.KEPT
    if number == 7:
        assert plan_on(town.slipping, account).status is PlanStatus.BROKEN


def _pay_what_is_due(desk, account):
    if (due := aging.amount_due(file_of(desk, account).entries, desk.today())) > 0:
        pay(desk, account, from_cents(due))


def holds(town, files):
    assert all(plan_of(file) or not deferred_balance(file.entries) for file in files), "A plan ended unsettled"


def _check_aging(town):
    """Of one account, against the store's for them all."""
    with town.slipping.database.reading() as db:
        past_due = past_due_cents(db, town.today)
    for file in map(town.file, (town.of_kind("firm"), *sorted(past_due)[:2])):
        unpaid = aging.unpaid(file.entries, town.today)
        assert sum(debt.cents for debt in unpaid) == max(asked_balance(file.entries), 0)
        assert past_due.get(file.account.id, 0) == sum(debt.cents for debt in unpaid if debt.due_on < town.today)


def at_end(town, months):
    assert town.done["budget billing"]
    assert town.done["payment plan"]
