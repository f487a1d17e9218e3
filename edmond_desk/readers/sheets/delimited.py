"""CSV and its kin, read as a stream."""

import csv
from collections import Counter
from collections.abc import Iterator
from functools import partial
from io import StringIO
from itertools import chain, islice

from edmond_desk.readers import limits
from edmond_desk.readers.sheets.table import HEAD_ROWS, Row, Sheet
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.values.refusal import Refusal

_COUNTED_FROM = 8 * 2**20
_SEPARATORS = "\t;|,"


def readings_of(file: TextFile) -> list[Sheet]:
    """The file as each separator would split it, the likeliest first. Its headings settle which is right."""
    first = next(file.chunks(whole_lines=True), "")
    sheets, refusals, lines = [], [], _lines_in(file) if file.size > _COUNTED_FROM else 0
    for separator in [mark for mark in _SEPARATORS if mark in first] or [","]:
        rows = partial(_rows, file, separator)
        try:
            sheets.append(Sheet(file.name, "", separator, list(islice(rows(""), HEAD_ROWS)), rows, lines))
        except Refusal as refusal:
            refusals.append(refusal)
    if refusals and not any(_evenness(sheet)[0] > 1 for sheet in sheets):
        raise refusals[-1]
    return sorted(sheets, key=_evenness, reverse=True)


def _lines_in(file: TextFile) -> int:
    lines = 0
    for text in file.chunks():
        lines += text.count("\n")
        if lines > limits.MOST_ROWS:
            raise limits.too_many(file.name, limits.MOST_ROWS, "rows")
    return lines


def _evenness(sheet: Sheet) -> tuple[int, int]:
    widths = Counter(len(cells) for _, cells in sheet.head if len(cells) > 1)
    return max(((rows, width) for width, rows in widths.items()), default=(0, 0))


def _rows(file: TextFile, separator: str, holding: str) -> Iterator[Row]:
    lines: Iterator[str] = chain.from_iterable(map(StringIO, file.chunks(whole_lines=True)))
    if holding:
        lines = (line if holding in line else "" for line in lines)
    row, widest, strip = 0, limits.MOST_COLUMNS, str.strip
    try:
        for row, cells in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True), 1):
            if len(cells) > widest:
                if any(cells[widest:]):
                    raise limits.too_many(file.name, widest, "columns")
                del cells[widest:]
            if any(tidy := [*map(strip, cells)]):
                yield row, tidy
            elif row > limits.MOST_ROWS:
                raise limits.too_many(file.name, limits.MOST_ROWS, "rows")
    except csv.Error:
        raise Refusal(f"{file.name} cannot be read from row {row + 1}. Look for a stray quotation mark.") from None
