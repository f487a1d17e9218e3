"""A customers file: new accounts are opened, and those on record are held against their rows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

from msgspec.structs import replace

from edmond_desk.desk.account_file import AccountFile
from edmond_desk.desk.imports.intake import Intake, Replaced, by_account
from edmond_desk.desk.imports.new_accounts import Builder, NewAccount
from edmond_desk.desk.loading import index_for_search, load_files
from edmond_desk.ledger.postings import DEPOSITS, balance
from edmond_desk.readers.office.rows import CustomerRow, value_of
from edmond_desk.store import accounts, entries, imports, meters, search
from edmond_desk.store import office as office_store
from edmond_desk.values.accounts import Account, Customer, Premise
from edmond_desk.values.figures import dollars, number, to_cents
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


def _refuse_other_terms(intake: Intake, builder: Builder, file: AccountFile, own: Sequence[CustomerRow]) -> None:
    """What bills and balances rest on is changed on the account, where the effect can be seen."""
    row, by_number = own[0], {each.number: each for each in file.meters}
    terms = builder.terms(row) if row.schedule else None
    if terms and all(each.schedule != terms.schedule for each in file.assignments):
        intake.fault(
            row, "schedule", "The account is on record with another schedule. Change it under Service or Correct."
        )
    for each in (each for each in own if each.meter):
        if (meter := by_number.get(each.meter.upper())) is None:
            intake.fault(each, "meter", "The account is on record without this meter. Add or exchange it under Meters.")
        elif each.multiplier not in (None, meter.multiplier):
            intake.fault(
                each,
                "multiplier",
                f"The multiplier on record is {number(meter.multiplier)}. Change it under Meters or Correct.",
            )
    opening = [each for each in file.entries if each.kind == "opening"]
    for key, given, cents in (
        ("balance", row.balance, balance(opening)),
        ("deposit", row.deposit, -balance(opening, DEPOSITS)),
    ):
        if given is not None and to_cents(given) != cents:
            says = f"The account is on record with an opening {key} of {dollars(cents)}."
            intake.fault(
                row, key, f"{says} Undo its import, or leave this blank and post the difference in its ledger."
            )


def _compare(intake: Intake, builder: Builder, file: AccountFile, own: Sequence[CustomerRow]) -> None:
    row = own[0]
    _refuse_other_terms(intake, builder, file, own)
    changed = _updated(intake, file, row, file.customer, builder.customer(row), _CUSTOMER)
    changed |= _updated(intake, file, row, file.account, builder.account(row), _ACCOUNT)
    if row.service_address:
        changed |= _updated(intake, file, row, file.premise, builder.premise(row), _PREMISE)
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
