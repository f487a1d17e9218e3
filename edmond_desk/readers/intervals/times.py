"""Reads a row's time and length, from whichever columns hold them."""

import re
from collections.abc import Callable
from functools import lru_cache

from edmond_desk.readers.intervals.layout import Layout
from edmond_desk.readers.intervals.roles import RANGE
from edmond_desk.readers.intervals.vocabulary import ColumnRole
from edmond_desk.readers.sheets.clock import DAY_SECONDS, Stamp, has_date, parse_clock, parse_offset, parse_stamp
from edmond_desk.values.refusal import Refusal

UNSTATED = -(2**30)
EXACT, BY_END, BY_DURATION, DAY_END, AS_UTC = 1, 2, 4, 8, 16
"""Marks on a time: it has an offset; its length is from an end, or from a duration; it is an end, as 24:00 is;
the file gives it as UTC."""
_TWENTY_FOUR = re.compile(r"^24(00)?$|(^|[ T])24:")
_is_dated = lru_cache(maxsize=4096)(has_date)


class Unplaced(Exception):
    def __init__(self, column: int, message: str) -> None:
        self.column, self.message = column, message


def time_reader(layout: Layout, local_clock: bool) -> Callable[[list[str]], tuple[int, int, int]]:
    """Gives a row's time, its length or UNSTATED, and its marks."""
    columns, at, ranged = layout.columns, layout.clock, layout.ranged
    end = columns.get(ColumnRole.END) if ColumnRole.START in columns else None
    day = (
        columns.get(ColumnRole.END_DATE, columns.get(ColumnRole.DATE))
        if at == columns.get(ColumnRole.END)
        else columns.get(ColumnRole.DATE)
    )
    day, end_day, zone = None if day == at else day, columns.get(ColumnRole.END_DATE), columns.get(ColumnRole.OFFSET)

    minute, numbered = columns.get(ColumnRole.MINUTE), _numbered_length(layout) if day is not None else 0

    def stamp(cells: list[str], column: int, text: str, on: int | None) -> Stamp:
        try:
            if not text:
                raise Refusal("The time is blank. Fill it in, so that the row's energy is not lost.")
            if on is None or _is_dated(text):
                return parse_stamp(text)
            if numbered and text.isdecimal() and len(text) < 4 and 0 < int(text) * numbered <= DAY_SECONDS:
                clock, offset = int(text) * numbered, None
            elif minute is not None and text.isdecimal():
                clock, offset = parse_clock(f"{text}:{cells[minute].zfill(2)}")
            else:
                clock, offset = parse_clock(text)
            column = on
            midnight = parse_stamp(cells[on])[0]
            return midnight - midnight % DAY_SECONDS + clock, offset
        except Refusal as refusal:
            raise Unplaced(column, refusal.message) from None

    def length(cells: list[str], time: int, offset: int | None, until: str) -> int:
        column = at if end is None else end
        if end_day is not None or _is_dated(until):
            last, its_offset = stamp(cells, column, until, end_day)
            seconds = last - time - (0 if offset is None or its_offset is None else its_offset - offset)
        else:
            seconds = _clock_at(column, until) - time % DAY_SECONDS
            is_whole_day = seconds == 0 and time % DAY_SECONDS == 0
            if seconds <= -3600 or is_whole_day:  # It ends on the next day.
                seconds += DAY_SECONDS
        seconds += shortfall(seconds)
        if not -3600 < seconds < 400 * DAY_SECONDS:
            raise Unplaced(column, "This end does not fit its start. Check the dates.")
        return seconds

    def read(cells: list[str]) -> tuple[int, int, int]:
        text, until = cells[at], "" if end is None else cells[end]
        if ranged and (found := RANGE.fullmatch(text[:80])):
            text, until = found.groups()
        time, offset = stamp(cells, at, text, day)
        seconds, marks = (length(cells, time, offset, until), BY_END) if until else (UNSTATED, 0)
        if numbered or (not time % DAY_SECONDS and _TWENTY_FOUR.search(text)):
            marks |= DAY_END
        if offset is None:
            offset = layout.offset if zone is None else _offset_at(zone, cells[zone])
        if offset == 0 or (offset is None and layout.preamble.zone == "UTC"):
            offset, marks = None if local_clock else 0, marks | AS_UTC
        return (time, seconds, marks) if offset is None else (time - offset, seconds, marks | EXACT)

    return read


def shortfall(seconds: int) -> int:
    """An inclusive end, such as 00:59 or 00:14:59, is a minute or a second short."""
    return 1 if seconds % 60 == 59 else 60 if seconds % 300 == 240 else 0


def _numbered_length(layout: Layout) -> int:
    """Where the day's intervals are numbered from 1, how long each is. Otherwise 0."""
    numbers = {int(cell) for cell in layout.table.sample(layout.clock) if cell.isdecimal() and len(cell) < 4}
    whole_day = len(numbers) in (48, 96, 288) and numbers == set(range(1, len(numbers) + 1))
    return DAY_SECONDS // len(numbers) if whole_day and ColumnRole.TIME in layout.columns else 0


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
