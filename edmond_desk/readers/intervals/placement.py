"""Turns a series' clock times into instants, and its figures into energy."""

import numpy as np

from edmond_desk.metering.intervals import Channel, Integers
from edmond_desk.readers.intervals.collector import BLANK, Gathered, Piece, energy_of, peak_demand
from edmond_desk.readers.intervals.daylight import Flags, both_ways, energy_in_skipped_hour, instants
from edmond_desk.readers.intervals.lengths import Uneven, lengths_of
from edmond_desk.readers.intervals.rows import RawSeries
from edmond_desk.readers.intervals.times import AS_UTC, BY_DURATION, BY_END, DAY_END, EXACT, shortfall
from edmond_desk.readers.intervals.utc import note_utc_times
from edmond_desk.readers.intervals.vocabulary import ColumnRole
from edmond_desk.readers.sheets.clock import DAY_SECONDS
from edmond_desk.values import words
from edmond_desk.values.record import Record


class _Times(Record, frozen=True):
    walls: Integers
    amounts: Integers
    seconds: Integers
    marks: Integers
    zone: str

    @property
    def exact(self) -> Flags:
        return (self.marks & EXACT).astype(bool)

    def at(self, walls: Integers) -> tuple[Integers, Flags]:
        return instants(walls, self.exact, self.amounts, self.amounts != BLANK, self.zone)


