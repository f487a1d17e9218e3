"""What must be true of a schedule's rows together, so that no month, size or block is left without a price."""

import calendar
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from edmond_desk.tariff.sheet.rows import ALL_MONTHS, AVERAGED, MEASURE_OF, Per, PriceRow, SheetColumn, SheetSchedule
from edmond_desk.tariff.wording import months_text
from edmond_desk.values import words
from edmond_desk.values.figures import number
from edmond_desk.values.measures import VOLUMES, measure
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC, SEWER, SUPPLIED_KINDS, WATER

_FEWEST_USUAL = 100
"""Fewer kWh, gallons or cubic feet than this were probably meant as thousands or hundreds."""


class RowMistake(Record, frozen=True):
    row: PriceRow
    column: SheetColumn
    says: str


def mistakes_in(schedule: SheetSchedule, is_whole: bool = True) -> Iterator[RowMistake]:
    """Unless it `is_whole`, a charge is missing because it could not be read."""
    yield from _units(schedule)
    for blocks in schedule.charges:
        yield from _blocks(blocks)
    if months := list(_months(schedule)):
        yield from months
    elif is_whole:
        yield from _unpriced_use(schedule)


def _units(schedule: SheetSchedule) -> Iterator[RowMistake]:
    service, metered = schedule.service, [row for row in schedule.rows if row.per in MEASURE_OF]
    for row in metered:
        volume = VOLUMES.get(MEASURE_OF[row.per])
        if service == ELECTRIC if volume else service in (WATER, SEWER):
            says = f"{words.capital(service)} service is not priced per {row.per}. Correct this, or the service."
            yield RowMistake(row, SheetColumn.PER, says)
        elif row.per in AVERAGED and service != SEWER:
            yield RowMistake(row, SheetColumn.PER, "Only sewer is billed on a winter average. Check the service.")
        elif service != ELECTRIC and schedule.volume not in ("", MEASURE_OF[row.per]):
            unit = VOLUMES[schedule.volume].label
            says = f"Another row prices {schedule.code} on {unit}, and a meter has one unit. Use the same in each."
            yield RowMistake(row, SheetColumn.PER, says)
    units: dict[object, PriceRow] = {}
    for row in schedule.rows:
        if row.is_factor and _unit(first := units.setdefault(row.price, row)) != _unit(row):
            says = f"Row {first.row} uses the factor {row.price} per {first.per}. Give this one another name."
            yield RowMistake(row, SheetColumn.PRICE, says)


def _unit(row: PriceRow) -> str:
    return MEASURE_OF.get(row.per, row.per)


def _blocks(blocks: list[PriceRow]) -> Iterator[RowMistake]:
    found = False
    for before, row in pairwise(blocks):
        if row.per != before.per:
            column, says = SheetColumn.PER, f"Row {before.row} has the same charge per {before.per}. Rename one."
        elif before.up_to is None:
            remedy = "Put the blocks in order, and leave Up To blank only in the last"
            remedy = remedy if row.per in MEASURE_OF else "Remove one, or give it its own name, months or meter size"
            column, says = SheetColumn.CHARGE, f"Row {before.row} already prices all of {row.charge}. {remedy}."
        elif row.up_to is not None and row.up_to <= before.up_to:
            says = f"Blocks are counted from zero, so this must be more than row {before.row}'s {number(before.up_to)}."
            column = SheetColumn.UP_TO
        elif row.is_factor != before.is_factor:
            says = "A charge's blocks are all numbers or all factors. Give the factor a charge of its own."
            column = SheetColumn.PRICE
        else:
            continue
        found = True
        yield RowMistake(row, column, says)
    if not found and (last := blocks[-1]).up_to is not None:
        says = (
            f"{last.charge} has no price above {number(last.up_to)}. Add a last block with Up To blank, "
            "and with the same charge, months and meter size."
        )
        yield RowMistake(last, SheetColumn.UP_TO, says)


