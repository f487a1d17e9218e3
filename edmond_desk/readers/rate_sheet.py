"""A rate sheet: a table with a row for each price."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import partial
from typing import Any

from edmond_desk.readers import limits
from edmond_desk.readers.faults import Fault, Faults, FaultyFile
from edmond_desk.readers.sheets import cells, clock
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import OVERFLOW, SheetTable, heading_key
from edmond_desk.tariff.sheet.mistakes import RowMistake, doubts_about, mistakes_in, unlike_water
from edmond_desk.tariff.sheet.rows import (
    ALL_MONTHS,
    AVERAGED,
    MEASURE_OF,
    Per,
    PriceRow,
    SheetColumn,
    SheetSchedule,
    WinterTerms,
)
from edmond_desk.tariff.vocabulary import MOST_PER_KWH
from edmond_desk.tariff.wording import parse_months
from edmond_desk.values import typed, words
from edmond_desk.values.meter_sizes import parse_meter_size
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import SUPPLIED_KINDS, WATER, parse_kind

_MOST_ROWS, _MOST_VERSIONS, _MOST_ROWS_OF_A_SCHEDULE = 20_000, 500, 500
_NEEDED = (
    SheetColumn.SCHEDULE,
    SheetColumn.SERVICE,
    SheetColumn.EFFECTIVE,
    SheetColumn.CHARGE,
    SheetColumn.PER,
    SheetColumn.PRICE,
)
_HEADINGS = {heading_key(column): column for column in SheetColumn} | {
    "ratecode": SheetColumn.SCHEDULE,
    "rateschedule": SheetColumn.SCHEDULE,
    "effectivedate": SheetColumn.EFFECTIVE,
    "size": SheetColumn.METER_SIZE,
    "schedulename": SheetColumn.NAME,
    "revenueclass": SheetColumn.CLASS,
}
_PER = {
    Per.MONTH: "month(ly)?|mo|bill",
    Per.DAY: "day|daily",
    Per.UNIT: "units?|each|carts?|dwellings?|eru",
    Per.KWH: "kwh",
    Per.KW: "kw",
    Per.GALLONS: "(1000|k|thousand)gal(lon)?s?",
    Per.CCF: "[ch]cf|100(cf|cuft|cubicfeet)",
    Per.MINIMUM: "min(imum)?(bill|charge)?",
}
_PER |= {winter: f"({_PER[Per(winter.removesuffix(' winter average'))]})winter(average|avg)" for winter in AVERAGED}
_WINTER = {
    SheetColumn.DEFAULT: "default",
    SheetColumn.WINTER_MONTHS: "months",
    SheetColumn.APPLIES_FROM: "applies_from",
    SheetColumn.CAP: "cap",
    SheetColumn.ACTUAL_IF_LESS: "actual_if_less",
}
_NOT_FACTORS = ("free", "tbd", "tba", "varies", "variable", "included", "same")


class RateTable(SheetTable):
    """A table whose headings are a rate sheet's."""


class RateSheet(Record, frozen=True):
    schedules: tuple[SheetSchedule, ...]
    warnings: tuple[str, ...] = ()


class FaultyRateSheet(FaultyFile):
    pass


class _Cells(Record, frozen=True):
    """One row's values, without those that are blank or at fault."""

    values: dict[SheetColumn, Any]
    row: int
    sheet: str
    is_sound: bool

    @property
    def label(self) -> str:
        return str(self.values.get(SheetColumn.CHARGE, "")).casefold()


def is_heading(keys: Sequence[str]) -> bool:
    """One that lacks a column or two is still a rate sheet's, so that the refusal can name them."""
    found = {_HEADINGS.get(key) for key in keys}
    return sum(column in found for column in _NEEDED) >= 4 and bool({SheetColumn.PER, SheetColumn.PRICE} & found)


def fault_of(mistake: RowMistake) -> Fault:
    return Fault(mistake.says, mistake.row.row, mistake.column, mistake.row.sheet)


