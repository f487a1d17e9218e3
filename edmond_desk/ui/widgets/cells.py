"""A table's cells: words to show, and the value that they sort by."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import Any, Self

from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.typed import parse_number

_DIGITS = re.compile(r"(\d{1,30})")


class TableCell(str):
    """For text that does not sort as it reads. Plain text and plain figures need none."""

    key: Any

    def __new__(cls, text: str, key: Any) -> Self:
        cell = super().__new__(cls, text)
        cell.key = key
        return cell


def day(when: date | None) -> str:
    return TableCell(words.day(when), when) if when else ""


def moment(when: datetime) -> str:
    return TableCell(words.moment(when), when)


def month(when: RevenueMonth) -> str:
    return TableCell(when.short, when)


def sort_key(text: str, is_figure: bool) -> tuple[int, Any]:
    """Values come before other words, and blanks last. Digits in words count as numbers, so 9 comes before 10."""
    if isinstance(text, TableCell):
        return 0, text.key
    if not text:
        return 3, ""
    if is_figure:
        with suppress(Refusal):
            return 1, parse_number(text)
    return 2, [int(part) if place % 2 else part for place, part in enumerate(_DIGITS.split(text.casefold()))]
