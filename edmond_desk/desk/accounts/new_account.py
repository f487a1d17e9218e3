"""Opens an account at an address that the utility has not served before. Imports add theirs the same way."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.account_settings import AccountSettings, check_start, with_settings
from edmond_desk.desk.accounts.details import account_details, check_cycle, check_premise
from edmond_desk.desk.accounts.people.opening_money import OpeningMoney, apply_opening_money
from edmond_desk.desk.core import requests
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.nameplate import MeterSetup
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services.assignments import ServiceChoice, ServiceRecords, service_details, service_for
from edmond_desk.desk.services.meters import blank_meter, meter_details, opening_reads, refuse_if_in_use, set_up
from edmond_desk.desk.services.starts import StartService, apply_service_start, refuse_unless_metered_as_priced
from edmond_desk.store import accounts, imports, search
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Customer, Meter, Premise
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import Service


class OtherService(Record, frozen=True):
    """One more that starts with the account."""

    kind: str
    choice: ServiceChoice
    meter: MeterSetup | None


class OpenAccount(Request, frozen=True):
    customer: Customer
    """One with an id is already on record, and is left as it is."""
    premise: Premise
    start: date
    service: ServiceChoice
    meter: MeterSetup | None
    production_meter: bool = False
    settings: AccountSettings = AccountSettings()
    number: str = ""
    """Blank takes the next free one."""
    money: OpeningMoney | None = None
    others: tuple[OtherService, ...] = ()


class AccountOpened(Record, frozen=True):
    account_id: int
    number: str
    receipt_entry_id: int | None = None
    remark: str = ""


class AccountRecords(Record, frozen=True):
    """All that a new account starts with."""

    account: Account
    customer: Customer
    premise: Premise
    service: ServiceRecords
    meters: list[Meter]


def free_number(db: Db, wanted: str) -> str:
    number = wanted or f"{accounts.highest_number(db) + 1:07}"
    if accounts.id_of(db, number) is not None:
        raise Refusal(f"There is already an account {number}. Enter another number, or leave it blank.", "number")
    return number


def plan_account(office: Office, command: OpenAccount) -> AccountRecords:
    """The rules that need no database. It refuses by field."""
    check_start(office.today, command.start)
    check_premise(office, command.premise)
    check_cycle(office, command.settings)
    service = service_for(office, command.service, command.start)
    refuse_unless_metered_as_priced(office, command.service, command.meter)
    blank = blank_meter(0, command.start, command.production_meter, service.assignment.service)
    return AccountRecords(
        with_settings(Account(command.number, 0, 0, command.start), command.settings),
        command.customer,
        command.premise,
        service,
        [set_up(blank, command.meter)] if command.meter else [],
    )


def add_accounts(db: Db, new_accounts: Sequence[AccountRecords]) -> list[AccountRecords]:
    """In a few statements, however many there are. Returns them with their ids."""
    customer_id, premise_id, account_id, meter_id = imports.next_ids(db)
    added: list[AccountRecords] = []
    new_customers: list[Customer] = []
    for new in new_accounts:
        customer, agreement = new.customer, new.service.agreement
        if not customer.id:
            customer = replace(customer, id=customer_id + len(new_customers))
            new_customers.append(customer)
        added.append(
            AccountRecords(
                replace(new.account, id=account_id, customer_id=customer.id, premise_id=premise_id),
                customer,
                replace(new.premise, id=premise_id),
                ServiceRecords(
                    replace(new.service.assignment, account_id=account_id),
                    replace(agreement, account_id=account_id) if agreement else None,
                ),
                [replace(meter, id=key, premise_id=premise_id) for key, meter in enumerate(new.meters, meter_id)],
            )
        )
        premise_id, account_id, meter_id = premise_id + 1, account_id + 1, meter_id + len(new.meters)
    accounts.add_all(db, new_customers)
    accounts.add_all(db, [new.premise for new in added])
    accounts.add_all(db, [new.account for new in added])
    accounts.add_all(db, [new.service.agreement for new in added if new.service.agreement])
    accounts.add_services(
        db, [Service(new.account.id, new.service.assignment.service, import_id=new.account.import_id) for new in added]
    )
    accounts.add_assignments(db, [new.service.assignment for new in added])
    meters.add_all(db, [meter for new in added for meter in new.meters])
    search.index(
        db, [(new.account, new.customer, new.premise, [meter.number for meter in new.meters]) for new in added]
    )
    return added


@contextmanager
def faults_under(kind: str) -> Iterator[None]:
    """The fields of another service have its kind before their keys."""
    try:
        yield
    except Refusal as refusal:
        if not refusal.fields:
            raise
        raise Refusal(refusal.message, fields={f"{kind}:{key}": says for key, says in refusal.fields.items()}) from None


def open_account(desk: Desk, command: OpenAccount) -> AccountOpened:
    """The customer, premise, account, services and their meters, all or nothing."""
    with desk.writing() as db:
        if done := requests.repeated(db, command, AccountOpened):
            return done
        office = load_office(desk, db)
        customer = accounts.get(db, Customer, command.customer.id) if command.customer.id else command.customer
        planned = plan_account(office, replace(command, customer=customer, number=free_number(db, command.number)))
        for meter in planned.meters:
            refuse_if_in_use(db, meter)
        (new,) = add_accounts(db, [planned])
        details = account_details(office, new.account, new.customer, new.premise) | service_details(office, new.service)
        if setup := command.meter:
            meters.add_reads(db, opening_reads(new.meters[0], setup.opening_reads, command.start, office.who))
            details |= meter_details(new.meters[0], setup.opening_reads)
        _, entered = changed_details({}, details)
        desk.log(db, "Account opened", "New service", after=entered, account_id=new.account.id)
        for other in command.others:
            start = StartService(
                command.request_id, new.account.id, command.start, other.choice, other.meter, "New service"
            )
            with faults_under(other.kind):
                apply_service_start(desk, db, office, load_file(db, new.account.id, with_intervals=False), start)
        exempt = {"late charges": new.account.late_exempt, "tax": new.premise.tax_exempt and bool(office.districts)}
        if spared := words.series(what for what, is_exempt in exempt.items() if is_exempt):
            concede(desk, db, Concession.EXEMPTION, new.account.id, None, f"Opened as exempt from {spared}")
        paid = apply_opening_money(desk, db, office, new.account, command.money, command.request_id)
        return requests.remember(db, command, AccountOpened(new.account.id, new.account.number, paid))
