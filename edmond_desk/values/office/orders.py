"""Service orders: the work that the office asks of the field crew, and what came back."""

from datetime import date
from decimal import Decimal
from enum import StrEnum

from edmond_desk.values.office.policy import Policy
from edmond_desk.values.record import Record

AWAITS_MOVE_IN = "The move-in is booked. Service starts when its order, under Service Orders, is completed."
"""The note of an account that was opened to take a new tenant's payment."""


class OrderKind(StrEnum):
    TURN_ON = "turn_on"
    TURN_OFF = "turn_off"
    REREAD = "reread"
    METER_TEST = "meter_test"
    EXCHANGE = "exchange"
    CUTOFF = "cutoff"
    RECONNECT = "reconnect"
    OTHER = "other"

    @property
    def label(self) -> str:
        return "Re-read" if self is OrderKind.REREAD else self.replace("_", " ").capitalize()


class OrderStatus(StrEnum):
    OPEN = "open"
    COMPLETED = "completed"
    CANCELED = "canceled"


class ServiceOrder(Record, frozen=True):
    """Its id is its number. It changes nothing on the account until it is completed."""

    account_id: int
    kind: OrderKind
    day: date
    instructions: str
    assignee: str = ""
    service: str = ""
    """The key of the one service that it is for, or else it is for them all."""
    meter: str = ""
    """The number of the one meter that it is for. It is no link, since undoing an exchange takes a meter out."""
    fee_id: int | None = None
    payment_id: int | None = None
    """The ledger entry that brought about a reconnect order."""
    booking: str = ""
    """For a move that is booked ahead, its command as JSON."""
    for_switch: bool = False
    """A change of service is waiting for its meter."""
    status: OrderStatus = OrderStatus.OPEN
    ordered_on: date = date.min
    ordered_by: str = ""
    closed_on: date | None = None
    closed_time: str = ""
    closed_by: str = ""
    """Who did the work, or who canceled it."""
    outcome: str = ""
    """The crew's remarks, or why it was canceled."""
    accuracy_percent: Decimal | None = None
    """What a tested meter registered of the true use: 80 is 20% slow."""
    id: int = 0
    version: int = 1

    @property
    def is_open(self) -> bool:
        return self.status is OrderStatus.OPEN

    @property
    def work(self) -> str:
        if self.booking:
            return "Move-in" if self.kind is OrderKind.TURN_ON else "Move-out"
        return self.kind.label

    @property
    def title(self) -> str:
        return f"Order {self.id} ({self.work.lower()})"


class WorkDone(Record, frozen=True):
    day: date
    by: str
    time: str = ""
    remarks: str = ""


class OrderRead(Record, frozen=True):
    """What the crew saw on a register. It is billed only where the order is a move or an exchange."""

    order_id: int
    meter: str
    measure: str
    value: Decimal


class Forecast(Record, frozen=True):
    """As a clerk typed it."""

    day: date
    low_f: int
    high_f: int
    who: str = ""


class CutoffRules(Policy, frozen=True):
    key = "cutoffs"

    minimum_cents: int = 0
    """A smaller past-due amount gets no notice and no cutoff."""
    cold_f: int | None = 32
    hot_f: int | None = 101

    @property
    def needs_forecast(self) -> bool:
        return self.cold_f is not None or self.hot_f is not None

    def passed_by(self, forecast: Forecast) -> str:
        """The limit that the forecast reaches, in words, if it reaches one."""
        if self.cold_f is not None and forecast.low_f <= self.cold_f:
            return f"the forecast low is {forecast.low_f} °F, and cutoffs stop at {self.cold_f} °F or below"
        if self.hot_f is not None and forecast.high_f >= self.hot_f:
            return f"the forecast high is {forecast.high_f} °F, and cutoffs stop at {self.hot_f} °F or above"
        return ""
