"""The agreement that a customer signs for a payment plan."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.ledger.deferred.terms import PaymentPlan
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import counted, say


def plan_agreement(office: Office, file: AccountFile, plan: PaymentPlan) -> Paper:
    rows, left = [], plan.cents
    for due in plan.installments:
        left -= due.cents
        name = say("Installment {number}", number=due.number)
        rows.append((name, words.day(due.due_on), dollars(due.cents), dollars(left)))
    headings = ("", say("Due date"), say("Amount"), say("Left to pay"))
    schedule = Panel(say("Installments"), (*rows, (say("Total"), "", dollars(plan.cents), "")), headings, totalled=True)
    fields = {"amount": dollars(plan.cents), "grace": counted("{count} day", "{count} days", plan.grace_days)}
    signatures = say("Customer's signature and date"), say("For the utility")
    return write_letter(office, file, "payment-plan", fields, panels=(schedule,), signatures=signatures)
