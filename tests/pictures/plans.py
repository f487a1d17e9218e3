from edmond_desk.desk.accounts.arrears import list_arrears
from edmond_desk.ui.base import destinations as to


def payment_plan(clerk):
    clerk.window.go(to.PaymentPlanEntry(list_arrears(clerk.window.desk)[-1].account.id))
    clerk.settle()
    clerk.fill({"Installments": "4"})


def budget_billing(clerk):
    clerk.open("obrien")
    clerk.choose("Budget Billing")
    clerk.fill({"Use budget billing": True})
