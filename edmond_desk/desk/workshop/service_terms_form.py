"""The part of the schedule form for services other than electricity: the unit, meter sizes and the winter average."""

import calendar
import re

from edmond_desk.desk.core.forms import FieldKind
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.workshop.questions import Questionnaire
from edmond_desk.tariff import wording
from edmond_desk.tariff.kinds import WINTER_APPLIES_FROM, WINTER_MONTHS
from edmond_desk.tariff.loader import TomlTable
from edmond_desk.tariff.sheet.to_tariff import (
    FACTOR_UNITS,
    UNIT_COUNT,
    WINTER_AVERAGE,
    size_fact,
    unit_count,
    units_fact,
    winter_average,
)
from edmond_desk.tariff.vocabulary import METER_SIZE, UNITS
from edmond_desk.values import typed, words
from edmond_desk.values.figures import plain
from edmond_desk.values.measures import VOLUMES, MeasureKind, Volume
from edmond_desk.values.meter_sizes import parse_meter_size
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, SEWER, WATER, label_of, parse_kind

_MONTHS = tuple((str(month), calendar.month_name[month]) for month in range(1, 13))


def service_of(table: TomlTable) -> str:
    return str(table.get("service", ELECTRIC))


def sizes_of(table: TomlTable) -> list[str]:
    return [size for fact in table.get("fact", ()) if fact["id"] == METER_SIZE for size in fact["choices"]]


def _volume_entries(table: TomlTable) -> list[TomlTable]:
    entries = (*table.get("quantity", ()), *table["charge"])
    return [entry for entry in entries if isinstance(entry.get("of"), str) and entry["of"] in VOLUMES]


def _other_service(text: str) -> str:
    if (kind := parse_kind(text)) == ELECTRIC:
        raise Refusal("For electricity, go back and choose one of the electric templates.")
    return kind


def _sizes(text: str) -> list[str]:
    return list(dict.fromkeys(parse_meter_size(size) for size in re.split("[,;]", text) if size.strip()))


def ask_service(ask: Questionnaire, office: Office, table: TomlTable, is_new: bool) -> Volume | None:
    """Returns the unit that its usage is priced in, if it can be priced on a volume."""
    if not service_of(table):
        hint = "Such as stormwater or security light. It has its own section on the bill."
        table["service"] = ask.value("service", "Service", _other_service, hint=hint, kind=FieldKind.TEXT) or "other"
    metered = _volume_entries(table)
    if not metered and service_of(table) not in (WATER, SEWER):
        return None
    ask.section(label_of(service_of(table)))
    volume = _ask_unit(ask, office, table, metered[0]["of"] if metered and not is_new else "")
    with ask.structure():
        hint = "Separate them with commas. Leave it blank if no price depends on the meter's size."
        old = sizes_of(table)
        is_blank = ask.is_blank("sizes", ", ".join(old))
        sizes = ask.value("sizes", "Meter sizes", _sizes, ", ".join(old), hint, FieldKind.TEXT, optional=True)
        others = [fact for fact in table.get("fact", ()) if fact["id"] != METER_SIZE]
        table["fact"] = others if is_blank else [*others, size_fact(sizes or old)]
        rounding = table.pop("rounding", {})
        label = f"Bill in whole steps of {volume.priced_per:,} {volume.label}, and carry the rest to the next bill"
        if ask.checkbox("round_down", label, rounding.pop("carry_part_units", False)):
            rounding["carry_part_units"] = True
        table["rounding"] = rounding or None
    return volume


def _ask_unit(ask: Questionnaire, office: Office, table: TomlTable, settled: str) -> Volume:
    """A schedule keeps its unit, since its meters are read in it."""
    if settled:
        return VOLUMES[settled]
    water = [tariff.volume for tariff in office.tariffs.all_newest() if tariff.service == WATER and tariff.volume]
    choices = ((name, f"{volume.per} (meters read in {volume.label})") for name, volume in VOLUMES.items())
    chosen = ask.choose("unit", "Priced per", choices, water[0] if water else MeasureKind.GALLONS.value)
    if service_of(table) == SEWER and water and chosen not in water:
        ask.add("unit", f"Your water is metered in {VOLUMES[water[0]].label}, so sewer must use that too.")
    for entry in _volume_entries(table):
        entry["of"] = chosen
    for factor in table.get("factor", ()):
        if factor.get("unit") in (FACTOR_UNITS[name] for name in VOLUMES):
            factor["unit"] = FACTOR_UNITS[chosen]
    return VOLUMES[chosen]


def ask_quantities(ask: Questionnaire, table: TomlTable, volume: Volume | None, cite: str) -> None:
    """Adds the winter average and the count of units once a charge is priced on them, and drops them when none is."""
    used = {charge.get("of") for charge in table["charge"]}
    usual = {UNIT_COUNT: unit_count(cite), WINTER_AVERAGE: winter_average(volume.measure if volume else "", cite)}
    quantities = {entry["id"]: entry for entry in table.get("quantity", ())}
    for name, entry in usual.items():
        if name in used:
            quantities.setdefault(name, entry)
        elif all(other["kind"] in ("winter_average", "fact") for other in quantities.values()):
            quantities.pop(name, None)  # Any other kind might refer to it.
    table["quantity"] = list(quantities.values())
    if UNIT_COUNT in quantities and all(fact["id"] != UNITS for fact in table.get("fact", ())):
        table["fact"] = [*table.get("fact", ()), units_fact()]
    for entry in table["quantity"]:
        if entry["kind"] == "winter_average":
            _ask_winter(ask, entry)


def _ask_winter(ask: Questionnaire, rule: TomlTable) -> None:
    key, unit = f"winter.{rule['id']}", words.capital(VOLUMES[rule["of"]].label)

    def ask_volume(name: str, label: str, hint: str, least: int) -> None:
        old = plain(typed.parse_number(str(rule.pop(name)))) if name in rule else ""
        given = ask.value(
            f"{key}.{name}", label, lambda text: typed.parse_whole(text, least), old, f"{unit}{hint}", optional=True
        )
        if given is not None:
            rule[name] = given

    ask.section(rule["label"])
    ask_volume("default", "Default", ", for a customer with no full winter. If it is blank, that bill is held.", 0)
    ask_volume("no_more_than", "Cap", ". Leave it blank for none.", 1)
    with ask.structure():
        old = wording.months_text(months := rule.get("months", WINTER_MONTHS))
        chosen = ask.value(f"{key}.months", "Months averaged", wording.parse_months, old, kind=FieldKind.TEXT)
        if chosen and set(chosen) != set(months):
            rule["months"] = chosen
        first = str(rule.get("applies_from", WINTER_APPLIES_FROM))
        rule["applies_from"] = int(ask.choose(f"{key}.from", "First bill on a new average", _MONTHS, first))
        label = "Bill the month's own use if it is less"
        rule["or_actual_if_less"] = ask.checkbox(f"{key}.less", label, rule.get("or_actual_if_less", False))
