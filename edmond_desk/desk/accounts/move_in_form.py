"""The Move In form: its fields, and the command that they spell."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial

from edmond_desk.desk.accounts.account_form import NUMBER, read_number
from edmond_desk.desk.accounts.customer_form import contact_section, customer_fields, read_customer
from edmond_desk.desk.accounts.move_in import MoveIn, owners_final_reads, schedule_key, schedules_for, unread_registers
from edmond_desk.desk.accounts.move_out import has_days_left, up_to
from edmond_desk.desk.accounts.people.opening_form import OpeningDesk
from edmond_desk.desk.accounts.tenancy import is_owners_stay, left_running
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.account_lookup import account_field, find_account, find_customer
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.account_reads import RegisterEntry, check_reads, rollover_key
from edmond_desk.desk.reads.read_checks import CheckedRead
from edmond_desk.desk.services.service_form import read_service, service_sections, start_of
from edmond_desk.metering.registers import dial_text
from edmond_desk.tariff.facts import parse_fact
from edmond_desk.tariff.model import Fact
from edmond_desk.tariff.vocabulary import UNITS
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Customer
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC

_EXISTING, _NO_ELECTRIC = "has_account", "no_electric"
_NOTHING = Section("", ())


def is_occupied(file: AccountFile) -> bool:
    """By someone who has to be moved out first. An owner's time between tenants ends by itself."""
    return file.account.end is None and not is_owners_stay(file.account)


def move_in_form(office: Office, file: AccountFile) -> dict[str, str]:
    form = {"start": typed.date_text(file.account.end or office.today)}
    for service in left_running(file):
        form["schedule" if service.key == ELECTRIC else schedule_key(service.key)] = service.assignment.schedule
        if service.key != ELECTRIC and UNITS in service.assignment.facts:
            form[_units_key(service.key)] = service.assignment.facts[UNITS]
    return form


def _units_key(service: str) -> str:
    return f"units.{service}"


def _counted_units(office: Office, file: AccountFile, form: Form) -> dict[str, Fact]:
    """By service, where its schedule charges for each cart or dwelling."""
    chosen = _schedules(file, form).items()
    tariffs = {key: office.tariffs.newest(name) for key, name in chosen if name in office.tariffs}
    return {key: tariff.facts[UNITS] for key, tariff in tariffs.items() if UNITS in tariff.facts}


def _read_units(reader: Reader, office: Office, file: AccountFile) -> dict[str, Decimal]:
    counted = _counted_units(office, file, reader.form).items()
    given = {key: reader.optional(_units_key(key), partial(parse_fact, fact)) for key, fact in counted}
    return {key: Decimal(count) for key, count in given.items() if count}


def _tenant_so_far(desk: Desk, form: Form) -> Customer | None:
    if not (existing := form.get(_EXISTING, "").strip()):
        return read_customer(Reader(form))
    with suppress(Refusal):
        return find_customer(desk, existing)
    return None


def _schedules(file: AccountFile, form: Form) -> dict[str, str]:
    keys = (service.key for service in left_running(file) if service.key != ELECTRIC)
    return {key: form[schedule_key(key)] for key in keys if schedule_key(key) in form}


def _left_out(file: AccountFile, form: Form) -> list[str]:
    has_electric = any(service.key == ELECTRIC for service in left_running(file)) and form.get(_NO_ELECTRIC) != YES
    others = [key for key, schedule in _schedules(file, form).items() if not schedule]
    return others if has_electric else [*others, ELECTRIC]


def _opening_reads(reader: Reader, file: AccountFile, start: date) -> tuple[RegisterEntry, ...]:
    return tuple(
        RegisterEntry(
            meter.id,
            name,
            reader.optional(register_key(meter, name), typed.parse_amount),
            rollover_confirmed=reader.is_checked(rollover_key(meter, name)),
        )
        for meter, name in unread_registers(file, start, _left_out(file, reader.form))
    )


def _owners_use(office: Office, file: AccountFile, form: Form) -> dict[str, CheckedRead]:
    """By field. The owner is billed on these reads, so they are questioned like any others."""
    start = start_of(office, form)
    if is_owners_stay(file.account) and has_days_left(file, start):
        with suppress(Refusal):
            reads = owners_final_reads(file, start, _opening_reads(Reader(form), file, start), "")
            return check_reads(office, up_to(file, start), reads).registers
    return {}


