"""Payment plans and budget billing, from the text that a clerk would type."""

from uuid import uuid4

from edmond_desk.desk.core.forms import Reader, yes_no
from edmond_desk.desk.money.plans import budget_form, budgets, payment_plans, plan_form
from edmond_desk.ledger.deferred.installments import last_plan
from tests.desk_tasks import file_of


def make_plan(desk, account_id, amount, count, first_due, for_new_charge=False):
    form = {"amount": str(amount), "count": str(count), "first_due": str(first_due)}
    return payment_plans.make_payment_plan(desk, plan_form.read_plan(form, account_id, uuid4().hex, for_new_charge))


def plan_on(desk, account_id):
    return last_plan(file_of(desk, account_id).entries, desk.today())


def cancel_plan(desk, account_id):
    command = plan_form.read_cancellation({"reason": "Asked"}, account_id, plan_on(desk, account_id), uuid4().hex)
    return payment_plans.cancel_payment_plan(desk, command)


def set_budget(desk, account_id, method, amount=""):
    """With no method, the account leaves."""
    reader = Reader({"budget_on": yes_no(bool(method)), "budget_method": method, "budget_amount": str(amount)})
    command = budget_form.read_budget(reader, file_of(desk, account_id), uuid4().hex)
    reader.refuse_if_any()
    return budgets.set_budget_billing(desk, command)
