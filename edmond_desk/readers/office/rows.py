"""An office file's rows, typed. A blank is None or empty text, never zero."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Generic, TypeVar

from edmond_desk.readers.faults import Fault
from edmond_desk.readers.mapping import Outline
from edmond_desk.readers.office.debits_and_credits import Side
from edmond_desk.values import words
from edmond_desk.values.measures import VOLUMES, find_measure
from edmond_desk.values.office.bank import BankAccountType, BankNumber
from edmond_desk.values.office.contacts import Delivery
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC, SUPPLIED_KINDS

FACT = "fact."
"""Starts the field of a tariff's fact, as in `fact.service_level`."""
_MOST_NAMED = 10


class OfficeKind(StrEnum):
    CUSTOMERS = "customers"
    SERVICES = "services"
    HISTORY = "history"
    READS = "reads"
    PAYMENTS = "payments"
    FACTORS = "factors"
    ENROLLMENTS = "enrollments"


class CustomerStatus(StrEnum):
    OPEN = "open"
    CLOSED = "closed"


class TwoDigitYear(date):
    """A date whose century is a guess, which only today's date can check."""


class Origin(Record, frozen=True):
    """`headings` has the file's own heading for each field, register and fact. A sheet's rows share one."""

    sheet: str
    headings: dict[str, str]

    @property
    def registers(self) -> list[str]:
        return [key for key in self.headings if find_measure(key)]


RowPlace = tuple[str, int]
"""A row's sheet and number."""


class OfficeRow(Record, frozen=True, gc=False):
    """Rows hold no cycles, and leaving half a million of them out of collection saves time and memory."""

    row: int
    origin: Origin

    @property
    def place(self) -> RowPlace:
        return self.origin.sheet, self.row

    def fault(self, field: str, message: str) -> Fault:
        return Fault(message, self.row, self.origin.headings.get(field, ""), self.origin.sheet)


SERVICE_BALANCES = {kind: f"{kind}_balance" for kind in SUPPLIED_KINDS if kind != ELECTRIC}


class CustomerDetails(Record, frozen=True, gc=False):
    """What most accounts have alike, so that rows can share one. `facts` are by id, as a form would hand them in."""

    use: str = ""
    tax_district: str = ""
    tax_exempt: bool | None = None
    late_charge_exempt: bool | None = None
    budget_billing: bool | None = None
    deferred_balance: Decimal | None = None
    water_balance: Decimal | None = None
    sewer_balance: Decimal | None = None
    trash_balance: Decimal | None = None
    stormwater_balance: Decimal | None = None
    balance_date: date | None = None
    due_date: date | None = None
    term_ends: date | None = None
    best_bill_enrolled: RevenueMonth | None = None
    previous_schedule: str = ""
    generation: str = ""
    contract_number: str = ""
    agreement_date: date | None = None
    agreement_ends: date | None = None
    notice_given: date | None = None
    notice_address: str = ""
    separate_statement: bool | None = None
    banked_credit: Decimal | None = None
    production_meter: str = ""
    is_production: bool | None = None
    interval_billing: bool | None = None
    delivery: Delivery | None = None
    language: str = ""
    facts: dict[str, str] = {}

    @property
    def service_balances(self) -> dict[str, Decimal]:
        """The parts of the balance that the file gives, by kind of service."""
        return {kind: part for kind, key in SERVICE_BALANCES.items() if (part := getattr(self, key)) is not None}


NO_DETAILS = CustomerDetails()


class CustomerRow(OfficeRow, frozen=True):
    """A `further_meter` row only adds a meter to an account of an earlier row: its balance is not owed again."""

    account: str
    name: str = ""
    service_address: str = ""
    city: str = ""
    state: str = ""
    zip: str = ""
    phone: str = ""
    schedule: str = ""
    phases: str = ""
    cycle: str = ""
    meter: str = ""
    dials: int | None = None
    multiplier: Decimal | None = None
    start_date: date | None = None
    balance: Decimal | None = None
    deposit: Decimal | None = None
    mailing_address: str = ""
    mailing_city: str = ""
    mailing_state: str = ""
    mailing_zip: str = ""
    route: str = ""
    stop: int | None = None
    note: str = ""
    status: CustomerStatus | None = None
    move_out_date: date | None = None
    details: CustomerDetails = NO_DETAILS
    further_meter: bool = False
    second_name: str = ""
    mobile: str = ""
    other_phone: str = ""
    email: str = ""
    id_last_four: str = ""

    @property
    def is_former(self) -> bool:
        """Such a row has no meter, since that is the next tenant's by now."""
        return self.status is CustomerStatus.CLOSED or self.move_out_date is not None


