"""A customer's own load, from interval data, with a schedule's expensive hours marked."""

from datetime import date, datetime
from decimal import Decimal

import numpy as np

from edmond_desk.advice.loads.slots import hours_of, share_inside
from edmond_desk.advice.peak_hours import costliest_first
from edmond_desk.metering.intervals import PER_KWH
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.figures import rounded
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.period import local
from edmond_desk.values.record import Record

HOURS_A_WEEK = 7 * 24


class Week(Record, frozen=True):
    """The average kW in each hour from Monday morning to Sunday night. None is an hour with no data."""

    kw: tuple[Decimal | None, ...]
    expensive: tuple[bool, ...]


class LoadPicture(Record, frozen=True):
    """One bill's period. `kw` and `expensive` have a row of 24 clock hours for each day."""

    days: list[date]
    kw: list[list[Decimal | None]]
    expensive: list[list[bool]]
    week: Week
    expensive_share: Decimal
    """Of the kWh."""
    peak_at: datetime
    peak_kw: Decimal


def _averages(places: np.ndarray, kwh: np.ndarray, hours: np.ndarray, count: int) -> list[Decimal | None]:
    pairs = zip(np.bincount(places, kwh, count).tolist(), np.bincount(places, hours, count).tolist(), strict=True)
    return [rounded(Decimal(energy / time), 2) if time else None for energy, time in pairs]


def _mostly(places: np.ndarray, inside: np.ndarray, count: int) -> list[bool]:
    marked = np.bincount(places, inside, count)
    return list(((marked > 0) & (marked >= np.bincount(places, minlength=count) / 2)).tolist())


def load_picture(inputs: BillInputs, tariff: Tariff, sources: Sources) -> LoadPicture | None:
    """None unless the period has hourly or finer data."""
    zone, whole = inputs.rules.zone, sources.intervals.get(DELIVERED)
    channel = whole.starting_in(inputs.period.span(zone)) if whole is not None else None
    if channel is None or not len(channel) or channel.longest > 3600:
        return None
    gauge, hours, days = gauge_for(tariff, inputs, sources), hours_of(inputs.period, zone), inputs.period.dates()
    periods = costliest_first(tariff, gauge, tariff.season(inputs.month.month))
    spans = gauge.spans(periods[0]) if tariff.has_hours and len(periods) > 1 else ()
    expensive_hours = share_inside(hours.starts, hours.starts + 3600, spans)
    in_month = hours.days * 24 + hours.slots % 24
    in_week = (in_month + days[0].weekday() * 24) % HOURS_A_WEEK
    hour = (channel.starts - hours.starts[0]) // 3600
    kwh, lengths = channel.values / PER_KWH, channel.seconds / 3600
    kw = _averages(in_month[hour], kwh, lengths, len(days) * 24)
    expensive = _mostly(in_month, expensive_hours, len(days) * 24)
    week = Week(
        tuple(_averages(in_week[hour], kwh, lengths, HOURS_A_WEEK)),
        tuple(_mostly(in_week, expensive_hours, HOURS_A_WEEK)),
    )
    start, peak = channel.peak()
    rows = range(0, len(kw), 24)
    return LoadPicture(
        days,
        [kw[first : first + 24] for first in rows],
        [expensive[first : first + 24] for first in rows],
        week,
        channel.sum_in(spans) / channel.total if spans and channel.total else Decimal(0),
        local(start, zone),
        rounded(peak, 1),
    )
