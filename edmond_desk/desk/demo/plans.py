"""A few of the demo's unnamed accounts are on budget billing, and one is on a payment plan."""

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.plans.budgets import joining_entry
from edmond_desk.desk.money.plans.payment_plans import MakePaymentPlan, plan_terms, store_plan
from edmond_desk.ledger.deferred.terms import BudgetMethod, BudgetPlan
from edmond_desk.store.backends.database import Db
from edmond_desk.values.period import DAY, RevenueMonth

BUDGET_ACCOUNTS = range(45, 200, 30)
_BUDGET_BILLS = 8
_PLAN_ACCOUNTS = range(46, 75)


def join_budget_billing(office: Office, file: AccountFile, months_left: int) -> None:
    """Before the bill that has so many months left after it, for the accounts that join then."""
    if file.account.id in BUDGET_ACCOUNTS and months_left == _BUDGET_BILLS:
        plan, request_id = BudgetPlan(BudgetMethod.ROLLING), f"demo/budget/{file.account.id}"
        file.entries.append(joining_entry(office, file, plan, request_id))


def add_payment_plan(desk: Desk, db: Db, office: Office, month: RevenueMonth, count: int) -> None:
    """For the first of those accounts that left its last bill unpaid."""
    office = replace(office, today=month.first_day)
    files = files_of(db, [number for number in _PLAN_ACCOUNTS if number <= count])
    if file := next((file for file in files if file.balance > 0), None):
        command = MakePaymentPlan("demo/plan", file.account.id, file.balance, 4, office.today + DAY * 27)
        store_plan(desk, db, office, file, plan_terms(office, file, command), command.request_id)
