"""The part of the schedule form that sets each charge's prices and blocks, and adds or removes charges."""

from decimal import Decimal
from enum import StrEnum
from functools import partial
from itertools import count
from typing import Any

from edmond_desk.desk.workshop.calendar_form import ask_which_seasons, title
from edmond_desk.desk.workshop.questions import Questionnaire
from edmond_desk.desk.workshop.service_terms_form import service_of, sizes_of
from edmond_desk.tariff.loader import TomlTable
from edmond_desk.tariff.sheet.to_tariff import UNIT_COUNT, WINTER_AVERAGE
from edmond_desk.tariff.vocabulary import METER_SIZE, MOST_PER_KWH, Frequency, Group
from edmond_desk.values import typed, words
from edmond_desk.values.figures import HUNDRED, number, plain
from edmond_desk.values.measures import VOLUME_OF_UNIT, MeasureKind, Volume, find_measure, spoken
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, SEWER, label_of

ADD_CHARGE = "add.0"
_OTHER_PRICES = {"percent": "Percent", "paid": "Price paid", "earned": "Price earned"}
_ORDER = (
    Group.CUSTOMER,
    Group.DEMAND,
    Group.ENERGY,
    Group.VOLUME,
    Group.MINIMUM,
    Group.REACTIVE,
    Group.FUEL,
    Group.RIDER,
)
_EDITABLE = ("fixed", "per_unit")
_MOST_BLOCKS = 12


class BlockSize(StrEnum):
    MONTHLY = "monthly"
    DAILY = "daily"
    PER_KW = "per_kw"
    DAILY_PER_KW = "daily_per_kw"


_SIZES = {
    BlockSize.MONTHLY: "Per month",
    BlockSize.DAILY: "Per day",
    BlockSize.PER_KW: "Per kW of demand",
    BlockSize.DAILY_PER_KW: "Per day, per kW of demand",
}


def _size_of(block: TomlTable) -> BlockSize:
    if block.get("per_kw"):
        return BlockSize.DAILY_PER_KW if block.get("per_day") else BlockSize.PER_KW
    return BlockSize.DAILY if block.get("per_day") else BlockSize.MONTHLY


def _price(unit: str, text: str) -> Decimal:
    if not text:
        raise Refusal("Enter the price, or 0 if it is free.")
    value = typed.parse_number(text)
    if unit == "kWh" and abs(value) >= MOST_PER_KWH:
        raise Refusal(f"${value:f} per kWh is too high. Enter dollars, not cents: 5.25¢ is 0.0525.")
    return value


def _share(text: str) -> Decimal:
    if not (value := typed.parse_percent(text)):
        raise Refusal("Enter a percent above 0.")
    return value / HUNDRED


def _is_plain(price: Any) -> bool:
    """A number, a blank, or a table of those by season."""
    return not isinstance(price, dict) or ("by_season" in price and all(map(_is_plain, price["by_season"].values())))


def _unit(table: TomlTable, charge: TomlTable, volume: Volume | None) -> str:
    """What the charge's price is for each of."""
    if "percent" in charge:
        return "%"
    if charge["kind"] == "greater_of":
        return "kW"
    if "of" not in charge:
        return str(charge.get("per", Frequency.MONTH))
    if found := find_measure(charge["of"]):
        return found.unit
    if charge["of"] == UNIT_COUNT:
        return "unit"
    facts = {fact["id"]: fact.get("unit", "") for fact in table.get("fact", ())}
    quantity: TomlTable = next((entry for entry in table.get("quantity", ()) if entry["id"] == charge["of"]), {})
    usual = {Group.DEMAND: "kW", Group.REACTIVE: "kVArh"}.get(charge["group"], volume.unit if volume else "kWh")
    return str(facts.get(quantity.get("fact")) or usual)


