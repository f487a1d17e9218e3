"""What past usage would have cost on another plan: likely, and at the least and the most that the reads allow."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.advice.eligibility import Eligibility, eligibility_of
from edmond_desk.advice.habits import SAME_HABITS, Habits
from edmond_desk.advice.replay import Pricer, Replay
from edmond_desk.advice.study import Plan, Study
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.inputs import Carry
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.measures import DELIVERED, measure
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_NO_LEAST = Decimal("-Infinity")


class Likely(Record, frozen=True):
    """An amount of money, and the range that is meant to hold it for nine customers in ten."""

    typical: Decimal = ZERO
    low: Decimal = ZERO
    high: Decimal = ZERO

    @classmethod
    def among(cls, typical: Decimal, others: Sequence[Decimal] = ()) -> "Likely":
        return cls(typical, min((typical, *others)), max((typical, *others)))

    @property
    def exact(self) -> bool:
        return self.low == self.high

    def less(self, other: "Likely") -> "Likely":
        return Likely(self.typical - other.typical, self.low - other.high, self.high - other.low)


class MonthCost(Record, frozen=True):
    """`typical` is the bill at the likely usage."""

    typical: Bill
    likely: Likely


class Outcome(Record, frozen=True):
    """`low` and `high` are guaranteed, and `high` is None where nothing bounds the cost.

    All totals are less any credit left in the bank, where the study counts it.
    """

    plan: Plan
    months: tuple[MonthCost, ...] = ()
    likely: Likely = Likely()
    low: Decimal = ZERO
    high: Decimal | None = None
    banked: Decimal = ZERO
    unsettled: tuple[str, ...] = ()
    """The measurements that the reads do not give."""
    left_out: tuple[str, ...] = ()
    eligibility: Eligibility = Eligibility()
    unpriced: str = ""
    left: Carry = Carry()
    """What the last bill would hand on."""

    @property
    def exact(self) -> bool:
        return self.low == self.high

    @property
    def revenue(self) -> Decimal:
        """What the utility would likely keep: without franchise and tax."""
        return total(month.typical.revenue for month in self.months) - self.banked


def likely_outcome(pricer: Pricer) -> Outcome:
    """Without pricing the extremes, which take as long again. Unless the reads settle it, it guarantees nothing."""
    replay = pricer.replay
    typical = pricer.price(replay.typical)
    # Nothing says when a generator runs, so no range narrower than the extremes can be promised.
    generator_unknown = any(measure(name).channel != DELIVERED for name in replay.unsettled)
    edges = replay.corners if generator_unknown and not replay.unbounded else replay.likely_edges
    years = [typical, *map(pricer.price, edges)]
    months = (
        MonthCost(bill, Likely.among(bill.total, [year.bills[place].total for year in years]))
        for place, bill in enumerate(typical.bills)
    )
    return Outcome(
        replay.plan,
        tuple(months),
        Likely.among(typical.cost, [year.cost for year in years]),
        _NO_LEAST if replay.unsettled else typical.cost,
        None if replay.unsettled else typical.cost,
        typical.banked,
        replay.unsettled,
        tuple(dict.fromkeys(what for bill in typical.bills for what in bill.left_out)),
        eligibility_of(pricer),
        left=typical.left,
    )


def outcome_of(pricer: Pricer) -> Outcome:
    return with_limits(likely_outcome(pricer), pricer)


def with_limits(outcome: Outcome, pricer: Pricer) -> Outcome:
    """The least and the most that the reads allow, each month taken at its own extreme."""
    replay = pricer.replay
    if not replay.unsettled:
        return outcome
    years = [pricer.price(usages) for usages in (replay.typical, *replay.likely_edges, *replay.corners)]
    monthly = [[bill.total for bill in bills] for bills in zip(*(year.bills for year in years), strict=True)]
    least, most, banks = total(map(min, monthly)), total(map(max, monthly)), [year.banked for year in years]
    low, high = least - max(banks), None if replay.unbounded and most > least else most - min(banks)
    return replace(outcome, low=low, high=high, unsettled=() if low == high else outcome.unsettled)


def surely_costs_less(pricer: Pricer, than: Decimal) -> bool:
    """Whether it does for any use that the reads allow. Less demand never costs more, so those corners are skipped."""
    replay = pricer.replay
    if replay.unbounded or replay.plan.generation:
        high = outcome_of(pricer).high
        return high is not None and high < than
    years = [pricer.price(usages) for usages in replay.corners if replay.has_highest_demand(usages)]
    highest = total(max(bill.total for bill in bills) for bills in zip(*(year.bills for year in years), strict=True))
    return highest < than


def cost_on(study: Study, plan: Plan, habits: Habits = SAME_HABITS) -> Outcome:
    try:
        return outcome_of(Pricer(Replay(study, plan), habits))
    except Refusal as refusal:
        return Outcome(plan, unpriced=refusal.message)
