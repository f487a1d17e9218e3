"""Interval data as 64-bit integers of mWh, so that every sum is exact."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from edmond_desk.values.lazy import Lazy
from edmond_desk.values.measures import Flow
from edmond_desk.values.period import Span

Integers = NDArray[np.int64]
PER_KWH = 1_000_000
_IN_KWH = Decimal(1) / PER_KWH


def to_kwh(milliwatt_hours: int | np.integer) -> Decimal:
    return int(milliwatt_hours) * _IN_KWH


def _inside(starts: Integers, spans: Sequence[Span]) -> NDArray[np.bool_]:
    mask = np.zeros(len(starts), dtype=np.bool_)
    for first, last in starts.searchsorted(np.array(spans, dtype=np.int64).reshape(-1, 2)).tolist():
        mask[first:last] = True
    return mask


@lru_cache(maxsize=512)
def _calendar(first: int, step: int, count: int, spans: tuple[Span, ...]) -> NDArray[np.intp]:
    """Which of a run of even intervals start in the spans. It is the same for every meter read on those days."""
    return np.flatnonzero(_inside(first + step * np.arange(count), spans))


class Channel:
    """One direction of energy: sorted, without overlaps, and with nothing at all where there is a gap."""

    def __init__(self, starts: Integers, seconds: Integers, values: Integers) -> None:
        self.starts, self.seconds, self.values = starts, seconds, values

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

    @Lazy
    def ends(self) -> Integers:
        return self.starts + self.seconds

    @Lazy
    def _running(self) -> Integers:
        return np.concatenate(([0], np.cumsum(self.values)))

    @Lazy
    def _kept(self) -> dict[Span, tuple["Channel", list[Span], "Channel"]]:
        """Each schedule in a comparison asks for the same periods."""
        return {}

    def over(self, span: Span) -> tuple["Channel", list[Span], "Channel"]:
        """The intervals that touch a span, its gaps, and the intervals that start in it."""
        found = self._kept.get(span)
        if found is None:
            if (exact := self._exactly(span)) is not None:
                found = exact, [], exact
            else:
                near = self.touching(span)
                found = near, near.gaps(span), near.starting_in(span)
            self._kept[span] = found
        return found

    def _exactly(self, span: Span) -> "Channel | None":
        """Even intervals that fill the span from edge to edge."""
        if not (step := self._step):
            return None
        (start, end), (first, last) = span, self._extent
        if not first <= start < end <= last or (start - first) % step or (end - first) % step:
            return None
        places = slice((start - first) // step, (end - first) // step)
        run = Channel(self.starts[places], self.seconds[places], self.values[places])
        run._step, run.longest, run._extent = step, step, span
        return run

    @Lazy
    def _extent(self) -> Span:
        return self.starts.item(0), self.starts.item(-1) + self.seconds.item(-1)

    @Lazy
    def _step(self) -> int:
        """The one length of intervals that follow each other without a gap, or else 0."""
        if not len(self) or self._extent[1] - self._extent[0] != (step := self.seconds.item(0)) * len(self):
            return 0
        return step if (self.seconds == step).all() else 0

    def _places(self, start: int, end: int) -> slice:
        """Of the intervals that start from one second up to another. Even ones need no search."""
        if not (step := self._step):
            return slice(*self.starts.searchsorted((start, end)).tolist())
        first = self._extent[0]
        return slice(-((first - start) // step) if start > first else 0, -((first - end) // step) if end > first else 0)

    def _run(self, places: slice) -> "Channel":
        """A run of even intervals is even too, and need not find that out again."""
        run, step = Channel(self.starts[places], self.seconds[places], self.values[places]), self._step
        if step and (count := len(run.starts)):
            first = self._extent[0] + places.start * step
            run.__dict__.update(_step=step, longest=step, _extent=(first, first + count * step))
        return run

    @property
    def total(self) -> Decimal:
        return to_kwh(self.values.sum())

    @Lazy
    def longest(self) -> int:
        return self._step or int(self.seconds.max(initial=0))

    def starting_in(self, span: Span) -> "Channel":
        return self._run(self._places(*span))

    def touching(self, span: Span) -> "Channel":
        if self._step:
            return self._run(self._places(span[0] - self._step + 1, span[1]))
        first = self.ends.searchsorted(span[0], side="right")
        return self.take(slice(first, self.starts.searchsorted(span[1])))

    def gaps(self, span: Span) -> list[Span]:
        near = self.touching(span)
        left = np.concatenate(([span[0]], near.ends))
        right = np.concatenate((near.starts, [span[1]]))
        return [(int(left[index]), int(right[index])) for index in np.flatnonzero(left < right)]

    def _values_in(self, spans: Sequence[Span]) -> Integers:
        if len(spans) == 1:
            return self.values if self._step and spans[0] == self._extent else self.values[self._places(*spans[0])]
        if self._step:
            return self.values.take(_calendar(self._extent[0], self._step, len(self.values), tuple(spans)))
        return self.values[_inside(self.starts, spans)]

    def sum_in(self, spans: Sequence[Span]) -> Decimal:
        """Of the intervals that start in the spans."""
        return to_kwh(np.add.reduce(self._values_in(spans)))

    def highest(self, spans: Sequence[Span]) -> Decimal:
        """The largest value that starts in any of the spans, and never below zero."""
        values = self._values_in(spans)
        return to_kwh(max(values.item(values.argmax()), 0) if len(values) else 0)

    def highest_in(self, spans: Sequence[Span]) -> list[Decimal]:
        """The largest value that starts in each span."""
        edges = self.starts.searchsorted(np.array(spans, dtype=np.int64).reshape(-1, 2))
        return [to_kwh(self.values[first:last].max(initial=0)) for first, last in edges]

    def peak(self) -> tuple[int, Decimal]:
        """The start and the average kW of the interval with the highest."""
        at = int((self.values * 86400 // self.seconds).argmax())
        return int(self.starts[at]), to_kwh(self.values[at]) * 3600 / int(self.seconds[at])

    def divides(self, window: int) -> bool:
        return not (window % self._step if self._step else (window % self.seconds).any())

    @property
    def on_the_clock(self) -> bool:
        return not (self._extent[0] % self._step if self._step else (self.starts % self.seconds).any())

    def is_in_windows(self, window: int) -> bool:
        """Whether each interval is one demand window of the clock, as with most meters."""
        return 0 < window == self._step and not self._extent[0] % window

    def windows(self, window: int, sliding: bool) -> "Channel":
        """The energy of every whole demand window. Sliding windows overlap, so only their maxima mean anything."""
        if (window == self._step and (sliding or self.on_the_clock)) or not len(self):
            return self
        if self._step and not window % self._step:
            count = window // self._step
            energy = self._running[count:] - self._running[:-count]
            every = _Windows(self.starts[: len(energy)], np.full(len(energy), window, dtype=np.int64), energy)
            return every if sliding else every.take(every.starts % window == 0)
        last = np.minimum(self.ends.searchsorted(self.starts + window), len(self) - 1)
        covered = np.concatenate(([0], np.cumsum(self.seconds)))
        whole = (self.ends[last] == self.starts + window) & (covered[last + 1] - covered[:-1] == window)
        if not sliding:
            whole &= self.starts % window == 0
        energy = self._running[last + 1] - self._running[:-1]
        return _Windows(self.starts[whole], np.full(int(whole.sum()), window, dtype=np.int64), energy[whole])

    def above(self, level_kw: Decimal, window: int) -> "Channel":
        """What each clock block has above a level of demand."""
        blocks = self.windows(window, sliding=False)
        level = int(level_kw * PER_KWH * window / 3600)
        return Channel(blocks.starts, blocks.seconds, np.maximum(blocks.values - level, 0))

    @Lazy
    def lagging(self) -> "Channel":
        """Leading kVArh are negative, and never offset lagging ones."""
        return Channel(self.starts, self.seconds, np.maximum(self.values, 0))

    def plus(self, other: "Channel") -> "Channel":
        """Interval by interval, at the longer length. What either meter lacks is a gap in the sum."""
        first, second = self, other
        window = max(first.longest, second.longest)
        if 0 < window <= 3600 and first.divides(window) and second.divides(window):
            first, second = (
                channel if (channel.seconds == window).all() else channel.windows(window, False)
                for channel in (first, second)
            )
        starts, here, there = np.intersect1d(first.starts, second.starts, True, return_indices=True)
        summed = Channel(starts, first.seconds[here], first.values[here] + second.values[there])
        return summed.take(first.seconds[here] == second.seconds[there])


class _Windows(Channel):
    """They may overlap, so their number and length say nothing of where each starts."""

    @Lazy
    def _step(self) -> int:
        return 0


Intervals = Mapping[Flow, Channel]
"""By channel name: delivered, received, generated, reactive."""
