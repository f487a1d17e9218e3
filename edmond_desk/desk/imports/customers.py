"""A customers file: new accounts are opened, and those on record are held against their rows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import index_for_search, load_files
from edmond_desk.desk.imports.first_day import is_fixed
from edmond_desk.desk.imports.fixed_terms import refuse_other_terms
from edmond_desk.desk.imports.intake import Intake, Replaced, by_account
from edmond_desk.desk.imports.new_accounts import Builder, NewAccount
from edmond_desk.readers.office.rows import CustomerRow, value_of
from edmond_desk.store import accounts, entries, imports, meters, search
from edmond_desk.store import office as office_store
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Customer, Premise
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Cycle

_BATCH = 500
_CUSTOMER = {"name": "name", "phone": "phone"} | dict.fromkeys(("street", "city", "state", "zip"), "mailing_address")
_PREMISE = {
    "street": "service_address",
    "city": "city",
    "state": "state",
    "zip": "zip",
    "phases": "phases",
    "use": "use",
}
_PREMISE |= {"tax_district_id": "tax_district", "tax_exempt": "tax_exempt"}
_ACCOUNT = {"route": "route", "stop": "stop", "note": "note", "cycle": "cycle", "late_exempt": "late_charge_exempt"}
_SHOWN = {
    "tax_district_id": "tax district",
    "late_exempt": "late-charge exemption",
    "tax_exempt": "tax exemption",
    "zip": "ZIP",
}
R = TypeVar("R", Customer, Premise, Account)


def _store(intake: Intake, batch: list[tuple[CustomerRow, NewAccount]]) -> None:
    db = intake.db
    taken = imports.meters_in_service(db, [meter.number for _, new in batch for meter in new.meters])
    *firsts, meter_id = imports.next_ids(db)
    for at, (row, new) in enumerate(batch):
        customer_id, premise_id, account_id = (first + at for first in firsts)
        new.customer, new.premise = replace(new.customer, id=customer_id), replace(new.premise, id=premise_id)
        new.account = replace(new.account, customer_id=customer_id, premise_id=premise_id, id=account_id)
        new.meters = [
            replace(each, premise_id=premise_id, id=meter_id + place) for place, each in enumerate(new.meters)
        ]
        meter_id += len(new.meters)
        for meter in new.meters:
            if (other := taken.setdefault(meter.number, new.account.number)) != new.account.number:
                intake.fault(
                    row, "meter", f"Meter {meter.number} is in service on account {other}. For a new tenant, use Move."
                )
    if intake.faults.found:
        return
    own = [new for _, new in batch]
    accounts.add_all(db, [each.customer for each in own])
    accounts.add_all(db, [each.premise for each in own])
    accounts.add_all(db, [each.account for each in own])
    accounts.add_all(db, [replace(each.agreement, account_id=each.account.id) for each in own if each.agreement])
    accounts.add_assignments(db, [replace(each.assignment, account_id=each.account.id) for each in own])
    meters.add_all(db, [meter for each in own for meter in each.meters])
    entries.post(db, [replace(each.opening, account_id=each.account.id) for each in own if each.opening])
    search.index(
        db, [(each.account, each.customer, each.premise, [meter.number for meter in each.meters]) for each in own]
    )
    intake.added += len(own)


def _updated(intake: Intake, file: AccountFile, row: CustomerRow, old: R, new: R, columns: dict[str, str]) -> bool:
    """A blank cell leaves what is on record."""
    keys = [
        key
        for key, column in columns.items()
        if value_of(row, column) not in (None, "") and getattr(old, key) != getattr(new, key)
    ]
    for key in keys:
        values = [getattr(each, key) for each in (old, new)]
        if key == "tax_district_id":
            values = [intake.office.districts[each].name if each else "" for each in values]
        what = "mailing " * (columns[key] == "mailing_address") + _SHOWN.get(key, key)
        before, after = (
            "" if each is None else {True: "Yes", False: "No"}[each] if isinstance(each, bool) else str(each)
            for each in values
        )
        intake.replaced.append(Replaced(f"Account {file.account.number}, {what}", before, after, file.account.id))
    if keys:
        accounts.save(intake.db, replace(old, **{key: getattr(new, key) for key in keys}))
    return bool(keys)


def _restarted(intake: Intake, builder: Builder, file: AccountFile, row: CustomerRow) -> bool:
    """The start is never after the first thing on record, and the day from which the desk has billed stays."""
    account, given = file.account, builder.start(row)
    if given is None or given == account.start:
        return False
    kept = account.first_day if is_fixed(file) else account.billed_from
    start = min([given, kept or given, *(each.inputs.period.start for each in file.old_bills[:1])])
    if start < given:
        intake.doubt("A start date is after the account's first history, read or bill, so it starts there.", row)
    if start == account.start:
        return False
    if not account.imported_on:
        says = f"The account was opened here, from {words.day(account.start)}."
        intake.fault(row, "start_date", f"{says} Change that under Edit, or leave this blank.")
        return False
    what = f"Account {account.number}, start"
    intake.replaced.append(Replaced(what, words.day(account.start), words.day(start), account.id))
    imports.set_first_days(intake.db, [replace(account, start=start, billed_from=kept)])
    imports.begin_service(intake.db, [(file.assignments[0], start)])
    return True


def _compare(intake: Intake, builder: Builder, file: AccountFile, own: Sequence[CustomerRow]) -> None:
    row = own[0]
    refuse_other_terms(intake, builder, file, own)
    changed = _updated(intake, file, row, file.customer, builder.customer(row), _CUSTOMER)
    changed |= _updated(intake, file, row, file.account, builder.account(row), _ACCOUNT)
    if row.service_address:
        changed |= _updated(intake, file, row, file.premise, builder.premise(row), _PREMISE)
    changed |= _restarted(intake, builder, file, row)
    if changed:
        for each in load_files(intake.db, accounts.ids_of_customer(intake.db, file.customer.id), with_intervals=False):
            index_for_search(intake.db, each)
    intake.unchanged += not changed


def store_customers(intake: Intake, rows: Sequence[CustomerRow]) -> None:
    builder, further, known = Builder(intake), defaultdict(list), list[tuple[int | None, CustomerRow]]()
    for row in (each for each in rows if each.further_meter):
        further[row.account.upper()].append(row)
    batch: list[tuple[CustomerRow, NewAccount]] = []
    for done, row in enumerate(rows):
        try:
            account_id = intake.find(intake.accounts, row.account, row)
        except Refusal as refusal:
            intake.fault(row, "account", refusal.message)
            continue
        if account_id is not None:
            known.append((account_id, row))
        elif not row.further_meter and (new := builder.new([row, *further.get(row.account.upper(), ())])):
            batch.append((row, new))
        if len(batch) == _BATCH:
            intake.progress(done, len(rows))
            _store(intake, batch)
            batch = []
    if batch:
        _store(intake, batch)
    for files in by_account(intake, known):
        for file, own in files:
            _compare(intake, builder, file, own)
    for name in sorted({row.cycle for row in rows if row.cycle} - set(intake.office.cycles)):
        office_store.put_cycle(intake.db, Cycle(name))
