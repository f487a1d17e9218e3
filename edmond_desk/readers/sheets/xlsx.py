"""Checks a zipped workbook against the limits, and finds what calamine does not report.

It gives an error, or a formula with no saved result, as a blank, and a number without its format.
"""

import re
import zipfile
from collections.abc import Callable
from functools import lru_cache, partial

from edmond_desk.readers import limits
from edmond_desk.readers.markup import Closed, Opened, walk
from edmond_desk.readers.sheets.plain_rows import PLAIN_STRINGS, plain_row, styled_number
from edmond_desk.readers.sources import Source, archive_of
from edmond_desk.values.record import Record

NO_RESULT = "#FORMULA!"
"""Stands for a formula that was saved without its result, which must not pass for a blank."""
PERCENT = "%"
_PADDED = re.compile(r"0[0\\-]*0")
_BUILT_IN_FORMATS = {"9": PERCENT, "10": PERCENT}
_PIECE = 2**17
_DIGITS = "0123456789"
_Skim = Callable[[bytes], bytes]
"""Takes out of a piece of XML what need not be walked through."""
_Walk = Callable[[str, Opened, Closed], None]


class CellNotes(Record, frozen=True):
    """By row and then column, each counted from 0. A format is PERCENT, or a pattern of zeros such as 00000-0000."""

    errors: dict[int, dict[int, str]] = {}
    formats: dict[int, dict[int, str]] = {}


def notes_of(source: Source) -> dict[str, CellNotes]:
    """By sheet title. There are none for an OpenDocument workbook."""
    with archive_of(source) as archive:
        parts = {member.filename.lower(): member for member in archive.infolist()}

        def walk_part(path: str, opened: Opened, closed: Closed, skim: _Skim = bytes) -> None:
            if member := parts.pop(path.lower(), None):
                _check_size(source.name, member)
                with archive.open(member) as file:
                    walk(map(skim, iter(partial(file.read, _PIECE), b"")), source.name, opened, closed)

        formats, notes, cells = _formats(walk_part), {}, 0
        for title, path in _sheet_paths(walk_part).items():
            scan = _SheetScan(source.name, formats, limits.MOST_WORKBOOK_CELLS - cells)
            walk_part(path, scan.opened, scan.closed, scan.skim)
            notes[title], cells = scan.notes, cells + scan.height * scan.width
        walk_part("xl/sharedStrings.xml", _ignore, _ignore, partial(PLAIN_STRINGS.sub, b""))
        for path in ("content.xml", "META-INF/manifest.xml"):
            walk_part(path, _ignore, _ignore)
        return notes


def _ignore(*_: object) -> None:
    pass


def _check_size(name: str, member: zipfile.ZipInfo) -> None:
    path = member.filename.lower()
    if path.endswith(("workbook.xml", "styles.xml", ".rels")):
        most = limits.MOST_WORKBOOK_PART
    else:
        most = limits.MOST_WORKBOOK_TEXT if path.endswith("sharedstrings.xml") else limits.MOST_BYTES
    if member.file_size > most:
        raise limits.too_large(f"A part of {name}, unpacked,", most)


def _elements(walk_part: _Walk, path: str) -> list[tuple[str, dict[str, str]]]:
    elements: list[tuple[str, dict[str, str]]] = []
    walk_part(path, lambda tag, attributes: elements.append((tag, attributes)), _ignore)
    return elements


def _sheet_paths(walk_part: _Walk) -> dict[str, str]:
    targets = {link.get("Id"): link.get("Target", "") for _, link in _elements(walk_part, "xl/_rels/workbook.xml.rels")}
    paths = {}
    for tag, sheet in _elements(walk_part, "xl/workbook.xml"):
        if tag == "sheet":
            target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith(":id")), "")
            paths[sheet.get("name", "")] = "xl/" + target.removeprefix("/").removeprefix("xl/")
    return paths


