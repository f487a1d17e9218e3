"""How plans stand, in a clerk's words, and the lists of the accounts that are on them."""

from collections.abc import Iterator, Sequence
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.plans.budget_bills import BudgetMonth, months_on_plan, plan_of
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.deferred.installments import PlanStanding, PlanStatus, last_plan
from edmond_desk.ledger.deferred.terms import BudgetPlan, Installment
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import debts
from edmond_desk.values import words
from edmond_desk.values.accounts import Account
from edmond_desk.values.figures import dollars
from edmond_desk.values.period import DAY
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record

RECENT_DAYS = 90


class AccountOnPlan(Record, frozen=True):
    account: Account
    name: str
    plan: PlanStanding
    needs_attention: bool


class AccountOnBudget(Record, frozen=True):
    account: Account
    name: str
    plan: BudgetPlan
    last_bill: BudgetMonth | None
    deferred_cents: int
    past_due_cents: int


def is_behind(plan: PlanStanding, today: date) -> bool:
    return plan.status is PlanStatus.KEPT and plan.unpaid[0].due_on < today


def _missed(plan: PlanStanding) -> str:
    debt = plan.unpaid[0]
    what = f"installment {debt.installment}" if debt.installment else "the other charges"
    return f"{dollars(debt.cents)} of {what}, due {words.day(debt.due_on)}, was not paid"


def standing_text(plan: PlanStanding, today: date) -> str:
    """One or two sentences."""
    if plan.ended_on:
        ended = f"The payment plan was {plan.status} on {words.day(plan.ended_on)}"
        return f"{ended}: {_missed(plan)}." if plan.status is PlanStatus.BROKEN else f"{ended}."
    if is_behind(plan, today):
        return f"The payment plan is behind: {_missed(plan)}. It breaks after {words.day(plan.pay_by)}."
    coming = next(debt for debt in plan.unpaid if debt.installment)
    return f"The next installment, {dollars(coming.cents)}, is due {words.day(coming.due_on)}."


def status_text(plan: PlanStanding, today: date) -> str:
    if plan.ended_on:
        return f"{words.capital(plan.status)} {words.day(plan.ended_on)}"
    return f"Behind, breaks after {words.day(plan.pay_by)}" if is_behind(plan, today) else "On time"


def installment_status(plan: PlanStanding, installment: Installment, today: date) -> str:
    left = plan.left_of(installment)
    if not left:
        return "Paid"
    if installment.due_on < (plan.ended_on or today):
        return "Missed"
    if plan.ended_on:
        return "Plan ended"
    return "Partly paid" if left < installment.cents else "Not yet due" if installment.due_on > today else "Due today"


def _needs_attention(file: AccountFile, plan: PlanStanding, today: date) -> bool:
    """A broken plan does until it is paid up, or collections have taken their next step."""
    if plan.status is not PlanStatus.BROKEN or plan.ended_on is None:
        return is_behind(plan, today)
    return all(step.day < plan.ended_on for step in file.steps) and aging.past_due(file.entries, today) > 0


def plan_alerts(file: AccountFile, today: date) -> Iterator[str]:
    """For the account's header. Collections speak for a plan that is behind."""
    plan = last_plan(file.entries, today)
    if plan and plan.status is PlanStatus.KEPT and not is_behind(plan, today):
        yield f"Payment plan: {dollars(plan.left_cents)} left"
    elif plan and plan.ended_on and _needs_attention(file, plan, today):
        yield f"Payment plan broken on {words.day(plan.ended_on)}"
    if plan_of(file):
        cents = deferred_balance(file.entries)
        yield f"Budget billing: {dollars(abs(cents))} {'billed ahead' if cents < 0 else 'deferred'}"


def recent_plans(db: Db, today: date, progress: Progress = no_progress) -> list[AccountOnPlan]:
    """Each account's last plan, if it was to run until lately. Those that need attention come first."""
    found = [
        AccountOnPlan(file.account, file.customer.name, plan, _needs_attention(file, plan, today))
        for file in files_of(db, debts.ids_with_plans(db, today - DAY * RECENT_DAYS), progress)
        if (plan := last_plan(file.entries, today))
    ]
    return sorted(found, key=lambda row: (not row.needs_attention, row.plan.ended_on is not None, row.account.number))


def list_payment_plans(desk: Desk, progress: Progress = no_progress) -> list[AccountOnPlan]:
    with desk.database.reading() as db:
        return recent_plans(db, desk.today(), progress)


def on_budget(file: AccountFile, plan: BudgetPlan, today: date) -> AccountOnBudget:
    last, past_due = next(reversed(months_on_plan(file)), None), aging.past_due(file.entries, today)
    return AccountOnBudget(file.account, file.customer.name, plan, last, deferred_balance(file.entries), past_due)


def list_budget_accounts(desk: Desk, progress: Progress = no_progress) -> list[AccountOnBudget]:
    with desk.database.reading() as db:
        files, today = files_of(db, debts.ids_ever_on_budget(db), progress), desk.today()
        found = [on_budget(file, plan, today) for file in files if (plan := plan_of(file))]
    return sorted(found, key=lambda row: row.account.number)


def budget_totals(found: Sequence[AccountOnBudget]) -> str:
    deferred = sum(max(row.deferred_cents, 0) for row in found)
    ahead = deferred - sum(row.deferred_cents for row in found)
    on = words.count(len(found), "account")
    return f"On {on}, {dollars(deferred)} is deferred and {dollars(ahead)} has been billed ahead."
