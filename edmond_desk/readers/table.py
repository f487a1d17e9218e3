"""Finds the table in a delimited text, past titles and blank rows, and reads its numbers."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from edmond_desk.values.refusal import Refusal
from edmond_desk.values.typed import checked, parse_number

_SEPARATORS = ",;\t|"
_HEADING_WITHIN = 50
_BLANKS = frozenset(("", "-", "--", "n/a", "#n/a", "na", "nan", "null", "none"))
_PLAIN = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,9})?")
_SCIENTIFIC = re.compile(r"[-+]?[0-9](\.[0-9]+)?[eE][-+]?[0-9]{1,2}")
_DECIMAL_COMMA = re.compile(r",([0-9]{1,2}|[0-9]{4,})$|^-?0?,|\..*,")
_DECIMAL_POINT = re.compile(r"\.([0-9]{1,2}|[0-9]{4,})$|^-?0?\.|,.*\.")


def heading_key(text: str) -> str:
    """`Received (kWh)` and `received_kwh` are one heading."""
    return re.sub(r"[^a-z0-9]", "", text.lower())


@dataclass(frozen=True)
class Table:
    name: str
    headings: list[str]
    separator: str
    lines: list[str]
    heading_row: int

    @property
    def keys(self) -> list[str]:
        return [heading_key(heading) for heading in self.headings]

    def rows(self, holding: str = "") -> Iterator[tuple[int, list[str]]]:
        """Each row with its number in the file. `holding` skips, cheaply, the lines without that text."""
        numbered = [(row, line) for row, line in enumerate(self.lines, self.heading_row + 1) if holding in line]
        reader = csv.reader((line for _, line in numbered), delimiter=self.separator, skipinitialspace=True)
        width = len(self.headings)
        try:
            for cells in reader:
                cells = [cell.strip() for cell in cells]
                if any(cells) and cells != self.headings and not cells[0].startswith("#"):
                    yield numbered[reader.line_num - 1][0], cells + [""] * (width - len(cells))
        except csv.Error:
            row = numbered[min(reader.line_num, len(numbered)) - 1][0]
            raise Refusal(f"{self.name} cannot be read near row {row}. Look for a stray quotation mark.") from None


def find_table(text: str, name: str, is_heading: Callable[[list[str]], bool]) -> Table | None:
    head = text.split("\n", _HEADING_WITHIN)[:_HEADING_WITHIN]
    for row, line in enumerate(head, 1):
        for separator in _SEPARATORS if len(line) < 10_000 else "":
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
            if is_heading([heading_key(cell) for cell in cells]):
                return Table(name, cells, separator, text.split("\n")[row:], row)
    return None


def number_reader(cells: Iterable[str], table: Table) -> Callable[[str], Decimal | None]:
    """Decides from all of a file's figures whether a comma marks decimals or thousands. A blank reads as None."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    with_comma = [cell for cell in marked if "," in cell]
    comma = any(_DECIMAL_COMMA.search(cell) for cell in with_comma)
    if with_comma and not comma and not any(_DECIMAL_POINT.search(cell) for cell in marked):
        # Every figure looks like 1,234. Whole thousands would leave some smaller figures without a comma.
        if len(with_comma) < len(marked) or table.separator != ";":
            raise Refusal(
                f'{table.name}: "{with_comma[0]}" could have a decimal comma or a thousands separator. '
                "Save the file with decimal points and no separators."
            )
        comma = True

    def read(cell: str) -> Decimal | None:
        if comma:
            if "." in cell and not re.fullmatch(r"-?[0-9]{1,3}(\.[0-9]{3})+(,[0-9]*)?", cell):
                raise Refusal(f'"{cell}" has a decimal point, where other figures have a comma. Use one of them.')
            cell = cell.replace(".", "").replace(",", ".")
        if _PLAIN.fullmatch(cell):
            return Decimal(cell)
        if cell.lower() in _BLANKS:
            return None
        if _SCIENTIFIC.fullmatch(cell):
            return checked(Decimal(cell))
        return parse_number(re.sub(r"(?<=[0-9])[ \u00a0\u202f](?=[0-9]{3})", "", cell))

    return read
