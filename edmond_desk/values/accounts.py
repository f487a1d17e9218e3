"""Who is served, where, on what terms and through which meters. An id of 0 means not stored yet."""

from datetime import date
from decimal import Decimal

from edmond_desk.values.record import Record


def town_line(city: str, state: str, zip_code: str) -> str:
    return " ".join(filter(None, (", ".join(filter(None, (city, state))), zip_code)))


class Customer(Record, frozen=True):
    """With no street of her own, mail goes to the service address."""

    name: str
    phone: str = ""
    street: str = ""
    city: str = ""
    state: str = ""
    zip: str = ""
    id: int = 0
    version: int = 1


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


class Account(Record, frozen=True):
    number: str
    customer_id: int
    premise_id: int
    start: date
    route: str = ""
    stop: int | None = None
    note: str = ""
    id: int = 0
    version: int = 1


class Assignment(Record, frozen=True):
    """The service for each period that starts on or after `start`, until the next assignment."""

    account_id: int
    start: date
    schedule: str
    generation: str = ""
    facts: dict[str, str] = {}
    term_ends: date | None = None
    awaits_meter: bool = False
    """It is passed over until the meter has the registers that it needs."""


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
    id: int = 0
    version: int = 1


class Read(Record, frozen=True):
    """What a register's dials showed, before the multiplier."""

    meter_id: int
    measure: str
    day: date
    value: Decimal
    rollover: bool = False
    reason: str = ""
    who: str = ""


class DailyDemand(Record, frozen=True):
    account_id: int
    day: date
    kw: Decimal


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


class Suspension(Record, frozen=True):
    account_id: int
    start: date
    reason: str
    end: date | None = None
    id: int = 0
    version: int = 1


class ServiceBreak(Record, frozen=True):
    """Time out of service, which no bill covers. It starts where a bill ends."""

    account_id: int
    start: date
    end: date


class Match(Record, frozen=True):
    """One result of the counter's search. `close` marks a near spelling."""

    account_id: int
    account: str
    name: str
    address: str
    phone: str
    close: bool = False
