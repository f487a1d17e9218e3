"""Buildings whose hours are known, which the load model is fitted on and tested against."""

from collections.abc import Iterator

import numpy as np

from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.advice.loads.slots import SLOTS, Floats, hours_of
from edmond_desk.advice.loads.traits import MonthReads
from edmond_desk.metering.intervals import PER_KWH, Channel
from edmond_desk.values.period import Period, RevenueMonth, local
from edmond_desk.values.record import Record

FEWEST_MONTHS = 3
_QUARTER_HOUR = 900


class Sample(Record, frozen=True):
    """`shapes` has each month's slots, over its mean load. Buildings of one `group` are left out together."""

    kind: BuildingKind
    group: str
    months: tuple[MonthReads, ...]
    shapes: Floats
    window_power: float | None = None

    @property
    def is_measured(self) -> bool:
        return self.months[0].to_scale

    def part(self, first: int, count: int) -> "Sample":
        chosen = slice(first, first + count)
        return Sample(self.kind, self.group, self.months[chosen], self.shapes[chosen], self.window_power)


def shape_of(kw: Floats, period: Period, zone: str) -> Floats:
    """From the kW of every hour of the period."""
    slots = hours_of(period, zone).slots
    return np.asarray(np.bincount(slots, kw, SLOTS) / np.bincount(slots, minlength=SLOTS) / kw.mean())


def _whole_months(channel: Channel, zone: str) -> Iterator[tuple[Period, Channel]]:
    """Of the last two years, latest first, each calendar month that has hourly or finer data with no gap."""
    last = RevenueMonth.of(local(int(channel.starts[-1]), zone))
    for back in range(24):
        period = Period.of_month(last.plus(-back))
        _, gaps, data = channel.over(period.span(zone))
        if not gaps and data.longest <= 3600 and data.total > 0:
            yield period, data


def sample_from_meter(channel: Channel, zone: str, kind: BuildingKind, group: str) -> Sample | None:
    """None where the meter has too few whole months."""
    months, shapes, window_powers = [], [], []
    for period, data in reversed(list(_whole_months(channel, zone))[:12] if len(channel) else []):
        starts = hours_of(period, zone).starts
        kw = np.bincount((data.starts - starts[0]) // 3600, data.values, len(starts)) / PER_KWH
        months.append(MonthReads(period, float(kw.mean()), float(kw.max())))
        shapes.append(shape_of(kw, period, zone))
        if data.divides(_QUARTER_HOUR):
            quarter_hour_kw = data.windows(_QUARTER_HOUR, True).values.max() * 4 / PER_KWH
            window_powers.append(np.log(quarter_hour_kw / kw.max()) / np.log(4))
    if len(months) < FEWEST_MONTHS:
        return None
    return Sample(
        kind, group, tuple(months), np.array(shapes), float(np.mean(window_powers)) if window_powers else None
    )
