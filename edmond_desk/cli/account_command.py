"""`account` and `budget`: one account's balance and bills, and budget billing."""

from argparse import Namespace
from typing import Any
from uuid import uuid4

from edmond_desk.cli import reports
from edmond_desk.cli.result import Result
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.account_lookup import numbered_account
from edmond_desk.desk.core.forms import Reader
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.plans import budget_bills, budget_form, budgets, standings
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.deferred.installments import PlanStanding, last_plan
from edmond_desk.ledger.deferred.terms import BudgetMethod, BudgetPlan
from edmond_desk.ledger.issued import Page
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money
from edmond_desk.values.refusal import Refusal


def _amount(cents: int) -> str:
    return f"{from_cents(cents):f}"


def _open(desk: Desk, number: str) -> tuple[Office, AccountFile]:
    with desk.database.reading() as db:
        account_id = numbered_account(db, number)
    if account_id is None:
        raise Refusal(f"There is no account {words.quoted(number)}. Look up its number with the find command.")
    return open_file(desk, account_id, with_intervals=False)


def account(options: Namespace) -> Result:
    with Desk.open(options.db) as desk:
        office, file = _open(desk, options.number)
        pages = [pdfs.issued_page(desk, header.id) for header in file.headers]
        if options.pdf:
            if not pages:
                raise Refusal(f"Account {file.account.number} has no bill to reprint. Leave out --pdf.")
            save_file(pdfs.issued_document(desk, file.periods[-1].id, copy=True).pdf, options.pdf)
    today, plan = office.today, last_plan(file.entries, office.today)
    due, past_due = aging.amount_due(file.entries, today), aging.past_due(file.entries, today)
    data = {
        "account": file.account.number,
        "name": file.customer.name,
        "address": file.premise.address,
        "balance": _amount(file.balance),
        "amount_due": _amount(due),
        "past_due": _amount(past_due),
        "deposit": _amount(file.deposit),
        **_budget_data(budget_bills.plan_of(file), deferred_balance(file.entries)),
        "payment_plan": plan and _plan_data(plan),
        "bills": [_bill_data(page) for page in pages],
    }
    lines = [file.heading, f"Balance {dollars(file.balance)}, amount due {dollars(due)}, past due {dollars(past_due)}"]
    lines += standings.plan_alerts(file, today)
    lines += (f"{page.number}  {page.bill.revenue_month.label:<16}{money(page.bill.total):>14}" for page in pages)
    return Result(data, "\n".join(lines))


def _bill_data(page: Page) -> dict[str, Any]:
    return reports.bill_data(page.bill) | {
        "number": page.number,
        "kind": page.kind,
        "issued_on": str(page.issued_on),
        "due_on": page.due_on and str(page.due_on),
        "amount_due": f"{page.summary.amount_due:f}",
        "budget_amount": page.budget and _amount(page.budget.asked_cents),
        "deferred_balance": page.budget and _amount(page.budget.balance_cents),
    }


def _plan_data(plan: PlanStanding) -> dict[str, Any]:
    installments = [
        {"due_on": str(due.due_on), "amount": _amount(due.cents), "unpaid": _amount(plan.left_of(due))}
        for due in plan.installments
    ]
    return {"status": plan.status, "ended_on": plan.ended_on and str(plan.ended_on), "installments": installments}


def _budget_data(plan: BudgetPlan | None, deferred_cents: int) -> dict[str, Any]:
    return {"budget_billing": plan and plan.method, "deferred_balance": _amount(deferred_cents)}


def budget(options: Namespace) -> Result:
    with Desk.open(options.db) as desk:
        if options.number:
            return _one_budget(desk, options)
        if options.join or options.leave or options.method or options.amount:
            raise Refusal("Give the number of the account, as in: budget 10001 --join.")
        found = standings.list_budget_accounts(desk)
    data = [
        {"account": row.account.number, "name": row.name, **_budget_data(row.plan, row.deferred_cents)} for row in found
    ]
    lines = (
        f"{row.account.number}  {row.name}  ·  {row.plan.method}  ·  {dollars(row.deferred_cents)}" for row in found
    )
    return Result({"accounts": data}, "\n".join([*lines, standings.budget_totals(found)]))


def _one_budget(desk: Desk, options: Namespace) -> Result:
    office, file = _open(desk, options.number)
    if options.amount and options.method == BudgetMethod.ROLLING:
        raise Refusal("A rolling plan has no set amount. Leave out --amount, or give --method fixed.")
    method = options.method or (BudgetMethod.FIXED if options.amount else "")
    form = budget_form.budget_form(office, file) | {"budget_amount": options.amount}
    reader = Reader(form | {"budget_method": method} if method else form)
    plan = budget_form.typed_plan(reader, file)
    reader.refuse_if_any()
    warnings = [] if budget_bills.plan_of(file) or options.leave else budgets.joining_warnings(office, file)
    lines = [file.heading]
    if options.join or options.leave:
        command = budgets.SetBudgetBilling(uuid4().hex, file.account.id, plan if options.join else None)
        lines.append(budgets.set_budget_billing(desk, command).summary)
        file = open_file(desk, file.account.id, with_intervals=False)[1]
    else:
        lines += standings.plan_alerts(file, office.today)
    quoted = [] if options.leave else budget_bills.quote(file, plan)
    if not options.leave:
        lines.append(f"Quote: {words.lower(budgets.describe(plan))}. {budgets.quote_remark(quoted)}")
    table = [(it.month, (it.charges_cents, it.asked_cents, it.deferred_cents)) for it in quoted]
    if table:
        lines.append(f"{'Month':<16}{'Actual charges':>16}{'Budget amount':>16}{'Deferred':>16}")
    lines += (f"{month.label:<16}" + "".join(f"{dollars(cents):>16}" for cents in row) for month, row in table)
    keys = "charges", "budget_amount", "deferred_balance"
    data = {
        "account": file.account.number,
        **_budget_data(budget_bills.plan_of(file), deferred_balance(file.entries)),
        "quote": [{"month": month, **dict(zip(keys, map(_amount, row), strict=True))} for month, row in table],
        "warnings": warnings,
    }
    return Result(data, "\n".join([*lines, *reports.warned(warnings)]))
