"""Office files read into records, beside the first release, and workbooks beside the same rows as CSV.

Each reading is a process of its own, and counts its CPU time from the file's name to its records.
"""

import csv
import os
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from decimal import Decimal
from itertools import islice
from pathlib import Path
from random import Random

from openpyxl import Workbook

from tests.benchmarks.earlier import TODAY, first_release
from tests.benchmarks.measuring import report

ROWS, ROUNDS = int(os.environ.get("EDMOND_DESK_ROWS", "50000")), 3
_READ = """
import sys, time
from pathlib import Path
import numpy, openpyxl
from edmond_desk.readers.files import read_files
start = time.process_time()
found = read_files([Path(sys.argv[1])], "America/Chicago", "")
print(time.process_time() - start, len(found.rows))
"""


def _dollars(random):
    return Decimal(random.randrange(1, 300_000)).scaleb(-2)


def customers(random):
    place = "Service Address", "City", "State", "ZIP", "Phone"
    service = "Schedule", "Phases", "Cycle", "Meter", "Dials", "Multiplier", "Start Date"
    yield "Account", "Name", *place, *service, "Balance", "Deposit"
    for n in range(ROWS):
        home = f"{n} N Example Ave", "Edmond", "OK", f"730{n % 40:02}", f"405-{n // 10**4:03}-{n % 10**4:04}"
        start = date(2005, 1, 1) + timedelta(days=random.randrange(7000))
        service = "GS-M", 3, n % 20, f"E{n:06}", 5, 40, start
        yield f"{n:07}", f"Customer Number {n}", *home, *service, _dollars(random), Decimal(f"{n % 3 * 250}.00")


def _read_days(n):
    return [date(2025 + month // 12, month % 12 + 1, n % 20 + 1) for month in range(13)]


def history(random):
    yield "Account", "From", "To", "kWh", "kW", "Amount"
    for n in range(ROWS):
        for start, end in zip(days := _read_days(n), days[1:], strict=False):
            yield f"{n:07}", start, end, random.randrange(90_000), _dollars(random) / 10, _dollars(random)


def reads(random):
    yield "Meter", "Read Date", "kWh Read", "kW Read"
    for n in range(ROWS):
        for day in _read_days(n)[:2]:
            yield f"E{n:06}", day, random.randrange(100_000), Decimal(random.randrange(999)).scaleb(-2)


def payments(random):
    yield "Account", "Date", "Amount", "Method", "Reference"
    for n in range(ROWS):
        paid = ("Check", 1000 + random.randrange(9000)) if n % 3 else ("Cash", "")
        yield f"{n:07}", date(2026, 1, n % 28 + 1), _dollars(random), *paid


def written(folder, kind):
    """As CSV and as a workbook, whose figures and dates are numbers."""
    rows = list(islice(kind(Random(1)), ROWS + 1))
    with (text := folder / f"{kind.__name__}.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    sheet = (book := Workbook(write_only=True)).create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(workbook := text.with_suffix(".xlsx"))
    return text, workbook


def seconds(path, code):
    took, count = subprocess.check_output([sys.executable, "-c", _READ, path], cwd=code, text=True).split()
    assert int(count) == ROWS
    return float(took)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        for kind in (customers, history, reads, payments):
            text, workbook = written(Path(scratch), kind)
            sides = (text, first_release()), (text, TODAY), (workbook, TODAY)
            rounds = [[seconds(*side) for side in sides] for _ in range(ROUNDS)]
            then, now, sheets = map(min, zip(*rounds, strict=True))
            figure = f"{then / now:.1f} times as fast: {now:.2f} s against {then:.2f}"
            report(f"{ROWS:,} rows of {kind.__name__} read", figure, "twice the first release", then >= 2 * now)
            figure = f"{sheets / now:.1f} times as long: {sheets:.2f} s"
            report("  from a workbook", figure, "twice the CSV's time", sheets <= 2 * now)


if __name__ == "__main__":
    main()
