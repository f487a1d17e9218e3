"""Puts readers' raw readings together: duplicates, overlaps, signs and gaps are settled here, once."""

import numpy as np
from msgspec.structs import replace

from edmond_desk.metering.intervals import Channel, to_kwh
from edmond_desk.metering.usage import describe_gaps
from edmond_desk.readers.faults import NotElectric
from edmond_desk.readers.intervals.collector import Gathered, MeterPieces, Piece
from edmond_desk.readers.intervals.daylight import clocks_go_back_on
from edmond_desk.readers.intervals.directions import separate_received, settle_directions, settle_signs
from edmond_desk.readers.intervals.utc import HOW_TO_READ_AS_LOCAL
from edmond_desk.readers.series import IntervalFile, ManyMeters, Question, Unanswered
from edmond_desk.values import words
from edmond_desk.values.figures import number
from edmond_desk.values.measures import DELIVERED, Flow
from edmond_desk.values.period import local
from edmond_desk.values.refusal import Refusal

_MOST_METER_WARNINGS = 20


def assemble(gathered: Gathered) -> IntervalFile | ManyMeters:
    if "" in gathered.meters and len(gathered.meters) > 1:
        gathered.faults.add(
            "Some readings name their meter and some do not. Import them separately, or name the meter for all of them."
        )
    # Popped, so that the data is never held twice.
    meters = {key: _one_meter(gathered.meters.pop(key), gathered) for key in list(gathered.meters)}
    gathered.faults.refuse_if_any()
    if not meters:
        raise _nothing_to_read(gathered)
    _warn_of_what_is_unused(gathered)
    outlines, questions, first = tuple(gathered.outlines), frozenset(gathered.questions), next(iter(meters.values()))
    if len(meters) == 1:
        return replace(first, warnings=(*gathered.warnings, *first.warnings), outlines=outlines, questions=questions)
    by_meter = [f"Meter {key}: {text}" for key, meter in meters.items() for text in meter.warnings]
    if (more := len(by_meter) - _MOST_METER_WARNINGS) > 0:
        by_meter[_MOST_METER_WARNINGS:] = [f"This list leaves out {words.count(more, 'more warning')} about meters."]
    several = f"The file holds {len(meters):,} meters. Each is kept separate, and the totals are for all of them."
    return ManyMeters(first.layout, first.zone, meters, (several, *gathered.warnings, *by_meter), outlines, questions)


def _one_meter(pieces: MeterPieces, gathered: Gathered) -> IntervalFile:
    warnings: list[str] = []
    separate_received(pieces.by_channel, warnings)
    channels = {name: _distinct(found, gathered, warnings) for name, found in pieces.by_channel.items()}
    by_flow: dict[Flow, Channel] = {}
    if not gathered.faults.found:  # Otherwise the file is about to be refused.
        settle_directions(channels, warnings)
        settle_signs(gathered.faults.name, channels, warnings)
        by_flow = {Flow(name): channels[name] for name in sorted(channels)}
        warnings += _gaps(by_flow, gathered.zone)
        if DELIVERED not in channels:
            warnings.append(f"There is only {words.series(channels)} energy, and no delivered energy.")
    layout = words.series(dict.fromkeys(gathered.layouts))
    return IntervalFile(layout, gathered.zone, by_flow, tuple(dict.fromkeys(warnings)), pieces.meter, pieces.account)


def _nothing_to_read(gathered: Gathered) -> Refusal:
    name = gathered.faults.name
    if gathered.left_out:
        return Refusal(
            f"{name} has no interval usage that can be billed. It holds only {words.series(gathered.left_out)}. "
            "Download the kWh used in each interval instead."
        )
    if gathered.other_services:
        return NotElectric(name, gathered.other_services)
    return Refusal(f"{name} has no readings in it. Download it again for dates that have usage.")


