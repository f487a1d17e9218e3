"""A table as xlsx or CSV. Text stays text: no cell of a customer's can become a formula."""

import csv
from collections.abc import Sequence
from decimal import Decimal
from io import BytesIO, StringIO

Cell = str | Decimal | None
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def as_csv(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""

    def written(cell: Cell) -> str:
        if isinstance(cell, str):
            return f"'{cell}" if cell.startswith(_STARTS_A_FORMULA) else cell
        return "" if cell is None else f"{cell:f}"

    file = StringIO()
    csv.writer(file).writerows(map(written, row) for row in (headings, *rows))
    return file.getvalue().encode("utf-8-sig")


def as_xlsx(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bytes:
    from openpyxl import Workbook  # Slow to import, and only an export needs it.
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.freeze_panes = "A2"
    for place, cells in enumerate(zip(headings, *rows[:500], strict=True), 1):
        sheet.column_dimensions[get_column_letter(place)].width = min(max(len(str(each)) for each in cells) + 3, 70)
    for row in (headings, *rows):
        written = [WriteOnlyCell(sheet, value) for value in row]  # type: ignore[arg-type]
        for cell, value in zip(written, row, strict=True):
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
            else:
                cell.number_format = "#,##0.00"
            if row is headings:
                cell.font = Font(bold=True)
        sheet.append(written)
    book.save(file := BytesIO())
    return file.getvalue()
