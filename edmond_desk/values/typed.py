"""Numbers, dates and text as people type them."""

import calendar
import re
import unicodedata
from datetime import date
from decimal import Decimal
from functools import lru_cache

from edmond_desk.values.period import YEARS, RevenueMonth
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.words import quoted

LARGEST = Decimal(10) ** 12
_MOST_PLACES = 12
# A comma is a thousands separator only between whole groups, so 1,5 is never read as 15.
_NUMBER = re.compile(r"(?:[0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)(?:\.[0-9]*)?|\.[0-9]+")
_MONTH_NAMES = {name.lower(): index for index, name in enumerate(calendar.month_name) if name}


@lru_cache(maxsize=256)  # A file has the same few dials and multipliers on every row.
def parse_number(text: str) -> Decimal:
    """Takes 1,234.5, $12, -0.003 and (12.00)."""
    digits = text.strip().replace("−", "-").removesuffix("%").strip()
    if not digits:
        raise Refusal("Enter a number.")
    negative = digits.startswith("(") and digits.endswith(")")
    digits = (digits[1:-1] if negative else digits).removeprefix("$")
    if not negative and digits[:1] in ("-", "+"):
        negative, digits = digits[0] == "-", digits[1:].removeprefix("$")
    if not _NUMBER.fullmatch(digits.strip()):
        raise Refusal(f"{quoted(text.strip())} is not a number. Write it like 1,234.5.")
    value = checked(Decimal(digits.strip().replace(",", "")))
    return -value if negative and value else value


def checked(value: Decimal) -> Decimal:
    """Keeps a figure within what exact arithmetic on a bill can hold."""
    if not value.is_finite() or value.copy_abs() >= LARGEST:
        raise Refusal(f"{quoted(str(value))} is too large for a bill. Check it for extra digits.")
    exponent = value.as_tuple().exponent
    if isinstance(exponent, int) and exponent < -_MOST_PLACES:
        return round(value, _MOST_PLACES).normalize()
    return value


def parse_amount(text: str) -> Decimal:
    """A number that cannot be negative."""
    value = parse_number(text)
    if value < 0:
        raise Refusal(f"{quoted(text.strip())} is negative. Enter zero or more.")
    return value


def parse_whole(text: str, least: int = 0, most: int = 10**9) -> int:
    value = parse_number(text)
    if value != value.to_integral_value() or not least <= value <= most:
        limits = f"from {least} to {most}" if most < 10**9 else f"of {least} or more"
        raise Refusal(f"Enter a whole number {limits}, not {quoted(text.strip())}.")
    return int(value)


def parse_percent(text: str) -> Decimal:
    value = parse_amount(text)
    if value > 100:
        raise Refusal(f"{quoted(text.strip())} is over 100 percent. Write 8.25% as 8.25.")
    return value


def parse_date(text: str) -> date:
    """Takes 2026-07-04, 7/4/26, Jul 4, 2026 and, for the keypad, 070426."""
    text = text.strip()
    if not text:
        raise Refusal("Enter a date, like 7/4/2026.")
    year = month = day = ""
    if found := re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)", text):
        year, month, day = found.groups()
    elif found := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})", text) or re.fullmatch(
        r"(\d\d)(\d\d)(\d\d|\d{4})", text
    ):
        month, day, year = found.groups()
    elif found := re.fullmatch(r"([A-Za-z]{3,9})\.? (\d\d?),? (\d{4})", text):
        month, day, year = _month_number(found[1]), found[2], found[3]
    try:
        when = date(_full_year(year), int(month), int(day))
    except ValueError:
        when = date.min
    if when.year not in YEARS:
        raise Refusal(f"{quoted(text)} is not a date. Write the month first, like 7/4/2026.")
    return when


def parse_month(text: str) -> RevenueMonth:
    """Takes 2026-07, 7/2026, 7/26 and July 2026."""
    text = text.strip()
    year = month = ""
    if found := re.fullmatch(r"(\d{4})[-/](\d\d?)", text):
        year, month = found.groups()
    elif found := re.fullmatch(r"(\d\d?)[-/](\d\d|\d{4})", text):
        month, year = found.groups()
    elif found := re.fullmatch(r"([A-Za-z]{3,9})\.? (\d{4})", text):
        month, year = _month_number(found[1]), found[2]
    if not month or not 1 <= int(month) <= 12 or _full_year(year) not in YEARS:
        raise Refusal(f"{quoted(text)} is not a month. Write it like 2026-07 or July 2026.")
    return RevenueMonth(f"{_full_year(year)}-{int(month):02}")


def parse_text(text: str, what: str, most: int, required: bool = True) -> str:
    """One tidy line. Accents are composed, because the bill's font has no loose ones."""
    line = " ".join(unicodedata.normalize("NFC", text).split())
    if not line.isprintable():
        line = "".join(letter for letter in line if unicodedata.category(letter) not in ("Cc", "Cs"))
    if required and not line:
        raise Refusal(f"Enter the {what}.")
    if len(line) > most:
        raise Refusal(f"The {what} has {len(line)} characters. Shorten it to {most}.")
    return line


def date_text(when: date) -> str:
    return f"{when.month}/{when.day}/{when.year}"


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < 70 else 1900)


def _month_number(name: str) -> str:
    return next((str(index) for full, index in _MONTH_NAMES.items() if full.startswith(name.lower())), "")
