"""What the calculator returns: lines that a customer can redo on a pocket calculator."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

import msgspec

from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values import figures
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC

OUTSIDE_GROUPS = (Group.PURCHASE, Group.GUARANTEE, Group.UNTAXED)
"""Neither franchise nor tax applies to these."""

Version = tuple[str, date | None]
"""A schedule and the effective date of one of its versions."""


class Share(Record, frozen=True):
    days: int
    of: int

    @property
    def text(self) -> str:
        return say("{count} days", count=self.days) if self.of == 1 else f"{self.days}/{self.of}"


@lru_cache(maxsize=1024)
def _rate_text(rate: str, is_share: bool) -> str:
    """By its text, since 0.10 and 0.100 are equal but do not print alike."""
    return figures.percent(Decimal(rate)) if is_share else figures.price(Decimal(rate))


class Line(Record, frozen=True, omit_defaults=True):
    """amount = quantity × rate × each share, rounded once."""

    charge: str
    group: Group
    label: str
    quantity: Decimal
    unit: str
    rate: Decimal
    amount: Decimal
    working: tuple[str, ...]
    cite: str
    shares: tuple[Share, ...] = ()
    held: Decimal = figures.ZERO
    """How much of the quantity is there only because of a ratchet."""
    service: str = ELECTRIC
    """The key of the service that it charges for."""

    @property
    def quantity_text(self) -> str:
        return figures.quantity(self.quantity, self.unit)

    @property
    def rate_text(self) -> str:
        rate = _rate_text(str(self.rate), self.unit == "$")
        return joined([rate, *(share.text for share in self.shares)], " × ") if self.shares else rate

    def weighted(self, share: Share, why: str) -> "Line":
        shares = (*self.shares, share)
        amount = extend(self.quantity, self.rate, shares)
        return msgspec.structs.replace(self, shares=shares, amount=amount, working=(why, *self.working))


class Panel(Record, frozen=True, omit_defaults=True):
    """A small table that explains part of a bill. The first column is words and the rest are figures."""

    title: str
    rows: tuple[tuple[str, ...], ...]
    headings: tuple[str, ...] = ()
    remark: str = ""
    totalled: bool = False
    of_purchases: bool = False
    repeats_meter: bool = False
    """Left off the paper, whose meter table has the same figures."""
    standing: str = ""
    """For a panel that runs on from bill to bill: where it stands, in a sentence."""


class DailyDemands(Record, frozen=True):
    kw: tuple[Decimal, ...]
    contract_kw: Decimal | None


class Bill(Record, frozen=True, omit_defaults=True):
    """`flags` are for the clerk, not the customer. `left_out` says what an estimate went on without."""

    period: Period
    revenue_month: RevenueMonth
    schedule: str
    lines: tuple[Line, ...]
    total: Decimal
    measured: dict[str, Decimal] = {}
    panels: tuple[Panel, ...] = ()
    daily: DailyDemands | None = None
    flags: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    factors: dict[RevenueMonth, dict[str, Decimal]] = {}
    versions: tuple[Version, ...] = ()

    @property
    def figures(self) -> list[object]:
        """To tell whether two are the same. Wording is left out, so that a later release may improve it."""
        return [(line.charge, line.quantity, line.rate, line.shares, line.amount) for line in self.lines]

    @property
    def retail(self) -> Decimal:
        return sum_of(line for line in self.lines if line.group not in OUTSIDE_GROUPS)

    @property
    def revenue(self) -> Decimal:
        return sum_of([line for line in self.lines if line.group not in (Group.FRANCHISE, Group.TAX)])


def extend(quantity: Decimal, rate: Decimal, shares: tuple[Share, ...] = ()) -> Decimal:
    if not shares:
        return figures.round_money(quantity * rate)
    amount, divisor = quantity * rate, 1
    for share in shares:
        amount, divisor = amount * share.days, divisor * share.of
    return figures.round_money(amount / divisor)


def sum_of(lines: Iterable[Line]) -> Decimal:
    amount = figures.ZERO
    for line in lines:
        amount += line.amount
    return figures.round_money(amount)
