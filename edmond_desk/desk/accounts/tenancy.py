"""Who has a premise when, and the account that takes over its services from the last one."""

from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.new_account import free_number
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import index_for_search, load_file
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services.assignments import ServiceRecords, store_service, tariffs_involved
from edmond_desk.store import accounts, people
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Address, Assignment, CollectionStep, Customer, Premise, StepKind
from edmond_desk.values.services import Service


def tenant_in_the_way(db: Db, file: AccountFile, start: date, other_than: Account | None = None) -> Account | None:
    """One who has the premise on that day or later. One who left on the day of arriving never had it."""
    for tenant in accounts.tenants(db, file.premise.id):
        if tenant != other_than and tenant.end != tenant.start and (tenant.end is None or tenant.end > start):
            return tenant
    return None


def latest_account(db: Db, premise_id: int) -> Account:
    return max(accounts.tenants(db, premise_id), key=lambda tenant: (tenant.end or date.max, tenant.id))


def is_owners_stay(account: Account) -> bool:
    """The owner has the service for now, until the next move-in."""
    return account.between_tenants and account.end is None


def left_running(file: AccountFile) -> list[ServiceFile]:
    """The services that the premise keeps for whoever comes next."""
    return [service for service in file.services if not service.stops_alone] or file.services


def same_terms(office: Office, service: ServiceFile, start: date, schedule: str = "") -> ServiceRecords:
    """What belongs to the place, such as a meter's size or the carts. An enrollment, a term or a generator does not."""
    terms = service.assignment_on(start)
    schedule = schedule or terms.schedule
    facts = (fact for tariff in tariffs_involved(office, schedule, "", terms.facts) for fact in tariff.fact)
    kept = {fact.id: terms.facts[fact.id] for fact in facts if fact.id in terms.facts and fact.kind != FactKind.MONTH}
    return ServiceRecords(Assignment(0, start, schedule, facts=kept, service=service.key), None)


def take_over(db: Db, last: AccountFile, new: Account, services: Sequence[ServiceRecords], request_id: str) -> Account:
    """The new account has the premise's meters and place on the route, and none of its history."""
    account = accounts.save(
        db, replace(new, route=last.account.route, stop=last.account.stop, cycle=last.account.cycle)
    )
    for terms in services:
        was = last.service(terms.assignment.service)
        revenue_class = was.service.revenue_class if terms.assignment.schedule == was.assignment.schedule else ""
        accounts.add_services(db, [Service(account.id, was.key, revenue_class=revenue_class)])
        store_service(db, account.id, terms)
    if last.is_disconnected:  # The power stays off until someone orders it on.
        accounts.add_step(db, CollectionStep(account.id, StepKind.DISCONNECT, new.start, 0, request_id))
    index_for_search(db, load_file(db, account.id, with_intervals=False))
    return account


def landlord_of(db: Db, file: AccountFile) -> Customer | None:
    """The owner to whom service goes when this customer moves out."""
    owner, reverts = people.owner_of(db, file.premise.id)
    return owner if owner and reverts and owner.id != file.customer.id else None


def address_of(premise: Premise) -> Address:
    return Address(premise.street, premise.city, premise.state, premise.zip)


def home_of(db: Db, customer: Customer) -> Address | None:
    """For one with no mailing address: the service address of the customer's own newest open account."""
    heads = accounts.heads(db, accounts.ids_of_customer(db, customer.id))
    homes = [premise for account, _, premise in heads if not (account.end or account.between_tenants)]
    return next((address_of(home) for home in reversed(homes)), None)


def revert_to(
    desk: Desk, db: Db, office: Office, owner: Customer, left: AccountFile, request_id: str
) -> Account | None:
    """Opens the owner's account from the day of the move-out, on its reads. None where nothing is sold there."""
    day = left.account.end or office.today
    services = [same_terms(office, service, day) for service in left_running(left)]
    if not (services := [terms for terms in services if terms.assignment.schedule]):
        return None
    mail = None if owner.street else home_of(db, owner)
    new = Account(free_number(db, ""), owner.id, left.premise.id, day, forwarding=mail, between_tenants=True)
    account = take_over(db, left, new, services, f"{request_id}/owner")
    what = f"Service reverted to the owner on {words.day(day)}"
    desk.log(db, what, f"After account {left.account.number}", account_id=account.id)
    return account
