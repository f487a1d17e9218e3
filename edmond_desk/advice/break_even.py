"""Where a range straddles today's cost: the point at which the other schedule stops being cheaper, in plain words."""

from collections.abc import Callable
from decimal import ROUND_FLOOR, Decimal

from edmond_desk.advice.bounds import Range
from edmond_desk.advice.extremes import BUSINESS_HOURS, TYPICAL_LOAD_FACTOR, Extremes, within
from edmond_desk.advice.what_if import Outcome, Replay
from edmond_desk.metering.usage import Usage
from edmond_desk.tariff.wording import hours_text, period_text, spoken
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ONE, ZERO, number, percent, rounded, total
from edmond_desk.values.measures import DELIVERED, measure

_CLOSE_ENOUGH = Decimal("0.005")
_MOST_STEPS = 24


def _crossing(over: Callable[[Decimal], Decimal], low: Decimal, high: Decimal) -> Decimal | None:
    """Where `over` is zero, by the Illinois method: a cost that is a straight line takes one step."""
    at_low, at_high = over(low), over(high)
    if at_low * at_high > 0 or at_low == at_high:
        return None
    for _ in range(_MOST_STEPS):
        guess = high - at_high * (high - low) / (at_high - at_low)
        if abs(at_guess := over(guess)) <= _CLOSE_ENOUGH * 4:
            break
        low, at_low = (high, at_high) if at_guess * at_high < 0 else (low, at_low / 2)
        high, at_high = guess, at_guess
    return guess


def _with(own: Extremes, name: str, pick: Callable[[Range], Decimal]) -> Usage:
    reads = {name: own.gauge.rounded(pick(own.unsettled[name]))} if name in own.unsettled else {}
    return Usage(own.typical.reads | reads, own.typical.daily_kw)


def break_even(replay: Replay, outcome: Outcome, today: Decimal) -> str:
    """Empty unless one unknown figure decides it."""
    if len(outcome.unsettled) != 1 or measure(outcome.unsettled[0]).channel != DELIVERED:
        return ""
    name = outcome.unsettled[0]
    return (_by_demand if measure(name).is_demand else _by_share)(replay, name, today)


def _by_share(replay: Replay, name: str, today: Decimal) -> str:
    def usages(part: Decimal) -> list[Usage]:
        return [_with(each, name, lambda ends: ends[0] + (ends[1] - ends[0]) * part) for each in replay.found]

    def over(part: Decimal) -> Decimal:
        return replay.run(usages(part)).cost - today

    if (part := _crossing(over, ZERO, ONE)) is None:
        return ""
    period, shown = measure(name).time_of_use, replay.study.shown
    months = list(zip(replay.found[-shown:], usages(part)[-shown:], replay.study.priced, strict=True))
    timed = [(usage.reads, inputs.month) for own, usage, inputs in months if period in own.gauge.terms.timed]
    kwh, whole = (total(reads[each] for reads, _ in timed) for each in (name, "kwh"))
    windows = next(each.windows for each in replay.tariff.time_of_use if each.id == period)
    seasons = dict.fromkeys(spoken(replay.tariff.season(month.month)) for _, month in timed)
    use = f"{words.series(seasons)} use" if all(each.seasons for each in windows) else "use"
    side, limit = ("under", "up to") if over(ZERO) < 0 else ("over", "more than")
    return (
        f"Cheaper if {side} {rounded(kwh / whole * HUNDRED, 1)} % of your {use} "
        f"falls {period_text(replay.tariff, period)}: "
        f"{limit} {number(kwh.to_integral_value(ROUND_FLOOR))} of {number(rounded(whole, 0))} kWh."
    )


def _by_demand(replay: Replay, name: str, today: Decimal) -> str:
    def over(kw: Decimal) -> Decimal:
        capped = [_with(each, name, lambda ends: within(kw, ends)) for each in replay.found]
        return replay.run(capped).cost - today

    ranges = [each.unsettled[name] for each in replay.found if name in each.unsettled]
    kw = _crossing(over, min(low for low, _ in ranges), max(high for _, high in ranges))
    if kw is None:
        return ""
    minutes = replay.found[-1].gauge.terms.demand_minutes
    which = " ".join(
        filter(None, (f"{minutes}-minute" if minutes else "", spoken(measure(name).time_of_use), "demand"))
    )
    limit = number(kw.quantize(Decimal("0.1"), ROUND_FLOOR))
    return f"Cheaper if your highest {which} stays under {limit} kW every month."


def assumption(replay: Replay, outcome: Outcome) -> str:
    """What the typical figure takes for granted."""
    taken = []
    if any(measure(name).kind == "kwh" for name in outcome.unsettled):
        hours = hours_text((f"{BUSINESS_HOURS[0]:02}:00", f"{BUSINESS_HOURS[1]:02}:00"))
        home = replay.study.periods[-1].facts.get("use") == "residential"
        taken.append(
            "use is even around the clock" if home else f"weekdays from {hours} draw twice as much as other hours"
        )
    if any(measure(name).is_demand for name in outcome.unsettled):
        metered = "kw" in replay.study.periods[-1].usage.reads
        taken.append(
            "demand is as metered now" if metered else f"the average load is {percent(TYPICAL_LOAD_FACTOR)} of the peak"
        )
    return words.series(taken)
