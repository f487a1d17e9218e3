"""Small pieces of English for messages."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import lru_cache


@lru_cache(maxsize=4096)
def day(when: date) -> str:
    return f"{when:%b} {when.day}, {when.year}"


def dates(start: date, end: date | None) -> str:
    return f"{day(start)} to {day(end)}" if end else f"From {day(start)}"


def yes_or_no(value: bool) -> str:
    return "Yes" if value else "No"


def moment(when: datetime) -> str:
    return f"{day(when)} {(when.hour - 1) % 12 + 1}:{when.minute:02} {'PM' if when.hour >= 12 else 'AM'}"


def warning(text: str) -> str:
    """For the widget or command that shows a warning. The sentence itself never has the prefix."""
    return f"Warning: {capital(text)}" if text else ""


def seal(digest: str) -> str:
    """In groups, so that it can be compared by eye."""
    return " ".join(digest[start : start + 8] for start in range(0, len(digest), 8))


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def series(items: Iterable[str], last: str = "and") -> str:
    *first, final = list(items) or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def capital(text: str) -> str:
    """Unlike str.capitalize, leaves kWh and other units alone."""
    return text if text[:2] in ("kW", "kV") else text[:1].upper() + text[1:]


def lower(text: str) -> str:
    """A label as it reads in the middle of a sentence."""
    return text[:1].lower() + text[1:] if text[1:2].islower() or text[1:2] == " " else text


def quoted(text: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f'"{shown}{"…" if len(text) > 60 else ""}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches  # Only a refusal needs it.

    near = get_close_matches(word, list(known), n=1)
    return f' Did you mean "{near[0]}"?' if near else ""


def leaves_out(factors: Sequence[str]) -> str:
    more = f" and {count(len(factors) - 1, 'other factor')}" if factors[1:] else ""
    return f"This leaves out {factors[0]}{more}, not yet entered."