def _months(schedule: SheetSchedule) -> Iterator[RowMistake]:
    """A charge with one set of months is seasonal. One with several must have each month exactly once."""
    firsts = [blocks[0] for blocks in schedule.charges]
    for size in schedule.sizes or [""]:
        by_label = defaultdict(list)
        for row in firsts:
            if row.meter_size in ("", size):
                by_label[row.charge.casefold(), _unit(row)].append(row)
        for rows in by_label.values():
            priced: dict[int, PriceRow] = {}
            for row in rows:
                if twice := row.months & priced.keys():
                    yield _priced_twice(row, priced[min(twice)], twice)
                priced = dict.fromkeys(row.months, row) | priced
            if rows[1:] and (gap := ALL_MONTHS - priced.keys()) and len({row.months for row in rows}) > 1:
                says = f"{rows[0].charge} has no price for {months_text(gap)}. Add a row, at 0 if it is free then."
                yield RowMistake(rows[0], SheetColumn.MONTHS, says)


def _priced_twice(row: PriceRow, other: PriceRow, months: Iterable[int]) -> RowMistake:
    if row.meter_size != other.meter_size:
        says = f"Row {other.row} also prices {row.charge} for this size, since a blank size is all. Give each a size."
        return RowMistake(row, SheetColumn.METER_SIZE, says)
    says = f"Row {other.row} also prices {row.charge} for {months_text(months)}. Put each month in only one of them."
    return RowMistake(row, SheetColumn.MONTHS, says)


def _unpriced_use(schedule: SheetSchedule) -> Iterator[RowMistake]:
    rows = [row for row in schedule.rows if row.per in MEASURE_OF and row.per != Per.KW and not row.is_factor]
    for size in (schedule.sizes or [""]) if rows else ():
        if gap := ALL_MONTHS.difference(*(row.months for row in rows if row.meter_size in ("", size))):
            what = f"No row prices the {measure(MEASURE_OF[rows[0].per]).label} of {schedule.code} for"
            if gap == ALL_MONTHS:
                yield RowMistake(rows[0], SheetColumn.METER_SIZE, f"{what} the size {size}. Add one.")
            else:
                yield RowMistake(
                    rows[0], SheetColumn.MONTHS, f"{what} {months_text(gap)}. Add one, at 0 if it is free."
                )


def unlike_water(schedule: SheetSchedule, water_volumes: Iterable[str]) -> Iterator[RowMistake]:
    """Sewer is billed on the water meter's reads, so some water schedule must be in its unit."""
    volumes = [VOLUMES[name].label for name in dict.fromkeys(water_volumes) if name]
    if schedule.service == SEWER and schedule.volume and volumes and VOLUMES[schedule.volume].label not in volumes:
        row = next(row for row in schedule.rows if row.per in MEASURE_OF)
        says = (
            f"Water is metered in {words.series(volumes)}, so sewer cannot be priced per {row.per}. Use water's unit."
        )
        yield RowMistake(row, SheetColumn.PER, says)


def doubts_about(schedule: SheetSchedule) -> Iterator[str]:
    """What can be billed as it stands, but is more often a slip."""
    code, sizes = schedule.code, defaultdict(set)
    if schedule.service not in SUPPLIED_KINDS:
        yield f"{code} is for {words.quoted(schedule.service.replace('_', ' '))}, a service of your own."
    for row in schedule.rows:
        sizes[row.charge].add(row.meter_size)
        if row.per in MEASURE_OF and row.per != Per.KW and row.up_to is not None and row.up_to < _FEWEST_USUAL:
            unit = measure(MEASURE_OF[row.per]).label
            yield f"Up To is in {unit}, so the block in row {row.row} ends at {number(row.up_to)} {unit}."
    for charge, priced in sizes.items():
        if "" not in priced and (others := [size for size in schedule.sizes if size not in priced]):
            yield f"{charge} on {code} has no row for {words.series(others)}, so those meters do not pay it."
    if any(row.per in AVERAGED for row in schedule.rows):
        default, unit = schedule.winter.default, VOLUMES[schedule.volume].label
        if default is None:
            yield f"{code} has no Default, so a customer with no winter average cannot be billed."
        elif 0 < default < _FEWEST_USUAL:
            yield f"Default is in {unit}, so that of {code} is {default:f} {unit}."
        if schedule.winter.applies_from in schedule.winter.months:
            month = calendar.month_name[schedule.winter.applies_from]
            yield f"The average of {code} applies from {month}, so it uses the {month} of a year before."
