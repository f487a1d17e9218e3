"""A URDB record as a tariff file's table. docs/tariff-format.md says how each field is read."""

import re
from typing import Any

from edmond_desk.readers.urdb.calendar import Season, seasons_of, time_of_use
from edmond_desk.readers.urdb.record import Record, Tier
from edmond_desk.tariff.wording import spoken
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, number, price
from edmond_desk.values.refusal import Refusal

Entry = dict[str, Any]
_PER = {"$/month": "month", "$/day": "day", "$/year": "year"}
_ENERGY_UNITS = ("", "kwh", "kwh daily", "kwh/kw", "kwh/kw daily")
_DEMAND_UNITS = ("kw", "kva", "kw daily", "kva daily")
_WINDOWS = (1, 5, 10, 15, 20, 30, 60)
_CITE = "URDB {}"


def tariff_table(record: Record) -> Entry:
    return _Conversion(record).table()


class _Conversion:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.energy = record.structure("energyratestructure")
        self.demand, self.flat = (self._priced(key) for key in ("demandratestructure", "flatdemandstructure"))
        self.flat_months = [each[0] for each in record.periods("flatdemandmonths", len(self.flat), rows=1)]
        self.fuel, self.floors = record.monthly("fueladjustmentsmonthly"), record.monthly("demandratchetpercentage")
        self.quantities: dict[str, Entry] = {}
        self.charges: list[Entry] = []
        self.rules: list[Entry] = []
        self.notes: list[str] = []
        self.optional: set[str] = set()
        self.bills_demand = False
        self.seasons = self._seasons()

    def _priced(self, key: str) -> list[list[Tier]]:
        periods = self.record.structure(key)
        return periods if any(tier.price for tiers in periods for tier in tiers) else []

    def _seasons(self) -> list[Season]:
        energy, demand = (
            [self.record.periods(f"{side}{days}schedule", len(periods)) for days in ("weekday", "weekend")]
            for side, periods in (("energy", self.energy), ("demand", self.demand))
        )
        weekdays, weekends = (
            [tuple(zip(*month, strict=True)) for month in zip(own, other, strict=True)]
            for own, other in zip(energy, demand, strict=True)
        )
        return seasons_of(
            list(zip(weekdays, weekends, strict=True)),
            list(zip(self.flat_months, self.fuel, self.floors, strict=True)),
            lambda cell: (
                self.energy[cell[0]][0].price if self.energy else ZERO,
                self.demand[cell[1]][0].price if self.demand else ZERO,
            ),
        )

    def table(self) -> Entry:
        record = self.record
        if self._priced("coincidentratestructure"):
            raise record.refusal(
                "coincidentratestructure",
                "This prices demand at the system's peak, whose time the record does not give, so the desk cannot "
                "honour it. Take it out to import the rest.",
            )
        self._fixed()
        for step in (self._flat_demand, self._timed_demand, self._energy, self._fuel, self._exports):
            for season in self.seasons:
                step(season)
        self._reactive()
        if not self.charges:
            raise Refusal(f"{record.name} is JSON with no rates in it. Choose a record from the rate database.")
        self._minimums()
        self._availability()
        self._look_back()
        table = self._header() | self._demand_terms()
        self.notes += [f"The record's {key}: {text}" for key, text in record.free_text()]
        record.refuse_unread()
        table |= {
            "notes": list(dict.fromkeys(self.notes)),
            "optional": sorted(self.optional),
            "seasons": {each.name: each.months for each in self.seasons} if self.seasons[1:] else {},
            "time_of_use": time_of_use(self.seasons, _CITE.format("weekday and weekend schedules")),
            "quantity": list(self.quantities.values()),
            "charge": [{"id": f"charge_{place}"} | each for place, each in enumerate(self.charges, 1)],
            "availability": self.rules,
        }
        return {key: value for key, value in table.items() if value}

    def _header(self) -> Entry:
        record = self.record
        name, label = record.text("name") or "Unnamed rate", record.text("label")
        initials = re.findall(r"\b[A-Z]+(?:-?[0-9A-Z]+)+\b", name)
        code = initials[0] if initials else "-".join(re.findall("[A-Za-z0-9]+", name)) or "Rate"
        issuer = re.sub("[^a-z0-9]", "", (record.text("eiaid").removesuffix(".0") or record.text("utility")).lower())[
            :20
        ]
        if ended := record.day("enddate"):
            self.notes.append(f"The record's prices ended on {words.day(ended)}.")
        # The label's end tells apart a utility's records of one name, which are often other voltages or regions.
        suffix = re.sub("[^A-Za-z0-9]", "", label)[-4:]
        return {
            "format": 1,
            "id": f"urdb{issuer}/{'.'.join(filter(None, (code[:24], suffix)))}",
            "name": name[:80],
            "issuer_name": (record.text("utility") or "OpenEI rate database")[:80],
            "source": f"OpenEI Utility Rate Database, record {label[:60]}".strip(),
            "effective": record.day("startdate"),
        }

    def _demand_terms(self) -> Entry:
        minutes = self.record.number("demandwindow")
        if minutes and minutes not in _WINDOWS and self.bills_demand:
            raise self.record.refusal(
                "demandwindow", f"{number(minutes)} minutes is not a window that divides an hour."
            )
        if not self.bills_demand and not self.optional & {"kw", "kvar"}:
            return {}
        window = {"minutes": int(minutes)} if minutes and minutes in _WINDOWS else {}
        return {"demand": window | {"window": "clock", "or_coarser": True}}

    def _add(self, key: str, label: str, kind: str, group: str, season: Season | None = None, **rest: Any) -> None:
        """A charge that is the same in several seasons stands once."""
        entry = {"label": label, "kind": kind, "group": group, **rest, "cite": _CITE.format(key)}
        twin = next((each for each in self.charges if {**each, "when": 0} == {**entry, "when": 0}), None)
        if twin is None:
            self.charges.append(twin := entry)
        if season and self.seasons[1:]:
            twin.setdefault("when", {"season": []})["season"].append(season.name)
            if len(twin["when"]["season"]) == len(self.seasons):
                del twin["when"]

    def _quantity(self, name: str, key: str, label: str, kind: str, **rest: Any) -> str:
        self.quantities.setdefault(name, {"id": name, "label": label, "kind": kind, **rest, "cite": _CITE.format(key)})
        return name

    def _per(self, key: str) -> str:
        unit = self.record.text(key).lower().replace(" ", "") or "$/month"
        if unit not in _PER:
            raise self.record.refusal(key, f"{words.quoted(unit)} is not known. Use {words.series(_PER, 'or')}.")
        return _PER[unit]

    def _fixed(self) -> None:
        amount, old = self.record.number("fixedchargefirstmeter"), self.record.number("fixedmonthlycharge")
        if amount:
            per = self._per("fixedchargeunits")
            self._add("fixedchargefirstmeter", "Customer charge", "fixed", "customer", price=amount, per=per)
            if old and (old, "month") != (amount, per):
                self.notes.append(
                    f"fixedmonthlycharge ({price(old)}) is the old field, so fixedchargefirstmeter is used."
                )
        elif old:
            self._add("fixedmonthlycharge", "Customer charge", "fixed", "customer", price=old)
        if further := self.record.number("fixedchargeeaaddl"):
            self.notes.append(f"fixedchargeeaaddl: each further meter costs {price(further)}. This bills one meter.")

    def _minimums(self) -> None:
        record = self.record
        new, monthly, yearly = (record.number(key) for key in ("mincharge", "minmonthlycharge", "annualmincharge"))
        floors = {"month": ("minmonthlycharge", monthly), "year": ("annualmincharge", yearly)}
        floors |= {self._per("minchargeunits"): ("mincharge", new)} if new else {}
        for per in ("day", "month", "year"):
            key, amount = floors.get(per, ("", None))
            if amount:
                self._add(
                    key,
                    f"{'Annual m' if per == 'year' else 'M'}inimum top-up",
                    "minimum",
                    "minimum",
                    amount=amount,
                    per=per,
                )

    def _prices(self, key: str, tiers: list[Tier], season: Season | None = None) -> Entry:
        """With a season they are energy tiers, whose limits may go by days or by demand."""
        end = next((place for place, tier in enumerate(tiers) if tier.up_to is None), len(tiers) - 1)
        if end + 1 < len(tiers) and any(tier.price != tiers[end].price for tier in tiers[end:]):
            raise self.record.refusal(key, "A tier with no max comes before another tier. Give it its max.")
        if (limit := tiers[end].up_to) is not None:
            self.notes.append(f"{key}: the last tier ends at {number(limit)}. Use above that is billed at its price.")
        blocks: list[Entry] = []
        for tier in (each for each in tiers[:end] if each.up_to):
            if season and tier.unit not in _ENERGY_UNITS:
                raise self.record.refusal(key, f"Tiers by {words.quoted(tier.unit)} cannot be honoured.")
            blocks.append({"up_to": tier.up_to, "price": tier.price})
            if season:
                blocks[-1] |= {"per_day": True} if "daily" in tier.unit else {}
                blocks[-1] |= {"per_kw": self._billing_kw("kw", season)} if "/kw" in tier.unit else {}
        return {"blocks": [*blocks, {"price": tiers[end].price}]} if blocks else {"price": tiers[end].price}

    def _measured(self, periods: list[str], unit: str, key: str, channel: str = "") -> str:
        names = [f"{channel}{period}_{unit}" for period in periods] or [channel + unit]
        self.optional.update(names if channel else ())
        if len(names) == 1:
            return names[0]
        label = f"{words.capital(_hours(periods))}{'demand' if unit == 'kw' else 'energy'}"
        name = f"{channel}{'_'.join(periods)}"[:44] + f"_{unit}_together"
        return self._quantity(name, key, label, "greatest" if unit == "kw" else "sum", of=names)

    def _energy(self, season: Season) -> None:
        key = "energyratestructure"
        for period, own in season.covering(0).items() if self.energy else ():
            prices = self._prices(key, self.energy[period], season)
            if own and "blocks" in prices:
                prices["blocks_on"] = "kwh"
                self.notes.append(
                    "The record does not say how tiers count in a month with several periods. They count the month's "
                    "total, and each period has its proportion of each tier."
                )
            label = words.capital(f"{_hours(own)}energy")
            self._add(key, label, "per_unit", "energy", season, of=self._measured(own, "kwh", key), **prices)

    def _fuel(self, season: Season) -> None:
        if rate := self.fuel[season.months[0] - 1]:
            self._add("fueladjustmentsmonthly", "Fuel adjustment", "per_unit", "fuel", season, of="kwh", price=rate)

    def _exports(self, season: Season) -> None:
        rules, netted = self.record.text("dgrules"), self.record.text("usenetmetering").lower() in ("true", "1")
        sells = {period: {tier.sell for tier in self.energy[period]} for period in season.covering(0) if self.energy}
        flat = all(len(prices) == 1 for prices in sells.values())
        if flat and (rules.lower() == "net billing instantaneous" or not (rules or netted)):
            for period, (rate,) in sells.items():
                if rate:
                    own = season.covering(0)[period]
                    sold = self._measured(own, "kwh", "sell", "received_")
                    label = words.capital(f"{_hours(own)}energy sent back")
                    self._add("sell", label, "per_unit", "purchase", season, of=sold, price=rate, paid_to_customer=True)
        elif not any(rule.get("holds") for rule in self.rules):
            field = f"dgrules ({rules[:40]})" if rules else "usenetmetering" if netted else "tiered sell"
            says = f"The record's {field} cannot be honoured, so it bills no customer who sends energy back."
            self.notes.append(says)
            self.optional.add("received_kwh")
            self.rules.append(
                {"says": says, "requires": {"received_kwh": 0}, "holds": True, "cite": _CITE.format(field)}
            )

    def _look_back(self) -> Entry:
        share, months = self.record.number("lookbackpercent"), self.record.number("lookbackrange")
        marked = [month for month, counts in enumerate(self.record.monthly("lookbackmonths"), 1) if counts]
        for key, fractions in (("lookbackpercent", [share or ZERO]), ("demandratchetpercentage", self.floors)):
            if not all(0 <= each <= 1 for each in fractions):
                raise self.record.refusal(key, "This should be a fraction: 0.9 for 90 %.")
        if share and not months and not marked:
            raise self.record.refusal("lookbackpercent", "It needs lookbackrange or lookbackmonths. Add one.")
        if share and months:
            return {"share": share, "months": int(months) + 1}
        return {"share": share, "months": 12} | ({"from_months": marked} if len(marked) < 12 else {}) if share else {}

    def _billing_kw(self, name: str, season: Season) -> str:
        self.bills_demand = True
        held = []
        if look_back := self._look_back():
            held.append(
                self._quantity(
                    f"{name}_looked_back", "lookbackpercent", "Billing demand", "ratchet", of=name, **look_back
                )
            )
        if share := self.floors[season.months[0] - 1]:
            own = f"{name}_ratchet_{sorted(set(self.floors)).index(share)}"
            held.append(
                self._quantity(
                    own, "demandratchetpercentage", "Billing demand", "ratchet", of=name, share=share, months=12
                )
            )
        if held[1:]:
            return self._quantity(f"{held[1]}_both", "lookbackpercent", "Billing demand", "greatest", of=held)
        return held[0] if held else name

    def _demand(
        self, key: str, unit_key: str, own: list[str], tiers: list[Tier], season: Season, ratcheted: bool
    ) -> None:
        if not any(tier.price for tier in tiers):
            return
        unit = (self.record.text(unit_key) or self.record.text("demandunits") or "kW").lower()
        if unit not in _DEMAND_UNITS:
            raise self.record.refusal(unit_key, f"Demand in {words.quoted(unit)} cannot be honoured. Use kW or kVA.")
        self.bills_demand, name = True, self._measured(own, "kw", key)
        if "kva" in unit:
            self.optional.add("kvarh")
            self.notes.append(
                f"{unit_key} is kVA, which needs kVArh. Where none is measured, kW is billed in its place."
            )
            factor = self._quantity("power_factor", unit_key, "Power factor", "power_factor")
            name = self._quantity(
                f"{name}_in_kva", unit_key, "Demand in kVA", "scale", of=name, times=100, over_quantity=factor
            )
        of, daily = self._billing_kw(name, season) if ratcheted else name, {"per_day": True} if "daily" in unit else {}
        label = words.capital(f"{_hours(own)}demand") + (" charge" if own or ratcheted else " charge, by time of use")
        self._add(key, label, "per_unit", "demand", season, of=of, **self._prices(key, tiers), **daily)

    def _flat_demand(self, season: Season) -> None:
        if self.flat:
            tiers = self.flat[self.flat_months[season.months[0] - 1]]
            self._demand("flatdemandstructure", "flatdemandunit", [], tiers, season, ratcheted=True)

    def _timed_demand(self, season: Season) -> None:
        for period, own in season.covering(1).items() if self.demand else ():
            self._demand("demandratestructure", "demandrateunit", own, self.demand[period], season, not self.flat)

    def _reactive(self) -> None:
        if rate := self.record.number("demandreactivepowercharge"):
            self.optional.add("kvar")
            self.notes.append(
                f"demandreactivepowercharge ({price(rate)} for each kVAr) needs reactive readings. "
                "Without them it is left out."
            )
            self._add("demandreactivepowercharge", "Reactive demand", "per_unit", "reactive", of="kvar", price=rate)

    def _availability(self) -> None:
        for key, name, unit in (("peakkwcapacity", "kw", "kW"), ("peakkwhusage", "kwh", "kWh")):
            limits = {"at_least": self.record.number(f"{key}min"), "at_most": self.record.number(f"{key}max")}
            if limits := {test: limit for test, limit in limits.items() if limit}:
                self.optional.update(["kw"] if name == "kw" and not self.bills_demand else [])
                months = min(max(int(self.record.number(f"{key}history") or 12), 1), 120)
                label = f"Highest {unit} of the last {months} months"
                highest = self._quantity(f"{name}_highest", key, label, "ratchet", of=name, share=1, months=months)
                said = " and ".join(
                    f"{test.replace('_', ' ')} {number(limit or ZERO)}" for test, limit in limits.items()
                )
                says = f"It is for a month's {unit} of {said}."
                self.rules.append({"says": says, "requires": {highest: limits}, "cite": _CITE.format(key)})
        wiring = self.record.text("phasewiring").lower()
        if ("single" in wiring) != ("3" in wiring):
            phases, word = (1, "single") if "single" in wiring else (3, "three")
            says = f"It is for {word}-phase service."
            self.rules.append({"says": says, "requires": {"phases": phases}, "cite": _CITE.format("phasewiring")})


def _hours(periods: list[str]) -> str:
    return f"{words.series(map(spoken, periods))[:50]} " if periods else ""
