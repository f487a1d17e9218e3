"""A URDB record as a tariff file's table. docs/tariff-format.md says how each field is read."""

import re

from edmond_desk.readers.urdb.calendar import Season, seasons_of
from edmond_desk.readers.urdb.demand import COINCIDENT, FLAT, TIMED, DemandCharges
from edmond_desk.readers.urdb.energy import ENERGY, EnergyCharges
from edmond_desk.readers.urdb.record import UrdbRecord
from edmond_desk.readers.urdb.tariff_table import Keys, TariffTable
from edmond_desk.readers.urdb.tiers import Tiers, read_tiers
from edmond_desk.tariff.vocabulary import Frequency, Group
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, number, price
from edmond_desk.values.refusal import Refusal

Calendar = list[tuple[int, ...]]
"""For each month, the period of each hour."""
_FREQUENCIES = {"$/month": Frequency.MONTH, "$/day": Frequency.DAY, "$/year": Frequency.YEAR}


def tariff_table(record: UrdbRecord) -> Keys:
    rates = _Rates(record)
    table = TariffTable(rates.seasons())
    demand = DemandCharges(record, table)
    _add_fixed(record, table)
    _add_usage(rates, table, demand, EnergyCharges(record, table, demand, rates.energy))
    _add_reactive(record, table)
    if not table.charges:
        raise Refusal(f"{record.name} is JSON with no rates in it. Choose a record from the rate database.")
    _add_minimums(record, table)
    _add_availability(record, table, demand.is_metered)
    header = _header(record, table) | {"demand": demand.window()}
    table.notes += [f"The record's {field}: {text}" for field, text in record.free_text()]
    record.refuse_unread()
    return {key: value for key, value in (header | table.written()).items() if value}


class _Rates:
    """The record's prices by period, and which of them apply in each month."""

    def __init__(self, record: UrdbRecord) -> None:
        self.record = record
        self.energy, self.energy_days = self._periods(ENERGY, "energyweekdayschedule", "energyweekendschedule")
        self.timed, self.timed_days = self._periods(TIMED, "demandweekdayschedule", "demandweekendschedule")
        self.flat, (flat_months,) = self._periods(FLAT, "flatdemandmonths", rows=1)
        self.coincident, (peak_hours,) = self._periods(COINCIDENT, "coincidentschedule")
        self.flat_months = [month[0] for month in flat_months]
        self.coincident_months = [self._by_price(hours) for hours in peak_hours]
        self.fuel = record.monthly("fueladjustmentsmonthly")

    def _periods(self, field: str, *calendars: str, rows: int = 24) -> tuple[dict[int, Tiers], list[Calendar]]:
        """The periods that some hour falls in, and the calendars. None for a demand that is free throughout."""
        structure = self.record.structure(field)
        if field != ENERGY and not any(tier.price for tiers in structure for tier in tiers):
            structure = []
        read = [self.record.periods(calendar, len(structure), rows) for calendar in calendars]
        used = {period for calendar in read for month in calendar for period in month} if structure else set()
        return {period: read_tiers(self.record, field, structure[period]) for period in sorted(used)}, read

    def _by_price(self, hours: tuple[int, ...]) -> tuple[int, ...]:
        if not self.coincident:
            return ()
        priced = (period for period in sorted(set(hours)) if not self.coincident[period].is_free)
        return tuple(sorted(priced, key=lambda period: -self.coincident[period].first_price))

    def seasons(self) -> list[Season]:
        weekdays, weekends = (
            [tuple(zip(*month, strict=True)) for month in zip(energy, demand, strict=True)]
            for energy, demand in zip(self.energy_days, self.timed_days, strict=True)
        )
        floors = self.record.monthly("demandratchetpercentage")
        return seasons_of(
            list(zip(weekdays, weekends, strict=True)),
            list(zip(self.flat_months, self.coincident_months, self.fuel, floors, strict=True)),
            lambda cell: (
                self.energy[cell[0]].first_price if self.energy else ZERO,
                self.timed[cell[1]].first_price if self.timed else ZERO,
            ),
        )


def _add_usage(rates: _Rates, table: TariffTable, demand: DemandCharges, energy: EnergyCharges) -> None:
    """Each kind of charge for all the seasons before the next kind, which is their order on the bill."""
    months = [(season, season.months[0] - 1) for season in table.seasons]
    if rates.flat:
        for season, month in months:
            demand.add_flat(rates.flat[rates.flat_months[month]], season)
    if rates.timed:
        for season in table.seasons:
            for period in season.demand_periods:
                demand.add_timed(period, rates.timed[period], season, ratcheted=not rates.flat)
    for season, month in months:
        demand.add_coincident([rates.coincident[period] for period in rates.coincident_months[month]], season)
    for season in table.seasons:
        energy.add(season)
    for season, month in months:
        if rate := rates.fuel[month]:
            table.add_charge(
                "fueladjustmentsmonthly", "Fuel adjustment", "per_unit", Group.FUEL, season, of="kwh", price=rate
            )
    for season in table.seasons:
        energy.add_exports(season)


