"""A new tenant moves in, at the same premise and meters."""

from datetime import date
from decimal import Decimal

from edmond_desk.desk.accounts.new_account import AccountOpened, free_number
from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import index_for_search, load_file, writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.account_reads import RegisterEntry
from edmond_desk.desk.reads.read_checks import refuse_future
from edmond_desk.desk.services.assignments import ServiceChoice, service_for, store_service
from edmond_desk.metering.plausibility import refuse_false_rollover
from edmond_desk.metering.registers import check_fits, register_use
from edmond_desk.store import accounts, meters
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import OPENING_READ, Account, CollectionStep, Customer, Meter, Read, StepKind
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Problems, Refusal
from edmond_desk.values.services import Service


class MoveIn(Request, frozen=True):
    """A new account, with none of the last tenant's debt, history or credit."""

    after_account_id: int
    customer: Customer | int
    """A new customer, or the id of any account of one who is already on record."""
    start: date
    service: ServiceChoice
    opening_reads: tuple[RegisterEntry, ...] = ()
    number: str = ""
    same_customer: bool = False
    """The clerk has confirmed that the customer who moved out is the one who moves in."""


def tenant_in_the_way(db: Db, file: AccountFile, start: date, other_than: Account | None = None) -> Account | None:
    """One who has the premise on that day or later. One who left on the day of arriving never had it."""
    for tenant in accounts.tenants(db, file.premise.id):
        if tenant != other_than and tenant.end != tenant.start and (tenant.end is None or tenant.end > start):
            return tenant
    return None


def latest_account_at(desk: Desk, account_id: int) -> Account:
    """Of all those that the account's premise has had."""
    with desk.database.reading() as db:
        tenants = accounts.tenants(db, accounts.get(db, Account, account_id).premise_id)
    return max(tenants, key=lambda tenant: (tenant.end or date.max, tenant.id))


def unread_registers(file: AccountFile, day: date) -> list[tuple[Meter, str]]:
    return [
        (meter, name)
        for meter in file.meters
        for name in meter.registers
        if meter.removed is None and not measure(name).is_demand and (meter.id, name, day) not in file.reads
    ]


def move_in(desk: Desk, command: MoveIn) -> AccountOpened:
    with writing_account(desk, command.after_account_id) as (db, office, file):
        if done := requests.repeated(db, command, AccountOpened):
            return done
        return requests.remember(db, command, apply_move_in(desk, db, office, file, command))


def apply_move_in(desk: Desk, db: Db, office: Office, file: AccountFile, command: MoveIn) -> AccountOpened:
    start, old = command.start, file.account
    refuse_future(office, start, "Enter the move-in on that day, with that day's meter read.", "start")
    if tenant := tenant_in_the_way(db, file, start):
        until = (
            f"until {words.day(tenant.end)}. Start on that date or later." if tenant.end else "and has not moved out."
        )
        raise Refusal(f"Two tenants cannot share a meter. Account {tenant.number} has this one {until}", "start")
    service = service_for(office, command.service, start)
    if sum(not meter.production and not meter.removed for meter in file.meters) > office.most_meters(
        service.assignment
    ):
        raise Refusal("That schedule is not for as many meters as this address has. Choose another.", "schedule")
    number, reads = free_number(db, command.number), _opening_reads(office, file, command)
    last_tenant = load_file(db, accounts.tenants(db, file.premise.id)[-1].id, with_intervals=False)
    if isinstance(command.customer, Customer):
        customer_id = accounts.save(db, command.customer).id
    else:
        customer_id = accounts.get(db, Account, command.customer).customer_id
    if customer_id == file.customer.id and not command.same_customer:
        raise Refusal(
            f"{file.customer.name} is the customer who moved out. For a new tenant, clear Existing account. "
            "If the same customer is moving back in, check this box.",
            "same_customer",
        )
    account = accounts.save(
        db, Account(number, customer_id, file.premise.id, start, old.route, old.stop, cycle=old.cycle)
    )
    accounts.add_services(db, [Service(account.id, service.assignment.service)])
    store_service(db, account.id, service)
    meters.add_reads(db, reads)
    if last_tenant.is_disconnected:  # The power stays off until someone orders it on.
        accounts.add_step(db, CollectionStep(account.id, StepKind.DISCONNECT, start, 0, command.request_id))
    index_for_search(db, load_file(db, account.id, with_intervals=False))
    desk.log(db, f"Moved in on {words.day(start)}", f"After account {old.number}", account_id=account.id)
    return AccountOpened(account.id, number)


def _opening_reads(office: Office, file: AccountFile, command: MoveIn) -> list[Read]:
    given: dict[tuple[int, str], Decimal | None] = {
        (entry.meter_id, entry.measure): entry.value for entry in command.opening_reads
    }
    problems, reads = Problems(), []
    for meter, name in unread_registers(file, command.start):
        with problems.at(register_key(meter, name)):
            if (value := given.get((meter.id, name))) is None:
                raise Refusal(f"Enter what the {measure(name).label} dials showed on {words.day(command.start)}.")
            check_fits(value, meter.dials)
            last = next(
                (
                    read.value
                    for read in reversed(file.service_of(meter.id).reads_of(meter, name))
                    if read.day <= command.start
                ),
                None,
            )
            refuse_false_rollover(use := register_use("", name, last, value, meter.multiplier, meter.dials))
            reads.append(Read(meter.id, name, command.start, value, use.rollover, OPENING_READ, office.who))
    problems.refuse_if_any()
    return reads
