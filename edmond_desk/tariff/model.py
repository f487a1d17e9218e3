"""One dated version of a schedule, as its file states it."""

from datetime import date
from functools import cached_property
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, Field

from edmond_desk.tariff.kinds import BaseCharge, Charge, ChargeGroup, Quantity, WinterAverage
from edmond_desk.tariff.parts import CalendarMonth, Clause, Condition, Label, Months, Name, Number, Part, Text, Word
from edmond_desk.tariff.vocabulary import (
    Averaging,
    EnergyFlow,
    FactKind,
    FactorUnit,
    FederalHoliday,
    TariffKind,
    Weekdays,
)
from edmond_desk.values.issuers import issuer_of, without_issuer
from edmond_desk.values.measures import VOLUMES, MeasureKind, find_measure
from edmond_desk.values.messages import joined, term
from edmond_desk.values.services import ELECTRIC, SEWER, WATER

C = TypeVar("C", bound=BaseCharge)
ScheduleId = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_-]*/[A-Za-z0-9][A-Za-z0-9._-]*$", max_length=60)]
MonthDay = Annotated[str, Field(pattern=r"^(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$")]
Clock = Annotated[str, Field(pattern=r"^(([01][0-9]|2[0-3]):[0-5][0-9]|24:00)$")]


class DemandWindow(Part):
    """With no `minutes`, the window is the data's own interval. `or_coarser` lets data up to hourly stand in."""

    minutes: Literal[1, 5, 10, 15, 20, 30, 60] | None = None
    window: Averaging
    or_coarser: bool = False
    cite: str = ""
    ruling: str = ""


class Rounding(Part):
    """Decimal places. Each derived figure is rounded as printed, then used."""

    quantities: Annotated[int, Field(ge=0, le=6)] = 3
    power_factor: Annotated[int, Field(ge=0, le=6)] = 2
    prices: Annotated[int, Field(ge=2, le=9)] = 6
    carry_part_units: bool = False
    """A volume is billed in whole thousands of gallons or CCF, and the rest waits for the next bill."""


class Proration(Part):
    """Where the utility prorates, a period outside `normal_days` is billed as its days / `month_days`."""

    normal_days: tuple[int, int] = (25, 35)
    month_days: Annotated[int, Field(ge=28, le=31)] = 30

    def is_normal(self, days: int) -> bool:
        return self.normal_days[0] <= days <= self.normal_days[1]


class Holidays(Clause):
    names: tuple[FederalHoliday, ...]
    observed: bool


class HoursWindow(Part):
    """`seasons` go by the bill's revenue month and `dates` by the calendar. A holiday counts as a weekend day."""

    seasons: tuple[Name, ...] = ()
    dates: tuple[MonthDay, MonthDay] = ("01-01", "12-31")
    days: Weekdays = Weekdays.ALL
    hours: tuple[Clock, Clock] = ("00:00", "24:00")

    def covers(self, month_day: str) -> bool:
        first, last = self.dates
        return first <= month_day <= last if first <= last else not last < month_day < first

    @cached_property
    def minutes(self) -> tuple[tuple[int, int], ...]:
        """Minutes after midnight. Hours that run past midnight become the day's two ends."""
        start, end = (int(clock[:2]) * 60 + int(clock[3:]) for clock in self.hours)
        return ((start, end),) if start < end else ((0, end), (start, 1440))


class TimeOfUse(Clause):
    """The one with no windows takes all the other hours."""

    id: Name
    windows: tuple[HoursWindow, ...] = ()


class Fact(Part):
    """Something about the account that the schedule needs. It becomes a field of the account form."""

    id: Name
    label: Label
    kind: FactKind
    choices: dict[str, str] = {}
    unit: str = ""
    default: Word | None = None
    from_highest_kw: Months | None = None
    required: bool = False
    required_when: Condition = {}
    when: Condition = {}
    help: str = ""
    cite: str = ""
    ruling: str = ""


class Factor(Part):
    """A figure that the schedule refers to and the utility enters for each month."""

    id: Name
    label: Label
    unit: FactorUnit = FactorUnit.PER_KWH
    seasons: tuple[Name, ...] = ()
    market_hours: Name | None = None


class Availability(Clause):
    """An account that fails it is flagged and still billed, unless it `holds` the bill."""

    says: Annotated[Text, AfterValidator(term)]
    requires: Condition
    when: Condition = {}
    holds: bool = False


class MinimumTerm(Clause):
    months: Months
    may_move_to: tuple[ScheduleId, ...] = ()
    locks: bool = True


class PaymentTerms(Clause):
    due_days: Annotated[int, Field(ge=1, le=120)] | None = None
    late_percent: Number | None = None
    late_on_whole_balance: bool = True
    """With a `late_percent`. Otherwise the charge is on the bill's own unpaid charges."""


class Feed(Clause):
    """What an overlay gives the base schedule's `groups` in place of delivered kWh, period by period."""

    label: Label
    add: tuple[EnergyFlow, ...]
    less: tuple[EnergyFlow, ...]
    groups: tuple[ChargeGroup, ...]
    when: Condition = {}


class Combines(Clause):
    """What an overlay may lie on."""

    alone: bool = False
    needs_time_of_use: bool = False
    not_with: tuple[ScheduleId, ...] = ()


