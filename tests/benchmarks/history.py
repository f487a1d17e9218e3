"""Ten times the history: the same accounts with 10 months of bills and with 100, side by side.

It counts CPU time, so other work on the machine hardly moves the ratios.
"""

import os
import shutil
import sys
import tempfile
import time
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path

from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.admin.settings_form import read_new_utility
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.overview import open_overview, reminders
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.reports import catalog
from edmond_desk.desk.reports.catalog import ReportKind
from edmond_desk.values.figures import from_cents
from tests.benchmarks.measuring import MONTH, measured, report
from tests.desk_tasks import correct, file_of, mistake, take_in
from tests.sample_files import load_file

ACCOUNTS, ROUNDS = int(os.environ.get("EDMOND_DESK_HISTORY_ACCOUNTS", "100")), 3
SHORT, LONG = 10, 100
FLAT, LINEAR = 2, 12
"""The most that ten times the history may cost a job that is about one month, and one that is about all of them."""
OF_BALANCES = (ReportKind.AGING, ReportKind.AGING_BY_FUND, ReportKind.DEPOSITS, ReportKind.ROLL_FORWARD)
"""A balance is the sum of every posting so far."""


def _desk(path, month=MONTH):
    """On the day after the month's reads."""
    return Desk.open(path, clock=lambda: datetime.fromisoformat(f"{month.plus(1).first_day}T09:00").astimezone())


def _take_in(desk, heading, rows):
    with tempfile.TemporaryDirectory() as folder:
        return take_in(desk, Path(folder, "file.csv"), "\n".join([heading, *rows]))


def _open_accounts(path, count, start, by_intervals=False):
    create_utility(path, read_new_utility({"name": "Benchmark"}))
    heading = "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date,Interval Billing"
    same = f"9,1,{start},{by_intervals}"
    with _desk(path) as desk:
        _take_in(desk, heading, (f"{n + 1},Shop {n},{n} Elm St,Edmond,OK,73003,GS-M,E{n},{same}" for n in range(count)))


def _dial(month):
    return (month.first_day - date(2010, 1, 1)).days * 300


def _take_reads(desk, month):
    heading = "Meter,Read Date,kWh Read,kW Read"
    _take_in(desk, heading, (f"E{n},{month.first_day},{_dial(month) + n},{40 + n % 9}" for n in range(ACCOUNTS)))


def _take_intervals(desk, month):
    with tempfile.TemporaryDirectory() as folder:
        days = month.first_day, month.plus(1).first_day
        take_in(desk, load_file(Path(folder, "load.csv"), *days, kwh=lambda at: 3 + at.hour % 7), account_id=1)


def _bill(desk, month, count):
    result = run_cycle(desk, RunCycle(month))
    assert result.month_bills == count, result.outcomes[0]
    return result


def book(folder, months, by_intervals):
    """Each month's usage is imported by itself, and billed and paid. The last month's is waiting."""
    count = 1 if by_intervals else ACCOUNTS
    if (path := folder / f"history-{count}-{months}.db").exists():
        return path
    first, building = MONTH.plus(-months), path.with_suffix(".part")
    building.unlink(missing_ok=True)
    _open_accounts(building, count, first.first_day, by_intervals)
    for month in (first.plus(later) for later in range(months + 1)):
        with _desk(building, month) as desk:
            _take_in(desk, "Issuer,Factor,Month,Value", [f"edmond,fca,{month},0.004"])
            if by_intervals:
                _take_intervals(desk, month)
            else:
                for read in (month, month.plus(1)) if month == first else (month.plus(1),):
                    _take_reads(desk, read)
            if month < MONTH:
                billed = _bill(desk, month, count).billed
                paid = (f"{bill.account},{desk.today()},{from_cents(bill.cents)},Cash" for bill in billed)
                _take_in(desk, "Account,Date,Amount,Method", paid)
    return building.rename(path)


def _open(desk):
    reminders(open_overview(desk, 1))


def _correct(desk):
    """The last bill's closing read."""
    read = f"{file_of(desk, 1).meters[0].id}/{MONTH.first_day}"
    form = {"kind": "read", "read": read, f"{read}/kwh": str(_dial(MONTH) - 500), "reason": "Misread"}
    correct(desk, mistake(desk, 1, form))


def _report(kind, desk):
    catalog.month_report(desk, kind, MONTH.plus(-1))


def _verify(desk):
    assert verify(desk).differences == ()


def _cpu_ms(action, desk):
    start = time.process_time()
    action(desk)
    return (time.process_time() - start) * 1000


def _on_a_copy(path, action):
    with tempfile.TemporaryDirectory() as scratch, _desk(shutil.copy(path, scratch)) as desk:
        open_overview(desk, 1)  # The connection and the tariffs are ready, as in an open window.
        return _cpu_ms(action, desk)


def compare(what, sides, most, timer):
    rounds = [[timer(side) for side in sides] for _ in range(ROUNDS)]
    short, long = map(min, zip(*rounds, strict=True))
    report(
        what, f"{long / short:.1f} times: {long:,.0f} ms against {short:,.0f}", f"{most} times", long <= most * short
    )


def _daily_reads(days):
    start = MONTH.first_day - timedelta(days)
    rows = [f"E{n},{start + timedelta(day)},{day * 300 + n}" for n in range(5) for day in range(days)]
    with tempfile.TemporaryDirectory() as scratch:
        _open_accounts(path := Path(scratch, "reads.db"), 5, start)
        with _desk(path) as desk:
            return _cpu_ms(lambda desk: _take_in(desk, "Meter,Read Date,kWh Read", rows), desk)


def main():
    folder = Path(sys.argv[1]).parent
    print(f"Ten times the history: {LONG} months against {SHORT}", flush=True)
    compare("Five meters, 1,200 daily reads against 120", (120, 1200), LINEAR, _daily_reads)
    by_reads, by_intervals = ([book(folder, months, kind) for months in (SHORT, LONG)] for kind in (False, True))
    reports = [
        (catalog.TITLES[kind], by_reads, LINEAR if kind in OF_BALANCES else FLAT, partial(_report, kind))
        for kind in catalog.MONTHLY
    ]
    for what, books, most, action in (
        ("An account opened", by_reads, LINEAR, _open),
        ("  with 15-minute data", by_intervals, LINEAR, _open),
        (f"A run of {ACCOUNTS:,} accounts", by_reads, FLAT, partial(_bill, month=MONTH, count=ACCOUNTS)),
        ("  of one with 15-minute data", by_intervals, FLAT, partial(_bill, month=MONTH, count=1)),
        ("The last bill corrected", by_reads, LINEAR, _correct),
        *reports,
        ("Verify", by_reads, LINEAR, _verify),
        ("  one account with 15-minute data", by_intervals, LINEAR, _verify),
    ):
        compare(what, books, most, partial(_on_a_copy, action=action))
    short, long = (measured("verify", "--db", path)[1] for path in by_intervals)
    report(
        "  its memory", f"{long / short:.2f} times: {long:.0f} MB against {short:.0f}", "1.2 times", long <= 1.2 * short
    )


if __name__ == "__main__":
    main()
