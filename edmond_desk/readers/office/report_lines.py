"""Tells a table's rows of data from what a printed report puts among them: titles, rules, totals and notes."""

import re
from collections import deque
from collections.abc import Iterator
from decimal import Decimal

from edmond_desk.readers.faults import Faults
from edmond_desk.readers.office.debits_and_credits import without_mark
from edmond_desk.readers.office.fields import DATES, FIGURES, CellForm
from edmond_desk.readers.office.headings import OfficeTable
from edmond_desk.readers.office.rows import OfficeKind, about_rows
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import Row, heading_key
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, money
from edmond_desk.values.refusal import Refusal

_LONGEST_RUN = 250
_MOST_HELD = 25
_MOST_TITLE_CELLS = 4
_IDENTIFIER = re.compile(r"[A-Za-z_.-]*[0-9][\w.-]*")
_RULE = re.compile(r"[-=_*~—–+| ]*")
_PAGE = re.compile(r"(?i)\b(page|pg)\W{0,2}(no\W*)? *\d+( *(of|/) *\d+)?\W*$|^\W*continued\b|\(cont(inued|'d|\.)?\)")
_PROSE = re.compile(r" [^\W\d]|[^\W\d]{4}\W* |^\W+$|:")
_TOTAL = re.compile(
    r"(?i)\b(sub.?)?totals?\b|^\W*(record )?(sum|average|count)\b[^-.\w]*( |$)|\b(brought|carried) (forward|fwd)\b"
    r"|^[\d,]+ (account|customer|payment|bill|read|meter|record|item|row|transaction)s?\b"
)
_GRAND_TOTAL = re.compile("(grand|report|final)?totals?")
_SECTION = re.compile(
    r"(voided|returned|reversed|cancell?ed|nsf|refunded|deleted|closed|inactive|final(l?ed)?)"
    r"(payment|check|item|receipt|transaction|bill|account|customer)s?(report|register|list(ing)?)?"
    r"|voids|voided|reversals|refunds|returns"
)


def _wording(cells: list[str]) -> str:
    """What stays the same in a title from page to page."""
    return re.sub(r"[\W\d]+", "", "".join(cells))


