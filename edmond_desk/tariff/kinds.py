"""The closed set of quantity and charge kinds. docs/tariff-format.md describes each."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from edmond_desk.tariff.parts import CalendarMonth, Label, Months, Name, NamedClause, Number, Part, Price
from edmond_desk.tariff.vocabulary import ACCOUNT_GROUPS, Frequency, Group
from edmond_desk.values.figures import ONE, ZERO
from edmond_desk.values.messages import term

WINTER_MONTHS, WINTER_APPLIES_FROM = (12, 1, 2), 4


def _schedule_group(group: Group) -> Group:
    if group in ACCOUNT_GROUPS:
        raise ValueError(f"the {group} group comes from the account, not from a schedule. Choose another group")
    return group


ChargeGroup = Annotated[Group, AfterValidator(_schedule_group)]


class Sum(NamedClause):
    kind: Literal["sum"]
    of: Annotated[tuple[Name, ...], Field(min_length=1)]


class Greatest(NamedClause):
    kind: Literal["greatest"]
    of: Annotated[tuple[Name, ...], Field(min_length=1)]


class Choice(NamedClause):
    """`of` where the conditions hold, else `otherwise`."""

    kind: Literal["choice"]
    of: Name
    otherwise: Name


class Excess(NamedClause):
    """What `of` has above a fixed allowance, or above a share of another quantity."""

    kind: Literal["excess"]
    of: Name
    over: Number | None = None
    over_quantity: Name | None = None
    share: Number | None = None

    @model_validator(mode="after")
    def _one_allowance(self) -> Self:
        if (self.over is None) == (self.over_quantity is None) or (self.over is not None and self.share):
            raise ValueError("give either over, or over_quantity with an optional share")
        return self


class Scale(NamedClause):
    """`of` × `times` / `over`. Where the conditions fail, `of` unchanged."""

    kind: Literal["scale"]
    of: Name
    times: Price
    over: Price | None = None
    over_quantity: Name | None = None


class PowerFactor(NamedClause):
    kind: Literal["power_factor"]
    of: Name = "kwh"
    reactive: Name = "kvarh"


class Ratchet(NamedClause):
    """The greater of `of` and a share of its highest value in the look-back."""

    kind: Literal["ratchet"]
    of: Name
    share: Annotated[Number, Field(gt=0, le=1)]
    months: Months
    from_season: Name | None = None
    from_months: tuple[CalendarMonth, ...] = ()


class FromFact(NamedClause):
    """An account fact, times a number. There is none where the fact is blank."""

    kind: Literal["fact"]
    fact: Name
    times: Number


class Contract(NamedClause):
    """A contracted kW that rises for good, to the next multiple of `step`, when `rises_with` passes it."""

    kind: Literal["contract"]
    fact: Name
    rises_with: Name
    step: Annotated[Number, Field(gt=0)] = ONE
    at_most: Price | None = None


class DailyDemandSum(NamedClause):
    """The sum of each day's maximum. Where the conditions hold, no day counts for more than `cap`."""

    kind: Literal["daily_demand"]
    time_of_use: Name | None = None
    cap: Name | None = None


class EnergyAbove(NamedClause):
    """The kWh that each demand block has above a level of kW."""

    kind: Literal["energy_above"]
    level: Name


class WinterAverage(NamedClause):
    """The mean of `of` in the revenue `months`, used for a year from the bill of the month `applies_from`."""

    kind: Literal["winter_average"]
    of: Name
    months: Annotated[tuple[CalendarMonth, ...], Field(min_length=1)] = WINTER_MONTHS
    applies_from: CalendarMonth = WINTER_APPLIES_FROM
    default: Annotated[Number, Field(ge=0)] | None = None
    no_more_than: Annotated[Number, Field(gt=0)] | None = None
    or_actual_if_less: bool = False


Quantity = Annotated[
    Sum
    | Greatest
    | Choice
    | Excess
    | Scale
    | PowerFactor
    | Ratchet
    | FromFact
    | Contract
    | DailyDemandSum
    | EnergyAbove
    | WinterAverage,
    Field(discriminator="kind"),
]


