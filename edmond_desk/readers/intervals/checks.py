"""Catches tables that read without a fault, but would give nonsense."""

import numpy as np

from edmond_desk.metering.intervals import Integers
from edmond_desk.readers.intervals.collector import Gathered, Piece
from edmond_desk.readers.intervals.rows import RawSeries
from edmond_desk.readers.intervals.vocabulary import ColumnRole, is_register, says
from edmond_desk.readers.sheets.clock import DAY_SECONDS
from edmond_desk.values.period import local

_RUNNING = "The figures only rise, like a register's running total."
_DAY_FIRST = "The dates are a month apart, so they seem to have the day first. Write them like 2026-07-04."
_DAILY = (
    "This column is a total for the day, but the rows are an hour or less apart, so each day would count many times. "
    "Download the usage for each interval."
)
_FEWEST_RISES = 6


def check_series(series: RawSeries, piece: Piece, gathered: Gathered) -> None:
    order = np.argsort(piece.readings.starts, kind="stable")
    starts, values, row = piece.readings.starts[order], piece.readings.values[order], series.rows[0]
    rises = np.diff(values)
    if len(rises) > 1 and rises.min() >= 0 and np.count_nonzero(rises) * 2 > len(rises):
        dwarfed = len(rises) >= _FEWEST_RISES and values[0] > 200 * rises.max() and rises.min() < rises.max()
        if is_register(piece.column) or dwarfed:
            gathered.faults.add(f"{_RUNNING} Import each interval's usage instead.", row, piece.column, piece.sheet)
        elif len(rises) >= _FEWEST_RISES or piece.readings.longest > 3600:
            gathered.warn(f"{_RUNNING} Check that they are usage.")
    if piece.readings.longest <= 3600 and says(piece.column, "daily") and not says(piece.column, "hourly", "interval"):
        gathered.faults.add(_DAILY, row, piece.column, piece.sheet)
    if piece.readings.longest <= 3600 and _a_day_a_month(starts, gathered.zone):
        layout = series.layout
        at = layout.columns.get(ColumnRole.DATE, layout.clock)
        if not any(cell[:4].isdigit() for cell in layout.table.sample(at)):
            gathered.faults.add(_DAY_FIRST, row, layout.table.labels[at], piece.sheet)


def _a_day_a_month(starts: Integers, zone: str) -> bool:
    """As 1/7, 2/7 and 3/7 would be, if they are the first days of July."""
    jumps = np.flatnonzero(np.diff(starts) > DAY_SECONDS)
    if not 0 < len(jumps) < 12 or np.diff(starts)[jumps].min() < 26 * DAY_SECONDS:
        return False
    runs = np.split(starts, jumps + 1)
    days = {local(int(run[len(run) // 2]), zone).day for run in runs}
    return len(days) == 1 and days.pop() <= 12 and all(run[-1] - run[0] <= DAY_SECONDS for run in runs)
