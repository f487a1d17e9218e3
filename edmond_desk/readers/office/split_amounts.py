"""Finds an amount such as 1,822.80 that was saved without quotation marks, and so fell into two cells."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress, count

from edmond_desk.readers.office.fields import FIGURES, CellForm
from edmond_desk.readers.office.headings import OfficeTable
from edmond_desk.readers.sheets.table import SheetTable, heading_words
from edmond_desk.values import words
from edmond_desk.values.record import Record

_THOUSANDS = re.compile(r"[-($ ]*[1-9][0-9]{0,2}")
_REST = re.compile(r"(?i)[0-9]{3}(\.[0-9]{1,2})?\)? ?(-|cr|dr)?")
_MONEY_WORDS = frozenset(("amount", "amt", "balance", "bal", "due", "total", "fee", "charge", "charges", "owed"))


def _advice(amounts: list[str], otherwise: str) -> str:
    return (
        f"The comma in {words.series(amounts, 'or')} seems to have split one figure into two cells. If so, write it "
        f"without the comma, or put quotation marks around it. If not, {otherwise}."
    )


class _Habits(Record, frozen=True):
    """How the rows that are beyond doubt write a money column, and the one after it."""

    always_cents: bool
    leaves_cells_off: bool
    shapes_beside: frozenset[str]


def _habits(table: SheetTable, at: int) -> _Habits:
    below = (cells for row, cells in table.sheet.head if row > table.heading_row)
    rows = [cells for cells in below if len(cells) > at and re.search("[1-9]", cells[at]) and not _is_pair(cells, at)]
    return _Habits(
        all("." in cells[at] for cells in rows),
        any(len(cells) < len(table.headings) for cells in rows),
        frozenset(_shape(cells[at + 1]) for cells in rows if len(cells) > at + 1),
    )


class SplitAmounts:
    """A row with a cell too many is plainly wrong. But where the last cell was left off, the count still fits."""

    def __init__(self, match: OfficeTable) -> None:
        self._table, self._forms = match.table, {at: field.form for at, field in match.columns.items()}
        self._has_commas = match.table.sheet.separator == ","
        columns = range(len(match.table.headings) if self._has_commas else 0)
        self._money = {at: _habits(match.table, at) for at in columns if self._holds_money(at)}

    def _holds_money(self, at: int) -> bool:
        if at in self._forms:
            return self._forms[at] is CellForm.MONEY
        named = not _MONEY_WORDS.isdisjoint(heading_words(self._table.headings[at]))
        return named or any(re.fullmatch(r"[-($\d,]+\.\d\d\)?", cell) for cell in self._table.sample(at))

    def suspects(self, rows: Sequence[list[str]], columns: Sequence[Sequence[str]]) -> Iterator[int]:
        """The places of those rows that have one, unless they overflow."""
        for at in self._money:
            small = compress(count(), map(_THOUSANDS.fullmatch, columns[at]))
            yield from (place for place in small if _is_pair(rows[place], at) and self._is_split(rows[place], at))

    def in_row(self, cells: list[str], overflows: bool) -> tuple[int, str] | None:
        """The column and what is wrong there."""
        if self._has_commas and overflows:
            figures = [at for at, form in self._forms.items() if form in FIGURES]
            pairs = [at for at in sorted({*self._money, *figures}) if _is_pair(cells, at)]
            amounts = [",".join(cells[at : at + 2]) for at in pairs]
            return (pairs[0], _advice(amounts, "look for a comma in a name or an address")) if pairs else None
        for at in self._money:
            if _is_pair(cells, at) and self._is_split(cells, at):
                return at, _advice([_joined(cells, at)], f"write {words.quoted(cells[at])} with its cents")
        return None

    def _is_split(self, cells: list[str], at: int) -> bool:
        """$50 paid by check 101 looks the same, so the rest of the file decides."""
        rest, beside, habits = cells[at + 1], self._forms.get(at + 1), self._money[at]
        is_usual_there = _shape(rest) in habits.shapes_beside
        if not rest.isdigit():
            return habits.always_cents or not (beside in FIGURES or is_usual_there)
        if not (beside in (None, CellForm.IDENTIFIER, *FIGURES) or is_usual_there):
            return True
        is_under_ten = sum(map(str.isdigit, cells[at])) == 1  # Far fewer people pay $2 than $2,500.
        return rest == "000" or (habits.always_cents and (habits.leaves_cells_off or is_under_ten))


def _shape(cell: str) -> str:
    return re.sub("[0-9]+", "0", cell)


def _is_pair(cells: list[str], at: int) -> bool:
    return at + 1 < len(cells) and bool(_THOUSANDS.fullmatch(cells[at]) and _REST.fullmatch(cells[at + 1]))


def _joined(cells: list[str], at: int) -> str:
    """Millions fall into three cells."""
    parts = cells[at : at + 2]
    if parts[1].isdigit() and "." in (third := "".join(cells[at + 2 : at + 3])) and _REST.fullmatch(third):
        parts.append(third)
    return ",".join(parts)
