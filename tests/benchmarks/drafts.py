"""A bank file of 10,000 drafts, from launch to exit. The book is kept beside the main one."""

import os
import shutil
import sys
import tempfile
from datetime import date
from pathlib import Path

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.today import todays_work
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.demo.builder import create_demo
from edmond_desk.desk.money.bank_drafts import bank_files, passphrase
from edmond_desk.ledger.bank_drafts import banking_days_after
from edmond_desk.store import imports
from tests.benchmarks.measuring import MONTH, measured, report, timed
from tests.desk_tasks import take_in

DRAFTS = int(os.environ.get("EDMOND_DESK_DRAFTS", "10000"))


def book(folder):
    """A tenth of a demo's accounts have no read, so it is made that much larger."""
    path = folder / f"drafts-{DRAFTS}.db"
    if not path.exists():
        print(f"  Making a book for {DRAFTS:,} drafts.", flush=True)
        create_demo(path, MONTH, DRAFTS * 10 // 9 + 10, short_history=12)
        with Desk.open(path) as desk, desk.database.reading() as db:
            numbers = list(imports.account_numbers(db))
        rows = (f"{number},123456780,{900_000_000 + place},Checking,2025-06-02" for place, number in enumerate(numbers))
        with Desk.open(path) as desk:
            take_in(
                desk, folder / "enrollments.csv", "\n".join(["Account,Routing,Bank Account,Type,Authorized", *rows])
            )
            run_cycle(desk, RunCycle(MONTH))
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
