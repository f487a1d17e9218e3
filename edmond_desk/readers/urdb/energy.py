"""A URDB record's energy charges, and what it pays for energy sent back."""

from edmond_desk.readers.urdb.calendar import Season
from edmond_desk.readers.urdb.demand import DemandCharges
from edmond_desk.readers.urdb.record import CANNOT_BILL, Tier, UrdbRecord
from edmond_desk.readers.urdb.tariff_table import Keys, TariffTable, hours_label
from edmond_desk.readers.urdb.tiers import Tiers
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values import words

ENERGY = "energyratestructure"
_SIZED_BY = {"": "", "kwh": "", "kwh/kw": "kw", "kwh/kva": "kva", "kwh/hp": "hp"}


class EnergyCharges:
    def __init__(
        self, record: UrdbRecord, table: TariffTable, demand: DemandCharges, periods: dict[int, Tiers]
    ) -> None:
        self.record, self.table, self.demand, self.periods = record, table, demand, periods

    def add(self, season: Season) -> None:
        if not self.periods:
            return
        table = self.table
        for period, hours in season.energy_periods.items():
            prices = self._prices(self.periods[period], season)
            if hours and "blocks" in prices:
                prices["blocks_on"] = "kwh"
                table.notes.append(
                    "The record does not say how tiers count in a month with several periods. They count the month's "
                    "total, and each period has its proportion of each tier."
                )
            kwh = table.measured(hours, "kwh", ENERGY)
            table.add_charge(ENERGY, hours_label(hours, "energy"), "per_unit", Group.ENERGY, season, of=kwh, **prices)

    def add_exports(self, season: Season) -> None:
        table = self.table
        rules, netted = self.record.text("dgrules"), self.record.text("usenetmetering").lower() in ("true", "1")
        periods = season.energy_periods if self.periods else {}
        sells = {period: {step.tier.sell for step in self.periods[period].priced} for period in periods}
        is_flat = all(len(prices) == 1 for prices in sells.values())
        if is_flat and (rules.lower() == "net billing instantaneous" or not (rules or netted)):
            for period, (rate,) in sells.items():
                if rate:
                    sold = table.measured(periods[period], "kwh", "sell", "received_")
                    label = hours_label(periods[period], "energy sent back")
                    table.add_charge(
                        "sell", label, "per_unit", Group.PURCHASE, season, of=sold, price=rate, paid_to_customer=True
                    )
        elif not any(rule.get("holds") for rule in table.rules):
            field = f"dgrules ({rules[:40]})" if rules else "usenetmetering" if netted else "tiered sell"
            says = f"The record's {field} is not supported, so it cannot bill a customer who sends energy back."
            table.notes.append(says)
            table.optional.add("received_kwh")
            table.add_rule(field, says, {"received_kwh": 0}, holds=True)

    def _prices(self, tiers: Tiers, season: Season) -> Keys:
        self.table.notes += tiers.notes
        blocks = []
        for step in tiers.priced[:-1]:
            block = self._limit(step.tier, season) | {"price": step.tier.price}
            if step.heading and (within := self._limit(step.heading, season)):
                block["within"] = within
            blocks.append(block)
        rest = {"price": tiers.priced[-1].tier.price}
        return {"blocks": [*blocks, rest]} if blocks else rest

    def _limit(self, tier: Tier, season: Season) -> Keys:
        if tier.up_to is None:
            return {}
        unit = tier.unit.removesuffix(" daily")
        if unit not in _SIZED_BY:
            raise self.record.refusal(ENERGY, f"Tiers in {words.quoted(tier.unit)} cannot be billed. {CANNOT_BILL}")
        limit: Keys = {"up_to": tier.up_to}
        if unit != tier.unit:
            limit["per_day"] = True
        if _SIZED_BY[unit]:
            limit["per_kw"] = self.demand.billing_demand(_SIZED_BY[unit], ENERGY, season)
        return limit
