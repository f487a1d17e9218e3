"""Times as files write them, and what daylight saving does to those with no offset."""

import re
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from zoneinfo import ZoneInfo

from edmond_desk.values.period import YEARS
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.typed import parse_date
from edmond_desk.values.words import quoted

_STAMP = re.compile(
    r"(?P<date>.+?)(?:[ T,]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<offset>Z|UTC|GMT|[-+]\d\d:?(?:\d\d)?)?)?",
    re.IGNORECASE,
)
_day = lru_cache(maxsize=64)(parse_date)


def parse_time(text: str) -> datetime:
    """ISO or month-first. The result has no zone unless the text gives an offset."""
    if text[4:5] == "-":
        try:
            when = datetime.fromisoformat(text)
        except ValueError:
            pass
        else:
            if when.year in YEARS:
                return when
    found = _STAMP.fullmatch(" ".join(text.split())) if len(text) < 60 else None
    try:
        if not found or found["date"].isdigit():
            raise Refusal("")
        day = _day(found["date"])
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        if minute > 59 or second > 59 or hour * 60 + minute > 1440 or (found["half"] and hour > 12):
            raise Refusal("")
        if found["half"]:
            hour = hour % 12 + (12 if found["half"][0] in "pP" else 0)
        midnight = datetime(day.year, day.month, day.day, tzinfo=_offset(found["offset"]))
    except (Refusal, ValueError):
        raise Refusal(
            f"{quoted(text)} is not a date and time. Write it like 2026-07-04T14:00-05:00 or 7/4/2026 14:00."
        ) from None
    return midnight + timedelta(hours=hour, minutes=minute, seconds=second)


def _offset(text: str | None) -> timezone | None:
    if text is None:
        return None
    digits = text.replace(":", "")
    if digits[0] not in "+-":
        return timezone(timedelta())
    return timezone(int(digits[0] + "1") * timedelta(hours=int(digits[1:3]), minutes=int(digits[3:] or 0)))


def instants(times: list[datetime], zone: ZoneInfo) -> list[int | None]:
    """Unix seconds, or None for a time that the spring change skips.

    A time that the autumn change repeats is the earlier hour when first met, and the later one after.
    """
    newest_first = len(times) > 1 and times[0].replace(tzinfo=None) > times[-1].replace(tzinfo=None)
    ordered = times[::-1] if newest_first else times
    present = {when for when in ordered if when.tzinfo is None}
    seconds: list[int | None] = []
    met: set[datetime] = set()
    for when in ordered:
        if when.tzinfo:
            seconds.append(int(when.timestamp()))
            continue
        first, second = (int(when.replace(tzinfo=zone, fold=fold).timestamp()) for fold in (0, 1))
        if first > second:
            # Some exports label the hour after the change with the skipped time, and leave out its own.
            seconds.append(None if when + timedelta(seconds=first - second) in present else first)
        else:
            seconds.append(second if when in met else first)
            met.add(when)
    return seconds[::-1] if newest_first else seconds
