"""Writes the demo to a new database."""

from datetime import date
from itertools import islice
from pathlib import Path
from random import Random

from msgspec.structs import replace

from edmond_desk.desk.bills.issue import store_issued
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.demo.accounts import WHO, AccountMaker
from edmond_desk.desk.demo.bank_drafts import add_bank_drafts
from edmond_desk.desk.demo.cashiering import add_cash_only
from edmond_desk.desk.demo.city_hall import store_office
from edmond_desk.desk.demo.history import bill_history
from edmond_desk.desk.demo.layouts import add_layouts
from edmond_desk.desk.demo.orders import add_orders
from edmond_desk.desk.demo.people import add_people
from edmond_desk.desk.demo.plans import add_payment_plan
from edmond_desk.desk.demo.roster import electric_profiles, load_script
from edmond_desk.desk.demo.town import load_town, town_profiles
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.store import accounts, imports, search
from edmond_desk.store.backends.database import Db
from edmond_desk.store.backends.factory import new_database
from edmond_desk.store.backends.location import Location, locate
from edmond_desk.store.backends.scratch import part_beside
from edmond_desk.store.metering import intervals, meters
from edmond_desk.values.measures import GENERATED
from edmond_desk.values.office.contacts import Delivery
from edmond_desk.values.period import YEARS, RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

ACCOUNTS, MOST_ACCOUNTS = 200, 1_000_000
_BATCH = 100


def create_demo(
    location: str | Location,
    month: RevenueMonth,
    count: int = ACCOUNTS,
    seed: int = 1,
    progress: Progress = no_progress,
    short_history: int = 1,
    electric_only: bool = False,
    with_drafts: bool = False,
) -> None:
    """Billed up to the month before `month`, whose factors are in and whose reads wait for nine accounts in ten."""
    if not 1 <= count <= MOST_ACCOUNTS:
        raise Refusal(f"A demo has from 1 to {MOST_ACCOUNTS:,} accounts. Choose a number in that range.")
    if month.year - 3 not in YEARS:
        raise Refusal(f"The demo needs two years before {month.label}. Choose a month after {YEARS[0] + 2}.")
    script, town = load_script(), None if electric_only else load_town()
    profiles = (
        town_profiles(script, town, count, seed, short_history)
        if town
        else electric_profiles(script, count, seed, short_history)
    )
    with new_database(locate(location)) as (database, db):
        store_office(db, script, town, month, Random(seed))
        demo_office = replace(load_office(Desk(database, WHO), db), time="")
        maker, next_bill_id = AccountMaker(demo_office, script, month), 1
        numbered = enumerate(profiles, 1)
        while batch := list(islice(numbered, _BATCH)):
            files, issued = [], list[IssuedBill]()
            for number, profile in batch:
                progress(number, count)
                random = Random(f"{seed}/{number}")
                files.append(file := maker.new_file(profile, number, random))
                issued += bill_history(demo_office, file, profile, month, next_bill_id + len(issued), random)
            _store_accounts(db, files, issued)
            next_bill_id += len(issued)
        add_layouts(db)
        add_orders(db, demo_office, month)
        add_cash_only(db, WHO, month, count)
        add_payment_plan(Desk(database, WHO), db, demo_office, month, count)
        add_people(db, month, count)
        if with_drafts:
            add_bank_drafts(db, month, count)


def replace_demo(path: Path, month: RevenueMonth, progress: Progress = no_progress) -> None:
    """The demo that is there stays until the new one is whole. A real utility is never replaced."""
    if path.exists():
        with Desk.unsigned(path) as desk:
            if not desk.utility().is_demo:
                raise Refusal(
                    f"{path} holds a real utility, so it was not changed. Move it to another folder, and try again."
                )
    fresh = part_beside(path)
    create_demo(fresh, month, ACCOUNTS, progress=progress, with_drafts=True)
    try:
        if path.with_name(f"{path.name}-wal").exists():
            raise PermissionError
        fresh.replace(path)
    except OSError:
        fresh.unlink()
        raise Refusal("The demo is open in another window. Close that one, and try again.") from None


def _store_accounts(db: Db, files: list[AccountFile], issued: list[IssuedBill]) -> None:
    accounts.add_all(db, [file.customer for file in files])
    accounts.add_all(db, [file.premise for file in files])
    accounts.add_all(db, [file.account for file in files])
    services = [service for file in files for service in file.services]
    accounts.add_services(db, [service.service for service in services])
    accounts.add_all(db, [agreement for service in services for agreement in service.agreements])
    accounts.add_assignments(db, [assignment for service in services for assignment in service.assignments])
    meters.add_all(db, [meter for service in services for meter in service.meters])
    meters.add_reads(db, [read for service in services for read in service.reads.values()])
    imports.add_old_bills(db, [(service.account.id, old) for service in services for old in service.old_bills], None)
    for service in services:
        if service.daily_kw:
            meters.set_daily_demands(db, service.service, date.min, date.max, service.daily_kw)
        for name, channel in service.intervals.items():
            intervals.add(db, service.meters[-1 if name == GENERATED else 0].id, service.interval_serial, name, channel)
    search.index(
        db, [(file.account, file.customer, file.premise, [meter.number for meter in file.meters]) for file in files]
    )
    store_issued(db, issued, [entry for file in files for entry in file.entries])
    for file in files:
        if file.customer.email:  # Only now, or every past bill would be waiting to be sent.
            accounts.save(db, replace(file.customer, delivery=Delivery.BOTH))