class _ChargeEditor:
    def __init__(self, ask: Questionnaire, table: TomlTable, charge: TomlTable, volume: Volume | None) -> None:
        self.ask, self.table, self.charge, self.key = ask, table, charge, f"charge.{charge['id']}"
        self.by_season = False
        self.unit = _unit(table, charge, volume)

    def edit(self) -> bool:
        """False if it is to be removed."""
        ask, charge, key = self.ask, self.charge, self.key
        limits = ", ".join(
            filter(None, (words.series(map(spoken, self._seasons)), words.series(self._only(METER_SIZE))))
        )
        ask.section(f"{charge['label']} ({limits})" if limits else charge["label"])
        if charge["kind"] in _EDITABLE:
            with ask.structure():
                charge["label"] = ask.text(f"{key}.label", "Name on the bill", charge["label"], 80)
                self._ask_seasons()
        if charge["kind"] == "per_unit":
            self._ask_blocks()
        elif charge["kind"] == "fixed":
            price = self._ask_by_size(charge.get("price", ""))
            self._ask_by_season([price])
            charge["price"] = self._ask_price(f"{key}.price", "Price", price)
        elif "amount" in charge:
            charge["amount"] = self._ask_price(f"{key}.amount", "Minimum", self._ask_by_size(charge["amount"]))
        for name, label in _OTHER_PRICES.items():
            if name in charge:
                charge[name] = self._ask_price(f"{key}.{name}", label, charge[name])
        for candidate in charge.get("candidate", ()):
            for inner in candidate["charge"]:
                if "price" in inner:
                    inner["price"] = self._ask_price(f"{key}.{inner['id']}", inner["label"], inner["price"])
        with ask.structure():
            self._ask_ratchet()
            return not ask.checkbox(f"{key}.remove", "Remove this charge")

    @property
    def _seasons(self) -> list[str]:
        return self._only("season")

    def _only(self, condition: str) -> list[str]:
        """The seasons or the meter sizes that the charge is limited to."""
        given = self.charge.get("when", {}).get(condition, [])
        if isinstance(given, dict):
            given = given.get("one_of", [])
        return [given] if isinstance(given, str) else list(given)

    def _ask_seasons(self) -> None:
        seasons = ask_which_seasons(self.ask, f"{self.key}.seasons", self.table, self._seasons)
        when = self.charge.pop("when", {})
        when.pop("season", None)
        if seasons:
            when["season"] = seasons
        if when:
            self.charge["when"] = when

    def _ask_by_size(self, price: Any) -> Any:
        was = isinstance(price, dict) and price.get("by_fact") == METER_SIZE
        if self._only(METER_SIZE) or (isinstance(price, dict) and not was):
            return price
        with self.ask.structure():
            label = "Different price for each meter size"
            is_sized = bool(sizes_of(self.table)) and self.ask.checkbox(f"{self.key}.by_size", label, was)
        if is_sized == was:
            return price
        return {"by_fact": METER_SIZE, "values": {}} if is_sized else ""

    def _ask_by_season(self, prices: list[Any]) -> None:
        was = any(isinstance(price, dict) for price in prices)
        if self.table.get("seasons") and all(map(_is_plain, prices)) and (was or len(self._seasons) != 1):
            with self.ask.structure():
                self.by_season = self.ask.checkbox(f"{self.key}.by_season", "Different price for each season", was)

    def _ask_price(self, key: str, label: str, price: Any, outermost: bool = True) -> Any:
        if isinstance(price, dict) and price.get("by_fact") == METER_SIZE:
            values = {
                size: self._ask_price(f"{key}.{size}", f"{label}, {size} meter", price["values"].get(size, ""), False)
                for size in sizes_of(self.table)
            }
            return price | {"values": values} if values else self._ask_price(key, label, "", outermost)
        if isinstance(price, dict) and "by_fact" in price:
            fact = next(fact["label"] for fact in self.table["fact"] if fact["id"] == price["by_fact"])
            values = {
                choice: self._ask_price(f"{key}.{choice}", f"{label}, {words.lower(fact)} {choice}", inner, False)
                for choice, inner in price["values"].items()
            }
            return price | {"values": values}
        if isinstance(price, dict) and "by_season" not in price:
            source = "entered each month under Fuel and Other Factors" if "factor" in price else "set on the account"
            self.ask.note(key, f"{label} is {source}.")
            return price
        seasonal = price["by_season"] if isinstance(price, dict) else None
        has_no_checkbox = self.charge["kind"] not in _EDITABLE or not _is_plain(price)
        if (outermost and self.by_season) or (seasonal and has_no_checkbox):
            prices = {}
            for season in self.table.get("seasons", ()):
                old = seasonal.get(season, "") if seasonal else price
                prices[season] = self._ask_price(f"{key}.{season}", f"{label}, {spoken(season)}", old, False)
            return {"by_season": prices}
        default = "" if seasonal or price == "" else f"{Decimal(price):f}"
        volume = VOLUME_OF_UNIT.get(self.unit)
        hint = "%" if self.unit == "%" else f"$ per {volume.per if volume else self.unit}"
        if default:
            hint += f" · was {default}"
        return self.ask.value(key, label, partial(_price, self.unit), default, hint)

    def _ask_blocks(self) -> None:
        ask, charge, key = self.ask, self.charge, self.key
        before = charge.pop("blocks", None) or [{"price": charge.pop("price", "")}]
        prices, wanted = [block["price"] for block in before], len(before)
        if all(map(_is_plain, prices)):
            with ask.structure():
                wanted = ask.count(f"{key}.blocks", "Number of blocks", wanted, max(wanted, _MOST_BLOCKS))
        self._ask_by_season(prices)
        if wanted == 1:
            charge["price"] = self._ask_price(f"{key}.0", "Price", prices[0])
            return
        charge["blocks"] = []
        for place in range(wanted):
            old = before[place] if place < len(before) else {"price": ""}
            is_last = place == wanted - 1
            block = {} if is_last else self._ask_limit(f"{key}.{place}", f"Block {place + 1}", old)
            label = "Price for the rest" if is_last else f"Block {place + 1} price"
            charge["blocks"].append(block | {"price": self._ask_price(f"{key}.{place}", label, old["price"])})

    def _ask_limit(self, key: str, name: str, old: TomlTable) -> TomlTable:
        ask, within = self.ask, old.get("within")
        default, hint = plain(Decimal(old["up_to"])) if old.get("up_to") else "", f"{self.unit}, counted from 0"
        if not ask.shows_structure and _size_of(old) != BlockSize.MONTHLY:
            hint = f"{self.unit} {words.lower(_SIZES[_size_of(old)])}"
        limit = ask.value(f"{key}.up_to", f"{name} ends at", typed.parse_amount, default, hint, optional=bool(within))
        size = _size_of(old)
        if self.unit == "kWh":
            with ask.structure():
                size = BlockSize(ask.choose(f"{key}.sized", f"{name} limit is", _SIZES.items(), size))
        block: TomlTable = {} if limit is None else {"up_to": limit}
        if size in (BlockSize.DAILY, BlockSize.DAILY_PER_KW):
            block["per_day"] = True
        if size in (BlockSize.PER_KW, BlockSize.DAILY_PER_KW):
            block["per_kw"] = old.get("per_kw", "kw")
        if within:
            hint, default = f"kWh {words.lower(_SIZES[_size_of(within)])}", plain(Decimal(within["up_to"]))
            outer = ask.value(f"{key}.within", f"{name} is within the first", typed.parse_amount, default, hint)
            block["within"] = within | {"up_to": outer}
        earlier = (other for other in self.charge["blocks"] if other.get("within") == block.get("within"))
        floor = max((other.get("up_to", 0) for other in earlier if _size_of(other) == size), default=0)
        if limit is not None and limit <= floor:
            ask.add(f"{key}.up_to", f"Blocks are counted from 0, so this must be more than {number(floor)}.")
        return block

    def _ask_ratchet(self) -> None:
        ask, charge, quantities = self.ask, self.charge, self.table.setdefault("quantity", [])
        ratchets = (quantity for quantity in quantities if quantity["kind"] == "ratchet")
        ratchet = next((quantity for quantity in ratchets if quantity["id"] == charge.get("of")), None)
        measured = find_measure(charge.get("of", ""))
        if ratchet is None and not (measured and measured.kind == MeasureKind.KW):
            return
        default = plain(Decimal(ratchet["share"]) * HUNDRED) if ratchet else ""
        hint = "Of the highest past demand." if ratchet else "Of the highest past demand. Leave it blank for none."
        share = ask.value(f"{self.key}.ratchet", "Ratchet (%)", _share, default, hint, optional=ratchet is None)
        if ratchet is None:
            if not share:
                return
            ratchet = self._new_ratchet()
            quantities.append(ratchet)
            charge["of"] = ratchet["id"]
        ratchet["share"] = share
        ratchet["months"] = ask.count(f"{self.key}.months", "Months to look back", ratchet["months"], 120)
        if self.table.get("seasons") and "from_months" not in ratchet:
            choices = (("", "Every month"), *((name, f"{title(name)} months only") for name in self.table["seasons"]))
            if season := ask.choose(f"{self.key}.from_season", "Look back at", choices, ratchet.pop("from_season", "")):
                ratchet["from_season"] = season

    def _new_ratchet(self) -> TomlTable:
        charge = self.charge
        ratchet = {
            "id": f"{charge['id']}_billed",
            "label": "Billing demand",
            "kind": "ratchet",
            "of": charge["of"],
            "months": 12,
            "cite": charge["cite"],
        }
        measured = find_measure(charge["of"])
        if measured and measured.time_of_use and len(self._seasons) == 1:
            # Another season's hours of the same name are another period.
            ratchet["from_season"] = self._seasons[0]
        return ratchet


