"""The part of the schedule form that sets each charge's prices and blocks, and adds or removes charges."""

from decimal import Decimal
from functools import partial
from itertools import count
from typing import Any

from edmond_desk.desk.workshop.calendar_form import Table, ask_which_seasons, title
from edmond_desk.desk.workshop.questions import Asking
from edmond_desk.tariff.wording import spoken
from edmond_desk.values import typed, words
from edmond_desk.values.figures import HUNDRED, number, plain
from edmond_desk.values.measures import find_measure
from edmond_desk.values.refusal import Refusal

_SIZED = (
    ("", "A month"),
    ("day", "A day"),
    ("kw", "For each kW of demand"),
    ("day kw", "A day, for each kW of demand"),
)
_OTHER_PRICES = {"percent": "Percent", "paid": "Price paid", "earned": "Price earned"}
_ORDER = ("customer", "demand", "energy", "minimum", "reactive", "fuel", "rider")
_MOST_BLOCKS = 12
_MOST_PER_KWH = 3


def _price(unit: str, text: str) -> Decimal:
    if not text:
        raise Refusal("Enter the price: 0 if it is free.")
    value = typed.parse_number(text)
    if unit == "$/kWh" and abs(value) >= _MOST_PER_KWH:
        raise Refusal(f"${value:f} for each kWh is not likely. Enter dollars, not cents: 5.25¢ is 0.0525.")
    return value


def _share(text: str) -> Decimal:
    if not (value := typed.parse_percent(text)):
        raise Refusal("Enter a percent above 0.")
    return value / HUNDRED


def _is_plain(price: Any) -> bool:
    """A number, a blank, or a table of those by season."""
    return not isinstance(price, dict) or ("by_season" in price and all(map(_is_plain, price["by_season"].values())))


class _Charge:
    def __init__(self, ask: Asking, table: Table, charge: Table) -> None:
        self.ask, self.table, self.charge, self.key = ask, table, charge, f"charge.{charge['id']}"
        self.by_season = False
        per_unit = {"demand": "$/kW", "reactive": "$"}.get(charge["group"], "$/kWh")
        self.unit = per_unit if "of" in charge else "%" if "percent" in charge else f"$ a {charge.get('per', 'month')}"

    def edit(self) -> bool:
        """False if it is to be taken out."""
        ask, charge, key = self.ask, self.charge, self.key
        ask.section(charge["label"])
        if charge["kind"] in ("fixed", "per_unit"):
            charge["label"] = ask.words(f"{key}.label", "Name on the bill", charge["label"], 80)
            self._ask_seasons()
        if charge["kind"] == "per_unit":
            self._ask_blocks()
        elif charge["kind"] == "fixed":
            self._ask_by_season([charge.get("price", "")])
            charge["price"] = self._ask_price(f"{key}.price", "Price", charge.get("price", ""))
        elif "amount" in charge:
            charge["amount"] = self._ask_price(f"{key}.amount", "Minimum", charge["amount"])
        for name in (each for each in _OTHER_PRICES if each in charge):
            charge[name] = self._ask_price(f"{key}.{name}", _OTHER_PRICES[name], charge[name])
        for inner in (
            each for candidate in charge.get("candidate", ()) for each in candidate["charge"] if "price" in each
        ):
            self.unit = "$/kW"
            inner["price"] = self._ask_price(f"{key}.{inner['id']}", inner["label"], inner["price"])
        self._ask_ratchet()
        return not ask.tick(f"{key}.remove", "Take this charge out")

    def _ask_seasons(self) -> None:
        when = self.charge.pop("when", {})
        given = when.pop("season", [])
        given = [given] if isinstance(given, str) else given.get("one_of", []) if isinstance(given, dict) else given
        if seasons := ask_which_seasons(self.ask, f"{self.key}.seasons", self.table, given):
            when["season"] = seasons
        self.charge |= {"when": when} if when else {}

    def _ask_by_season(self, prices: list[Any]) -> None:
        was = any(isinstance(each, dict) for each in prices)
        one_season = len(self.charge.get("when", {}).get("season", ())) == 1
        if self.table.get("seasons") and all(map(_is_plain, prices)) and (was or not one_season):
            self.by_season = self.ask.tick(f"{self.key}.by_season", "A price for each season", was)

    def _ask_price(self, key: str, label: str, price: Any, whole: bool = True) -> Any:
        if isinstance(price, dict) and "by_fact" in price:
            fact = next(each["label"] for each in self.table["fact"] if each["id"] == price["by_fact"])
            values = {
                value: self._ask_price(f"{key}.{value}", f"{label}, {words.lower(fact)} {value}", own, False)
                for value, own in price["values"].items()
            }
            return price | {"values": values}
        if isinstance(price, dict) and "by_season" not in price:
            self.ask.note(
                key, f"{label}: {'entered each month, under Factors' if 'factor' in price else 'set on the account'}."
            )
            return price
        seasonal = price["by_season"] if isinstance(price, dict) else None
        if (
            (whole and self.by_season)
            or (seasonal and self.charge["kind"] not in ("fixed", "per_unit"))
            or (seasonal and not _is_plain(price))
        ):
            prices = {
                name: self._ask_price(
                    f"{key}.{name}", f"{label}, {spoken(name)}", seasonal.get(name, "") if seasonal else price, False
                )
                for name in self.table.get("seasons", ())
            }
            return {"by_season": prices}
        default = "" if seasonal or price == "" else f"{Decimal(price):f}"
        hint = f"{self.unit}{f' · was {default}' if default else ''}"
        return self.ask.value(key, label, partial(_price, self.unit), default, hint)

    def _ask_blocks(self) -> None:
        ask, charge, key = self.ask, self.charge, self.key
        before = charge.pop("blocks", None) or [{"price": charge.pop("price", "")}]
        prices = [each["price"] for each in before]
        wanted = (
            ask.count(f"{key}.blocks", "Blocks", len(before), _MOST_BLOCKS)
            if all(map(_is_plain, prices))
            else len(before)
        )
        self._ask_by_season(prices)
        if wanted == 1:
            charge["price"] = self._ask_price(f"{key}.0", "Price", prices[0])
            return
        charge["blocks"] = []
        for place in range(wanted):
            old = before[place] if place < len(before) else {"price": ""}
            last = place == wanted - 1
            block = {} if last else self._ask_limit(f"{key}.{place}", place, old)
            label = "Price for the rest" if last else f"Block {place + 1} price"
            charge["blocks"].append(block | {"price": self._ask_price(f"{key}.{place}", label, old["price"])})

    def _ask_limit(self, key: str, place: int, old: Table) -> Table:
        default, unit = plain(Decimal(old["up_to"])) if old.get("up_to") else "", self.unit.removeprefix("$/")
        limit = self.ask.value(
            f"{key}.up_to", f"Block {place + 1} ends at", typed.parse_amount, default, f"{unit}, counted from 0"
        )
        was = " ".join(name for name in ("day", "kw") if old.get(f"per_{name}"))
        sized = self.ask.choose(f"{key}.sized", f"Block {place + 1} is for", _SIZED, was) if unit == "kWh" else was
        size = ({"per_day": True} if "day" in sized else {}) | (
            {"per_kw": old.get("per_kw", "kw")} if "kw" in sized else {}
        )
        alike = [
            each["up_to"] or 0 for each in self.charge["blocks"] if each.keys() - {"up_to", "price"} == size.keys()
        ]
        if limit is not None and limit <= (floor := max(alike, default=0)):
            self.ask.add(f"{key}.up_to", f"Blocks are counted from 0, so this must be more than {number(floor)}.")
        return {"up_to": limit, **size}

    def _ask_ratchet(self) -> None:
        charge, quantities = self.charge, self.table.setdefault("quantity", [])
        own = next((each for each in quantities if each["id"] == charge.get("of") and each["kind"] == "ratchet"), None)
        found = find_measure(charge.get("of", ""))
        if own is None and not (found and found.kind == "kw"):
            return
        default, hint = (
            plain(Decimal(own["share"]) * HUNDRED) if own else "",
            "Of the past high." + " Blank for none." * (not own),
        )
        share = self.ask.value(f"{self.key}.ratchet", "Ratchet, %", _share, default, hint, optional=own is None)
        if own is None and share:
            own = {
                "id": f"{charge['id']}_billed",
                "label": "Billing demand",
                "kind": "ratchet",
                "of": charge["of"],
                "months": 12,
                "cite": charge["cite"],
            }
            quantities.append(own)
            charge["of"] = own["id"]
        if own:
            own |= {
                "share": share,
                "months": self.ask.count(f"{self.key}.months", "Months looked back", own["months"], 120),
            }


