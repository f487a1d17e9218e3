"""The 48 slots of a load shape (each clock hour of a weekday, then of a weekend day), laid over a real period."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from edmond_desk.metering.intervals import Integers
from edmond_desk.values.period import Period, Span, local
from edmond_desk.values.record import Record

Floats = NDArray[np.float64]
SLOTS = 48


class PeriodHours(Record, frozen=True):
    """For each real hour of a period: its first second, its day counted from the period's first, and its slot."""

    starts: Integers
    days: Integers
    slots: Integers


@lru_cache(maxsize=512)
def hours_of(period: Period, zone: str) -> PeriodHours:
    starts = np.arange(*period.span(zone), 3600, dtype=np.int64)
    clock = [local(start, zone) for start in starts.tolist()]
    days = np.array([(moment.date() - period.start).days for moment in clock], dtype=np.int64)
    slots = np.array([moment.hour + (24 if moment.weekday() > 4 else 0) for moment in clock], dtype=np.int64)
    return PeriodHours(starts, days, slots)


def share_inside(starts: Integers, ends: Integers, spans: tuple[Span, ...]) -> Floats:
    """How much of each interval lies in the spans, from 0 to 1."""
    if not spans:
        return np.zeros(len(starts))
    edges = np.array(spans, dtype=np.float64)
    lengths = edges[:, 1] - edges[:, 0]
    covered = np.stack((lengths.cumsum() - lengths, lengths.cumsum()), axis=1)
    before, after = (np.interp(seconds, edges.ravel(), covered.ravel()) for seconds in (starts, ends))
    return np.asarray((after - before) / (ends - starts))


@lru_cache(maxsize=8192)
def slot_hours(period: Period, zone: str, spans: tuple[Span, ...]) -> Floats:
    """How many hours of each slot the spans hold. Every account read on those days shares it."""
    hours = hours_of(period, zone)
    inside = share_inside(hours.starts, hours.starts + 3600, spans)
    return np.bincount(hours.slots, inside, SLOTS).astype(np.float64)
