"""Homes with four services against homes with electricity alone, each with a year of bills, side by side.

It counts this process's own CPU time, so other work on the machine hardly moves the ratios.
"""

import os
import shutil
import statistics
import sys
import tempfile
import time
from datetime import date
from itertools import product
from pathlib import Path

from edmond_desk.desk.core import workers
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import batch
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from tests.benchmarks.counter import sit_at
from tests.benchmarks.measuring import measured, report
from tests.documents import town
from tests.homes import take_in_text

HOMES, ROUNDS = int(os.environ.get("EDMOND_DESK_HOMES", "300")), 5
MONTHS = [town.JULY.plus(ago) for ago in range(-12, 1)]
BOOKS = ("electric", "four-services")


def _reads(prefix, heading, usual):
    yield f"Meter,Read Date,{heading}"
    for home in range(HOMES):
        dial = 0
        for place, month in enumerate([MONTHS[0].plus(-1), *MONTHS]):
            dial += usual + (home * 37 + place * 53) % (usual // 4)
            yield f"{prefix}{home},{month.first_day.replace(day=5)},{dial}"


def _files(has_four):
    start = date(2025, 6, 5)
    yield (town.FILES / "rates.csv").read_text().splitlines()
    yield ["Issuer,Factor,Month,Value", *(f"town,fca,{month},0.004" for month in MONTHS)]
    yield [
        "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date",
        *(f"{20000 + n},Sample Home {n},{n + 1} Elm St,Edmond,OK,73003,R-1,E{n},5,1,{start}" for n in range(HOMES)),
    ]
    yield _reads("E", "kWh Read", 1100)
    if has_four:
        rows = ("{0},W-1,W{1},6,1,5/8 in,", "{0},S-1,,,,,", "{0},T-1,,,,,1")
        heading = "Account,Schedule,Meter,Dials,Multiplier,Meter Size,Units"
        yield [heading, *(row.format(20000 + n, n) for n in range(HOMES) for row in rows)]
        yield _reads("W", "Water Read", 5000)


def book(folder, name):
    if not (path := folder / f"{name}-{HOMES}.db").exists():
        measured("init", "--db", path, "--name", "Sample Town")
        with Desk.open(path) as desk:
            for lines in _files(name == BOOKS[1]):
                take_in_text(desk, "\n".join(lines))
            for month in MONTHS[:-1]:
                _bill(desk, month)
    return path


def _bill(desk, month):
    result = run_cycle(desk, RunCycle(month))
    assert result.month_bills == HOMES, result.outcomes[0]


def _print(desk):
    (document,) = batch.documents(desk, batch.mailings(desk, MONTHS[-1]))
    assert sum(document.piece_pages) == HOMES


def cpu_ms(action, *given):
    start = time.process_time()
    action(*given)
    return (time.process_time() - start) * 1000


def compare(what, electric, four):
    ratio = statistics.median(many / one for one, many in zip(electric, four, strict=True))
    figure = f"{ratio:.2f} times: {statistics.median(four):.2f} ms against {statistics.median(electric):.2f}"
    report(f"Four services to one: {what}", figure, "2 times", ratio <= 2)


def openings(path, clerk):
    clerk.window.open_database(str(path))
    for home in range(min(HOMES, 8)):
        clerk.find(str(20000 + home))
        yield cpu_ms(clerk.press, "Return")
        assert clerk.customer == f"Sample Home {home}"


def main():
    workers.FEWEST_TO_SHARE = HOMES + 1  # So that all of the time is counted.
    books = [book(Path(sys.argv[1]).parent, name) for name in BOOKS]
    for is_taxed in (False, True):
        billed, printed = ([], []), ([], [])
        for _, (side, path) in product(range(ROUNDS), enumerate(books)):
            with tempfile.TemporaryDirectory() as scratch, Desk.open(shutil.copy(path, scratch)) as desk:
                if is_taxed:  # Three jurisdictions tax every service.
                    town.levy_taxes(desk)
                billed[side].append(cpu_ms(_bill, desk, MONTHS[-1]) / HOMES)
                printed[side].append(cpu_ms(_print, desk) / HOMES)
        compare(f"billed, {'taxed' if is_taxed else 'untaxed'}", *billed)
        compare(f"printed, {'taxed' if is_taxed else 'untaxed'}", *printed)
    clerk, opened = sit_at(str(books[0])), ([], [])
    for _, (side, path) in product(range(ROUNDS), enumerate(books)):
        opened[side].append(statistics.median(openings(path, clerk)))
    compare("opened", *opened)
    clerk.window.close_database()


if __name__ == "__main__":
    main()
