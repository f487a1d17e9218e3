"""A supervisor's ruling that a service is billed for other than what its meter recorded."""

from datetime import date
from decimal import Decimal
from enum import StrEnum

from edmond_desk.values.figures import HUNDRED, number
from edmond_desk.values.messages import say
from edmond_desk.values.record import Record


class UsageCause(StrEnum):
    LEAK = "leak"
    METER_TEST = "meter_test"

    @property
    def label(self) -> str:
        return say("Leak adjustment") if self is UsageCause.LEAK else say("Meter-test adjustment")


class UsageAdjustment(Record, frozen=True):
    """A leak's covers the one period from `start`. A meter test's covers that meter's days from `start` to `end`."""

    account_id: int
    service: str
    cause: UsageCause
    start: date
    end: date
    reason: str
    volume: Decimal | None = None
    """For a leak: the most that the period is billed for, whatever its reads later turn out to be."""
    left_out: bool = False
    """Of the winter average."""
    meter_id: int | None = None
    accuracy_percent: Decimal | None = None
    entry_id: int | None = None
    """The charge or credit for the months that another system billed."""
    withdrawn_on: date | None = None
    id: int = 0
    version: int = 1


def error_text(accuracy_percent: Decimal) -> str:
    """A meter that registers 80% is 20% slow."""
    error = number(abs(accuracy_percent - HUNDRED))
    if accuracy_percent < HUNDRED:
        return say("{percent}% slow", percent=error)
    return say("{percent}% fast", percent=error)
