"""Reads an office table's rows, and lists all that is wrong with them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import compress, count, repeat
from operator import is_, not_
from typing import Any

from msgspec.structs import fields, replace

from edmond_desk.readers import limits
from edmond_desk.readers.faults import Faults, FaultyFile
from edmond_desk.readers.mapping import NotUnderstood, unused_warning
from edmond_desk.readers.office import debits_and_credits, register_series
from edmond_desk.readers.office.columns import ODD, ColumnReader
from edmond_desk.readers.office.fields import FIGURES, PARTS, REQUIRED, CellForm
from edmond_desk.readers.office.headings import OfficeTable
from edmond_desk.readers.office.payment_rules import is_void_status, sign_faults
from edmond_desk.readers.office.repeats import BLANK, without_repeats
from edmond_desk.readers.office.report_lines import ReportLines
from edmond_desk.readers.office.row_rules import problems_of
from edmond_desk.readers.office.rows import (
    FACT,
    CustomerDetails,
    CustomerRow,
    CustomerStatus,
    EnrollmentRow,
    FactorRow,
    HistoryRow,
    OfficeFile,
    OfficeKind,
    OfficeRow,
    Origin,
    PaymentRow,
    ReadRow,
    ServiceRow,
    about_rows,
)
from edmond_desk.readers.office.split_amounts import SplitAmounts
from edmond_desk.readers.office.unused_columns import UnusedColumns
from edmond_desk.readers.office.values import NULL, parser_for
from edmond_desk.readers.sheets.cells import yes_no
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import OVERFLOW, Figure, Row
from edmond_desk.values import words
from edmond_desk.values.measures import find_measure
from edmond_desk.values.office.bank import masked
from edmond_desk.values.refusal import Refusal

_RECORDS: dict[OfficeKind, Any] = {
    OfficeKind.CUSTOMERS: CustomerRow,
    OfficeKind.SERVICES: ServiceRow,
    OfficeKind.HISTORY: HistoryRow,
    OfficeKind.READS: ReadRow,
    OfficeKind.PAYMENTS: PaymentRow,
    OfficeKind.FACTORS: FactorRow,
    OfficeKind.ENROLLMENTS: EnrollmentRow,
}
_DETAILS = frozenset(CustomerDetails.__struct_fields__)
_MAY_BE_BLANK = ("name", "value")
"""A further meter's row needs no name, and a month's factor may not be known yet."""
_OF_THE_METER = ("meter", "dials", "multiplier", "production_meter", "is_production", "interval_billing")
_ARRANGED = ("mobile", "status", "move_out_date")
"""A customer's fields that bear on others."""
_SHORTEST_RUN = 8
_VOIDED = "A row that is marked as void, canceled or returned is left out."
_UNREAD = "A row with no reading is left out, and not taken as zero."
_ZERO_PAYMENT = "A payment of $0.00 is left out."
_NUMBERS_AS_FIGURES = (
    "The workbook holds account numbers as figures, so 1001.10 is read as 1001.1. If any of yours end in a zero "
    "after the dot, save the sheet as CSV and import that."
)
_BANK_NUMBERS_AS_FIGURES = (
    "The workbook holds bank account numbers as figures, which drops leading zeros and any digits after the fifteenth. "
    "If any of yours have those, export the file again with this column as text."
)
_NULL_NAME = "NULL is taken as a customer's name. Check that it does not stand for a blank."
_NULL_FIRST_NAME = "A first name of NULL is taken as blank."


class FaultyOfficeFile(FaultyFile):
    """Unlike with meter data, no other time zone or unit can mend it."""


class OfficeFaults(Faults):
    def refuse_if_any(self) -> None:
        if self.found:
            raise FaultyOfficeFile(self.name, self.found)


def read_office(name: str, found: Sequence[OfficeTable], warned: Sequence[str] = ()) -> OfficeFile[OfficeRow]:
    """`found` are tables of one kind. What is said of enrollments may quote any cell, so its numbers are masked."""
    if found[0].kind is not OfficeKind.ENROLLMENTS:
        return _read_office(name, found, warned)
    try:
        file = _read_office(name, found, warned)
    except FaultyOfficeFile as refusal:
        faults = [replace(fault, message=masked(fault.message)) for fault in refusal.faults]
        raise FaultyOfficeFile(name, faults) from None
    except Refusal as refusal:
        refusal.args = (message := masked(refusal.message),)
        refusal.message = message
        raise
    return replace(file, warnings=tuple(map(masked, file.warnings)))


