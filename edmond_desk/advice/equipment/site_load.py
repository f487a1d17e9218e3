"""A period's load interval by interval: as metered where there is such data, and else built to match the reads."""

from functools import lru_cache

import numpy as np

from edmond_desk.advice.loads.slots import Floats, hours_of, share_inside
from edmond_desk.metering.intervals import PER_KWH, Channel, Integers
from edmond_desk.metering.usage import Gauge, Usage
from edmond_desk.values.figures import total
from edmond_desk.values.measures import DELIVERED, RECEIVED
from edmond_desk.values.period import Period, Span
from edmond_desk.values.record import Record

_MOST_SCATTER = 0.2
"""Day to day and hour to hour, as a share of the load. A peak that this does not reach is a spike."""


class Timeline(Record, frozen=True):
    """The intervals of one period. `hour` counts the period's hours, and `inside` is by time-of-use period."""

    starts: Integers
    seconds: Integers
    hour: Integers
    day: Integers
    minute_of_day: Integers
    inside: dict[str, Floats]

    @property
    def hours(self) -> Floats:
        return self.seconds / 3600


def timeline_of(gauge: Gauge, starts: Integers, seconds: Integers) -> Timeline:
    clock = hours_of(gauge.period, gauge.zone)
    hour, second = np.divmod(starts - clock.starts[0], 3600)
    periods = (*gauge.terms.timed, gauge.terms.remaining)
    inside = {period: share_inside(starts, starts + seconds, gauge.spans(period)) for period in periods}
    return Timeline(starts, seconds, hour, clock.days[hour], clock.slots[hour] % 24 * 60 + second // 60, inside)


def hourly_timeline(gauge: Gauge) -> Timeline:
    starts = hours_of(gauge.period, gauge.zone).starts
    return timeline_of(gauge, starts, np.full(len(starts), 3600))


def _whole(channel: Channel | None, span: Span) -> Channel | None:
    if channel is None:
        return None
    _, gaps, data = channel.over(span)
    return None if gaps or not len(data) or data.longest > 3600 else data


def metered_load(gauge: Gauge, generates: bool) -> tuple[Timeline, Floats] | None:
    """The kW drawn, less any sent back. None unless hourly or finer data covers the whole period."""
    delivered, received = (_whole(gauge.intervals.get(name), gauge.span) for name in (DELIVERED, RECEIVED))
    if delivered is None:
        return None
    values = delivered.values
    if generates:
        if received is None or not np.array_equal(received.starts, delivered.starts):
            return None
        values = values - received.values
    return timeline_of(gauge, delivered.starts, delivered.seconds), values / PER_KWH * 3600 / delivered.seconds


def kwh_by_period(usage: Usage, gauge: Gauge) -> dict[str, float]:
    timed = {period: usage.reads[f"{period}_kwh"] for period in gauge.terms.timed}
    rest = gauge.value("kwh") - total(timed.values())
    return {period: float(kwh) for period, kwh in (timed | {gauge.terms.remaining: rest}).items()}


@lru_cache(maxsize=256)
def scatter_of(period: Period, zone: str, draw: int) -> Floats:
    """Each hour's stray from the shape. It is the same for the same dates and draw, so an estimate can be repeated."""
    days = hours_of(period, zone).days
    random = np.random.RandomState(period.start.toordinal() % 1000 + 1000 * draw)
    return np.asarray(0.8 * random.uniform(-1.73, 1.73, period.days)[days] + 0.6 * random.standard_normal(len(days)))


def _matching(kw: Floats, timeline: Timeline, kwh: dict[str, float]) -> Floats:
    scale = sum(inside * kwh[period] / (inside @ kw or 1) for period, inside in timeline.inside.items())
    return np.asarray(kw * scale)


def likely_load(
    shape: Floats, timeline: Timeline, kwh: dict[str, float], peak_kw: float, hours_at_peak: int, scatter: Floats
) -> Floats:
    """The hourly shape, with the ups and downs of real days. Each period holds its kWh, and no hour passes the peak."""
    smooth = _matching(shape, timeline, kwh)
    swings = smooth * scatter
    reaches_peak_at = np.sort(np.where(swings > 0, (peak_kw - smooth) / swings.clip(1e-9), np.inf))
    size = np.clip(reaches_peak_at[min(hours_at_peak, len(smooth)) - 1], 0, _MOST_SCATTER)
    kw = (smooth + size * swings).clip(0, max(peak_kw, smooth.max()))
    highest = np.argsort(kw)[-hours_at_peak:]
    kw[highest] = kw[highest].clip(peak_kw)
    return _matching(kw, timeline, kwh)


def packed_load(timeline: Timeline, kwh: dict[str, float], peak_kw: float, preference: Floats) -> Floats:
    """An extreme that the reads allow: in each period, the preferred hours run at the peak and the others are idle."""
    kw = np.zeros(len(preference))
    for period, inside in timeline.inside.items():
        order = np.argsort(-preference, kind="stable")
        room = inside[order] * max(peak_kw, kwh[period] / (inside.sum() or 1))
        kw[order] += np.clip(kwh[period] - (room.cumsum() - room), 0, room)
    return kw
