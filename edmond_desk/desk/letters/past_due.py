"""The past-due notice, which says what each unpaid amount is for and has a stub to pay with."""

from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.ledger import aging
from edmond_desk.ledger.papers import Paper, Stub
from edmond_desk.ledger.postings import unreversed
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import say


def past_due_notice(office: Office, file: AccountFile, past_due_cents: int, pay_by: date) -> Paper:
    due = aging.amount_due(file.entries, office.today)
    return write_letter(
        office,
        file,
        "past-due-notice",
        {"amount": dollars(past_due_cents), "pay_by": words.day(pay_by), "balance": dollars(due)},
        panels=(unpaid_charges(file, office.today),),
        stub=Stub(file.account.number, past_due_cents, pay_by),
    )


def unpaid_charges(file: AccountFile, today: date) -> Panel:
    rows, debts = [], aging.unpaid(file.entries, today)
    rebills = {entry.replaces: entry for entry in unreversed(file.entries) if entry.replaces}
    for debt in debts:
        charge = rebills.get(debt.charge.id, debt.charge)  # A debt keeps its age, but the first bill was canceled.
        what = charge.memo
        if debt.installment:
            what = say("Payment plan, installment {number}", number=debt.installment)
        elif debt.cents < charge.asked:
            what = say("{charge} (part of {amount})", charge=what, amount=dollars(charge.asked))
        amounts = (dollars(debt.cents), "") if debt.due_on < today else ("", dollars(debt.cents))
        rows.append((what, words.day(debt.due_on), *amounts))
    past_due = sum(debt.cents for debt in debts if debt.due_on < today)
    later = sum(debt.cents for debt in debts) - past_due
    rows.append((say("Total"), "", dollars(past_due), dollars(later)))
    headings = ("", say("Due date"), say("Past due"), say("Not yet due"))
    width = len(headings) if later else -1
    return Panel(say("Unpaid charges"), tuple(row[:width] for row in rows), headings[:width], totalled=True)
