"""An hourly download from NREL's PVWatts calculator: a block of settings, and then a row for each hour of a year."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from edmond_desk.readers import limits
from edmond_desk.readers.sheets.delimited import readings_of
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import Sheet, SheetTable, heading_key, is_total, table_at
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.readers.sheets.workbook import is_workbook, read_workbook
from edmond_desk.readers.sources import on_disk
from edmond_desk.values import typed, words
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.solar import HOURS_A_YEAR, MONTH_DAYS, SolarYear, hour_of_year

_MOST_BYTES = 8 * 2**20
_AGAIN = "Download the hourly results from PVWatts again, and import that file unchanged."
# Each by how its heading starts, since releases of PVWatts write the units differently.
_COLUMNS = ("Month", "Day", "Hour", "AC System Output", "Beam Irradiance", "Diffuse Irradiance", "Ambient Temperature")
_MOST_WATTS_PER_KW = 1500


def is_pvwatts(sheet: Sheet) -> bool:
    return any(cell.lower().startswith("pvwatts") for _, cells in sheet.head[:3] for cell in cells)


def read_pvwatts(path: Path) -> SolarYear:
    table = _hourly_table(path)
    try:
        return _solar_year(table)
    except Refusal as refusal:
        raise Refusal(f"{path.name}: {refusal.message} {_AGAIN}") from None


def _hourly_table(path: Path) -> SheetTable:
    source = on_disk(path)
    if source.size > _MOST_BYTES:
        raise limits.too_large(source.name, _MOST_BYTES)
    for sheet in read_workbook(source).sheets if is_workbook(source) else readings_of(TextFile(source)):
        for place, (_, cells) in enumerate(sheet.head):
            if {"month", "day", "hour"} <= set(map(heading_key, cells)):
                return table_at(sheet, place)
    raise Refusal(
        f"{path.name} is not a PVWatts hourly download, because it has no Month, Day and Hour columns. "
        "On the PVWatts results page, download the hourly results."
    )


def _setting(table: SheetTable, name: str) -> tuple[str, str]:
    """Its heading as written, and its value."""
    for cells in table.preamble:
        filled = [cell for cell in cells if cell]
        if len(filled) > 1 and heading_key(filled[0]).startswith(heading_key(name)):
            return filled[0], filled[1]
    raise Refusal(f"The {name} is missing from the settings above the hours.")


def _figure(table: SheetTable, name: str, least: int, most: int) -> float:
    heading, text = _setting(table, name)
    value = typed.parse_number(text if table.sheet.separator == "," else text.replace(",", "."))
    if not least <= value <= most:
        raise Refusal(f"{words.quoted(heading)} is {text}, but it must be from {least:,} to {most:,}.")
    return float(value)


def _rows(table: SheetTable) -> Iterator[tuple[int, list[Decimal]]]:
    places = []
    for name in _COLUMNS:
        place = next((at for at, key in enumerate(table.keys) if key.startswith(heading_key(name))), None)
        if place is None:
            raise Refusal(f"There is no {name} column.")
        places.append(place)
    numbers = Numbers(table, places)
    for row, cells in table.rows():
        if is_total(next(filter(None, cells), "")) or cells == table.headings:
            continue
        try:
            values = [numbers.read(cells[at] if at < len(cells) else "") for at in places]
        except Refusal as refusal:
            raise Refusal(f"Row {row}: {refusal.message}") from None
        if None in values:
            raise Refusal(f"Row {row} has no {_COLUMNS[values.index(None)]}.")
        yield row, [value for value in values if value is not None]


def _hours(table: SheetTable) -> list[list[Decimal]]:
    """In the order of the year: each hour's output, beam, diffuse light and temperature."""
    hours: dict[int, list[Decimal]] = {}
    for row, (month, day, hour, *figures) in _rows(table):
        if month not in range(1, 13) or day not in range(1, MONTH_DAYS[int(month) - 1] + 1) or hour not in range(24):
            raise Refusal(f"Row {row} is month {month}, day {day}, hour {hour}, which a PVWatts year does not have.")
        if (place := hour_of_year(int(month), int(day), int(hour))) in hours:
            raise Refusal(f"Row {row} repeats month {month}, day {day}, hour {hour}.")
        hours[place] = figures
    if len(hours) < HOURS_A_YEAR:
        raise Refusal(f"It has {len(hours):,} of the year's {HOURS_A_YEAR:,} hours.")
    return [hours[place] for place in range(HOURS_A_YEAR)]


def _solar_year(table: SheetTable) -> SolarYear:
    _, mounting = _setting(table, "Array Type")
    if "axis" in mounting.lower():
        raise Refusal(f"Its array type is {words.quoted(mounting)}, which follows the sun. Choose a fixed one.")
    kw = _figure(table, "DC System Size", 0, 500_000)
    watts, beam, diffuse, celsius = zip(*_hours(table), strict=True)
    if not 0 < max(watts) <= kw * _MOST_WATTS_PER_KW or not any(diffuse):
        raise Refusal(f"Its output peaks at {max(watts):,} W, which does not fit {kw:g} kW of panels in sunlight.")
    # Earlier releases count degrees west as positive, and say so in the heading.
    westward = heading_key(_setting(table, "Long")[0]).endswith("w")
    return SolarYear(
        typed.parse_text(_setting(table, "Location")[1], "location", 120),
        _figure(table, "Lat", -90, 90),
        _figure(table, "Long", -180, 180) * (-1 if westward else 1),
        _figure(table, "Array Tilt", 0, 90),
        _figure(table, "Array Azimuth", 0, 360),
        [round(max(float(value), 0) / kw, 1) for value in watts],
        *([round(value) for value in column] for column in (beam, diffuse, celsius)),
    )
