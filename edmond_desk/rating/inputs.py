"""What the calculator is given: one bill's inputs, the state so far, and the figures to look up."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Any, TypeVar, cast

from edmond_desk.metering.usage import Usage
from edmond_desk.tariff.hours import HolidayDate
from edmond_desk.tariff.library import Library
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.office.taxes import Tax
from edmond_desk.values.period import DEFAULT_ZONE, Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC

if TYPE_CHECKING:
    from edmond_desk.metering.intervals import Intervals

T = TypeVar("T")
Factors = Mapping[RevenueMonth, Mapping[str, Decimal]]
"""By month, then by `issuer/name`, or by bare name where one value serves every issuer."""


class Ending(StrEnum):
    """What ends with a bill."""

    NOTHING = ""
    AGREEMENT = "agreement"
    SERVICE = "service"
    """It stops, and the account stays open."""
    TRANSFER = "transfer"
    """The account closes, and its credit moves to the customer's new one."""
    CLOSING = "closing"


class Rules(Record, frozen=True, omit_defaults=True):
    """The utility's own choices."""

    zone: str = DEFAULT_ZONE
    prorate: bool = False
    last_version_only: bool = False
    holidays: tuple[HolidayDate, ...] = ()


class Rider(Record, frozen=True):
    """A charge per kWh that the utility has set up. Its price is the month's factor named `key`."""

    key: str
    label: str


class Recurring(Record, frozen=True):
    """A monthly charge of the account's own, in force for `days` of the period."""

    label: str
    amount: Decimal
    taxable: bool
    days: int


class Transfer(Record, frozen=True):
    """What follows a customer from an old account: the credit, and nothing that belongs to the old service."""

    account: str
    """Blank for credit that was banked in another system."""
    bank: tuple[Lot, ...]
    unvalued: tuple[Unvalued, ...]

    @property
    def source(self) -> str:
        return f"account {self.account}" if self.account else "our earlier records"


class WinterMonth(Record, frozen=True, omit_defaults=True):
    """The water billed in one of the months of a winter average. A month that is not on record is not listed."""

    month: RevenueMonth
    volume: Decimal
    left_out: bool = False
    """By a leak adjustment."""


class BillInputs(Record, frozen=True, omit_defaults=True):
    """One service's, for one period."""

    period: Period
    month: RevenueMonth
    schedule: str = ""
    generation: str = ""
    usage: Usage = Usage()
    facts: dict[str, str] = {}
    riders: tuple[Rider, ...] = ()
    franchise_percent: Decimal | None = None
    tax_percent: Decimal | None = None
    rules: Rules = Rules()
    served_since: date | None = None
    suspended: tuple[Period, ...] = ()
    paid_out: Decimal = ZERO
    """Banked credit paid out since the last bill."""
    ending: Ending = Ending.NOTHING
    recurring: tuple[Recurring, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    service: str = ELECTRIC
    revenue_class: str = ""
    whole_days: int = 0
    """For a service with no meter of its own that started or stopped within the bill: the days of the whole period."""
    winter: tuple[WinterMonth, ...] = ()
    taxes: tuple[Tax, ...] = ()
    """By jurisdiction. A district with a single rate gives `tax_percent` instead."""

    @property
    def billed_days(self) -> int:
        """The length of the bill, which may be more than the service's own days."""
        return self.whole_days or self.period.days

    @property
    def is_final(self) -> bool:
        return self.ending in (Ending.CLOSING, Ending.TRANSFER)


class Past(Record, frozen=True):
    """An earlier period, billed here or elsewhere. `retail` is what it cost, purchases and credits aside."""

    inputs: BillInputs
    retail: Decimal | None = None


class Lot(Record, frozen=True):
    month: RevenueMonth
    amount: Decimal


class Unvalued(Record, frozen=True):
    """Excess energy whose month's price is not known yet."""

    month: RevenueMonth
    kwh: Decimal
    tariff: str
    factor: str


class RaisedContract(Record, frozen=True):
    signed_kw: Decimal
    kw: Decimal
    month: RevenueMonth


class FirmYear(Record, frozen=True):
    first_month: RevenueMonth
    bought_kwh: Decimal = ZERO
    season_kwh: Decimal = ZERO
    season_days: int = 0


class OpenGuarantee(Record, frozen=True):
    schedule: str
    first_month: RevenueMonth
    previous: str


class YearSoFar(Record, frozen=True):
    year: int
    months: int
    amount: Decimal


class Carry(Record, frozen=True, omit_defaults=True):
    """What one bill hands to the next, beyond its usage."""

    bank: tuple[Lot, ...] = ()
    unvalued: tuple[Unvalued, ...] = ()
    contracts: dict[str, RaisedContract] = {}
    firm_year: FirmYear | None = None
    settled_year: FirmYear | None = None
    """Kept for one bill, in case the year's 12th month has another."""
    guarantee: OpenGuarantee | None = None
    guarantees_over: tuple[str, ...] = ()
    year_so_far: YearSoFar | None = None
    unbilled: dict[str, Decimal] = {}
    """By measure, the part of a unit that was metered and waits for the next bill."""

    @property
    def banked(self) -> Decimal:
        return total(lot.amount for lot in self.bank)

    def transferred(self, account: str) -> Transfer:
        return Transfer(account, self.bank, self.unvalued)


class State(Record, frozen=True):
    history: tuple[Past, ...] = ()
    carry: Carry = Carry()


class Sources:
    """What one account's bills look up. An `estimate` goes on without a missing factor, and says so."""

    def __init__(
        self, tariffs: Library, factors: Factors, intervals: Intervals | None = None, estimate: bool = False
    ) -> None:
        self.tariffs = tariffs
        self.factors = factors
        self.intervals: Intervals = {} if intervals is None else intervals
        self.estimate = estimate
        self._kept: dict[Hashable, Any] = {}

    def changed(
        self, *, tariffs: Library | None = None, factors: Factors | None = None, intervals: Intervals | None = None
    ) -> Sources:
        """A copy, which keeps nothing that was worked out from the old ones."""
        return Sources(
            self.tariffs if tariffs is None else tariffs,
            self.factors if factors is None else factors,
            self.intervals if intervals is None else intervals,
            self.estimate,
        )

    def forget(self) -> None:
        """What it keeps refers back to it, so would otherwise be left for the garbage collector."""
        self._kept.clear()

    def kept(self, key: Hashable, work_out: Callable[[], T], about: object = None) -> T:
        """Works out once what bill after bill looks back on. `about` is told apart by identity, and kept alive."""
        found = self._kept.get((key, id(about)))
        if found is None:
            found = self._kept[key, id(about)] = work_out(), about
        return cast(T, found[0])
