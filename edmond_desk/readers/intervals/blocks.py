"""Goes down an interval table, telling data from totals, footnotes and the preambles of further blocks."""

from typing import NamedTuple

from msgspec.structs import replace

from edmond_desk.readers.intervals.layout import Layout, find_layout
from edmond_desk.readers.intervals.rows import Block, Series, Taken
from edmond_desk.readers.intervals.times import Unplaced
from edmond_desk.readers.mapping import ColumnMap, unused_warning
from edmond_desk.readers.series import Gathered
from edmond_desk.readers.sheets.clock import has_date
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import Table, is_total
from edmond_desk.values import words

_MOST_PREAMBLE = 100


class _Held(NamedTuple):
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


def series_in(layout: Layout, mapping: ColumnMap, gathered: Gathered) -> list[Series]:
    taken = Taken(gathered, Numbers(layout.table, [value.index for value in layout.values]))
    block, held = Block(layout, taken), list[_Held]()
    for row, cells in layout.table.rows():
        try:
            block.take(row, cells)
        except Unplaced as unplaced:
            held.append(_Held(row, cells, unplaced.column, unplaced.message))
            if following := _next_layout(block.layout, layout.table, held, mapping):
                _settle(block, [each for each in held[:-1] if _is_damaged_data(each)])
                block, held = Block(following, taken), []
                gathered.warn(*unused_warning(following.outline))
            elif len(held) > _MOST_PREAMBLE:
                _settle(block, [held.pop(0)])
        else:
            if held:
                _settle(block, held)
                held = []
    _settle(block, held, last=True)
    if estimated := taken.quality["estimated"]:
        gathered.warn(f"The file marks {words.count(estimated, 'row')} as estimated.")
    return list(taken.series.values())


def _is_damaged_data(held: _Held) -> bool:
    return len(held.filled) > 1 and (held.looks_timed or not any(map(str.isalpha, held.filled[0])))


def _next_layout(current: Layout, first: Table, held: list[_Held], mapping: ColumnMap) -> Layout | None:
    """The same columns again, perhaps for another meter or direction, or other columns altogether."""
    *above, (row, cells, _, _) = held
    if not above and cells == current.table.headings:
        return current
    if len(held[-1].filled) < 2 or any(cell[:1].isdigit() and has_date(cell) for cell in cells):
        return None
    # The stream cannot look ahead, so the first block's rows stand in as the sample of this one's.
    below = [(row + 1, own) for number, own in first.sheet.head if number > first.heading_row][:50]
    head = [*((each.row, each.cells) for each in above), (row, cells), *below]
    return find_layout(Table(replace(first.sheet, head=head), row, cells), mapping)


def _settle(block: Block, held: list[_Held], last: bool = False) -> None:
    """Totals and remarks are passed over. Anything else that has no time is a fault."""
    values = block.layout.values
    for each in held:
        figures = sum(any(map(str.isdigit, each.cells[value.index])) for value in values)
        if any(map(is_total, each.filled[:3])) or (each.filled[0].startswith("# ") and not figures):
            continue
        if last and not each.looks_timed and (not figures or (len(held) == 1 and figures == len(each.filled))):
            block.taken.gathered.warn(f"Row {each.row} has no time, and is left out as a note or a total.")
        elif figures or each.looks_timed:
            block.fault(each.message, each.row, each.column)
