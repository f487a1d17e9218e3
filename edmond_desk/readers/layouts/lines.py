"""Cuts a file's lines into the fields that a layout places."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import product

from msgspec.structs import replace

from edmond_desk.ledger.layouts import DATE_FORMATS, RECORD_TYPE, SEPARATORS, FileLayout, LineRole, Span
from edmond_desk.readers import limits
from edmond_desk.readers.sheets.clock import parse_day
from edmond_desk.readers.sheets.table import heading_key
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.values import words
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

NumberedLine = tuple[int, str]
_HEADINGS_WITHIN, _MOST_JOINED = 30, 6
_FIGURE = re.compile(r"([-+(]?)\$?(\d{1,3}(?:,\d{3}){1,5}|\d{0,20})(\.\d{0,9})?([-)]?)", re.ASCII)


class CutLine(Record, frozen=True, gc=False):
    """`role` is None where the layout does not know the line's record type."""

    row: int
    code: str
    role: LineRole | None
    cells: dict[str, str]
    width: int
    cut_short: bool
    """It ends in the middle of a figure or a date."""


def lines_of(file: TextFile) -> Iterator[NumberedLine]:
    """Without the blank ones."""
    row = 0
    for text in file.chunks(whole_lines=True):
        for line in text.removesuffix("\n").split("\n"):
            row += 1
            if row > limits.MOST_OFFICE_ROWS:
                raise limits.too_many(file.name, limits.MOST_OFFICE_ROWS, "rows")
            if line.strip(" \t,;|\x1a\f"):
                yield row, line


def columns_in(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def as_saved(layout: FileLayout, lines: Sequence[NumberedLine]) -> FileLayout:
    """A table's columns are found by their headings, so it may have others, in any order and with any separator."""
    if not (layout.separator and layout.headings):
        return layout
    own = [heading_key(cell) for cell in columns_in(layout.headings, layout.separator)]
    named = {key: "".join(own[span.first - 1 : span.last]) for key, span in layout.places.items()}
    for (_, line), mark in product(lines[:_HEADINGS_WITHIN], filter(None, SEPARATORS)):
        found = [heading_key(cell) for cell in columns_in(line, mark)]
        if found == own:
            return replace(layout, separator=mark, headings=line)
        if RECORD_TYPE not in named and all(name and found.count(name) == 1 for name in named.values()):
            places = {key: Span(found.index(name) + 1, found.index(name) + 1) for key, name in named.items()}
            return replace(layout, separator=mark, places=places, headings=line, width=len(found))
    return layout


def heading_keys(layout: FileLayout) -> set[str]:
    cells = columns_in(layout.headings, layout.separator) if layout.separator else ()
    return {heading_key(cell) for cell in cells if cell}


def rejoined(separator: str, lines: Sequence[NumberedLine]) -> Iterator[NumberedLine]:
    """A quoted cell may hold line breaks. A quote that never closes takes no later line with it."""
    at = 0
    while at < len(lines):
        (row, line), taken = lines[at], 1
        if separator and '"' in line:
            reader = csv.reader((text for _, text in lines[at : at + _MOST_JOINED]), delimiter=separator, strict=True)
            with suppress(csv.Error):
                next(reader)
                taken = reader.line_num
                line = " ".join(text for _, text in lines[at : at + taken])
        yield row, line
        at += taken


def headings_end(layout: FileLayout, lines: Sequence[NumberedLine]) -> int | None:
    """How many lines there are down to the layout's own headings, if the file has them."""
    wanted = heading_key(layout.headings)
    found = (at for at, (_, line) in enumerate(lines[:_HEADINGS_WITHIN], 1) if heading_key(line) == wanted)
    return next(found, None) if wanted else None


def below_headings(layout: FileLayout, lines: Sequence[NumberedLine]) -> Sequence[NumberedLine]:
    """A first line that has figures where the headings should be is never passed over."""
    if (end := headings_end(layout, lines)) is not None:
        return lines[end:]
    top = lines[layout.heading_lines - 1 : layout.heading_lines] if layout.heading_lines else ()
    for row, line in top:
        cells = cut(layout, row, line).cells
        if _FIGURE.fullmatch(cells.get("amount") or cells.get("reading") or "none"):
            return lines
    return lines[layout.heading_lines :]


def cut(layout: FileLayout, row: int, line: str) -> CutLine:
    columns = columns_in(line, layout.separator) if layout.separator else None

    def at(span: Span) -> str:
        return "".join((line if columns is None else columns)[span.first - 1 : span.last]).strip()

    code, role = "", LineRole.DETAIL if RECORD_TYPE not in layout.places else None
    if role is None:
        code = at(layout.places[RECORD_TYPE]).upper()
        role = next((role for role, codes in layout.codes.items() if code in codes), None)
        role = role or (None if layout.codes.get(LineRole.DETAIL) else LineRole.DETAIL)
    spans = {key: layout.places[key] for key in layout.placed(role)} if role else {}
    cells = {key: at(span) for key, span in spans.items()}
    figures = (spans[key] for key in ("amount", "reading", "demand") if cells.get(key, "").startswith("0"))
    cut_short = columns is None and any(span.last > len(line) for span in figures)
    return CutLine(row, code, role, cells, len(line.rstrip() if columns is None else columns), cut_short)


def figure_in(text: str, decimals: int) -> Decimal:
    """The decimals are implied only where it has no point of its own."""
    found = _FIGURE.fullmatch(text.replace(" ", ""))
    if not found or not (found[2] or (found[3] or "")[1:]) or (found[1] == "(") != (found[4] == ")"):
        raise Refusal(f"{words.quoted(text)} is not a number." if text else "This is blank.")
    value = Decimal(found[2].replace(",", "") + (found[3] or ""))
    value = value if found[3] else value.scaleb(-decimals)
    return -value if found[1] in ("-", "(") or found[4] else value


@lru_cache(maxsize=4096)
def date_in(text: str, date_format: str) -> date:
    """A time of day may follow. Where the month comes first, a spreadsheet's own way of writing it is taken too."""
    day = text.replace("T", " ").partition(" ")[0]
    try:
        if date_format.isalpha() and day.isdigit() and len(day) == len(date_format):
            return datetime.strptime(day, DATE_FORMATS[date_format]).date()
        if date_format.startswith("DD"):
            return datetime.strptime(day, DATE_FORMATS[date_format]).date()
        if not day.isdigit():
            return parse_day(text)
    except (ValueError, Refusal):
        pass
    raise Refusal(f"{words.quoted(text)} is not a date in the form {date_format}." if text else "This is blank.")
