"""A workbook's sheets (xlsx, xls or ods), with each cell as the text that it stands for."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from itertools import islice, zip_longest
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from edmond_desk.readers import limits
from edmond_desk.readers.sheets.table import HEAD_ROWS, Figure, Row, Sheet
from edmond_desk.readers.sheets.xlsx import PERCENT, CellNotes, notes_of
from edmond_desk.readers.sources import Source, archive_of, is_zip
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Workbook(Record, frozen=True):
    """`hidden` has the titles of the sheets that do not show. Only an xlsx workbook `has_formats` that can be read."""

    sheets: list[Sheet]
    hidden: list[str]
    has_formats: bool


def is_workbook(source: Source) -> bool:
    """A zip of other files has been opened by now."""
    return is_zip(source) or source.first(4) == _OLD_EXCEL


def read_workbook(source: Source) -> Workbook:
    notes = _checked(source) if is_zip(source) else {}
    sheets, hidden = [], []
    with source.open() as file, _or_damaged(source.name), CalamineWorkbook.from_filelike(file) as book:
        if len(book.sheet_names) > limits.MOST_SHEETS:
            raise limits.too_many(source.name, limits.MOST_SHEETS, "sheets")
        for listed in book.sheets_metadata:
            if listed.visible != SheetVisibleEnum.Visible:
                hidden.append(listed.name)
            elif listed.typ == SheetTypeEnum.WorkSheet:
                cells = book.get_sheet_by_name(listed.name)
                rows = partial(_rows, source, cells, notes.get(listed.name, CellNotes()))
                if head := list(islice(rows(""), HEAD_ROWS)):
                    sheets.append(Sheet(source.name, listed.name, "", head, rows))
    return Workbook(sheets, hidden, has_formats=bool(notes))


def _checked(source: Source) -> dict[str, CellNotes]:
    with archive_of(source) as archive:
        if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            raise Refusal(f"{source.name} is not an xlsx workbook. Save the table as xlsx or CSV, and import that.")
    return notes_of(source)


@contextmanager
def _or_damaged(name: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in calamine is not an Exception, and its class cannot be imported.
        if type(error).__module__ not in ("python_calamine", "pyo3_runtime"):
            raise
        raise Refusal(
            f"{name} is a damaged workbook, or it has a password. "
            "Open it in a spreadsheet program and save it as xlsx with no password."
        ) from None


def _rows(source: Source, sheet: CalamineSheet, notes: CellNotes, _: str) -> Iterator[Row]:
    if sheet.start is None or sheet.end is None:
        return
    if sheet.end[1] >= limits.MOST_COLUMNS:
        raise limits.too_many(source.name, limits.MOST_COLUMNS, "columns")
    margin = [""] * sheet.start[1]  # calamine leaves out the empty columns at the left, but not the rows above.
    height, values = max(sheet.end[0], max(notes.errors, default=0)) + 1, sheet.iter_rows()
    for first in range(0, height, HEAD_ROWS):
        source.progress(first, height)
        with _or_damaged(source.name):
            block = [next(values, ()) for _ in range(min(HEAD_ROWS, height - first))]
        columns = [_texts(column) for column in zip_longest(*block, fillvalue="")]
        for index, cells in enumerate(zip(*columns, strict=True) if columns else [()] * len(block), first):
            texts = [*margin, *cells]
            if index in notes.formats or index in notes.errors:
                _apply_notes(texts, notes.formats.get(index, {}), notes.errors.get(index, {}))
            while texts and not texts[-1]:
                texts.pop()
            if texts:
                yield index + 1, texts


def _apply_notes(texts: list[str], formats: dict[int, str], errors: dict[int, str]) -> None:
    for column, shown_as in formats.items():
        if column < len(texts) and isinstance(texts[column], Figure):
            texts[column] = _formatted(texts[column], shown_as)
    for column, error in errors.items():
        texts += [""] * (column + 1 - len(texts))
        texts[column] = error


def _texts(column: Sequence[Any]) -> Iterable[str]:
    """Most columns hold one kind of value, and are quicker to spell all at once."""
    kinds = set(map(type, column))
    if kinds == {str}:
        return map(str.strip, column)
    if kinds == {float} and 2 * len(set(column)) > len(column):
        digits = "%.15g " * len(column) % tuple(column)
        if "e" not in digits and "n" not in digits:  # No exponent, inf or nan.
            return map(Figure, digits.split())
    return map(_text, column)


@lru_cache(maxsize=16384, typed=True)
def _text(value: object) -> str:
    if isinstance(value, str | bool):
        return str(value).strip()
    if isinstance(value, int | float):
        return _figure(value)
    if isinstance(value, timedelta):
        return _clock(value)
    if isinstance(value, time):
        return _clock(datetime.combine(date.min, value) - datetime.min)
    assert isinstance(value, date)
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    if moment.year <= 1904:  # 24:00 in a cell formatted as a time is day one of the calendar.
        return _clock(timedelta(days=moment.day, hours=moment.hour, minutes=moment.minute))
    if moment.year < 9999:
        moment += timedelta(milliseconds=500)
    return str(moment.replace(microsecond=0)).removesuffix(" 00:00:00")


def _clock(since_midnight: timedelta) -> str:
    minutes, seconds = divmod(round(since_midnight.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")


def _figure(value: int | float) -> Figure:
    """A spreadsheet keeps 15 digits. Those are what was typed; the rest is the noise of binary fractions."""
    if abs(value) >= 10**15:
        return Figure(f"{Decimal(value):.5E}")
    digits = f"{value:.15g}"
    return Figure(f"{Decimal(digits):f}" if "e" in digits else digits)


def _formatted(digits: str, shown_as: str) -> str:
    if shown_as == PERCENT:
        return Figure(f"{Decimal(digits).scaleb(2):f}%")
    if not digits.isdigit():
        return digits
    # The format supplies an identifier's leading zeros, as in 0000000 or 00000-0000.
    padded = digits.zfill(shown_as.count("0"))
    if "-" not in shown_as or len(padded) > shown_as.count("0"):
        return Figure(padded)
    remaining = iter(padded)
    return "".join(next(remaining) if mark == "0" else mark for mark in shown_as)
