"""Dates and times as files write them."""

import re
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache

from edmond_desk.readers.sheets.cells import refuse_if_spoilt, unwrapped
from edmond_desk.values import typed
from edmond_desk.values.period import DAY, YEARS, RevenueMonth
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.words import quoted

Stamp = tuple[int, int | None]
"""Seconds on the file's own clock, since midnight or since 1970, and that clock's offset from UTC if it is given."""

DAY_SECONDS = 86_400
EPOCH = date(1970, 1, 1)
OFFSETS = {
    "z": 0, "utc": 0, "gmt": 0, "hst": -10, "akst": -9, "akdt": -8, "ast": -4, "adt": -3,
    "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip
_SHEET_EPOCH = date(1899, 12, 30)
_SERIAL = re.compile(r"[2-7][0-9]{4}([.,][0-9]+)?")
_BEFORE_CLOCK = re.compile(
    r"(?:[ ,_]+(?:at |- )?|(?<=[0-9])[T:-])(?=[0-9][0-9]?(?::[0-9]| ?[AaPp]\.?[Mm]))|T(?=[0-9]{4})"
)
_CLOCK = re.compile(
    r"(\d\d?)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.?(?:m\.?)?(?![a-z]))? ?(.*)", re.ASCII
)
_USUAL_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)|(\d\d?)/(\d\d?)/(\d{4})", re.ASCII)
_WEEKDAY = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")


def parse_offset(text: str) -> int | None:
    text = text.lower().strip("() ")
    if text in ("", "et", "ct", "mt", "pt", "local"):
        return None
    if text in OFFSETS:
        return OFFSETS[text] * 3600
    found = re.fullmatch(r"(?:utc|gmt)? ?([-+])(0?[0-9]|1[0-4])(?::?(00|30|45))?", text)
    if not found:
        raise Refusal(f"{quoted(text)} is not an offset from UTC. Write it like -05:00 or CDT.")
    return int(found[1] + "1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60)


@lru_cache(maxsize=8192)
def parse_clock(text: str) -> Stamp:
    """14:00, 2:00 pm, 24:00, 1400, a bare hour, or a spreadsheet's fraction of a day."""
    tidy = " ".join(unwrapped(text).lower().split())
    if re.fullmatch(r"0[.,][0-9]{1,20}", tidy):
        return _seconds(Decimal(tidy.replace(",", "."))), None
    if found := _CLOCK.fullmatch(tidy.zfill(4) if len(tidy) == 3 and tidy.isdigit() else tidy):
        hour, minute, second = (int(part or 0) for part in found.groups()[:3])
        fraction, half_of_day, offset = found[4] or "0", found[5], found[6]
        if minute < 60 and second < 60 and not (half_of_day and hour > 12):
            if half_of_day:
                hour = hour % 12 + (12 if half_of_day == "p" else 0)
            seconds = hour * 3600 + minute * 60 + second
            if fraction >= "5":
                seconds += 1
            with suppress(Refusal):
                if seconds <= DAY_SECONDS:
                    return seconds, parse_offset(offset)
    raise Refusal(f"{quoted(text)} is not a time of day. Write it like 14:00 or 2:00 PM.")


def _seconds(days: Decimal) -> int:
    """To the minute, because a fraction of a day is seldom saved with enough places for seconds."""
    return round(days * 1440) * 60


def sheet_day(serial: int) -> date:
    return _SHEET_EPOCH + timedelta(days=serial)


@lru_cache(maxsize=16384)
def _day(text: str) -> date:
    refuse_if_spoilt(text)
    tidy = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", " ".join(unwrapped(text).split())))
    if _SERIAL.fullmatch(tidy):
        return sheet_day(int(tidy[:5]))
    if found := re.fullmatch(r"(19[7-9]\d|2[01]\d\d)\.?(\d\d)\.?(\d\d)", tidy):
        tidy = "-".join(found.groups())
    elif found := re.fullmatch(r"(\d\d?)[- /]?([A-Za-z]{3,9})\.?[- /,]*(\d\d|\d{4})", tidy):
        tidy = f"{found[2]} {found[1]} {_year(found[3])}"
    elif found := re.fullmatch(r"([A-Za-z]{3,9})\.?[- /](\d\d?)[- /,]+(\d\d|\d{4})", tidy):
        tidy = f"{found[1]} {found[2]} {_year(found[3])}"
    elif found := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d\d|\d{4})", tidy):
        first, second = int(found[1]), int(found[3])
        if found[2] == "." and first != second and max(first, second) <= 12:
            raise Refusal(f"{quoted(text)} could have the day or the month first. Write it like 2026-07-04.")
        if first > 12 >= second:
            if found[2] != ".":
                # One such date casts doubt on all the others, so the order is never guessed.
                raise Refusal(f"{quoted(text)} seems to have the day first. Write dates like 7/4/2026 or 2026-07-04.")
            tidy = f"{second}/{first}/{found[4]}"
    elif tidy.isdigit() and len(tidy) == 6:
        raise Refusal(f"{quoted(text)} could have the year or the month first. Write it like 2026-07-04.")
    return typed.parse_date(tidy)


