"""One version of a tariff applied to one period: its measurements, facts, prices and conditions."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from edmond_desk.metering.usage import Gauge, MeteringRules
from edmond_desk.rating.bill import Share
from edmond_desk.rating.determinant import Determinant
from edmond_desk.rating.inputs import BillInputs, Rules, Sources
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.tariff.facts import fact_value, passes
from edmond_desk.tariff.hours import remaining_period, timed_spans
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import Condition, NamedClause, Price
from edmond_desk.tariff.vocabulary import SEASON, Averaging, FactKind
from edmond_desk.values import words
from edmond_desk.values.meter_sizes import parse_meter_size
from edmond_desk.values.period import Period, RevenueMonth, outside
from edmond_desk.values.refusal import Missing, Refusal


@lru_cache(maxsize=4096)
def _terms(tariff: Tariff, period: Period, month: RevenueMonth, rules: Rules) -> MeteringRules:
    """The calendar, which every account read on those days shares."""
    span, demand = period.span(rules.zone), tariff.demand
    timed = timed_spans(tariff, period, tariff.season(month.month), rules.zone, rules.holidays)
    return MeteringRules(
        span,
        timed,
        remaining_period(tariff),
        outside(span, tuple(hours for spans in timed.values() for hours in spans)),
        (demand.minutes or 0) if demand else 0,
        demand is not None and demand.window == Averaging.SLIDING,
        tariff.rounding.quantities,
        demand is not None and (demand.or_coarser or not demand.minutes),
        tariff.supplied,
    )


def gauge_for(tariff: Tariff, inputs: BillInputs, sources: Sources) -> Gauge:
    terms = _terms(tariff, inputs.period, inputs.month, inputs.rules)
    return Gauge(inputs.usage, sources.intervals, inputs.period, inputs.rules.zone, terms, inputs.suspended)


class BaseScope(ABC):
    """All that a quantity is worked out from. `Scope` adds the quantities themselves."""

    def __init__(self, tariff: Tariff, sheet: Worksheet, gauge: Gauge | None = None) -> None:
        self.tariff, self.sheet, self.inputs = tariff, sheet, sheet.inputs
        self.gauge = gauge or gauge_for(tariff, sheet.inputs, sheet.sources)
        self.season = tariff.season(sheet.inputs.month.month)
        self._figures: dict[str, Determinant | None] = {}

    @abstractmethod
    def figure(self, name: str) -> Determinant | None:
        """None where the tariff marks the measurement as optional and nothing measures it."""

    @abstractmethod
    def earlier(self, months: int) -> Iterator["BaseScope"]:
        """The earlier periods among the last `months` revenue months, measured on this schedule's terms."""

    @property
    def proration(self) -> tuple[Share, ...]:
        if not self.inputs.rules.prorate:
            return ()
        days, rule = self.inputs.billed_days, self.tariff.proration
        return () if rule.is_normal(days) else (Share(days, rule.month_days),)

    @property
    def part_served(self) -> tuple[Share, ...]:
        """For a service that started or stopped within the bill, its share of the days."""
        days, whole = self.inputs.period.days, self.inputs.whole_days
        return (Share(days, whole),) if whole and whole != days else ()

    def fact(self, name: str) -> str | None:
        value = fact_value(self.tariff, self.inputs.facts, name)
        return self._priced_size(name, value) if self.tariff.facts[name].kind is FactKind.METER_SIZE else value

    def _priced_size(self, name: str, given: str | None) -> str:
        """Otherwise a size with no price would meet no charge's condition, and be billed nothing."""
        code, sizes = self.tariff.code, self.tariff.facts[name].choices
        if given is None:
            raise Missing(f"{code} is priced by meter size, and the service has none. Enter the meter size.", name)
        if (size := parse_meter_size(given)) not in sizes:
            raise Missing(
                f"{code} has no price for the meter size {size}, only for {words.series(sizes)}. "
                "Correct the service's meter size, or add that size to the schedule.",
                name,
            )
        return size

    def needed_fact(self, name: str) -> str:
        value = self.fact(name)
        if value is None:
            label = words.lower(self.tariff.facts[name].label)
            raise Missing(f"{self.tariff.code} needs the {label} ({name}). Enter it on the account.", name)
        return value

    def chosen(self, price: Price) -> Price:
        """The number, factor or fact that a table of prices comes down to."""
        while price.by_season or price.by_fact:
            key = self.needed_fact(price.by_fact) if price.by_fact else self.season
            table = price.by_season or price.values
            if key not in table:
                raise Refusal(f"{self.tariff.code} has no price for {price.by_fact} {key}. Check the account.")
            price = table[key]
        return price

    def price(self, price: Price) -> Decimal:
        if (number := price.number) is None:
            price = self.chosen(price)
            number = price.number
        if number is not None:
            return number
        if price.factor:
            return self.sheet.factor(self.tariff, price.factor, self.inputs.month)
        return Decimal(self.needed_fact(price.fact or ""))

    def value_of(self, name: str, only_if_measured: bool = False) -> str | Decimal | None:
        if name == SEASON:
            return self.season
        if name in self.tariff.facts:
            return self.fact(name)
        if only_if_measured and name not in self.tariff.quantities and not self.gauge.has(name):
            return None
        figure = self.figure(name)
        return figure.value if figure else None

    def meets(self, condition: Condition) -> bool:
        for name, test in condition.items():
            if not passes(test, self.value_of(name, test.given is not None), self.price):
                return False
        return True

    def applies(self, entry: NamedClause) -> bool:
        when, unless = entry.when, entry.unless
        return (not when or self.meets(when)) and not (unless and self.meets(unless))

    def working_of_conditions(self, entry: NamedClause) -> tuple[str, ...]:
        """The working of the quantities that decided whether an entry applies."""
        working: tuple[str, ...] = ()
        for name in entry.decided_by:
            if figure := self._figures.get(name):
                working += figure.working
        return working

    def not_on_record(self, months: list[str], what: str) -> None:
        if months:
            self.sheet.flags.append(
                f"No {what} is on record for {words.series(months)}, so the look-back leaves "
                f"{'that month' if len(months) == 1 else 'those months'} out."
            )
