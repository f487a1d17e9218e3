"""A period's usage as it would be if the customer changed her ways."""

from decimal import Decimal

from edmond_desk.advice.study import Levers
from edmond_desk.metering.usage import Gauge, Usage
from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values.figures import HUNDRED, ZERO, total
from edmond_desk.values.measures import DELIVERED, REACTIVE, measure
from edmond_desk.values.period import seconds_in


def _dearest_and_cheapest(tariff: Tariff, gauge: Gauge, season: str) -> tuple[str, str]:
    """By their energy prices. Where those are not plain to see, the first timed period and the remaining one."""
    periods = [each for each in (*gauge.terms.timed, gauge.terms.remaining) if gauge.spans(each)]
    prices = {}
    for charge in tariff.charge:
        if (
            isinstance(charge, kinds.PerUnit)
            and charge.group == Group.ENERGY
            and charge.of.removesuffix("_kwh") in periods
        ):
            price = charge.price or charge.blocks[0].price
            price = (price.by_season or {}).get(season, price)
            if price.number is not None and ("season" not in charge.when or season in charge.when["season"].one_of):
                prices[charge.of.removesuffix("_kwh")] = price.number
    if len(prices) == len(periods):
        periods.sort(key=lambda each: -prices[each])
    return periods[0], periods[-1]


def pulled(usage: Usage, levers: Levers, tariff: Tariff, gauge: Gauge, season: str) -> Usage:
    """More or less use scales energy and demand alike. A trimmed peak never falls below the average load."""
    more, trimmed, kept = (1 + each / HUNDRED for each in (levers.use, -levers.trim, -levers.shift))
    reads = {
        name: value * more if measure(name).channel in (DELIVERED, REACTIVE) else value
        for name, value in usage.reads.items()
    }
    if "kwh" not in reads:
        return usage
    energy = {each: reads.get(f"{each}_kwh", ZERO) for each in gauge.terms.timed}
    energy |= {gauge.terms.remaining: reads["kwh"] - total(energy.values()), "": reads["kwh"]}
    if gauge.terms.timed and len(set(ends := _dearest_and_cheapest(tariff, gauge, season))) > 1:
        dearest, cheapest = ends
        energy[cheapest] += energy[dearest] * (1 - kept)
        energy[dearest] *= kept
        reads |= {f"{each}_kwh": energy[each] for each in gauge.terms.timed}
        reads |= {name: reads[name] * kept for name in [f"{dearest}_kw"] if name in reads}
    for name in (each for each in reads if measure(each).kind == "kw"):
        part = measure(name).time_of_use
        seconds = seconds_in(gauge.spans(part) if part else (gauge.span,))
        average = energy.get(part, ZERO) * 3600 / seconds if seconds else ZERO
        reads[name] = max(reads[name] * trimmed, min(average, reads[name]) if kept == 1 else average)
    if levers.power_factor and "kvarh" in reads:
        reads["kvarh"] = min(reads["kvarh"], reads["kwh"] * ((HUNDRED / levers.power_factor) ** 2 - 1).sqrt())
    cap = max(usage.daily_kw, default=Decimal(0)) * trimmed
    daily = tuple(gauge.rounded(min(each, cap) * more) for each in usage.daily_kw)
    return Usage({name: gauge.rounded(value) for name, value in reads.items()}, daily)
