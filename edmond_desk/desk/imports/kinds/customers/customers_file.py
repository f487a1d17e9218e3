"""A customers file: new accounts are opened, and those on record are compared with their rows."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import TypeVar, cast

from msgspec.structs import replace

from edmond_desk.desk.accounts.new_account import AccountRecords
from edmond_desk.desk.accounts.people.namesakes import is_identified
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.imports.first_day import FirstDays, is_fixed
from edmond_desk.desk.imports.intake import Intake, Replaced
from edmond_desk.desk.imports.kinds.customers.fixed_terms import refuse_other_terms, shown
from edmond_desk.desk.imports.kinds.customers.new_accounts import AccountPlanner
from edmond_desk.desk.imports.kinds.customers.pieces import EditedAccount, NewAccounts, NewCycles
from edmond_desk.desk.imports.lots import by_account
from edmond_desk.desk.imports.pieces import PlannedEntry
from edmond_desk.readers.office.rows import CustomerRow, OfficeFile, value_of
from edmond_desk.store import imports
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Customer, Premise
from edmond_desk.values.office.contacts import Delivery
from edmond_desk.values.refusal import Refusal

R = TypeVar("R", Customer, Premise, Account)

_LOT = 100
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


class _Customers:
    """Numbers the new ones. Rows that agree in a name and all else about its owner share one."""

    def __init__(self, next_id: int) -> None:
        self.next_id, self._known = next_id, dict[Customer, int]()

    def with_id(self, customer: Customer) -> Customer:
        if (key := self._known.get(customer)) is None:
            key, self.next_id = self.next_id, self.next_id + 1
            if is_identified(customer):
                self._known[customer] = key
        return replace(customer, id=key)


_Edited = dict[tuple[type, int], Customer | Premise | Account]
"""By kind and id, as they will be stored. An earlier row may be of the same customer or premise."""


def store_customers(intake: Intake, found: OfficeFile[CustomerRow]) -> None:
    planner, further, on_record = AccountPlanner(intake), defaultdict(list), list[tuple[int | None, CustomerRow]]()
    for row in found.rows:
        if row.further_meter:
            further[row.account].append(row)
    batch: list[tuple[CustomerRow, AccountRecords]] = []
    customers = _Customers(imports.next_ids(intake.db)[0])
    if cycles := sorted({row.cycle for row in found.rows if row.cycle} - set(intake.office.cycles)):
        intake.later(NewCycles(cycles))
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
        if len(batch) == intake.lot(_LOT):
            intake.progress(done, len(found.rows))
            _open_accounts(intake, planner, batch, customers)
            batch = []
    if batch:
        _open_accounts(intake, planner, batch, customers)
    given, edited = dict[int, Customer](), _Edited()
    for files in by_account(intake, on_record):
        for file, rows in files:
            _compare(intake, planner, file, rows, given, edited)


def _open_accounts(
    intake: Intake, planner: AccountPlanner, batch: list[tuple[CustomerRow, AccountRecords]], customers: _Customers
) -> None:
    taken = intake.unstored.meters
    taken |= imports.meters_in_service(intake.db, [meter.number for _, planned in batch for meter in planned.meters])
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
    first_id, new = customers.next_id, []
    for row, planned in batch:
        opening = planner.opening_entry(row, 0)
        records = replace(planned, customer=customers.with_id(planned.customer))
        new.append((records, PlannedEntry.of(opening) if opening else None))
    intake.later(NewAccounts(new, first_id))
    intake.added += len(new)


def _compare(
    intake: Intake,
    planner: AccountPlanner,
    file: AccountFile,
    rows: Sequence[CustomerRow],
    given: dict[int, Customer],
    edited: _Edited,
) -> None:
    """`given` has, by id, each customer as the file first gave it."""
    row, replaced_before = rows[0], len(intake.replaced)
    details = planner.details(row)
    refuse_other_terms(intake, planner, file, rows)
    if given.setdefault(file.customer.id, details.customer) != details.customer:
        intake.warn("Two accounts of one customer have different names or contacts. The later account's are used.", row)
    was = _latest(edited, file.customer)
    customer = _update(intake, file, row, was, _with_known_contacts(details.customer, was), _CUSTOMER)
    _warn_if_unreachable(intake, row, details.customer.email or was.email)
    account, premise = _update(intake, file, row, file.account, details.account, _ACCOUNT), None
    if row.service_address:
        premise = _update(intake, file, row, _latest(edited, file.premise), planner.premise(row, details), _PREMISE)
    if customer or account or premise:
        intake.later(EditedAccount(was.id, customer, account, premise))
    if customer:
        edited[Customer, customer.id] = replace(customer, version=customer.version + 1)
    if premise:
        edited[Premise, premise.id] = replace(premise, version=premise.version + 1)
    if details.start and details.start != file.account.start:
        _move_start(intake, file, row, details.start)
    intake.unchanged += len(intake.replaced) == replaced_before


def _latest(edited: _Edited, record: R) -> R:
    return cast(R, edited.get((type(record), record.id), record))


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
) -> R | None:
    """The record with its changes, if it has any. A blank cell leaves what is on record."""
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
    return replace(old, **changes) if changes else None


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
    moved = replace(account, start=start, billed_from=billed_from)
    intake.later(FirstDays([moved], [(file.first.assignments[0], start)]))
