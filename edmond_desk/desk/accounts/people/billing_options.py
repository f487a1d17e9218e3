"""How an account is billed and paid: delivery, language, bank draft and budget billing, all in one write."""

from msgspec.structs import replace

from edmond_desk.desk.accounts.details import apply_customer_edit
from edmond_desk.desk.core import requests
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.languages import language_name
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts.enrollments import SetBankDraft, apply_bank_draft
from edmond_desk.desk.money.plans.budgets import SetBudgetBilling, apply_budget_billing
from edmond_desk.values import words
from edmond_desk.values.accounts import Customer
from edmond_desk.values.office.contacts import Delivery
from edmond_desk.values.record import Record


class BillDelivery(Record, frozen=True):
    email: str
    delivery: Delivery
    language: str


class SetBillingOptions(Request, frozen=True):
    """A part that is None stays as it is."""

    account_id: int
    delivery: BillDelivery | None = None
    bank_draft: SetBankDraft | None = None
    budget: SetBudgetBilling | None = None
    seen: int | None = None


class BillingOptionsSet(Record, frozen=True):
    summary: str
    needs_signature: bool = False
    """On the bank draft's authorization."""


def describe_delivery(customer: Customer) -> str:
    """Completes "Bills go"."""
    ways = ["on paper"] if customer.gets_paper else []
    if customer.gets_email:
        ways.append(f"by e-mail to {customer.email}")
    return f"{words.series(ways)}, in {language_name(customer.language)}"


def set_billing_options(desk: Desk, command: SetBillingOptions) -> BillingOptionsSet:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, BillingOptionsSet):
            return done
        refuse_if_changed(db, command.account_id, command.seen)
        said, needs_signature = [], False
        if command.bank_draft:
            draft = apply_bank_draft(desk, db, office, file, replace(command.bank_draft, seen=None))
            said, needs_signature = [draft.summary], draft.needs_signature
        if command.budget:
            said.append(apply_budget_billing(desk, db, office, file, command.budget).summary)
        if wanted := command.delivery:
            customer = replace(file.customer, email=wanted.email, delivery=wanted.delivery, language=wanted.language)
            apply_customer_edit(desk, db, customer, "Billing options")
            said.insert(0, f"Bills go {describe_delivery(customer)}.")
        return requests.remember(
            db, command, BillingOptionsSet(" ".join(said) or "Nothing was changed.", needs_signature)
        )
