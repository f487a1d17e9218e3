"""Checks a history file's periods against each other and the calendar."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from operator import attrgetter

from edmond_desk.desk.imports.findings import Findings
from edmond_desk.readers.office.rows import HistoryRow
from edmond_desk.values import words
from edmond_desk.values.period import DAY, LONGEST_PERIOD, Period

OVERLAPS = "Check the dates. If one of the bills was canceled and rebilled, keep only the rebill."


def check_history_alone(findings: Findings, rows: Sequence[HistoryRow], today: date) -> timedelta:
    """Returns what to add to each row's end: some systems give the last day of service, and not the day of the read."""
    by_series = defaultdict(list)
    for row in rows:
        by_series[row.series].append(row)
    neighbors = [pair for series in by_series.values() for pair in pairwise(sorted(series, key=attrgetter("start")))]
    steps = Counter((after.start - before.end).days for before, after in neighbors)
    shift = DAY if steps[1] and not steps[0] else timedelta()
    if shift:
        findings.warn("Each period starts the day after the last ends, so its end is taken as its last day of service.")
    for row in rows:
        if row.end > today:
            findings.fault(row, "end", f"{words.day(row.end)} is in the future. Check the date.")
        elif (days := (row.end + shift - row.start).days) > LONGEST_PERIOD:
            findings.fault(row, "end", f"This period has {days:,} days. Check the dates.")
        elif row.revenue_month and abs(row.revenue_month.since(Period(row.start, row.end + shift).default_month)) > 1:
            message = f"{row.revenue_month.label} is far from this period. Check the dates and the month."
            findings.fault(row, "revenue_month", message)
    for before, after in neighbors:
        if after.start < before.end + shift:
            findings.fault(after, "start", f"This period overlaps the one in row {before.row}. {OVERLAPS}")
    return shift