def _read_office(name: str, found: Sequence[OfficeTable], warned: Sequence[str]) -> OfficeFile[OfficeRow]:
    kind, faults, warnings = found[0].kind, OfficeFaults(name), list(warned)
    rows, voided, left_out = list[Any](), list[Any](), list[str]()
    for match in found:
        if match.table.sheet.lines - match.table.heading_row > limits.MOST_OFFICE_ROWS:
            raise limits.too_many(name, limits.MOST_OFFICE_ROWS, "rows")
        if match.question:
            raise NotUnderstood(f"{name}: {match.question}", [table.outline for table in found])
        warnings += unused_warning(match.outline)
        reader = _TableReader(match, faults, warnings)
        first = len(rows)
        for run in reader.runs():
            rows += run
            if len(rows) > limits.MOST_OFFICE_ROWS:
                raise limits.too_many(name, limits.MOST_OFFICE_ROWS, "rows")
        if kind is OfficeKind.READS:
            rows[first:] = register_series.first_of_each_day(rows[first:], reader.times, warnings)
        voided += reader.voided
        left_out += reader.remarks()
    warnings += left_out
    kept = tuple(without_repeats(rows, faults, warnings))
    if kind is OfficeKind.PAYMENTS:
        for fault in sign_faults(rows, voided):
            faults.report(fault)
    faults.refuse_if_any()
    if not kept:
        why = " ".join(left_out) or "Fill it in, or export it again."
        raise Refusal(f"{name} has the headings of a file of {kind}, but no rows to import. {why}")
    outlines = tuple(match.outline for match in found)
    return OfficeFile(kind, kept, tuple(dict.fromkeys(warnings)), outlines, tuple(voided))


