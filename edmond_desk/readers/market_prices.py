"""The Southwest Power Pool's daily day-ahead price files."""

from decimal import Decimal

from edmond_desk.readers.sheets.clock import parse_stamp
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import SheetTable
from edmond_desk.values import words
from edmond_desk.values.period import local
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal, listing

MARKET_ZONE = "America/Chicago"
_COLUMNS = ("gmtintervalend", "settlementlocation", "lmp")


class PriceFile(Record, frozen=True):
    """$/MWh at one node, by the Unix second at which each hour starts."""

    node: str
    prices: dict[int, Decimal]
    warnings: tuple[str, ...] = ()


def is_heading(keys: list[str]) -> bool:
    return all(column in keys for column in _COLUMNS)


def is_monthly_heading(keys: list[str]) -> bool:
    return "settlementlocationname" in keys and "he01" in keys


def read_prices(table: SheetTable, node: str) -> PriceFile:
    # The clock-time column repeats 02:00 in autumn with no flag, so only the GMT column is safe.
    end, place, lmp = (table.keys.index(column) for column in _COLUMNS)
    rows = [(row, cells) for row, cells in table.rows(holding=node) if cells[place : place + 1] == [node]]
    if not rows:
        raise Refusal(
            f"{table.sheet.name} has no prices for the settlement location {node}. Check the file and the node."
        )
    numbers = Numbers(table, [lmp])
    prices: dict[int, Decimal] = {}
    problems = []
    for row, cells in rows:
        try:
            cells += [""] * (len(table.headings) - len(cells))
            ending, offset = parse_stamp(cells[end])
            start = ending - (offset or 0) - 3600
            if start % 3600 or any(cells[len(table.headings) :]):
                raise Refusal("This is not one whole hour's price. Use the day-ahead files as published.")
            if (price := numbers.read(cells[lmp])) is not None:
                _add(prices, start, price)
        except Refusal as refusal:
            problems.append(f"row {row}: {refusal.message}")
    if problems:
        raise listing(table.sheet.name, problems)
    return PriceFile(node, prices)


def combined(files: list[PriceFile], warnings: list[str]) -> PriceFile:
    prices: dict[int, Decimal] = {}
    for file in files:
        for start, price in file.prices.items():
            _add(prices, start, price)
    return PriceFile(files[0].node, prices, (*warnings, *(text for file in files for text in file.warnings)))


def _add(prices: dict[int, Decimal], start: int, price: Decimal) -> None:
    if prices.setdefault(start, price) != price:
        raise Refusal(
            f"The hour from {words.moment(local(start, MARKET_ZONE))} has two prices, {prices[start]} and {price}. "
            "Keep only the right file."
        )