def _additions(table: TomlTable, volume: Volume | None) -> dict[str, TomlTable]:
    def per_unit(group: Group, of: str, label: str) -> TomlTable:
        return {"label": label, "kind": "per_unit", "group": group, "of": of}

    periods = [period["id"] for period in table.get("time_of_use", ())]
    service = service_of(table)
    if service == ELECTRIC:
        usage = {
            "kwh": per_unit(Group.ENERGY, "kwh", "Energy charge"),
            **{f"{name}_kwh": per_unit(Group.ENERGY, f"{name}_kwh", f"{title(name)} energy") for name in periods},
            "kw": per_unit(Group.DEMAND, "kw", "Demand charge"),
            **{f"{name}_kw": per_unit(Group.DEMAND, f"{name}_kw", f"{title(name)} demand") for name in periods},
        }
    else:
        usage = {"unit": per_unit(Group.CUSTOMER, UNIT_COUNT, "Charge per unit")}
    if volume:
        usage["volume"] = per_unit(Group.VOLUME, volume.measure, f"{label_of(service)} use")
    if service == SEWER:
        usage["winter"] = per_unit(Group.VOLUME, WINTER_AVERAGE, "Sewer on the winter average")
    return {
        "month": {"label": "Monthly charge", "kind": "fixed", "group": Group.CUSTOMER},
        "day": {"label": "Daily charge", "kind": "fixed", "group": Group.CUSTOMER, "per": Frequency.DAY},
        **usage,
        "minimum": {"label": "Minimum bill top-up", "kind": "minimum", "group": Group.MINIMUM, "amount": ""},
    }


