"""Small pieces of English. A date, a series and a change of case are messages too, so a customer's can hold them."""

import calendar
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import lru_cache

from edmond_desk.values.messages import CONTEXT, Message, Shape, counted, in_english_as, joined, message, say, say_as


def _names(context: str, names: Iterable[str]) -> tuple[Message, ...]:
    return tuple(message(name, f"{context}{CONTEXT}{name}", {}) for name in names)


MONTHS = _names("month", calendar.month_name[1:])
SHORT_MONTHS = _names("short month", (name[:3] for name in MONTHS))
WEEKDAYS = _names("weekday", calendar.day_name)


@lru_cache(maxsize=4096)
def day(when: date) -> str:
    return say("{month} {day}, {year}", month=SHORT_MONTHS[when.month - 1], day=when.day, year=when.year)


def month_and_day(when: date) -> str:
    return say_as("day in full", "{month} {day}", month=MONTHS[when.month - 1], day=when.day)


def short_day(when: date) -> str:
    """7/5 in English. Another language names the month, since its readers may put either figure first."""
    named = say_as("day", "{month} {day}", month=SHORT_MONTHS[when.month - 1], day=when.day)
    return in_english_as(f"{when.month}/{when.day}", named)


@lru_cache(maxsize=256)
def dates(start: date, end: date | None) -> str:
    return say("{start} to {end}", start=day(start), end=day(end)) if end else say("From {day}", day=day(start))


def yes_or_no(value: bool) -> str:
    return say("Yes") if value else say("No")


def moment(when: datetime) -> str:
    time = f"{(when.hour - 1) % 12 + 1}:{when.minute:02}"
    return joined((day(when), say("{time} PM", time=time) if when.hour >= 12 else say("{time} AM", time=time)))


def warning(text: str) -> str:
    """For the widget or command that shows a warning. The sentence itself never has the prefix."""
    return f"Warning: {capital(text)}" if text else ""


def seal(digest: str) -> str:
    """In groups, so that it can be compared by eye."""
    return " ".join(digest[start : start + 8] for start in range(0, len(digest), 8))


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def days(how_many: int) -> str:
    return counted("{count} day", "{count} days", how_many)


def series(items: Iterable[str], last: str = "and") -> str:
    *first, final = list(items) or [""]
    if not first:
        return final
    if last == "or":
        return say("{first} or {last}", first=joined(first, ", "), last=final)
    return say("{first} and {last}", first=joined(first, ", "), last=final)


def capital(text: str) -> str:
    """Unlike str.capitalize, leaves kWh and other units alone."""
    changed = text if text[:2] in ("kW", "kV") else text[:1].upper() + text[1:]
    return message(changed, Shape.CAPITAL, {"text": text}) if isinstance(text, Message) else changed


def lower(text: str) -> str:
    """A label as it reads in the middle of a sentence."""
    changed = text[:1].lower() + text[1:] if text[1:2].islower() or text[1:2] == " " else text
    return message(changed, Shape.LOWER, {"text": text}) if isinstance(text, Message) else changed


def quoted(text: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f'"{shown}{"…" if len(text) > 60 else ""}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches  # Only a refusal needs it.

    near = get_close_matches(word, list(known), n=1)
    return f' Did you mean "{near[0]}"?' if near else ""


def leaves_out(factors: Sequence[str]) -> str:
    more = [counted("{count} other factor", "{count} other factors", len(factors) - 1)] if factors[1:] else []
    return say("This leaves out {factors}, not yet entered.", factors=series([factors[0], *more]))
