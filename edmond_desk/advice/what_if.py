"""What past usage would have cost on another plan: likely, and at the least and the most that the reads allow."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.advice.eligibility import Eligibility, eligibility_of
from edmond_desk.advice.habits import SAME_HABITS, Habits
from edmond_desk.advice.replay import PricedYear, Pricer, Replay
from edmond_desk.advice.study import Plan, Study
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.inputs import Carry
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.measures import DELIVERED, measure
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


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
    """`typical` is the bill at the likely usage. `high` is None where nothing that was measured bounds the cost."""

    typical: Bill
    likely: Likely
    low: Decimal
    high: Decimal | None


class Outcome(Record, frozen=True):
    """`low` and `high` are guaranteed. All totals are less any credit left in the bank, where the study counts it."""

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


def _month_costs(
    typical: PricedYear, edges: Sequence[PricedYear], corners: Sequence[PricedYear], unbounded: bool
) -> list[MonthCost]:
    months = []
    for place, bill in enumerate(typical.bills):
        likely = Likely.among(bill.total, [year.bills[place].total for year in edges])
        totals = [likely.low, likely.high, *(year.bills[place].total for year in corners)]
        low, high = min(totals), max(totals)
        months.append(MonthCost(bill, likely, low, None if unbounded and high > low else high))
    return months


def outcome_of(pricer: Pricer) -> Outcome:
    replay = pricer.replay
    corners = [pricer.price(usages) for usages in replay.corners]
    typical = pricer.price(replay.typical)
    edges = [pricer.price(usages) for usages in replay.likely_edges]
    unbounded = any(month.unbounded for month in replay.months)
    if any(measure(name).channel != DELIVERED for name in replay.unsettled) and not unbounded:
        edges = corners  # Nothing says when a generator runs, so no narrower range can be promised.
    months = _month_costs(typical, edges, corners, unbounded)
    banks = [year.banked for year in (typical, *edges, *corners)]
    highs = [month.high for month in months if month.high is not None]
    low = total(month.low for month in months) - max(banks)
    high = total(highs) - min(banks) if len(highs) == len(months) else None
    return Outcome(
        replay.plan,
        tuple(months),
        Likely.among(typical.cost, [year.cost for year in edges]),
        low,
        high,
        typical.banked,
        () if low == high else replay.unsettled,
        tuple(dict.fromkeys(what for bill in typical.bills for what in bill.left_out)),
        eligibility_of(pricer),
        left=typical.left,
    )


def cost_on(study: Study, plan: Plan, habits: Habits = SAME_HABITS) -> Outcome:
    try:
        return outcome_of(Pricer(Replay(study, plan), habits))
    except Refusal as refusal:
        return Outcome(plan, unpriced=refusal.message)
