"""The section of a form that puts an account on budget billing, or takes it off."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.plans.budget_bills import plan_of, quote, usual_cents
from edmond_desk.desk.money.plans.budgets import SetBudgetBilling, is_low, joining_warnings
from edmond_desk.desk.money.plans.rules import METHODS, PlanRules
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.deferred.terms import BudgetMethod, BudgetPlan
from edmond_desk.ledger.tender import parse_cents
from edmond_desk.values.figures import dollars

_HINTS = {
    BudgetMethod.ROLLING: "It follows the last twelve bills, so it changes a little each month.",
    BudgetMethod.FIXED: "The same each month, and reset once a year.",
}


def budget_form(office: Office, file: AccountFile) -> dict[str, str]:
    plan = plan_of(file)
    method = plan.method if plan else office.policy(PlanRules).budget_method
    return {"budget_on": yes_no(plan is not None), "budget_method": method.value}


def typed_plan(reader: Reader, file: AccountFile) -> BudgetPlan:
    """A blank amount keeps a fixed plan as it is, or starts one at the usual amount."""
    method, was = reader.member("budget_method", METHODS, "method"), plan_of(file)
    if method is BudgetMethod.ROLLING:
        return BudgetPlan(method)
    if cents := reader.optional("budget_amount", parse_cents):
        return BudgetPlan(method, cents)
    return was if was and was.method is method else BudgetPlan(method, usual_cents(file) or None)


def budget_section(office: Office, file: AccountFile, form: Form) -> Section:
    was, is_on, plan = plan_of(file), form.get("budget_on") == YES, typed_plan(Reader(form), file)
    warning = ""
    if is_on and not was:
        warning = " ".join(joining_warnings(office, file))
    elif was and not is_on and (deferred := deferred_balance(file.entries)) > 0:
        warning = f"Leaving makes the deferred {dollars(deferred)} due with the next bill."
    coming = quote(file, plan)
    hint = f"The next bill would ask for about {dollars(coming[0].asked_cents)}." if coming else ""
    fields = [Field("budget_on", "Use budget billing", FieldKind.YES_NO, hint=hint, warning=warning)]
    if is_on:
        fields.append(Field("budget_method", "Method", FieldKind.CHOICE, tuple(METHODS.items()), _HINTS[plan.method]))
    if is_on and plan.method is BudgetMethod.FIXED:
        low = "The account's history does not support this amount, so it needs a supervisor."
        warning = low if plan != was and is_low(file, plan) else ""
        fields.append(Field("budget_amount", "Monthly amount", FieldKind.MONEY, hint=_blank(file), warning=warning))
    return Section("Budget billing", tuple(fields))


def _blank(file: AccountFile) -> str:
    if (was := plan_of(file)) and was.method is BudgetMethod.FIXED:
        return "Leave it blank to keep the current amount."
    usual = usual_cents(file)
    return f"Leave it blank for {dollars(usual)}." if usual else "Leave it blank, and the next bill will set it."


def read_budget(reader: Reader, file: AccountFile, request_id: str) -> SetBudgetBilling | None:
    """None where the form changes nothing. The caller raises the reader's problems."""
    plan = typed_plan(reader, file) if reader.is_checked("budget_on") else None
    return None if plan == plan_of(file) else SetBudgetBilling(request_id, file.account.id, plan)