def _has_prices(charge: TomlTable) -> bool:
    return charge["kind"] in (*_EDITABLE, "greater_of") or bool({"amount", *_OTHER_PRICES} & set(charge))


def ask_charges(ask: Questionnaire, table: TomlTable, volume: Volume | None, cite: str) -> None:
    before = [{"cite": cite} | charge for charge in table["charge"]]
    charges = [
        charge for charge in before if not _has_prices(charge) or _ChargeEditor(ask, table, charge, volume).edit()
    ]
    additions, taken = _additions(table, volume), {charge["id"] for charge in before}
    free_ids = (name for place in count(1) if (name := f"added_{place}") not in taken)
    choices = (("", "None"), *((key, charge["label"]) for key, charge in additions.items()))
    for place in count():
        ask.section("")
        with ask.structure():
            chosen = ask.choose(f"add.{place}", "Add another charge" if place else "Add a charge", choices)
        if not chosen:
            break
        new = {"id": next(free_ids), **additions[chosen], "cite": cite}
        if _ChargeEditor(ask, table, new, volume).edit():
            earlier = _ORDER[: _ORDER.index(new["group"]) + 1]
            later = (at for at, charge in enumerate(charges) if charge["group"] not in earlier)
            charges.insert(next(later, len(charges)), new)
    table["charge"] = charges
