"""The tariff file that a URDB record is being turned into."""

from typing import Any

from edmond_desk.readers.urdb.calendar import Season, time_of_use
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values import words
from edmond_desk.values.measures import spoken

Keys = dict[str, Any]
"""One table of a tariff file."""


def cite(field: str) -> str:
    return f"URDB {field}"


def hours_label(periods: list[str], noun: str) -> str:
    return words.capital(f"{words.series(map(spoken, periods))[:50]} {noun}".strip())


class TariffTable:
    """Each entry cites the record's `field` that it comes from."""

    def __init__(self, seasons: list[Season]) -> None:
        self.seasons = seasons
        self.facts: dict[str, Keys] = {}
        self.quantities: dict[str, Keys] = {}
        self.charges: list[Keys] = []
        self.rules: list[Keys] = []
        self.notes: list[str] = []
        self.optional: set[str] = set()
        self.supplied: set[str] = set()

    def add_charge(
        self, field: str, label: str, kind: str, group: Group, season: Season | None = None, **keys: Any
    ) -> None:
        """A charge that is the same in several seasons stands once."""
        new = {"label": label, "kind": kind, "group": group, **keys, "cite": cite(field)}
        charge = next((old for old in self.charges if {**old, "when": None} == {**new, "when": None}), new)
        if charge is new:
            self.charges.append(new)
        if season and len(self.seasons) > 1:
            charge.setdefault("when", {"season": []})["season"].append(season.name)
            if len(charge["when"]["season"]) == len(self.seasons):
                del charge["when"]

    def add_quantity(self, name: str, field: str, label: str, kind: str, **keys: Any) -> str:
        self.quantities.setdefault(name, {"id": name, "label": label, "kind": kind, **keys, "cite": cite(field)})
        return name

    def add_fact(self, name: str, field: str, label: str, unit: str, **keys: Any) -> str:
        """A number that the account supplies. Returns the quantity that holds it."""
        self.facts[name] = {"id": name, "label": label, "kind": "number", "unit": unit, **keys, "cite": cite(field)}
        return self.add_quantity(f"{name}_on_account", field, label, "fact", fact=name, times=1)

    def add_rule(self, field: str, says: str, requires: Keys, **keys: Any) -> None:
        self.rules.append({"says": says, "requires": requires, **keys, "cite": cite(field)})

    def measured(self, periods: list[str], unit: str, field: str, channel: str = "") -> str:
        """The kW or kWh of those time-of-use periods together, or with none, of the whole day."""
        names = [f"{channel}{period}_{unit}" for period in periods] or [channel + unit]
        if channel:
            self.optional.update(names)
        if len(names) == 1:
            return names[0]
        name = f"{channel}{'_'.join(periods)}"[:44] + f"_{unit}_together"
        if unit == "kw":
            return self.add_quantity(name, field, hours_label(periods, "demand"), "greatest", of=names)
        return self.add_quantity(name, field, hours_label(periods, "energy"), "sum", of=names)

    def written(self) -> Keys:
        return {
            "notes": list(dict.fromkeys(self.notes)),
            "optional": sorted(self.optional),
            "supplied": sorted(self.supplied),
            "seasons": {season.name: season.months for season in self.seasons} if len(self.seasons) > 1 else {},
            "time_of_use": time_of_use(self.seasons, cite("weekday and weekend schedules")),
            "fact": list(self.facts.values()),
            "quantity": list(self.quantities.values()),
            "charge": [{"id": f"charge_{place}"} | charge for place, charge in enumerate(self.charges, 1)],
            "availability": self.rules,
        }
