"""The Move In form: its fields, and the command that they spell."""

from contextlib import suppress

from edmond_desk.desk.accounts.account_form import NUMBER, read_number
from edmond_desk.desk.accounts.customer_form import customer_fields, read_customer
from edmond_desk.desk.accounts.move_in import MoveIn, unread_registers
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.account_lookup import account_field, find_account
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.account_reads import RegisterEntry
from edmond_desk.desk.services.service_form import read_service, service_sections, start_of
from edmond_desk.metering.registers import dial_text
from edmond_desk.store import accounts
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Customer
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal

_EXISTING = "has_account"


def move_in_form(office: Office, file: AccountFile) -> dict[str, str]:
    return {"start": typed.date_text(file.account.end or office.today), "schedule": file.first.assignment.schedule}


def _names_last_tenant(desk: Desk, file: AccountFile, text: str) -> bool:
    with suppress(Refusal):
        account_id = find_account(desk, text).account_id
        with desk.database.reading() as db:
            return account_id in accounts.ids_of_customer(db, file.customer.id)
    return False


def move_in_sections(desk: Desk, office: Office, file: AccountFile, form: Form) -> list[Section]:
    if file.account.end is None:
        advice = (
            f"Move account {file.account.number} out first. That records the meter read, issues the final bill and "
            "then opens Move In for the new tenant, who starts from the same read."
        )
        return [Section(f"{file.customer.name} still has service here", (Field("says", advice, FieldKind.NOTE),))]
    existing = form.get(_EXISTING, "").strip()
    tenant = [account_field(desk, form, _EXISTING, "Existing account", "Only if the new tenant is already a customer.")]
    if not existing:
        tenant += customer_fields(form)
    elif _names_last_tenant(desk, file, existing):
        warning = f"{file.customer.name} is the customer who moved out of this address."
        tenant.append(Field("same_customer", "The same customer is moving back in", FieldKind.YES_NO, warning=warning))
    unread = unread_registers(file, start_of(office, form))
    hint = "Enter the meter read of that day." if unread else "It starts from the move-out read."
    account = [NUMBER, Field("start", "Move-in date", FieldKind.DATE, hint=hint)]
    for meter, name in unread:
        hint = f"Meter {meter.number}"
        for last in file.service_of(meter.id).reads_of(meter, name)[-1:]:
            hint += f" read {dial_text(last.value, meter.dials)} on {words.day(last.day)}"
        account.append(Field(register_key(meter, name), f"Opening {measure(name).label}", FieldKind.NUMBER, hint=hint))
    return [Section("New tenant", tuple(tenant)), Section("Account", tuple(account)), *service_sections(office, form)]


def read_move_in(form: Form, desk: Desk, office: Office, file: AccountFile, request_id: str) -> MoveIn:
    reader = Reader(form)
    customer: Customer | int
    if reader.given(_EXISTING):
        customer = reader.value(_EXISTING, lambda text: find_account(desk, text).account_id, 0)
    else:
        customer = read_customer(reader)
    start = reader.value("start", typed.parse_date, office.today)
    reads = tuple(
        RegisterEntry(meter.id, name, reader.optional(register_key(meter, name), typed.parse_amount))
        for meter, name in unread_registers(file, start)
    )
    service, number = read_service(reader, office, start), read_number(reader)
    reader.refuse_if_any()
    return MoveIn(
        request_id, file.account.id, customer, start, service, reads, number, reader.is_checked("same_customer")
    )
