"""The market's hourly prices, and the avoided costs that a complete month gives."""

from collections.abc import Mapping
from decimal import Decimal

from edmond_desk.desk.core.office import current_office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.quotes import shipped_library
from edmond_desk.desk.rates.factors import set_factor
from edmond_desk.rating.bill import Panel
from edmond_desk.rating.market import MonthPrices, month_prices, months_in
from edmond_desk.readers.market_prices import MARKET_ZONE, PriceFile
from edmond_desk.store import office
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import price
from edmond_desk.values.period import Period, RevenueMonth, local
from edmond_desk.values.refusal import Refusal


def market_tariff(library: Library) -> Tariff:
    tariff = next((each for each in library.all_newest() if each.market), None)
    if tariff is None:
        raise Refusal("No schedule here uses market prices. Import the tariff file that does.")
    return tariff


def node_of(tariff: Tariff) -> str:
    return tariff.market.node if tariff.market else ""


def _stored(db: Db, node: str, month: RevenueMonth) -> dict[int, Decimal]:
    return office.market_prices(db, node, Period.of_month(month).span(MARKET_ZONE))


def months_of(desk: Desk | None, found: PriceFile) -> tuple[list[MonthPrices], list[str]]:
    """From the file alone, with a sentence for each."""
    own = current_office(desk) if desk else None
    tariff = market_tariff(own.tariffs if own else shipped_library())
    kept = own.rules.holidays if own else ()
    months = [
        month_prices(tariff, found.prices, month, MARKET_ZONE, kept) for month in months_in(found.prices, MARKET_ZONE)
    ]
    return months, [describe_month(tariff, month) for month in months]


def stored_month(desk: Desk, month: RevenueMonth) -> list[Panel]:
    """How far the month's imported prices have got, for a utility that offers an option priced by them."""
    with desk.database.reading() as db:
        own = load_office(desk, db)
        if not any(each.market for each in own.tariffs.all_newest()):
            return []
        tariff = market_tariff(own.tariffs)
        hourly = _stored(db, node_of(tariff), month)
    title = f"Market prices at {node_of(tariff)}"
    if not hourly:
        says = "None are imported for this month. Import the daily files, or type the avoided costs."
        return [Panel(title, (), remark=says)] if tariff.id in own.offered else []
    worked = month_prices(tariff, hourly, month, MARKET_ZONE, own.rules.holidays)
    rows = [("Hours imported", f"{worked.present} of {worked.hours}"), *(("Missing", gap) for gap in worked.missing)]
    rows += [(tariff.factors[name].label, price(mean)) for name, mean in worked.means.items() if mean is not None]
    return [Panel(title, tuple(rows))]


def describe_month(tariff: Tariff, month: MonthPrices) -> str:
    if month.missing:
        more = f"; and {len(month.missing) - 5} more" if month.missing[5:] else ""
        missing = "; ".join(month.missing[:5])
        return f"{month.month.label} has {month.present} of its {month.hours} hours. Missing: {missing}{more}."
    means = (
        f"{words.lower(tariff.factors[name].label)} {price(mean)}"
        for name, mean in month.means.items()
        if mean is not None
    )
    return f"{month.month.label} has all {month.hours} hours: {words.series(means)} per kWh."


def _refuse_changes(brought: Mapping[int, Decimal], stored: Mapping[int, Decimal], source: str) -> None:
    for start, old in stored.items():
        if brought.get(start, old) != old:
            raise Refusal(
                f"{source} prices the hour from {words.moment(local(start, MARKET_ZONE))} at {brought[start]}, "
                f"and {old} is stored. Nothing is imported. If the market revised it, "
                "type the month's means under Factors."
            )


def store_prices(desk: Desk, db: Db, found: PriceFile, source: str) -> tuple[list[int], list[str]]:
    """Returns the hours added, and where each month stands."""
    own = load_office(desk, db)
    tariff = market_tariff(own.tariffs)
    if found.node != node_of(tariff):
        raise Refusal(
            f"{tariff.code} is priced at {node_of(tariff)}, not at {found.node}. Import without another node."
        )
    months = months_in(found.prices, MARKET_ZONE)
    stored = {start: value for month in months for start, value in _stored(db, found.node, month).items()}
    _refuse_changes(found.prices, stored, source)
    new = {start: value for start, value in found.prices.items() if start not in stored}
    office.add_market_prices(db, found.node, new)
    if new:
        desk.log(db, f"Market prices at {found.node}", f"Imported from {source}", after=words.count(len(new), "hour"))
    notes = []
    for month in months:
        worked = month_prices(tariff, stored | new, month, MARKET_ZONE, own.rules.holidays)
        notes.append(describe_month(tariff, worked))
        for name, mean in worked.means.items():
            key, label = f"{tariff.issuer}/{name}", tariff.factors[name].label
            entered = own.factors.get(month, {}).get(key)
            if mean is not None and entered is None:
                set_factor(
                    desk,
                    db,
                    key,
                    f"{tariff.issuer_name}: {label}",
                    month,
                    None,
                    mean,
                    f"The mean of {worked.hours} hourly prices",
                )
            elif mean is not None and entered is not None and entered != mean:
                notes.append(
                    f"{label} for {month.label} was entered as {price(entered)}, and stays so. Check it under Factors."
                )
    return list(new), notes
