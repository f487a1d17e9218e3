"""The Billing Options form, which is made of each option's own section."""

from edmond_desk.desk.accounts.people.billing_options import BillDelivery, SetBillingOptions
from edmond_desk.desk.accounts.people.contact_form import delivery_fields, delivery_form, read_delivery
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.bank_drafts.enrollment_form import bank_draft_form, bank_draft_section, read_bank_draft
from edmond_desk.desk.money.plans.budget_form import budget_form, budget_section, read_budget
from edmond_desk.values.office.contacts import Delivery


def options_form(office: Office, file: AccountFile) -> dict[str, str]:
    return delivery_form(file.customer) | budget_form(office, file) | bank_draft_form(file, office.today)


def options_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    return [
        Section("Delivery and language", tuple(delivery_fields(form, in_full=True))),
        budget_section(office, file, form),
        bank_draft_section(form, file),
    ]


def read_options(form: Form, file: AccountFile, request_id: str) -> SetBillingOptions:
    reader = Reader(form)
    customer, delivery = read_delivery(reader, file.customer), None
    if customer != file.customer:
        delivery = BillDelivery(customer.email, customer.delivery, customer.language)
        if customer.delivery is not Delivery.PAPER and not reader.given("email"):
            reader.add("email", "Enter the e-mail address, or send bills on paper.")
    draft, budget = read_bank_draft(reader, file), read_budget(reader, file, request_id)
    reader.refuse_if_any()
    return SetBillingOptions(request_id, file.account.id, delivery, draft, budget, reader.seen())
