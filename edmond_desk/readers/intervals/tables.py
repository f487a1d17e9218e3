"""Reads an interval table, and settles which of its series count."""

from collections.abc import Iterator
from itertools import pairwise, permutations

import numpy as np
from msgspec.structs import replace

from edmond_desk.metering.intervals import PER_KWH
from edmond_desk.readers import limits
from edmond_desk.readers.faults import Faults
from edmond_desk.readers.intervals.blocks import series_in
from edmond_desk.readers.intervals.checks import check_series
from edmond_desk.readers.intervals.collector import BLANK, Gathered, Piece
from edmond_desk.readers.intervals.layout import Layout
from edmond_desk.readers.intervals.placement import place
from edmond_desk.readers.intervals.rows import RawSeries
from edmond_desk.readers.intervals.vocabulary import ColumnRole
from edmond_desk.readers.mapping import ColumnMap, unused_warning
from edmond_desk.readers.sheets import cells
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED, RECEIVED
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_NET_ROUNDING = PER_KWH // 50


class _Placed(Record, frozen=True):
    """`findings` keeps a series' faults and warnings apart, because they only count if it is used."""

    series: RawSeries
    piece: Piece
    findings: Gathered

    @property
    def order(self) -> tuple[bool, int]:
        return self.series.unit.is_power, int(self.piece.readings.seconds.min())


def read_intervals(layout: Layout, mapping: ColumnMap, gathered: Gathered) -> None:
    before = len(gathered.faults.found)
    every = series_in(layout, mapping, gathered)
    gathered.layouts.append("One row per day" if layout.values[0].slot else "One row per interval")
    gathered.outlines.append(layout.outline)
    gathered.warn(*unused_warning(layout.outline))
    by_owner: dict[tuple[str, str], list[RawSeries]] = {}
    for series in every:
        if series.amounts.count(BLANK) < len(series.amounts):
            by_owner.setdefault((series.meter, "" if series.meter else series.account), []).append(series)
    if len(by_owner) > limits.MOST_METERS:
        raise limits.too_many(layout.table.sheet.name, limits.MOST_METERS, "meters")
    if len(gathered.faults.found) > before:
        return  # The rows left out would only show as more faults.
    every.clear()
    several, usual, blank = len(by_owner) > 1, 0, 0
    # Popped, so that each meter's raw rows are freed as it is placed. Those with one row come last.
    for owner in sorted(by_owner, key=lambda owner: len(by_owner[owner][0].times) < 2):
        every = by_owner.pop(owner)
        meter = _number(every[0], ColumnRole.METER, several, gathered)
        account = _number(every[0], ColumnRole.ACCOUNT, several, gathered)
        by_channel: dict[str, list[_Placed]] = {}
        for series in every:
            for channel, part in _directions(series, gathered):
                findings = Gathered(gathered.zone, Faults(gathered.faults.name), gathered.choices)
                placed = _Placed(series, place(series, part, findings, usual), findings)
                by_channel.setdefault(channel, []).append(placed)
        for channel, candidates in by_channel.items():
            for placed in _finest(candidates, gathered):
                if len(placed.piece.readings):
                    usual = int(placed.piece.readings.seconds[0])
                    check_series(placed.series, placed.piece, placed.findings)
                gathered.adopt(placed.findings)
                blank += placed.series.amounts.count(BLANK)
                gathered.add(meter, account, channel, placed.piece)
    if blank:
        gathered.warn(f"The file has {words.count(blank, 'blank figure')}. A blank is left as a gap, not read as zero.")


def _number(series: RawSeries, role: ColumnRole, several: bool, gathered: Gathered) -> str:
    """One meter's usage is of use without its number; several cannot be told apart."""
    try:
        return cells.identifier(series.meter if role == ColumnRole.METER else series.account)
    except Refusal as refusal:
        table, at = series.layout.table, series.layout.columns.get(role)
        if several and (role == ColumnRole.METER or not series.meter):
            gathered.faults.add(
                refusal.message, series.rows[0], "" if at is None else table.labels[at], table.sheet.title
            )
        else:
            gathered.warn(f"The {role} number is left out. {refusal.message}")
        return ""


def _directions(series: RawSeries, gathered: Gathered) -> Iterator[tuple[str, slice]]:
    """Unlabeled blocks for the same times are delivered, received and net, where their signs and sums prove it."""
    parts = [slice(*edges) for edges in pairwise(dict.fromkeys([*series.blocks, len(series.times)]))]
    if (
        series.channel == DELIVERED
        and len(parts) in (2, 3)
        and all(series.times[part] == series.times[parts[0]] for part in parts)
    ):
        amounts = np.asarray(series.amounts)
        for delivered, received, *net in permutations(parts):
            taken, back = amounts[delivered], amounts[received]
            if (
                taken.min() >= 0 >= back.max()
                and back.min() > BLANK
                and all((abs(taken + back - amounts[part]) <= _NET_ROUNDING).all() for part in net)
            ):
                gathered.warn(
                    "The file repeats its times with no direction given. The positive block is read as delivered "
                    f"and the negative one as received{', and their net is left out' if net else ''}."
                )
                yield from ((DELIVERED, delivered), (RECEIVED, received))
                return
    yield series.channel, slice(None)


def _finest(candidates: list[_Placed], gathered: Gathered) -> Iterator[_Placed]:
    """The same energy may be given at two lengths, or as both kWh and kW. It counts once."""
    yield from (placed for placed in candidates if not len(placed.piece.readings))
    ranked = sorted((placed for placed in candidates if len(placed.piece.readings)), key=lambda placed: placed.order)
    yield from ranked[:1]
    for other in ranked[1:]:
        kept, piece = ranked[0].piece.readings, other.piece
        apart = (piece.readings.ends <= kept.starts.min()) | (piece.readings.starts >= kept.ends.max())
        if other.order == ranked[0].order or apart.all():
            yield other
            continue
        gathered.warn("The file gives the same dates twice, at two lengths or in two units. The finer energy is used.")
        if apart.any() and piece.rows is not None:
            yield replace(other, piece=replace(piece, readings=piece.readings.take(apart), rows=piece.rows[apart]))