def _warn_of_what_is_unused(gathered: Gathered) -> None:
    if gathered.other_services:
        gathered.warn(f"The {words.series(sorted(gathered.other_services))} readings are left out.")
    gathered.warn(*(f"The file also holds {what}. Those are left out." for what in gathered.left_out))
    if gathered.choices.unit and Question.UNIT not in gathered.questions:
        gathered.warn(f"The file states its own unit, so the choice of {gathered.choices.unit.symbol} is not used.")
    if gathered.choices.local_clock and Question.CLOCK not in gathered.questions:
        gathered.warn("No time in the file is marked as UTC, so the choice of local clock time changes nothing.")


def _gaps(channels: dict[Flow, Channel], zone: str) -> list[str]:
    warnings = []
    for name, channel in channels.items():
        ends = channel.starts + channel.seconds
        if len(before := np.flatnonzero(ends[:-1] < channel.starts[1:])):
            gaps = list(zip(ends[before].tolist(), channel.starts[before + 1].tolist(), strict=True))
            warnings.append(f"{describe_gaps(gaps, zone, name)} A period with a gap cannot be billed from this data.")
    return warnings


def _distinct(pieces: list[Piece], gathered: Gathered, warnings: list[str]) -> Channel:
    first = pieces[0].readings
    if len(pieces) == 1 and (first.starts[:-1] + first.seconds[:-1] <= first.starts[1:]).all():
        return first
    columns = [
        np.concatenate([getattr(piece.readings, key) for piece in pieces]) for key in ("values", "seconds", "starts")
    ]
    order = np.lexsort(columns)
    repeats = np.logical_and.reduce([np.diff(column[order]) == 0 for column in columns])
    if repeats.any():
        warnings.append(f"{words.count(int(repeats.sum()), 'duplicate reading')} counted only once.")
    order = order[np.concatenate(([True], ~repeats))]
    values, seconds, starts = (column[order] for column in columns)
    for index in np.flatnonzero(starts[:-1] + seconds[:-1] > starts[1:]).tolist():
        _report_conflict(pieces, sorted(order[index : index + 2].tolist()), int(starts[index + 1]), gathered)
    return Channel(starts, seconds, values)


def _report_conflict(pieces: list[Piece], places: list[int], second: int, gathered: Gathered) -> None:
    """Both readings may be real energy, so the advice is never simply to remove one."""
    (earlier, earlier_row, earlier_kwh), (later, row, kwh) = (_reading_at(pieces, place) for place in places)
    when = local(second, gathered.zone)
    message = f"There are two different readings ({earlier_kwh} and {kwh}) for {words.moment(when)}"
    if earlier.file != later.file:
        gathered.faults.add(
            f"{message}, in {_place(earlier, earlier_row)} and in {_place(later, row)}. If the files are for "
            "different meters, import each one to its own meter. If one corrects the other, import the older first."
        )
        return
    if earlier_row:
        message += f", here and in row {earlier_row}"
        message += f" of the sheet {earlier.sheet}" if earlier.sheet != later.sheet else ""
    if gathered.looks_local:
        raise Unanswered(
            f"{later.file}: {message}. The times are marked as UTC but look like local clock time, in which an hour "
            f"repeats each fall. To read them that way, {HOW_TO_READ_AS_LOCAL}.",
            Question.CLOCK,
        )
    if not row:
        advice = "Download one meter at a time, or ask the source for a corrected file."
    elif clocks_go_back_on(when.date(), gathered.zone):
        advice = (
            "The clocks go back that day, so both are probably real. Keep both, and check the time zone or add "
            "each time's offset, such as CDT or CST."
        )
    else:
        advice = (
            "If they are for two meters or two directions, add a Meter or Direction column that says which. "
            "Otherwise, check both times and figures with the source of the file."
        )
    gathered.faults.add(f"{message}. {advice}", row, later.column, later.sheet)


def _place(piece: Piece, row: int) -> str:
    return f"row {row} of {piece.file}" if row else piece.file


def _reading_at(pieces: list[Piece], at: int) -> tuple[Piece, int, str]:
    """Its piece, its row or 0, and its figure."""
    for piece in pieces:
        if at < len(piece.readings):
            break
        at -= len(piece.readings)
    return piece, 0 if piece.rows is None else int(piece.rows[at]), number(to_kwh(piece.readings.values[at]))
