"""A water meter's size, in one spelling however it was typed."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from edmond_desk.values import typed, words
from edmond_desk.values.refusal import Refusal

_INCHES = r"(?:(\d{1,2})[ -]+)?(\d{1,2})/([1-9]\d?)|(\d{0,2}\.\d{1,6}|\d{1,2})"
_MARK = r"(?:\s*-?(?:\"|''|inches|inch|in\b\.?))?"
_SIZE = re.compile(rf"(?:{_INCHES}){_MARK}")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# The last is a date's serial number, which is what a date becomes when its cell is made text again.
_DATE = re.compile(rf"\d+[-/.]\d+[-/.]\d{{2,}}.*|\d{{4}}-.*|\d+[- ]{_MONTH}\b.*|{_MONTH}[- ]\d.*|\d{{5}}")
_QUOTES = str.maketrans({"”": '"', "“": '"', "″": '"', "’": "'", "×": "x"})


def _inches(found: re.Match[str]) -> str:
    size = Fraction(found[4]) if found[4] else int(found[1] or 0) + Fraction(int(found[2]), int(found[3]))
    whole, part = divmod(size, 1)
    return " ".join(str(figure) for figure in (whole, part) if figure)


@lru_cache(maxsize=512)
def parse_meter_size(text: str) -> str:
    """5/8", .625 and ⅝ inch are all 5/8 in. Any words after the size stay: 2 in compound."""
    given = typed.parse_text(text, "meter size", 40)
    spaced = re.sub("(?=[¼-¾⅐-⅞])", " ", given.translate(_QUOTES))
    plain = " ".join(unicodedata.normalize("NFKC", spaced).replace("\N{FRACTION SLASH}", "/").lower().split())
    if _DATE.fullmatch(plain) and not _SIZE.fullmatch(plain):
        raise Refusal(
            f"{words.quoted(given)} is a date. A spreadsheet turns a meter size such as 5/8 into a date. "
            "Type it with its unit, as 5/8 in."
        )
    sizes: list[str] = []
    rest = plain
    while found := _SIZE.match(rest.removeprefix("x").lstrip() if sizes else rest):
        sizes.append(_inches(found))
        rest = found.string[found.end() :].lstrip()
    if not sizes or not all(sizes) or (rest and not re.fullmatch("[a-z(][a-z() -]*", rest)):
        raise Refusal(f"{words.quoted(given)} is not a meter size. Write it like 5/8 in, 1 in or 1 1/2 in.")
    return " ".join(filter(None, (" x ".join(sizes), "" if rest.startswith("mm") else "in", rest)))
