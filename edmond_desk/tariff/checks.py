"""What must be true of a tariff beyond the shape of its file."""

import calendar
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import combinations, pairwise

from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import HoursWindow, Tariff
from edmond_desk.tariff.parts import Condition, NamedClause, Price
from edmond_desk.tariff.references import OWN_UNITS, facts_of, inner_charges, prices_of, quantities_of
from edmond_desk.tariff.vocabulary import SEASON, FactKind, Group, TariffKind, Weekdays
from edmond_desk.values import words
from edmond_desk.values.measures import VOLUME_OF_UNIT, VOLUMES, find_measure
from edmond_desk.values.meter_sizes import parse_meter_size
from edmond_desk.values.period import Period
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, SEWER, WATER

_LEAP_YEAR = [f"{day:%m-%d}" for day in Period(date(2024, 1, 1), date(2025, 1, 1)).dates()]
_GROUP_UNITS = {
    Group.DEMAND: ("kW", "kW-days", "kVAr", "hp"),
    Group.ENERGY: ("kWh",),
    Group.VOLUME: tuple(VOLUME_OF_UNIT),
    Group.FUEL: ("kWh",),
    Group.RIDER: ("kWh", *VOLUME_OF_UNIT),
}


class TariffProblem(Record, frozen=True):
    """`entry` is the id of the entry at fault within its `section` of the file, where there is one."""

    section: str
    entry: str
    says: str

    @property
    def text(self) -> str:
        return f'{self.section} "{self.entry}": {self.says}' if self.entry else f"{self.section}: {self.says}"


def find_problems(tariff: Tariff, unreadable: frozenset[str] = frozenset()) -> list[TariffProblem]:
    """`unreadable` names entries already reported, so that references to them are not reported again."""
    return [*_service(tariff), *_seasons(tariff), *_hours(tariff), *_Entries(tariff, unreadable).problems()]


def _service(tariff: Tariff) -> Iterator[TariffProblem]:
    units = dict.fromkeys(VOLUMES[name].label if name in VOLUMES else "electricity" for name in tariff.priced_on)
    if len(units) > 1:
        yield TariffProblem("charge", "", f"one meter cannot measure both {words.series(units)}. Use one of them.")
    elif tariff.service == ELECTRIC and tariff.volume:
        yield TariffProblem("service", "", f'{words.series(units)} are not electricity. Add service = "water".')
    elif tariff.service in (WATER, SEWER) and "electricity" in units:
        yield TariffProblem("service", "", f"{tariff.service} is priced on gallons or cubic_feet. Use one of them.")
    if tariff.service != ELECTRIC and tariff.kind == TariffKind.GENERATION:
        yield TariffProblem("service", "", "a generation option is for electric service. Remove the service.")


def _sizes(sizes: Iterable[str]) -> Iterator[str]:
    for size in sizes:
        try:
            if (usual := parse_meter_size(size)) != size:
                yield f'write the size "{size}" as "{usual}".'
        except Refusal as refusal:
            yield refusal.message


def _seasons(tariff: Tariff) -> Iterator[TariffProblem]:
    if not tariff.seasons:
        return
    counts = Counter(month for months in tariff.seasons.values() for month in months)
    for month in range(1, 13):
        if counts[month] != 1:
            fault = "more than one season" if counts[month] else "no season"
            yield TariffProblem(
                "seasons", "", f"{calendar.month_name[month]} is in {fault}. Put each month in exactly one."
            )


def _hours(tariff: Tariff) -> Iterator[TariffProblem]:
    if not tariff.time_of_use:
        return
    rest = [period.id for period in tariff.time_of_use if not period.windows]
    if len(rest) != 1:
        fault = f"{words.series(rest)} all take the remaining hours" if rest else "some hours may be in no period"
        yield TariffProblem(
            "time_of_use", "", f"{fault}. Leave exactly one period without windows, to take the remaining hours."
        )
    windows = [(period.id, window) for period in tariff.time_of_use for window in period.windows]
    for name, window in windows:
        for season in set(window.seasons) - set(tariff.seasons):
            yield TariffProblem("time_of_use", name, f'there is no season "{season}". Add it under seasons.')
        if window.hours[0] == window.hours[1]:
            yield TariffProblem(
                "time_of_use", name, f"the hours start and end at {window.hours[0]}. Correct one of them."
            )
    for (first, one), (second, other) in combinations(windows, 2):
        if _share_hours(one, other):
            yield TariffProblem(
                "time_of_use", "", f'some hours are covered twice, by "{first}" and "{second}". Narrow one window.'
            )


def _share_hours(one: HoursWindow, other: HoursWindow) -> bool:
    return (
        (not one.seasons or not other.seasons or bool(set(one.seasons) & set(other.seasons)))
        and {one.days, other.days} != {Weekdays.WEEKDAYS, Weekdays.WEEKENDS}
        and any(max(a, c) < min(b, d) for a, b in one.minutes for c, d in other.minutes)
        and any(one.covers(day) and other.covers(day) for day in _LEAP_YEAR)
    )


