"""A new tenant moves in, at the same premise and meters."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.accounts.details import customer_details
from edmond_desk.desk.accounts.move_controls import concede_openings, concede_terms
from edmond_desk.desk.accounts.move_out import MoveOut, apply_move_out
from edmond_desk.desk.accounts.moving_in import ready_to_move_in
from edmond_desk.desk.accounts.new_account import AccountOpened, free_number
from edmond_desk.desk.accounts.people.opening_money import OpeningMoney, apply_opening_money
from edmond_desk.desk.accounts.tenancy import (
    is_owners_stay,
    latest_account,
    left_running,
    same_terms,
    take_over,
    tenant_in_the_way,
)
from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.loader import load_file, writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.account_reads import EnterReads, RegisterEntry
from edmond_desk.desk.reads.read_checks import refuse_future
from edmond_desk.desk.services.assignments import (
    ServiceChoice,
    ServiceRecords,
    service_for,
    service_name,
)
from edmond_desk.metering.plausibility import refuse_false_rollover
from edmond_desk.metering.registers import check_fits, register_use
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.tariff.vocabulary import UNITS, TariffKind
from edmond_desk.values import words
from edmond_desk.values.accounts import OPENING_READ, Account, Customer, Meter, Read
from edmond_desk.values.figures import plain
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Problems, Refusal
from edmond_desk.values.services import ELECTRIC, label_of


class MoveIn(Request, frozen=True):
    """A new account, with none of the last tenant's debt, history or credit."""

    after_account_id: int
    customer: Customer | int
    """A new customer, or the id of any account of one who is already on record."""
    start: date
    service: ServiceChoice | None
    """The electric service's terms. None leaves it out."""
    opening_reads: tuple[RegisterEntry, ...] = ()
    number: str = ""
    same_customer: bool = False
    """The clerk has confirmed that the customer who moved out is the one who moves in."""
    schedules: dict[str, str] = {}
    """Of the premise's other services, by key. One that is not named stays the same, and a blank leaves it out."""
    reason: str = ""
    """For an unusual read that ends the owner's time between tenants."""
    money: OpeningMoney | None = None
    waiting_id: int = 0
    """The account that was opened when the move was booked, if one was. It stands for the customer and the number."""
    units: dict[str, Decimal] = {}
    """How many carts or dwellings, by service. One that is not named keeps the last tenant's count."""


def latest_account_at(desk: Desk, account_id: int) -> Account:
    """Of all those that the account's premise has had."""
    with desk.database.reading() as db:
        return latest_account(db, accounts.get(db, Account, account_id).premise_id)


def last_to_leave(desk: Desk, premise_id: int) -> int:
    """The id of the account whose move-out could be undone, or 0. An owner's unused account is passed over."""
    with desk.database.reading() as db:
        tenants = accounts.tenants(db, premise_id)
    left = [
        (tenant.end, tenant.id)
        for tenant in tenants
        if tenant.end and not (tenant.between_tenants and tenant.end == tenant.start)
    ]
    return max(left)[1] if left else 0


def unread_registers(file: AccountFile, day: date, left_out: Collection[str] = ()) -> list[tuple[Meter, str]]:
    """Where the owner has the service, these are also the owner's final reads, so they include demand."""
    ends_stay = is_owners_stay(file.account)
    return [
        (meter, name)
        for service in left_running(file)
        if ends_stay or service.key not in left_out
        for meter in service.meters
        for name in meter.registers
        if meter.removed is None and (meter.id, name, day) not in service.reads
        if not measure(name).is_demand or (ends_stay and day > service.billed_to)
    ]


def owners_final_reads(file: AccountFile, day: date, given: tuple[RegisterEntry, ...], reason: str) -> EnterReads:
    """Those given, with any that are already on record for that day."""
    waiting = (read for read in file.reads.values() if read.day == day)
    stored = (RegisterEntry(read.meter_id, read.measure, read.value) for read in waiting)
    return EnterReads(file.account.id, day, (*stored, *given), reason=reason)


def move_in(desk: Desk, command: MoveIn) -> AccountOpened:
    with writing_account(desk, command.after_account_id) as (db, office, file):
        if done := requests.repeated(db, command, AccountOpened):
            return done
        return requests.remember(db, command, apply_move_in(desk, db, office, file, command))


def apply_move_in(desk: Desk, db: Db, office: Office, file: AccountFile, command: MoveIn) -> AccountOpened:
    start, remark = command.start, ""
    refuse_future(office, start, "Enter the move-in on that day, with that day's meter read.", "start")
    if is_owners_stay(latest := latest_account(db, file.premise.id)):
        remark = _end_owners_stay(desk, db, office, load_file(db, latest.id), command)
    last = load_file(db, latest.id, with_intervals=False)
    if tenant := tenant_in_the_way(db, file, start):
        until = (
            f"until {words.day(tenant.end)}. Start on that date or later." if tenant.end else "and has not moved out."
        )
        raise Refusal(f"Two tenants cannot share a meter. Account {tenant.number} has this one {until}", "start")
    services = _services(office, last, command)
    left_out = {service.key for service in last.services} - {terms.assignment.service for terms in services}
    reads = _opening_reads(office, last, command, left_out)
    waiting = command.waiting_id
    new = ready_to_move_in(db, waiting, file.premise.id) if waiting else new_account_for(db, command)
    customer = accounts.get(db, Customer, new.customer_id)
    if customer.id == file.customer.id and not (command.same_customer or file.account.between_tenants):
        raise Refusal(
            f"{file.customer.name} is the customer who moved out. For a new tenant, clear Existing account. "
            "If the same customer is moving back in, check this box.",
            "same_customer",
        )
    account = take_over(db, last, replace(new, premise_id=file.premise.id, start=start), services, command.request_id)
    meters.add_reads(db, reads)
    concede_terms(desk, db, office, last, account, services)
    if reads or last.account.end != start:
        concede_openings(desk, db, load_file(db, last.account.id, with_intervals=False), account)
    taken = {label_of(terms.assignment.service): service_name(office, terms.assignment) for terms in services}
    _, entered = changed_details({}, customer_details(customer) | taken)
    why = f"After account {last.account.number}"
    desk.log(db, f"Moved in on {words.day(start)}", why, after=entered, account_id=account.id)
    if waiting:  # Its money and old debts were settled at the booking.
        return AccountOpened(account.id, account.number, None, remark)
    paid = apply_opening_money(desk, db, office, account, command.money, command.request_id)
    return AccountOpened(account.id, account.number, paid, remark)


