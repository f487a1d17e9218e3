"""Making and canceling a payment plan."""

from collections.abc import Sequence
from datetime import date

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.letters.payment_plan import plan_agreement
from edmond_desk.desk.money.plans.rules import MOST_INSTALLMENTS, PlanRules
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger import aging
from edmond_desk.ledger.debts import Debt
from edmond_desk.ledger.deferred.installments import PlanStatus, kept_plan, last_plan, split
from edmond_desk.ledger.deferred.terms import PaymentPlan
from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.store import trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import counted, say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.period import add_months
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal

FIRST_DUE_WITHIN_MONTHS = 2
_AGREEMENT = "Payment plan to sign"
"""The reason under which an agreement is kept, and found again."""


class MakePaymentPlan(Request, frozen=True):
    """It takes what is past due, and then the oldest of the rest. For a new charge, it takes the newest instead."""

    account_id: int
    amount_cents: int
    count: int
    first_due: date
    reason: str = ""
    for_new_charge: bool = False


class PaymentPlanMade(Record, frozen=True):
    entry_id: int
    paper_id: int
    """The agreement to sign."""
    terms: PaymentPlan


class CancelPaymentPlan(Request, frozen=True):
    account_id: int
    entry_id: int
    """The entry that began the plan."""
    reason: str


class PaymentPlanCanceled(Record, frozen=True):
    left_cents: int


def plan_terms(office: Office, file: AccountFile, command: MakePaymentPlan) -> PaymentPlan:
    """What the command would agree to, unless it is refused."""
    today, cents, problems = office.today, command.amount_cents, Problems()
    if kept_plan(file.entries, today):
        raise Refusal("This account is already on a payment plan. Cancel that plan to agree on a new one.")
    unpaid = aging.unpaid(file.entries, today)
    owed, past_due = sum(debt.cents for debt in unpaid), aging.past_due(file.entries, today)
    if not owed:
        raise Refusal("Nothing is unpaid on this account, so there is nothing to put on a payment plan.")
    if cents > owed:
        problems.add("amount", f"Only {dollars(owed)} is unpaid. Enter that amount or less.")
    elif cents < past_due:
        problems.add(
            "amount", f"A plan must cover all {dollars(past_due)} that is past due. Take any down payment first."
        )
    if not 1 <= command.count <= min(MOST_INSTALLMENTS, cents):
        problems.add("count", f"Enter from 1 to {MOST_INSTALLMENTS} installments, of at least one cent each.")
    latest = add_months(today, FIRST_DUE_WITHIN_MONTHS)
    if not today <= command.first_due <= latest:
        problems.add("first_due", f"Choose a day from today through {words.day(latest)}.")
    problems.refuse_if_any()
    if command.for_new_charge:
        unpaid = sorted(unpaid, key=lambda debt: (debt.due_on >= today, -debt.charge.id))
    installments = split(cents, command.count, command.first_due)
    return PaymentPlan(installments, office.policy(PlanRules).grace_days, _places(unpaid, cents))


def _places(debts: Sequence[Debt], cents: int) -> tuple[int, ...]:
    places = set()
    for debt in debts:
        if cents > 0:
            places.add(debt.charge.place)
        cents -= debt.cents
    return tuple(sorted(places))


def why_supervised(office: Office, file: AccountFile, count: int) -> str:
    """Why a plan takes a supervisor whatever its amount, if it does."""
    last, most = last_plan(file.entries, office.today), office.policy(PlanRules).most_installments
    if last and last.status is not PlanStatus.PAID and last.ended_on and last.ended_on > add_months(office.today, -12):
        return f"The last plan was {last.status} on {words.day(last.ended_on)}, so a new one needs a supervisor."
    return f"More than {words.count(most, 'installment')} need a supervisor." if count > most else ""


def make_payment_plan(desk: Desk, command: MakePaymentPlan) -> PaymentPlanMade:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, PaymentPlanMade):
            return done
        return requests.remember(db, command, apply_payment_plan(desk, db, office, file, command))


def apply_payment_plan(
    desk: Desk, db: Db, office: Office, file: AccountFile, command: MakePaymentPlan
) -> PaymentPlanMade:
    """`file` must hold the charge that the plan is for."""
    terms = plan_terms(office, file, command)
    supervised, reason = bool(why_supervised(office, file, command.count)), command.reason or "Asked for a plan"
    concede(desk, db, Concession.PLAN, file.account.id, terms.cents, _memo(terms), reason, supervisor=supervised)
    return store_plan(desk, db, office, file, terms, f"{command.request_id}/plan")


def _memo(terms: PaymentPlan) -> str:
    return counted(
        "Payment plan: {amount} in {count} installment",
        "Payment plan: {amount} in {count} installments",
        len(terms.installments),
        amount=dollars(terms.cents),
    )


def store_plan(
    desk: Desk, db: Db, office: Office, file: AccountFile, terms: PaymentPlan, request_id: str
) -> PaymentPlanMade:
    """Its entry is due on the plan's last day, by which the store finds the plans that may still be running."""
    account_id, postings = file.account.id, {Book.RECEIVABLE: 0}
    entry = entry_for(
        office, account_id, EntryKind.PLAN, _memo(terms), postings, request_id, due_on=terms.last_day, deferral=terms
    )
    posted = post_to_accounts(db, office, [entry])[0]
    paper_id = papers.keep(desk, db, account_id, plan_agreement(office, file, terms), _AGREEMENT)
    return PaymentPlanMade(posted.entry.id, paper_id, terms)


def cancel_payment_plan(desk: Desk, command: CancelPaymentPlan) -> PaymentPlanCanceled:
    """What is left of the debt has its first due dates again."""
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, PaymentPlanCanceled):
            return done
        plan = kept_plan(file.entries, office.today)
        if plan is None or plan.entry.id != command.entry_id:
            raise Refusal("That payment plan has already ended, so nothing was changed.")
        memo = say("Payment plan canceled, with {amount} unpaid", amount=dollars(plan.left_cents))
        entry = entry_for(office, file.account.id, EntryKind.PLAN, memo, {Book.RECEIVABLE: 0}, command.request_id)
        post_to_accounts(db, office, [entry])
        desk.log(db, "Payment plan canceled", command.reason, plan.entry.memo, memo, file.account.id)
        return requests.remember(db, command, PaymentPlanCanceled(plan.left_cents))


def last_agreement(desk: Desk, account_id: int) -> Document:
    """A copy of the page that was made for the account's last plan."""
    with desk.database.reading() as db:
        logged = (change for change in trail.changes(db, account_id) if change.why == _AGREEMENT)
        paper_id = next((change.paper_id for change in logged), None)
    if paper_id is None:
        raise Refusal("This account has had no payment plan.")
    return papers.kept_document(desk, paper_id)
