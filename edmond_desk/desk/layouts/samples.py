"""Shows a vendor's sample under a layout that is being described."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, zip_longest
from pathlib import Path

from edmond_desk.desk.core.forms import Form, Reader
from edmond_desk.desk.layouts.layout_form import draft_layout, separator_key
from edmond_desk.ledger.layouts import ITEMS, RECORD_TYPE, SEPARATORS, LineRole, Span
from edmond_desk.readers.layouts.lines import NumberedLine, columns_in, cut, lines_of
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.readers.sources import on_disk
from edmond_desk.values.record import Record

SHOWN, MOST_TRIED = 40, 2000
_GAP = "  "


class Shade(Record, frozen=True):
    """Counted from 0, in the lines as they are shown."""

    key: str
    line: int
    start: int
    end: int


class SampleShown(Record, frozen=True):
    ruler: str
    lines: list[str]
    shades: list[Shade]
    column_starts: list[int]
    """Empty with fixed positions."""
    line_of: dict[str, int] = {}
    """By field, the first line of the kind that holds it."""

    def place_of(self, start: int, end: int) -> str:
        """What to type for those characters of a line. A click alone picks only a column."""
        if self.column_starts:
            return str(sum(first <= start for first in self.column_starts))
        return Span(start + 1, end).text if end > start else ""


def load_sample(text: str) -> list[NumberedLine]:
    return list(lines_of(TextFile(on_disk(Path(text.strip().strip('"'))))))


def guessed_form(lines: Sequence[NumberedLine]) -> dict[str, str]:
    """What a new layout starts from."""
    first = [line for _, line in lines[:SHOWN]]
    marks = (mark for mark in SEPARATORS if mark and sum(line.count(mark) > 1 for line in first) > len(first) * 0.6)
    mark = next(marks, "")
    has_headings = bool(mark) and not any(cell[:1].isdigit() for cell in columns_in(first[0], mark))
    return {"separator": separator_key(mark), "heading_lines": str(int(has_headings))}


def with_sample(form: Form, lines: Sequence[NumberedLine]) -> dict[str, str]:
    """The form, with what the sample itself says: its headings and its width."""
    if not lines:
        return dict(form)
    layout = draft_layout(Reader(form))
    top, rest = lines[: layout.heading_lines], lines[layout.heading_lines : MOST_TRIED]
    details = [(text, line) for row, text in rest if (line := cut(layout, row, text)).role is LineRole.DETAIL]
    widths = Counter(line.width if layout.separator else len(text) for text, line in details)
    # A fixed line that ends in a name may have lost its trailing blanks.
    ends = [] if layout.separator else [span.last for span in layout.places.values()]
    return {**form, "headings": top[-1][1] if top else "", "width": str(max([0, *widths, *ends]))}


def show_sample(form: Form, lines: Sequence[NumberedLine]) -> SampleShown:
    """The first lines, the first of each other kind, and the last, where the totals are."""
    layout = draft_layout(Reader(form))
    firsts = {cut(layout, *line).role: line for line in reversed(lines[layout.heading_lines : MOST_TRIED])}
    picked = sorted({*lines[: SHOWN - 4], *firsts.values(), *lines[-4:]})
    if layout.separator:
        table = [columns_in(line, layout.separator) for _, line in picked]
        widths = [max(3, *map(len, column)) + len(_GAP) for column in zip_longest(*table, fillvalue="")]
        shown = ["".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=False)) for cells in table]
        starts = [0, *accumulate(widths)]
        ruler = "\n" + "".join(str(number).ljust(width) for number, width in enumerate(widths, 1))
    else:
        shown, starts = [line.replace("\t", " ") for _, line in picked], []
        tens = range(10, max(map(len, shown), default=0) + 10, 10)
        ruler = "".join(f"{ten:>10}" for ten in tens) + "\n" + "1234567890" * len(tens)
    shades = []
    for at, (row, line) in list(enumerate(picked))[layout.heading_lines :]:
        for key in (RECORD_TYPE, *cut(layout, row, line).cells):
            if (span := layout.places.get(key)) and not starts:
                shades.append(Shade(key, at, span.first - 1, span.last))
            elif span and span.first < len(starts):
                shades.append(Shade(key, at, starts[span.first - 1], starts[span.first] - len(_GAP)))
    holders = ((key, firsts.get(item.line)) for key, item in ITEMS[layout.use].items())
    return SampleShown(ruler, shown, shades, starts[:-1], {key: picked.index(line) for key, line in holders if line})