class MarketNode(Clause):
    node: Label


class ReconnectionFee(Part):
    label: Label
    amount: Number


class AgreementTerms(Clause):
    months: Months
    notice_days: Annotated[int, Field(ge=0, le=365)]
    reconnection: tuple[ReconnectionFee, ...] = ()


class Tariff(Part):
    format: Literal[1]
    id: ScheduleId
    name: Label
    issuer_name: Label
    source: Text
    effective: Annotated[date, Field(strict=True)] | None = None
    kind: TariffKind = TariffKind.RETAIL
    service: Annotated[Name, Field(max_length=30)] = ELECTRIC
    sample: bool = False
    notes: tuple[str, ...] = ()
    stands_in_for: tuple[ScheduleId, ...] = ()
    bars_supplementary: bool = False
    meters: Annotated[int, Field(ge=1, le=9)] = 1
    optional: tuple[Name, ...] = ()
    supplied: tuple[Name, ...] = ()
    shows: tuple[Name, ...] = ()
    seasons: dict[Name, tuple[CalendarMonth, ...]] = {}
    rounding: Rounding = Field(default_factory=Rounding)
    proration: Proration = Field(default_factory=Proration)
    demand: DemandWindow | None = None
    holidays: Holidays | None = None
    time_of_use: tuple[TimeOfUse, ...] = ()
    fact: tuple[Fact, ...] = ()
    factor: tuple[Factor, ...] = ()
    quantity: tuple[Quantity, ...] = ()
    charge: Annotated[tuple[Charge, ...], Field(min_length=1)]
    availability: tuple[Availability, ...] = ()
    term: MinimumTerm | None = None
    payment: PaymentTerms | None = None
    feed: Feed | None = None
    combines: Combines | None = None
    market: MarketNode | None = None
    agreement: AgreementTerms | None = None

    # Calendars are cached by version, and the tables inside one cannot be hashed.
    __hash__ = object.__hash__

    @cached_property
    def issuer(self) -> str:
        return issuer_of(self.id)

    @cached_property
    def code(self) -> str:
        return without_issuer(self.id)

    @cached_property
    def title(self) -> str:
        return joined((self.code, self.name), " · ")

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        return {quantity.id: quantity for quantity in self.quantity}

    @cached_property
    def own_figures(self) -> frozenset[str]:
        """The names that it does not simply take from the meter."""
        return frozenset((*self.quantities, *self.optional, *self.supplied))

    @cached_property
    def facts(self) -> dict[str, Fact]:
        return {fact.id: fact for fact in (*PREMISE_FACTS, *self.fact)}

    @cached_property
    def factors(self) -> dict[str, Factor]:
        return {factor.id: factor for factor in self.factor}

    @cached_property
    def winter_averages(self) -> tuple[WinterAverage, ...]:
        return tuple(quantity for quantity in self.quantity if isinstance(quantity, WinterAverage))

    @cached_property
    def priced_on(self) -> tuple[str, ...]:
        """The measurements that its quantities and charges are `of`."""
        entries = [*self.quantity, *self.charge]
        entries += [inner for entry in entries for part in getattr(entry, "candidate", ()) for inner in part.charge]
        given = (getattr(entry, "of", ()) for entry in entries)
        names = dict.fromkeys(name for of in given for name in ([of] if isinstance(of, str) else of))
        return tuple(name for name in names if (found := find_measure(name)) and found.kind != MeasureKind.DAYS)

    @cached_property
    def volume(self) -> str:
        """The measure of volume that it is priced on, if any."""
        return next((name for name in (*self.priced_on, *self.shows) if name in VOLUMES), "")

    @property
    def metered_by(self) -> str:
        """The kind of service whose meter it is billed on, where that is not its own."""
        return WATER if self.service == SEWER and self.volume else ""

    @property
    def has_meter(self) -> bool:
        return self.service in (ELECTRIC, WATER) or bool(self.priced_on and not self.metered_by)

    @cached_property
    def _season_of(self) -> dict[int, str]:
        return {month: season for season, months in self.seasons.items() for month in months}

    def season(self, month: int) -> str:
        return self._season_of.get(month, "")

    @property
    def has_hours(self) -> bool:
        """Whether the time of day matters, and not just the date."""
        windows = (window for period in self.time_of_use for window in period.windows)
        return any(window.minutes != ((0, 1440),) for window in windows)

    def renamed(self, new_id: str) -> "Tariff":
        # Not model_copy, which would keep the cached code.
        fields: dict[str, Any] = {name: new_id if name == "id" else getattr(self, name) for name in Tariff.model_fields}
        return Tariff.model_construct(**fields)

    def charge_of(self, kind: type[C]) -> C | None:
        return next((charge for charge in self.charge if isinstance(charge, kind)), None)


PREMISE_FACTS = (
    Fact(id="phases", label="Phases", kind=FactKind.CHOICE, choices={"1": "Single-phase", "3": "Three-phase"}),
    Fact(
        id="use",
        label="Use",
        kind=FactKind.CHOICE,
        choices={
            "commercial": "Commercial",
            "residential": "Residential",
            "mixed": "Commercial and residential on one meter",
            "municipal_pumping": "Municipal pumping",
        },
    ),
)
"""Known for every premise, so that any schedule can say who may take it."""
