"""The market's hourly prices, and the avoided costs that a complete month gives."""

from collections.abc import Mapping
from decimal import Decimal

from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.rates.factors import SetFactor, apply_factor
from edmond_desk.desk.rates.market_months import describe_month, market_tariff, node_of
from edmond_desk.rating.bill import Panel
from edmond_desk.rating.market import MonthPrices, month_prices, months_in
from edmond_desk.readers.market_prices import MARKET_ZONE
from edmond_desk.store import office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import price
from edmond_desk.values.issuers import qualified
from edmond_desk.values.office.utility import FactorValue
from edmond_desk.values.period import Period, RevenueMonth, local
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class StoreMarketPrices(Record, frozen=True):
    """`prices` are in $/MWh, by the Unix time at which tariff hour starts."""

    node: str
    prices: Mapping[int, Decimal]
    source: str


class KeptFactor(Record, frozen=True):
    """One that was entered by hand, and differs from what the prices give."""

    label: str
    month: RevenueMonth
    value: Decimal


class MarketPricesStored(Record, frozen=True):
    hours: list[int]
    months: list[MonthPrices]
    added: list[FactorValue]
    kept: list[KeptFactor]


def _stored(db: Db, node: str, month: RevenueMonth) -> dict[int, Decimal]:
    return office_records.market_prices(db, node, Period.of_month(month).span(MARKET_ZONE))


def stored_month(desk: Desk, month: RevenueMonth) -> list[Panel]:
    """How far the month's imported prices have got, for a utility that offers an option priced by them."""
    with desk.database.reading() as db:
        office = load_office(desk, db)
        if not any(tariff.market for tariff in office.tariffs.all_newest()):
            return []
        tariff = market_tariff(office.tariffs)
        hourly = _stored(db, node_of(tariff), month)
    title = f"Market prices at {node_of(tariff)}"
    if not hourly:
        says = "No prices have been imported for this month. Import the daily price files, or enter the avoided costs."
        return [Panel(title, (), remark=says)] if tariff.id in office.offered else []
    worked = month_prices(tariff, hourly, month, MARKET_ZONE, office.rules.holidays)
    rows = [("Hours imported", f"{worked.present} of {worked.hours}"), *(("Missing", gap) for gap in worked.missing)]
    rows += [(tariff.factors[name].label, price(mean)) for name, mean in worked.means.items() if mean is not None]
    return [Panel(title, tuple(rows))]


def _refuse_changes(command: StoreMarketPrices, stored: Mapping[int, Decimal]) -> None:
    for start, old in stored.items():
        if (new := command.prices.get(start, old)) != old:
            raise Refusal(
                f"{command.source} prices the hour from {words.moment(local(start, MARKET_ZONE))} at {new}, but "
                f"{old} is already on record. Nothing was imported. If the market revised the price, enter the "
                "month's avoided costs under Fuel and Other Factors."
            )


def apply_market_prices(desk: Desk, db: Db, office: Office, command: StoreMarketPrices) -> MarketPricesStored:
    """A month that is now complete gets its avoided costs, unless someone has entered them already."""
    tariff, node = market_tariff(office.tariffs), command.node
    if node != node_of(tariff):
        raise Refusal(f"{tariff.code} is priced at {node_of(tariff)}, not at {node}. Import that node's prices.")
    months = months_in(command.prices, MARKET_ZONE)
    stored = {start: value for month in months for start, value in _stored(db, node, month).items()}
    _refuse_changes(command, stored)
    new = {start: value for start, value in command.prices.items() if start not in stored}
    office_records.add_market_prices(db, node, new)
    if new:
        desk.log(db, f"Market prices at {node}", f"Imported from {command.source}", after=words.count(len(new), "hour"))
    worked = [month_prices(tariff, stored | new, month, MARKET_ZONE, office.rules.holidays) for month in months]
    added, kept = [], []
    for prices in worked:
        for name, mean in prices.means.items():
            factor, key = tariff.factors[name], qualified(tariff.issuer, name)
            entered = office.factors.get(prices.month, {}).get(key)
            if mean is None or mean == entered:
                continue
            if entered is not None:
                kept.append(KeptFactor(factor.label, prices.month, entered))
                continue
            apply_factor(db, SetFactor(key, prices.month, factor.unit, mean), None)
            what = f"{tariff.issuer_name}: {factor.label}, {prices.month.label}"
            desk.log(db, what, f"The average of {prices.hours} hourly prices", after=f"{mean:f}")
            added.append(FactorValue(key, prices.month, mean))
    return MarketPricesStored(list(new), worked, added, kept)


def describe_stored(office: Office, stored: MarketPricesStored) -> list[str]:
    tariff = market_tariff(office.tariffs)
    return [
        *(describe_month(tariff, month) for month in stored.months),
        *(
            f"{factor.label} for {factor.month.label} was already entered as {price(factor.value)}, and was not "
            "changed. Check it under Fuel and Other Factors."
            for factor in stored.kept
        ),
    ]
