"""A month's run and its PDF, beside the first release's. The books are kept beside the main one.

`EDMOND_DESK_BILLS` sets their size, and `EDMOND_DESK_ROUNDS` how often the two releases take turns.
"""

import os
import shutil
import sqlite3
import statistics
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pypdfium2

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.demo.builder import create_demo
from tests.benchmarks.earlier import RELEASE, TODAY, first_release
from tests.benchmarks.measuring import MONTH, measured, report

BILLS, ROUNDS = int(os.environ.get("EDMOND_DESK_BILLS", "10000")), int(os.environ.get("EDMOND_DESK_ROUNDS", "3"))
MAKE_A_BOOK = """
import sys
from edmond_desk.desk.demo.building import create_demo
from edmond_desk.values.period import RevenueMonth
create_demo(sys.argv[1], RevenueMonth(sys.argv[2]), int(sys.argv[3]), short_history=12)
"""


def accounts_for(bills):
    """A tenth of a demo's accounts have no read."""
    return bills * 10 // 9


def old_book(folder):
    """Made by the first release, with a year of bills for each account."""
    if not (path := folder / f"cycle-{BILLS}-{RELEASE}.db").exists():
        print(f"  Making a book for {BILLS:,} bills with {RELEASE}.", flush=True)
        line = [sys.executable, "-c", MAKE_A_BOOK, path, MONTH, str(accounts_for(BILLS))]
        subprocess.run(line, cwd=first_release(), check=True)
    return path


def young_book(folder, bills):
    if not (path := folder / f"cycle-{bills}-1.db").exists():
        print(f"  Making a book for {bills:,} bills.", flush=True)
        create_demo(path, MONTH, accounts_for(bills), short_history=1, electric_only=True)
    return path


def processor_seconds():
    return sum(os.times()[2:4])


def month_end(book, code):
    """Seconds, megabytes and processor seconds; then the bills and their cents, on which the releases must agree."""
    with tempfile.TemporaryDirectory() as scratch:
        database, pdf = shutil.copy(book, scratch), Path(scratch) / "bills.pdf"
        with Path(database).open("rb+") as copy:  # Or else the run's first sync would wait for the copying.
            os.fsync(copy.fileno())
        before = processor_seconds()
        figures = measured("run", "--month", MONTH, "--db", database, "--pdf", pdf, code=code)
        used = processor_seconds() - before
        with closing(sqlite3.connect(database)) as db:
            billed = db.execute("SELECT count(*), sum(total_cents) FROM bill WHERE month = ?", [str(MONTH)]).fetchone()
        pages = 0
        for file in Path(scratch).glob("*.pdf"):
            with closing(pypdfium2.PdfDocument(file)) as document:
                pages += len(document)
    assert pages >= billed[0] > 0
    return (*figures, used), billed


def beside_the_first_release(folder):
    with tempfile.TemporaryDirectory() as scratch:
        Desk.open(upgraded := shutil.copy(old := old_book(folder), scratch)).close()
        rounds = [(month_end(old, first_release()), month_end(upgraded, TODAY)) for _ in range(ROUNDS)]
        run = ("run", "--month", MONTH, "--db", upgraded)
        billing, printing = measured(*run), measured(*run, "--pdf", Path(scratch) / "bills.pdf")
    (billed,) = {billed for pair in rounds for _, billed in pair}
    then, now = (
        [statistics.median(figure) for figure in zip(*(figures for figures, _ in side), strict=True)]
        for side in zip(*rounds, strict=True)
    )
    what, times = f"{billed[0]:,} bills and their PDF", then[0] / now[0]
    report(what, f"{now[0]:.1f} s against {then[0]:.1f}: {times:.2f} times", f"twice as fast as {RELEASE}", times >= 2)
    report("Their processor time", f"{now[2]:.1f} s against {then[2]:.1f}", "no more", now[2] <= then[2])
    report("Their memory, with the workers'", f"{now[1]:.0f} MB against {then[1]:.0f}", "500 MB", now[1] < 500)
    for what, (seconds, megabytes), most in (("Billed and stored alone", billing, 20), ("The PDF alone", printing, 60)):
        report(what, f"{seconds:.1f} s, {megabytes:.0f} MB", f"{most} s for 10,000", seconds < most * BILLS / 10_000)


def at_ten_times_the_size(folder):
    (one, few), (ten, many) = (month_end(young_book(folder, bills), TODAY) for bills in (BILLS, 10 * BILLS))
    times, memory = ten[0] / one[0], ten[1] / one[1]
    figure = f"{ten[0]:.0f} s, {ten[1]:.0f} MB against {one[0]:.1f}, {one[1]:.0f}: {times:.1f} and {memory:.1f} times"
    report(f"{many[0]:,} against {few[0]:,}, with their PDF", figure, "12 and 2 times", times <= 12 and memory <= 2)


if __name__ == "__main__":
    beside_the_first_release(books := Path(sys.argv[1]).resolve().parent)
    at_ten_times_the_size(books)
