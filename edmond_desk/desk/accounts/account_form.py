"""The New Account and Edit Account forms: their fields, and the commands that they spell."""

from msgspec.structs import replace

from edmond_desk.desk.accounts.account_settings import read_settings
from edmond_desk.desk.accounts.customer_form import (
    MAILING,
    address_fields,
    address_form,
    contact_section,
    customer_fields,
    read_address,
    read_customer,
)
from edmond_desk.desk.accounts.details import EditAccount, check_premise
from edmond_desk.desk.accounts.new_account import OpenAccount
from edmond_desk.desk.accounts.other_services_form import other_service_sections, read_other_services
from edmond_desk.desk.accounts.people.contact_form import contact_form
from edmond_desk.desk.accounts.people.opening_form import OpeningDesk
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.services.meter_form import first_meter_section, read_first_meter
from edmond_desk.desk.services.service_form import choice_so_far, read_service, service_sections, start_of
from edmond_desk.tariff.model import PREMISE_FACTS
from edmond_desk.values import typed
from edmond_desk.values.account_numbers import parse_account_number
from edmond_desk.values.accounts import Premise
from edmond_desk.values.office.taxes import district_text

EXEMPT = "exempt"
NUMBER = Field("number", "Account number", FieldKind.SHORT, hint="Leave blank to use the next number.")


def _exempt_in_districts(office: Office) -> list[tuple[str, str]]:
    """An exempt customer's sales still go on the returns of the district's jurisdictions."""
    return [(f"{EXEMPT}/{key}", district_text(district, True)) for key, district in office.districts.items()]


def _premise_fields(office: Office, form: Form) -> tuple[Field, ...]:
    fields = list(address_fields(form, "Service address"))
    for fact in PREMISE_FACTS:
        fields.append(Field(fact.id, fact.label, FieldKind.CHOICE, (("", "Not recorded"), *fact.choices.items())))
    if office.districts:
        districts = ((str(district.id), district.name) for district in office.districts.values())
        choices = (("", "Choose one"), *districts, (EXEMPT, "Exempt"), *_exempt_in_districts(office))
        fields.append(Field("district", "Tax district", FieldKind.CHOICE, choices))
    return tuple(fields)


def _settings_fields(office: Office) -> tuple[Field, ...]:
    fields = (
        Field("route", "Route", FieldKind.SHORT),
        Field("stop", "Stop on the route", FieldKind.NUMBER),
        Field("note", "Note"),
        Field("late_exempt", "Exempt from late charges", FieldKind.YES_NO),
    )
    if not office.cycles:
        return fields
    return Field("cycle", "Cycle", FieldKind.CHOICE, (("", "None"), *((name, name) for name in office.cycles))), *fields


def _read_premise(reader: Reader, office: Office) -> Premise:
    address, district = read_address(reader), reader.given("district")
    for fact in PREMISE_FACTS:
        reader.chosen(fact.id, {"", *fact.choices}, fact.label.lower())
    premise = Premise(
        address.street,
        address.city,
        address.state,
        address.zip,
        reader.given("phases"),
        reader.given("use"),
        next((key for key in office.districts if str(key) == district.removeprefix(f"{EXEMPT}/")), None),
        district.startswith(EXEMPT),
    )
    with reader.at("district"):
        check_premise(office, premise)
    return premise


def read_number(reader: Reader) -> str:
    return reader.optional("number", parse_account_number) or ""


def new_account_form(office: Office, existing: AccountFile | None = None) -> dict[str, str]:
    """With `existing`, it is for another account of that account's customer."""
    form = {"start": typed.date_text(office.today)}
    if existing:
        form |= {"city": existing.premise.city, "state": existing.premise.state, "zip": existing.premise.zip}
    return form


def _at_same_address(form: Form, existing: AccountFile | None) -> bool:
    street = " ".join(form.get("street", "").split())
    return existing is not None and street.casefold() == existing.premise.street.casefold()


