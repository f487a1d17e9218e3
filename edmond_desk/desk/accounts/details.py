"""Edits an account's customer, service address and billing settings."""

from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.account_settings import AccountSettings, check_start, with_settings
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.languages import language_name
from edmond_desk.desk.core.loader import files_of, index_for_search, load_files, writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import earliest_first_day
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger import aging
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.store import accounts, imports
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.tariff.model import PREMISE_FACTS
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Address, Customer, Premise
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.taxes import district_text
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class EditAccount(Record, frozen=True):
    """The customer and the premise carry the versions that were edited."""

    account_id: int
    customer: Customer
    premise: Premise
    settings: AccountSettings
    version: int
    reason: str
    start: date | None = None
    billed_from: date | None = None
    """The day up to which another system billed the account."""
    seen: int | None = None
    forwarding: Address | None = None


class AccountEdited(Record, frozen=True):
    accounts_affected: int
    """A customer's name and contact details are shared by all of that customer's accounts."""


def check_premise(office: Office, premise: Premise) -> None:
    if office.districts and not premise.tax_exempt and premise.tax_district_id not in office.districts:
        raise Refusal("Choose the tax district, or choose Exempt.", "district")


def check_cycle(office: Office, settings: AccountSettings) -> None:
    if settings.cycle not in ("", *office.cycles):
        raise Refusal("Choose the cycle from the list.", "cycle")


def customer_details(customer: Customer) -> dict[str, str]:
    """By label, for the change log."""
    return {
        "Name": customer.name,
        "Phone": customer.phone,
        "Mailing address": customer.mailing_address.line if customer.street else "",
        "ID": customer.id_last_four,
        "Other people": ", ".join(person.line for person in customer.people),
        "Other phones": ", ".join(phone.line for phone in customer.phones),
        "E-mail": customer.email,
        "Send bills by": customer.delivery.label,
        "Language": language_name(customer.language),
    }


def account_details(office: Office, account: Account, customer: Customer, premise: Premise) -> dict[str, str]:
    """By label, for the change log."""
    district = office.districts.get(premise.tax_district_id or 0)
    facts = {"phases": premise.phases, "use": premise.use}
    return {
        **customer_details(customer),
        "Forwarding address": account.forwarding.line if account.forwarding else "",
        "Service address": premise.address,
        **{fact.label: fact.choices.get(facts[fact.id], "") for fact in PREMISE_FACTS},
        "Tax district": district_text(district, premise.tax_exempt),
        "Service starts": words.day(account.start),
        "Billed by the old system to": words.day(account.billed_from) if account.billed_from else "",
        "Cycle": account.cycle,
        "Route": account.route,
        "Stop on the route": "" if account.stop is None else str(account.stop),
        "Note": account.note,
        "Exempt from late charges": words.yes_or_no(account.late_exempt),
    }


def edit_account(desk: Desk, command: EditAccount) -> AccountEdited:
    with writing_account(desk, command.account_id, command.seen) as (db, office, file):
        return apply_account_edit(desk, db, office, file, command)


def apply_account_edit(desk: Desk, db: Db, office: Office, file: AccountFile, command: EditAccount) -> AccountEdited:
    check_premise(office, command.premise)
    check_cycle(office, command.settings)
    account = with_settings(
        replace(file.account, version=command.version, forwarding=command.forwarding), command.settings
    )
    if command.billed_from and command.billed_from != account.first_day:
        account = _with_billed_from(db, file, account, command.billed_from)
    if command.start and command.start != account.start:
        check_start(office.today, command.start)
        _move_start(db, file, command.start)
        account = replace(account, start=command.start)
    customer = accounts.save(db, replace(command.customer, id=file.customer.id))
    premise = accounts.save(db, replace(command.premise, id=file.premise.id))
    accounts.save(db, account)
    _follow_mailing_address(db, file.customer, customer)
    customers_accounts = accounts.ids_of_customer(db, customer.id)
    affected = {*customers_accounts, *(tenant.id for tenant in accounts.tenants(db, premise.id))}
    for changed in load_files(db, sorted(affected), with_intervals=False):
        index_for_search(db, changed)
    before, after = changed_details(
        account_details(office, file.account, file.customer, file.premise),
        account_details(office, account, customer, premise),
    )
    desk.log(db, "Account edited", command.reason, before, after, account.id)
    _concede_edits(desk, db, office, file, account, premise, command.reason)
    _concede_name(desk, db, file.customer, customer, command.reason)
    _log_customer(
        desk, db, file.customer, customer, command.reason, [key for key in customers_accounts if key != account.id]
    )
    return AccountEdited(len(customers_accounts))


