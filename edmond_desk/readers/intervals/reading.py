"""Reads an interval table, and settles which of its series count."""

from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from edmond_desk.metering.intervals import PER_KWH
from edmond_desk.readers import limits
from edmond_desk.readers.faults import Faults
from edmond_desk.readers.intervals.blocks import series_in
from edmond_desk.readers.intervals.layout import Layout
from edmond_desk.readers.intervals.placing import place
from edmond_desk.readers.intervals.rows import BLANK, Series
from edmond_desk.readers.intervals.sense import check_sense
from edmond_desk.readers.intervals.vocabulary import is_power
from edmond_desk.readers.mapping import ColumnMap, unused_warning
from edmond_desk.readers.series import Gathered, Piece
from edmond_desk.readers.sheets import cells
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED, RECEIVED
from edmond_desk.values.refusal import Refusal

_NET_ROUNDING = PER_KWH // 50


class _Placed(NamedTuple):
    """`said` keeps a series' faults and warnings apart, because they only count if it is used."""

    series: Series
    piece: Piece
    said: Gathered

    @property
    def order(self) -> tuple[bool, int]:
        return is_power(self.series.unit), int(self.piece.readings.seconds.min())


def read_intervals(layout: Layout, mapping: ColumnMap, gathered: Gathered) -> None:
    before = len(gathered.faults.found)
    every = series_in(layout, mapping, gathered)
    gathered.layouts.append("A row a day" if layout.values[0].slot else "A row an interval")
    gathered.outlines.append(layout.outline)
    gathered.warn(*unused_warning(layout.outline))
    by_owner: dict[tuple[str, str], list[Series]] = {}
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
        own = by_owner.pop(owner)
        meter, account = (_number(own[0], role, several, gathered) for role in ("meter", "account"))
        placed: dict[str, list[_Placed]] = {}
        for series in own:
            for channel, part in _directions(series, gathered):
                said = Gathered(gathered.zone, Faults(gathered.faults.name))
                placed.setdefault(channel, []).append(_Placed(series, place(series, part, said, usual), said))
        for channel, candidates in placed.items():
            for series, piece, said in _finest(candidates, gathered):
                if len(piece.readings):
                    usual = int(piece.readings.seconds[0])
                    check_sense(series, piece, said)
                for fault in said.faults.found:
                    gathered.faults.report(fault)
                gathered.warn(*said.warnings)
                blank += series.amounts.count(BLANK)
                gathered.add(meter, account, channel, piece)
    if blank:
        gathered.warn(f"{words.count(blank, 'blank figure')}: not taken as zero.")


def _number(series: Series, role: str, several: bool, gathered: Gathered) -> str:
    """One meter's usage is of use without its number; several cannot be told apart."""
    try:
        return cells.identifier(getattr(series, role))
    except Refusal as refusal:
        table, at = series.layout.table, series.layout.columns.get(role)
        if several and (role == "meter" or not series.meter):
            gathered.faults.add(
                refusal.message, series.rows[0], "" if at is None else table.labels[at], table.sheet.title
            )
        else:
            gathered.warn(f"The {role} number is left out. {refusal.message}")
        return ""


def _directions(series: Series, gathered: Gathered) -> Iterator[tuple[str, slice]]:
    """Unlabelled blocks for the same times are delivered, received and net, where their signs and sums prove it."""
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
                    "The file repeats its times with no direction given. The positive block is taken as delivered "
                    f"and the negative one as received{', and their net is left out' * len(net)}."
                )
                yield from ((DELIVERED, delivered), (RECEIVED, received))
                return
    yield series.channel, slice(None)


def _finest(candidates: list[_Placed], gathered: Gathered) -> Iterator[_Placed]:
    """The same energy may be given at two lengths, or as both kWh and kW. It counts once."""
    if len(candidates) == 1 or not all(len(each.piece.readings) for each in candidates):
        yield from candidates
        return
    best, *others = sorted(candidates, key=lambda each: each.order)
    yield best
    for other in others:
        kept, piece = best.piece.readings, other.piece
        apart = (piece.readings.ends <= kept.starts.min()) | (piece.readings.starts >= kept.ends.max())
        if other.order == best.order or apart.all():
            yield other
            continue
        gathered.warn("The file gives the same dates twice, at two lengths or in two units. The finer energy is used.")
        if apart.any() and piece.rows is not None:
            yield other._replace(piece=Piece(piece.readings.take(apart), piece.rows[apart], piece.column, piece.sheet))