def new_account_sections(
    office: Office, form: Form, opening: OpeningDesk, existing: AccountFile | None = None
) -> list[Section]:
    customer, premise = customer_fields(form), _premise_fields(office, form)
    if existing:
        name = existing.customer.name
        whose = (
            f"This is another account for {name}, who has account {existing.account.number}. "
            f"For a new tenant at {existing.premise.street}, use Move Out and then Move In instead."
        )
        customer = (Field("same_customer", whose, FieldKind.NOTE),)
        if _at_same_address(form, existing):
            warning = f"{name} already has an account at this address."
            label = "This is a second service for the same customer"
            premise = (premise[0], Field("same_address", label, FieldKind.YES_NO, warning=warning), *premise[1:])
    ahead = "This date is in the future. Nothing is billed until then."
    start = Field(
        "start",
        "Service starts",
        FieldKind.DATE,
        hint="The date of the opening read.",
        warning=ahead if start_of(office, form) > office.today else "",
    )
    service, *agreement = service_sections(office, form)
    return [
        Section("Customer", customer),
        opening.debt_section(existing.customer if existing else read_customer(Reader(form))),
        Section("Service location", premise),
        Section("", ()) if existing else contact_section(form),
        Section(service.title, (start, *service.fields)),
        *agreement,
        first_meter_section(office, choice_so_far(office, form), form),
        *other_service_sections(office, form),
        Section("Billing", (*_settings_fields(office), NUMBER)),
        opening.money_section(form),
    ]


def read_new_account(
    form: Form, office: Office, request_id: str, existing: AccountFile | None = None, opening: OpeningDesk | None = None
) -> OpenAccount:
    reader = Reader(form)
    customer = existing.customer if existing else read_customer(reader)
    premise, start = _read_premise(reader, office), reader.value("start", typed.parse_date, office.today)
    if _at_same_address(form, existing) and not reader.is_checked("same_address"):
        reader.add("same_address", "Check this box for a second service. For a new tenant, use Move Out and Move In.")
    service = read_service(reader, office, start)
    meter, production = read_first_meter(reader, office, service)
    others = read_other_services(reader, office, start)
    settings, number = read_settings(reader), read_number(reader)
    money = opening.read(reader, customer) if opening else None
    reader.refuse_if_any()
    return OpenAccount(
        request_id, customer, premise, start, service, meter, production, settings, number, money, others
    )


def _district_choice(premise: Premise) -> str:
    district = str(premise.tax_district_id or "")
    if not premise.tax_exempt:
        return district
    return f"{EXEMPT}/{district}" if district else EXEMPT


def edit_form(file: AccountFile) -> dict[str, str]:
    customer, premise, account = file.customer, file.premise, file.account
    form = {
        "name": customer.name,
        "phone": customer.phone,
        **address_form(account.forwarding or customer.mailing_address, MAILING),
        **contact_form(customer),
        "street": premise.street,
        "city": premise.city,
        "state": premise.state,
        "zip": premise.zip,
        "phases": premise.phases,
        "use": premise.use,
        "district": _district_choice(premise),
        "cycle": account.cycle,
        "late_exempt": yes_no(account.late_exempt),
        "route": account.route,
        "stop": "" if account.stop is None else str(account.stop),
        "note": account.note,
    }
    if not file.headers:
        form["billed_from" if account.imported_on or account.billed_from else "start"] = typed.date_text(
            account.first_day
        )
    return form


def edit_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    dates = []
    if "start" in form:
        dates.append(Field("start", "Service starts", FieldKind.DATE, hint="It can be corrected until the first bill."))
    if "billed_from" in form:
        hint = "The first bill here starts on this date."
        dates.append(Field("billed_from", "Billed by the old system to", FieldKind.DATE, hint=hint))
    return [
        Section(
            "Customer", customer_fields(form, "Forwarding address" if file.account.forwarding else "Mailing address")
        ),
        contact_section(form),
        Section("Service location", _premise_fields(office, form)),
        Section("Billing", (*dates, *_settings_fields(office))),
        Section("Reason for the change", (REASON,)),
    ]


def read_edit(form: Form, office: Office, file: AccountFile) -> EditAccount:
    """`file` is the one that the form was filled from."""
    reader, first_day = Reader(form), file.account.first_day
    customer, forwarding = read_customer(reader), None
    if file.account.forwarding:  # The address in the form is then this account's alone.
        forwarding = customer.mailing_address if customer.street else None
        customer = customer.mailed_to(file.customer.mailing_address)
    command = EditAccount(
        file.account.id,
        replace(customer, version=file.customer.version),
        replace(_read_premise(reader, office), version=file.premise.version),
        read_settings(reader),
        file.account.version,
        reader.reason(),
        reader.value("start", typed.parse_date, first_day) if "start" in form else None,
        reader.value("billed_from", typed.parse_date, first_day) if "billed_from" in form else None,
        reader.seen(),
        forwarding,
    )
    reader.refuse_if_any()
    return command
