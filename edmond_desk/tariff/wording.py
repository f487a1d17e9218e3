"""Months, hours and periods as a customer would say them, and as a supervisor would type them."""

import calendar
import re
from collections.abc import Iterable, Sequence

from edmond_desk.tariff.model import HoursWindow, Tariff
from edmond_desk.tariff.vocabulary import Weekdays
from edmond_desk.values import words
from edmond_desk.values.measures import spoken
from edmond_desk.values.messages import joined, say, say_as
from edmond_desk.values.refusal import Refusal

_DAYS = {
    Weekdays.ALL: say("every day"),
    Weekdays.WEEKDAYS: say("weekdays"),
    Weekdays.WEEKENDS: say("weekends and holidays"),
}
_TO = r"\s*(?:\bto\b|\bthrough\b|[-–])\s*"


def month_runs(months: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each run of months, which may pass the new year."""
    given = set(months)
    if len(given) == 12:
        return [(1, 12)]
    runs = []
    for first in sorted(month for month in given if (month - 2) % 12 + 1 not in given):
        last = first
        while last % 12 + 1 in given:
            last = last % 12 + 1
        runs.append((first, last))
    return runs


def months_text(months: Iterable[int]) -> str:
    runs = (dict.fromkeys(calendar.month_name[month] for month in run) for run in month_runs(months))
    return ", ".join(" to ".join(run) for run in runs)


def _month(text: str) -> int:
    for number in range(1, 13):
        if text.lstrip("0") == str(number) or (text[2:] and calendar.month_name[number].lower().startswith(text)):
            return number
    raise Refusal(f"{words.quoted(text)} is not a month. Write months like June to September, December.")


def parse_months(text: str) -> list[int]:
    months: list[int] = []
    for run in re.split(r"\s*(?:,|\band\b)\s*", text.strip().lower()):
        ends = [_month(end) for end in re.split(_TO, run, maxsplit=1)]
        months += [(ends[0] - 1 + step) % 12 + 1 for step in range((ends[-1] - ends[0]) % 12 + 1)]
    return list(dict.fromkeys(months))


def _clock(text: str) -> tuple[str, str]:
    hour, minute = int(text[:2]), text[3:]
    if minute == "00" and hour % 12 == 0:
        return say("noon") if hour == 12 else say("midnight"), ""
    return f"{(hour - 1) % 12 + 1}{'' if minute == '00' else ':' + minute}", say("PM") if hour >= 12 else say("AM")


def hours_text(hours: tuple[str, str]) -> str:
    (start, first), (end, second) = map(_clock, hours)
    start = start if first == second and hours[0] < hours[1] else joined((start, first))
    return say_as("hours", "{start} to {end}", start=start, end=joined((end, second)))


def parse_hours(text: str) -> list[str]:
    """Takes 2 to 7 PM, 10 PM to 6 AM, noon to midnight and 14:00-19:00."""
    plain = text.strip().lower().replace(".", "").replace("noon", "12 pm").replace("midnight", "12 am")
    clock = r"(\d\d?)(?::([0-5]\d))?\s*([ap]m)?"
    refusal = Refusal(f"{words.quoted(text.strip())} is not a range of hours. Write it like 2 PM to 7 PM.")
    found = re.fullmatch(clock + _TO + clock, plain)
    if not found:
        raise refusal
    (start, _, first), (end, _, second) = ends = found.groups()[:3], found.groups()[3:]
    # "2 to 7" could be morning or afternoon, and "9 to 5 PM" does not start at 9 PM.
    unsure = not (second or ":" in plain or max(int(start), int(end)) > 12) or bool(first and not second)
    if unsure or (second and not first and int(start) % 12 > int(end) % 12):
        raise refusal
    minutes = []
    for hour, minute, half in ends:
        if (half or second) and not 1 <= int(hour) <= 12:
            raise refusal
        hours = int(hour) % 12 if half or second else int(hour)
        if (half or second) == "pm":
            hours += 12
        minutes.append(hours * 60 + int(minute or 0))
    if minutes[0] >= 1440 or minutes[1] > 1440:
        raise refusal
    return [f"{time // 60:02}:{time % 60:02}" for time in (minutes[0], minutes[1] or 1440)]


def dates_text(dates: tuple[str, str]) -> str:
    return " to ".join(f"{calendar.month_name[int(day[:2])]} {int(day[3:])}" for day in dates)


def parse_dates(text: str) -> list[str]:
    """Takes June 1 to September 30, and 6/1 to 9/30."""
    day = r"([a-z]+|\d\d?)[ /](\d\d?)"
    found = re.fullmatch(day + _TO + day, " ".join(text.lower().split()))
    ends = [(_month(found[place]), int(found[place + 1])) for place in (1, 3)] if found else []
    if not ends or any(not 1 <= day <= calendar.monthrange(2024, month)[1] for month, day in ends):
        raise Refusal(f"{words.quoted(text.strip())} is not a range of dates. Write it like June 1 to September 30.")
    return [f"{month:02}-{day:02}" for month, day in ends]


def window_text(window: HoursWindow, with_dates: bool = True) -> str:
    days = _DAYS[window.days]
    text = (
        days
        if window.minutes == ((0, 1440),)
        else say("{days} from {hours}", days=days, hours=hours_text(window.hours))
    )
    if with_dates and window.dates != ("01-01", "12-31"):
        text += f", {dates_text(window.dates)}"
    if with_dates and window.seasons:
        text += f", on {words.series(map(spoken, window.seasons))} bills"
    return text


def period_text(tariff: Tariff, period: str) -> str:
    """Its hours where they are few enough to say, else its name."""
    windows = next(listed.windows for listed in tariff.time_of_use if listed.id == period)
    texts = dict.fromkeys(window_text(window, with_dates=False) for window in windows)
    if len(texts) > 2:
        return say("in the {period} hours", period=spoken(period))
    return (
        words.series(texts)
        if windows and windows[0].days == Weekdays.ALL
        else say("on {texts}", texts=words.series(texts))
    )


def with_option(names: Sequence[str]) -> str:
    """A schedule's code or title, and then its generation option's, if it has one."""
    return say("{schedule} with {option}", schedule=names[0], option=names[1]) if names[1:] else joined(names)
