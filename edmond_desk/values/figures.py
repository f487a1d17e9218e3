"""Rounding and printing of money and quantities. Halves round away from zero."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)
_STEPS = tuple(ONE.scaleb(-places) for places in range(10))


def rounded(value: Decimal, places: int) -> Decimal:
    # Adding zero turns -0.00 into 0.00.
    return value.quantize(_STEPS[places], ROUND_HALF_UP) + ZERO


def round_money(value: Decimal) -> Decimal:
    return rounded(value, 2)


def round_quantity(value: Decimal) -> Decimal:
    return rounded(value, 3)


def total(values: Iterable[Decimal]) -> Decimal:
    return sum(values, ZERO)


def to_cents(amount: Decimal) -> int:
    return int(round_money(amount).scaleb(2))


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def plain(value: Decimal) -> str:
    """For files and fields: no separators, no exponent, no trailing zeros."""
    return f"{value.normalize() + ZERO:f}"


def number(value: Decimal | int) -> str:
    """For people: 1,234.5"""
    return f"{Decimal(value).normalize() + ZERO:,f}".replace("-", "−")


def money(amount: Decimal) -> str:
    return f"{'−' if amount < 0 else ''}${abs(round_money(amount)):,f}"


def dollars(cents: int) -> str:
    return money(from_cents(cents))


def signed(amount: Decimal) -> str:
    return f"{'+' if amount > 0 else ''}{money(amount)}"


def price(rate: Decimal) -> str:
    """A rate with every place it was filed with, and at least the cents."""
    digits = f"{abs(rate):,f}"
    whole, _, fraction = digits.partition(".")
    return f"{'−' if rate < 0 else ''}${whole}.{fraction.ljust(2, '0')}"


def percent(share: Decimal) -> str:
    return f"{number(share * HUNDRED)} %"


def quantity(value: Decimal, unit: str) -> str:
    if unit == "$":
        return money(value)
    if unit == "%":
        return f"{value:f} %"
    if unit in ("day", "month") and value != 1:
        unit += "s"
    return f"{number(value)} {unit}".rstrip()


def axis_ticks(highest: Decimal, lowest: Decimal = ZERO) -> list[Decimal]:
    """Round figures for a chart's axis, which takes in zero."""
    highest, lowest = max(highest, ZERO), min(lowest, ZERO)
    power = ONE.scaleb(max(highest - lowest, ONE).adjusted() - 1)
    step = next(
        power * size for size in (1, 2, Decimal("2.5"), 5, 10, 20, 25, 50) if power * size * 4 >= highest - lowest
    )
    below, above = (int((each / step).to_integral_value(ROUND_CEILING)) for each in (-lowest, highest))
    return [step * index for index in range(-below, max(above, not below) + 1)]
