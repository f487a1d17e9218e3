"""The tables of a web page, which is what many billing systems save under the name .xls."""

import re
from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser
from itertools import islice

from edmond_desk.readers import limits
from edmond_desk.readers.sheets.table import HEAD_ROWS, Row, Sheet
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.values.refusal import Refusal

_PAGE = re.compile(r"(?is)(<\?xml[^>]*>\s*|<!--[^>]*>\s*)*<(!doctype html|html|head|meta|body|style|table|div)\b")
_OTHER_EXPORT = re.compile(r"(?s)<.{0,2000}urn:schemas-microsoft-com:office:spreadsheet|MIME-Version:")
_SAVE_AS = "Open it in a spreadsheet program, save it as an Excel workbook (.xlsx), and import that."


def is_web_page(opening: str) -> bool:
    return bool(_PAGE.match(opening) or _OTHER_EXPORT.match(opening))


def sheet_of(file: TextFile) -> Sheet:
    """All its tables as one sheet, since a report's pages are often a table each."""
    if not _PAGE.match(file.opening()):
        raise Refusal(f"{file.name} is a spreadsheet in an older format, which cannot be read here. {_SAVE_AS}")
    rows = partial(_rows, file)
    if not (head := list(islice(rows(""), HEAD_ROWS))):
        raise Refusal(
            f"{file.name} is a web page with no table in it. If a spreadsheet program shows the data, save it there "
            "as an Excel workbook (.xlsx). Otherwise download it again."
        )
    return Sheet(file.name, "", "", head, rows)


def _rows(file: TextFile, _: str) -> Iterator[Row]:
    parser = _TableParser(file.name)
    for text in file.chunks():
        parser.take(text)
        yield from parser.finished
        parser.finished.clear()
    if parser.open_tables:
        raise Refusal(f"{file.name} ends in the middle of a table. Save or download it again.")


class _TableParser(HTMLParser):
    """Closing a cell or a row is optional in HTML, so each also ends where the next begins."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._count, self._since_row = name, 0, 0
        self._cells: list[str] | None = None
        self._column: int | None = None
        self._spanned: dict[int, int] = {}
        """For a column that a cell above reaches down into, the last row that it covers."""
        self.finished: list[Row] = []
        self.open_tables = 0

    def take(self, text: str) -> None:
        self._since_row += len(text)
        if self._since_row > limits.MOST_LINE:
            raise limits.too_many(self._name, limits.MOST_LINE, "characters in one row")
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr"):
            self._end_row()
            if tag == "table":
                self.open_tables += 1
            else:
                self._count += 1
        elif tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr"):
            self._end_row()
            if tag == "table" and self.open_tables:
                self.open_tables -= 1
        elif tag in ("td", "th"):
            self._column = None

    def handle_data(self, data: str) -> None:
        if self._cells and self._column is not None and not self.cdata_elem:
            self._cells[self._column] += data

    def _start_cell(self, attrs: dict[str, str | None]) -> None:
        cells = self._cells = self._cells or []
        while self._spanned.get(len(cells), 0) >= self._count > 0:
            cells.append("")
        self._column = len(cells)
        cells += [""] * _span(attrs.get("colspan"))
        if len(cells) > limits.MOST_COLUMNS:
            raise limits.too_many(self._name, limits.MOST_COLUMNS, "columns")
        if (height := _span(attrs.get("rowspan"))) > 1:
            self._spanned |= dict.fromkeys(range(self._column, len(cells)), self._count + height - 1)

    def _end_row(self) -> None:
        if any(cells := [" ".join(cell.split()) for cell in self._cells or ()]):
            self.finished.append((self._count, cells))
        self._cells, self._column, self._since_row = None, None, 0


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and re.fullmatch("[0-9]{1,4}", text) else 1
