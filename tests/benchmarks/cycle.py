"""A cycle run and its PDF, each in a process of its own. The books are kept beside the main one."""

import shutil
import sys
import tempfile
from pathlib import Path

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import batch
from edmond_desk.desk.demo.builder import create_demo
from tests.benchmarks.measuring import MONTH, measured, report

BILLS = 10_000


def book(folder, bills, months):
    """A tenth of a demo's accounts have no read, so it is made that much larger."""
    path = folder / f"cycle-{bills}-{months}.db"
    if not path.exists():
        print(f"  Making a book for {bills:,} bills.", flush=True)
        create_demo(path, MONTH, bills * 10 // 9, short_history=months, electric_only=True)
    return path


def run_and_print(original, bills):
    with tempfile.TemporaryDirectory() as scratch:
        run = ("run", "--month", MONTH, "--db", database := shutil.copy(original, scratch))
        billing, printing = measured(*run), measured(*run, "--pdf", Path(scratch) / "bills.pdf")
        with Desk.open(database) as desk:
            assert len(batch.mailings(desk, MONTH)) == bills
    return billing, printing


def figure(seconds, megabytes):
    return f"{seconds:.1f} s, {megabytes:.0f} MB"


folder = Path(sys.argv[1]).parent
billing, printing = run_and_print(book(folder, BILLS, 12), BILLS)
report(
    "10,000 billed and stored, with a year of bills",
    figure(*billing),
    "20 s, 500 MB",
    billing[0] < 20 and billing[1] < 500,
)
report("Their PDF", figure(*printing), "60 s, 500 MB", printing[0] < 60 and printing[1] < 500)
small, large = (run_and_print(book(folder, bills, 1), bills) for bills in (BILLS, 10 * BILLS))
for what, one, ten in zip(("billed and stored", "as PDF"), small, large, strict=True):
    times, memory = ten[0] / one[0], ten[1] / one[1]
    figures = f"{figure(*ten)} against {figure(*one)}: {times:.1f} and {memory:.1f} times"
    report(f"100,000 against 10,000, {what}", figures, "12 and 2 times", times <= 12 and memory <= 2)