def _year(digits: str) -> int:
    return typed.parse_date(f"1/1/{digits}").year


def has_date(text: str) -> bool:
    return len(text) > 4 and bool(
        re.search(r"\d[-/.]\d\d?[-/.]\d|(?<![.,\d])\d{5}|[A-Za-z]{3}\W+\d|\d-?[A-Za-z]{3}-?\d", text)
    )


@lru_cache(maxsize=4096)
def parse_stamp(text: str) -> Stamp:
    """A date with or without a time: ISO, month first, a spreadsheet's serial number, or Unix time."""
    if len(text) > 80:
        raise Refusal(f"{quoted(text)} is not a date and time. Write it like 7/4/2026 14:00.")
    day, _, clock = text.partition("T" if text[10:11] == "T" else " ")
    if (midnight := _usual_midnight(day)) and (usual := _usual_clock(clock)):
        return midnight + usual[0], usual[1]
    day, *rest = _BEFORE_CLOCK.split(text if text.isascii() else " ".join(text.split()), 1)
    if rest:
        seconds, offset = parse_clock(rest[0])
    elif re.fullmatch(r"1[0-9]{9}(000)?", text):
        return int(text[:10]), 0
    elif re.fullmatch(r"20[0-9]{6} ?[0-9]{4}([0-9]{2})?", text):
        day, (seconds, offset) = text[:8], parse_clock(text[8:])
    else:
        serial = _SERIAL.fullmatch(text)
        seconds, offset = _seconds(Decimal("0." + serial[1][1:])) if serial and serial[1] else 0, None
    return (_day(day) - EPOCH).days * DAY_SECONDS + seconds, offset


@lru_cache(maxsize=1024)
def _usual_midnight(text: str) -> int | None:
    return (day - EPOCH).days * DAY_SECONDS if (day := usual_day(text)) else None


@lru_cache(maxsize=4096)
def _usual_clock(text: str) -> Stamp | None:
    return parse_clock(text) if text.isascii() and re.match("[0-9][0-9]?:[0-9]", text) else None


def usual_day(text: str) -> date | None:
    """2026-07-04 or 7/4/2026, which need none of the guesswork."""
    if not (found := _USUAL_DAY.fullmatch(text)):
        return None
    year, month, day = found.group(1, 2, 3) if found[1] else found.group(6, 4, 5)
    try:
        return date(int(year), int(month), int(day)) if int(year) in YEARS else None
    except ValueError:
        return None


def parse_day(text: str) -> date:
    """The date as written, whatever time of day follows it."""
    day = usual_day(text) or EPOCH + timedelta(seconds=parse_stamp(text)[0])
    if day.year not in YEARS:
        raise Refusal(f"{quoted(text)} is not a date. Write the month first, like 7/4/2026.")
    return day


def parse_month(text: str) -> RevenueMonth:
    """Also takes what a spreadsheet makes of 2026-07: Jul-26, or the first of the month."""
    tidy = unwrapped(text)
    if found := re.fullmatch(r"([A-Za-z]{3,9})[-/ ,']+(\d\d|\d{4})", tidy):
        tidy = f"{found[1]} {_year(found[2])}"
    elif found := re.fullmatch(r"(20\d\d)(\d\d)", tidy):
        tidy = "-".join(found.groups())
    elif has_date(tidy):
        day = parse_day(tidy)
        if 1 not in (day.day, (day + DAY).day):
            raise Refusal(f"{quoted(text)} is a day, not a month. Write the month like 2026-07.")
        return RevenueMonth.of(day)
    return typed.parse_month(tidy)


@lru_cache(maxsize=256)
def parse_duration(text: str) -> int:
    """Seconds, from 15, 15min, 900, Hour or 00:15. A bare number up to 60 is minutes."""
    tidy = text.lower().removeprefix("pt")
    if found := re.fullmatch(r"(\d\d?):(\d\d)(:00)?", tidy):
        seconds = int(found[1]) * 3600 + int(found[2]) * 60
    elif tidy.isascii() and tidy.isdigit() and len(tidy) < 7:
        seconds = int(tidy) * (60 if int(tidy) <= 60 or tidy == "1440" else 1)
    elif found := re.fullmatch(r"(\d{0,6})[ -]?(s|m|h|d)(ec(ond)?s?|in(ute)?s?|(ou)?r(s|ly)?|ays?|aily)?", tidy):
        seconds = int(found[1] or 1) * {"s": 1, "m": 60, "h": 3600, "d": DAY_SECONDS}[found[2]]
    else:
        seconds = 0
    if not 0 < seconds <= DAY_SECONDS:
        raise Refusal(f"{quoted(text)} is not an interval's length. Write it in minutes, like 15.")
    return seconds
