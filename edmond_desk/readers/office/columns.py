"""Reads a column of many rows at once, which is several times as quick as a cell at a time.

It reports nothing. A cell about which there is anything to say is ODD, and its row is then read by itself.
"""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from edmond_desk.readers.office.debits_and_credits import Marked
from edmond_desk.readers.office.fields import DATES, FIGURES, CellForm
from edmond_desk.readers.office.values import NULL, Parser
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import SheetTable
from edmond_desk.values.account_numbers import LONGEST
from edmond_desk.values.refusal import Refusal

ODD = object()
_CENT = Decimal("0.01")
_TEXT = r"(?![#'=]|NULL|\\N)[ -~]{1,1000}+"
_PLAIN_CELLS = {
    CellForm.TEXT: _TEXT,
    CellForm.NAME: _TEXT,
    CellForm.IDENTIFIER: r"[0-9]{1,9}+(?:-[0-9]{1,9}+){1,4}+|(?!NULL)[0-9A-Za-z]{1,60}+",
    CellForm.ACCOUNT: rf"(?!N[AOU])[0-9A-Z][-0-9A-Z]{{0,{LONGEST - 1}}}+",
    CellForm.MONEY: r"(?:-(?=[1-9]))?[0-9]{1,11}+(?:\.[0-9][0-9]?+)?+",
    CellForm.QUANTITY: r"[0-9]{1,11}+(?:\.[0-9]{1,12}+)?+",
}
"""Cells that their form's parser would take just as they are written."""


class ColumnReader:
    """`blank` stands for an empty cell."""

    def __init__(
        self, table: SheetTable, at: int, form: CellForm, parse: Parser, numbers: Numbers, blank: object
    ) -> None:
        self._form, self._parse, self._numbers, self._blank = form, parse, numbers, blank
        self._is_figure = form in FIGURES
        self._may_be_figure = self._is_figure or form is CellForm.FACT
        # Cached, so that a city or a date that many rows share is read once and held once.
        cached = lru_cache(16384 if form in DATES else 2048, typed=not table.sheet.separator)
        self._value: Callable[[str], object] = cached(self._read)
        is_varied = 2 * len(set(samples := table.sample(at))) > len(samples)
        self._plain = re.compile(f"(?:(?:{_PLAIN_CELLS[form]}|)\n)*+") if is_varied and form in _PLAIN_CELLS else None

    def __call__(self, cells: Sequence[str]) -> list[Any]:
        if not self._is_plain(cells):
            return list(map(self._value, cells))
        blank = self._blank
        if self._form is CellForm.MONEY:
            return [Decimal(cell).quantize(_CENT) if cell else blank for cell in cells]
        if self._form is CellForm.QUANTITY:
            return [Decimal(cell) if cell else blank for cell in cells]
        return [str(cell) or blank for cell in cells]

    def _is_plain(self, cells: Sequence[str]) -> bool:
        if not (self._plain and self._plain.fullmatch(lines := "\n".join(cells) + "\n")):
            return False
        if "  " in lines or lines.count("\n") != len(cells):
            return False
        return not self._is_figure or self._numbers.take_points(cells)

    def _read(self, cell: str) -> object:
        if self._may_be_figure and self._numbers.may_settle_mark(cell):
            return ODD
        try:
            value = self._parse(cell) if cell else None
        except Refusal:
            return ODD
        if value is None or (isinstance(value, str) and not value):
            return ODD if self._is_figure and cell[:1].isalpha() else self._blank
        return ODD if isinstance(value, Marked) or (isinstance(value, str) and value == NULL) else value
