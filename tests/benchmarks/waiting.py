"""Five counters take payments while a sixth does each kind of long work. EDMOND_DESK_ROWS sets the files' size.

A payment is timed from when it was due, so a stall counts against every payment that it holds up.
"""

import math
import multiprocessing
import os
import sys
import tempfile
import time
from decimal import Decimal
from itertools import count
from pathlib import Path
from random import Random
from uuid import uuid4

from edmond_desk.desk.admin import backups
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.factor import CorrectFactor
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.imports.file_import import import_file
from edmond_desk.desk.imports.preview import FileChoice, preview_import
from edmond_desk.desk.money.cashiering.counter_payment import (
    AccountShare,
    TakeCounterPayment,
    Tendered,
    take_counter_payment,
)
from edmond_desk.ledger.tender import Tender
from edmond_desk.values.period import RevenueMonth
from tests import homes, postgresql
from tests.backends import MAKERS
from tests.benchmarks.measuring import report
from tests.benchmarks.moving_in import ACCOUNTS as ROWS
from tests.benchmarks.moving_in import customers, history, payments, reads, written
from tests.desk_tasks import correct, take_in

COUNTERS, EACH_SECOND, MOST_MS = 5, 2, 250
REBILLED = min(1000, ROWS // 5)
_FACTORS = "Issuer,Factor,Month,Value\nedmond,fca,2026-02,0.005\n"
_FEBRUARY = RevenueMonth("2026-02")


def services(numbers, _):
    yield "Account", "Schedule", "Meter", "Dials", "Multiplier"
    for n in numbers:
        yield f"{n:07}", "W-1", f"W{n:06}", 6, 10
        yield f"{n:07}", "S-1", "", "", ""


def counter(place, location, accounts, ready, closing, timings):
    """It pays on any account that there is, and so on those of the long work."""
    random, taken = Random(place), []

    def pay():
        share, cash = AccountShare(random.randint(1, accounts.value), 100), Tendered(Tender.CASH, 100)
        take_counter_payment(desk, TakeCounterPayment(uuid4().hex, (share,), (cash,), desk.today(), confirmed=True))

    try:
        with Desk.open(location, f"clerk {place}") as desk:
            pay()  # A program's first payment loads the tariffs.
            ready.wait()
            for due in count(time.time() + place / COUNTERS / EACH_SECOND, 1 / EACH_SECOND):
                if 0 < closing.value < due or not multiprocessing.parent_process().is_alive():
                    break
                time.sleep(max(due - time.time(), 0))
                pay()
                taken.append((due, (time.time() - due) * 1000))
    finally:
        timings.put(taken)


def bill(desk):
    return len(run_cycle(desk, RunCycle(_FEBRUARY)).billed)


def take_in_previewed(desk, folder, kind, rows_each):
    numbers = range(REBILLED + 1, REBILLED + 1 + ROWS // rows_each)
    preview = preview_import(desk, FileChoice([written(folder, kind, numbers)]))
    assert import_file(desk, preview.command).added == len(numbers) * rows_each
    return f"{ROWS:,} rows of {kind.__name__}, with the preview"


def long_work(desk, folder, accounts):
    """Does each in turn, and yields its name once it is done."""
    rebilled = correct(desk, CorrectFactor(_FEBRUARY, "edmond/fca", Decimal("0.02"), "Test")).accounts
    assert rebilled == REBILLED
    yield f"{rebilled:,} rebilled, with the preview"
    yield take_in_previewed(desk, folder, customers, 1)
    accounts.value = REBILLED + ROWS
    for kind, rows_each in {history: 12, reads: 2, payments: 1}.items():
        yield take_in_previewed(desk, folder, kind, rows_each)
    yield f"A run of {bill(desk):,} bills"
    yield take_in_previewed(desk, folder, services, 2)
    backups.back_up_to(desk, folder / f"{uuid4().hex}.edbackup")
    yield "A backup"


def measure(name, location, folder):
    print(f"  {name}, with {COUNTERS} counters that each take {EACH_SECOND} payments a second", flush=True)
    MAKERS["utility"](location)
    processes = multiprocessing.get_context("spawn")
    accounts, closing = processes.Value("i", REBILLED), processes.Value("d", 0)
    ready, timings, spans = processes.Barrier(COUNTERS + 1), processes.Queue(), []
    with Desk.open(location, "supervisor") as desk:
        homes.offer_schedules(desk)
        take_in(desk, folder / "factors.csv", _FACTORS)
        for kind in (customers, history, reads):
            take_in(desk, written(folder, kind, range(1, REBILLED + 1)))
        assert bill(desk) == REBILLED
        shared = location, accounts, ready, closing, timings
        counters = [processes.Process(target=counter, args=(place, *shared), daemon=True) for place in range(COUNTERS)]
        for each in counters:
            each.start()
        ready.wait(300)
        began = time.time()
        for what in long_work(desk, folder, accounts):
            spans.append((what, began, began := time.time()))
        closing.value = time.time()
        taken = [timing for _ in counters for timing in timings.get()]
        for each in counters:
            each.join()
        with desk.database.reading() as db:
            posted = db.exec_driver_sql("SELECT count(*) FROM entry WHERE drawer > ''").scalar()
    assert ([each.exitcode for each in counters], posted) == ([0] * COUNTERS, len(taken) + COUNTERS)
    for what, start, end in spans:
        if not (waits := [wait for due, wait in taken if start <= due < end]):
            print(f"  {what}: it was over before a payment fell due, so it is not measured.")
            continue
        high = sorted(waits)[math.ceil(0.99 * len(waits)) - 1]
        figure = f"99th {high:.0f}, worst {max(waits):.0f} ms of {len(waits):,} in {end - start:.0f} s"
        report(what, figure, f"99th under {MOST_MS} ms", high < MOST_MS)


def main(back_ends):
    with tempfile.TemporaryDirectory() as scratch:
        if "sqlite" in back_ends:
            measure("SQLite", Path(scratch, "town.db"), Path(scratch))
        if "postgresql" not in back_ends:
            return
        if not postgresql.programs():
            print("PostgreSQL is not installed, so it is not measured.")
            return
        os.environ["EDMOND_DESK_DB_PASSWORD"] = postgresql.PASSWORD
        server = postgresql.Server(durable=True)
        try:
            measure("PostgreSQL", server.new_url(), Path(scratch))
        finally:
            server.remove()


if __name__ == "__main__":
    main({"sqlite", "postgresql"}.intersection(sys.argv) or {"sqlite", "postgresql"})