def _additions(table: Table) -> dict[str, tuple[str, Table]]:
    def per_unit(group: str, of: str, label: str) -> tuple[str, Table]:
        return label, {"label": label, "kind": "per_unit", "group": group, "of": of}

    periods = [each["id"] for each in table.get("time_of_use", ())]
    return {
        "month": ("A monthly charge", {"label": "Monthly charge", "kind": "fixed", "group": "customer"}),
        "day": ("A daily charge", {"label": "Daily charge", "kind": "fixed", "group": "customer", "per": "day"}),
        "kwh": per_unit("energy", "kwh", "Energy charge"),
        **{f"{each}_kwh": per_unit("energy", f"{each}_kwh", f"{title(each)} energy") for each in periods},
        "kw": per_unit("demand", "kw", "Demand charge"),
        **{f"{each}_kw": per_unit("demand", f"{each}_kw", f"{title(each)} demand") for each in periods},
        "minimum": (
            "A minimum bill",
            {"label": "Minimum bill top-up", "kind": "minimum", "group": "minimum", "amount": ""},
        ),
    }


def ask_charges(ask: Asking, table: Table, cite: str) -> None:
    def has_figures(charge: Table) -> bool:
        return charge["kind"] in ("fixed", "per_unit", "greater_of") or bool({"amount", *_OTHER_PRICES} & set(charge))

    before = [{"cite": cite} | each for each in table["charge"]]
    charges = [each for each in before if not has_figures(each) or _Charge(ask, table, each).edit()]
    additions, ids = _additions(table), (f"added_{each}" for each in count(1))
    for place in count():
        ask.section("")
        choices = (("", "No more"), *((key, label) for key, (label, _) in additions.items()))
        if not (chosen := ask.choose(f"add.{place}", f"Add charge {place + 1}", choices)):
            break
        new = {
            "id": next(name for name in ids if all(name != each["id"] for each in before)),
            **additions[chosen][1],
            "cite": cite,
        }
        if _Charge(ask, table, new).edit():
            earlier = _ORDER[: _ORDER.index(new["group"]) + 1]
            charges.insert(
                next((at for at, each in enumerate(charges) if each["group"] not in earlier), len(charges)), new
            )
    table["charge"] = charges
