"""What a billing run, or a trial of one, came to."""

from collections import Counter

from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.holds import Fix, NeededFactor
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record

HOLD_TITLES = {
    Fix.FACTOR: "Missing a factor",
    Fix.READ: "Missing a read",
    Fix.ESTIMATE: "Estimate to rebill",
    Fix.SERVICE: "Service to set up",
    Fix.CLASS: "No revenue class",
    Fix.MOVE_OUT: "Move-out to complete",
    Fix.CYCLE: "Not in a cycle",
    Fix.EARLIER_MONTH: "Earlier month unbilled",
    Fix.ACCOUNT: "Other problem",
    Fix.HELD_BACK: "Held back",
    Fix.NOT_DUE: "Not due this month",
}
_ALWAYS_LISTED = (Fix.FACTOR, Fix.READ, Fix.ACCOUNT)
_URGENCY: dict[Fix, int] = {fix: place for place, fix in enumerate(Fix) if fix is not Fix.NOT_DUE}


class AccountOutcome(Record, frozen=True):
    """One account's: a bill of so many cents with any warnings, or with a `fix`, why it is held."""

    account_id: int
    account: str
    name: str
    cents: int | None
    says: str
    fix: Fix | None = None
    factor: NeededFactor | None = None


class RunResult(Record, frozen=True):
    """`month_bills` and `month_cents` include the month's earlier runs. A trial has no `run_id`."""

    month: RevenueMonth
    cycle: str
    outcomes: list[AccountOutcome]
    month_bills: int
    month_cents: int
    run_id: int | None

    @property
    def billed(self) -> list[AccountOutcome]:
        return [outcome for outcome in self.outcomes if outcome.fix is None]

    @property
    def held(self) -> list[AccountOutcome]:
        return [outcome for outcome in self.outcomes if outcome.fix is not None]

    @property
    def summary(self) -> str:
        billed = self.billed
        bills = f"{words.count(len(billed), 'bill')} {'issued' if self.run_id else 'ready'}"
        cents, held = sum(outcome.cents or 0 for outcome in billed), len(self.outcomes) - len(billed)
        return (
            f"{bills} for {dollars(cents)}, and {words.count(held, 'account')} held. "
            f"{self.month.label} has {words.count(self.month_bills, 'bill')} for {dollars(self.month_cents)} so far."
        )


class RunReview(Record, frozen=True):
    """A result as a clerk goes through it. In a large utility, sorting and counting it takes a moment."""

    result: RunResult
    worst_first: list[AccountOutcome]
    bills: int
    cents: int
    warnings: int
    checklist: Panel


def review_of(result: RunResult) -> RunReview:
    billed, held = result.billed, result.held
    counts = Counter(outcome.fix for outcome in held)
    rows = tuple(
        (title, f"{counts[fix]:,}" if counts[fix] else "None")
        for fix, title in HOLD_TITLES.items()
        if counts[fix] or fix in _ALWAYS_LISTED
    )
    missing = dict.fromkeys(outcome.factor.name for outcome in held if outcome.factor)
    remark = f"Not entered yet: {words.series(missing)}." if missing else ""
    return RunReview(
        result,
        sorted(result.outcomes, key=_urgency),
        len(billed),
        sum(outcome.cents or 0 for outcome in billed),
        sum(1 for outcome in billed if outcome.says),
        Panel("Why accounts are held", rows, remark=remark),
    )


def _urgency(outcome: AccountOutcome) -> int:
    """Holds, then bills with a warning, then accounts that are not due, and last the plain bills."""
    if outcome.fix is None:
        return len(Fix) if outcome.says else len(Fix) + 2
    return _URGENCY.get(outcome.fix, len(Fix) + 1)
