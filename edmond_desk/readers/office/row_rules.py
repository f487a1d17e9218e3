"""What is wrong with a row in itself, whatever the utility has on record."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from edmond_desk.readers.office.payment_rules import payment_problems
from edmond_desk.readers.office.repeats import BLANK
from edmond_desk.readers.office.rows import (
    NO_DETAILS,
    SERVICE_BALANCES,
    CustomerRow,
    CustomerStatus,
    EnrollmentRow,
    FactorRow,
    HistoryRow,
    OfficeRow,
    PaymentRow,
    ReadRow,
    ServiceRow,
)
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, to_cents
from edmond_desk.values.measures import MeasureKind, kwh_name, measure

_MOST_LIMIT_CENTS = 10**10

_NO_MULTIPLIER = (
    "A multiplier cannot be 0. Enter the one on the meter's record, which is 1 only if the dials show the usage "
    "directly."
)


def _service_problems(row: ServiceRow) -> Iterator[tuple[str, str]]:
    if row.multiplier == 0:
        yield "multiplier", _NO_MULTIPLIER
    if row.units == 0:
        yield "units", "A service has at least one unit. If the account has none, remove the row."


def _enrollment_problems(row: EnrollmentRow) -> Iterator[tuple[str, str]]:
    if row.limit is not None and not 0 < to_cents(row.limit) < _MOST_LIMIT_CENTS:
        yield "limit", "A limit is an amount above zero and under $100 million. Leave it blank for no limit."


def _read_problems(row: ReadRow) -> Iterator[tuple[str, str]]:
    if not (row.meter or row.account):
        yield "meter" if "meter" in row.origin.headings else "account", BLANK


def _customer_problems(row: CustomerRow) -> Iterator[tuple[str, str]]:
    if row.multiplier == 0:
        yield "multiplier", _NO_MULTIPLIER
    if row.move_out_date and row.status is CustomerStatus.OPEN:
        yield (
            "move_out_date",
            (
                "The status says that this account is open. If the final bill has been issued, make the status Closed. "
                "If there is still service to bill, leave this blank."
            ),
        )
    for key, amount in (("deposit", row.deposit), ("banked_credit", row.details.banked_credit)):
        if amount and amount < 0:
            yield (
                key,
                (
                    "This column is for money that the utility holds. If it holds this amount, remove the minus. "
                    "If the customer owes it, count it in the balance."
                ),
            )
    if row.details is not NO_DETAILS:
        yield from _balance_problems(row)


def _balance_problems(row: CustomerRow) -> Iterator[tuple[str, str]]:
    if row.details.deferred_balance and (row.is_former or not row.details.budget_billing):
        yield (
            "deferred_balance",
            (
                "A balance is deferred only on budget billing, and only while the account is open. Set Budget Billing "
                "to Yes, or leave this blank so that the whole balance is due."
            ),
        )
    elif row.details.deferred_balance and row.balance is None:
        yield "deferred_balance", "This is a part of the balance, which is blank. Enter the whole balance, even if 0."
    if parts := {kind: part for kind, part in row.details.service_balances.items() if part}:
        key, total = SERVICE_BALANCES[next(iter(parts))], sum(parts.values())
        if row.balance is None:
            yield key, "This is a part of the balance, which is blank. Enter the whole balance, even if 0."
        elif not min(row.balance, ZERO) <= total <= max(row.balance, ZERO):
            yield key, "The services' balances are parts of Balance, but do not fit in it. Enter the total there."
    if row.is_former and row.details.banked_credit:
        yield (
            "banked_credit",
            (
                "A closed account has no banked credit. If this is still owed to the customer, subtract it from the "
                "balance. Then leave this blank."
            ),
        )


def _history_problems(row: HistoryRow) -> Iterator[tuple[str, str]]:
    if row.end <= row.start:
        yield (
            "end",
            (
                f"{words.day(row.end)} is not after the start, {words.day(row.start)}. "
                "Check the dates, and that the month comes first."
            ),
        )
    for name, value in row.registers.items():
        if (whole := _whole_of(name)) and value > row.registers.get(whole, value):
            yield name, f"This is more than all {measure(whole).label}, which should include it. Check both figures."


@cache
def _whole_of(name: str) -> str:
    part = measure(name)
    return kwh_name(part.channel) if part.time_of_use and part.kind == MeasureKind.KWH else ""


_RULES: dict[type[OfficeRow], Callable[[Any], Iterable[tuple[str, str]]]] = {
    CustomerRow: _customer_problems,
    ServiceRow: _service_problems,
    HistoryRow: _history_problems,
    ReadRow: _read_problems,
    PaymentRow: payment_problems,
    FactorRow: lambda _: (),
    EnrollmentRow: _enrollment_problems,
}


def problems_of(row: OfficeRow) -> list[tuple[str, str]]:
    """Each with its field."""
    return [*_RULES[type(row)](row)]
