"""Whether a period's usage is believable, judged against the account's own history and how much that varies."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import starmap
from statistics import median

from edmond_desk.metering.registers import RegisterUse, dial_text
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ONE, ZERO, number, quantity, rounded
from edmond_desk.values.measures import RECEIVED, measure
from edmond_desk.values.office.utility import ReadLimits
from edmond_desk.values.period import Period
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

UsageHistory = Sequence[tuple[Period, Decimal]]
"""What one register measured in each earlier period, oldest first."""

_FULL_PERIOD_DAYS = 20
_YEAR_DAYS, _SAME_MONTH_DAYS, _SAME_SEASON_DAYS = 365, 20, 50
_PERIODS_REMEMBERED, _PERIODS_TO_KNOW_SPREAD = 26, 6
_LEAST_DEMAND_DIFFERENCE = ONE


class Extreme(StrEnum):
    HIGH = "high"
    LOW = "low"


class Outlier(Record, frozen=True):
    """A figure outside the account's usual range. `expected` is an earlier period's, scaled to the same days."""

    extreme: Extreme
    figure: Decimal
    expected: Decimal
    by_last_year: bool
    is_record: bool


def _a_year_before(period: Period, history: UsageHistory, within_days: int) -> UsageHistory:
    first, last = (period.end - timedelta(_YEAR_DAYS + days) for days in (within_days, -within_days))
    return [one for one in history if first <= one[0].end <= last]


def _spread(figures: Sequence[Decimal]) -> Decimal:
    """The share by which a period typically differs from those on either side. A smooth season adds little to it."""
    shares = [
        abs(2 * figure - before - after) / (before + after)
        for before, figure, after in zip(figures, figures[1:], figures[2:], strict=False)
        if before + after > 0
    ]
    return median(shares) if shares else ZERO


def find_outlier(
    figure: Decimal,
    period: Period,
    history: UsageHistory,
    limits: ReadLimits,
    least_difference: Decimal,
    by_the_day: bool = True,
    within_days: int = _SAME_MONTH_DAYS,
) -> Outlier | None:
    """None where the figure is usual, or there is no history. "High and low reads" in the manual gives the method."""
    recent = history[-_PERIODS_REMEMBERED:]
    history = [one for one in recent if one[0].days >= _FULL_PERIOD_DAYS] or recent
    if not history:
        return None

    def scaled(past: Period, value: Decimal) -> Decimal:
        return value * period.days / past.days if by_the_day else value

    last_period, last = history[-1][0], scaled(*history[-1])
    last_year = list(starmap(scaled, _a_year_before(period, history, within_days)))
    least, most = min(last_year, default=last), max(last_year, default=last)
    up, down = ONE + limits.high_percent / HUNDRED, ONE - limits.low_percent / HUNDRED
    if not last_year and len(history) < _PERIODS_TO_KNOW_SPREAD:
        up, down = up * up, down * down  # Neither the account's seasons nor its spread is known yet.
    high_limit, low_limit = max(most * up, most + least_difference), min(least * down, least - least_difference)
    stopped = figure == 0 < least
    if low_limit <= figure <= high_limit and not stopped:
        return None

    # A lasting change in usage is questioned once, and not again in each month of the following year.
    before_last = max(starmap(scaled, _a_year_before(last_period, history, _SAME_MONTH_DAYS)), default=ZERO)
    trend = last / before_last if last_year and before_last else ONE
    # An uneven account gets more room, but never so much that a new record passes for usual.
    figures = list(starmap(scaled, history))
    room = ONE + limits.spreads * _spread(figures)
    if figure > high_limit:
        is_record = figure > max(figures)
        if is_record or figure > most * max(trend, ONE) * max(up, room):
            return Outlier(Extreme.HIGH, figure, most, bool(last_year), is_record)
        return None
    is_record = figure < min(figures)
    if is_record or figure < least * min(trend, ONE) * min(down, ONE / room):
        return Outlier(Extreme.LOW, figure, least, bool(last_year), is_record)
    return None


def unusual_usage(
    name: str, usage: Decimal, period: Period, history: UsageHistory, limits: ReadLimits
) -> Outlier | None:
    """`name` is the register's."""
    register = measure(name)
    # These can start or stop with a season, so only last year says anything about them.
    seasonal = bool(register.time_of_use) or register.channel == RECEIVED
    outlier = find_outlier(
        usage,
        period,
        history,
        limits,
        _LEAST_DEMAND_DIFFERENCE if register.is_demand else Decimal(limits.least_kwh),
        by_the_day=not register.is_demand,
        within_days=_SAME_SEASON_DAYS if seasonal else _SAME_MONTH_DAYS,
    )
    if outlier is None or (seasonal and not outlier.by_last_year):
        return None
    if register.is_demand and outlier.extreme is Extreme.LOW and period.days < _FULL_PERIOD_DAYS:
        return None  # A few days may well pass without a peak.
    return outlier


def comparison(outlier: Outlier, expected: str) -> str:
    """The end of a sentence about the figure. `expected` is the outlier's expected figure, with its unit."""
    basis = "this time last year" if outlier.by_last_year else "the last period"
    if outlier.expected:
        percent = number(rounded(abs(outlier.figure / outlier.expected - ONE) * HUNDRED, 0))
        text = f"is {percent}% {'above' if outlier.extreme is Extreme.HIGH else 'below'} {basis} ({expected})"
    else:
        text = f"compares with none {'at' if outlier.by_last_year else 'in'} {basis}"
    if outlier.is_record:
        text += (
            f", and the {'highest' if outlier.extreme is Extreme.HIGH else 'lowest'} in the account's recent history"
        )
    return text


def usage_warning(name: str, outlier: Outlier | None) -> str:
    if outlier is None:
        return ""
    register = measure(name)
    expected = quantity(rounded(outlier.expected, 0 if outlier.expected >= 20 else 1), register.unit)
    usage = f"{number(outlier.figure)} {register.label}"
    return f"{words.capital(outlier.extreme)} read. {usage} {comparison(outlier, f'about {expected}')}."


def refuse_false_rollover(use: RegisterUse, is_usual: bool = False) -> None:
    """A rollover that would take the dials most of the way around is a mistyped or misread figure."""
    if not use.rollover or use.previous is None or is_usual or use.usage < use.multiplier * 10**use.dials / 2:
        return
    present, previous = dial_text(use.present, use.dials), dial_text(use.previous, use.dials)
    swapped = " Two digits may be swapped." if sorted(present) == sorted(previous) else ""
    raise Refusal(
        f"{present} is below the last read, {previous}. This is likely a mistake, not a rollover.{swapped} "
        "Check the route sheet, or have the meter read again."
    )
