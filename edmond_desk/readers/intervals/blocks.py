"""Goes down an interval table, telling data from totals, footnotes and the preambles of further blocks."""

from collections.abc import Iterator
from itertools import islice

from msgspec.structs import replace

from edmond_desk.readers.intervals.collector import Gathered
from edmond_desk.readers.intervals.layout import Layout, find_layout
from edmond_desk.readers.intervals.rows import RawSeries, RowBlock, SheetSeries
from edmond_desk.readers.intervals.times import Unplaced
from edmond_desk.readers.mapping import ColumnMap, unused_warning
from edmond_desk.readers.sheets.clock import has_date
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import Row, SheetTable, is_total
from edmond_desk.values import words
from edmond_desk.values.record import Record

_MOST_PREAMBLE = 100
_RUN = 100


class _Held(Record, frozen=True):
    """A row with no time in it. What follows it shows what it was."""

    row: int
    cells: list[str]
    column: int
    message: str

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def looks_timed(self) -> bool:
        return self.cells[self.column][:1].isdigit()


def series_in(layout: Layout, mapping: ColumnMap, gathered: Gathered) -> list[RawSeries]:
    sheet = SheetSeries(gathered, Numbers(layout.table, [value.index for value in layout.values]))
    block, held = RowBlock(layout, sheet), list[_Held]()

    def left_over(rows: Iterator[Row]) -> Iterator[Row]:
        while run := list(islice(rows, _RUN)):
            if held or not block.take_together(run):
                yield from run

    for row, cells in left_over(layout.table.rows()):
        try:
            block.take(row, cells)
        except Unplaced as unplaced:
            held.append(_Held(row, cells, unplaced.column, unplaced.message))
            if following := _next_layout(block.layout, layout.table, held, mapping):
                _settle(block, [line for line in held[:-1] if _is_damaged_data(line)])
                block, held = RowBlock(following, sheet), []
                gathered.warn(*unused_warning(following.outline))
            elif len(held) > _MOST_PREAMBLE:
                _settle(block, [held.pop(0)])
        else:
            if held:
                _settle(block, held)
                held = []
    _settle(block, held, last=True)
    for doubt, rows in sheet.doubtful.items():
        gathered.warn(f"The file marks {words.count(rows, 'row')} as {doubt}.")
    return list(sheet.series.values())


def _is_damaged_data(held: _Held) -> bool:
    return len(held.filled) > 1 and (held.looks_timed or not any(map(str.isalpha, held.filled[0])))


def _next_layout(current: Layout, first: SheetTable, held: list[_Held], mapping: ColumnMap) -> Layout | None:
    """The same columns again, perhaps for another meter or direction, or other columns altogether."""
    above, row, cells = held[:-1], held[-1].row, held[-1].cells
    if not above and cells == current.table.headings:
        return current
    if len(held[-1].filled) < 2 or any(cell[:1].isdigit() and has_date(cell) for cell in cells):
        return None
    # The stream cannot look ahead, so the first block's rows stand in as the sample of this one's.
    below = [(row + 1, sample) for number, sample in first.sheet.head if number > first.heading_row][:50]
    head = [*((line.row, line.cells) for line in above), (row, cells), *below]
    return find_layout(SheetTable(replace(first.sheet, head=head), row, cells), mapping)


def _settle(block: RowBlock, held: list[_Held], last: bool = False) -> None:
    """Totals and remarks are passed over. Anything else that has no time is a fault."""
    values = block.layout.values
    for line in held:
        figures = sum(any(map(str.isdigit, line.cells[value.index])) for value in values)
        if any(map(is_total, line.filled[:3])) or (line.filled[0].startswith("# ") and not figures):
            continue
        if last and not line.looks_timed and (not figures or (len(held) == 1 and figures == len(line.filled))):
            block.sheet.gathered.warn(f"Row {line.row} has no time, and is left out as a note or a total.")
        elif figures or line.looks_timed:
            block.fault(line.message, line.row, line.column)
