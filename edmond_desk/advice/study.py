"""What a comparison is made from: the usage on record, a service to try it on, and changes to the usage."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from edmond_desk.rating.inputs import BillInputs, Rider, Sources
from edmond_desk.tariff.library import Library
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record

MONTHS = 12


class Plan(Record, frozen=True):
    schedule: str
    generation: str = ""
    facts: dict[str, str] = {}


class Levers(Record, frozen=True):
    """All in percent. A `power_factor` of zero leaves it as metered."""

    shift: Decimal = ZERO
    trim: Decimal = ZERO
    power_factor: Decimal = ZERO
    use: Decimal = ZERO

    def __bool__(self) -> bool:
        return any((self.shift, self.trim, self.power_factor, self.use))


NO_LEVERS = Levers()


@dataclass(frozen=True)
class Study:
    """The last `shown` of `periods` are priced, and those before feed the look-backs."""

    periods: Sequence[BillInputs]
    shown: int
    read_on: Library
    """The versions in force when the reads were taken. `sources` has those to price on."""
    sources: Sources
    riders_for: Callable[[str, RevenueMonth], tuple[Rider, ...]] | None = None
    """None keeps each period's own."""
    counts_bank: bool = True
    own_factors: Mapping[date, Mapping[str, Decimal]] = field(default_factory=dict)
    """By a period's first day, for bills that share a month but not its factors."""

    @property
    def priced(self) -> Sequence[BillInputs]:
        return self.periods[-self.shown :]

    @property
    def months(self) -> list[RevenueMonth]:
        return sorted({each.month for each in self.priced})

    @property
    def estimated_reads(self) -> list[str]:
        """A sentence that names them, if there are any."""
        months = [each.month.short for each in self.priced if each.usage.estimated]
        return [f"The reads of {words.series(months)} were estimated."] if months else []

    def sources_of(self, inputs: BillInputs) -> Sources:
        if (own := self.own_factors.get(inputs.period.start)) is None:
            return self.sources
        return self.sources.changed(factors={**self.sources.factors, inputs.month: own})

    def on_tariffs(self, tariffs: Library) -> "Study":
        return replace(self, sources=self.sources.changed(tariffs=tariffs))


def last_year(periods: Sequence[BillInputs]) -> tuple[list[BillInputs], int]:
    """The periods of the last two years, and how many of them are in the last one."""
    ages = [(each, periods[-1].month.since(each.month)) for each in periods]
    return [each for each, age in ages if age < 2 * MONTHS - 1], sum(age < MONTHS for _, age in ages)
