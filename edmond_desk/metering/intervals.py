"""Interval data as 64-bit integers of mWh, so that every sum is exact."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from edmond_desk.values.period import Span

Integers = NDArray[np.int64]
PER_KWH = 1_000_000


def to_kwh(milliwatt_hours: int | np.integer) -> Decimal:
    return Decimal(int(milliwatt_hours)).scaleb(-6)


@dataclass(frozen=True, eq=False)
class Channel:
    """One direction of energy: sorted, without overlaps, and with nothing at all where there is a gap."""

    starts: Integers
    seconds: Integers
    values: Integers

    @classmethod
    def of(cls, rows: Iterable[tuple[int, int, int]]) -> "Channel":
        table = np.array(sorted(rows), dtype=np.int64).reshape(-1, 3)
        return cls(*(np.ascontiguousarray(column) for column in table.T))

    @classmethod
    def joined(cls, pieces: Sequence["Channel"]) -> "Channel":
        starts = np.concatenate([piece.starts for piece in pieces])
        order = np.argsort(starts, kind="stable")
        seconds = np.concatenate([piece.seconds for piece in pieces])
        return cls(starts[order], seconds[order], np.concatenate([piece.values for piece in pieces])[order])

    def __len__(self) -> int:
        return len(self.starts)

    def take(self, which: slice | NDArray[np.bool_]) -> "Channel":
        return Channel(self.starts[which], self.seconds[which], self.values[which])

    @cached_property
    def ends(self) -> Integers:
        return self.starts + self.seconds

    @cached_property
    def _running(self) -> Integers:
        return np.concatenate(([0], np.cumsum(self.values)))

    @property
    def total(self) -> Decimal:
        return to_kwh(self.values.sum())

    @property
    def longest(self) -> int:
        return int(self.seconds.max(initial=0))

    def starting_in(self, span: Span) -> "Channel":
        return self.take(slice(*np.searchsorted(self.starts, span)))

    def touching(self, span: Span) -> "Channel":
        first = np.searchsorted(self.ends, span[0], side="right")
        return self.take(slice(first, np.searchsorted(self.starts, span[1])))

    def gaps(self, span: Span) -> list[Span]:
        near = self.touching(span)
        left = np.concatenate(([span[0]], near.ends))
        right = np.concatenate((near.starts, [span[1]]))
        return [(int(left[index]), int(right[index])) for index in np.flatnonzero(left < right)]

    def sum_in(self, spans: Sequence[Span]) -> Decimal:
        """Of the intervals that start in the spans."""
        edges = self._running[np.searchsorted(self.starts, np.array(spans, dtype=np.int64).reshape(-1, 2))]
        return to_kwh((edges[:, 1] - edges[:, 0]).sum())

    def highest_in(self, spans: Sequence[Span]) -> list[Decimal]:
        """The largest value that starts in each span."""
        edges = np.searchsorted(self.starts, np.array(spans, dtype=np.int64).reshape(-1, 2))
        return [to_kwh(self.values[first:last].max(initial=0)) for first, last in edges]

    def divides(self, window: int) -> bool:
        return not (window % self.seconds).any()

    def windows(self, window: int, sliding: bool) -> "Channel":
        """The energy of every whole demand window. Sliding windows overlap, so only their maxima mean anything."""
        if (self.seconds == window).all() and (sliding or not (self.starts % window).any()):
            return self
        last = np.minimum(np.searchsorted(self.ends, self.starts + window), len(self) - 1)
        covered = np.concatenate(([0], np.cumsum(self.seconds)))
        whole = (self.ends[last] == self.starts + window) & (covered[last + 1] - covered[:-1] == window)
        if not sliding:
            whole &= self.starts % window == 0
        energy = self._running[last + 1] - self._running[:-1]
        return Channel(self.starts[whole], np.full(int(whole.sum()), window, dtype=np.int64), energy[whole])

    def above(self, level_kw: Decimal, window: int) -> "Channel":
        """What each clock block has above a level of demand."""
        blocks = self.windows(window, sliding=False)
        level = int(level_kw * PER_KWH * window / 3600)
        return Channel(blocks.starts, blocks.seconds, np.maximum(blocks.values - level, 0))

    def lagging(self) -> "Channel":
        """Leading kVArh are negative, and never offset lagging ones."""
        return Channel(self.starts, self.seconds, np.maximum(self.values, 0))

    def plus(self, other: "Channel") -> "Channel":
        """Interval by interval, at the longer length. What either meter lacks is a gap in the sum."""
        first, second = self, other
        window = max(first.longest, second.longest)
        if 0 < window <= 3600 and first.divides(window) and second.divides(window):
            first, second = (
                each if (each.seconds == window).all() else each.windows(window, False) for each in (first, second)
            )
        starts, here, there = np.intersect1d(first.starts, second.starts, True, return_indices=True)
        summed = Channel(starts, first.seconds[here], first.values[here] + second.values[there])
        return summed.take(first.seconds[here] == second.seconds[there])


Intervals = Mapping[str, Channel]
"""By channel name: delivered, received, generated, reactive."""
