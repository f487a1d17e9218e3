"""Turns a schedule's rows into the table of an ordinary tariff file."""

import re
from collections import defaultdict
from collections.abc import Collection
from itertools import chain, count

from edmond_desk.tariff.loader import TomlTable
from edmond_desk.tariff.sheet.rows import ALL_MONTHS, AVERAGED, MEASURE_OF, METERED, Per, PriceRow, SheetSchedule
from edmond_desk.tariff.vocabulary import METER_SIZE, SEASON, UNITS, Averaging, FactKind, FactorUnit, Group
from edmond_desk.values import words
from edmond_desk.values.messages import say
from edmond_desk.values.services import ELECTRIC, label_of

WINTER_AVERAGE, UNIT_COUNT = "winter_average", "unit_count"
_GROUPS = {"kwh": Group.ENERGY, "kw": Group.DEMAND, "gallons": Group.VOLUME, "cubic_feet": Group.VOLUME}
_FACTOR_GROUPS = {"kwh": Group.FUEL, "gallons": Group.RIDER, "cubic_feet": Group.RIDER}
FACTOR_UNITS = {
    "kwh": FactorUnit.PER_KWH,
    "kw": FactorUnit.PER_KW,
    "gallons": FactorUnit.PER_1000_GAL,
    "cubic_feet": FactorUnit.PER_CCF,
}


def size_fact(sizes: Collection[str]) -> TomlTable:
    choices = {size: size for size in sizes}
    return {"id": METER_SIZE, "label": say("Meter size"), "kind": FactKind.METER_SIZE, "choices": choices}


def units_fact() -> TomlTable:
    return {
        "id": UNITS,
        "label": say("Number of units"),
        "kind": FactKind.NUMBER,
        "unit": "unit",
        "default": 1,
        "help": "How many carts, dwellings or other units are charged.",
    }


def unit_count(cite: str) -> TomlTable:
    return {"id": UNIT_COUNT, "label": "Units", "kind": "fact", "fact": UNITS, "times": 1, "cite": cite}


def winter_average(volume: str, cite: str) -> TomlTable:
    return {"id": WINTER_AVERAGE, "label": say("Winter average"), "kind": "winter_average", "of": volume, "cite": cite}


def usual_source(schedule: SheetSchedule) -> str:
    """What bills cite where the sheet names no authority."""
    return f"Rates effective {words.day(schedule.effective)}" if schedule.effective else "Rate sheet"


def tariff_table(schedule: SheetSchedule, schedule_id: str, issuer_name: str, previous: TomlTable) -> TomlTable:
    """The rows set every price. What a sheet cannot say, such as who may take it, is kept from `previous`."""
    cite, pers = schedule.authority or usual_source(schedule), {row.per for row in schedule.rows}
    seasons = _seasons(schedule, previous.get("seasons", {}))
    facts = {fact["id"]: fact for fact in previous.get("fact", ()) if fact["id"] != METER_SIZE}
    if schedule.sizes:
        facts[METER_SIZE] = size_fact(schedule.sizes)
    quantities = [_winter(schedule, cite)] if pers & AVERAGED.keys() else []
    if Per.UNIT in pers:
        facts.setdefault(UNITS, units_fact())
        quantities.append(unit_count(cite))
    rounding = previous.get("rounding", {}) | {"carry_part_units": schedule.round_down}
    table = previous | {
        "format": 1,
        "id": schedule_id,
        "name": schedule.name or previous.get("name") or label_of(schedule.service),
        "issuer_name": issuer_name,
        "source": cite,
        "effective": schedule.effective,
        "service": schedule.service,
        "seasons": seasons,
        "rounding": {key: value for key, value in rounding.items() if value is not False},
        "fact": list(facts.values()),
        "factor": _factors(schedule, seasons, previous.get("factor", [])),
        "quantity": quantities,
        "charge": _charges(schedule, seasons, previous.get("charge"), cite),
    }
    if Per.KW in pers:
        table.setdefault("demand", {"minutes": 15, "window": Averaging.SLIDING})
    return {key: value for key, value in table.items() if value not in (None, [], {})}


def _winter(schedule: SheetSchedule, cite: str) -> TomlTable:
    terms = schedule.winter
    keys = {
        "months": sorted(terms.months, key=lambda month: (month - terms.applies_from) % 12),
        "applies_from": terms.applies_from,
        "default": terms.default,
        "no_more_than": terms.cap,
        "or_actual_if_less": terms.actual_if_less or None,
    }
    return winter_average(schedule.volume, cite) | {key: value for key, value in keys.items() if value is not None}


def _free_name(name: str, taken: Collection[str]) -> str:
    return next(free for free in chain([name], (f"{name}_{place}" for place in count(2))) if free not in taken)


def _seasons(schedule: SheetSchedule, previous: dict[str, list[int]]) -> dict[str, list[int]]:
    """The months that every row treats alike."""
    sets, alike = dict.fromkeys(row.months for row in schedule.rows), defaultdict(list)
    for month in sorted(ALL_MONTHS):
        alike[tuple(month in months for months in sets)].append(month)
    if len(alike) == 1:
        return {}
    if sorted(map(sorted, previous.values())) == sorted(alike.values()):
        return previous
    seasons: dict[str, list[int]] = {}
    for months in alike.values():
        names = {(True, False): "summer", (False, True): "winter", (True, True): "regular", (False, False): "shoulder"}
        seasons[_free_name(names[7 in months, 1 in months], seasons)] = months
    return seasons


