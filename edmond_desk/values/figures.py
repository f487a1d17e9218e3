"""Rounding and printing of money and quantities. Halves round away from zero."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from functools import lru_cache

from edmond_desk.values.messages import joined, say, term

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)
_STEPS = tuple(ONE.scaleb(-places) for places in range(10))
_ZEROS = tuple(ZERO * step for step in _STEPS)
_PLURALS: dict[str, str] = {say("day"): say("days"), say("month"): say("months"), say("unit"): say("units")}
OTHER_UNITS = (say("year"), say("kW-days"), say("gal"), say("thousand gal"), say("cu ft"))
"""Those that a catalog should have. A symbol such as kWh is the same in every language."""


def rounded(value: Decimal, places: int) -> Decimal:
    # A zero is replaced, as it may be −0.00.
    return value.quantize(_STEPS[places], ROUND_HALF_UP) or _ZEROS[places]


def round_money(value: Decimal) -> Decimal:
    return value.quantize(_STEPS[2], ROUND_HALF_UP) or _ZEROS[2]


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
    return _number(str(value))


@lru_cache(maxsize=1024)
def _number(text: str) -> str:
    """A bill's working names the same few figures again and again. Text is far quicker to hash than a Decimal."""
    return f"{Decimal(text).normalize() + ZERO:,f}".replace("-", "−")


def money(amount: Decimal) -> str:
    return f"{'−' if amount < 0 else ''}${abs(round_money(amount)):,f}"


def short_money(amount: Decimal) -> str:
    """With no cents where there are none: $16,000."""
    return money(amount).removesuffix(".00")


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
    return f"{number(share * HUNDRED)}%"


def quantity(value: Decimal, unit: str) -> str:
    return _quantity(str(value), unit)


@lru_cache(maxsize=1024)
def _quantity(text: str, unit: str) -> str:
    if unit == "$":
        return money(Decimal(text))
    if unit == "%":
        return f"{Decimal(text):f}%"
    if unit in _PLURALS and Decimal(text) != 1:
        return joined((_number(text), _PLURALS[unit]))
    return joined((_number(text), term(unit)))


def axis_ticks(highest: Decimal, lowest: Decimal = ZERO) -> list[Decimal]:
    """Round figures for a chart's axis, which takes in zero."""
    highest, lowest = max(highest, ZERO), min(lowest, ZERO)
    power = ONE.scaleb(max(highest - lowest, ONE).adjusted() - 1)
    step = next(
        power * size for size in (1, 2, Decimal("2.5"), 5, 10, 20, 25, 50) if power * size * 4 >= highest - lowest
    )
    below, above = (int((extent / step).to_integral_value(ROUND_CEILING)) for extent in (-lowest, highest))
    if not (below or above):
        above = 1
    return [step * index for index in range(-below, above + 1)]
