"""Reading made-up files of each large kind: python -m tests.benchmarks.reading

Each file is read in a process of its own, so that its peak memory is its own.
"""

import json
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path
from random import Random

import psutil

from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.admin.settings_form import read_new_utility
from tests.benchmarks.measuring import measured, report, timed

MOST_MB = 500
MOST_TIMES = 12
"""In proportion, with a fifth allowed for the noise between two runs."""


def peak_mb():
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    if sys.platform == "linux":  # There, getrusage starts a child from its parent's peak.
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def read_one(path):
    from edmond_desk.desk.imports import files
    from edmond_desk.desk.pricing.case_loader import shipped_library

    shipped_library()
    found = []
    took = timed(lambda: found.append(files.read_for_import(None, [path])))
    if isinstance(found[0], files.OfficeFile):
        count = len(found[0].rows)
    else:
        count = sum(meter.count for meter in getattr(found[0], "meters", {"": found[0]}).values())
    print(json.dumps([took / 1000, peak_mb(), count]))


def quarters(years):
    from tests.sample_files import moments

    random = Random(1)
    return [(at, random.randrange(30_000)) for at in moments(f"{2026 - years}-01-01", "2026-01-01", 15)]


def portal_csv(file, years):
    rows = quarters(years)
    file.write("Name,A Customer\nAccount Number,0042\n\nTYPE,DATE,START TIME,END TIME,IMPORT (kWh),EXPORT (kWh),COST\n")
    for at, wh in rows:
        times = f"{at:%Y-%m-%d,%H:%M,%H}:{at.minute + 14:02}"
        file.write(f"Electric usage,{times},{wh / 1000:.3f},{wh % 977 / 1000:.3f},${wh / 9000:.2f}\n")
    return len(rows)


def plain_csv(file, years):
    rows = quarters(years)
    file.write("start,kwh\n")
    file.writelines(f"{at.isoformat()},{wh / 1000:.3f}\n" for at, wh in rows)
    return len(rows)


def xml(file, years):
    from tests.sample_files import green_button

    rows = quarters(years)
    file.write(green_button([(int(at.timestamp()), 900, wh) for at, wh in rows]).replace("><", ">\n    <"))
    return len(rows)


def many_meters(file, meters):
    random, times = Random(1), [f"{at:%m/%d/%Y %H:%M}" for at, _ in quarters(1)[:2976]]
    file.write("Meter,Interval Start,Delivered kWh,Received kWh\n")
    for meter in range(meters):
        file.writelines(f"E{meter:06},{at},{random.random() * 9:.3f},{random.random():.3f}\n" for at in times)
    return meters * len(times)


def customers(file, count):
    random = Random(1)
    file.write(
        "Account,Name,Service Address,City,State,ZIP,Phone,Schedule,Phases,Cycle,Meter,Dials,Multiplier,"
        "Start Date,Balance,Deposit\n"
    )
    for n in range(count):
        start = date(2005, 1, 1) + timedelta(days=random.randrange(7000))
        file.write(
            f"{n:07},Customer Number {n},{n} N Example Ave,Edmond,OK,730{n % 40:02},405-{n // 10**4:03}-{n % 10**4:04},"
            f"GS-M,3,{n % 20},E{n:06},5,40,{start},{random.randrange(300_000) / 100:.2f},{n % 3 * 250}.00\n"
        )
    return count


def measure(folder, write, size):
    with (folder / "file").open("w") as file:
        written = write(file, size)
    command = [sys.executable, "-m", "tests.benchmarks.reading", "--read", folder / "file"]
    seconds, megabytes, count = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    assert count == written
    return seconds, megabytes, f"{seconds:.2f} s, {megabytes:.0f} MB, {count:,} rows"


def import_customers(folder):
    """By the `import` command, from launch to exit, into a new utility."""
    figures = []
    for count in (50_000, 500_000):
        with (folder / "file").open("w") as file:
            customers(file, count)
        create_utility(database := folder / f"{count}.db", read_new_utility({"name": "Benchmark"}))
        figures.append(measured("import", folder / "file", "--db", database))
    (first, small), (seconds, megabytes) = figures
    report("50,000 customers imported", f"{first:.1f} s, {small:.0f} MB", "under 30 s", first < 30)
    figure, met = (
        f"{seconds:.0f} s, {megabytes:.0f} MB, {seconds / first:.1f} times",
        seconds <= MOST_TIMES * first and megabytes < MOST_MB,
    )
    report("  ten times the size", figure, f"at most {MOST_TIMES} times, under {MOST_MB} MB", met)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        for what, write, size, most_seconds in (
            ("A year of 15-minute data, plain CSV", plain_csv, 1, 1),
            ("A year of 15-minute data, portal CSV", portal_csv, 1, 1),
            ("A year of 15-minute data, XML", xml, 1, 1),
            ("A month of 15-minute data, 100 meters", many_meters, 100, 8.5),  # As many rows a second as a year.
        ):
            first, _, figure = measure(Path(scratch), write, size)
            report(what, figure, f"under {most_seconds} s", first < most_seconds)
            seconds, megabytes, figure = measure(Path(scratch), write, 10 * size)
            met = seconds <= MOST_TIMES * first and megabytes < MOST_MB
            target = f"at most {MOST_TIMES} times, under {MOST_MB} MB"
            report("  ten times the size", f"{figure}, {seconds / first:.1f} times", target, met)
        import_customers(Path(scratch))


if __name__ == "__main__":
    read_one(Path(sys.argv[2])) if "--read" in sys.argv else main()