class ReportLines:
    """Iterates over runs of rows of data. The reader adds each amount to `sum`, for the totals to be checked."""

    def __init__(self, match: OfficeTable, numbers: Numbers, faults: Faults, warnings: list[str]) -> None:
        self._table, self._kind, self._numbers = match.table, match.kind, numbers
        self._faults, self._warnings = faults, warnings
        self._used = set(match.columns)
        self._figures = {at for at, field in match.columns.items() if field.form in FIGURES}
        self._dates = {at for at, field in match.columns.items() if field.form in (*DATES, CellForm.MONTH)}
        at = {field.key: index for index, field in match.columns.items()}
        owners = ("meter", "account") if match.kind is OfficeKind.READS else ("account", "factor")
        self._owner = next(at[key] for key in owners if key in at)
        self._amount, self._has_status = at.get("amount", at.get("balance")), "status" in at or "voided" in at
        self._titles = set(map(_wording, match.table.preamble)) - {""}
        self._notes: list[tuple[int, str]] = []
        self._short_rows = deque[int](maxlen=2)
        self._last_total = self._last_data = 0
        self.sum = self._sum_at_last_total = ZERO

    def __iter__(self) -> Iterator[list[Row]]:
        """A row that may be a title or a note is held back until the next row shows which it is."""
        table, held = self._table, list[Row]()
        self._check_sections([line for line in table.sheet.head if line[0] < table.heading_row])
        for run, is_plain in self._runs():
            if not is_plain:
                ((row, cells),) = run
                if self._is_heading(cells):
                    self._pass_over_titles(held)
                    held = []
                    continue
                if self._is_furniture(row, cells):
                    continue
                if self._may_be_note(cells) and len(held) < _MOST_HELD:
                    held.append((row, cells))
                    continue
            if held:
                yield from ([line] for line in self._among_data(held))
                held = []
            self._last_data = run[-1][0]
            yield run
        for row, cells in held:
            if self._is_remark(cells) or self._is_only_figures(cells) or self._is_summary(cells):
                self._leave_out(row, cells)
            else:
                yield [(row, cells)]
        if self._notes:
            rows, first = [row for row, _ in self._notes], words.quoted(self._notes[0][1])
            self._warnings.append(about_rows(f"Notes and titles, such as {first}, are left out.", rows))
        if list(self._short_rows) == [self._last_data] and not held and table.sheet.separator:
            self._warnings.append(f"Row {self._last_data} is shorter than the others. Check that the file is complete.")

    def _runs(self) -> Iterator[tuple[list[Row], bool]]:
        """Rows that are plainly data come together, and any other comes alone."""
        width, run = len(self._table.headings), list[Row]()
        try:
            for line in self._table.rows():
                if len(cells := line[1]) < width:
                    self._short_rows.append(line[0])
                    cells += [""] * (width - len(cells))
                if is_plain := self._is_plainly_data(cells):
                    run.append(line)
                if run and (not is_plain or len(run) == _LONGEST_RUN):
                    yield run, True
                    run = []
                if not is_plain:
                    yield [line], False
        except Refusal:
            if run:  # What is wrong above an unreadable row is met first.
                yield run, True
            raise
        if run:
            yield run, True

    def _is_plainly_data(self, cells: list[str]) -> bool:
        """A report's own number, such as UB410, can stand where the account does."""
        owner = cells[self._owner]
        if not (owner.isdigit() or _IDENTIFIER.fullmatch(owner)):
            return False
        return not (self._titles and self._has_page_number(cells) and _wording(cells) in self._titles)

    def _has_page_number(self, cells: list[str]) -> bool:
        text = "".join(cells).lower()
        return "g" in text and ("page" in text or "pg" in text or "cont" in text) and any(map(_PAGE.search, cells))

    def _is_heading(self, cells: list[str]) -> bool:
        keys = self._table.keys
        return (
            heading_key(cells[self._owner]) == keys[self._owner] and list(map(heading_key, cells[: len(keys)])) == keys
        )

    def _is_furniture(self, row: int, cells: list[str]) -> bool:
        text = "".join(cells)
        if _RULE.fullmatch(text):
            return True
        if row == self._table.heading_row + 1 and not cells[self._owner] and not any(map(str.isdigit, text)):
            self._warnings.append(f"Row {row} is taken as part of the headings.")
            return True
        if self._is_total(cells):
            self._check_total(row, cells)
            self._last_total = row
            return True
        if self._has_figure(cells) and "page" not in text.lower():
            return False
        if _wording(cells) in self._titles:
            return True
        may_be_title = sum(map(bool, cells)) <= _MOST_TITLE_CELLS or bool(_PROSE.search(cells[self._owner]))
        return may_be_title and not self._has_figure(cells) and any(map(_PAGE.search, cells))

    def _has_figure(self, cells: list[str]) -> bool:
        return any(re.match(r"[-($ ]*[\d.,]*\d(?![\d/:-]*[/:-]\d)", cells[at]) for at in self._figures)

    def _is_total(self, cells: list[str]) -> bool:
        """A customer may be called Total Wine, but then the row has an account number or an address."""
        is_dated = any(cells[at] and not _TOTAL.search(cells[at]) for at in self._dates)
        if owner := cells[self._owner]:
            return bool(_TOTAL.search(owner)) and not (is_dated and self._kind is OfficeKind.FACTORS)
        if is_dated:
            return any(heading_key(cell).endswith(("total", "totals")) for cell in cells)
        texts = sum(bool(cells[at]) for at in self._used - self._figures)
        return texts <= 2 and any(map(_TOTAL.search, cells))

    def _stated(self, cells: list[str]) -> Decimal | None:
        if self._amount is None or not cells[self._amount]:
            return None
        figure, after = cells[self._amount], "".join(cells[self._amount + 1 : self._amount + 2])
        if figure.lstrip("$").isdigit() and re.fullmatch(r"\d{3}\.\d\d", after):  # Its comma was not quoted.
            figure += after
        try:
            return self._numbers.read(without_mark(figure)[0])
        except Refusal:
            return None

    def _adds_up(self, cells: list[str]) -> bool:
        """To all the rows above it, or to those since the last total. A ledger's sign may be either."""
        stated, since = self._stated(cells), self.sum - self._sum_at_last_total
        self._sum_at_last_total = self.sum
        return stated is not None and abs(round(stated, 2)) in (abs(self.sum), abs(since))

    def _check_total(self, row: int, cells: list[str]) -> None:
        is_grand = any(_GRAND_TOTAL.fullmatch(heading_key(cell)) for cell in cells)
        if not self._adds_up(cells) and is_grand and (stated := self._stated(cells)) is not None:
            self._warnings.append(
                f"Row {row} gives a total of {money(stated)}, but the rows above it add up to {money(self.sum)}."
            )

    def _is_only_figures(self, cells: list[str]) -> bool:
        return all(at in self._figures for at, cell in enumerate(cells) if cell)

    def _is_remark(self, cells: list[str]) -> bool:
        """Such as "Printed 1/2/26, by Ann"."""
        others = [cell for cell in cells[1:] if cell]
        return bool(_PROSE.search(cells[0])) and len(others) <= 1 and not re.match(r"[-($]*\d", "".join(others))

    def _is_summary(self, cells: list[str]) -> bool:
        """Such as "Cash, 50.00" under the total. It lacks the date that each row of this kind of file has."""
        if self._last_total <= self._last_data or self._kind is OfficeKind.CUSTOMERS:
            return False
        return not any(re.search(r"\d[-/]\d|\d{5}", cells[at]) for at in (self._owner, *self._dates))

    def _may_be_note(self, cells: list[str]) -> bool:
        if self._is_only_figures(cells) or self._is_remark(cells) or self._is_summary(cells):
            return True
        filled, owner = sum(map(bool, cells)), cells[self._owner]
        is_title = filled == 1 or (filled <= _MOST_TITLE_CELLS and (not owner or bool(re.search("[ :/]", owner))))
        return is_title and not self._has_figure(cells)

    def _check_sections(self, lines: list[Row]) -> None:
        for row, cells in lines:
            if not self._has_status and (title := next(filter(_is_section, cells), "")):
                self._faults.add(
                    f"The title {words.quoted(title)} changes what the rows under it mean. Give those rows a Status "
                    "or Voided column that says so, or remove them along with the title.",
                    row,
                    sheet=self._table.sheet.title,
                )

    def _pass_over_titles(self, held: list[Row]) -> None:
        """What stands just above a repeated row of headings is the foot of one page and the top of the next."""
        self._check_sections(held)
        for row, cells in held:
            if self._is_only_figures(cells) or not (self._is_remark(cells) or sum(map(bool, cells)) == 1):
                self._leave_out(row, cells)

    def _among_data(self, held: list[Row]) -> Iterator[Row]:
        self._check_sections(held)
        for row, cells in held:
            if self._is_only_figures(cells) and self._adds_up(cells):
                continue
            if self._is_remark(cells) or any(map(_is_section, cells)):
                self._leave_out(row, cells)
            else:
                yield row, cells

    def _leave_out(self, row: int, cells: list[str]) -> None:
        if not (self._is_only_figures(cells) and self._adds_up(cells)):
            self._notes.append((row, ", ".join(filter(None, cells))))


def _is_section(cell: str) -> bool:
    return bool(_SECTION.fullmatch(heading_key(cell)))
