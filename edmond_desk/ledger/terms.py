"""When a bill is due, and what it comes to if it is late."""

from datetime import date
from decimal import Decimal

from edmond_desk.tariff.hours import federal_holidays, observed
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.figures import HUNDRED, round_money
from edmond_desk.values.period import DAY
from edmond_desk.values.utility import Utility


def due_date(issued: date, tariff: Tariff, utility: Utility) -> date:
    """The schedule's terms come first; the utility's fill in where it gives none."""
    if tariff.payment and tariff.payment.due_days:
        return issued + DAY * tariff.payment.due_days
    if not utility.working_days:
        return issued + DAY * utility.due_days
    years = (issued.year, issued.year + 1)
    closed = {observed(day) for year in years for day in federal_holidays(year).values()}
    day, left = issued, utility.due_days
    while left:
        day += DAY
        left -= day.weekday() < 5 and day not in closed
    return day


def late_percent(tariff: Tariff, utility: Utility) -> Decimal | None:
    filed = tariff.payment.late_percent if tariff.payment else None
    return utility.late_percent if filed is None else filed


def late_amount(amount_due: Decimal, percent: Decimal | None) -> Decimal | None:
    return amount_due + round_money(amount_due * percent / HUNDRED) if percent and amount_due > 0 else None