def _header(record: UrdbRecord, table: TariffTable) -> Keys:
    name, label = record.text("name") or "Unnamed rate", record.text("label")
    initials = re.findall(r"\b[A-Z]+(?:-?[0-9A-Z]+)+\b", name)
    code = initials[0] if initials else "-".join(re.findall("[A-Za-z0-9]+", name)) or "Rate"
    utility = record.text("eiaid").removesuffix(".0") or record.text("utility")
    issuer = re.sub("[^a-z0-9]", "", utility.lower())[:20]
    if ended := record.day("enddate"):
        table.notes.append(f"The record's prices ended on {words.day(ended)}.")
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


def _frequency(record: UrdbRecord, field: str) -> Frequency:
    unit = record.text(field).lower().replace(" ", "") or "$/month"
    if unit not in _FREQUENCIES:
        known = words.series(_FREQUENCIES, "or")
        raise record.refusal(field, f"{words.quoted(unit)} is not {known}. Check it against the filed tariff.")
    return _FREQUENCIES[unit]


def _add_fixed(record: UrdbRecord, table: TariffTable) -> None:
    amount, old = record.number("fixedchargefirstmeter"), record.number("fixedmonthlycharge")
    if amount:
        per = _frequency(record, "fixedchargeunits")
        table.add_charge("fixedchargefirstmeter", "Customer charge", "fixed", Group.CUSTOMER, price=amount, per=per)
        if old and (old, Frequency.MONTH) != (amount, per):
            table.notes.append(f"fixedmonthlycharge ({price(old)}) is the old field, so fixedchargefirstmeter is used.")
    elif old:
        table.add_charge("fixedmonthlycharge", "Customer charge", "fixed", Group.CUSTOMER, price=old)
    if further := record.number("fixedchargeeaaddl"):
        table.notes.append(f"fixedchargeeaaddl: Each additional meter costs {price(further)}. One meter is billed.")


def _add_minimums(record: UrdbRecord, table: TariffTable) -> None:
    fields = {Frequency.MONTH: "minmonthlycharge", Frequency.YEAR: "annualmincharge"}
    floors = {per: (field, record.number(field)) for per, field in fields.items()}
    if amount := record.number("mincharge"):
        floors[_frequency(record, "minchargeunits")] = "mincharge", amount
    for per in Frequency:
        field, amount = floors.get(per, ("", None))
        if amount:
            label = "Annual minimum top-up" if per is Frequency.YEAR else "Minimum top-up"
            table.add_charge(field, label, "minimum", Group.MINIMUM, amount=amount, per=per)


def _add_reactive(record: UrdbRecord, table: TariffTable) -> None:
    field = "demandreactivepowercharge"
    if rate := record.number(field):
        table.optional.add("kvar")
        table.notes.append(f"{field} ({price(rate)} per kVAr) needs reactive readings. Without them it is left out.")
        table.add_charge(field, "Reactive demand", "per_unit", Group.REACTIVE, of="kvar", price=rate)


def _add_availability(record: UrdbRecord, table: TariffTable, bills_demand: bool) -> None:
    for field, name, unit in (("peakkwcapacity", "kw", "kW"), ("peakkwhusage", "kwh", "kWh")):
        given = {"at_least": record.number(f"{field}min"), "at_most": record.number(f"{field}max")}
        if limits := {test: limit for test, limit in given.items() if limit}:
            if name == "kw" and not bills_demand:
                table.optional.add(name)
            months = min(max(int(record.number(f"{field}history") or 12), 1), 120)
            label = f"Highest {unit} of the last {months} months"
            highest = table.add_quantity(f"{name}_highest", field, label, "ratchet", of=name, share=1, months=months)
            bounds = " and ".join(f"{test.replace('_', ' ')} {number(limit)}" for test, limit in limits.items())
            table.add_rule(field, f"It is for a month's {unit} of {bounds}.", {highest: limits})
    wiring = record.text("phasewiring").lower()
    if ("single" in wiring) != ("3" in wiring):
        phases, word = (1, "single") if "single" in wiring else (3, "three")
        table.add_rule("phasewiring", f"It is for {word}-phase service.", {"phases": phases})
