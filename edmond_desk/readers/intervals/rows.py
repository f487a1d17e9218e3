"""Takes the rows under one row of headings into compact series, with each time as the file's clock shows it."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache, partial

from msgspec import field

from edmond_desk.readers import limits
from edmond_desk.readers.intervals.collector import BLANK, HOW_TO_GIVE_UNIT, Gathered, milliwatt_hours
from edmond_desk.readers.intervals.layout import FigureColumn, Layout, refuse_if_unclear
from edmond_desk.readers.intervals.times import BY_DURATION, BY_END, Unplaced, time_reader
from edmond_desk.readers.intervals.vocabulary import ColumnRole, Meaning, first_meaning, meaning_of
from edmond_desk.readers.series import MeterUnit
from edmond_desk.readers.sheets.cells import is_blank
from edmond_desk.readers.sheets.clock import DAY_SECONDS, parse_duration
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import OVERFLOW, Row
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_ESTIMATED = ("e", "est", "y", "yes", "true")
_DOUBTFUL = re.compile(r"interpolat|forecast|project|question|suspect|invalid|edited|substitut")
_MISSING = ("missing", "no data", "no read", "not available")
"""A zero that is marked so only stands for no data."""
_PLAIN_AMOUNTS = {
    exponent: re.compile(rf"(?:-?[0-9]{{1,6}}+(?:\.[0-9]{{1,{exponent + 6}}}+)?+\n)++") for exponent in (0, -3)
}
_PAST_MIDNIGHT = "This is past the end of the day, so its hour is not known. Give each interval a row with its time."


class RawSeries(Record, frozen=True):
    """`amounts` are millionths of a kilo-unit. `blocks` has where each repeat of the headings falls."""

    layout: Layout
    value: FigureColumn
    meter: str
    account: str
    channel: str
    unit: MeterUnit
    times: "array[int]" = field(default_factory=lambda: array("q"))
    amounts: "array[int]" = field(default_factory=lambda: array("q"))
    seconds: "array[int]" = field(default_factory=lambda: array("i"))
    rows: "array[int]" = field(default_factory=lambda: array("i"))
    marks: "array[int]" = field(default_factory=lambda: array("b"))
    blocks: list[int] = []


class SheetSeries:
    """What a sheet's blocks share. A meter, an account or a unit holds until another preamble names one."""

    def __init__(self, gathered: Gathered, numbers: Numbers) -> None:
        self.gathered, self.numbers = gathered, numbers
        self.series: dict[tuple[object, ...], RawSeries] = {}
        self.meter, self.account, self.unit = "", "", MeterUnit.NONE
        self.doubtful: Counter[str] = Counter()


