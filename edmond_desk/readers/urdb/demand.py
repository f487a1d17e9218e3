"""A URDB record's demand charges: flat, by time of use and at the system's peak, with their ratchets."""

from decimal import Decimal

from edmond_desk.readers.urdb.calendar import Season
from edmond_desk.readers.urdb.record import CANNOT_BILL, UrdbRecord
from edmond_desk.readers.urdb.tariff_table import Keys, TariffTable, hours_label
from edmond_desk.readers.urdb.tiers import Tiers
from edmond_desk.tariff.vocabulary import Averaging, Group
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, number

FLAT, TIMED, COINCIDENT = "flatdemandstructure", "demandratestructure", "coincidentratestructure"
_UNIT_FIELDS = {FLAT: "flatdemandunit", TIMED: "demandrateunit", COINCIDENT: "coincidentrateunit"}
_UNITS = ("kw", "kva", "hp")
_WINDOWS = (1, 5, 10, 15, 20, 30, 60)


class DemandCharges:
    def __init__(self, record: UrdbRecord, table: TariffTable) -> None:
        self.record, self.table = record, table
        self.floors = record.monthly("demandratchetpercentage")
        self.look_back = self._look_back()
        self.is_metered = False
        """Whether any charge needs the meter's demand."""

    def add_flat(self, tiers: Tiers, season: Season) -> None:
        if not tiers.is_free:
            self._add(FLAT, "Demand charge", self.billing_demand(*self._unit(FLAT), season), tiers, season)

    def add_timed(self, period: int, tiers: Tiers, season: Season, ratcheted: bool) -> None:
        if tiers.is_free:
            return
        hours, (unit, unit_field) = season.demand_periods[period], self._unit(TIMED)
        if unit == "hp":
            name = self._horsepower(unit_field)
            if hours:
                self.table.notes.append(f"{TIMED}: Each time-of-use period is charged on the account's horsepower.")
        else:
            self.is_metered = True
            looks_back = ratcheted and bool(self.look_back or any(self.floors))
            name = self._in_its_own_seasons(period) if looks_back else self.table.measured(hours, "kw", TIMED)
            name = self._in_unit(name, unit, unit_field)
            name = self._ratcheted(name, season) if ratcheted else name
        label = hours_label(hours, "demand") + (" charge" if hours or ratcheted else " charge, by time of use")
        self._add(TIMED, label, name, tiers, season)

    def add_coincident(self, periods: list[Tiers], season: Season) -> None:
        """The record does not say when the system peaked, so each priced period's demand has to be supplied."""
        for place, tiers in enumerate(periods, 1):
            unit, unit_field = self._unit(COINCIDENT)
            if unit == "hp":
                name = self._horsepower(unit_field)
            else:
                name = self._in_unit(self._coincident_kw(place), unit, unit_field)
            label = "Coincident demand charge" if place == 1 else f"Coincident demand charge {place}"
            self._add(COINCIDENT, label, name, tiers, season)

    def billing_demand(self, unit: str, unit_field: str, season: Season) -> str:
        """The month's highest demand after any ratchet, or the account's horsepower."""
        if unit == "hp":
            return self._horsepower(unit_field)
        self.is_metered = True
        return self._ratcheted(self._in_unit("kw", unit, unit_field), season)

    def window(self) -> Keys:
        """A window that cannot be used is most often a slip, such as 0.15 for 15 minutes. We do not guess which."""
        minutes = self.record.number("demandwindow")
        if not self.is_metered and not self.table.optional & {"kw", "kvar"}:
            return {}
        window: Keys = {"window": Averaging.CLOCK, "or_coarser": True}
        if minutes and minutes in _WINDOWS:
            return {"minutes": int(minutes)} | window
        if minutes:
            self.table.notes.append(
                f"demandwindow: A demand window of {number(minutes)} minutes cannot be used, so demand is taken as "
                "read, or over the interval data's own length. Check the window in the filed tariff, and set it in "
                "Rate Schedules."
            )
        return window

    def _add(self, field: str, label: str, quantity: str, tiers: Tiers, season: Season) -> None:
        *limited, rest = (step.tier for step in tiers.priced)
        blocks = [{"up_to": tier.up_to, "price": tier.price} for tier in limited]
        keys: Keys = {"blocks": [*blocks, {"price": rest.price}]} if blocks else {"price": rest.price}
        if self._unit_text(field).endswith(" daily"):
            keys["per_day"] = True
        self.table.notes += tiers.notes
        self.table.add_charge(field, label, "per_unit", Group.DEMAND, season, of=quantity, **keys)

    def _unit_text(self, field: str) -> str:
        return (self.record.text(_UNIT_FIELDS[field]) or self.record.text("demandunits") or "kW").lower()

    def _unit(self, field: str) -> tuple[str, str]:
        """Its unit, and the field that gives it."""
        text = self._unit_text(field)
        if (unit := text.removesuffix(" daily")) not in _UNITS:
            why = f"Demand in {words.quoted(text)} cannot be billed, only in kW, kVA or hp. {CANNOT_BILL}"
            raise self.record.refusal(_UNIT_FIELDS[field], why)
        return unit, _UNIT_FIELDS[field]

    def _in_unit(self, name: str, unit: str, field: str) -> str:
        if unit == "kw":
            return name
        table = self.table
        table.optional.add("kvarh")
        table.notes.append(f"{field} is kVA, which needs kVArh. Where none is measured, kW is billed in its place.")
        factor = table.add_quantity("power_factor", field, "Power factor", "power_factor")
        return table.add_quantity(
            f"{name}_in_kva", field, "Demand in kVA", "scale", of=name, times=100, over_quantity=factor
        )

    def _horsepower(self, field: str) -> str:
        self.table.notes.append("This schedule bills by horsepower. Enter it on each account.")
        hint = "The connected or billing horsepower, as the filed tariff defines it."
        return self.table.add_fact("horsepower", field, "Horsepower", "hp", required=True, help=hint)

    def _coincident_kw(self, place: int) -> str:
        table, read = self.table, "coincident_kw" if place == 1 else f"coincident_{place}_kw"
        table.supplied.add(read)
        if place > 1:
            table.notes.append(
                f"{COINCIDENT}: Some months have several priced periods. Enter the demand for the highest-priced "
                "as coincident_kw, for the next as coincident_2_kw, and so on."
            )
            return read
        table.notes.append(
            f"{COINCIDENT}: This schedule bills the customer's demand at the system's peak. Enter it with each "
            "month's reads (coincident_kw) or, where it is set for the year, on the account (fixed_coincident_kw)."
        )
        hint = "Only where it is set for the year. Leave it blank to enter it with each month's reads."
        fixed = table.add_fact("fixed_coincident_kw", COINCIDENT, "Fixed coincident demand", "kW", help=hint)
        return table.add_quantity(
            "coincident_demand",
            COINCIDENT,
            "Coincident demand",
            "choice",
            of=fixed,
            otherwise=read,
            when={"fixed_coincident_kw": {"given": True}},
        )

    def _in_its_own_seasons(self, period: int) -> str:
        """The demand of one of the record's periods, and none in a season that lacks it.

        Our periods are named season by season, so summer's on-peak and winter's may be two different ones.
        """
        table = self.table
        if not any(hours for season in table.seasons for hours in season.demand_periods.values()):
            return "kw"  # With no time of use, the periods only set each season's price.
        seasons_by_name: dict[str, list[str]] = {}
        for season in table.seasons:
            if period in season.demand_periods:
                name = table.measured(season.demand_periods[period], "kw", TIMED)
                seasons_by_name.setdefault(name, []).append(season.name)
        if [len(seasons) for seasons in seasons_by_name.values()] == [len(table.seasons)]:
            return next(iter(seasons_by_name))
        label = f"Demand in the record's period {period}"
        parts = [
            table.add_quantity(
                f"period_{period}_demand_{place}", TIMED, label, "greatest", of=[name], when={"season": seasons}
            )
            for place, (name, seasons) in enumerate(seasons_by_name.items(), 1)
        ]
        if len(parts) == 1:
            return parts[0]
        return table.add_quantity(f"period_{period}_demand", TIMED, label, "greatest", of=parts)

    def _look_back(self) -> Keys:
        record = self.record
        share, months = record.number("lookbackpercent"), record.number("lookbackrange")
        marked = [month for month, counts in enumerate(record.monthly("lookbackmonths"), 1) if counts]
        for field, fractions in (("lookbackpercent", [share or ZERO]), ("demandratchetpercentage", self.floors)):
            if not all(0 <= fraction <= 1 for fraction in fractions):
                raise record.refusal(field, "This should be a fraction, such as 0.9 for 90%. Correct it.")
        if not share:
            return {}
        if months:
            return {"share": share, "months": int(months) + 1}
        if not marked:
            raise record.refusal(
                "lookbackpercent",
                "The record does not say which months the ratchet looks back on. "
                "Add lookbackrange or lookbackmonths from the utility's filed tariff.",
            )
        return {"share": share, "months": 12} | ({"from_months": marked} if len(marked) < 12 else {})

    def _ratcheted(self, name: str, season: Season) -> str:
        def ratchet(suffix: str, field: str, **keys: Decimal | int) -> str:
            return self.table.add_quantity(f"{name}_{suffix}", field, "Billing demand", "ratchet", of=name, **keys)

        floors = []
        if self.look_back:
            floors.append(ratchet("looked_back", "lookbackpercent", **self.look_back))
        if share := self.floors[season.months[0] - 1]:
            suffix = f"ratchet_{sorted(set(self.floors)).index(share)}"
            floors.append(ratchet(suffix, "demandratchetpercentage", share=share, months=12))
        if len(floors) > 1:
            both = f"{floors[1]}_both"
            return self.table.add_quantity(both, "lookbackpercent", "Billing demand", "greatest", of=floors)
        return floors[0] if floors else name
