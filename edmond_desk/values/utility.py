"""The utility's own records."""

from datetime import date
from decimal import Decimal

from edmond_desk.values.period import DEFAULT_ZONE, RevenueMonth
from edmond_desk.values.record import Record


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
    id: int = 1
    version: int = 1


class TaxDistrict(Record, frozen=True):
    name: str
    id: int = 0


class TaxRate(Record, frozen=True):
    district_id: int
    effective: date
    franchise_percent: Decimal
    tax_percent: Decimal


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
