"""The point at which another schedule stops being cheaper, and the change of habits that would reach it."""

from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Decimal

from edmond_desk.advice.bounds import Limits, within
from edmond_desk.advice.habits import Habits
from edmond_desk.advice.replay import Pricer, Replay
from edmond_desk.metering.usage import Usage
from edmond_desk.values.figures import HUNDRED, ONE, ZERO, total
from edmond_desk.values.measures import DELIVERED, measure
from edmond_desk.values.record import Record

_CLOSE_ENOUGH = Decimal("0.02")
_MOST_STEPS = 24
_MOST_TRIM = Decimal(50)


class ShareBreakEven(Record, frozen=True):
    """The kWh in one time-of-use period at which the costs are equal, of all the kWh in the months that have it."""

    period: str
    seasons: tuple[str, ...]
    """Empty where the period runs all year."""
    kwh: Decimal
    of_kwh: Decimal
    likely_kwh: Decimal
    cheaper_below: bool


class DemandBreakEven(Record, frozen=True):
    """The demand that no month may pass."""

    name: str
    minutes: int
    kw: Decimal
    likely_kw: Decimal


def _crossing(excess: Callable[[Decimal], Decimal], low: Decimal, high: Decimal) -> Decimal | None:
    """Where `excess` is zero, by the Illinois method: a cost that is a straight line takes one step."""
    at_low, at_high = excess(low), excess(high)
    if at_low * at_high > 0 or at_low == at_high:
        return None
    for _ in range(_MOST_STEPS):
        guess = high - at_high * (high - low) / (at_high - at_low)
        if abs(at_guess := excess(guess)) <= _CLOSE_ENOUGH:
            break
        low, at_low = (high, at_high) if at_guess * at_high < 0 else (low, at_low / 2)
        high, at_high = guess, at_guess
    return guess


def _usages_with(replay: Replay, name: str, pick: Callable[[Limits], Decimal]) -> list[Usage]:
    usages = []
    for month, usage in zip(replay.months, replay.typical, strict=True):
        picked = {name: month.gauge.rounded(pick(month.unsettled[name]))} if name in month.unsettled else {}
        usages.append(Usage(usage.reads | picked, usage.daily_kw))
    return usages


def break_even(replay: Replay, today: Decimal) -> ShareBreakEven | DemandBreakEven | None:
    """None unless one unknown figure decides it."""
    if len(replay.unsettled) != 1 or measure(name := replay.unsettled[0]).channel != DELIVERED:
        return None
    return _by_demand(replay, name, today) if measure(name).is_demand else _by_share(replay, name, today)


def _by_share(replay: Replay, name: str, today: Decimal) -> ShareBreakEven | None:
    pricer = Pricer(replay)

    def usages(fullness: Decimal) -> list[Usage]:
        return _usages_with(replay, name, lambda limits: limits[0] + (limits[1] - limits[0]) * fullness)

    def excess(fullness: Decimal) -> Decimal:
        return pricer.price(usages(fullness)).cost - today

    if (fullness := _crossing(excess, ZERO, ONE)) is None:
        return None
    period = measure(name).time_of_use
    timed = [place for place in range(-replay.study.shown, 0) if period in replay.months[place].gauge.terms.timed]

    def kwh_of(year: Sequence[Usage], figure: str) -> Decimal:
        return total(year[place].reads[figure] for place in timed)

    windows = next(hours.windows for hours in replay.tariff.time_of_use if hours.id == period)
    seasons = dict.fromkeys(replay.tariff.season(replay.inputs[place].month.month) for place in timed)
    return ShareBreakEven(
        period,
        tuple(seasons) if all(window.seasons for window in windows) else (),
        kwh_of(usages(fullness), name),
        kwh_of(replay.typical, "kwh"),
        kwh_of(replay.typical, name),
        excess(ZERO) < 0,
    )


def _by_demand(replay: Replay, name: str, today: Decimal) -> DemandBreakEven | None:
    pricer = Pricer(replay)

    def excess(kw: Decimal) -> Decimal:
        return pricer.price(_usages_with(replay, name, lambda limits: within(kw, limits))).cost - today

    limits = [month.unsettled[name] for month in replay.months if name in month.unsettled]
    kw = _crossing(excess, min(low for low, _ in limits), max(high for _, high in limits))
    if kw is None:
        return None
    likely_kw = max(usage.reads.get(name, ZERO) for usage in replay.typical[-replay.study.shown :])
    return DemandBreakEven(name, replay.months[-1].gauge.terms.demand_minutes, kw, likely_kw)


def habits_to_break_even(replay: Replay, today: Decimal) -> Habits | None:
    """The shift off-peak, or else the cut in demand, that would bring the likely cost down to today's."""

    def least(habits_at: Callable[[Decimal], Habits], most: Decimal) -> Habits | None:
        found = _crossing(lambda size: Pricer(replay, habits_at(size)).price(replay.typical).cost - today, ZERO, most)
        return None if found is None else habits_at(found.to_integral_value(ROUND_CEILING))

    return least(lambda size: Habits(shift=size), HUNDRED) or least(lambda size: Habits(trim=size), _MOST_TRIM)
