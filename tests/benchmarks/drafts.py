"""A bank file of 10,000 drafts over three funds, from launch to exit. The book is kept beside the main one."""

import os
import shutil
import sys
import tempfile
from datetime import date
from pathlib import Path

from edmond_desk.cli.main import main
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.today import todays_work
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.money.bank_drafts import bank_files, passphrase
from edmond_desk.ledger.bank_drafts import banking_days_after
from edmond_desk.ledger.funds.shares import Split
from edmond_desk.ledger.postings import Book, EntryKind, transfer
from edmond_desk.store import entries
from edmond_desk.values.period import DAY, RevenueMonth
from tests.benchmarks.measuring import measured, report, timed
from tests.desk_tasks import take_in

DRAFTS = int(os.environ.get("EDMOND_DESK_DRAFTS", "10000"))
RATES = """Schedule,Service,Effective,Charge,Per,Price
R-1,electric,2020-01-01,Energy,kWh,0.10
S-1,sewer,2020-01-01,Sewer,month,30
T-1,trash,2020-01-01,Trash,month,20
"""


def post_a_paid_year(desk):
    """A draft reads the earlier bills' entries and never their pages, so those bills are not priced."""
    owed = {"electric": 9000, "sewer": 3000, "trash": 2000}
    funds = Split({fund: transfer(cents, Book.RECEIVABLE, Book.REVENUE) for fund, cents in owed.items()}).text
    billed, paid = transfer(14000, Book.RECEIVABLE, Book.REVENUE), transfer(14000, Book.CASH, Book.RECEIVABLE)
    with desk.writing() as db:
        office = load_office(desk, db)
        for key in range(1, DRAFTS + 1, 500):
            year = []
            for account in range(key, min(key + 500, DRAFTS + 1)):
                for ago in range(12, 1, -1):
                    day, name = office.today - DAY * 30 * ago, f"{account}/{ago}"
                    terms = {"day": day, "due_on": day + DAY * 20, "funds": funds}
                    year += [
                        entry_for(office, account, EntryKind.BILL, "Bill", billed, f"b/{name}", **terms),
                        entry_for(office, account, EntryKind.PAYMENT, "Payment", paid, f"p/{name}", day=day),
                    ]
            entries.post(db, year)


def book(folder):
    path, end = folder / f"town-drafts-{DRAFTS}.db", date.today().replace(day=1)
    if path.exists():
        return path
    print(f"  Making a book for {DRAFTS:,} drafts.", flush=True)
    start = end - DAY * 30
    files = {
        "Account,Name,Service Address,Schedule,Meter,Dials,Multiplier,Start Date": "{0},Ann,{0} Elm,R-1,E{0},5,1,{1}",
        "Account,Schedule": "{0},S-1\n{0},T-1",
        "Meter,Read Date,kWh Read": "E{0},{1},0\nE{0},{2},900",
        "Account,Routing,Bank Account,Type,Authorized": "{0},123456780,9000{0},Checking,{1}",
    }
    assert main(["init", "--db", str(path), "--name", "Town"]) == 0
    with Desk.open(path) as desk:
        take_in(desk, folder / "drafts.csv", RATES)
        for header, row in files.items():
            rows = (row.format(number, start, end) for number in range(1, DRAFTS + 1))
            take_in(desk, folder / "drafts.csv", "\n".join([header, *rows]))
        post_a_paid_year(desk)
        for month in (RevenueMonth.of(start), RevenueMonth.of(end)):
            run_cycle(desk, RunCycle(month))
    return path


os.environ[passphrase.VARIABLE] = "a made-up passphrase"
with tempfile.TemporaryDirectory() as scratch:
    database, day = shutil.copy(book(Path(sys.argv[1]).parent), scratch), banking_days_after(date.today(), 30)
    with Desk.open(database) as desk:
        todays_work(desk)
        print(f"  Today's list, with those drafts to come: {timed(lambda: todays_work(desk)):.0f} ms", flush=True)
    bank = ("--bank", "123456780", "--company-id", "1731234567")
    seconds, megabytes = measured("draft", "--db", database, "--on", day, "--out", Path(scratch) / "drafts.ach", *bank)
    with Desk.open(database) as desk:
        count = bank_files.list_bank_files(desk)[0].drafts
    assert count >= DRAFTS
    report(f"{count:,} drafts, with a year of bills", f"{seconds:.1f} s, {megabytes:.0f} MB", "10 s", seconds < 10)
