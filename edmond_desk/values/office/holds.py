"""Why a billing run left an account unbilled."""

from enum import StrEnum

from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record


class Fix(StrEnum):
    """What a held account needs, the most pressing first."""

    FACTOR = "factor"
    READ = "read"
    ESTIMATE = "estimate"
    SERVICE = "service"
    CLASS = "class"
    MOVE_OUT = "move_out"
    CYCLE = "cycle"
    EARLIER_MONTH = "earlier"
    ACCOUNT = "account"
    HELD_BACK = "held_back"
    NOT_DUE = "not_due"


class NeededFactor(Record, frozen=True):
    month: RevenueMonth
    key: str
    name: str
    """As it reads in a sentence."""


class Hold(Record, frozen=True):
    account_id: int
    month: RevenueMonth
    reason: str
    fix: Fix
    factor: NeededFactor | None = None
