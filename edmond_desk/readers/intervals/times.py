"""Reads a row's time and length, from whichever columns hold them."""

from collections.abc import Callable
from functools import lru_cache

from edmond_desk.readers.clock import DAY_SECONDS, Stamp, has_date, parse_clock, parse_offset, parse_stamp
from edmond_desk.readers.intervals.layout import Layout
from edmond_desk.readers.intervals.roles import RANGE
from edmond_desk.values.refusal import Refusal

UNSTATED = -(2**30)
EXACT, BY_END, BY_DURATION, DAY_END = 1, 2, 4, 8
"""Marks on a reading: its time has an offset; its length is from an end, or from a duration; its time was 24:00."""
_is_dated = lru_cache(maxsize=4096)(has_date)


class Unplaced(Exception):
    def __init__(self, column: int, message: str) -> None:
        self.column, self.message = column, message


def time_reader(layout: Layout) -> Callable[[list[str]], tuple[int, int, int]]:
    """Gives a row's time, its length or UNSTATED, and its marks."""
    columns, at, ranged = layout.columns, layout.clock, layout.ranged
    end = columns.get("end") if "start" in columns else None
    day = columns.get("end_date", columns.get("date")) if at == columns.get("end") else columns.get("date")
    day, end_day, zone = None if day == at else day, columns.get("end_date"), columns.get("offset")

    def stamp(cells: list[str], column: int, text: str, on: int | None) -> Stamp:
        try:
            if not text:
                raise Refusal("The time is blank. Fill it in, or take out the row.")
            if on is None or _is_dated(text):
                return parse_stamp(text)
            clock, offset = parse_clock(text)
            column = on
            midnight = parse_stamp(cells[on])[0]
            return midnight - midnight % DAY_SECONDS + clock, offset
        except Refusal as refusal:
            raise Unplaced(column, refusal.message) from None

    def read(cells: list[str]) -> tuple[int, int, int]:
        text, until = cells[at], "" if end is None else cells[end]
        if ranged and (found := RANGE.fullmatch(text)):
            text, until = found.groups()
        time, offset = stamp(cells, at, text, day)
        seconds, marks = (
            UNSTATED,
            0 if time % DAY_SECONDS or (not text.startswith("24") and " 24:" not in text) else DAY_END,
        )
        if until:
            if end_day is not None or _is_dated(until):
                last, its_offset = stamp(cells, at if end is None else end, until, end_day)
                seconds = last - time - (0 if offset is None or its_offset is None else its_offset - offset)
            else:
                seconds = _clock_at(at if end is None else end, until) - time % DAY_SECONDS
                seconds += DAY_SECONDS * (seconds <= -3600 or (not seconds and not time % DAY_SECONDS))
            # An inclusive end, such as 00:59 or 00:14:59, is a minute or a second short.
            seconds += 1 if seconds % 60 == 59 else 60 if seconds % 300 == 240 else 0
            if not -3600 < seconds < 400 * DAY_SECONDS:
                raise Unplaced(at if end is None else end, "This end does not fit its start. Check the dates.")
            marks = BY_END
        if offset is None:
            offset = layout.offset if zone is None else _offset_at(zone, cells[zone])
        return (time, seconds, marks) if offset is None else (time - offset, seconds, marks | EXACT)

    return read


def _clock_at(column: int, text: str) -> int:
    try:
        return parse_clock(text)[0]
    except Refusal as refusal:
        raise Unplaced(column, refusal.message) from None


@lru_cache(maxsize=64)
def _offset_at(column: int, text: str) -> int | None:
    try:
        return parse_offset(text)
    except Refusal as refusal:
        raise Unplaced(column, refusal.message) from None
