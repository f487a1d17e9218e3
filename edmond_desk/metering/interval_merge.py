"""Puts intervals together: newly imported with stored, and one meter's with another's."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from edmond_desk.metering.intervals import Channel, Intervals
from edmond_desk.values.accounts import Meter
from edmond_desk.values.measures import DELIVERED, GENERATED
from edmond_desk.values.period import Span, instant
from edmond_desk.values.record import Record


class IntervalComparison(Record, frozen=True):
    """Imported intervals, sorted by how they stand to the stored ones."""

    new: Channel
    unchanged: Channel
    conflicting: Channel
    """Intervals that overlap stored ones, with another value or another length."""


def sort_against(imported: Channel, stored: Channel) -> IntervalComparison:
    if not len(stored):
        return IntervalComparison(imported, stored, stored)
    # The first stored interval that ends after each imported one starts.
    index = np.searchsorted(stored.ends, imported.starts, side="right")
    near = np.minimum(index, len(stored) - 1)
    overlaps = (index < len(stored)) & (stored.starts[near] < imported.ends)
    same = (
        (stored.starts[near] == imported.starts)
        & (stored.seconds[near] == imported.seconds)
        & (stored.values[near] == imported.values)
    )
    return IntervalComparison(imported.take(~overlaps), imported.take(same), imported.take(overlaps & ~same))


def without(old: Channel, new: Channel) -> Channel:
    """The intervals of `old` that no interval of `new` overlaps."""
    apart = old.ends[-1] <= new.starts[0] or new.ends[-1] <= old.starts[0]
    return old if apart else sort_against(old, new).new


def of_service(by_meter: Sequence[tuple[Meter, Intervals]], zone: str) -> Intervals:
    """The account's load. Every service meter must supply delivered kWh; other channels come from any."""
    first = min(meter.installed for meter, _ in by_meter)
    combined = {}
    for name in {name for _, channels in by_meter for name in channels}:
        sources = [(meter, channels) for meter, channels in by_meter if name in channels]
        if name == DELIVERED:
            sources = [(meter, channels) for meter, channels in by_meter if not meter.production]
        elif name == GENERATED:
            sources = [(meter, channels) for meter, channels in sources if meter.production] or sources
        serving = [
            (
                # Data from before the first meter was entered is the same load's history.
                0 if meter.installed == first else instant(meter.installed, zone),
                instant(meter.removed, zone) if meter.removed else 2**40,
                channels.get(name, Channel.of([])),
            )
            for meter, channels in sources
        ]
        combined[name] = _sum_while_serving(serving)
    return {name: channel for name, channel in combined.items() if len(channel)}


def _sum_while_serving(serving: list[tuple[int, int, Channel]]) -> Channel:
    pieces = [Channel.of([])]
    spans: list[Span] = list(pairwise(sorted({edge for start, end, _ in serving for edge in (start, end)})))
    for span in spans:
        if parts := [channel.starting_in(span) for start, end, channel in serving if start <= span[0] < end]:
            pieces.append(reduce(Channel.plus, parts))
    return Channel.joined(pieces) if pieces[2:] else pieces[-1]


class GrowingChannel:
    """Takes in newer intervals at a cost that does not grow with the older ones. It holds up to `most`."""

    def __init__(self, most: int) -> None:
        self._table, self._count = np.empty((3, most), np.int64), 0

    @property
    def so_far(self) -> Channel:
        """Good only until the next `lay`."""
        return Channel(*self._table[:, : self._count])

    def lay(self, new: Channel) -> None:
        """In place of any that they overlap."""
        kept = max(int(self.so_far.starts.searchsorted(new.starts[0])) - 1, 0)
        tail = self.so_far.take(slice(kept, None))
        merged = Channel.joined([without(tail, new), new]) if len(tail) else new
        self._count = kept + len(merged)
        self._table[:, kept : self._count] = merged.starts, merged.seconds, merged.values
