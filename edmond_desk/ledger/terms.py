"""When a bill or a notice falls due, and what a bill comes to if it is late."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from functools import cache

from edmond_desk.ledger import late
from edmond_desk.ledger.deferred.installments import PlanBill
from edmond_desk.ledger.postings import Entry
from edmond_desk.tariff.hours import federal_holidays, observed
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.office.utility import LateBase, Utility
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record


class BillTerms(Record, frozen=True):
    """Kept in the ledger even when the bill asks for nothing, since a returned check can leave it unpaid."""

    due_on: date
    late_percent: Decimal | None
    late_base: LateBase

    def late_charge(self, earlier: Sequence[Entry], asked_cents: int, plan: PlanBill | None) -> int:
        """The cents that a new bill will draw, if nothing more is paid."""
        if not self.late_percent:
            return 0
        deferred = sum(due.cents for due in (*plan.asked, *plan.later) if due.due_on > self.due_on) if plan else 0
        return late.charge_on(late.at_stake(earlier, asked_cents, self.late_base, deferred), self.late_percent)


def bill_terms(issued: date, tariff: Tariff, utility: Utility, late_exempt: bool) -> BillTerms:
    """The schedule's terms come first; the utility's fill in where it gives none."""
    filed, percent, base = tariff.payment, utility.late_percent, utility.late_base
    if filed and filed.late_percent is not None:
        percent = filed.late_percent
        if not filed.late_on_whole_balance:
            base = LateBase.BILL
        elif base == LateBase.BILL:
            base = LateBase.BALANCE
    due_on = issued + DAY * filed.due_days if filed and filed.due_days else _due_date(issued, utility)
    return BillTerms(due_on, None if late_exempt else percent, base)


def _due_date(issued: date, utility: Utility) -> date:
    if not utility.working_days:
        return issued + DAY * utility.due_days
    day = issued
    for _ in range(utility.due_days):
        day = working_day_from(day + DAY)
    return day


def working_day_from(day: date, also_closed: Collection[date] = ()) -> date:
    """That day, or else the next that is neither a weekend nor a holiday."""
    while day.weekday() >= 5 or day in also_closed or day in _federal_days_off(day.year):
        day += DAY
    return day


@cache
def _federal_days_off(year: int) -> frozenset[date]:
    """Next New Year's Day may be observed on this December 31."""
    return frozenset(observed(day) for held_in in (year, year + 1) for day in federal_holidays(held_in).values())
