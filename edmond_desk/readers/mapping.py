"""What a person says a table's columns are, and what a screen needs in order to ask."""

import re
from collections.abc import Mapping, Sequence

from edmond_desk.readers.sheets.table import SheetTable, heading_key
from edmond_desk.values import words
from edmond_desk.values.office.bank import masked
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

IGNORE = "ignore"
INTERVALS = "intervals"
_OF_A_BANK = re.compile(r"(?i)routing|bank.?acc|\b(aba|rtn|checking|savings)\b")


class ColumnMap(Record, frozen=True):
    """`columns` takes a `OutlineColumn.heading` to a field or to IGNORE. What it leaves out is recognized as usual."""

    columns: dict[str, str] = {}
    kind: str = ""
    sheet: str = ""

    def fields_in(self, table: SheetTable) -> dict[int, str]:
        by_heading = {_key(heading): field for heading, field in self.columns.items()}
        return (
            {at: by_heading[_key(label)] for at, label in enumerate(table.labels) if _key(label) in by_heading}
            if by_heading
            else {}
        )


AS_FOUND = ColumnMap()


def _key(heading: str) -> str:
    return heading_key(heading) + "".join(letter for letter in heading.casefold() if not letter.isascii())


class OutlineColumn(Record, frozen=True):
    """`field` is what it was read as: blank where it was not recognized."""

    heading: str
    samples: tuple[str, ...]
    field: str


class Outline(Record, frozen=True):
    """One table as it was taken. `kind` is blank where that could not be worked out."""

    sheet: str
    kind: str
    heading_row: int
    columns: tuple[OutlineColumn, ...]

    @property
    def unused(self) -> list[str]:
        return [column.heading for column in self.columns if not column.field]


class NotUnderstood(Refusal):
    """A `ColumnMap` made from the outlines may let the file be read."""

    def __init__(self, message: str, outlines: Sequence[Outline] = ()) -> None:
        super().__init__(message)
        self.outlines = tuple(outlines)


def outline_of(table: SheetTable, kind: str, fields: Mapping[int, str]) -> Outline:
    samples = [tuple(map(str, dict.fromkeys(table.sample(at))))[:3] for at in range(len(table.headings))]
    if "bank_account" in fields.values() or any(_OF_A_BANK.search(heading) for heading in table.headings):
        samples = [tuple(map(masked, cells)) for cells in samples]
    columns = (
        OutlineColumn(label, samples[at], fields.get(at, ""))
        for at, label in enumerate(table.labels)
        if table.headings[at] or samples[at]
    )
    return Outline(table.sheet.title, kind, table.heading_row, tuple(columns))


def unused_warning(outline: Outline) -> list[str]:
    unused = [words.quoted(heading) for heading in outline.unused]
    return [f"Columns not used: {words.series(unused)}."] if unused else []
