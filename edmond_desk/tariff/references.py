"""What each entry of a tariff refers to, and so which measurements the schedule needs."""

from functools import lru_cache

from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import Facts, facts_meet
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import NamedClause, Price
from edmond_desk.values.measures import MeasureKind, find_measure, kwh_name, measure, sheet_order
from edmond_desk.values.services import WATER

_QUANTITY_KEYS = ("of", "otherwise", "over_quantity", "reactive", "rises_with", "cap", "level", "for_days", "blocks_on")
_FACT_KEYS = ("fact", "or_fact", "capacity", "starts", "previous")
OWN_UNITS: dict[type[NamedClause], str] = {
    kinds.PowerFactor: "%",
    kinds.Contract: "kW",
    kinds.DailyDemandSum: "kW-days",
    kinds.EnergyAbove: "kWh",
}
"""Any other quantity has the unit of what it is worked out from."""


def inner_charges(entry: NamedClause) -> list[kinds.PerUnit]:
    if isinstance(entry, kinds.GreaterOf):
        return [charge for candidate in entry.candidate for charge in candidate.charge]
    return []


def quantities_of(entry: NamedClause) -> list[str]:
    if isinstance(entry, kinds.Guarantee):
        return []
    names: list[str] = []
    for key in _QUANTITY_KEYS:
        value = getattr(entry, key, None) or ()
        names.extend([value] if isinstance(value, str) else value)
    return names + [limit.per_kw for block in getattr(entry, "blocks", ()) for limit in block.limits if limit.per_kw]


def facts_of(entry: NamedClause) -> list[str]:
    return [name for key in _FACT_KEYS if (name := getattr(entry, key, None))]


def prices_of(entry: NamedClause) -> list[Price]:
    prices = [value for _, value in entry if isinstance(value, Price)]
    prices += [block.price for block in getattr(entry, "blocks", ())]
    prices += getattr(entry, "price_by_time_of_use", {}).values()
    return [inner for price in prices for inner in price.walk()]


def unit_of(tariff: Tariff, name: str) -> str:
    """The unit of a measurement or a quantity of a valid tariff."""
    match quantity := tariff.quantities.get(name):
        case None:
            return measure(name).unit
        case kinds.FromFact():
            return tariff.facts[quantity.fact].unit
    return OWN_UNITS.get(type(quantity)) or unit_of(tariff, quantities_of(quantity)[0])


@lru_cache(maxsize=256)
def measures_used(tariff: Tariff) -> tuple[str, ...]:
    """Every measurement that some bill on this schedule may ask for."""
    entries: list[NamedClause] = [*tariff.quantity, *tariff.charge]
    entries += [inner for charge in tariff.charge for inner in inner_charges(charge)]
    names = {name for entry in entries for name in (*quantities_of(entry), *entry.when, *entry.unless)}
    names -= {*tariff.quantities, *tariff.facts}
    used = [
        name for name in (*names, *tariff.shows) if (found := find_measure(name)) and found.kind != MeasureKind.DAYS
    ]
    return tuple(sorted(set(used), key=sheet_order))


@lru_cache(maxsize=256)
def looks_back(tariff: Tariff) -> bool:
    """Whether a bill can depend on earlier months' usage."""
    ratchets = (isinstance(entry, kinds.Ratchet) for entry in tariff.quantity)
    return any(ratchets) or any(
        isinstance(entry, kinds.OtherSchedule) or getattr(entry, "plus_highest", None) for entry in tariff.charge
    )


@lru_cache(maxsize=256)
def needs_daily_demand(tariff: Tariff) -> bool:
    return any(isinstance(quantity, kinds.DailyDemandSum) for quantity in tariff.quantity)


def _ruled_out(tariff: Tariff, facts: Facts) -> set[str]:
    """The side of each choice that this account's facts never take."""
    choices = (choice for choice in tariff.quantity if isinstance(choice, kinds.Choice) and not choice.unless)
    return {
        choice.otherwise if facts_meet(tariff, facts, choice.when) else choice.of
        for choice in choices
        if set(choice.when) <= set(tariff.facts)
    }


def registers_for(schedule: Tariff | None, overlay: Tariff | None, facts: Facts) -> dict[str, bool]:
    """The registers that a meter on this service can use, and whether the bill needs each."""
    wanted: dict[str, bool] = {}
    if schedule and not schedule.has_meter:
        return wanted
    if schedule and schedule.service == WATER and not schedule.volume:
        return {MeasureKind.GALLONS.value: False}  # A flat rate, whose meter may still be read for sewer.
    timed = [period.id for period in (schedule.time_of_use if schedule else ()) if period.windows]
    for tariff in filter(None, (schedule, overlay)):
        for name in measures_used(tariff):
            found = measure(name)
            if found.kind == MeasureKind.KW and needs_daily_demand(tariff):
                continue
            if found.kind == MeasureKind.KWH and found.time_of_use:
                # The remaining period has no register: it is the total less the others.
                names = [kwh_name(found.channel, period) for period in ("", *timed)]
            else:
                names = [name]
            wanted.update(
                dict.fromkeys(names, name not in (*tariff.optional, *tariff.shows, *_ruled_out(tariff, facts)))
            )
    if schedule and overlay and overlay.feed:
        on_facts = {name: test for name, test in overlay.feed.when.items() if name in overlay.facts}
        if not facts_meet(overlay, facts, on_facts):
            return _in_sheet_order(wanted)
        for channel in (*overlay.feed.add, *overlay.feed.less):
            for period in ("", *(timed if schedule.has_hours else ())):
                name = kwh_name(channel, period)
                wanted.setdefault(name, not overlay.feed.when)
    return _in_sheet_order(wanted)


def _in_sheet_order(wanted: dict[str, bool]) -> dict[str, bool]:
    return {name: wanted[name] for name in sorted(wanted, key=sheet_order)}
