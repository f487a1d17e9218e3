"""A vendor's sample as the layout editor shows it: under a ruler, shaded, and as it would be read."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import accumulate, zip_longest
from pathlib import Path

from edmond_desk.desk.core.forms import Form, Reader
from edmond_desk.desk.layouts.layout_form import draft_layout, separator_key
from edmond_desk.ledger.layouts import RECORD_TYPE, SEPARATORS, FileLayout, LineRole, Span
from edmond_desk.readers.layouts.described import DescribedFile
from edmond_desk.readers.layouts.lines import NumberedLine, columns_in, cut, lines_of
from edmond_desk.readers.office.rows import PaymentRow, value_of
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.readers.sources import on_disk
from edmond_desk.values import words
from edmond_desk.values.figures import money, total
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_SHOWN, _MOST_TRIED, _GAP, _MOST_SAID = 40, 2000, "  ", 3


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

    def place_of(self, start: int, end: int) -> str:
        """What to type for those characters of a line. A click alone picks only a column."""
        if self.column_starts:
            return str(sum(first <= start for first in self.column_starts))
        return Span(start + 1, end).text if end > start else ""


class SampleTrial(Record, frozen=True):
    headings: list[str]
    rows: list[list[str]]
    verdict: str
    is_good: bool = False


def load_sample(text: str) -> list[NumberedLine]:
    return list(lines_of(TextFile(on_disk(Path(text.strip().strip('"'))))))


def guessed_form(lines: Sequence[NumberedLine]) -> dict[str, str]:
    """What a new layout starts from."""
    first = [line for _, line in lines[:_SHOWN]]
    marks = (mark for mark in SEPARATORS if mark and sum(line.count(mark) > 1 for line in first) > len(first) * 0.6)
    mark = next(marks, "")
    has_headings = bool(mark) and not any(cell[:1].isdigit() for cell in columns_in(first[0], mark))
    return {"separator": separator_key(mark), "heading_lines": str(int(has_headings))}


def with_sample(form: Form, lines: Sequence[NumberedLine]) -> dict[str, str]:
    """The form, with what the sample itself says: its headings and its width."""
    if not lines:
        return dict(form)
    layout = draft_layout(Reader(form))
    top, rest = lines[: layout.heading_lines], lines[layout.heading_lines : _MOST_TRIED]
    details = [(text, line) for row, text in rest if (line := cut(layout, row, text)).role is LineRole.DETAIL]
    widths = Counter(line.width if layout.separator else len(text) for text, line in details)
    # A fixed line that ends in a name may have lost its trailing blanks.
    ends = [] if layout.separator else [span.last for span in layout.places.values()]
    return {**form, "headings": top[-1][1] if top else "", "width": str(max([0, *widths, *ends]))}


def show_sample(form: Form, lines: Sequence[NumberedLine]) -> SampleShown:
    """The first lines, and the last, where the totals are."""
    layout = draft_layout(Reader(form))
    picked = [*lines[: _SHOWN - 4], *lines[_SHOWN - 4 :][-4:]]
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
    return SampleShown(ruler, shown, shades, starts[:-1])


def try_sample(form: Form, lines: Sequence[NumberedLine]) -> SampleTrial:
    layout = draft_layout(reader := Reader({**with_sample(form, lines), "name": "this layout"}))
    lacking = ""
    try:
        reader.refuse_if_any()
    except Refusal as refusal:
        lacking = next(iter(refusal.fields.values()))
    if not lines:
        return SampleTrial(["Line"], [], "Choose the vendor's sample file to see it here, with your fields shaded.")
    if lacking or not layout.use.is_import:
        return _as_cut(layout, lines, lacking)
    file = DescribedFile("The sample", layout)
    with suppress(Refusal):  # There are too many faults to go on.
        file.read(lines[:_MOST_TRIED])
    columns = file.rows[0].origin.headings if file.rows else {}
    rows = [[str(row.row), *(_text(value_of(row, key)) for key in columns)] for row in file.rows[:_SHOWN]]
    headings, is_whole = ["Line", *columns.values()], len(lines) <= _MOST_TRIED
    if faults := [words.capital(fault.text) for fault in file.faults.found if is_whole or fault.row]:
        return SampleTrial(headings, rows, " ".join(faults[:2]))
    amounts = [row.amount for row in file.rows if isinstance(row, PaymentRow)]
    found = words.count(len(file.rows), layout.use.removesuffix("s"))
    said = [f"The sample {'has' if is_whole else 'starts with'} {found}"]
    said[0] += f", for {money(total(amounts))}." if amounts else "."
    if file.agreed:
        said.append(f"That agrees with its {words.series(label.lower() for label in file.agreed)}.")
    return SampleTrial(headings, rows, " ".join([*said, *file.warnings[:_MOST_SAID]]), bool(file.rows))


def _as_cut(layout: FileLayout, lines: Sequence[NumberedLine], lacking: str) -> SampleTrial:
    labels = [item.label for item in layout.placed(LineRole.DETAIL).values()]
    found = (cut(layout, *line) for line in lines[layout.heading_lines : _SHOWN])
    rows = [[str(line.row), *line.cells.values()] for line in found if line.role is LineRole.DETAIL]
    return SampleTrial(["Line", *labels], rows, lacking or "Your own records will go in these places.", not lacking)


def _text(value: object) -> str:
    if isinstance(value, date):
        return words.day(value)
    return f"{value:,f}" if isinstance(value, Decimal) else str(value or "")
