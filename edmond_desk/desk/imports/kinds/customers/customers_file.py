"""A customers file: new accounts are opened, and those on record are compared with their rows."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from msgspec.structs import replace

from edmond_desk.desk.accounts.new_account import AccountRecords, add_accounts
from edmond_desk.desk.accounts.people.namesakes import is_identified
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import index_for_search, load_files
from edmond_desk.desk.imports.first_day import is_fixed
from edmond_desk.desk.imports.intake import Intake, Replaced, by_account
from edmond_desk.desk.imports.kinds.customers.fixed_terms import refuse_other_terms, shown
from edmond_desk.desk.imports.kinds.customers.new_accounts import AccountPlanner
from edmond_desk.readers.office.rows import CustomerRow, OfficeFile, value_of
from edmond_desk.store import accounts, entries, imports, office_records
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Customer, Premise
from edmond_desk.values.office.contacts import Delivery
from edmond_desk.values.office.utility import Cycle
from edmond_desk.values.refusal import Refusal

R = TypeVar("R", Customer, Premise, Account)

_BATCH = 500
_TOWN = {"city": "city", "state": "state", "zip": "ZIP code"}
_CUSTOMER = {
    "name": ("name", "name"),
    "phone": ("phone", "phone"),
    "street": ("mailing_address", "mailing street"),
    **{key: ("mailing_address", f"mailing {label}") for key, label in _TOWN.items()},
    **{key: (key, key) for key in ("delivery", "language")},
    "email": ("email", "e-mail"),
    "id_last_four": ("id_last_four", "ID"),
    "people": ("account", "other people"),
    "phones": ("account", "other phones"),
}
"""For each attribute that a file may change: the column that must be filled for that, and its name in the log."""
_PREMISE = {
    "street": ("service_address", "street"),
    **{key: (key, label) for key, label in _TOWN.items()},
    "phases": ("phases", "phases"),
    "use": ("use", "use"),
    "tax_district_id": ("tax_district", "tax district"),
    "tax_exempt": ("tax_exempt", "tax exemption"),
}
_ACCOUNT = {
    **{key: (key, key) for key in ("route", "stop", "note", "cycle")},
    "late_exempt": ("late_charge_exempt", "late charge exemption"),
}


def store_customers(intake: Intake, found: OfficeFile[CustomerRow]) -> None:
    planner, further, on_record = AccountPlanner(intake), defaultdict(list), list[tuple[int | None, CustomerRow]]()
    for row in found.rows:
        if row.further_meter:
            further[row.account].append(row)
    batch: list[tuple[CustomerRow, AccountRecords]] = []
    known: dict[Customer, int] = {}
    for done, row in enumerate(found.rows):
        try:
            account_id = intake.find(intake.accounts, row.account, row)
        except Refusal as refusal:
            intake.fault(row, "account", refusal.message)
            continue
        if account_id is not None:
            on_record.append((account_id, row))
        elif not row.further_meter and (planned := planner.plan([row, *further.get(row.account, ())])):
            batch.append((row, planned))
            _warn_if_unreachable(intake, row, planned.customer.email)
        if len(batch) == _BATCH:
            intake.progress(done, len(found.rows))
            _open_accounts(intake, planner, batch, known)
            batch = []
    if batch:
        _open_accounts(intake, planner, batch, known)
    given: dict[int, Customer] = {}
    for files in by_account(intake, on_record):
        for file, rows in files:
            _compare(intake, planner, file, rows, given)
    for name in sorted({row.cycle for row in found.rows if row.cycle} - set(intake.office.cycles)):
        office_records.put_cycle(intake.db, Cycle(name))


def _open_accounts(
    intake: Intake, planner: AccountPlanner, batch: list[tuple[CustomerRow, AccountRecords]], known: dict[Customer, int]
) -> None:
    taken = imports.meters_in_service(intake.db, [meter.number for _, planned in batch for meter in planned.meters])
    for row, planned in batch:
        for meter in planned.meters:
            if (other := taken.setdefault(meter.number, row.account)) != row.account:
                intake.fault(
                    row,
                    "meter",
                    f"Meter {meter.number} is in service on account {other}. Check the number. For a new tenant at "
                    "that address, remove this row and use Move Out, then Move In.",
                )
    if intake.faults.found:
        return
    added = add_accounts(intake.db, _with_customers(intake, [planned for _, planned in batch], known))
    openings = (planner.opening_entry(row, new.account.id) for (row, _), new in zip(batch, added, strict=True))
    entries.post(intake.db, list(filter(None, openings)))
    intake.added += len(added)


def _with_customers(intake: Intake, planned: list[AccountRecords], known: dict[Customer, int]) -> list[AccountRecords]:
    """Stores the customers. Rows that agree in a name and all else about its owner share one. `known` has their ids."""
    first_id, new, shared = imports.next_ids(intake.db)[0], list[Customer](), []
    for account in planned:
        if (key := known.get(account.customer)) is None:
            new.append(replace(account.customer, id=(key := first_id + len(new))))
            if is_identified(account.customer):
                known[account.customer] = key
        shared.append(replace(account, customer=replace(account.customer, id=key)))
    accounts.add_all(intake.db, new)
    return shared


def _compare(
    intake: Intake, planner: AccountPlanner, file: AccountFile, rows: Sequence[CustomerRow], given: dict[int, Customer]
) -> None:
    """`given` has, by id, each customer as the file first gave it."""
    row, replaced_before = rows[0], len(intake.replaced)
    details = planner.details(row)
    refuse_other_terms(intake, planner, file, rows)
    if given.setdefault(file.customer.id, details.customer) != details.customer:
        intake.warn("Two accounts of one customer have different names or contacts. The later account's are used.", row)
    customer = accounts.get(intake.db, Customer, file.customer.id)  # An earlier row may be the same customer's.
    _update(intake, file, row, customer, _with_known_contacts(details.customer, customer), _CUSTOMER)
    _warn_if_unreachable(intake, row, details.customer.email or customer.email)
    _update(intake, file, row, file.account, details.account, _ACCOUNT)
    if row.service_address:
        _update(intake, file, row, file.premise, planner.premise(row, details), _PREMISE)
    if details.start and details.start != file.account.start:
        _move_start(intake, file, row, details.start)
    if len(intake.replaced) == replaced_before:
        intake.unchanged += 1
        return
    for changed in load_files(intake.db, accounts.ids_of_customer(intake.db, file.customer.id), with_intervals=False):
        index_for_search(intake.db, changed)


def _warn_if_unreachable(intake: Intake, row: CustomerRow, email: str) -> None:
    if row.details.delivery in (Delivery.EMAIL, Delivery.BOTH) and not email:
        intake.warn(
            "A customer who wants bills by e-mail has no address, and gets them on paper until there is one.", row
        )


def _with_known_contacts(given: Customer, known: Customer) -> Customer:
    """A file has room for few, so it takes nobody off the account. A phone replaces the one of its kind."""
    phones = [phone for phone in given.phones if phone.number not in known.phone_numbers]
    kept = (phone for phone in known.phones if all(phone.kind != new.kind for new in phones))
    people = (person for person in given.people if person.name.casefold() not in map(str.casefold, known.names))
    return replace(given, phones=(*phones, *kept), people=(*known.people, *people))


def _update(
    intake: Intake, file: AccountFile, row: CustomerRow, old: R, new: R, attributes: dict[str, tuple[str, str]]
) -> None:
    """A blank cell leaves what is on record."""
    changes = {}
    for name, (column, label) in attributes.items():
        before, after = getattr(old, name), getattr(new, name)
        if before == after or value_of(row, column) in (None, ""):
            continue
        changes[name] = after
        if name == "tax_district_id":
            before, after = (key and intake.office.districts[key].name for key in (before, after))
        elif name in ("people", "phones"):
            before, after = (", ".join(contact.line for contact in side) for side in (before, after))
        what = f"Account {file.account.number}, {label}"
        intake.replaced.append(Replaced(what, shown(before), shown(after), file.account.id))
    if changes:
        accounts.save(intake.db, replace(old, **changes))


def _move_start(intake: Intake, file: AccountFile, row: CustomerRow, given: date) -> None:
    """The start is never after the first thing on record, and the day from which the account is billed here stays."""
    account = file.account
    billed_from = account.first_day if is_fixed(file.first) else account.billed_from
    start = min([given, billed_from or given, *(bill.inputs.period.start for bill in file.first.old_bills[:1])])
    if start < given:
        intake.warn("A start date is after the account's first history, read or bill, so it starts there instead.", row)
    if start == account.start:
        return
    if not account.imported_on:
        message = f"The account was opened here, from {words.day(account.start)}."
        intake.fault(row, "start_date", f"{message} Change that with Edit Account, or leave this blank.")
        return
    what = f"Account {account.number}, start"
    intake.replaced.append(Replaced(what, words.day(account.start), words.day(start), account.id))
    imports.set_first_days(intake.db, [replace(account, start=start, billed_from=billed_from)])
    imports.begin_service(intake.db, [(file.first.assignments[0], start)])
