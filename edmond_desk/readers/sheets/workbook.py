"""An xlsx workbook's sheets, with each cell as the text that it stands for."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import IO, Any

from edmond_desk.readers import limits
from edmond_desk.readers.markup import walk
from edmond_desk.readers.sheets.table import HEAD_ROWS, Figure, Row, Sheet
from edmond_desk.readers.sources import Source, archive_of
from edmond_desk.values.refusal import Refusal

UNWORKED = "#FORMULA!"
"""Stands for a formula that was saved without its result, which must not pass for a blank."""
_PADDED = re.compile(r"0[0\\-]*0")
_MOST_CELLS_A_ROW = 16_384


@contextmanager
def sheets_of(source: Source) -> Iterator[tuple[list[Sheet], list[str]]]:
    """The sheets that show, and the titles of the hidden ones."""
    unworked = _check(source)
    with ExitStack() as stack:
        values = _load(source, stack, results=True)
        formulas = _load(source, stack, results=False) if unworked else None
        if len(values.worksheets) > limits.MOST_SHEETS:
            raise limits.too_many(source.name, limits.MOST_SHEETS, "sheets")
        sheets, hidden = [], []
        for sheet in values.worksheets:
            rows = partial(_rows, source.name, sheet, formulas[sheet.title] if formulas else None)
            if sheet.sheet_state != "visible":
                hidden.append(sheet.title)
            elif head := list(islice(rows(""), HEAD_ROWS)):
                sheets.append(Sheet(source.name, sheet.title, "", head, rows))
        yield sheets, hidden


@contextmanager
def _or_damaged(name: str) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except Exception:  # openpyxl meets a damaged part with almost any kind of error.
        raise Refusal(f"{name} is a damaged workbook. Open it in a spreadsheet, and save it again.") from None


def _load(source: Source, stack: ExitStack, results: bool) -> Any:
    from openpyxl import load_workbook  # Slow to import, and only a workbook needs it.

    # It warns of styles and extensions that it drops, none of which is data.
    warnings.filterwarnings("ignore", module="openpyxl")
    file = stack.enter_context(source.open())
    with _or_damaged(source.name):
        book = load_workbook(file, read_only=True, data_only=results, keep_links=False)
    stack.callback(book.close)
    return book


def _check(source: Source) -> bool:
    """Holds every XML part to the limits before openpyxl sees it. True if some formula has no saved result."""
    with archive_of(source) as archive:
        if not any(name.startswith("xl/") and name.endswith("workbook.xml") for name in archive.namelist()):
            raise Refusal(f"{source.name} is not an xlsx workbook. Save the table as xlsx or CSV, and import that.")
        unworked = False
        for member in archive.infolist():
            with archive.open(member) as file:
                is_xml = file.read(1024).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")
            if (is_xml and not member.filename.endswith(".vml")) or member.filename.endswith((".xml", ".rels")):
                with archive.open(member) as file:
                    unworked |= _check_part(source.name, member, file)
        return unworked


def _check_part(name: str, member: zipfile.ZipInfo, file: IO[bytes]) -> bool:
    root, cells, awaited, unworked = "", 0, False, False
    streamed = dict.fromkeys(("worksheet", "calcChain", "pivotCacheRecords"), limits.MOST_BYTES)

    def opened(tag: str, _: dict[str, str]) -> None:
        nonlocal root, cells, awaited
        if tag == "c" and root == "worksheet":
            cells += 1
            if cells > _MOST_CELLS_A_ROW:
                raise limits.too_many(name, limits.MOST_COLUMNS, "columns")
        elif tag == "row":
            cells = 0
        elif tag == "f":
            awaited = True
        elif not root:
            root = tag
            most = limits.MOST_WORKBOOK_TEXT if tag == "sst" else streamed.get(tag, limits.MOST_WORKBOOK_PART)
            if member.file_size > most:
                raise limits.too_large(f"A part of {name}, unpacked,", most)

    def closed(tag: str, text: str) -> None:
        nonlocal awaited, unworked
        if awaited and (tag == "c" or (tag == "v" and text)):
            awaited, unworked = False, unworked or tag == "c"

    walk(iter(partial(file.read, 2**16), b""), name, opened, closed)
    return unworked


def _rows(name: str, sheet: Any, formulas: Any, _: str) -> Iterator[Row]:
    with _or_damaged(name):
        for each in filter(None, (sheet, formulas)):
            each.reset_dimensions()  # Some programs state a size that leaves rows out.
        written = formulas.iter_rows() if formulas else None
        for row, cells in enumerate(sheet.iter_rows(), 1):
            if row > limits.MOST_ROWS:
                raise limits.too_many(name, limits.MOST_ROWS, "rows")
            texts = [_text(cell) for cell in cells]
            for index, cell in enumerate(next(written) if written else ()):
                # A formula whose result is empty text is marked as text.
                if cell.data_type == "f" and cells[index].value is None and cells[index].data_type == "n":
                    texts[index] = UNWORKED
            while texts and not texts[-1]:
                texts.pop()
            if len(texts) > limits.MOST_COLUMNS:
                raise limits.too_many(name, limits.MOST_COLUMNS, "columns")
            if texts:
                yield row, texts


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return str(value).strip()
    if isinstance(value, int | float):
        return _figure(value, cell.number_format or "")
    if isinstance(value, datetime):
        if value.year <= 1904:  # 24:00 in a cell formatted as a time is day one of the calendar.
            return _clock(timedelta(days=value.day, hours=value.hour, minutes=value.minute))
        value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, time):
        return _clock(datetime.combine(date.min, value) - datetime.min)
    return _clock(value) if isinstance(value, timedelta) else str(value)


def _clock(since_midnight: timedelta) -> str:
    minutes, seconds = divmod(round(since_midnight.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")


def _figure(value: int | float, shown_as: str) -> str:
    """A spreadsheet keeps 15 digits. Those are what was typed; the rest is the noise of binary fractions."""
    if abs(value) >= 10**15:
        return Figure(f"{Decimal(value):.5E}")
    digits = f"{value:.15g}"
    if "e" in digits:
        digits = f"{Decimal(digits):f}"
    if "%" in shown_as and '"' not in shown_as:
        return Figure(f"{Decimal(digits).scaleb(2):f}%")
    if digits.isdigit() and _PADDED.fullmatch(shown_as):
        # The format supplies an identifier's leading zeros, as in 0000000 or 00000-0000.
        padded = digits.zfill(shown_as.count("0"))
        if "-" not in shown_as or len(padded) > shown_as.count("0"):
            return Figure(padded)
        each = iter(padded)
        return "".join(next(each) if mark == "0" else mark for mark in shown_as.replace("\\", ""))
    return Figure(digits)
