"""A table as xlsx or CSV. Text stays text: no cell of a customer's can become a formula."""

import csv
from collections.abc import Iterable, Sequence
from decimal import Decimal
from io import BytesIO, StringIO, TextIOWrapper
from itertools import chain
from typing import IO

Cell = str | Decimal | None
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: str) -> str:
    """So that a spreadsheet does not take it for a formula."""
    return f"'{cell}" if cell.startswith(_STARTS_A_FORMULA) else cell


def _written(cell: object) -> str:
    if isinstance(cell, str):
        return as_text(cell)
    if isinstance(cell, bool):
        return str(cell).lower()
    return "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def write_csv(file: IO[bytes], headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """With a byte-order mark, without which Excel misreads accents."""
    text = TextIOWrapper(file, "utf-8-sig", newline="")
    csv.writer(text).writerows(map(_written, row) for row in chain([headings], rows))
    text.detach()


def as_csv(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bytes:
    write_csv(file := BytesIO(), headings, rows)
    return file.getvalue()


def as_tabbed(rows: Iterable[Sequence[Cell]]) -> str:
    """As a spreadsheet takes it from the clipboard."""
    csv.writer(text := StringIO(), csv.excel_tab, lineterminator="\n").writerows(map(_written, row) for row in rows)
    return text.getvalue()


def as_xlsx(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bytes:
    from openpyxl import Workbook  # Slow to import, and only an export needs it.
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.freeze_panes = "A2"
    for place, cells in enumerate(zip(headings, *rows[:500], strict=True), 1):
        sheet.column_dimensions[get_column_letter(place)].width = min(max(len(str(text)) for text in cells) + 3, 70)
    for row in (headings, *rows):
        written = [WriteOnlyCell(sheet, value) for value in row]  # type: ignore[arg-type]
        for cell, value in zip(written, row, strict=True):
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
            else:
                places = -int(value.as_tuple().exponent) if value else 0
                cell.number_format = f"#,##0.{'0' * places}" if places > 0 else "#,##0"
            if row is headings:
                cell.font = Font(bold=True)
        sheet.append(written)
    book.save(file := BytesIO())
    return file.getvalue()
