"""A tariff's quantities in one period, and in the periods that it looks back on."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from edmond_desk.metering.usage import Gauge
from edmond_desk.rating import quantities
from edmond_desk.rating.base_scope import BaseScope
from edmond_desk.rating.determinant import Determinant
from edmond_desk.rating.inputs import State
from edmond_desk.rating.netting import Netting
from edmond_desk.rating.volume import billed_volume
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values import words
from edmond_desk.values.measures import VOLUMES, measure
from edmond_desk.values.messages import say
from edmond_desk.values.period import DAY


class Scope(BaseScope):
    def __init__(
        self, tariff: Tariff, sheet: Worksheet, gauge: Gauge | None = None, feed: Netting | None = None
    ) -> None:
        super().__init__(tariff, sheet, gauge)
        self.feed = feed
        self.amounts: dict[str, Decimal | None] = {}
        """What later bills have found this period's charges to come to."""

    def figure(self, name: str) -> Determinant | None:
        if name in self._figures:
            return self._figures[name]
        figure: Determinant | None
        if not (self.feed or name in self.tariff.own_figures or name in VOLUMES):
            figure = Determinant(self.gauge.value(name), measure(name).unit)
        elif entry := self.tariff.quantities.get(name):
            figure = quantities.work_out(entry, self)
        elif name in self.tariff.optional and not self.gauge.has(name):
            figure = None
        elif name in VOLUMES:
            figure = billed_volume(VOLUMES[name], self)
        elif name in self.tariff.supplied:
            entered = say("The {measure} entered for this period.", measure=measure(name).label)
            figure = Determinant(self.gauge.value(name), measure(name).unit, (entered,))
        else:
            figure = (self.feed and self.feed(name)) or Determinant(self.gauge.value(name), measure(name).unit)
        self._figures[name] = figure
        return figure

    def adjusts(self, name: str) -> bool:
        """Whether it bills other than the volume metered."""
        return name in VOLUMES and (figure := self.figure(name)) is not None and bool(figure.working)

    def earlier(self, months: int, own_versions: bool = False) -> Iterator[Scope]:
        history, sources = self.sheet.state.history, self.sheet.sources
        first_month = self.inputs.month.plus(1 - months)
        since, recorded = self.inputs.served_since, history[0].inputs if history else self.inputs
        if since and since < recorded.period.start and recorded.month > first_month:
            self.sheet.flags.append(
                f"There is no usage on record before {words.day(recorded.period.start)}, though service began "
                f"on {words.day(since)}. The {months}-month look-back may be too low."
            )
        # By the identity of each period's inputs and of its version, which its scope keeps alive.
        scopes: dict[tuple[int, int], Scope] = sources.kept(Scope, dict)
        tariff = self.tariff
        for index, past in enumerate(history):
            inputs = past.inputs
            if inputs.month < first_month:
                continue
            if own_versions:
                tariff = sources.tariffs.on(self.tariff.id, inputs.period.end - DAY)
            scope = scopes.get(key := (id(inputs), id(tariff)))
            if scope is None:
                scope = scopes[key] = Scope(tariff, Worksheet(inputs, State(history[:index]), sources, True))
            yield scope
            if scope.sheet.factors or scope.sheet.left_out:
                self.sheet.absorb(scope.sheet)

    def fed_by(self, option: Scope) -> Scope:
        """With the kWh that a generation option feeds it in place of those delivered. Itself where there are none."""
        feed = option.tariff.feed
        if feed is None or not option.meets(feed.when):
            return self
        return Scope(self.tariff, self.sheet, self.gauge, Netting(option.tariff, feed, self.gauge))

    def as_fed(self, group: Group) -> Scope:
        """An earlier period as that group of charges saw it, through any generation option that it had."""
        if not self.inputs.generation:
            return self
        option = self.sheet.sources.tariffs.on(self.inputs.generation, self.inputs.period.end - DAY)
        if option.feed is None or group not in option.feed.groups:
            return self
        return self.fed_by(Scope(option, self.sheet, self.gauge))
