"""Reads an office table's rows, and lists all that is wrong with them."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from edmond_desk.readers import limits
from edmond_desk.readers.faults import Faults
from edmond_desk.readers.mapping import NotUnderstood, unused_warning
from edmond_desk.readers.office import rows as records
from edmond_desk.readers.office.fields import PARTS, REQUIRED
from edmond_desk.readers.office.headings import Match
from edmond_desk.readers.office.repeats import BLANK, without_repeats
from edmond_desk.readers.office.rows import (
    CLOSED,
    CUSTOMERS,
    FACT,
    FACTORS,
    HISTORY,
    OPEN,
    PAYMENTS,
    READS,
    OfficeFile,
    Origin,
    Placed,
)
from edmond_desk.readers.office.values import DATES, FIGURES, parser_for
from edmond_desk.readers.sheets import cells as tidy
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import OVERFLOW, Row, heading_key, is_total
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.measures import find_measure
from edmond_desk.values.refusal import Refusal

_RECORDS = {
    CUSTOMERS: records.CustomerRow,
    HISTORY: records.HistoryRow,
    READS: records.ReadRow,
    PAYMENTS: records.PaymentRow,
    FACTORS: records.FactorRow,
}
_DETAILS = frozenset(records.Details.__struct_fields__)
_MAY_BE_BLANK = ("name", "value")
"""A further meter's row needs no name, and a month's factor may not be known yet."""
_OF_THE_METER = ("meter", "dials", "multiplier", "production_meter", "is_production", "interval_billing")
_MOST_FOOTNOTES = 10
_PROSE = re.compile(r" [^\W\d]|[^\W\d]{4}\W* |^\W+$")
_TOTALS = ("total", "totals", "grandtotal", "subtotal", "sum")


def read_office(name: str, found: Sequence[Match], said: Sequence[str] = ()) -> OfficeFile[Placed]:
    """`found` are tables of one kind."""
    kind, faults, warnings, rows = found[0].kind, Faults(name), list(said), list[Placed]()
    for match in found:
        if match.table.sheet.lines - match.table.heading_row > limits.MOST_OFFICE_ROWS:
            raise limits.too_many(name, limits.MOST_OFFICE_ROWS, "rows")
        if match.question:
            raise NotUnderstood(f"{name}: {match.question}", [each.outline for each in found])
        warnings += unused_warning(match.outline)
        for row in _TableReader(match, faults, warnings).rows():
            rows.append(row)
            if len(rows) > limits.MOST_OFFICE_ROWS:
                raise limits.too_many(name, limits.MOST_OFFICE_ROWS, "rows")
    kept = tuple(without_repeats(rows, faults, warnings))
    faults.refuse_if_any()
    if not kept:
        raise Refusal(f"{name} has the headings of a {kind} file, but no rows. Fill it in, or export it again.")
    return OfficeFile(kind, kept, tuple(dict.fromkeys(warnings)), tuple(match.outline for match in found))


class _TableReader:
    def __init__(self, match: Match, faults: Faults, warnings: list[str]) -> None:
        self.table, self.kind, self.faults, self.warnings = match.table, match.kind, faults, warnings
        self.at = {field.key: at for at, field in match.columns.items()}
        self.figures = [at for at, field in match.columns.items() if field.form in FIGURES]
        self.dates = [at for at, field in match.columns.items() if field.form in (*DATES, "month")]
        self.numbers = Numbers(self.table, self.figures, mostly_whole=match.kind != FACTORS)
        # Cached, so that a city or a date that many rows share is read once and held once.
        self.parsers = [
            (
                at,
                field.key,
                lru_cache(maxsize=16384 if field.form in DATES else 2048, typed=True)(parser_for(field, self.numbers)),
            )
            for at, field in match.columns.items()
        ]
        headings = {key: self.table.labels[at] for key, at in self.at.items()}
        if "last_name" in headings:
            headings.setdefault("name", headings["last_name"])
        self.origin = Origin(self.table.sheet.title, {key: text for key, text in headings.items() if key not in PARTS})
        self.owner = next(
            self.at[key] for key in ("meter" if self.kind == READS else "", "account", "factor") if key in self.at
        )
        self.required = [key for key in REQUIRED[self.kind] if key not in _MAY_BE_BLANK]
        self.registers = [key for key in self.at if find_measure(key)]
        self.details = [key for key in self.at if self.kind == CUSTOMERS and (key in _DETAILS or key.startswith(FACT))]
        self.sum, self.unread = Decimal(0), 0
        self.not_given: dict[int, str] = {}

    def fault(self, message: str, row: int, key: str = "") -> None:
        self.faults.add(message, row, self.table.labels[self.at[key]] if key in self.at else "", self.origin.sheet)

    def rows(self) -> Iterator[Placed]:
        """A row that may be a footnote is held back: if data follows, it was not one."""
        table, width, held = self.table, len(self.table.headings), list[Row]()
        short: list[int] = []
        row = 0
        for row, cells in table.rows():
            if len(cells) < width:
                short = [*short[-1:], row]
                cells += [""] * (width - len(cells))
            if (
                cells[self.owner].lower() == table.headings[self.owner].lower()
                and list(map(heading_key, cells[:width])) == table.keys
            ):
                held = [each for each in held if sum(map(bool, each[1])) > 1]  # Titles at the top of a page.
            elif row == table.heading_row + 1 and not cells[self.owner] and not any(map(str.isdigit, "".join(cells))):
                self.warnings.append(f"Row {row} is taken as part of the headings.")
            elif self._is_total(cells):
                self._compare_total(row, cells)
            elif self._may_be_footnote(cells) and len(held) < _MOST_FOOTNOTES:
                held.append((row, cells))
            else:
                yield from filter(None, [self._record(*each) for each in (*held, (row, cells))])
                held = []
        for number, _ in held:
            self.warnings.append(
                f"Row {number} names no {table.labels[self.owner]}, and is left out as a note or a total."
            )
        if short == [row] and not held and table.sheet.separator and not self._is_total(cells):
            self.warnings.append(f"Row {row} is shorter than the others. Check that the file is not cut short.")
        self.warnings += [f"{table.labels[at]}: {said} is taken as blank." for at, said in self.not_given.items()]
        if self.unread:
            self.warnings.append(f"{words.count(self.unread, 'row')} with no reading: left out, not taken as zero.")

    def _is_total(self, cells: list[str]) -> bool:
        """A customer may be called Total Wine, but she has an account number."""
        owner = cells[self.owner]
        if owner and not (owner[0].isalpha() and is_total(owner)) and not owner.endswith(" Total"):
            return False
        if any(cells[at][:1].isdigit() for at in self.dates):
            return False
        return (
            bool(owner)
            or any(heading_key(cell) in _TOTALS for cell in cells)
            or (is_total(cells[0]) and self.at.get("name") != 0)
        )

    def _may_be_footnote(self, cells: list[str]) -> bool:
        """A line of prose or of dashes, or sums with no label."""
        if cells[self.owner] and cells.count("") < len(cells) - 2:
            return False
        filled = {at for at, cell in enumerate(cells) if cell}
        prose = bool(_PROSE.search(cells[0]))
        remark = prose and len(filled) <= 2 and not any(cells[at].lstrip("$(-")[:1].isdigit() for at in filled - {0})
        return remark or filled <= set(self.figures)

    def _compare_total(self, row: int, cells: list[str]) -> None:
        at = self.at.get("amount", self.at.get("balance"))
        try:
            stated = None if at is None else self.numbers.read(cells[at])
        except Refusal:
            return
        if (
            stated is not None
            and abs(stated - self.sum) >= Decimal("0.005")
            and any(heading_key(cell) in _TOTALS[:3] for cell in cells)
        ):
            self.warnings.append(
                f"Row {row} gives a total of {money(stated)}, but the rows above it add up to {money(self.sum)}."
            )

    def _record(self, row: int, cells: list[str]) -> Placed | None:
        before = len(self.faults.found)
        if self.table.overflows(cells):
            self.fault(OVERFLOW, row)
            return None
        given: dict[str, Any] = {}
        for at, key, parse in self.parsers:
            try:
                if cells[at] and (value := parse(cells[at])) is not None and value != "":
                    given[key] = value
                elif key in self.required:
                    raise Refusal(BLANK)
                elif cells[at][:1].isalpha() and at in self.figures:
                    self.not_given.setdefault(at, f"{words.quoted(cells[at])}, first in row {row},")
            except Refusal as refusal:
                if key == "read_date" and not any(cells[self.at[name]] for name in self.registers):
                    continue  # A route sheet lists the meters that were not read, too.
                self.fault(refusal.message, row, key)
        if len(self.faults.found) > before:
            return None
        self.sum += given.get("amount") or given.get("balance") or 0
        if self.kind == CUSTOMERS:
            self._arrange_customer(given)
        elif self.registers:
            given["registers"] = {key: given.pop(key) for key in self.registers if key in given}
        if problem := self._problem(given):
            self.fault(problem[1], row, problem[0])
        elif self.kind == READS and not given["registers"]:
            self.unread += 1
        else:
            record: Placed = _RECORDS[self.kind](row, self.origin, **given)
            return record
        return None

    def _arrange_customer(self, given: dict[str, Any]) -> None:
        if parts := [given.pop(key) for key in ("first_name", "last_name") if key in given]:
            given.setdefault("name", " ".join(parts))
        for key in ("service_address", "mailing_address"):
            if second := given.pop(f"{key}_2", ""):
                given[key] = ", ".join(filter(None, (given.get(key), second)))
        if given.get("status") == CLOSED or "move_out_date" in given:
            for key in _OF_THE_METER:
                given.pop(key, None)
        if own := {key: given.pop(key) for key in self.details if key in given}:
            if own.get("production_meter", "").lower() in ("yes", "y", "true", "no", "n", "false"):
                own["is_production"] = tidy.yes_no(own.pop("production_meter"))
            given["details"] = _details(tuple(own.items()))

    def _problem(self, given: dict[str, Any]) -> tuple[str, str] | None:
        if self.kind == HISTORY and given["end"] <= given["start"]:
            return (
                "end",
                f"{words.day(given['end'])} is not after the start, {words.day(given['start'])}. "
                "Check the dates, and that the month is first.",
            )
        if self.kind == READS and not {"meter", "account"} & set(given):
            return "meter" if "meter" in self.at else "account", BLANK
        if "move_out_date" in given and given.get("status") == OPEN:
            return "move_out_date", "The status says that the account is open. Correct it, or leave this blank."
        if given.get("multiplier") == 0:
            return "multiplier", "A multiplier cannot be 0. Enter 1 if the meter has none."
        return None


_NO_FACTS: dict[str, str] = {}


@lru_cache(maxsize=1024)
def _details(given: tuple[tuple[str, Any], ...]) -> records.Details:
    facts = {key.removeprefix(FACT): value for key, value in given if key.startswith(FACT)}
    return records.Details(**{key: value for key, value in given if key in _DETAILS}, facts=facts or _NO_FACTS)
