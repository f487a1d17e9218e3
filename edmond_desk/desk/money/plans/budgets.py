"""Joining, changing and leaving budget billing."""

from collections.abc import Sequence

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.plans.budget_bills import BudgetMonth, months_charged, plan_of, usual_cents
from edmond_desk.desk.money.plans.rules import METHODS, PlanRules
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.deferred.terms import BudgetMethod, BudgetPlan
from edmond_desk.ledger.postings import Book, Entry, EntryKind
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_LOW_PERCENT = 90
"""A fixed amount below this much of the usual one takes a supervisor."""


class SetBudgetBilling(Request, frozen=True):
    """With no plan, the account leaves budget billing."""

    account_id: int
    plan: BudgetPlan | None


class BudgetBillingSet(Record, frozen=True):
    plan: BudgetPlan | None
    settled_cents: int = 0
    """The deferred balance that leaving made due, or below zero, credited."""

    @property
    def summary(self) -> str:
        if self.plan:
            return f"Budget billing ({words.lower(describe(self.plan))}) applies from the next bill."
        if self.settled_cents > 0:
            return f"Budget billing has ended. The deferred {dollars(self.settled_cents)} is due with the next bill."
        if self.settled_cents < 0:
            return f"Budget billing has ended. The {dollars(-self.settled_cents)} that was billed ahead is credited."
        return "Budget billing has ended. Nothing was deferred."


def describe(plan: BudgetPlan) -> str:
    return METHODS[plan.method] + (f", starting at {dollars(plan.fixed_cents)}" if plan.fixed_cents else "")


def quote_remark(quoted: Sequence[BudgetMonth]) -> str:
    if not quoted:
        return "The account has no billed amounts yet, so the average would start from its next bill."
    if len(quoted) == 1:
        return "The account has only one billed amount so far, so this is a rough guide."
    charges, asked = [month.charges_cents for month in quoted], [month.asked_cents for month in quoted]
    level = "stay the same" if min(asked) == max(asked) else f"run from {dollars(min(asked))} to {dollars(max(asked))}"
    return (
        f"The last {len(quoted)} bills ran from {dollars(min(charges))} to {dollars(max(charges))}. If they came "
        f"again, the budget amount would {level}."
    )


def joining_warnings(office: Office, file: AccountFile) -> list[str]:
    """The utility's conditions that the account does not meet."""
    rules, months, found = office.policy(PlanRules), len(months_charged(file)), []
    if months < rules.budget_least_months:
        found.append(
            f"The account has {words.count(months, 'month')} of billed amounts, and the utility asks for "
            f"{rules.budget_least_months}."
        )
    if rules.budget_needs_paid_up and (past_due := aging.past_due(file.entries, office.today)):
        found.append(f"{dollars(past_due)} is past due, and joining does not defer it.")
    return found


def is_low(file: AccountFile, plan: BudgetPlan) -> bool:
    usual = usual_cents(file)
    return plan.fixed_cents is not None and (usual is None or plan.fixed_cents * 100 < usual * _LOW_PERCENT)


def set_budget_billing(desk: Desk, command: SetBudgetBilling) -> BudgetBillingSet:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, BudgetBillingSet):
            return done
        return requests.remember(db, command, apply_budget_billing(desk, db, office, file, command))


def apply_budget_billing(
    desk: Desk, db: Db, office: Office, file: AccountFile, command: SetBudgetBilling
) -> BudgetBillingSet:
    was, plan, request_id = plan_of(file), command.plan, f"{command.request_id}/budget"
    if plan is None:
        if was is None:
            raise Refusal("This account is not on budget billing, so nothing was changed.", "budget_on")
        settled = deferred_balance(file.entries)
        post_to_accounts(db, office, [settlement(office, file.account.id, settled, request_id)])
        after = f"Deferred balance of {dollars(settled)} settled"
        desk.log(db, "Budget billing ended", "Left the plan", describe(was), after, file.account.id)
        return BudgetBillingSet(None, settled)
    _check(file, plan, was)
    why = "Changed the terms" if was else " ".join(joining_warnings(office, file)) or "Met the conditions for joining"
    concede(desk, db, Concession.BUDGET, file.account.id, None, describe(plan), why, supervisor=is_low(file, plan))
    post_to_accounts(db, office, [joining_entry(office, file, plan, request_id)])
    return BudgetBillingSet(plan)


def _check(file: AccountFile, plan: BudgetPlan, was: BudgetPlan | None) -> None:
    file.refuse_if_moved_out()
    if not any(service.assignment.schedule for service in file.services):
        raise Refusal("This account only sells power, so it has no bills to level.", "budget_on")
    if plan == was:
        raise Refusal("The account is already on budget billing with these terms.", "budget_on")
    if plan.fixed_cents is not None and (plan.fixed_cents <= 0 or plan.method is not BudgetMethod.FIXED):
        raise Refusal("Only the fixed method takes an amount, and it must be above zero.", "budget_amount")


def joining_entry(office: Office, file: AccountFile, plan: BudgetPlan, request_id: str) -> Entry:
    memo = say("Budget billing changed") if plan_of(file) else say("Budget billing began")
    return entry_for(office, file.account.id, EntryKind.BUDGET, memo, {Book.RECEIVABLE: 0}, request_id, deferral=plan)


def settlement(office: Office, account_id: int, deferred_cents: int, request_id: str) -> Entry:
    """Ends the plan. The deferred balance falls due with the next bill, or is credited at once."""
    if deferred_cents > 0:
        memo = say("Budget billing ended, with {amount} deferred and now due", amount=dollars(deferred_cents))
    elif deferred_cents:
        memo = say("Budget billing ended, with {amount} billed ahead and now credited", amount=dollars(-deferred_cents))
    else:
        memo = say("Budget billing ended")
    postings = {Book.RECEIVABLE: 0}
    return entry_for(office, account_id, EntryKind.BUDGET, memo, postings, request_id, deferred_cents=-deferred_cents)
