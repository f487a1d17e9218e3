"""The dates of a purchase agreement, which renews itself each term."""

from datetime import date

from edmond_desk.values.accounts import Agreement
from edmond_desk.values.period import add_months


def renewal_on_or_after(agreement: Agreement, months: int, day: date) -> date:
    terms = 1
    while add_months(agreement.start, months * terms) < day:
        terms += 1
    return add_months(agreement.start, months * terms)


def in_force(agreement: Agreement | None, day: date) -> bool:
    return agreement is not None and (agreement.ends is None or day < agreement.ends)