class ServiceRow(OfficeRow, frozen=True):
    """`units` counts carts or dwellings."""

    account: str
    schedule: str
    meter: str = ""
    dials: int | None = None
    multiplier: Decimal | None = None
    meter_size: str = ""
    units: int | None = None
    start_date: date | None = None
    end_date: date | None = None
    revenue_class: str = ""
    service: str = ""
    """Only the schedule says which kind it is."""


class HistoryRow(OfficeRow, frozen=True):
    """`registers` is usage after multipliers, by measure, without the blanks."""

    account: str
    start: date
    end: date
    registers: dict[str, Decimal] = {}
    amount: Decimal | None = None
    revenue_month: RevenueMonth | None = None
    schedule: str = ""
    estimated: bool | None = None
    service: str = ""
    meter: str = ""

    @property
    def series(self) -> tuple[str, ...]:
        """Rows with the same one are periods of the same service. An electric one has only its meters' sum."""
        if self.registers and self.registers.keys() <= VOLUMES.keys():
            return self.account, self.service.lower(), "volume", self.meter.upper()
        return self.account, self.service.lower(), "" if self.registers else self.schedule.lower()


class ReadRow(OfficeRow, frozen=True):
    """`registers` is what the dials showed, by measure. A row has a meter, an account or both."""

    read_date: date
    meter: str = ""
    account: str = ""
    registers: dict[str, Decimal] = {}
    estimated: bool | None = None
    service: str = ""
    of_series: bool = False
    """One of that day's several totals."""


class PaymentRow(OfficeRow, frozen=True):
    account: str
    date: date
    amount: Decimal
    method: str = ""
    reference: str = ""
    status: str = ""
    entry_type: str = ""
    side: Side | None = None
    payer: str = ""
    scan_line: str = ""


class FactorRow(OfficeRow, frozen=True):
    factor: str
    month: RevenueMonth
    value: Decimal | None = None
    issuer: str = ""


class EnrollmentRow(OfficeRow, frozen=True):
    account: str
    routing: str
    bank_account: BankNumber
    account_type: BankAccountType
    authorized: date
    limit: Decimal | None = None


R = TypeVar("R", bound=OfficeRow, covariant=True)


class OfficeFile(Record, Generic[R], frozen=True):
    """`kind` says which of the records the rows are. Those that the file marks as void are kept apart."""

    kind: OfficeKind
    rows: tuple[R, ...]
    warnings: tuple[str, ...]
    outlines: tuple[Outline, ...]
    voided: tuple[R, ...] = ()
    layout: str = ""
    """The name of the described layout that it was read by."""
    fingerprint: str = ""
    """Only a deposit has one."""
    agreed: tuple[str, ...] = ()
    """The control totals and counts that it was held to."""

    @property
    def fields(self) -> list[str]:
        """Those that some column fills."""
        origins: Mapping[int, Origin] = {id(row.origin): row.origin for row in self.rows}
        return list(dict.fromkeys(field for origin in origins.values() for field in origin.headings))


def value_of(row: OfficeRow, field: str) -> object:
    """Wherever the row keeps it."""
    if isinstance(row, CustomerRow) and not hasattr(row, field):
        return (
            row.details.facts.get(field.removeprefix(FACT)) if field.startswith(FACT) else getattr(row.details, field)
        )
    if isinstance(row, HistoryRow | ReadRow) and not hasattr(row, field):
        return row.registers.get(field)
    return getattr(row, field)


def about_rows(warning: str, numbers: Sequence[int], sheet: str = "") -> str:
    """The warning, and then the rows that it is about."""
    named = [str(number) for number in numbers[:_MOST_NAMED]]
    if len(numbers) > _MOST_NAMED:
        named.append(f"{len(numbers) - _MOST_NAMED:,} more")
    where = f" of sheet {sheet}" if sheet else ""
    return f"{warning} {'Row' if len(numbers) == 1 else 'Rows'} {words.series(named)}{where}."
