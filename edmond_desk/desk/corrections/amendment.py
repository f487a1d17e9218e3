"""What a correction changed in the records, and so which bills to price again."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.values.record import Record


class Amendment(Record, frozen=True):
    """Where to look, and what has changed that a bill keeps for itself. Reads and factors are looked up again."""

    account_ids: Sequence[int]
    since: date = date.min
    """No bill that ends before this day can be affected."""
    until: date = date.max
    multipliers: dict[int, Decimal] = {}
    """By meter, for the bills that start from `since` up to `until`."""
    service: str = ""
    """The key of a service whose bills take the schedule and facts that are now on record."""
    intervals: bool = False
    """Interval data that bills were issued on has been replaced."""
    dropped: str = ""
    added: str = ""
    """The keys of a service that comes off the bills from `since`, and of one that goes on them."""


class Difference(Record, frozen=True):
    """A bill or a late charge, before and after."""

    account: str
    what: str
    why: str
    old_cents: int
    new_cents: int
    note: str = ""
    """For the clerk alone."""


class CorrectedRecord(Record, frozen=True):
    """A record has been corrected. `what` says how, in a sentence for the customer."""

    what: str
    reason: str
    amendment: Amendment
    cause: UsageCause | None = None
    earlier: Sequence[Difference] = ()
    """For a leak or a meter test: what has been posted for the months that another system billed."""
