"""Which hours of a service period fall in each time-of-use period."""

from datetime import date
from functools import cache, lru_cache

from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import FederalHoliday, Weekdays
from edmond_desk.values.period import DAY, Period, Span, instant
from edmond_desk.values.record import Record

_LIBRARY_NAMES = {FederalHoliday.JUNETEENTH: "Juneteenth National Independence Day"}


class HolidayDate(Record, frozen=True):
    """The day on which a utility keeps a holiday in that day's year."""

    name: str
    day: date


@cache
def federal_holidays(year: int) -> dict[str, date]:
    """The real dates, by exact name: a search for "Independence Day" would also find Juneteenth."""
    import holidays  # Slow to import, and most bills never need it.

    listed = holidays.country_holidays(
        "US", years=year, observed=False, language="en_US", categories=("public", "government")
    )
    dates = {name: day for day in listed for name in listed.get_list(day)}
    # Only the standing ones: the library also lists days that one president closed in one year.
    named = ((name, _LIBRARY_NAMES.get(name, name)) for name in FederalHoliday)
    return {name: dates[listed_as] for name, listed_as in named if listed_as in dates}


def observed(day: date) -> date:
    return day + DAY * {5: -1, 6: 1}.get(day.weekday(), 0)


def holidays_of(tariff: Tariff, year: int, kept: tuple[HolidayDate, ...] = ()) -> set[date]:
    if tariff.holidays is None:
        return set()
    days = set()
    for name in tariff.holidays.names:
        if chosen := [holiday.day for holiday in kept if holiday.name == name and holiday.day.year == year]:
            days.update(chosen)
        elif real := federal_holidays(year).get(name):
            days.add(observed(real) if tariff.holidays.observed else real)
    return days


@lru_cache(maxsize=4096)
def timed_spans(
    tariff: Tariff, period: Period, season: str, zone: str, kept: tuple[HolidayDate, ...] = ()
) -> dict[str, tuple[Span, ...]]:
    """The spans of each period that has windows in this season. The remaining period takes the rest."""
    windows = {
        time_of_use.id: found
        for time_of_use in tariff.time_of_use
        if (found := [window for window in time_of_use.windows if not window.seasons or season in window.seasons])
    }
    if not windows:
        return {}
    # The next year too: New Year's Day may be observed on December 31.
    years = range(period.start.year, period.end.year + 2)
    holidays = {day for year in years for day in holidays_of(tariff, year, kept)}
    spans: dict[str, list[Span]] = {name: [] for name in windows}
    for day in period.dates():
        kind = Weekdays.WEEKENDS if day.weekday() > 4 or day in holidays else Weekdays.WEEKDAYS
        for name, listed in windows.items():
            spans[name] += [
                (instant(day, zone, start), instant(day, zone, end))
                for window in listed
                if window.days in (Weekdays.ALL, kind) and window.covers(f"{day:%m-%d}")
                for start, end in window.minutes
            ]
    return {name: tuple(sorted(span for span in listed if span[0] < span[1])) for name, listed in spans.items()}


def remaining_period(tariff: Tariff) -> str:
    return next((period.id for period in tariff.time_of_use if not period.windows), "")
