"""Who is served, where, on what terms and through which meters. An id of 0 means not stored yet."""

from datetime import date
from decimal import Decimal
from enum import StrEnum

from msgspec.structs import replace

from edmond_desk.values.office.contacts import Delivery, Person, Phone
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC


def town_line(city: str, state: str, zip_code: str) -> str:
    return " ".join(filter(None, (", ".join(filter(None, (city, state))), zip_code)))


class Address(Record, frozen=True):
    street: str = ""
    city: str = ""
    state: str = ""
    zip: str = ""

    @property
    def line(self) -> str:
        return f"{self.street}, {town_line(self.city, self.state, self.zip)}"


class Customer(Record, frozen=True):
    """With no street, mail goes to the service address."""

    name: str
    phone: str = ""
    street: str = ""
    city: str = ""
    state: str = ""
    zip: str = ""
    id: int = 0
    version: int = 1
    email: str = ""
    delivery: Delivery = Delivery.PAPER
    language: str = "en"
    """The code of a message catalog."""
    id_last_four: str = ""
    phones: tuple[Phone, ...] = ()
    """Besides the main one."""
    people: tuple[Person, ...] = ()

    @property
    def gets_email(self) -> bool:
        return bool(self.email) and self.delivery is not Delivery.PAPER

    @property
    def gets_paper(self) -> bool:
        """Also one who asked for e-mail and has no address on record, so that no bill is lost."""
        return not self.email or self.delivery is not Delivery.EMAIL

    @property
    def names(self) -> list[str]:
        """Of everyone on the account."""
        return [self.name, *(person.name for person in self.people)]

    @property
    def phone_numbers(self) -> list[str]:
        numbers = (self.phone, *(phone.number for phone in self.phones), *(person.phone for person in self.people))
        return [number for number in numbers if number]

    @property
    def mailing_address(self) -> Address:
        return Address(self.street, self.city, self.state, self.zip)

    def mailed_to(self, address: Address) -> "Customer":
        return replace(self, street=address.street, city=address.city, state=address.state, zip=address.zip)


class Premise(Record, frozen=True):
    street: str
    city: str
    state: str
    zip: str
    phases: str = ""
    use: str = ""
    tax_district_id: int | None = None
    tax_exempt: bool = False
    id: int = 0
    version: int = 1

    @property
    def address(self) -> str:
        return f"{self.street}, {town_line(self.city, self.state, self.zip)}"


class Ownership(Record, frozen=True):
    premise_id: int
    customer_id: int
    reverts: bool
    """Service goes into the owner's name whenever a tenant moves out."""


class Account(Record, frozen=True):
    number: str
    customer_id: int
    premise_id: int
    start: date
    route: str = ""
    stop: int | None = None
    note: str = ""
    cycle: str = ""
    late_exempt: bool = False
    end: date | None = None
    """The day of the move-out."""
    credit_goes_to: int | None = None
    """The account that takes over its banked credit, after a transfer."""
    billed_from: date | None = None
    """The day up to which another system billed it."""
    imported_on: date | None = None
    opening_credit: Decimal | None = None
    """Generation credit that was banked in that system."""
    import_id: int | None = None
    id: int = 0
    version: int = 1
    forwarding: Address | None = None
    """Where this account's mail goes after a move-out, if not where the customer's other accounts' does."""
    between_tenants: bool = False
    """It is the owner's, and ends at the next move-in."""

    @property
    def first_day(self) -> date:
        """Of the service that this desk bills."""
        return self.billed_from or self.start

    @property
    def route_order(self) -> tuple[bool, int, str, bool, int, str]:
        """Route 9 comes before route 10, and whatever has no route or stop comes last."""
        return not self.route, len(self.route), self.route, self.stop is None, self.stop or 0, self.number

    @property
    def route_and_stop(self) -> str:
        return self.route if self.stop is None else f"{self.route}-{self.stop}".removeprefix("-")

    @property
    def lacks_start(self) -> bool:
        """It was imported with no start date, so the day of the import stands in."""
        return self.start == self.imported_on


