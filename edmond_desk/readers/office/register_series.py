"""An AMI export's running totals. Billing needs only one a day."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import lru_cache

from msgspec.structs import replace

from edmond_desk.readers.office.rows import ReadRow
from edmond_desk.readers.sheets.clock import DAY_SECONDS, parse_clock, parse_stamp
from edmond_desk.readers.sheets.table import SheetTable
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal

_CLOCK_HEADINGS = ("time", "readtime", "readingtime", "timeofday", "timeofread", "hour")
_FEWEST_STEPS, _ENOUGH_STEPS = 6, 200
_LARGEST_STEP, _DWARFED_STEP = Decimal("0.2"), Decimal("0.005")


def clock_column(table: SheetTable, date_column: int) -> int | None:
    return next((at for at, key in enumerate(table.keys) if key in _CLOCK_HEADINGS and at != date_column), None)


@lru_cache(maxsize=4096)
def time_of_day(date_cell: str, clock_cell: str) -> int:
    """In seconds. One that cannot be read counts as midnight, so that a second such row is a contradiction."""
    with suppress(Refusal):
        if clock_cell.isdigit() and len(clock_cell) <= 2:
            return int(clock_cell) * 3600
        return parse_clock(clock_cell)[0] if clock_cell else parse_stamp(date_cell)[0] % DAY_SECONDS
    return 0


def is_running_total(table: SheetTable, owner: int, column: int, is_named: bool) -> bool:
    """Whether each meter's figures go one way, in steps that are small beside them. An interval's use does neither.

    Where the heading does not name a register, the figures must leave no doubt.
    """
    last: dict[str, Decimal] = {}
    steps: list[Decimal] = []
    for _, cells in table.rows():
        with suppress(InvalidOperation, IndexError):
            if (value := Decimal(cells[column].replace(",", ""))).is_finite() and value > 0:
                if before := last.get(cells[owner]):
                    steps.append((value - before) / value)
                last[cells[owner]] = value
        if len(steps) >= _ENOUGH_STEPS:
            break
    up, down = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
    small = sum(abs(step) <= (_LARGEST_STEP if is_named else _DWARFED_STEP) for step in steps)
    is_one_way = max(up, down) > 9 * min(up, down) if is_named else up + down >= _FEWEST_STEPS and not (up and down)
    return is_one_way and small * 2 > len(steps)


def first_of_each_day(rows: Sequence[ReadRow], times: Sequence[int], warnings: list[str]) -> list[ReadRow]:
    """A billing period ends as its last date begins, so the day's earliest total is the one to bill on.

    A route with a few meters read twice is not a series. Its rows are left to contradict each other.
    """

    def day_of(row: ReadRow) -> Hashable:
        return row.meter, row.account, row.service, row.read_date, tuple(row.registers)

    if len(set(times)) < 2:
        return list(rows)
    earliest: dict[Hashable, int] = {}
    for row, time in zip(rows, times, strict=True):
        day = day_of(row)
        earliest[day] = min(time, earliest.get(day, time))
    later = sum(time > earliest[day_of(row)] for row, time in zip(rows, times, strict=True))
    has_days = len({(row.meter, row.account, row.service, *row.registers) for row in rows}) < len(earliest)
    if later < max(len(earliest) / 2 if has_days else len(earliest), 2):  # A series of several days may have gaps.
        return list(rows)
    warnings.append("The file has several register totals a day. Each meter's earliest one is that day's read.")
    first = [row for row, time in zip(rows, times, strict=True) if time == earliest[day_of(row)]]
    if any(measure(name).is_demand for row in first for name in row.registers):
        warnings.append("Demand is left out, since a day's first reading is not the billing period's peak.")
    totals = ({name: value for name, value in row.registers.items() if not measure(name).is_demand} for row in first)
    return [replace(row, registers=own, of_series=True) for row, own in zip(first, totals, strict=True) if own]
