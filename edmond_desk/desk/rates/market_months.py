"""What a file of market prices comes to, month by month. Nothing is stored."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.pricing.case_loader import shipped_library
from edmond_desk.rating.market import MonthPrices, month_prices, months_in
from edmond_desk.readers.market_prices import MARKET_ZONE, PriceFile
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import price
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:  # It brings the store, which inspecting a file need not.
    from edmond_desk.desk.core.office import Office


def market_tariff(library: Library) -> Tariff:
    tariff = next((tariff for tariff in library.all_newest() if tariff.market), None)
    if tariff is None:
        raise Refusal("None of your schedules uses market prices. Import the tariff file of one that does.")
    return tariff


def node_of(tariff: Tariff) -> str:
    return tariff.market.node if tariff.market else ""


def months_of(office: Office | None, found: PriceFile) -> tuple[list[MonthPrices], list[str]]:
    """From the file alone, with a sentence for each."""
    tariff = market_tariff(office.tariffs if office else shipped_library())
    kept = office.rules.holidays if office else ()
    months = [
        month_prices(tariff, found.prices, month, MARKET_ZONE, kept) for month in months_in(found.prices, MARKET_ZONE)
    ]
    return months, [describe_month(tariff, month) for month in months]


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
