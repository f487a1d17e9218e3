"""Reads a file by its layout, and holds it to its control totals."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from decimal import Decimal
from hashlib import sha256

from edmond_desk.ledger.layouts import ITEMS, RECORD_TYPE, FileLayout, LayoutUse, LineRole
from edmond_desk.ledger.scan_line import account_in, scanned
from edmond_desk.ledger.tender import holds_card_number
from edmond_desk.readers.faults import Faults
from edmond_desk.readers.layouts.lines import (
    CutLine,
    NumberedLine,
    as_saved,
    below_headings,
    cut,
    date_in,
    figure_in,
    heading_keys,
    headings_end,
    rejoined,
)
from edmond_desk.readers.office.payment_rules import is_void_status, sign_faults
from edmond_desk.readers.office.repeats import without_repeats
from edmond_desk.readers.office.row_rules import problems_of
from edmond_desk.readers.office.rows import OfficeFile, OfficeKind, OfficeRow, Origin, PaymentRow, ReadRow, about_rows
from edmond_desk.readers.office.table_reader import FaultyOfficeFile, OfficeFaults
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, money, round_money
from edmond_desk.values.measures import find_measure, measure
from edmond_desk.values.refusal import Refusal

_TRIED = 50
_ASK_AGAIN = "Ask the sender for the file again, or check the layout."


def fits(layout: FileLayout, lines: Sequence[NumberedLine]) -> bool:
    """Whether most of the first lines are the layout's. A few bad ones must not hide what a file is."""
    own, layout = heading_keys(layout), as_saved(layout, lines)
    # A table with a further column, such as a demand or a status, is not this layout's unless someone says so.
    if layout.headings and (headings_end(layout, lines) is None or heading_keys(layout) != own):
        return False
    first = [cut(layout, *line) for line in rejoined(layout.separator, below_headings(layout, lines)[:_TRIED])]
    if layout.headings and not first:
        return True
    details = [line for line in first if line.role is LineRole.DETAIL]
    sound = sum(_is_sound(layout, line) for line in details)
    if RECORD_TYPE not in layout.places and details and not _is_sound(layout, details[0]) and not layout.heading_lines:
        return False  # Headings of its own make it a table like any other.
    return sound * 2 >= len(details) + sum(line.role is None for line in first) and sound > 0


def _is_sound(layout: FileLayout, line: CutLine) -> bool:
    if layout.width and (line.width != layout.width if layout.separator else line.width > layout.width):
        return False
    with suppress(Refusal):
        if "date" in line.cells:
            date_in(line.cells["date"], layout.date_format)
        if "amount" in line.cells or line.cells.get("reading"):
            figure_in(line.cells.get("amount") or line.cells.get("reading", ""), 0)
        return True
    return False


def read_described(name: str, layout: FileLayout, lines: Sequence[NumberedLine]) -> OfficeFile[OfficeRow]:
    reading = DescribedFile(name, as_saved(layout, lines))
    reading.read(lines)
    reading.faults.refuse_if_any()
    if not reading.rows:
        why = " ".join(reading.warnings) or "Check that it is the right file, and the right layout."
        raise Refusal(f"{name} has no {layout.use} to import. {why}")
    kept = sorted((row.account, row.date, f"{row.amount:.2f}", row.reference) for row in reading.payments)
    return OfficeFile(
        OfficeKind(layout.use),
        tuple(reading.rows),
        tuple(reading.warnings),
        (),
        tuple(reading.voided),
        layout.name,
        sha256(repr(kept).encode()).hexdigest() if kept else "",
        tuple(reading.agreed),
    )


