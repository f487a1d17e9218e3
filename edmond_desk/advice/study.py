"""What a comparison is made from: the usage on record, and a service to try it on."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec.structs import replace

from edmond_desk.advice.loads.buildings import Building
from edmond_desk.advice.metered import Metered, known
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Rider, Sources
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.lazy import Lazy
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record

if TYPE_CHECKING:  # They bring numpy, and the window needs `Plan` before it shows.
    from edmond_desk.advice.loads.estimate import MonthLoad
    from edmond_desk.advice.loads.model import LoadModel

MONTHS = 12


class Plan(Record, frozen=True):
    schedule: str
    generation: str = ""
    facts: dict[str, str] = {}


class Study(Record, frozen=True, dict=True, gc=True):
    """The last `shown` of `periods` are priced, and those before feed the look-backs."""

    periods: Sequence[BillInputs]
    shown: int
    read_on: Library
    """The versions in force when the reads were taken. `sources` has those to price on."""
    sources: Sources
    model: LoadModel
    building: Building = Building()
    riders_for: Callable[[str, RevenueMonth], tuple[Rider, ...]] | None = None
    """None keeps each period's own."""
    counts_bank: bool = True
    own_factors: Mapping[date, Mapping[str, Decimal]] = {}
    """By a period's first day, for bills that share a month but not its factors."""

    @property
    def priced(self) -> Sequence[BillInputs]:
        return self.periods[-self.shown :]

    @property
    def months(self) -> list[RevenueMonth]:
        return sorted({inputs.month for inputs in self.priced})

    @property
    def is_one_year(self) -> bool:
        return len(self.months) == MONTHS

    def tariff_read_on(self, inputs: BillInputs) -> Tariff:
        return self.read_on.on(inputs.schedule or inputs.generation, inputs.period.start)

    @Lazy
    def metered(self) -> dict[Period, Metered]:
        return {
            inputs.period: Metered(gauge_for(self.tariff_read_on(inputs), inputs, self.sources))
            for inputs in self.periods
        }

    @Lazy
    def loads(self) -> dict[Period, MonthLoad]:
        """Of each period whose kWh are known."""
        from edmond_desk.advice.loads.estimate import estimate_loads

        months = [month for month in self.metered.values() if known(month.gauge, "kwh") is not None]
        return {load.reads.period: load for load in estimate_loads(months, self.building, self.model)}

    def on_tariffs(self, tariffs: Library) -> Study:
        return replace(self, sources=self.sources.changed(tariffs=tariffs))


def last_year(periods: Sequence[BillInputs]) -> tuple[list[BillInputs], int]:
    """The periods of the last two years, and how many of them are in the last one."""
    ages = [(inputs, periods[-1].month.since(inputs.month)) for inputs in periods]
    return [inputs for inputs, age in ages if age < 2 * MONTHS - 1], sum(age < MONTHS for _, age in ages)