def read_rate_sheet(name: str, tables: Sequence[RateTable], warnings: list[str]) -> RateSheet:
    faults, by_schedule = Faults(name), defaultdict(list)
    for table in tables:
        for row in _rows(table, faults, warnings):
            issuer, _, code = row.values.get(SheetColumn.SCHEDULE, "").rpartition("/")
            by_schedule[(issuer or row.values.get(SheetColumn.ISSUER, "")).casefold(), code.casefold()].append(row)
    if not (by_schedule or faults.found):
        raise Refusal(f"{name} has a rate sheet's headings, but no prices. Add a row for each price.")
    found = [(schedule, rows) for rows in by_schedule.values() for schedule in _versions(rows, faults)]
    schedules = [schedule for schedule, _ in found]
    if len(schedules) > _MOST_VERSIONS:
        raise limits.too_many(name, _MOST_VERSIONS, "schedules")
    water = {schedule.volume for schedule in schedules if schedule.service == WATER}
    for schedule, rows in found:
        is_whole = all(row.is_sound for row in rows)
        for mistake in (*mistakes_in(schedule, is_whole), *unlike_water(schedule, water)):
            faults.report(fault_of(mistake))
    if faults.found:
        raise FaultyRateSheet(name, faults.found)
    doubts = (doubt for schedule in schedules for doubt in doubts_about(schedule))
    return RateSheet(tuple(schedules), tuple(dict.fromkeys((*warnings, *doubts))))


def _columns(table: RateTable, faults: Faults, warnings: list[str]) -> dict[SheetColumn, int]:
    """Empty where the headings are at fault."""
    columns: dict[SheetColumn, int] = {}
    report, before = partial(faults.add, row=table.heading_row, sheet=table.sheet.title), len(faults.found)
    for place, key in enumerate(table.keys):
        if key not in _HEADINGS:
            if table.sample(place):
                near = words.suggestion(table.headings[place].title(), SheetColumn)
                warnings.append(f"The column {words.quoted(table.labels[place])} is not used.{near}")
        elif columns.setdefault(_HEADINGS[key], place) != place:
            report(f"There are two {_HEADINGS[key]} columns. Remove one.")
    if missing := [column for column in _NEEDED if column not in columns]:
        report(f"A rate sheet needs {'a column' if len(missing) == 1 else 'columns'} for {words.series(missing)}.")
    return columns if len(faults.found) == before else {}


def _rows(table: RateTable, faults: Faults, warnings: list[str]) -> Iterator[_Cells]:
    if not (columns := _columns(table, faults, warnings)):
        return
    figures = [
        columns[column] for column in (SheetColumn.PRICE, SheetColumn.UP_TO, SheetColumn.DEFAULT) if column in columns
    ]
    parsers, sheet = _parsers(Numbers(table, figures, mostly_whole=True)), table.sheet.title
    for count, (row, texts) in enumerate(table.rows()):
        if count >= _MOST_ROWS:
            raise limits.too_many(table.sheet.name, _MOST_ROWS, "rows")
        given = {column: texts[place] for column, place in columns.items() if place < len(texts) and texts[place]}
        if texts == table.headings or not given:
            continue
        if len(given) == 1 and given.keys() <= {SheetColumn.ISSUER, SheetColumn.SCHEDULE}:
            warnings.append(f"Row {row} has no price, and is taken as a title.")
            continue
        values, wrong = {}, {}
        for column, text in given.items():
            try:
                if not cells.is_blank(text) and (value := parsers[column](text)) not in (None, ""):
                    values[column] = value
            except Refusal as refusal:
                wrong[column] = refusal.message
        wrong = dict(_row_mistakes(values)) | wrong
        for heading, says in {"": OVERFLOW}.items() if table.overflows(texts) else wrong.items():
            faults.add(says, row, str(heading), sheet)
        yield _Cells(values, row, sheet, not (wrong or table.overflows(texts)))