def _concede_edits(
    desk: Desk, db: Db, office: Office, file: AccountFile, account: Account, premise: Premise, reason: str
) -> None:
    was, old = file.account, file.premise
    before, after = (
        account_details(office, version, file.customer, place) for version, place in ((was, old), (account, premise))
    )
    taxed = not premise.tax_exempt and (old.tax_exempt or old.tax_district_id is None)
    exemptions = {"Exempt from late charges": account.late_exempt, "Tax district": not taxed}
    terms = {fact.label: bool(before[fact.label]) for fact in PREMISE_FACTS}  # Filling in a blank lowers nothing.
    terms |= dict.fromkeys(("Service starts", "Billed by the old system to"), account.first_day > was.first_day)
    terms |= {label: not after[label] for label in ("Cycle", "Route")}  # Nobody would be sent to read the meter.
    for kind, may_lower in ((Concession.EXEMPTION, exemptions), (Concession.TERMS, terms)):
        if changed := [label for label, lowers in may_lower.items() if lowers and before[label] != after[label]]:
            detail = "; ".join(f"{label}: {after[label] or 'blank'}" for label in changed)
            concede(desk, db, kind, account.id, None, detail, reason)


def _concede_name(desk: Desk, db: Db, old: Customer, customer: Customer, reason: str) -> None:
    """A debt under another name is no longer found when its owner opens an account."""
    if customer.name.casefold() == old.name.casefold():
        return
    for file in files_of(db, accounts.ids_of_customer(db, customer.id)):
        if owed := aging.past_due(file.entries, desk.today()) + written_off(file.entries):
            concede(desk, db, Concession.DEBT_LEFT, file.account.id, owed, f"Renamed from {old.name}", reason)


def apply_customer_edit(desk: Desk, db: Db, customer: Customer, reason: str) -> Customer:
    """For all of the customer's accounts. `customer` carries the version that was edited."""
    if (old := accounts.get(db, Customer, customer.id)) == customer:
        return old
    saved, ids = accounts.save(db, customer), accounts.ids_of_customer(db, customer.id)
    _follow_mailing_address(db, old, saved)
    _concede_name(desk, db, old, saved, reason)
    for changed in load_files(db, ids, with_intervals=False):
        index_for_search(db, changed)
    _log_customer(desk, db, old, saved, reason, ids or [None])
    return saved


def _follow_mailing_address(db: Db, old: Customer, new: Customer) -> None:
    """A new one is the latest word on where the customer is, so it replaces any single account's."""
    if new.street and new.mailing_address != old.mailing_address:
        for account, *_ in accounts.heads(db, accounts.ids_of_customer(db, new.id)):
            if account.forwarding:
                accounts.save(db, replace(account, forwarding=None))


def _log_customer(desk: Desk, db: Db, old: Customer, new: Customer, reason: str, ids: Sequence[int | None]) -> None:
    before, after = changed_details(customer_details(old), customer_details(new))
    for account_id in ids if after else ():
        desk.log(db, f"Customer {old.name} edited", reason, before, after, account_id)


def _with_billed_from(db: Db, file: AccountFile, account: Account, day: date) -> Account:
    """An imported start date may be only a stand-in, so it moves back with an earlier day."""
    earliest = date.min if account.imported_on else account.start
    if old_bills := next((service for service in file.services if service.is_main), file.first).old_bills:
        earliest = earliest_first_day(old_bills[-1].inputs.period)
    if file.headers or any(service.breaks for service in file.services) or account.end:
        raise Refusal(
            "The account has since been billed, closed or out of service, so this date cannot change.", "billed_from"
        )
    if day < earliest:
        raise Refusal(
            f"Given the account's start date and history, the earliest date is {words.day(earliest)}. "
            "Choose that date or a later one.",
            "billed_from",
        )
    if day < account.start:
        imports.begin_service(
            db, [(service.assignments[0], day) for service in file.services if not service.service.start]
        )
    return replace(account, start=min(account.start, day), billed_from=day)


def _move_start(db: Db, file: AccountFile, start: date) -> None:
    """The opening reads, the first schedule and all else that began with the service move with it."""
    old_start = file.account.start
    firsts = [service.assignments[0] for service in file.services if service.start == old_start]
    later = [read.day for read in file.reads.values() if read.day > old_start]
    later += [
        assignment.start for service in file.services for assignment in service.assignments if assignment not in firsts
    ]
    if file.headers or any(service.breaks for service in file.services):
        raise Refusal("The account has since been billed or out of service, so its start cannot change.", "start")
    if file.account.end or len(accounts.tenants(db, file.premise.id)) > 1:
        raise Refusal(
            "This is the date of a move, so it cannot change. Move the customer out on that date, and in again.",
            "start",
        )
    later += [service.service.end for service in file.services if service.service.end]
    if later and min(later) <= start:
        raise Refusal(
            f"There is a read or a change of service on {words.day(min(later))}. Choose an earlier date.", "start"
        )
    for first in firsts:
        accounts.remove_assignment(db, first)
        accounts.put_assignment(db, replace(first, start=start))
    for service in file.services:
        if service.service.start == old_start:
            accounts.put_service(db, replace(service.service, start=None))
    for agreement in file.first.agreements:
        if agreement.start == old_start:
            accounts.save(db, replace(agreement, start=start))
    for meter in (meter for service in file.services if service.start == old_start for meter in service.meters):
        meters.save(db, replace(meter, installed=start, removed=meter.removed and start))
    for read in file.reads.values():
        if read.day == old_start:
            meters.remove_read(db, read)
            meters.put_read(db, replace(read, day=start))
