"""One version of a tariff applied to one period: its facts, prices, conditions and quantities."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from edmond_desk.metering.usage import Gauge, Terms
from edmond_desk.rating import quantities
from edmond_desk.rating.bill import Share
from edmond_desk.rating.inputs import BillInputs, Past, Sources, State
from edmond_desk.rating.netting import Netting
from edmond_desk.rating.quantities import Figure
from edmond_desk.rating.sheet import Sheet
from edmond_desk.tariff.facts import fact_value, passes
from edmond_desk.tariff.hours import remaining_period, timed_spans
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import Condition, Entry, Price
from edmond_desk.values import words
from edmond_desk.values.measures import measure
from edmond_desk.values.period import DAY
from edmond_desk.values.refusal import Missing, Refusal


def gauge_for(tariff: Tariff, inputs: BillInputs, sources: Sources) -> Gauge:
    rules, demand = inputs.rules, tariff.demand
    terms = Terms(
        timed_spans(tariff, inputs.period, tariff.season(inputs.month.month), rules.zone, rules.holidays),
        remaining_period(tariff),
        (demand.minutes or 0) if demand else 0,
        demand is not None and demand.window == "sliding",
        tariff.rounding.quantities,
        demand is not None and (demand.or_coarser or not demand.minutes),
    )
    return Gauge(inputs.usage, sources.intervals, inputs.period, rules.zone, terms, inputs.suspended)


class Scope:
    def __init__(self, tariff: Tariff, sheet: Sheet, gauge: Gauge | None = None, feed: Netting | None = None) -> None:
        self.tariff, self.sheet, self.inputs, self.feed = tariff, sheet, sheet.inputs, feed
        self.gauge = gauge or gauge_for(tariff, sheet.inputs, sheet.sources)
        self.season = tariff.season(sheet.inputs.month.month)
        self._figures: dict[str, Figure | None] = {}

    @property
    def proration(self) -> tuple[Share, ...]:
        days, rule = self.inputs.period.days, self.tariff.proration
        return (Share(days, rule.month_days),) if self.inputs.rules.prorate and not rule.is_normal(days) else ()

    def figure(self, name: str) -> Figure | None:
        """None where the tariff marks the measurement as optional and nothing measures it."""
        if name not in self._figures:
            self._figures[name] = self._work_out(name)
        return self._figures[name]

    def _work_out(self, name: str) -> Figure | None:
        if name in self.tariff.quantities:
            return quantities.work_out(self.tariff.quantities[name], self)
        if name in self.tariff.optional and not self.gauge.has(name):
            return None
        fed = self.feed(name) if self.feed else None
        return fed or Figure(self.gauge.value(name), measure(name).unit)

    def fact(self, name: str) -> str | None:
        return fact_value(self.tariff, self.inputs.facts, name)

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
        price = self.chosen(price)
        if price.number is not None:
            return price.number
        if price.factor:
            return self.sheet.factor(self.tariff, price.factor, self.inputs.month)
        return Decimal(self.needed_fact(price.fact or ""))

    def value_of(self, name: str, only_if_measured: bool = False) -> str | Decimal | None:
        if name == "season":
            return self.season
        if name in self.tariff.facts:
            return self.fact(name)
        if only_if_measured and name not in self.tariff.quantities and not self.gauge.has(name):
            return None
        figure = self.figure(name)
        return figure.value if figure else None

    def meets(self, condition: Condition) -> bool:
        return all(
            passes(
                test,
                self.value_of(name, only_if_measured=test.given is not None),
                {id(bound): self.price(bound) for bound in test.bounds},
            )
            for name, test in condition.items()
        )

    def applies(self, entry: Entry) -> bool:
        return (not entry.when or self.meets(entry.when)) and not (entry.unless and self.meets(entry.unless))

    def working_of_conditions(self, entry: Entry) -> tuple[str, ...]:
        """The working of the quantities that decided whether an entry applies."""
        if not (entry.when or entry.unless):
            return ()
        decided = (self._figures.get(name) for name in (*entry.when, *entry.unless))
        return tuple(text for figure in decided if figure for text in figure.working)

    def earlier(self, months: int, own_versions: bool = False) -> Iterator[Scope]:
        """The earlier periods among the last `months` revenue months, measured on this schedule's terms."""
        history, sources = self.sheet.state.history, self.sheet.sources
        first_month = self.inputs.month.plus(1 - months)
        since, recorded = self.inputs.served_since, history[0].inputs if history else self.inputs
        if since and since < recorded.period.start and recorded.month > first_month:
            self.sheet.flags.append(
                f"There is no usage on record before {words.day(recorded.period.start)}, though service began "
                f"on {words.day(since)}. The {months}-month look-back may be too low."
            )
        for index, past in enumerate(history):
            if past.inputs.month < first_month:
                continue
            tariff = self.tariff
            if own_versions:
                tariff = sources.tariffs.on(tariff.id, past.inputs.period.end - DAY)
            scope = sources.kept(tariff, partial(_scope_of, tariff, history, index, sources), past.inputs)
            yield scope
            self.sheet.absorb(scope.sheet)

    def fed_by(self, option: Scope) -> Scope:
        """With the kWh that a generation option feeds it in place of those delivered. Itself where there are none."""
        feed = option.tariff.feed
        if feed is None or not option.meets(feed.when):
            return self
        return Scope(self.tariff, self.sheet, self.gauge, Netting(option.tariff, feed, self.gauge))

    def as_fed(self, group: str) -> Scope:
        """An earlier period as that group of charges saw it, through any generation option that it had."""
        if not self.inputs.generation:
            return self
        option = self.sheet.sources.tariffs.on(self.inputs.generation, self.inputs.period.end - DAY)
        if option.feed is None or group not in option.feed.groups:
            return self
        return self.fed_by(Scope(option, self.sheet, self.gauge))

    def not_on_record(self, months: list[str], what: str) -> None:
        if months:
            self.sheet.flags.append(
                f"No {what} is on record for {words.series(months)}, so the look-back leaves "
                f"{'that month' if len(months) == 1 else 'those months'} out."
            )


def _scope_of(tariff: Tariff, history: tuple[Past, ...], index: int, sources: Sources) -> Scope:
    return Scope(tariff, Sheet(history[index].inputs, State(history[:index]), sources))