class _TableReader:
    def __init__(self, match: OfficeTable, faults: Faults, warnings: list[str]) -> None:
        self._table, self._kind, self._faults, self._warnings = match.table, match.kind, faults, warnings
        self._at = {field.key: at for at, field in match.columns.items()}
        self._figures = [at for at, field in match.columns.items() if field.form in FIGURES]
        self._money = [field.key for field in match.columns.values() if field.form is CellForm.MONEY]
        numbers = Numbers(self._table, self._figures, mostly_whole=match.kind is not OfficeKind.FACTORS)
        self._lines = ReportLines(match, numbers, faults, warnings)
        self._split_amounts, self._unused = SplitAmounts(match), UnusedColumns(match)
        headings = {key: self._table.labels[at] for key, at in self._at.items()}
        if "last_name" in headings:
            headings.setdefault("name", headings["last_name"])
        if "mobile" in headings:
            headings.setdefault("phone", headings["mobile"])
        self._origin = Origin(self._table.sheet.title, {key: headings[key] for key in headings if key not in PARTS})
        self._required = [key for key in REQUIRED[self._kind] if key not in _MAY_BE_BLANK]
        self._registers = [key for key in self._at if find_measure(key)]
        self._details = [key for key in self._at if key in _DETAILS or key.startswith(FACT)]
        self._defaults = {field.name: field.default for field in fields(_RECORDS[self._kind])[2:]}
        self._needs_arranging = self._kind is OfficeKind.CUSTOMERS and any(
            key not in self._defaults or key in _ARRANGED for key in self._at
        )
        self._parsers, self._columns = [], []
        for at, field in match.columns.items():
            parse = parser_for(field, numbers, self._table.sample(at))
            blank: object = "" if self._defaults.get(field.key) == "" and not self._needs_arranging else None
            blank = ODD if field.key in self._required else blank
            self._parsers.append((at, field.key, lru_cache(maxsize=2048, typed=True)(parse)))
            self._columns.append((at, field.key, ColumnReader(self._table, at, field.form, parse, numbers, blank)))
        self._taken_as_blank: dict[int, str] = {}
        self._remarks: dict[str, list[int]] = {}
        self.voided: list[OfficeRow] = []
        self.times: list[int] = []
        """Of day, for each read."""
        self._clock = register_series.clock_column(self._table, self._at.get("read_date", -1))

    def runs(self) -> Iterator[Iterable[OfficeRow]]:
        for run in self._lines:
            plain = self._plain_records(run) if len(run) >= _SHORTEST_RUN else {}
            records = [plain.get(row) or self._record(row, cells) for row, cells in run]
            if self._kind is OfficeKind.READS:
                day, clock = self._at["read_date"], self._clock
                self.times += [
                    register_series.time_of_day(cells[day], "" if clock is None else cells[clock])
                    for _, cells in compress(run, records)
                ]
            yield filter(None, records)
        self._warnings += self._taken_as_blank.values()
        numbers = self._table.sample(self._at["account"]) if self._kind is OfficeKind.CUSTOMERS else []
        if any(isinstance(number, Figure) and "." in number for number in numbers):
            self._warnings.append(_NUMBERS_AS_FIGURES)
        banked = self._table.sample(self._at["bank_account"]) if "bank_account" in self._at else []
        if any(isinstance(number, Figure) for number in banked):
            self._warnings.append(_BANK_NUMBERS_AS_FIGURES)

    def remarks(self) -> list[str]:
        return [about_rows(remark, rows, self._origin.sheet) for remark, rows in self._remarks.items()]

    def _remark(self, text: str, row: int) -> None:
        self._remarks.setdefault(text, []).append(row)

    def _plain_records(self, run: list[Row]) -> dict[int, OfficeRow]:
        """By row, those that `_record` would have nothing to say about. They are read a column at a time."""
        numbers, rows = zip(*run, strict=True)
        columns = list(zip(*rows, strict=False))
        values = {key: read(columns[at]) for at, key, read in self._columns}
        if "registers" in self._defaults:
            values["registers"] = _without_blanks({key: values[key] for key in self._registers}, len(run))
        if odd := set(self._odd_places(rows, columns, values)):
            kept = [place not in odd for place in range(len(run))]
            numbers = tuple(compress(numbers, kept))
            values = {key: list(compress(column, kept)) for key, column in values.items()}
        if self._needs_arranging:
            records = list(map(self._built, numbers, _without_blanks(values, len(numbers))))
        else:
            given = (values.get(name, repeat(default)) for name, default in self._defaults.items())
            records = list(map(_RECORDS[self._kind], numbers, repeat(self._origin), *given))
        sound = [not problems_of(record) for record in records]
        self._lines.sum += sum(filter(None, compress(values.get("amount") or values.get("balance") or [], sound)))
        return dict(compress(zip(numbers, records, strict=True), sound))

    def _odd_places(
        self, rows: Sequence[list[str]], columns: Sequence[Sequence[str]], values: dict[str, list[Any]]
    ) -> Iterator[int]:
        if max(map(len, rows)) > (width := len(self._table.headings)):
            yield from (place for place, cells in enumerate(rows) if any(cells[width:]) or self._table.overflows(cells))
        yield from self._split_amounts.suspects(rows, columns)
        yield from self._unused.suspects(columns)
        tests = [map(is_, column, repeat(ODD)) for column in values.values()]
        tests += [map(bool, values[key]) for key in ("voided", "side") if key in values]
        if self._kind is OfficeKind.READS:
            tests.append(map(not_, values["registers"]))
        elif self._kind is OfficeKind.PAYMENTS:
            tests.append(map(not_, values["amount"]))
            tests.append(map(is_void_status, map(str, values.get("status", ()))))
        for test in tests:
            yield from compress(count(), test)

    def _record(self, row: int, cells: list[str]) -> OfficeRow | None:
        overflows = self._table.overflows(cells)
        if split := self._split_amounts.in_row(cells, overflows):
            self._faults.add(split[1], row, self._table.labels[split[0]], self._origin.sheet)
            return None
        if overflows:
            self._faults.add(OVERFLOW, row, sheet=self._origin.sheet)
            return None
        given, problems = self._values(row, cells)
        if self._kind is OfficeKind.READS and not any(cells[self._at[name]] for name in self._registers):
            self._remark(_UNREAD, row)  # A route sheet lists the meters that were not read too, often with no date.
            return None
        if given.pop("voided", False) or (
            self._kind is OfficeKind.PAYMENTS and is_void_status(given.get("status", ""))
        ):
            self._remark(_VOIDED, row)
            if not problems:
                self.voided.append(self._built(row, given))
            return None
        self._unused.check(row, cells)
        if not problems:
            self._lines.sum += given.get("amount") or given.get("balance") or 0
            record = self._built(row, given)
            problems = problems_of(record)
        for key, message in problems:
            column = self._table.labels[self._at[key]] if key in self._at else ""
            self._faults.add(message, row, column, self._origin.sheet)
        if problems:
            return None
        if self._kind is OfficeKind.READS and not given["registers"]:
            self._remark(_UNREAD, row)
        elif self._kind is OfficeKind.PAYMENTS and not given["amount"]:
            self._remark(_ZERO_PAYMENT, row)
        else:
            return record
        return None

    def _values(self, row: int, cells: list[str]) -> tuple[dict[str, Any], list[tuple[str, str]]]:
        """By field, without the blanks; and what is wrong, by field too."""
        given: dict[str, Any] = {}
        problems = []
        for at, key, parse in self._parsers:
            try:
                if cells[at] and (value := parse(cells[at])) is not None and value != "":
                    given[key] = value
                elif key in self._required:
                    raise Refusal(BLANK)
                elif cells[at][:1].isalpha() and at in self._figures and at not in self._taken_as_blank:
                    self._taken_as_blank[at] = (
                        f"{self._table.labels[at]}: {words.quoted(cells[at])}, first in row {row}, is taken as blank."
                    )
            except Refusal as refusal:
                problems.append((key, refusal.message))
        side = given.pop("side", None)
        for key in self._money:
            if key in given and (side or isinstance(given[key], debits_and_credits.Marked)):
                try:
                    self._apply_side(given, key, side)
                except Refusal as refusal:
                    problems.append((key, refusal.message))
        return given, problems

    def _apply_side(self, given: dict[str, Any], key: str, in_column: debits_and_credits.Side | None) -> None:
        """A DR/CR column speaks of the balance or the amount, and never of a deposit."""
        amount: Decimal = given[key]
        is_held = key in ("deposit", "banked_credit")
        side = None if is_held else in_column
        if isinstance(marked := given[key], debits_and_credits.Marked):
            if side and side is not marked.side:
                raise Refusal(
                    f"This is marked {marked.side}, but the row is marked {side}. Keep the one that is right."
                )
            amount, side = marked.amount, marked.side
        if self._kind is OfficeKind.PAYMENTS:
            given[key], given["side"] = amount, side
        elif side:
            given[key] = debits_and_credits.held(amount, side) if is_held else debits_and_credits.owed(amount, side)

    def _built(self, row: int, given: dict[str, Any]) -> OfficeRow:
        if self._kind is OfficeKind.CUSTOMERS:
            self._arrange_name(row, given)
            self._arrange_customer(given)
        elif self._registers:
            given["registers"] = {key: given.pop(key) for key in self._registers if key in given}
        record: OfficeRow = _RECORDS[self._kind](row, self._origin, **given)
        return record

    def _arrange_name(self, row: int, given: dict[str, Any]) -> None:
        if given.get("first_name") == NULL:
            self._remark(_NULL_FIRST_NAME, row)
            del given["first_name"]
        parts = [given.pop(key) for key in ("first_name", "last_name") if key in given]
        if parts and given.get("name", NULL) == NULL:
            given["name"] = " ".join(parts)
        if given.get("name", "").endswith(NULL) and NULL in (given["name"], *parts):
            self._remark(_NULL_NAME, row)

    def _arrange_customer(self, given: dict[str, Any]) -> None:
        for key in ("service_address", "mailing_address"):
            if second := given.pop(f"{key}_2", ""):
                given[key] = ", ".join(filter(None, (given.get(key), second)))
        if "mobile" in given and "phone" not in self._at:
            given["phone"] = given["mobile"]
        if given.get("status") is CustomerStatus.CLOSED or "move_out_date" in given:
            for key in _OF_THE_METER:
                given.pop(key, None)
        if details := {key: given.pop(key) for key in self._details if key in given}:
            if details.get("production_meter", "").lower() in ("yes", "y", "true", "no", "n", "false"):
                details["is_production"] = yes_no(details.pop("production_meter"))
            given["details"] = _details(tuple(details.items()))


def _without_blanks(columns: dict[str, list[Any]], length: int) -> list[dict[str, Any]]:
    """Each row's values, by field."""
    rows: list[dict[str, Any]] = [{} for _ in range(length)]
    for key, column in columns.items():
        for row, value in zip(rows, column, strict=True):
            if value is not None:
                row[key] = value
    return rows


_NO_FACTS: dict[str, str] = {}


@lru_cache(maxsize=1024)
def _details(given: tuple[tuple[str, Any], ...]) -> CustomerDetails:
    facts = {key.removeprefix(FACT): value for key, value in given if key.startswith(FACT)}
    return CustomerDetails(**{key: value for key, value in given if key in _DETAILS}, facts=facts or _NO_FACTS)
