"""What a search finds: an account, and the bill, receipt, check or order that led to it."""

from datetime import date
from decimal import Decimal
from enum import StrEnum

from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, money
from edmond_desk.values.record import Record


class AccountStatus(StrEnum):
    ACTIVE = "active"
    DISCONNECTED = "disconnected"
    MOVED_OUT = "moved_out"
    MOVING_IN = "moving_in"

    @property
    def label(self) -> str:
        return self.replace("_", " ").capitalize()


class ItemKind(StrEnum):
    BILL = "bill"
    RECEIPT = "receipt"
    CHECK = "check"
    ORDER = "order"


class FoundItem(Record, frozen=True):
    """What a search found by its number. The `id` of a receipt or a check is its ledger entry's."""

    kind: ItemKind
    id: int
    number: str
    day: date
    amount: Decimal | None
    """A service order has none."""

    @property
    def label(self) -> str:
        if self.amount is None:
            return f"Order {self.number}, for {words.day(self.day)}"
        return f"{self.kind.capitalize()} {self.number}, {money(self.amount)} on {words.day(self.day)}"


class Match(Record, frozen=True):
    """One result of the counter's search. `close` marks a near spelling, or another street suffix or direction."""

    account_id: int
    account: str
    name: str
    address: str
    phone: str
    close: bool = False
    moved_out: bool = False
    status: AccountStatus = AccountStatus.ACTIVE
    balance: Decimal = ZERO
    """What the customer owes. A credit is negative."""
    item: FoundItem | None = None
