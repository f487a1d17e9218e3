"""Which of a schedule's time-of-use periods are the expensive ones."""

from decimal import Decimal

from edmond_desk.metering.usage import Gauge
from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import SEASON, Group


def energy_prices(tariff: Tariff, season: str) -> dict[str, Decimal]:
    """By time-of-use period, where the schedule states one as a plain number."""
    names = {f"{period.id}_kwh": period.id for period in tariff.time_of_use}
    prices = {}
    for charge in tariff.charge:
        if isinstance(charge, kinds.PerUnit) and charge.group == Group.ENERGY and charge.of in names:
            price = charge.price or charge.blocks[0].price
            price = (price.by_season or {}).get(season, price)
            if price.number is not None and (SEASON not in charge.when or season in charge.when[SEASON].one_of):
                prices[names[charge.of]] = price.number
    return prices


def costliest_first(tariff: Tariff, gauge: Gauge, season: str) -> list[str]:
    """The periods that have hours on this bill. Where their prices are not plain to see, timed ones come first."""
    periods = [period for period in (*gauge.terms.timed, gauge.terms.remaining) if gauge.spans(period)]
    prices = energy_prices(tariff, season)
    if all(period in prices for period in periods):
        periods.sort(key=lambda period: -prices[period])
    return periods
