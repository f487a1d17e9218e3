"""Takes the rows under one row of headings into compact series, with each time as the file's clock shows it."""

from array import array
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache, partial

from edmond_desk.readers import limits
from edmond_desk.readers.intervals.layout import Layout, Value, refuse_if_unclear
from edmond_desk.readers.intervals.times import BY_DURATION, BY_END, time_reader
from edmond_desk.readers.intervals.vocabulary import OTHER_UNIT, UNITS, Said, first_said, said_by
from edmond_desk.readers.series import Gathered, milliwatt_hours
from edmond_desk.readers.sheets.cells import is_blank
from edmond_desk.readers.sheets.clock import DAY_SECONDS, parse_duration
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import OVERFLOW
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.refusal import Refusal

BLANK = -(2**62)
_ESTIMATED = ("e", "est", "y", "yes", "true")
_MISSING = ("missing", "no data", "no read", "not available")
_PAST_MIDNIGHT = "This is past the end of the day, so its hour is not known. Give each interval a row with its time."


@dataclass(slots=True)
class Series:
    """`amounts` are millionths of a kilo-unit. `blocks` has where each repeat of the headings falls."""

    layout: Layout
    value: Value
    meter: str
    account: str
    channel: str
    unit: str
    times: "array[int]" = field(default_factory=lambda: array("q"))
    amounts: "array[int]" = field(default_factory=lambda: array("q"))
    seconds: "array[int]" = field(default_factory=lambda: array("i"))
    rows: "array[int]" = field(default_factory=lambda: array("i"))
    marks: "array[int]" = field(default_factory=lambda: array("b"))
    blocks: list[int] = field(default_factory=list)


@dataclass
class Taken:
    """What a sheet's blocks share. `said` has the last meter, account and unit that a preamble named."""

    gathered: Gathered
    numbers: Numbers
    series: dict[tuple[object, ...], Series] = field(default_factory=dict)
    said: dict[str, str] = field(default_factory=dict)
    quality: Counter[str] = field(default_factory=Counter)


class Block:
    def __init__(self, layout: Layout, taken: Taken) -> None:
        refuse_if_unclear(layout)
        self.layout, self.taken, self.width = layout, taken, len(layout.table.headings)
        above = {"meter": layout.preamble.meter, "account": layout.preamble.account, "unit": layout.preamble.said.unit}
        taken.said |= {key: text for key, text in above.items() if text}
        self._when, self._quality = time_reader(layout), layout.columns.get("quality")
        owners = [layout.columns[role] for role in ("meter", "account") if role in layout.columns]
        shared: dict[object, dict[tuple[str, ...], Series | None]] = {}
        self._values = [
            (
                value,
                [at for at in (*owners, *value.labels, value.unit_column) if at is not None],
                shared.setdefault(value.said if value.slot else value.index, {}),
            )
            for value in layout.values
        ]
        self._amount = lru_cache(maxsize=2**16, typed=True)(partial(_read_amount, taken.numbers))

    def fault(self, message: str, row: int, column: int | None = None) -> None:
        table = self.layout.table
        self.taken.gathered.faults.add(message, row, "" if column is None else table.labels[column], table.sheet.title)

    def take(self, row: int, cells: list[str]) -> None:
        """Raises Unplaced for a row with no time in it."""
        if len(cells) < self.width:
            cells += [""] * (self.width - len(cells))
        time, seconds, marks = self._when(cells)
        if len(cells) > self.width and self.layout.table.overflows(cells):
            self.fault(OVERFLOW, row)
            return
        if quality := "" if self._quality is None else _quality(cells[self._quality]):
            self.taken.quality[quality] += 1
        self.taken.gathered.count(len(self._values))
        for value, naming, known in self._values:
            key = tuple([cells[each] for each in naming]) if naming else ()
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
            series.amounts.append(BLANK if quality == "missing" and not amount else amount)
            series.seconds.append(length)
            series.rows.append(row)
            series.marks.append(mark)

    def _series(self, value: Value, cells: list[str]) -> Series | None:
        layout, every = self.layout, self.taken.series
        if (said := self._what(value, cells)) is None:
            return None
        meter, account = (
            str(cells[layout.columns[role]]) if role in layout.columns else self.taken.said.get(role, "")
            for role in ("meter", "account")
        )
        key = (meter, "" if meter else account, said.channel, said.unit, 0 if value.slot else value.index)
        if key not in every:
            if len(every) >= 2 * limits.MOST_METERS:
                raise limits.too_many(layout.table.sheet.name, 2 * limits.MOST_METERS, "meter channels")
            every[key] = Series(layout, value, meter, account, said.channel, said.unit)
        every[key].blocks.append(len(every[key].times))
        return every[key]

    def _what(self, value: Value, cells: list[str]) -> Said | None:
        """A row's direction and unit, from the nearest place that says. None if it is not electric energy."""
        table, gathered = self.layout.table, self.taken.gathered
        unit_cell = "" if value.unit_column is None or is_blank(cells[value.unit_column]) else cells[value.unit_column]
        in_row = first_said(said_by(unit_cell), *(said_by(cells[at]) for at in value.labels))
        by_clock = Said(said_by(table.headings[self.layout.clock]).channel)
        # A lone column headed Consumption may hold each direction in turn.
        lone = Said(in_row.channel) if value.said.channel == DELIVERED and len(self._values) == 1 else Said()
        near = first_said(lone, value.said, in_row, by_clock)
        said = first_said(near, self.layout.preamble.said, Said(DELIVERED, self.taken.said.get("unit", "")))
        if near.service or (said.service and not near.unit):
            gathered.other_services.add(said.service)
            return None
        if said.unit == OTHER_UNIT or (unit_cell and not near.unit):
            gathered.warn(f"Figures in {words.quoted(unit_cell or table.labels[value.index])} are left out.")
            return None
        if value.slot and said.unit == "kw" and said_by(table.sheet.title).unit == "kwh":
            gathered.warn(f"The sheet {table.sheet.title} says kWh and its columns say kW. They are taken as kWh.")
            return Said(said.channel, "kwh")
        if not said.unit and not is_blank(cells[value.index]):
            gathered.warn("The file does not say its unit. The figures are taken as kWh.")
        return Said(said.channel, said.unit or "kwh")


def _read_amount(numbers: Numbers, cell: str, unit: str) -> int:
    figure = numbers.read(cell[: -len(unit)].rstrip() if cell.lower().endswith(unit) else cell)
    return BLANK if figure is None else milliwatt_hours(figure.scaleb(UNITS[unit][1]))


@lru_cache(maxsize=256)
def _quality(cell: str) -> str:
    """A zero that is marked as missing only stands for no data."""
    text = cell.lower()
    return "estimated" if text in _ESTIMATED or "estimat" in text else "missing" if text in _MISSING else ""
