"""A month's load, day by hour, with a schedule's timed hours and the peak marked."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.figures import rounded
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.period import instant, local


@dataclass(frozen=True)
class LoadPicture:
    """`kw` and `timed` have a row of 24 clock hours for each day. None is an hour with no data."""

    days: list[date]
    kw: list[list[Decimal | None]]
    timed: list[list[bool]]
    peak_at: datetime
    peak_kw: Decimal


def load_picture(inputs: BillInputs, tariff: Tariff, sources: Sources) -> LoadPicture | None:
    """None unless the period has hourly or finer data."""
    zone, days, whole = inputs.rules.zone, inputs.period.dates(), sources.intervals.get(DELIVERED)
    channel = whole.starting_in(inputs.period.span(zone)) if whole is not None else None
    if channel is None or not len(channel) or channel.longest > 3600:
        return None
    hours = [(instant(day, zone, hour * 60), instant(day, zone, hour * 60 + 60)) for day in days for hour in range(24)]
    kw = [None if each is None else rounded(each, 1) for each in channel.average_kw_in(hours)]
    windows = gauge_for(tariff, inputs, sources).terms.timed if tariff.has_hours else {}
    inside = {
        second for spans in windows.values() for start, end in spans for second in range(start - start % 900, end, 900)
    }
    timed = [start in inside for start, _ in hours]
    start, peak = channel.peak()
    rows = range(0, len(hours), 24)
    return LoadPicture(
        days,
        [kw[at : at + 24] for at in rows],
        [timed[at : at + 24] for at in rows],
        local(start, zone),
        rounded(peak, 1),
    )