def _parsers(numbers: Numbers) -> dict[SheetColumn, Callable[[str], Any]]:
    def text(what: str, most: int) -> Callable[[str], str]:
        return lambda cell: typed.parse_text(cells.text(cell), what, most, required=False)

    return {
        SheetColumn.ISSUER: text("issuer", 80),
        SheetColumn.SCHEDULE: _code,
        SheetColumn.SERVICE: _service,
        SheetColumn.EFFECTIVE: clock.parse_day,
        SheetColumn.CHARGE: text("charge's name", 80),
        SheetColumn.PER: _per,
        SheetColumn.MONTHS: _months,
        SheetColumn.METER_SIZE: lambda cell: parse_meter_size(cells.text(cell)),
        SheetColumn.UP_TO: partial(_limit, numbers),
        SheetColumn.PRICE: partial(_price, numbers),
        SheetColumn.DEFAULT: partial(_volume, numbers),
        SheetColumn.WINTER_MONTHS: _months,
        SheetColumn.APPLIES_FROM: _one_month,
        SheetColumn.CAP: partial(_limit, numbers),
        SheetColumn.ACTUAL_IF_LESS: cells.yes_no,
        SheetColumn.ROUND_DOWN: cells.yes_no,
        SheetColumn.NAME: text("name", 80),
        SheetColumn.AUTHORITY: text("authority", 600),
        SheetColumn.CLASS: text("class", 80),
        SheetColumn.SPANISH: text("Spanish name", 80),
    }


def _code(cell: str) -> str:
    code = "-".join(cells.identifier(cell).split())
    if not re.fullmatch(r"([a-z][a-z0-9_-]{0,28}/)?[A-Za-z0-9][A-Za-z0-9._-]{0,29}", code):
        raise Refusal(f"{words.quoted(cell)} cannot be a code. Use up to 30 letters, digits and dashes, such as R-1.")
    return code


def _service(cell: str) -> str:
    kind = parse_kind(cells.text(cell))
    if kind not in SUPPLIED_KINDS and (near := get_close_matches(kind, SUPPLIED_KINDS, 1, 0.8)):
        raise Refusal(f'{words.quoted(cell)} is not a service. Did you mean "{near[0]}"?')
    return kind


def _per(cell: str) -> Per:
    plain = re.sub("[^a-z0-9]", "", cell.lower()).removeprefix("per")
    for per, spellings in _PER.items():
        if re.fullmatch(spellings, plain):
            return per
    raise Refusal(f"{words.quoted(cell)} is not a unit that a price can use. Use {words.series(Per, 'or')}.")


def _months(cell: str) -> frozenset[int]:
    text = cells.text(cell).lower().replace(".", "")
    if text in ("all", "all year", "all months"):
        return ALL_MONTHS
    if clock.has_date(cell) or (re.search("[a-z]{3}", re.sub("through|and", "", text)) and re.search("[0-9]", text)):
        raise Refusal(
            f"{words.quoted(cell)} is a date. A spreadsheet turns months such as 6-9 into one. Write them like Jun-Sep."
        )
    ranges = re.sub(r"\s*(?:\bto\b|\bthrough\b|\bthru\b|[-–—])\s*", "-", text)
    return frozenset(parse_months(",".join(re.findall(r"[^\s,;&]+", ranges.replace(" and ", " ")))))


def _one_month(cell: str) -> int:
    first, *others = _months(cell)
    if others:
        raise Refusal("Write one month: that of the first bill on each year's new average.")
    return first


def _volume(numbers: Numbers, cell: str) -> Decimal | None:
    if (value := numbers.read(cell)) and value < 0:
        raise Refusal(f"{words.quoted(cell)} is negative. Enter zero or more.")
    return value


def _limit(numbers: Numbers, cell: str) -> Decimal:
    if not (value := _volume(numbers, cell)):
        raise Refusal("This must be more than zero. Leave it blank for no limit.")
    return value


def _price(numbers: Numbers, cell: str) -> Decimal | str | None:
    if not re.fullmatch("[A-Za-z][A-Za-z0-9_]{1,59}", cell):
        return numbers.read(cell)
    if cell.lower() in _NOT_FACTORS:
        raise Refusal(f"{words.quoted(cell)} is not a price. Enter a number, 0 if it is free, or a factor such as fca.")
    return cell.lower()


def _row_mistakes(values: dict[SheetColumn, Any]) -> Iterator[tuple[SheetColumn, str]]:
    blanks = {
        SheetColumn.SCHEDULE: "Enter the schedule's code in every row.",
        SheetColumn.CHARGE: "Enter the name that the bill shows for this charge.",
        SheetColumn.PER: f"Enter the unit of the price: {words.series(Per, 'or')}.",
        SheetColumn.PRICE: "Enter the price, or 0 if it is free.",
    }
    yield from ((column, says) for column, says in blanks.items() if column not in values)
    if (per := values.get(SheetColumn.PER)) is None:
        return
    price = values.get(SheetColumn.PRICE, Decimal(0))
    if per == Per.MINIMUM and (isinstance(price, str) or price < 0):
        yield SheetColumn.PRICE, "A minimum is an amount in dollars. Enter zero or more."
    elif per == Per.KWH and not isinstance(price, str) and abs(price) >= MOST_PER_KWH:
        yield SheetColumn.PRICE, f"${price:f} per kWh is too high. Enter dollars, not cents: 5.25¢ is 0.0525."
    if SheetColumn.UP_TO in values and per not in (*MEASURE_OF, Per.UNIT):
        yield SheetColumn.UP_TO, "Only a price for usage has blocks. Leave this blank, or correct Per."


