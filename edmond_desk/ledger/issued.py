"""An issued bill: everything on its page, and everything needed to price it again."""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache

from msgspec.structs import asdict, replace

from edmond_desk.ledger.deferred.budget import BudgetBill
from edmond_desk.ledger.deferred.installments import PlanBill
from edmond_desk.metering.registers import RegisterUse
from edmond_desk.rating.bill import Bill, Line
from edmond_desk.rating.inputs import BillInputs, Carry, Past
from edmond_desk.values.figures import ZERO, from_cents
from edmond_desk.values.language import Translation
from edmond_desk.values.messages import joined
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.services import label_of

CHART_MONTHS = 13


class BillKind(StrEnum):
    BILL = "bill"
    PURCHASE = "purchase"
    """A producer's purchase statement."""


class Edition(StrEnum):
    """Of a bill's fixed words and layout."""

    FIRST = "first"
    SECOND = "second"
    THIRD = "third"


CURRENT_EDITION = Edition.THIRD


class Letterhead(Record, frozen=True):
    name: str
    address: tuple[str, ...] = ()
    phone: str = ""
    logo_id: int | None = None


class MonthUse(Record, frozen=True):
    month: RevenueMonth
    kwh: Decimal | None


class Summary(Record, frozen=True, omit_defaults=True):
    """Each is signed as it adds to the amount due."""

    previous: Decimal
    payments: Decimal
    adjustments: Decimal
    amount_due: Decimal
    deferred: Decimal = ZERO
    """What budget billing and a payment plan leave out of the amount due."""


class OlderDebt(Record, frozen=True):
    """The part of a bill's amount due that its own due date does not cover."""

    past_due: Decimal
    due_sooner: Decimal
    """From earlier bills that are not yet past due, the first of them on `sooner_on`."""
    sooner_on: date | None
    disconnect_on: date | None
    """The last day to pay under a disconnection notice."""
    brought_forward: Decimal = ZERO
    """Billed by the old system, which gave no due date for it."""


class DraftNotice(Record, frozen=True):
    """What will be drafted from the customer's bank. It is the amount due, unless the customer has set a limit."""

    day: date
    amount: Decimal
    last_four: str


class ServiceSection(Record, frozen=True, omit_defaults=True):
    """One service's part of a page. Its lines and registers are those that name it."""

    service: str
    schedule: str
    """The schedule's title."""
    period: Period
    subtotal: Decimal
    measure: str = ""
    """What `usage` counts. A service with no meter of its own has no chart."""
    usage: tuple[Decimal | None, ...] = ()
    """Month by month, ending with the bill's own."""
    name: str = ""
    """Only for a kind of the utility's own, whose translation must be kept with the page."""

    @property
    def label(self) -> str:
        return self.name or label_of(self.service)

    @property
    def is_charted(self) -> bool:
        return any(used is not None for used in self.usage)


class Page(Record, frozen=True, omit_defaults=True):
    """`marking` is printed across a page that is not a real bill."""

    utility: Letterhead
    kind: BillKind
    number: str
    account: str
    mail_to: tuple[str, ...]
    service_address: str
    issued_on: date
    bill: Bill
    summary: Summary
    due_on: date | None = None
    late_percent: Decimal | None = None
    late_amount: Decimal | None = None
    registers: tuple[RegisterUse, ...] = ()
    other_usage: tuple[tuple[str, Decimal], ...] = ()
    """Measured figures with no register row of their own."""
    other_source: str = ""
    usage: tuple[MonthUse, ...] = ()
    """The chart of a page that has no sections."""
    message: str = ""
    scan_line: str = ""
    marking: str = ""
    banners: tuple[tuple[str, str], ...] = ()
    """What is printed large above the charges, such as ESTIMATED, each with a sentence."""
    older_debt: OlderDebt | None = None
    edition: Edition = Edition.FIRST
    sections: tuple[ServiceSection, ...] = ()
    """Empty in the first two editions, which knew only electricity."""
    bank_draft: DraftNotice | None = None
    budget: BudgetBill | None = None
    plan: PlanBill | None = None
    translation: Translation | None = None
    """For a customer who reads another language. The rest stays English, for the clerk."""
    is_canceled: bool = False
    """Set for a reprint, and never stored."""

    @property
    def covers(self) -> str:
        """Its schedule, or its services if it has several."""
        return joined((section.label for section in self.sections), ", ") if self.sections[1:] else self.bill.schedule

    def lines_of(self, section: ServiceSection) -> list[Line]:
        return [line for line in self.bill.lines if line.service == section.service]

    def chart_of(self, section: ServiceSection) -> list[MonthUse]:
        return list(map(MonthUse, _months_to(self.bill.revenue_month, len(section.usage)), section.usage))


class BillPart(Record, frozen=True):
    """One service's share of a bill that has several."""

    inputs: BillInputs
    total_cents: int
    retail_cents: int
    kwh: Decimal | None = None
    kw: Decimal | None = None


class BillHeader(Record, frozen=True):
    """What an account's screen and its next bill need, without the page.

    `inputs` are those of the service that set the period. A purchase statement issued beside a bill is `part_of` it,
    and adds no history of its own.
    """

    account_id: int
    kind: BillKind
    number: str
    inputs: BillInputs
    issued_on: date
    due_on: date | None
    total_cents: int
    retail_cents: int
    kwh: Decimal | None
    kw: Decimal | None
    part_of: int | None = None
    id: int = 0
    district_id: int | None = None
    parts: tuple[BillPart, ...] = ()
    """Empty where the whole bill is one service's."""

    def by_service(self) -> list["BillHeader"]:
        """The bill as each of its services sees it, starting with the one that set the period."""
        return [replace(self, parts=(), **asdict(part)) for part in self.parts] or [self]

    def used(self, name: str) -> Decimal | None:
        """Of a measure, from reads or from interval data."""
        if (read := self.inputs.usage.reads.get(name)) is not None:
            return read
        return self.kwh if name == "kwh" else self.kw if name == "kw" else None


class IssuedBill(Record, frozen=True):
    """The serials say which tariff versions and interval imports there were, so later ones never touch it."""

    header: BillHeader
    page: Page
    carry: Carry
    tariff_serial: int
    interval_serial: int
    request_id: str
    who: str
    carries: dict[str, Carry] | None = None
    """For a bill with several services: by service, for those that carry anything."""

    def carry_of(self, service: str) -> Carry:
        return self.carry if self.carries is None else self.carries.get(service, Carry())


class OldBill(Record, frozen=True):
    """A period that another system billed, and what it charged."""

    inputs: BillInputs
    cents: int | None
    levies_known: bool
    """Without that day's tax rates, its amount cannot be held against another schedule's."""

    @property
    def past(self) -> Past:
        return Past(self.inputs, from_cents(self.cents) if self.cents is not None and self.levies_known else None)


def bill_number(bill_id: int) -> str:
    return f"{bill_id:07}"


def usage_chart(uses: list[MonthUse], month: RevenueMonth, months: int = CHART_MONTHS) -> tuple[MonthUse, ...]:
    """A month with no bill stays empty, which is not the same as no use."""
    by_month: dict[RevenueMonth, Decimal] = {}
    for use in uses:
        if use.kwh is not None:
            by_month[use.month] = by_month.get(use.month, 0) + use.kwh
    return tuple([MonthUse(charted, by_month.get(charted)) for charted in _months_to(month, months)])


@lru_cache(maxsize=256)
def _months_to(last: RevenueMonth, count: int) -> tuple[RevenueMonth, ...]:
    return tuple(last.plus(offset) for offset in range(1 - count, 1))
