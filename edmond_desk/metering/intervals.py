"""Interval data as 64-bit integers of mWh, so that every sum is exact."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, cast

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
        order = slice(None) if (starts[:-1] <= starts[1:]).all() else np.argsort(starts, kind="stable")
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

    @cached_property
    def _kept(self) -> dict[object, Any]:
        """Each schedule in a comparison asks for the same periods and windows."""
        return {}

    def over(self, span: Span) -> tuple["Channel", list[Span], "Channel"]:
        """The intervals that touch a span, its gaps, and the intervals that start in it."""
        if span not in self._kept:
            near = self.touching(span)
            self._kept[span] = near, near.gaps(span), near.starting_in(span)
        return cast(tuple["Channel", list[Span], "Channel"], self._kept[span])

    @cached_property
    def _step(self) -> int:
        """The one length of intervals that follow each other without a gap, or else 0."""
        even = (
            len(self)
            and self.seconds.min() == self.longest
            and self.ends[-1] - self.starts[0] == self.longest * len(self)
        )
        return self.longest if even else 0

    @property
    def total(self) -> Decimal:
        return to_kwh(self.values.sum())

    @cached_property
    def longest(self) -> int:
        return int(self.seconds.max(initial=0))

    def starting_in(self, span: Span) -> "Channel":
        return self.take(slice(*self.starts.searchsorted(span)))

    def touching(self, span: Span) -> "Channel":
        first = self.ends.searchsorted(span[0], side="right")
        return self.take(slice(first, self.starts.searchsorted(span[1])))

    def gaps(self, span: Span) -> list[Span]:
        near = self.touching(span)
        left = np.concatenate(([span[0]], near.ends))
        right = np.concatenate((near.starts, [span[1]]))
        return [(int(left[index]), int(right[index])) for index in np.flatnonzero(left < right)]

    def sum_in(self, spans: Sequence[Span]) -> Decimal:
        """Of the intervals that start in the spans."""
        if len(spans) == 1:
            first, last = self.starts.searchsorted(spans[0]).tolist()
            return to_kwh(self._running[last] - self._running[first])
        edges = self._running[self.starts.searchsorted(np.array(spans, dtype=np.int64).reshape(-1, 2))]
        return to_kwh((edges[:, 1] - edges[:, 0]).sum())

    def highest_in(self, spans: Sequence[Span]) -> list[Decimal]:
        """The largest value that starts in each span."""
        edges = self.starts.searchsorted(np.array(spans, dtype=np.int64).reshape(-1, 2))
        return [to_kwh(self.values[first:last].max(initial=0)) for first, last in edges]

    def average_kw_in(self, spans: Sequence[Span]) -> list[Decimal | None]:
        """Of the intervals that start in each span. None where none does."""
        edges = self.starts.searchsorted(np.array(spans, dtype=np.int64).reshape(-1, 2))
        energy, seconds = np.diff(self._running[edges]), np.diff(np.concatenate(([0], np.cumsum(self.seconds)))[edges])
        pairs = zip(energy.ravel().tolist(), seconds.ravel().tolist(), strict=True)
        return [to_kwh(own) * 3600 / length if length else None for own, length in pairs]

    def peak(self) -> tuple[int, Decimal]:
        """The start and the average kW of the interval with the highest."""
        at = int((self.values * 86400 // self.seconds).argmax())
        return int(self.starts[at]), to_kwh(self.values[at]) * 3600 / int(self.seconds[at])

    def divides(self, window: int) -> bool:
        return not (window % self._step if self._step else (window % self.seconds).any())

    @cached_property
    def on_the_clock(self) -> bool:
        return not (self.starts[0] % self._step if self._step else (self.starts % self.seconds).any())

    def windows(self, window: int, sliding: bool) -> "Channel":
        """The energy of every whole demand window. Sliding windows overlap, so only their maxima mean anything."""
        if not len(self):
            return self
        if self._step and not window % self._step:
            count = window // self._step
            energy = self._running[count:] - self._running[:-count]
            every = Channel(self.starts[: len(energy)], np.full(len(energy), window, dtype=np.int64), energy)
            return every if sliding else every.take(every.starts % window == 0)
        last = np.minimum(self.ends.searchsorted(self.starts + window), len(self) - 1)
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

    @cached_property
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