def _versions(rows: list[_Cells], faults: Faults) -> Iterator[SheetSchedule]:
    """Without any charge that has a row at fault, since that row's absence would look like further mistakes."""
    unread = {row.label for row in rows if not row.is_sound}
    if "" in unread or not (rows := [row for row in rows if row.label not in unread]):
        return
    by_date, before = defaultdict(list), len(faults.found)
    for row in rows:
        by_date[row.values.get(SheetColumn.EFFECTIVE)].append(row)
    for row in by_date.pop(None, ()) if len(by_date) > 1 else ():
        faults.add("Enter the effective date in every row.", row.row, SheetColumn.EFFECTIVE, row.sheet)
    if (service := _agreed(rows, SheetColumn.SERVICE, faults)) is None:
        if unread:
            return
        says = f"Enter the service, such as {words.series(SUPPLIED_KINDS, 'or')}."
        faults.add(says, rows[0].row, SheetColumn.SERVICE, rows[0].sheet)
    revenue_class = _agreed(rows, SheetColumn.CLASS, faults) or ""
    versions = [_version(own, service, revenue_class, faults) for own in by_date.values()]
    if len(faults.found) == before:
        yield from versions


def _agreed(rows: list[_Cells], column: SheetColumn, faults: Faults) -> Any:
    """What is true of a whole schedule may be written in any one of its rows, or in all."""
    given = [row for row in rows if column in row.values]
    for row in given[1:]:
        if row.values[column] != given[0].values[column]:
            says = f"Row {given[0].row} says otherwise for the same schedule. Make them agree."
            faults.add(says, row.row, column, row.sheet)
    return given[0].values[column] if given else None


def _version(rows: list[_Cells], service: str, revenue_class: str, faults: Faults) -> SheetSchedule:
    first = rows[0].values
    issuer, _, code = first[SheetColumn.SCHEDULE].rpartition("/")
    if len(rows) > _MOST_ROWS_OF_A_SCHEDULE:
        says = f"{code} has over {_MOST_ROWS_OF_A_SCHEDULE} rows. Check that other schedules have their own codes."
        faults.add(says, rows[0].row, SheetColumn.SCHEDULE, rows[0].sheet)
    prices = tuple(
        PriceRow(
            row.values[SheetColumn.CHARGE],
            row.values[SheetColumn.PER],
            row.values[SheetColumn.PRICE],
            row.values.get(SheetColumn.MONTHS, ALL_MONTHS),
            row.values.get(SheetColumn.METER_SIZE, ""),
            row.values.get(SheetColumn.UP_TO),
            row.row,
            row.sheet,
        )
        for row in rows
    )
    if not any(price.per in AVERAGED for price in prices):
        for row, column in ((row, column) for row in rows for column in _WINTER if column in row.values):
            says = 'This is only for a winter average. Leave it blank, or add "winter average" to Per.'
            faults.add(says, row.row, column, row.sheet)
    winter = {key: _agreed(rows, column, faults) for column, key in _WINTER.items()}
    return SheetSchedule(
        issuer or first.get(SheetColumn.ISSUER, ""),
        code,
        service,
        first.get(SheetColumn.EFFECTIVE),
        prices,
        WinterTerms(**{key: value for key, value in winter.items() if value is not None}),
        bool(_agreed(rows, SheetColumn.ROUND_DOWN, faults)),
        _agreed(rows, SheetColumn.NAME, faults) or "",
        _agreed(rows, SheetColumn.AUTHORITY, faults) or "",
        revenue_class,
        {
            row.values[SheetColumn.CHARGE]: row.values[SheetColumn.SPANISH]
            for row in rows
            if SheetColumn.SPANISH in row.values
        },
    )