class RowBlock:
    def __init__(self, layout: Layout, sheet: SheetSeries) -> None:
        refuse_if_unclear(layout, sheet.gathered.choices.unit)
        self.layout, self.sheet, self.width = layout, sheet, len(layout.table.headings)
        sheet.meter = layout.preamble.meter or sheet.meter
        sheet.account = layout.preamble.account or sheet.account
        sheet.unit = layout.preamble.meaning.unit or sheet.unit
        self._when, self._quality = (
            time_reader(layout, sheet.gathered.choices.local_clock),
            layout.columns.get(ColumnRole.QUALITY),
        )
        owners = [layout.columns[role] for role in (ColumnRole.METER, ColumnRole.ACCOUNT) if role in layout.columns]
        shared: dict[object, dict[tuple[str, ...], RawSeries | None]] = {}
        self._values = [
            (
                value,
                [at for at in (*owners, *value.labels, value.unit_column) if at is not None],
                shared.setdefault(value.meaning if value.slot else value.index, {}),
            )
            for value in layout.values
        ]
        self._amount = lru_cache(maxsize=2**16, typed=True)(partial(_read_amount, sheet.numbers))

    def fault(self, message: str, row: int, column: int | None = None) -> None:
        table = self.layout.table
        self.sheet.gathered.faults.add(message, row, "" if column is None else table.labels[column], table.sheet.title)

    def take(self, row: int, cells: list[str]) -> None:
        """Raises Unplaced for a row with no time in it."""
        if len(cells) < self.width:
            cells += [""] * (self.width - len(cells))
        time, seconds, marks = self._when(cells)
        if len(cells) > self.width and self.layout.table.overflows(cells):
            self.fault(OVERFLOW, row)
            return
        quality = "" if self._quality is None else cells[self._quality].lower()
        if quality and (doubt := _doubt(quality)):
            self.sheet.doubtful[doubt] += 1
        self.sheet.gathered.count(len(self._values))
        for value, naming, known in self._values:
            key = tuple([cells[at] for at in naming]) if naming else ()
            if key not in known:
                known[key] = self._series(value, cells)
            if (series := known[key]) is None:
                continue
            at, start, length, mark = value.index, time, seconds, marks
            try:
                amount = self._amount(cells[at], series.unit)
                if slot := value.slot:
                    if amount == BLANK or (slot.start >= DAY_SECONDS and not amount):
                        continue
                    if slot.start >= DAY_SECONDS:
                        raise Refusal(_PAST_MIDNIGHT)
                    start, length, mark = time + slot.start, slot.seconds, marks | BY_DURATION
                elif value.duration is not None and not marks & BY_END and not is_blank(cells[value.duration]):
                    at = value.duration
                    length, mark = parse_duration(cells[at]), marks | BY_DURATION
            except Refusal as refusal:
                self.fault(refusal.message, row, at)
                continue
            series.times.append(start)
            series.amounts.append(BLANK if quality in _MISSING and not amount else amount)
            series.seconds.append(length)
            series.rows.append(row)
            series.marks.append(mark)

    def take_together(self, run: Sequence[Row]) -> bool:
        """Several times as quick, where each column goes on with one series. Otherwise it takes none, and says so."""
        rows, lines = zip(*run, strict=True)
        if set(map(len, lines)) != {self.width}:
            return False
        columns, found = list(zip(*lines, strict=True)), list[tuple[RawSeries, list[int]]]()
        qualities = () if self._quality is None else set(map(str.lower, columns[self._quality]))
        if any(_doubt(quality) or quality in _MISSING for quality in qualities):
            return False
        for value, naming, known in self._values:
            series = known.get(tuple(columns[at][0] for at in naming))
            if series is None or value.slot or value.duration is not None:
                return False
            if any(len(set(columns[at])) > 1 for at in naming):
                return False
            if not (amounts := _plain_amounts(self.sheet.numbers, columns[value.index], series.unit)):
                return False
            found.append((series, amounts))
        try:
            times, seconds, marks = zip(*map(self._when, lines), strict=True)
        except Unplaced:
            return False
        self.sheet.gathered.count(len(self._values) * len(run))
        for series, amounts in found:
            series.times.extend(times)
            series.amounts.extend(amounts)
            series.seconds.extend(seconds)
            series.rows.extend(rows)
            series.marks.extend(marks)
        return True

    def _series(self, value: FigureColumn, cells: list[str]) -> RawSeries | None:
        layout, every = self.layout, self.sheet.series
        if (meaning := self._meaning(value, cells)) is None:
            return None
        meter, account = (
            str(cells[layout.columns[role]]) if role in layout.columns else above
            for role, above in ((ColumnRole.METER, self.sheet.meter), (ColumnRole.ACCOUNT, self.sheet.account))
        )
        key = (meter, "" if meter else account, meaning.channel, meaning.unit, 0 if value.slot else value.index)
        if key not in every:
            if len(every) >= 2 * limits.MOST_METERS:
                raise limits.too_many(layout.table.sheet.name, 2 * limits.MOST_METERS, "meter channels")
            every[key] = RawSeries(layout, value, meter, account, meaning.channel, meaning.unit)
        every[key].blocks.append(len(every[key].times))
        return every[key]

    def _meaning(self, value: FigureColumn, cells: list[str]) -> Meaning | None:
        """A row's direction and unit, from the nearest place that says. None if it is not electric energy."""
        table, gathered = self.layout.table, self.sheet.gathered
        unit_cell = "" if value.unit_column is None or is_blank(cells[value.unit_column]) else cells[value.unit_column]
        in_row = first_meaning(meaning_of(unit_cell), *(meaning_of(cells[at]) for at in value.labels))
        by_clock = Meaning(meaning_of(table.headings[self.layout.clock]).channel)
        # A lone column headed Consumption may hold each direction in turn.
        lone = Meaning(in_row.channel) if value.meaning.channel == DELIVERED and len(self._values) == 1 else Meaning()
        near = first_meaning(lone, value.meaning, in_row, by_clock)
        meaning = first_meaning(near, self.layout.preamble.meaning, Meaning(DELIVERED, self.sheet.unit))
        if near.service or (meaning.service and not near.unit):
            gathered.other_services.add(meaning.service)
            return None
        if meaning.unit == MeterUnit.OTHER or (unit_cell and not near.unit):
            gathered.leave_out(f"figures in {words.quoted(unit_cell or table.labels[value.index])}")
            return None
        if value.slot and meaning.unit == MeterUnit.KW and meaning_of(table.sheet.title).unit == MeterUnit.KWH:
            gathered.warn(f"The sheet {table.sheet.title} says kWh and its columns say kW. They are read as kWh.")
            return Meaning(meaning.channel, MeterUnit.KWH)
        unit = meaning.unit or gathered.given_unit()
        if not unit and not is_blank(cells[value.index]):
            gathered.warn(
                f"The file does not say its unit, so the figures are read as kWh. If that is wrong, {HOW_TO_GIVE_UNIT}."
            )
        return Meaning(meaning.channel, unit or MeterUnit.KWH)


def _plain_amounts(numbers: Numbers, cells: Sequence[str], unit: MeterUnit) -> list[int]:
    """Empty unless every one is a bare figure that needs no rounding and is not too large."""
    if unit.exponent > 0 or not _PLAIN_AMOUNTS[unit.exponent].fullmatch(lines := "\n".join(cells) + "\n"):
        return []
    if lines.count("\n") != len(cells) or not numbers.take_points(cells):
        return []
    scale = Decimal(1).scaleb(unit.exponent + 6)
    return [int(figure * scale) for figure in map(Decimal, cells)]


def _read_amount(numbers: Numbers, cell: str, unit: MeterUnit) -> int:
    figure = numbers.read(cell[: -len(unit)].rstrip() if cell.lower().endswith(unit) else cell)
    return BLANK if figure is None else milliwatt_hours(figure.scaleb(unit.exponent))


@lru_cache(maxsize=256)
def _doubt(quality: str) -> str:
    """How a row that is not an actual reading is marked, or blank."""
    if quality in _ESTIMATED or "estimat" in quality:
        return "estimated"
    return words.quoted(quality) if _DOUBTFUL.search(quality) else ""