def place(series: RawSeries, part: slice, gathered: Gathered, usual: int = 0) -> Piece:
    """`usual` is the length of the other meters' intervals, for a meter with one row."""
    layout, table = series.layout, series.layout.table
    numbers = np.asarray(series.rows)[part]
    walls, amounts, stated, marks = (
        np.asarray(column, np.int64)[part] for column in (series.times, series.amounts, series.seconds, series.marks)
    )
    as_utc = bool((marks & AS_UTC).all())
    rows = _Times(walls, amounts, stated, marks, gathered.zone if as_utc else layout.preamble.zone or gathered.zone)
    nothing = Piece(Channel.of([]), table.sheet.name)

    def fault(message: str, at: int) -> None:
        gathered.faults.add(message, int(numbers[at]), table.labels[layout.clock], table.sheet.title)

    if not (rows.exact.all() or as_utc):
        gathered.warn(f"Times with no offset are read as {rows.zone} time.")
    try:
        starts, seconds, skipped = _intervals(series, rows, gathered, usual)
    except Uneven as uneven:
        fault(uneven.message, int(abs(rows.at(walls)[0] - uneven.second).argmin()))
        return nothing
    filled = amounts != BLANK
    for at in np.flatnonzero(skipped & filled & (amounts != 0)).tolist():
        fault(energy_in_skipped_hour(int(walls[at]), rows.zone), at)
    keep = filled & ~skipped
    for at in np.flatnonzero(keep & (seconds <= 0)).tolist():
        fault("This interval does not end after it starts. Check its times.", at)
    keep &= seconds > 0
    starts, seconds, amounts = starts[keep], seconds[keep], amounts[keep]
    if not len(starts):
        return nothing
    if series.unit.is_power:
        if seconds.max() > 3600:
            gathered.leave_out(peak_demand(series.unit))
            return nothing
        gathered.warn(f"{series.unit.symbol} is read as the average over each interval.")
        amounts = energy_of(amounts, seconds)
    if seconds.min() != seconds.max() and len(short := np.unique(seconds[seconds <= 3600])) > 1:
        minutes = words.series(str(length // 60) for length in short.tolist())
        gathered.warn(f"The interval length changes within the file: {minutes} minutes.")
    readings, column = Channel(starts, seconds, amounts), "" if series.value.slot else table.labels[series.value.index]
    if as_utc:
        note_utc_times(readings, gathered)
    return Piece(readings, table.sheet.name, numbers[keep], column, table.sheet.title)


def _intervals(series: RawSeries, rows: _Times, gathered: Gathered, usual: int) -> tuple[Integers, Integers, Flags]:
    columns = series.layout.columns
    if (rows.marks & BY_END).all():
        return _from_both(rows)
    ending = ColumnRole.START not in columns and not series.value.slot and ColumnRole.END in columns
    if ending or ColumnRole.TIME in columns:
        short = shortfall(int(rows.walls[0])) if len(rows.walls) > 1 and not (np.diff(rows.walls) % 300).any() else 0
        walls = _with_day_ends(rows.walls + short)
        if not ending and (rows.walls % DAY_SECONDS).any():
            ending = series.layout.preamble.ending or _look_like_ends(walls, rows)
            edge = "end" if ending else "start"
            gathered.warn(f"The times do not say which end of an interval they mark. They are read as its {edge}.")
        if ending:
            return _from_ends(_Times(walls, rows.amounts, rows.seconds, rows.marks, rows.zone), usual)
    starts, skipped = rows.at(rows.walls)
    seconds = _lengths(starts, skipped, rows, False, usual)
    if (rows.marks & BY_DURATION).all() and (seconds < rows.seconds)[(rows.seconds <= 3600) & ~skipped].any():
        gathered.warn("The stated duration is longer than the step between rows. The step is used.")
    return starts, seconds, skipped


def _lengths(times: Integers, skipped: Flags, rows: _Times, ending: bool, usual: int) -> Integers:
    seconds, real = rows.seconds.copy(), ~skipped
    stated = (rows.marks & (BY_DURATION | BY_END) != 0) & (seconds > 0)
    hint = int(seconds.max()) if stated.any() else 0
    if not real.any():
        return seconds
    if (stated | (rows.amounts == BLANK)).all() and 0 < hint < DAY_SECONDS:
        distinct, first = np.unique(times[real & stated], return_index=True)
        claimed = seconds[real & stated][first]
        if (np.diff(distinct) >= (claimed[1:] if ending else claimed[:-1])).all():
            return seconds
    if times.min() == times.max() and (hint or usual):
        return np.full_like(seconds, hint or usual)
    seconds[real] = lengths_of(times[real], rows.zone, ending, hint)
    return seconds


def _from_both(rows: _Times) -> tuple[Integers, Integers, Flags]:
    """The clock's own difference between start and end is an hour out across a change."""
    walls, seconds, naive = rows.walls, rows.seconds, ~rows.exact
    if not (seconds % DAY_SECONDS).any() and not (walls % DAY_SECONDS).any():
        distinct, first = np.unique(walls, return_index=True)
        if not seconds.all() or (len(distinct) > 1 and (np.diff(distinct) == seconds[first][:-1] + DAY_SECONDS).all()):
            seconds = seconds + DAY_SECONDS  # The end date is the last day, not the day after.
    if not naive.any():
        return walls, seconds, naive
    end_early, end_late = both_ways(walls + seconds, rows.zone)
    backward = naive & (seconds <= 0) & (end_early < end_late)
    if backward.any():
        # The first row of the repeated hour may start at 02:00, by the clock that has just been put back.
        start_early, start_late = both_ways(walls, rows.zone)
        walls = np.where(backward & (start_early == start_late), walls - (end_late - end_early), walls)
        seconds = np.where(backward, seconds + end_late - end_early, seconds)
    starts, skipped = rows.at(walls)
    elapsed = end_early - starts
    across = naive & ~backward & (seconds > 3600) & (elapsed > 0) & ((elapsed < seconds) | (seconds >= DAY_SECONDS))
    return starts, np.where(across, elapsed, seconds), skipped


def _from_ends(rows: _Times, usual: int) -> tuple[Integers, Integers, Flags]:
    """At a change, a label is either the clock as the interval ends, or its start plus its length."""
    steps, counts = np.unique(np.diff(np.unique(rows.walls)), return_counts=True)
    step = int(steps[counts.argmax()]) if len(steps) and steps[0] <= 3600 else 0

    def tried(back: int) -> tuple[int, Integers, Flags]:
        ends, skipped = rows.at(rows.walls - back)
        return int((np.diff(np.sort(ends[~skipped])) != step).sum() + skipped.sum()), ends + back, skipped

    _, ends, skipped = min(map(tried, (step, 0)), key=lambda attempt: attempt[0])
    seconds = _lengths(ends, skipped, rows, True, usual)
    return ends - seconds, seconds, skipped


def _with_day_ends(walls: Integers) -> Integers:
    """A 00:00 that follows 23:45 under the same date is that day's end."""
    steps = np.diff(walls)
    near = (steps >= DAY_SECONDS - 3600) & (steps < DAY_SECONDS), (steps > 0) & (steps <= 3600)
    back = (-steps >= DAY_SECONDS - 3600) & (-steps < DAY_SECONDS), (steps < 0) & (steps >= -3600)
    late, early = (
        np.append(after, False) | np.insert(before, 0, False) for after, before in zip(near, back, strict=True)
    )
    moved: Integers = walls + DAY_SECONDS * ((walls % DAY_SECONDS == 0) & late & ~early)
    return moved


def _look_like_ends(walls: Integers, rows: _Times) -> bool:
    """They reach 24:00, stop just short of the hour, or run from just after one midnight up to another."""
    if (rows.marks & DAY_END).any() or (walls != rows.walls).any():
        return True
    distinct = np.unique(walls)
    whole_days = len(distinct) > 2 and not distinct[-1] % DAY_SECONDS and not rows.exact.any()
    return whole_days and bool(distinct[0] % DAY_SECONDS == distinct[1] - distinct[0] <= 3600)
