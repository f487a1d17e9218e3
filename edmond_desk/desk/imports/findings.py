"""What is wrong with a file's rows, or worth a second look."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from edmond_desk.readers.faults import Faults, FaultyFile
from edmond_desk.readers.office.rows import OfficeRow, RowPlace, about_rows
from edmond_desk.values.refusal import Refusal

_MOST_IN_FULL = 25


class Findings:
    def __init__(self, source: str) -> None:
        self.faults = Faults(source)
        self.left_out: set[RowPlace] = set()
        self._warned: dict[str, list[int]] = {}
        self._in_full: list[tuple[str, str, int]] = []

    def fault(self, row: OfficeRow, key: str, message: str) -> None:
        self.faults.report(row.fault(key, message))

    def faults_in(self, row: OfficeRow, messages: Mapping[str, str], columns: Mapping[str, str] = {}) -> None:
        """From a refusal by field. `columns` has the file's field for each that a form calls otherwise."""
        for key, message in messages.items():
            self.fault(row, columns.get(key, key), message)

    @contextmanager
    def at(self, row: OfficeRow, key: str) -> Iterator[None]:
        try:
            yield
        except FaultyFile:
            raise
        except Refusal as refusal:
            self.fault(row, key, refusal.message)

    def warn(self, text: str, row: OfficeRow | None = None) -> None:
        """Said once, with the rows that it is about."""
        rows = self._warned.setdefault(text, [])
        if row and rows[-1:] != [row.row]:
            rows.append(row.row)

    def warn_in_full(self, text: str, in_brief: str, row: OfficeRow) -> None:
        """For a warning with the row's own figures. After the first few, the rest are gathered under `in_brief`."""
        self._warn_in_full(text, in_brief, row.row)

    def _warn_in_full(self, text: str, in_brief: str, row: int) -> None:
        if len(self._in_full) < _MOST_IN_FULL:
            self._in_full.append((text, in_brief, row))
        elif (rows := self._warned.setdefault(in_brief, []))[-1:] != [row]:
            rows.append(row)

    def add_findings(self, other: "Findings") -> None:
        """Those of a later part of the same file."""
        self.left_out |= other.left_out
        for warning in other._in_full:
            self._warn_in_full(*warning)
        for text, rows in other._warned.items():
            self._warned.setdefault(text, []).extend(rows)
        for fault in other.faults.found:
            self.faults.report(fault)

    def leave_out(self, row: OfficeRow, why: str) -> None:
        self.left_out.add(row.place)
        self.warn(why, row)

    @property
    def warnings(self) -> Iterator[str]:
        for text, rows in self._warned.items():
            yield about_rows(text, sorted(rows)) if rows else text
        yield from (f"{text} Row {row}." for text, _, row in self._in_full)
