"""A budget billing quote for the customer to take home."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.desk.money.plans.budget_bills import quote
from edmond_desk.ledger.deferred.terms import BudgetMethod, BudgetPlan
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Panel
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import say
from edmond_desk.values.refusal import Refusal


def quote_paper(office: Office, file: AccountFile, plan: BudgetPlan) -> Paper:
    if not (months := quote(file, plan)):
        raise Refusal("The account has no billed amounts yet, so there is no quote to print.")
    if plan.method is BudgetMethod.FIXED:
        method = say("Your amount stays the same for a year, and is then reset.")
    else:
        method = say("Your amount is the average of your last twelve bills, plus one twelfth of the deferred balance.")
    rows = [month.cells for month in months]
    totals = sum(month.charges_cents for month in months), sum(month.asked_cents for month in months)
    rows.append((say("Total"), *map(dollars, totals), ""))
    headings = "", say("Actual charges"), say("Budget amount"), say("Deferred")
    table = Panel(say("Month by month"), tuple(rows), headings, totalled=True)
    fields = {"amount": dollars(months[0].asked_cents), "method": method}
    return write_letter(office, file, "budget-quote", fields, panels=(table,))