def _account_section(office: Office, file: AccountFile, form: Form) -> Section:
    unread = unread_registers(file, start_of(office, form), _left_out(file, form))
    used = _owners_use(office, file, form)
    hint = "Enter the meter read of that day." if unread else "It starts from the move-out read."
    fields = [NUMBER, Field("start", "Move-in date", FieldKind.DATE, hint=hint if file.meters else "")]
    for meter, name in unread:
        key, register, hint = register_key(meter, name), measure(name), f"Meter {meter.number}"
        for last in [] if register.is_demand else file.service_of(meter.id).reads_of(meter, name)[-1:]:
            hint += f" read {dial_text(last.value, meter.dials)} on {words.day(last.day)}"
        label = f"Owner's final {register.label}" if register.is_demand else f"Opening {register.label}"
        warning = f"{used[key].rollover} {used[key].doubt}".strip() if key in used else ""
        fields.append(Field(key, label, FieldKind.NUMBER, hint=hint, warning=warning))
        if key in used and used[key].rollover:
            fields.append(
                Field(rollover_key(meter, name), f"Yes, the {register.label} dials rolled over", FieldKind.YES_NO)
            )
    if any(read.doubt for read in used.values()):
        fields.append(Field("reason", "Reason", hint="Explain why the unusual read is correct."))
    return Section("Account", tuple(fields))


def _service_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    services, fields, counted = left_running(file), [], _counted_units(office, file, form)
    for service in services:
        if service.key != ELECTRIC:
            choices = (*schedules_for(office, service).items(), ("", "Leave this service out"))
            fields.append(Field(schedule_key(service.key), service.service.label, FieldKind.CHOICE, choices))
        if fact := counted.get(service.key):
            label = f"{service.service.label} units"
            fields.append(Field(_units_key(service.key), label, FieldKind.NUMBER, default=fact.default or ""))
    if fields and len(fields) < len(services):
        fields.append(Field(_NO_ELECTRIC, "Leave electric service out", FieldKind.YES_NO))
    if ELECTRIC in _left_out(file, form):
        return [Section("Services", tuple(fields))]
    return [*service_sections(office, form), Section("Other services", tuple(fields))]


def move_in_sections(
    desk: Desk, office: Office, file: AccountFile, form: Form, opening: OpeningDesk | None = None
) -> list[Section]:
    """Without `opening`, it takes no money and looks for no old debt. The tenant's three sections come first."""
    if is_occupied(file):
        advice = (
            f"Move account {file.account.number} out first. That records the meter read, issues the final bill and "
            "then opens Move In for the new tenant, who starts from the same read."
        )
        return [Section(f"{file.customer.name} still has service here", (Field("says", advice, FieldKind.NOTE),))]
    is_new, customer = not form.get(_EXISTING, "").strip(), _tenant_so_far(desk, form)
    tenant = [account_field(desk, form, _EXISTING, "Existing account", "Only if the new tenant is already a customer.")]
    if is_new:
        tenant += customer_fields(form)
    elif customer and customer.id == file.customer.id and not file.account.between_tenants:
        warning = f"{file.customer.name} is the customer who moved out of this address."
        tenant.append(Field("same_customer", "The same customer is moving back in", FieldKind.YES_NO, warning=warning))
    return [
        Section("New tenant", tuple(tenant)),
        opening.debt_section(customer) if opening else _NOTHING,
        contact_section(form) if is_new else _NOTHING,
        _account_section(office, file, form),
        *_service_sections(office, file, form),
        opening.money_section(form) if opening else _NOTHING,
    ]


def read_move_in(
    form: Form, desk: Desk, office: Office, file: AccountFile, request_id: str, opening: OpeningDesk | None = None
) -> MoveIn:
    reader = Reader(form)
    customer: Customer | int
    if reader.given(_EXISTING):
        customer = reader.value(_EXISTING, lambda text: find_account(desk, text).account_id, 0)
    else:
        customer = read_customer(reader)
    start = reader.value("start", typed.parse_date, office.today)
    is_unusual = any(read.doubt for read in _owners_use(office, file, form).values())
    command = MoveIn(
        request_id,
        file.account.id,
        customer,
        start,
        None if ELECTRIC in _left_out(file, form) else read_service(reader, office, start),
        _opening_reads(reader, file, start),
        read_number(reader),
        reader.is_checked("same_customer"),
        _schedules(file, form),
        reader.free_text("reason", "reason for the unusual read", 200, required=is_unusual),
        opening.read(reader, _tenant_so_far(desk, form)) if opening else None,
        units=_read_units(reader, office, file),
    )
    reader.refuse_if_any()
    return command