def _formats(walk_part: _Walk) -> dict[str, str]:
    """The formats that change what a number means, by the index of the style that has them."""
    codes, styles, in_cell_styles = dict(_BUILT_IN_FORMATS), list[str](), False
    for tag, attributes in _elements(walk_part, "xl/styles.xml"):
        if tag == "numFmt" and not styles:
            code = attributes.get("formatCode", "")
            if _PADDED.fullmatch(code):
                codes[attributes.get("numFmtId", "")] = code.replace("\\", "")
            elif "%" in code and '"' not in code:
                codes[attributes.get("numFmtId", "")] = PERCENT
        elif tag in ("cellXfs", "cellStyleXfs"):
            in_cell_styles = tag == "cellXfs"
        elif tag == "xf" and in_cell_styles:
            styles.append(attributes.get("numFmtId", ""))
    return {str(index): codes[style] for index, style in enumerate(styles) if style in codes}


@lru_cache(maxsize=4096)
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters[:4].upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def _row_index(digits: str, otherwise: int) -> int:
    return int(digits[:12]) - 1 if digits.isdecimal() else otherwise


class _SheetScan:
    """calamine holds the whole rectangle around a sheet's cells, so its size is checked before it is asked."""

    def __init__(self, name: str, formats: dict[str, str], most_cells: int) -> None:
        self._name, self._formats, self._most_cells = name, formats, most_cells
        self._cell: dict[str, str] = {}
        self._row = self._column = -1
        self._value, self._formula = "", False
        self.notes, self.height, self.width = CellNotes(), 0, 0

    def skim(self, piece: bytes) -> bytes:
        """Notes the plain rows, and returns the rest. The first rows are walked through, to learn the width."""
        if not self.width:
            return piece
        parts = plain_row(self.width).split(piece)
        numbers, between = parts[1::2], parts[2::2]
        self._grow(max(self.height, max(map(int, numbers), default=0)), self.width)
        if self._formats:
            for letters, row, style in styled_number(list(self._formats)).findall(piece):
                shown_as = self._formats[style.decode() or "0"]
                self.notes.formats.setdefault(int(row) - 1, {})[_column_index(letters.decode())] = shown_as
        # An empty row takes each run's place, since the next may have no number of its own.
        rest = (b'<row r="%s"/>%s' % pair for pair in zip(numbers, between, strict=True) if pair[1])
        return parts[0] + b"".join(rest)

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._cell, self._value, self._formula = attributes, "", False
        elif tag == "row":
            self._row, self._column = _row_index(attributes.get("r", ""), self._row + 1), -1

    def closed(self, tag: str, text: str) -> None:
        if tag == "c":
            self._note_cell()
        elif tag == "f":
            self._formula = True
        elif tag in ("v", "t"):
            self._value = text

    def _note_cell(self) -> None:
        reference, kind = self._cell.get("r", ""), self._cell.get("t", "n")
        letters = reference.rstrip(_DIGITS)
        row = _row_index(reference[len(letters) :], self._row)
        column = self._column = _column_index(letters) if letters else self._column + 1
        if not (self._value or self._formula or kind != "n"):
            return
        if row >= self.height or column >= self.width:
            self._grow(max(self.height, row + 1), max(self.width, column + 1))
        if kind == "e":
            self.notes.errors.setdefault(row, {})[column] = self._value
        elif kind == "n" and not self._value:  # A formula whose result is empty text is marked as text.
            self.notes.errors.setdefault(row, {})[column] = NO_RESULT
        elif kind == "n" and (shown_as := self._formats.get(self._cell.get("s", "0"))):
            self.notes.formats.setdefault(row, {})[column] = shown_as

    def _grow(self, height: int, width: int) -> None:
        if height > limits.MOST_ROWS:
            raise limits.too_many(self._name, limits.MOST_ROWS, "rows")
        if width > limits.MOST_COLUMNS:
            raise limits.too_many(self._name, limits.MOST_COLUMNS, "columns")
        if height * width > self._most_cells:
            raise limits.too_many(self._name, limits.MOST_WORKBOOK_CELLS, "cells, counting the empty ones among them")
        self.height, self.width = height, width
