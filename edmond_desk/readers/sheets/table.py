"""A sheet of text cells, from a CSV, a TSV or a workbook alike, and the table under one of its rows."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import zip_longest

from edmond_desk.readers import limits
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Row = tuple[int, list[str]]
"""Its number as a spreadsheet shows it, and its cells without stray spaces."""

HEAD_ROWS = 300
_TOTAL = re.compile(
    r"\W*((grand|sub|report|batch|page|daily|monthly|account|meter)[ -]?)?(totals?|sum|average|count)\b.*", re.I | re.S
)
_UNIT = re.compile(r"(?i)\bk[ _-]v[ _-]?ar(?:[ _-]?h\b)?|\bk[ _-]wh?\b|kvarh?|[km]wh|kvah?|kw(?![a-z])")
_UNITS_ROW = re.compile(r"(?i)[(\[]?([km]?(wh?|varh?)|\$|usd|therms?|ccf|utc|gmt)[)\]]?")
_SPLIT_FIGURE = re.compile(r"[-($]*\d{1,3},\d{3}(\.\d+)?\)?")


class Figure(str):
    """A workbook's number. Its point is a decimal point, whatever the text cells use."""

    __slots__ = ()


@lru_cache(maxsize=8192)
def heading_words(text: str) -> tuple[str, ...]:
    """`On-Peak kWh`, `on_peak_kwh` and `OnPeakKWH` have the same words."""
    text = unicodedata.normalize("NFKD", text[:200]).replace("#", " number ")
    text = re.sub(_UNIT, lambda unit: f" {re.sub('[ _-]', '', unit[0].lower())} ", text)
    return tuple(re.findall(r"[a-z]+|[0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", text).lower()))


def heading_key(text: str) -> str:
    return "".join(heading_words(text))


def is_total(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(cell))


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


class Sheet(Record, frozen=True):
    """`title` is blank for a text file, and `separator` for a workbook. `head` is the first rows that are not blank.

    `rows` reads from the top each time. Given some text, it may skip the rows without it, which is much quicker.
    """

    name: str
    title: str
    separator: str
    head: list[Row]
    rows: Callable[[str], Iterator[Row]]
    lines: int = 0
    """Counted ahead in a large text file, so that one past a limit is refused before it is read."""


class SheetTable:
    def __init__(self, sheet: Sheet, heading_row: int, headings: list[str]) -> None:
        self.sheet, self.heading_row, self.headings = sheet, heading_row, headings

    @cached_property
    def keys(self) -> list[str]:
        return [heading_key(heading) for heading in self.headings]

    @cached_property
    def labels(self) -> list[str]:
        """The headings, with the column's letter where one is blank or not the only one."""
        headings = [" ".join(heading.split()) for heading in self.headings]
        times = Counter(heading.casefold() for heading in headings)
        return [
            heading if heading and times[heading.casefold()] == 1 else f"{heading} (column {column_letter(at)})".strip()
            for at, heading in enumerate(headings)
        ]

    @cached_property
    def preamble(self) -> list[list[str]]:
        return [cells for row, cells in self.sheet.head if row < self.heading_row]

    @cached_property
    def _below(self) -> list[list[str]]:
        return [cells for row, cells in self.sheet.head if row > self.heading_row and cells != self.headings]

    def sample(self, index: int) -> list[str]:
        """What the first rows have in a column, leaving out blanks."""
        return [cells[index] for cells in self._below if index < len(cells) and cells[index]]

    @cached_property
    def usual_width(self) -> int:
        return Counter(map(len, self._below or [self.headings])).most_common(1)[0][0]

    def rows(self, holding: str = "") -> Iterator[Row]:
        """Each row that is not blank, as long as it was written."""
        separator, first = self.sheet.separator, self.heading_row
        swallowed = max(len(self.headings) - 1, 1)
        for row, cells in self.sheet.rows(holding):
            if row <= first:
                continue
            if row > limits.MOST_ROWS:
                raise limits.too_many(self.sheet.name, limits.MOST_ROWS, "rows")
            if separator and "\n" in "".join(cells):
                for index, cell in enumerate(cells):
                    if any(line.count(separator) >= min(swallowed, 4) for line in cell.split("\n")[1:]):
                        raise Refusal(
                            f"{self.sheet.name}: row {row}, column {column_letter(index)}: a quotation mark is not "
                            "closed, so the next rows run into this one. Add the closing mark, or remove the stray one."
                        )
            yield row, cells

    def overflows(self, cells: list[str]) -> bool:
        """True where a separator inside a value has pushed the later cells along."""
        width = len(self.headings)
        if len(cells) <= width or not self.sheet.separator:
            return False
        if any(cells[width:]):
            return True
        # The cell pushed off the end may have been blank.
        pairs = (self.sheet.separator.join(cells[at : at + 2]) for at in range(width))
        return len(cells) > self.usual_width and any(map(_SPLIT_FIGURE.fullmatch, pairs))


def table_at(sheet: Sheet, place: int) -> SheetTable:
    """Under the row at that place in the head. A row of units just below it joins the headings."""
    row, headings = sheet.head[place]
    for below, units in sheet.head[place + 1 : place + 2]:
        only_units = any(units[1:]) and all(not unit or _UNITS_ROW.fullmatch(unit) for unit in units[1:])
        if only_units and not any(map(str.isdigit, units[0])):
            pairs = zip_longest(headings[1:], units[1:], fillvalue="")
            return SheetTable(sheet, below, [headings[0], *(" ".join(pair).strip() for pair in pairs)])
    return SheetTable(sheet, row, headings)


OVERFLOW = "There are more cells than headings. Look for a comma inside a number or a name, and put quotes around it."