class Assignment(Record, frozen=True):
    """A service's terms for each period that starts on or after `start`, until the next assignment."""

    account_id: int
    start: date
    schedule: str
    generation: str = ""
    facts: dict[str, str] = {}
    term_ends: date | None = None
    awaits_meter: bool = False
    """It is passed over until the meter has the registers that it needs."""
    service: str = ELECTRIC


class PastMultiplier(Record, frozen=True):
    """It was in force up to and including the read of that day."""

    until: date
    value: Decimal


class Meter(Record, frozen=True):
    premise_id: int
    number: str
    dials: int
    multiplier: Decimal
    installed: date
    registers: tuple[str, ...] = ()
    production: bool = False
    records_intervals: bool = False
    removed: date | None = None
    stands_for: int | None = None
    """After an exchange, the first meter that stood in this place."""
    id: int = 0
    version: int = 1
    service: str = ELECTRIC
    """It stays at the premise, and measures this service for each tenant in turn."""
    earlier_multipliers: tuple[PastMultiplier, ...] | None = None
    """Oldest first. `multiplier` is the latest."""

    def multiplier_on(self, day: date) -> Decimal:
        """For the use that a read of that day closes."""
        return next((past.value for past in self.earlier_multipliers or () if day <= past.until), self.multiplier)

    def changes_within(self, start: date, end: date) -> list[date]:
        """The days between those two on which the multiplier changed."""
        return [past.until for past in self.earlier_multipliers or () if start < past.until < end]

    @property
    def role(self) -> str:
        return "Production meter" if self.production else "Service meter"


OPENING_READ = "Opening read"
"""The reason that is stored with one."""
MULTIPLIER_READ = "Multiplier changed"
"""The reason for a read that only divides a period, and ends no bill."""


class Read(Record, frozen=True):
    """What a register's dials showed, before the multiplier."""

    meter_id: int
    measure: str
    day: date
    value: Decimal
    rollover: bool = False
    reason: str = ""
    who: str = ""
    estimated: bool = False

    @property
    def key(self) -> tuple[int, str, date]:
        return self.meter_id, self.measure, self.day


class DailyDemand(Record, frozen=True):
    account_id: int
    day: date
    kw: Decimal
    service: str = ELECTRIC


class Agreement(Record, frozen=True):
    """A producer's purchase agreement. The election itself is in the account's assignments."""

    account_id: int
    contract_number: str
    start: date
    notice_address: str
    separate_statement: bool = False
    notice_given: date | None = None
    ends: date | None = None
    id: int = 0
    version: int = 1
    service: str = ELECTRIC


class Suspension(Record, frozen=True):
    account_id: int
    start: date
    reason: str
    end: date | None = None
    id: int = 0
    version: int = 1
    service: str = ELECTRIC


class ServiceBreak(Record, frozen=True):
    """Time out of service, which no bill covers. It starts where a bill ends."""

    account_id: int
    start: date
    end: date
    service: str = ELECTRIC


class NoteKind(StrEnum):
    NOTE = "note"
    ALERT = "alert"
    ARRANGEMENT = "arrangement"
    MEDICAL = "medical"
    CASH_ONLY = "cash_only"


HOLDS = (NoteKind.ARRANGEMENT, NoteKind.MEDICAL)


class Note(Record, frozen=True):
    """In force from `start` through `end`. An arrangement or a medical hold keeps the account off the cutoff list."""

    account_id: int
    kind: NoteKind
    start: date
    text: str
    who: str
    end: date | None = None
    id: int = 0
    version: int = 1
    follow_up: date | None = None
    """From that day it is on Today, until someone marks it done."""

    def in_force(self, day: date) -> bool:
        return self.start <= day <= (self.end or day)


class RecurringCharge(Record, frozen=True):
    """So much a month, such as for a security light, from `start` up to `end`."""

    account_id: int
    label: str
    amount: Decimal
    taxable: bool
    start: date
    end: date | None = None
    id: int = 0
    version: int = 1
    service: str = ELECTRIC


class StepKind(StrEnum):
    NOTICE = "notice"
    DISCONNECT = "disconnect"
    RECONNECT = "reconnect"


class CollectionStep(Record, frozen=True):
    """A past-due notice or an order, with the cents that were then past due."""

    account_id: int
    kind: StepKind
    day: date
    cents: int
    request_id: str
    pay_by: date | None = None
