"""Moving in from another system's files, beside the first release. EDMOND_DESK_ROWS sets the number of accounts."""

import csv
import os
import sqlite3
import tempfile
from contextlib import closing
from datetime import date
from pathlib import Path
from random import Random

from tests.benchmarks.earlier import TODAY, first_release
from tests.benchmarks.measuring import measured, report

ACCOUNTS = int(os.environ.get("EDMOND_DESK_ROWS", "50000"))
_NAMES = ("Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Ginkgo", "Hazel", "Ironwood", "Juniper", "Locust")
_TRADES = ("Bakery", "Welding", "Laundry", "Dental", "Auto Repair", "Cafe", "Hardware")
_TOTALS = (
    "SELECT (SELECT count(*) FROM account), (SELECT count(*) FROM old_bill), (SELECT count(*) FROM meter_read), "
    "(SELECT sum(cents) FROM posting WHERE book = 'receivable')"
)


def _read_day(n, month):
    """Month 0 is January 2025."""
    return date(2025 + month // 12, month % 12 + 1, n % 20 + 2)


def _owed(n):
    return f"{Random(n).randrange(5_000, 90_000) / 100:.2f}"


def customers(numbers, random):
    place, service = ("Service Address", "City", "State", "ZIP", "Phone"), ("Schedule", "Phases", "Cycle")
    yield "Account", "Name", *place, *service, "Meter", "Dials", "Multiplier", "Start Date", "Balance", "Deposit"
    for n in numbers:
        name = f"{random.choice(_NAMES)} {random.choice(_TRADES)} {n}"
        home = f"{n % 9000 + 100} N {random.choice(_NAMES)} Ave", "Edmond", "OK", f"730{n % 40:02}"
        start, phone = date(random.randrange(2005, 2025), n % 12 + 1, 1), f"405-{200 + n // 10**4}-{n % 10**4:04}"
        yield f"{n:07}", name, *home, phone, "GS-M", 3, n % 20 + 1, f"E{n:06}", 5, 1, start, _owed(n), n % 3 * 250


def history(numbers, random):
    yield "Account", "From", "To", "kWh", "kW", "Amount"
    for n in numbers:
        for month in range(12):
            kwh = random.randrange(3000, 5000)
            yield f"{n:07}", _read_day(n, month), _read_day(n, month + 1), kwh, f"{kwh / 200:.1f}", f"{kwh / 9:.2f}"


def reads(numbers, random):
    yield "Meter", "Read Date", "kWh Read", "kW Read"
    for n in numbers:
        first, kwh = random.randrange(90_000), random.randrange(3000, 5000)
        yield f"E{n:06}", _read_day(n, 12), first, ""
        yield f"E{n:06}", _read_day(n, 13), first + kwh, f"{kwh / 200:.1f}"


def payments(numbers, random):
    yield "Account", "Date", "Amount", "Method", "Reference"
    for n in numbers:
        paid = ("Check", random.randrange(1000, 10_000)) if n % 3 else ("Cash", "")
        yield f"{n:07}", date(2026, 1, n % 10 + 22), _owed(n), *paid


def written(folder, kind, numbers):
    with (path := folder / f"{kind.__name__}.csv").open("w", newline="") as file:
        csv.writer(file).writerows(kind(numbers, Random(1)))
    return path


def main():
    with tempfile.TemporaryDirectory() as scratch:
        sides = {Path(scratch, "then.db"): first_release(), Path(scratch, "now.db"): TODAY}
        for database, code in sides.items():
            measured("init", "--name", "Example", "--db", database, code=code)
        seconds = []
        for kind in (customers, history, reads, payments):
            path = written(Path(scratch), kind, range(1, ACCOUNTS + 1))
            (then, was), (now, size) = (measured("import", path, "--db", at, code=code) for at, code in sides.items())
            print(f"  {kind.__name__.title():<12}{now:.1f} s, {size:.0f} MB, against {then:.1f} s, {was:.0f} MB")
            seconds.append((then, now))
        stored = set()
        for database in sides:
            with closing(sqlite3.connect(database)) as db:
                stored.add(db.execute(_TOTALS).fetchone())
        assert stored == {(ACCOUNTS, 12 * ACCOUNTS, 3 * ACCOUNTS, 0)}, stored
    then, now = map(sum, zip(*seconds, strict=True))
    figure = f"{then / now:.1f} times as fast: {now:.1f} s against {then:.1f}"
    report(f"{ACCOUNTS:,} accounts moved in", figure, "twice the first release", then >= 2 * now)


if __name__ == "__main__":
    main()
