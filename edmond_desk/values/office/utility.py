"""The utility's own records."""

from datetime import date
from decimal import Decimal
from enum import StrEnum

from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.period import DEFAULT_ZONE, Period, RevenueMonth
from edmond_desk.values.record import Record


class ReadLimits(Record, frozen=True):
    """How far usage may be from what is expected before it is questioned."""

    high_percent: int
    low_percent: int
    spreads: int
    """An uneven account may go this many times its typical variation, where that is further."""
    least_kwh: int
    """A smaller difference is never questioned."""


class LateBase(StrEnum):
    """What a late charge is a percentage of."""

    BILL = "bill"
    """What is unpaid of the bill's own charges."""
    BALANCE = "balance"
    """The whole unpaid balance, less what is left of a balance from the old system."""
    BALANCE_WITH_OPENING = "balance_with_opening"


class Utility(Record, frozen=True):
    name: str
    address: str = ""
    phone: str = ""
    logo_id: int | None = None
    is_demo: bool = False
    zone: str = DEFAULT_ZONE
    prorate: bool = False
    last_version_only: bool = False
    due_days: int = 20
    working_days: bool = False
    late_percent: Decimal | None = None
    message: str = ""
    offset_right_mm: Decimal = Decimal(0)
    offset_down_mm: Decimal = Decimal(0)
    notice_days: int = 10
    late_base: LateBase = LateBase.BILL
    id: int = 1
    version: int = 1
    read_high_percent: int = 50
    read_low_percent: int = 40
    read_spreads: int = 4
    read_least_kwh: int = 100

    @property
    def read_limits(self) -> ReadLimits:
        return ReadLimits(self.read_high_percent, self.read_low_percent, self.read_spreads, self.read_least_kwh)


class RiderSetup(Record, frozen=True):
    """`key` is `issuer/name`, as a factor's is."""

    key: str
    label: str
    first_month: RevenueMonth
    last_month: RevenueMonth | None = None

    def covers(self, month: RevenueMonth) -> bool:
        return self.first_month <= month <= (self.last_month or month)


class FactorValue(Record, frozen=True):
    key: str
    month: RevenueMonth
    value: Decimal
    billed_on: bool = False


class TariffText(Record, frozen=True):
    schedule: str
    effective: date | None
    text: str
    billed_on: bool = False
    id: int = 0


class FeeUse(StrEnum):
    """The occasion on which a fee is suggested."""

    ANY = ""
    CONNECT = "connect"
    RETURNED = "returned"
    DISCONNECT = "disconnect"
    RECONNECT = "reconnect"


class Fee(Record, frozen=True):
    label: str
    amount: Decimal
    use: FeeUse = FeeUse.ANY
    retired: bool = False
    id: int = 0
    version: int = 1


class MonthRule(StrEnum):
    """Which day of a service period names its revenue month."""

    LAST_DAY = "last_day"
    READ = "read"
    FIRST_DAY = "first_day"


class Cycle(Record, frozen=True):
    """Accounts that are read and billed together."""

    name: str
    read_day: int | None = None
    month_of: MonthRule = MonthRule.LAST_DAY

    def revenue_month(self, period: Period) -> RevenueMonth:
        day = {MonthRule.READ: period.end, MonthRule.FIRST_DAY: period.start}.get(self.month_of)
        return RevenueMonth.of(day) if day else period.default_month


class Run(Record, frozen=True):
    month: RevenueMonth
    cycle: str
    at: str
    who: str
    id: int = 0


class DrawerCount(Record, frozen=True):
    """A clerk's drawer as it was closed, with all of its entries up to `last_entry_id`. The change fund is left out."""

    clerk: str
    day: date
    last_entry_id: int
    expected_cents: int
    counted_cents: int
    fund_cents: int
    reason: str
    request_id: str


class Undoing(Record, frozen=True, omit_defaults=True):
    """What an import added that has no mark of it: registers by meter, factors, market hours, a tariff's version."""

    registers: list[tuple[int, str]] = []
    factors: list[FactorValue] = []
    node: str = ""
    hours: list[int] = []
    tariff: TariffText | None = None
    """As it stood before. With no text, there was none."""
    tariffs: list[TariffText] = []
    """The same, for each version in a rate sheet."""
    classes: dict[str, tuple[str, str]] = {}
    """A schedule's revenue class before and after a rate sheet."""
    spanish: dict[str, tuple[str, str]] = {}
    """The same for a charge's Spanish name, by its English."""


class ImportKind(StrEnum):
    CUSTOMERS = "customers"
    SERVICES = "services"
    HISTORY = "history"
    READS = "reads"
    PAYMENTS = "payments"
    FACTORS = "factors"
    INTERVALS = "intervals"
    PRICES = "prices"
    TARIFF = "tariff"
    RATES = "rates"
    ENROLLMENTS = "enrollments"
    RETURNS = "returns"


class Import(Record, frozen=True):
    """One that `replaced` stored figures, or rebilled, cannot be undone."""

    at: str
    who: str
    source: str
    kind: ImportKind
    added: int = 0
    replaced: bool = False
    undone: bool = False
    undoing: Undoing = Undoing()
    id: int = 0
    fingerprint: str = ""
    """Of a deposit's payments, which is the same whatever its file is called."""


class Change(Record, frozen=True):
    """Who changed what, when and why."""

    at: str
    who: str
    what: str
    why: str
    before: str = ""
    after: str = ""
    account_id: int | None = None
    paper_id: int | None = None
    id: int = 0
    concession: Concession | None = None
    """Such a line is for the month's report. The act has its own line in the history."""
    cents: int | None = None
    over_limit: bool = False
    approver: str = ""


class LastBackup(Record, frozen=True):
    """The newest one that was checked, on any computer."""

    made: str
    computer: str
    id: int = 1


class Manifest(Record, frozen=True):
    """What a backup says of itself."""

    format: int
    made: str
    revision: str
    utility: str
    accounts: int
    bills: int
    sha256: str