class BaseCharge(NamedClause):
    group: ChargeGroup
    says: Annotated[str, AfterValidator(term)] = ""


class Fixed(BaseCharge):
    kind: Literal["fixed"]
    price: Price
    per: Frequency = Frequency.MONTH


class BlockLimit(Part):
    """A cumulative `up_to`, which may be for each day, each unit of a demand, or both."""

    up_to: Annotated[Number, Field(gt=0)] | None = None
    per_day: bool = False
    per_kw: Name | None = None


class PriceBlock(BlockLimit):
    """Ends at its own limit, or at that of the larger block that it lies `within`, whichever comes first."""

    price: Price
    within: BlockLimit | None = None

    @property
    def limits(self) -> tuple[BlockLimit, ...]:
        """Empty for an open block."""
        outer = (self.within,) if self.within else ()
        return outer if self.up_to is None else (self, *outer)


class PerUnit(BaseCharge):
    kind: Literal["per_unit"]
    of: Name
    price: Price | None = None
    blocks: tuple[PriceBlock, ...] = ()
    blocks_on: Name | None = None
    """The blocks count this larger quantity, and `of` has its proportion of each."""
    per_day: bool = False
    for_days: Name | None = None
    paid_to_customer: bool = False

    @model_validator(mode="after")
    def _price_or_blocks(self) -> Self:
        if (self.price is None) == (not self.blocks):
            raise ValueError("give either price or blocks")
        return self


class Candidate(Part):
    label: Label
    charge: Annotated[tuple[PerUnit, ...], Field(min_length=1)]


class GreaterOf(BaseCharge):
    kind: Literal["greater_of"]
    candidate: Annotated[tuple[Candidate, ...], Field(min_length=2)]


class HighestCharge(Part):
    charge: Name
    months: Months


class Minimum(BaseCharge):
    """Tops up the lines above it. `plus` names charges, `plus_groups` whole groups."""

    kind: Literal["minimum"]
    amount: Price | None = None
    per: Frequency = Frequency.MONTH
    plus: tuple[Name, ...] = ()
    plus_groups: tuple[ChargeGroup, ...] = ()
    plus_highest: HighestCharge | None = None
    or_fact: Name | None = None


class Percent(BaseCharge):
    kind: Literal["percent"]
    percent: Price


class Riders(BaseCharge):
    """A line for each rider that the utility has set up."""

    kind: Literal["riders"]
    of: Name


class OtherSchedule(BaseCharge):
    """Bills the load above `level` under the schedule that an account fact names."""

    kind: Literal["schedule"]
    fact: Name
    level: Name
    without_groups: tuple[ChargeGroup, ...] = ()


class CarriedCredit(BaseCharge):
    """Banks each period's excess at a dated price, and spends it on later bills."""

    kind: Literal["carried_credit"]
    price: Price
    price_by_time_of_use: dict[Name, Price] = {}
    lowest_price: Annotated[Number, Field(ge=0)] = ZERO
    against: tuple[ChargeGroup, ...]
    payout_over: Number
    payout_after_months: Months


class CapacityTrueUp(BaseCharge):
    """Takes back `paid` − `earned` on a contract year's kWh if the season's capacity factor falls short."""

    kind: Literal["capacity_true_up"]
    of: Name
    paid: Price
    earned: Price
    capacity: Name
    starts: Name
    months: Annotated[tuple[CalendarMonth, ...], Field(min_length=1)]
    at_least_percent: Number


class Guarantee(BaseCharge):
    """Credits, once, what the first months cost above the previous schedule."""

    kind: Literal["guarantee"]
    starts: Name
    previous: Name
    otherwise: str
    months: Months


Charge = Annotated[
    Fixed | PerUnit | GreaterOf | Minimum | Percent | Riders | OtherSchedule | CarriedCredit
    | CapacityTrueUp | Guarantee,
    Field(discriminator="kind"),
]  # fmt: skip