def _seasons_of(months: frozenset[int], seasons: dict[str, list[int]]) -> list[str]:
    return [] if months == ALL_MONTHS else [name for name, within in seasons.items() if within[0] in months]


def _factors(schedule: SheetSchedule, seasons: dict[str, list[int]], previous: list[TomlTable]) -> list[TomlTable]:
    labels, by_name = {factor["id"]: factor["label"] for factor in previous}, defaultdict(list)
    for row in schedule.rows:
        if row.is_factor:
            by_name[row.price].append(row)
    factors = []
    for name, rows in by_name.items():
        unit = FACTOR_UNITS.get(MEASURE_OF.get(rows[0].per, ""), FactorUnit.DOLLARS)
        factors.append({"id": name, "label": labels.get(name, rows[0].charge), "unit": unit})
        if used_in := _seasons_of(frozenset().union(*(row.months for row in rows)), seasons):
            factors[-1]["seasons"] = used_in
    return factors


def _charges(
    schedule: SheetSchedule, seasons: dict[str, list[int]], previous: list[TomlTable] | None, cite: str
) -> list[TomlTable]:
    """Numbers come first, then the minimum that tops them up, then factors and riders."""
    by_size = defaultdict(list)
    for blocks in sorted(schedule.charges, key=lambda blocks: (blocks[0].is_factor, blocks[0].per == Per.MINIMUM)):
        first = blocks[0]
        by_size[first.charge.casefold(), first.per, first.months, first.is_factor].append(blocks)
    charges: list[TomlTable] = []
    for sized in by_size.values():
        limits = {tuple(row.up_to for row in blocks) for blocks in sized}
        if len(limits) == 1 and {blocks[0].meter_size for blocks in sized} == set(schedule.sizes):
            charges.append(_charge(sized, seasons, is_table=True))
        else:
            charges += [_charge([blocks], seasons, is_table=False) for blocks in sized]
    if previous is not None:
        charges += [charge for charge in previous if charge["kind"] == "riders"]
    elif schedule.service == ELECTRIC and any(row.per == Per.KWH for row in schedule.rows):
        charges.append({"label": "Riders", "kind": "riders", "group": Group.RIDER, "of": "kwh"})
    return _named(charges, previous or [], cite)


def _charge(sized: list[list[PriceRow]], seasons: dict[str, list[int]], is_table: bool) -> TomlTable:
    """`sized` is one charge's blocks, or for a table of prices those of every meter size."""
    first = sized[0][0]

    def price(place: int) -> object:
        rows = (blocks[place] for blocks in sized)
        prices = {row.meter_size: {"factor": row.price} if row.is_factor else row.price for row in rows}
        return {"by_fact": METER_SIZE, "values": prices} if is_table else prices[first.meter_size]

    charge: TomlTable = {"label": first.charge}
    if first.per == Per.MINIMUM:
        charge |= {"kind": "minimum", "group": Group.MINIMUM, "amount": price(0)}
    elif first.per in (Per.MONTH, Per.DAY):
        charge |= {"kind": "fixed", "group": Group.CUSTOMER, "per": first.per.value, "price": price(0)}
    else:
        measured = MEASURE_OF.get(first.per, "")
        group = (_GROUPS | _FACTOR_GROUPS if first.is_factor else _GROUPS).get(measured, Group.CUSTOMER)
        of = METERED.get(first.per, WINTER_AVERAGE if measured else UNIT_COUNT)
        blocks = [{"up_to": row.up_to, "price": price(place)} for place, row in enumerate(sized[0])]
        del blocks[-1]["up_to"]
        charge |= {"kind": "per_unit", "group": group, "of": of, **({"blocks": blocks} if blocks[1:] else blocks[0])}
    when = {SEASON: _seasons_of(first.months, seasons), METER_SIZE: "" if is_table else first.meter_size}
    return charge | {"when": when} if (when := {key: test for key, test in when.items() if test}) else charge


def _named(charges: list[TomlTable], previous: list[TomlTable], cite: str) -> list[TomlTable]:
    """A charge keeps its id and group from version to version, so that two bills can be compared line by line."""
    taken, unclaimed, named = {charge["id"] for charge in previous}, list(previous), []
    for charge in charges:
        alike = [old for old in unclaimed if all(old.get(key) == charge.get(key) for key in ("label", "kind", "of"))]
        if alike:
            old = next((old for old in alike if old.get("when") == charge.get("when")), alike[0])
            unclaimed.remove(old)
            named.append({"id": old["id"], **charge, "group": old["group"], "cite": cite})
        else:
            name = "_".join(re.findall("[a-z][a-z0-9]*", charge["label"].lower()))[:50] or "charge"
            taken.add(name := _free_name(name, taken))
            named.append({"id": name, **charge, "cite": cite})
    return named