def new_account_for(db: Db, command: MoveIn) -> Account:
    """It is not stored yet, and has no premise. A new customer is stored."""
    number, tenant = free_number(db, command.number), command.customer
    if isinstance(tenant, Customer):
        return Account(number, accounts.save(db, tenant).id, 0, command.start)
    return Account(number, accounts.get(db, Account, tenant).customer_id, 0, command.start)


def _end_owners_stay(desk: Desk, db: Db, office: Office, stay: AccountFile, command: MoveIn) -> str:
    """The tenant's opening reads are the owner's final ones."""
    day, number = command.start, stay.account.number
    if day < stay.account.start:
        raise Refusal(
            f"The last tenant had service until {words.day(stay.account.start)}. Start then or later.", "start"
        )
    reads = owners_final_reads(stay, day, command.opening_reads, command.reason or "Between tenants")
    mail = stay.account.forwarding or stay.customer.mailing_address
    try:
        leaving = MoveOut(f"{command.request_id}/owner", reads, mail)
        moved = apply_move_out(desk, db, office, stay, leaving, tenant_follows=True)
    except Refusal as refusal:
        if "end" not in refusal.fields:
            raise
        raise Refusal(f"The owner has service here on account {number}. {refusal.fields['end']}", "start") from None
    closed = f"The owner's account {number} is closed"
    if moved.held:
        return f"{closed}, and its final bill is waiting. {moved.held}"
    return f"{closed} with a final bill." if moved.bill_id else f"{closed}, with nothing to bill."


def _services(office: Office, last: AccountFile, command: MoveIn) -> list[ServiceRecords]:
    services = []
    for service in left_running(last):
        if service.key == ELECTRIC and command.service:
            services.append(terms := service_for(office, command.service, command.start))
            if terms.assignment.service != ELECTRIC:
                raise Refusal("That schedule is not for electric service. Choose another.", "schedule")
            serving = sum(not meter.production and not meter.removed for meter in service.meters)
            if serving > office.most_meters(terms.assignment):
                raise Refusal(
                    "That schedule is not for as many meters as this address has. Choose another.", "schedule"
                )
        elif service.key != ELECTRIC and (schedule := command.schedules.get(service.key, service.assignment.schedule)):
            if schedule not in schedules_for(office, service):
                raise Refusal("Choose the schedule from the list.", schedule_key(service.key))
            terms = same_terms(office, service, command.start, schedule)
            if service.key in command.units and UNITS in office.tariffs.newest(schedule).facts:
                facts = terms.assignment.facts | {UNITS: plain(command.units[service.key])}
                terms = replace(terms, assignment=replace(terms.assignment, facts=facts))
            services.append(terms)
    if not services:
        raise Refusal("Every service is left out. Choose at least one for the new tenant.")
    keys = {terms.assignment.service for terms in services}
    for terms in services:
        tariff = office.tariff(terms.assignment.schedule)
        if tariff and tariff.metered_by and tariff.metered_by not in keys:
            label, source = (words.lower(label_of(key)) for key in (terms.assignment.service, tariff.metered_by))
            says = f"This {label} schedule is billed on {source} use. Keep {source} service, or leave out {label} too."
            raise Refusal(says, schedule_key(terms.assignment.service))
    return services


def schedule_key(service: str) -> str:
    return f"schedule.{service}"


def schedules_for(office: Office, service: ServiceFile) -> dict[str, str]:
    """The titles, by id, of the service's own schedule and of those offered for its kind."""
    tariffs = (*filter(None, [office.tariff(service.assignment.schedule)]), *office.offered_tariffs(TariffKind.RETAIL))
    return {tariff.id: tariff.title for tariff in tariffs if tariff.service == service.service.kind}


def _opening_reads(office: Office, file: AccountFile, command: MoveIn, left_out: Collection[str]) -> list[Read]:
    given: dict[tuple[int, str], Decimal | None] = {
        (entry.meter_id, entry.measure): entry.value for entry in command.opening_reads
    }
    problems, reads = Problems(), []
    for meter, name in unread_registers(file, command.start, left_out):
        with problems.at(register_key(meter, name)):
            if (value := given.get((meter.id, name))) is None:
                raise Refusal(f"Enter what the {measure(name).label} dials showed on {words.day(command.start)}.")
            check_fits(value, meter.dials)
            earlier = reversed(file.service_of(meter.id).reads_of(meter, name))
            last = next((read.value for read in earlier if read.day <= command.start), None)
            refuse_false_rollover(use := register_use("", name, last, value, meter.multiplier, meter.dials))
            reads.append(Read(meter.id, name, command.start, value, use.rollover, OPENING_READ, office.who))
    problems.refuse_if_any()
    return reads