class DescribedFile:
    """After `read`, it has all that could be understood and all that is wrong, which is what a preview shows."""

    def __init__(self, name: str, layout: FileLayout) -> None:
        self._layout = layout
        self.faults: Faults = OfficeFaults(f"{name}, read as {words.quoted(layout.name)},")
        self.rows: list[OfficeRow] = []
        self.voided: list[PaymentRow] = []
        self.warnings: list[str] = []
        self.agreed: list[str] = []
        """The control figures that were checked."""
        self._day: date | None = None
        self._items = {LineRole.BATCH_END: 0, LineRole.FILE_END: 0}
        self._sums = {LineRole.BATCH_END: ZERO, LineRole.FILE_END: ZERO}
        self._remarks: dict[str, list[int]] = {}
        self._lines = 0
        placed = {key: item.label for key, item in layout.placed(LineRole.DETAIL).items()}
        if layout.use is LayoutUse.PAYMENTS:
            known = {"account": "Account", "date": "Date", "amount": "Amount"}
            headings = known | {key: placed[key] for key in ("reference", "method") if key in placed}
        else:
            headings = {key: placed[key] for key in ("meter", "account") if key in placed} | {"read_date": "Date"}
            headings |= {"kwh": "Reading"} | ({"kw": "Demand"} if "demand" in placed else {})
        self._origin = Origin("", headings)

    @property
    def payments(self) -> list[PaymentRow]:
        return [row for row in self.rows if isinstance(row, PaymentRow)]

    def read(self, lines: Sequence[NumberedLine]) -> None:
        layout = self._layout
        for row, text in rejoined(layout.separator, below_headings(layout, lines)):
            self._lines += 1
            self._take(cut(layout, row, text))
        for role, left in self._items.items():
            if left and layout.placed(role):
                what = "batch" if role is LineRole.BATCH_END else "file"
                self.faults.add(f"The {what}'s closing line is missing, so it may have been cut short. {_ASK_AGAIN}")
        self.warnings += [about_rows(remark, rows) for remark, rows in self._remarks.items()]
        if layout.use is LayoutUse.READS:
            self.rows = list(without_repeats(self.rows, self.faults, self.warnings))
        for fault in sign_faults(self.payments, self.voided):
            self.faults.report(fault)

    @contextmanager
    def _at(self, line: CutLine, key: str) -> Iterator[None]:
        try:
            yield
        except FaultyOfficeFile:
            raise
        except Refusal as refusal:
            self.faults.add(refusal.message, line.row, ITEMS[self._layout.use][key].label)

    def _take(self, line: CutLine) -> None:
        layout = self._layout
        if line.role is None:
            message = f"The layout has no record type {words.quoted(line.code)}. Add it, or list it as one to skip."
            self.faults.add(message, line.row)
        elif line.role is LineRole.HEADER and "file_date" in line.cells:
            with self._at(line, "file_date"):
                self._day = date_in(line.cells["file_date"], layout.date_format)
        elif line.role in self._items:
            self._close(line, line.role)
        elif line.role is LineRole.DETAIL:
            for role in self._items:
                self._items[role] += 1
            if line.cut_short:
                self.faults.add(f"This line ends in the middle of a number. {_ASK_AGAIN}", line.row)
            elif layout.separator and line.width > layout.width > 0:
                self.faults.add(f"This line has {line.width} columns, and the layout has {layout.width}.", line.row)
            elif record := (self._payment if layout.use is LayoutUse.PAYMENTS else self._read)(line):
                for key, message in problems_of(record):
                    self.faults.report(record.fault(key, message))
                self.rows.append(record)

    def _close(self, line: CutLine, role: LineRole) -> None:
        for key, item in self._layout.placed(role).items():
            with self._at(line, key):
                is_money = key.endswith("total")
                said = figure_in(line.cells[key], self._layout.decimals if is_money else 0)
                found = self._sums[role] if is_money else self._lines if key == "line_count" else self._items[role]
                shown = [money(Decimal(value)) if is_money else f"{value:,}" for value in (said, found)]
                if said != found and (is_money or not self.faults.found):
                    have = "its payments add up to" if is_money else "there are"
                    raise Refusal(f"The file says {shown[0]}, but {have} {shown[1]}. {_ASK_AGAIN}")
                if said == found and item.label not in self.agreed:
                    self.agreed.append(item.label)
        self._items[role], self._sums[role] = 0, ZERO
        if role is LineRole.FILE_END:
            self._lines = 0

    def _date(self, line: CutLine) -> date | None:
        if "date" not in line.cells:
            if self._day is None and not self.faults.found:
                self.faults.add(f"No header line with the file's date comes before this one. {_ASK_AGAIN}", line.row)
            return self._day
        with self._at(line, "date"):
            if line.cells["date"] or self._day is None:
                return date_in(line.cells["date"], self._layout.date_format)
            return self._day
        return None

    def _payment(self, line: CutLine) -> PaymentRow | None:
        """Whatever stands for the account is kept as it is, since a payment with none goes to suspense."""
        layout, cells, amount = self._layout, line.cells, None
        with self._at(line, "amount"):
            if (figure := figure_in(cells.get("amount", ""), layout.decimals)) != round_money(figure):
                raise Refusal(f"{figure} has a fraction of a cent. Check the layout's implied decimals.")
            amount = round_money(figure)
        if amount is None:
            return None
        status, reference = cells.get("status", ""), cells.get("reference", "")
        is_void = is_void_status(status) and status.upper() not in layout.good_codes
        for role in () if is_void else self._sums:
            self._sums[role] += amount
        if (day := self._date(line)) is None:
            return None
        if holds_card_number(reference):
            self._remark("A reference that looks like a card number is kept as its last four digits.", line)
            reference = f"…{reference[-4:]}"
        account, stub = cells.get("account", "").upper(), cells.get("scan_line", "").upper()
        account, stub = ("", account) if scanned(account) else (account, stub)
        row = PaymentRow(
            line.row,
            self._origin,
            account or account_in(scanned(stub)) or stub,
            day,
            amount,
            cells.get("method") or layout.method,
            reference.lstrip("0") if reference.isdigit() else reference,
            "" if status.upper() in layout.good_codes else status,
            payer=cells.get("payer", ""),
            scan_line=stub,
        )
        if is_void:
            self._remark("A payment that is marked as void, canceled or returned is left out.", line)
            self.voided.append(row)
        elif not amount:
            self._remark("A payment of $0.00 is left out.", line)
        return None if is_void or not amount else row

    def _remark(self, text: str, line: CutLine) -> None:
        self._remarks.setdefault(text, []).append(line.row)

    def _read(self, line: CutLine) -> ReadRow | None:
        layout, cells = self._layout, line.cells
        code, meter, account = (cells.get(key, "").upper() for key in ("trouble", "meter", "account"))
        who = f"Meter {meter}" if meter else f"Account {account}"
        is_trouble = bool(code.strip("0")) and code not in layout.good_codes
        if is_trouble and code not in layout.remark_codes:
            self.warnings.append(f"{who} has trouble code {code}, so no read is taken. Row {line.row}.")
            return None
        name, registers = self._register(line), {}
        for key, register in (("reading", name), ("demand", "kw")) if name else ():
            is_demand = measure(register).is_demand
            if any(map(str.isdigit, cells.get(key, ""))):
                with self._at(line, key):
                    value = figure_in(cells[key], layout.demand_decimals if is_demand else layout.decimals)
                    if value < 0:
                        raise Refusal(f"{words.quoted(cells[key])} is negative, which a meter cannot show.")
                    # A field that was never filled in is often all zeros.
                    if value or (key == "reading" and (is_demand or code in layout.good_codes)):
                        registers[register] = value
        if name and name not in registers:
            said = f" (code {code})" if is_trouble else ""
            self.warnings.append(f"{who} has no reading{said}, and it is not taken as zero. Row {line.row}.")
        elif is_trouble:
            self.warnings.append(f"{who} was read, with trouble code {code}. Row {line.row}.")
        if not registers or (day := self._date(line)) is None:
            return None
        return ReadRow(line.row, self._origin, day, meter, account, registers)

    def _register(self, line: CutLine) -> str:
        """A reading with no register is the meter's main one, whether it measures electricity or water."""
        code = line.cells.get("register", "").upper()
        name = self._layout.registers.get(code, code.lower()) or "kwh"
        if not find_measure(name):
            message = f"The layout has no register {words.quoted(code)}. Add it to the layout's register codes."
            self.faults.add(message, line.row, "Register")
            return ""
        name = "gallons" if measure(name).volume else name
        self._origin.headings.setdefault(name, "Water Read" if name == "gallons" else f"{measure(name).label} Read")
        return name
