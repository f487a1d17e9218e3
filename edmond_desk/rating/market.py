"""Avoided cost: the plain mean of a calendar month's hourly market prices, by time-of-use period."""

from collections.abc import Mapping
from decimal import Decimal

from edmond_desk.tariff.hours import HolidayDate, remaining_period, timed_spans
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import rounded, total
from edmond_desk.values.period import Period, RevenueMonth, Span, local, outside
from edmond_desk.values.record import Record


class MonthPrices(Record, frozen=True):
    """`means` is by factor, in $/kWh, and is empty until every hour is in. None is a period with no hours."""

    month: RevenueMonth
    hours: int
    present: int
    missing: tuple[str, ...]
    means: dict[str, Decimal | None]


def months_in(prices: Mapping[int, Decimal], zone: str) -> list[RevenueMonth]:
    return sorted({RevenueMonth.of(local(start, zone)) for start in prices})


def month_prices(
    tariff: Tariff, prices: Mapping[int, Decimal], month: RevenueMonth, zone: str, kept: tuple[HolidayDate, ...] = ()
) -> MonthPrices:
    period = Period.of_month(month)
    whole = period.span(zone)
    hours = range(*whole, 3600)
    present = tuple((start, start + 3600) for start in hours if start in prices)
    if gaps := outside(whole, present):
        return MonthPrices(month, len(hours), len(present), tuple(_gap_text(gap, zone) for gap in gaps), {})
    spans = dict(timed_spans(tariff, period, tariff.season(month.month), zone, kept))
    spans[remaining_period(tariff)] = outside(whole, tuple(span for inside in spans.values() for span in inside))
    means = {}
    for factor in tariff.factor:
        if factor.market_hours:
            inside = [
                prices[start]
                for first, last in spans.get(factor.market_hours, ())
                for start in hours
                if first <= start < last
            ]
            means[factor.id] = rounded(total(inside) / len(inside) / 1000, tariff.rounding.prices) if inside else None
    return MonthPrices(month, len(hours), len(hours), (), means)


def _gap_text(gap: Span, zone: str) -> str:
    start, end = (words.moment(local(second, zone)) for second in gap)
    return f"{start} to {end} ({words.count((gap[1] - gap[0]) // 3600, 'hour')})"