class _Entries:
    """Walks the two lists in order, knowing only what came earlier."""

    def __init__(self, tariff: Tariff, unreadable: frozenset[str]) -> None:
        self.tariff = tariff
        self.unreadable = unreadable
        self.units: dict[str, str] = {}
        self.charges: set[str] = set()

    def problems(self) -> Iterator[TariffProblem]:
        tariff = self.tariff
        for section in ("time_of_use", "fact", "factor", "quantity", "charge"):
            for name, times in Counter(entry.id for entry in getattr(tariff, section)).items():
                if times > 1:
                    yield TariffProblem(section, name, f"this id is used {times} times. Give each its own.")
        for quantity in tariff.quantity:
            yield from self._placed("quantity", quantity, self._quantity(quantity))
            self.units[quantity.id] = self._unit_of(quantity)
        for charge in tariff.charge:
            for part in (*inner_charges(charge), charge):
                yield from self._placed("charge", part, self._charge(part))
            self.charges.add(charge.id)
        for fact in tariff.fact:
            faults = [*self._condition(fact.when), *self._condition(fact.required_when)]
            if (fact.kind in (FactKind.CHOICE, FactKind.METER_SIZE)) != bool(fact.choices):
                faults.append('choices go with kind = "choice" or "meter_size", and those kinds need them.')
            if fact.kind == FactKind.METER_SIZE:
                faults += _sizes(fact.choices)
            yield from (TariffProblem("fact", fact.id, fault) for fault in faults)
        for index, rule in enumerate(tariff.availability, 1):
            faults = [*self._condition(rule.requires), *self._condition(rule.when)]
            yield from (TariffProblem(f"availability {index}", "", fault) for fault in faults)
        for name in (*tariff.optional, *tariff.shows):
            yield from (TariffProblem("optional or shows", "", fault) for fault in self._reference(name))
        for name in tariff.supplied:
            if not (found := find_measure(name)) or not found.is_demand:
                yield TariffProblem(
                    "supplied", "", f'"{name}" is not a demand. Use a name that ends in _kw, like coincident_kw.'
                )
        if tariff.feed:
            yield from (TariffProblem("feed", "", fault) for fault in self._condition(tariff.feed.when))
        if tariff.charge_of(kinds.CarriedCredit) and not tariff.feed:
            yield TariffProblem("feed", "", "a carried_credit charge needs a feed to give it the excess. Add one.")

    def _placed(self, section: str, entry: NamedClause, particular: Iterator[str]) -> Iterator[TariffProblem]:
        faults = [fault for name in quantities_of(entry) for fault in self._reference(name)]
        faults += [fault for name in facts_of(entry) for fault in self._fact(name)]
        faults += [fault for price in prices_of(entry) for fault in self._price(price)]
        faults += [*self._condition(entry.when), *self._condition(entry.unless), *particular]
        return (TariffProblem(section, entry.id, fault) for fault in dict.fromkeys(faults))

    def _unit(self, name: str) -> str:
        """Empty where the name is not known."""
        if name in self.units:
            return self.units[name]
        found = find_measure(name)
        periods = ("", *(period.id for period in self.tariff.time_of_use))
        return found.unit if found and (found.time_of_use in periods or name in self.tariff.supplied) else ""

    def _reference(self, name: str) -> Iterator[str]:
        found = find_measure(name)
        if name in self.units or name in self.unreadable or (found and found.time_of_use in self.unreadable):
            return
        if name in self.tariff.quantities:
            yield f'"{name}" is defined further down. Move it above this entry.'
        elif not self._unit(name):
            hint = words.suggestion(name, [*self.units, "kwh", "kw", "kvarh", *VOLUMES])
            yield f'"{name}" is neither a measurement nor a quantity.{hint}'
        elif found and found.is_demand and not self.tariff.demand and name not in self.tariff.supplied:
            yield f'"{name}" needs the demand window. Add demand = {{ minutes = 15, window = "sliding" }}.'

    def _fact(self, name: str) -> Iterator[str]:
        if name not in self.tariff.facts and name not in self.unreadable:
            yield f'there is no fact "{name}". Add a [[fact]] for it.'

    def _season(self, name: str) -> Iterator[str]:
        if name not in self.tariff.seasons and "seasons" not in self.unreadable:
            yield f'there is no season "{name}". Add it under seasons.'

    def _price(self, price: Price) -> Iterator[str]:
        tariff = self.tariff
        if price.factor and price.factor not in tariff.factors and price.factor not in self.unreadable:
            yield f'there is no factor "{price.factor}". Add a [[factor]] for it.'
        if price.fact and price.fact in tariff.facts and not _is_numeric(tariff, price.fact):
            yield f'the fact "{price.fact}" is not a number, so it cannot be a price.'
        for name in filter(None, (price.fact, price.by_fact)):
            yield from self._fact(name)
        if price.by_season is not None:
            for season in price.by_season:
                yield from self._season(season)
            for season in tariff.seasons or ["any season"]:
                if season not in price.by_season:
                    yield f"there is no price for {season}. Add one to by_season."
        if price.by_fact and price.by_fact in tariff.facts:
            for choice in set(tariff.facts[price.by_fact].choices) - set(price.values):
                yield f"there is no price for {price.by_fact} = {choice}. Add one to values."

    def _condition(self, condition: Condition) -> Iterator[str]:
        for name, test in condition.items():
            if name == SEASON:
                yield from (fault for season in test.one_of for fault in self._season(season))
            elif name not in self.tariff.facts:
                yield from self._reference(name)
            elif choices := self.tariff.facts[name].choices:
                for value in set(test.one_of) - set(choices):
                    yield f'"{value}" is not a choice of {name}. Use {words.series(choices, "or")}.'
            worded = name == SEASON or (name in self.tariff.facts and not _is_numeric(self.tariff, name))
            if test.bounds and worded:
                yield f'"{name}" is not a number, so it cannot be above or below anything.'
            for bound in test.bounds.values():
                yield from (fault for price in bound.walk() for fault in self._price(price))

    def _unit_of(self, quantity: kinds.Quantity) -> str:
        if isinstance(quantity, kinds.FromFact):
            return self.tariff.facts[quantity.fact].unit if quantity.fact in self.tariff.facts else ""
        return OWN_UNITS.get(type(quantity)) or self._unit(quantities_of(quantity)[0])

    def _must_be(self, name: str | None, *units: str) -> Iterator[str]:
        unit = self._unit(name) if name else ""
        if unit and all(units) and unit not in units:
            yield f'"{name}" is in {unit}, where {words.series(units, "or")} is needed. Name another quantity.'

    def _quantity(self, quantity: kinds.Quantity) -> Iterator[str]:
        if (self._unit(quantity.id) and quantity.id not in self.units) or quantity.id in self.tariff.facts:
            yield "a measurement or a fact has this id. Choose another."
        match quantity:
            case kinds.Sum() | kinds.Greatest() | kinds.Choice() | kinds.Excess(share=None):
                first, *others = quantities_of(quantity)
                yield from (fault for name in others for fault in self._must_be(name, self._unit(first)))
            case kinds.PowerFactor():
                yield from self._must_be(quantity.of, "kWh")
                yield from self._must_be(quantity.reactive, "kVArh")
            case kinds.WinterAverage() if quantity.of not in VOLUMES:
                yield f"a winter average is of {words.series(VOLUMES, 'or')}. Name one of them."
            case kinds.Ratchet(from_season=str(season)):
                yield from self._season(season)
            case kinds.Contract() | kinds.DailyDemandSum() | kinds.EnergyAbove():
                yield from (fault for name in quantities_of(quantity) for fault in self._must_be(name, "kW"))
                yield from self._reference("kw")
                if isinstance(quantity, kinds.DailyDemandSum) and quantity.time_of_use:
                    yield from self._reference(f"{quantity.time_of_use}_days")

    def _charge(self, charge: kinds.Charge) -> Iterator[str]:
        match charge:
            case kinds.PerUnit():
                yield from self._must_be(charge.of, *_GROUP_UNITS.get(charge.group, ("",)))
                yield from self._must_be(charge.for_days, "day")
                yield from self._must_be(charge.blocks_on, self._unit(charge.of))
                yield from self._blocks(charge.blocks)
            case kinds.Riders() | kinds.CapacityTrueUp():
                yield from self._must_be(charge.of, "kWh")
            case kinds.OtherSchedule():
                yield from self._must_be(charge.level, "kW")
                if self.tariff.demand and not self.tariff.demand.minutes:
                    yield "splitting a load needs the demand's minutes. Add them."
                yield from self._reference("kw")
            case kinds.Minimum():
                highest = [charge.plus_highest.charge] if charge.plus_highest else []
                for name in {*charge.plus, *highest} - self.charges - self.unreadable:
                    yield f'there is no charge "{name}" above this one. Correct the name, or move it up.'
                for other in self.tariff.charge:
                    if other.id in highest and not isinstance(other, kinds.PerUnit):
                        yield f'plus_highest looks back on a per_unit charge, and "{other.id}" is not one.'

    def _blocks(self, blocks: tuple[kinds.PriceBlock, ...]) -> Iterator[str]:
        if blocks and blocks[-1].limits:
            yield "the last block is closed, so use above it has no price. Remove its limit."
        if not all(block.limits for block in blocks[:-1]):
            yield "only the last block may be open. Give the others an up_to."
        for block, following in pairwise(blocks):
            alike = all(getattr(block, key) == getattr(following, key) for key in ("per_day", "per_kw", "within"))
            if alike and block.up_to and following.up_to and following.up_to <= block.up_to:
                yield f"up_to is cumulative, so {following.up_to} must be more than {block.up_to}."
        for block in blocks:
            if block.within and block.within.up_to is None:
                yield "within needs the limit of the larger block. Give it an up_to."
            for limit in block.limits:
                yield from self._must_be(limit.per_kw, "kW", "hp")


def _is_numeric(tariff: Tariff, fact: str) -> bool:
    return tariff.facts[fact].kind in (FactKind.WHOLE, FactKind.NUMBER, FactKind.MONEY)
