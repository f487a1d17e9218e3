"""The plain interval layout: start, kwh, and optionally kvarh, received_kwh and generated_kwh."""

from collections import Counter
from datetime import datetime
from itertools import groupby, pairwise

from edmond_desk.readers.clock import instants, parse_time
from edmond_desk.readers.series import IntervalFile, Reading, assemble, milliwatt_hours
from edmond_desk.readers.table import Table, heading_key, number_reader
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED, GENERATED, REACTIVE, RECEIVED
from edmond_desk.values.period import DAY, instant, local, time_zone
from edmond_desk.values.refusal import Refusal, listing

_STARTS = ("start", "starttime", "intervalstart")
_CHANNELS = {"kwh": DELIVERED, "kvarh": REACTIVE, "receivedkwh": RECEIVED, "generatedkwh": GENERATED}
_LENGTHS = (60, 120, 180, 300, 360, 600, 720, 900, 1200, 1800, 3600)
_DAYS = range(23 * 3600, 25 * 3600 + 1)
_STEADY_RUN = 12


def is_heading(keys: list[str]) -> bool:
    return any(key in _STARTS for key in keys) and any(key in _CHANNELS for key in keys)


def read_intervals(table: Table, zone: str) -> IntervalFile:
    keys, warnings, problems = table.keys, [], []
    start = next(index for index, key in enumerate(keys) if key in _STARTS)
    columns = {index: _CHANNELS[key] for index, key in enumerate(keys) if key in _CHANNELS}
    if len(set(columns.values())) < len(columns):
        raise Refusal(f"{table.name} has two columns with one heading. Keep the right one.")
    if unused := [text for index, text in enumerate(table.headings) if text and index not in (start, *columns)]:
        warnings.append(f"Columns not used: {words.series(words.quoted(text) for text in unused)}.")
    rows = [row for row in table.rows() if not _is_total(row[1])]
    read_number = number_reader((cells[index] for _, cells in rows for index in columns), table)
    times: list[datetime] = []
    values: list[dict[str, int]] = []
    for row, cells in rows:
        index = start
        try:
            if any(cells[len(keys) :]):
                raise Refusal("There are more cells than headings. Look for a comma inside a number.")
            times.append(parse_time(cells[start]))
            values.append({})
            for index, channel in columns.items():
                if (value := read_number(cells[index])) is not None:
                    values[-1][channel] = milliwatt_hours(value)
        except Refusal as refusal:
            problems.append(f"row {row}, {table.headings[index]}: {refusal.message}")
    if problems:
        raise listing(table.name, problems)

    starts = instants(times, time_zone(zone))
    for (row, cells), second, own in zip(rows, starts, values, strict=True):
        if second is None and any(own.values()):
            problems.append(
                f"row {row} has energy at {cells[start]}, a time that the clock change skips in {zone}. "
                "Give the zone that the file really uses, or correct the row."
            )
    if problems:
        raise listing(table.name, problems)
    if any(when.tzinfo is None for when in times):
        warnings.append(f"Times with no offset are taken as {zone}.")
    lengths = _lengths(table.name, sorted({second for second in starts if second is not None}), zone, warnings)
    readings: dict[str, list[Reading]] = {channel: [] for channel in columns.values()}
    for second, own in zip(starts, values, strict=True):
        for channel, energy in own.items() if second is not None else ():
            readings[channel].append((second, lengths[second], energy))  # type: ignore[arg-type, index]
    if blank := sum(len(own) < sum(map(bool, readings.values())) for own in values):
        warnings.append(f"{words.count(blank, 'row')} with a blank figure: left as a gap, not taken as zero.")
    return assemble(table.name, "Plain CSV", zone, readings, warnings)


def _is_total(cells: list[str]) -> bool:
    first = next(cell for cell in cells if cell)
    return not first[0].isdigit() and heading_key(first).removeprefix("grand") in ("total", "totals", "sum")


def _lengths(name: str, starts: list[int], zone: str, warnings: list[str]) -> dict[int, int]:
    """The layout gives only starts, so a length is the step between rows, and a longer step is a gap."""
    if len(starts) < 2:
        raise Refusal(f"{name} needs at least two rows, to show how long an interval is. Add the rest of the data.")
    steps = [later - earlier for earlier, later in pairwise(starts)]
    if min(steps) in _DAYS:
        clocks = [local(start, zone) for start in starts]
        return {
            start: step if step in _DAYS else instant(at.date() + DAY, zone, at.hour * 60 + at.minute) - start
            for start, step, at in zip(starts, [*steps, 0], clocks, strict=True)
        }
    shortest = min(steps)
    if shortest not in _LENGTHS or any(step % shortest for step in steps):
        odd = next(start for start, step in zip(starts, steps, strict=False) if step == shortest or step % shortest)
        raise Refusal(
            f"{name}: the rows are not evenly spaced near {words.moment(local(odd, zone))}. Intervals must be a day, "
            "an hour, or an even part of an hour. Check the times, and that dates have the month first."
        )
    runs = [(step, len(list(run))) for step, run in groupby(steps)]
    steady = {step for step, count in runs if count >= _STEADY_RUN and step in _LENGTHS}
    if steady and shortest not in steady and Counter(steps)[shortest] < 3:
        odd = starts[steps.index(shortest) + 1]
        raise Refusal(f"{name}: the row near {words.moment(local(odd, zone))} is out of step. Check its time.")
    lengths: list[int] = []
    for step, count in runs:
        own = step == shortest or (count >= _STEADY_RUN and step in steady)
        lengths += [step if own else min(step, lengths[-1] if lengths else shortest)] * count
    if len(set(lengths)) > 1:
        minutes = words.series(str(each // 60) for each in sorted(set(lengths)))
        warnings.append(f"The interval length changes within the file: {minutes} minutes.")
    return dict(zip(starts, [*lengths, lengths[-1]], strict=True))
