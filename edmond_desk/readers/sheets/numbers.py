"""A table's figures. Whether a comma marks decimals or thousands is settled once, for the whole table."""

import re
from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.readers.sheets.cells import is_blank, refuse_if_spoilt, unwrapped
from edmond_desk.readers.sheets.table import Figure, SheetTable
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.typed import checked, parse_number
from edmond_desk.values.words import quoted

_PLAIN = re.compile(r"-?[0-9]{1,11}(\.[0-9]{1,12})?")
_SCIENTIFIC = re.compile(r"[-+]?[0-9](\.[0-9]+)?[eE][-+]?[0-9]{1,3}")
_EITHER = re.compile(r"[-+(]?[1-9][0-9]{0,2}[.,][0-9]{3}\)?")
_WITH_COMMA = re.compile(
    r"[-+(]?([0-9]*|[0-9]{1,3}(\.[0-9]{3})+),[0-9]+([eE][-+]?[0-9]+)?\)?|-?[0-9]{1,3}(\.[0-9]{3}){2,}"
)
_WITH_POINT = re.compile(r"[-+(]?[0-9,]*\.[0-9]+([eE][-+]?[0-9]+)?\)?|-?[0-9]{1,3}(,[0-9]{3}){2,}")
_GROUPING = re.compile(r"(?<=[0-9])[ \u00a0\u202f\u2009'’](?=[0-9]{3}(?![0-9]))")
_ORNAMENT = re.compile(r"(?i)\$|\busd\b|(?<![0-9])\s+|\s+(?![0-9])")
_NAMES = {",": "comma", ".": "point"}


def _bare(cell: str) -> str:
    """Without currency, grouping spaces, or a ledger's sign after the figure."""
    text = _ORNAMENT.sub("", _GROUPING.sub("", unwrapped(cell))).replace("−", "-").replace("–", "-")
    found = re.fullmatch(r"(?i)([0-9.,]+)(-|cr)", text)
    return f"-{found[1]}" if found else text


def _mark_shown(text: str) -> str:
    """The decimal mark that a figure proves, if any. 1,234 and 1.234 prove none."""
    if _EITHER.fullmatch(text):
        return ""
    return "," if _WITH_COMMA.fullmatch(text) else "." if _WITH_POINT.fullmatch(text) else ""


class Numbers:
    """`mostly_whole` is for dial readings and bills, where 1,234 is far likelier to be whole than 1.234."""

    def __init__(self, table: SheetTable, columns: Sequence[int], mostly_whole: bool = False) -> None:
        self._table, self._columns, self._mostly_whole = table, columns, mostly_whole
        shown = [
            _mark_shown(_bare(cell)) for at in columns for cell in table.sample(at)[:40] if not isinstance(cell, Figure)
        ]
        self._mark = max(".,", key=shown.count) if any(shown) else ""
        self._searched = False

    def read(self, cell: str) -> Decimal | None:
        """A blank is None."""
        if (self._mark == "." or isinstance(cell, Figure) or "." not in cell) and _PLAIN.fullmatch(cell):
            return Decimal(cell) + 0  # Adding zero turns -0 into 0.
        if is_blank(cell):
            return None
        refuse_if_spoilt(cell)
        text = _bare(cell)
        if text == "-":  # The accounting format shows zero as $ -.
            return Decimal(0)
        if text.endswith("%"):
            raise Refusal(f"{quoted(cell)} is a percentage, which does not belong in this column. Check the column.")
        if not isinstance(cell, Figure) and self._mark_of(text, cell) == ",":
            text = text.replace(".", "").replace(",", ".")
        if _SCIENTIFIC.fullmatch(text):
            return checked(Decimal(text))
        if not text or text.strip("()+-.,0123456789"):
            raise Refusal(f"{quoted(cell)} is not a number. Write it like 1,234.5.")
        return parse_number(text)

    def may_settle_mark(self, cell: str) -> bool:
        """Whether reading it could change how later figures are read."""
        return not (self._mark or isinstance(cell, Figure)) and ("." in cell or "," in cell)

    def take_points(self, cells: Sequence[str]) -> bool:
        """Whether any point in them is known to be a decimal point."""
        return self._mark == "." or set(map(type, cells)) == {Figure} or "." not in "".join(cells)

    def _mark_of(self, text: str, cell: str) -> str:
        if shown := _mark_shown(text):
            self._mark = self._mark or shown
            if shown != self._mark:
                raise Refusal(
                    f"{quoted(cell)} has a decimal {_NAMES[shown]}, where other figures have a "
                    f"{_NAMES[self._mark]}. Write it the same way as the others."
                )
        elif _EITHER.fullmatch(text):
            if not self._mark and not self._searched:
                self._searched, self._mark = True, "." if "$" in cell else self._search("," in text)
            if not self._mark:
                raise Refusal(
                    f"{quoted(cell)} could have a decimal {_NAMES[',' if ',' in text else '.']} or a thousands "
                    "separator. Save the file with decimal points and no thousands separators."
                )
            return self._mark
        return shown

    def _search(self, comma: bool) -> str:
        """The first figure that proves a mark; failing one, what the separator and the unmarked figures suggest."""
        longest = 0
        for _, cells in self._table.rows():
            for cell in (cells[at] for at in self._columns if at < len(cells) and not isinstance(cells[at], Figure)):
                if cell.isdigit():
                    longest = max(longest, len(cell.lstrip("0")))
                elif not _EITHER.fullmatch(cell) and (shown := _mark_shown(_bare(cell))):
                    return shown
        separator = self._table.sheet.separator
        if not comma:
            return "" if separator == ";" and 0 < longest < 4 else "."
        if separator == ";":
            return "" if longest or self._mostly_whole else ","
        if separator == ",":
            return "." if longest or self._mostly_whole else ""
        return "." if self._mostly_whole and longest < 4 else ""
