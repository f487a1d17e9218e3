"""An account's last twelve months on another schedule, from the real calculator. It posts nothing."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Literal

import msgspec

from edmond_desk.advice.bounds import extremes
from edmond_desk.rating.availability import unmet
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bills
from edmond_desk.rating.inputs import BillInputs, Past, Rider, Sources, State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.sheet import Sheet
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.measures import measure
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

MONTHS = 12
Verdict = Literal["current", "cheaper", "dearer", "same", "depends", "incomplete", "unpriced"]
RidersFor = Callable[[str, RevenueMonth], tuple[Rider, ...]]


class MonthCost(Record, frozen=True):
    """`high` is None where nothing that was measured bounds it."""

    cheapest: Bill
    high: Decimal | None

    @property
    def low(self) -> Decimal:
        return self.cheapest.total


class Outcome(Record, frozen=True):
    schedule: str
    months: tuple[MonthCost, ...] = ()
    unsettled: tuple[str, ...] = ()
    """The measurements that the reads do not give."""
    left_out: tuple[str, ...] = ()
    barred: tuple[str, ...] = ()
    unpriced: str = ""

    @property
    def low(self) -> Decimal:
        return total(month.low for month in self.months)

    @property
    def high(self) -> Decimal | None:
        highs = [month.high for month in self.months if month.high is not None]
        return total(highs) if len(highs) == len(self.months) else None


def cost_on(tariff: Tariff, periods: Sequence[BillInputs], riders_for: RidersFor, sources: Sources) -> Outcome:
    """`periods` are all on record, oldest first: those before the last twelve months feed the look-backs."""
    shown = sum(periods[-1].month.since(each.month) < MONTHS for each in periods)
    try:
        found = [extremes(each, sources.tariffs.newest(each.schedule), tariff, sources) for each in periods]
        runs, barred = [], []
        for corner in range(max(len(each.usages) for each in found)):
            moved = [
                msgspec.structs.replace(
                    inputs,
                    schedule=tariff.id,
                    usage=own.usages[corner % len(own.usages)],
                    riders=riders_for(tariff.id, inputs.month),
                    paid_out=ZERO,
                    ending="",
                )
                for inputs, own in zip(periods, found, strict=True)
            ]
            history = tuple(Past(each) for each in moved)
            runs.append(price_bills(moved[-shown:], State(history[:-shown]), sources))
            last = Scope(tariff, Sheet(moved[-1], State(history[:-1]), sources))
            barred.append({rule.says: why for rule, why in unmet(last)})
    except Refusal as refusal:
        return Outcome(tariff.id, unpriced=refusal.message)
    no_demand = any(each.no_demand for each in found)
    months = []
    for bills in zip(*runs, strict=True):
        cheapest, high = min(bills, key=lambda bill: bill.total), max(bill.total for bill in bills)
        months.append(MonthCost(cheapest, None if no_demand and high > cheapest.total else high))
    unsettled = (measure(name).label for each in found[-shown:] for name in each.unsettled)
    # A rule bars her only if it fails however the unknown figures fall, and on the same side.
    sure = (why for says, why in barred[0].items() if all(each.get(says) == why for each in barred))
    return Outcome(
        tariff.id,
        tuple(months),
        tuple(dict.fromkeys(unsettled)) if any(month.high != month.low for month in months) else (),
        tuple(dict.fromkeys(what for month in months for what in month.cheapest.left_out)),
        tuple(sure),
    )


def verdict(outcome: Outcome, current: Outcome) -> Verdict:
    """Never "cheaper" unless it is so at both ends of both ranges, with nothing left out."""
    if outcome.unpriced:
        return "unpriced"
    if outcome.schedule == current.schedule:
        return "current"
    if current.unpriced or outcome.left_out or current.left_out:
        return "incomplete"
    if outcome.high is not None and outcome.high < current.low:
        return "cheaper"
    if current.high is not None and outcome.low > current.high:
        return "dearer"
    return "same" if outcome.low == outcome.high == current.low == current.high else "depends"
