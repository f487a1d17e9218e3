"""Service periods and revenue months."""

import calendar
import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from edmond_desk.values import words
from edmond_desk.values.lazy import Lazy
from edmond_desk.values.messages import joined, say_as
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

DAY = timedelta(days=1)
DEFAULT_ZONE = "America/Chicago"
YEARS = range(1970, 2200)

Span = tuple[int, int]
"""From one Unix second up to another."""


class RevenueMonth(str):
    """YYYY-MM, so that text order is time order."""

    def __new__(cls, text: str) -> Self:
        if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", text):
            raise Refusal(f"{words.quoted(text)} is not a month. Write it like 2026-07.")
        return super().__new__(cls, text)

    @classmethod
    def of(cls, when: date) -> "RevenueMonth":
        return _month(when.year, when.month)

    @Lazy
    def year(self) -> int:
        return int(self[:4])

    @Lazy
    def month(self) -> int:
        return int(self[5:])

    @Lazy
    def first_day(self) -> date:
        return date(self.year, self.month, 1)

    @Lazy
    def label(self) -> str:
        return say_as("month", "{month} {year}", month=words.MONTHS[self.month - 1], year=self.year)

    @Lazy
    def short(self) -> str:
        return joined((words.SHORT_MONTHS[self.month - 1], str(self.year)))

    def plus(self, months: int) -> "RevenueMonth":
        years, month = divmod(self.month - 1 + months, 12)
        return _month(self.year + years, month + 1)

    def since(self, earlier: "RevenueMonth") -> int:
        return (self.year - earlier.year) * 12 + self.month - earlier.month


@lru_cache(maxsize=4096)
def _month(year: int, month: int) -> RevenueMonth:
    """Shared, so that what a month works out about itself is worked out once."""
    return RevenueMonth(f"{year:04}-{month:02}")


class Period(Record, frozen=True):
    """From 00:00 on `start` up to 00:00 on `end`, local time."""

    start: date
    end: date

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise Refusal(
                f"A period that starts on {words.day(self.start)} must end after that, "
                f"not on {words.day(self.end)}. Check the dates."
            )

    @classmethod
    def of_month(cls, month: RevenueMonth) -> Self:
        return cls(month.first_day, month.plus(1).first_day)

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def default_month(self) -> RevenueMonth:
        return RevenueMonth.of(self.end - DAY)

    @property
    def label(self) -> str:
        return words.dates(self.start, self.end)

    def dates(self) -> list[date]:
        return [self.start + DAY * index for index in range(self.days)]

    def span(self, zone: str) -> Span:
        return instant(self.start, zone), instant(self.end, zone)


def time_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise Refusal(f"{words.quoted(name)} is not a time zone. Use a name like America/Chicago.") from None


@lru_cache(maxsize=16384)
def instant(when: date, zone: str, minute: int = 0) -> int:
    """The Unix second at which the local clock shows `minute` minutes past midnight."""
    midnight = datetime(when.year, when.month, when.day, tzinfo=time_zone(zone))
    return int((midnight + timedelta(minutes=minute)).timestamp())


def local(second: int, zone: str) -> datetime:
    return datetime.fromtimestamp(second, time_zone(zone))


def add_months(when: date, months: int) -> date:
    month = RevenueMonth.of(when).plus(months)
    return date(month.year, month.month, min(when.day, calendar.monthrange(month.year, month.month)[1]))


@lru_cache(maxsize=4096)
def overlap(first: tuple[Span, ...], second: tuple[Span, ...]) -> tuple[Span, ...]:
    pairs = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return tuple(sorted((start, end) for start, end in pairs if start < end))


def outside(whole: Span, spans: tuple[Span, ...]) -> tuple[Span, ...]:
    """What is left of `whole` once `spans` are taken out."""
    left, at = [], whole[0]
    for start, end in overlap((whole,), spans):
        if at < start:
            left.append((at, start))
        at = max(at, end)
    return (*left, (at, whole[1])) if at < whole[1] else tuple(left)


@lru_cache(maxsize=4096)
def seconds_in(spans: tuple[Span, ...]) -> int:
    return sum(end - start for start, end in spans)


LONGEST_PERIOD = 400
