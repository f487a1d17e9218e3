"""One period's usage on another schedule's terms: exact where it was measured, and else at each extreme."""

from decimal import Decimal
from functools import lru_cache
from itertools import permutations, product

from msgspec.structs import replace

from edmond_desk.advice.bounds import Bounds, Range, known, same_window
from edmond_desk.metering.usage import Gauge, Usage
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import measures_used, needs_daily_demand
from edmond_desk.values.figures import total
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED, kwh_name, measure
from edmond_desk.values.period import Period, Span, instant, overlap, seconds_in
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Reads = dict[str, Decimal]
TYPICAL_LOAD_FACTOR = Decimal("0.45")
BUSINESS_HOURS = (8, 18)
"""On weekdays. A typical business is taken to draw twice as much in these as in the other hours."""
_MOST_PERIODS = 5


class Extremes(Record, frozen=True):
    """`usages` between them give the lowest and the highest cost. There is one alone where the data settles it."""

    gauge: Gauge
    usages: tuple[Usage, ...]
    typical: Usage
    unsettled: dict[str, Range]
    unbounded: bool
    dearest: int
    """The corner that is likeliest to cost most: the first timed period at its fullest, and demand at its highest."""


def extremes(inputs: BillInputs, own: Tariff, other: Tariff, generates: bool, sources: Sources) -> Extremes:
    before, after = gauge_for(own, inputs, sources), gauge_for(other, inputs, sources)
    kept = {name: value for name, value in inputs.usage.reads.items() if _means_the_same(name, own, before, after)}
    daily = inputs.usage.daily_kw if inputs.usage.daily_kw and same_window(before.terms, after.terms) else ()
    if len(kept) < len(inputs.usage.reads) or daily != inputs.usage.daily_kw:
        after = gauge_for(other, replace(inputs, usage=Usage(kept, daily)), sources)
    bounds, business = Bounds(before, after), inputs.facts.get("use") != "residential"
    choices: list[list[Reads]] = []
    typical: Reads = {}
    unsettled: dict[str, Range] = {}
    for channel in (DELIVERED, RECEIVED, GENERATED) if generates else (DELIVERED,):
        if known(after, kwh_name(channel)) is None or not after.terms.timed:
            continue
        names = {each: kwh_name(channel, each) for each in after.terms.timed}
        if None in [known(after, name) for name in names.values()]:
            ranges = {each: bounds.energy(channel, after.spans(each)) for each in (*names, after.terms.remaining)}
            choices.append(_splits(channel, ranges, after))
            typical |= _typical_split(channel, ranges, after, business)
            unsettled |= {name: ranges[each] for each, name in names.items() if len(set(ranges[each])) > 1}
    unbounded = False
    demands = {}
    for name in _demands_used(other):
        if known(after, name) is not None:
            continue
        demands[name], bounded = bounds.demand(name)
        unbounded |= not bounded
        average = after.value("kwh") * 3600 / seconds_in((after.span,))
        typical[name] = within(bounds.peak or after.rounded(average / TYPICAL_LOAD_FACTOR), demands[name])
    if demands:  # Last, and always two, so that a corner's number means the same end of the range in every month.
        choices.append([{name: ends[side] for name, ends in demands.items()} for side in (0, 1)])
        unsettled |= {name: ends for name, ends in demands.items() if ends[0] != ends[1]}
    if needs_daily_demand(other):
        daily = after.daily_kw()
    if "kvarh" in measures_used(other) and after.has("kvarh"):
        known(after, "kvarh")
    # What was measured goes in as reads, so that intervals are added up once however often the month is priced.
    derived = _remainders(after.terms.remaining)
    settled = kept | {name: value for name, value in after.measured.items() if name not in derived}
    if not choices:
        usage = Usage(settled, daily)
        return Extremes(after, (usage,), usage, {}, False, 0)
    corners = [settled | {name: value for part in parts for name, value in part.items()} for parts in product(*choices)]
    if generates:
        corners += [matched for each in corners for matched in _matched(each, unsettled, after)]
    usages = tuple(Usage(_possible(each, unsettled), daily) for each in (corners if unsettled else corners[:1]))
    dearest = 1 if demands and unsettled else 0
    return Extremes(after, usages, Usage(_possible(settled | typical, unsettled), daily), unsettled, unbounded, dearest)


@lru_cache(maxsize=256)
def _demands_used(tariff: Tariff) -> list[str]:
    return [name for name in measures_used(tariff) if measure(name).kind == "kw" and name not in tariff.supplied]


@lru_cache
def _remainders(remaining: str) -> set[str]:
    return {kwh_name(channel, remaining) for channel in (DELIVERED, RECEIVED, GENERATED) if remaining}


def within(value: Decimal, ends: Range) -> Decimal:
    return max(ends[0], min(value, ends[1]))


def _means_the_same(name: str, own: Tariff, before: Gauge, after: Gauge) -> bool:
    """A time-of-use read is tied to its own schedule's hours, and a demand read to its window."""
    found = measure(name)
    if found.is_demand and not same_window(before.terms, after.terms):
        return False
    if not found.time_of_use or all(each.id != found.time_of_use for each in own.time_of_use):
        return True  # If its own schedule has no such hours, it can only have been given for the other's.
    return bool(before.terms.timed) and before.spans(found.time_of_use) == after.spans(found.time_of_use)


def _filled(channel: str, ranges: dict[str, Range], start: Reads, order: tuple[str, ...], after: Gauge) -> Reads:
    """Moves each period in turn, within its range, until the periods add up to the meter's total."""
    split, spare = dict(start), after.value(kwh_name(channel)) - total(start.values())
    for period in order:
        moved = within(split[period] + spare, ranges[period])
        split[period], spare = moved, spare - (moved - split[period])
    return {kwh_name(channel, period): split[period] for period in after.terms.timed}


def _splits(channel: str, ranges: dict[str, Range], after: Gauge) -> list[Reads]:
    """Filling the periods to their limits in every order reaches each corner of what the reads allow."""
    free = [period for period, (low, high) in ranges.items() if low != high]
    if len(free) > _MOST_PERIODS:
        raise Refusal(f"Reads cannot be shared out among {len(free)} time-of-use periods. Import interval data.")
    lows = {period: low for period, (low, _) in ranges.items()}
    splits = (_filled(channel, ranges, lows, order, after) for order in permutations(free))
    return list({tuple(each.values()): each for each in splits}.values())


@lru_cache(maxsize=4096)
def _business_hours(period: Period, zone: str) -> tuple[Span, ...]:
    opens, closes = (hour * 60 for hour in BUSINESS_HOURS)
    return tuple((instant(day, zone, opens), instant(day, zone, closes)) for day in period.dates() if day.weekday() < 5)


def _typical_split(channel: str, ranges: dict[str, Range], after: Gauge, business: bool) -> Reads:
    busy = _business_hours(after.period, after.zone) if business else ()
    weights = {each: seconds_in(after.spans(each)) + seconds_in(overlap(after.spans(each), busy)) for each in ranges}
    kwh, everything = after.value(kwh_name(channel)), sum(weights.values())
    shares = {each: within(after.rounded(kwh * weight / everything), ranges[each]) for each, weight in weights.items()}
    return _filled(channel, ranges, shares, tuple(reversed(ranges)), after)


def _matched(reads: Reads, unsettled: dict[str, Range], after: Gauge) -> list[Reads]:
    """Netting costs least between the corners, where what is sent back in a period just meets what is taken."""
    matched = []
    for name, ends in unsettled.items():
        if measure(name).channel == RECEIVED and (taken := reads.get(f"{measure(name).time_of_use}_kwh")) is not None:
            others = after.value("received_kwh") - (reads["kwh"] - taken)
            matched += [reads | {name: within(each, ends)} for each in (taken, others)]
    return matched


def _possible(reads: Reads, unsettled: dict[str, Range]) -> Reads:
    """A generator cannot send back more than it makes, within a period or outside it."""
    if "generated_kwh" not in reads or "received_kwh" not in reads:
        return reads
    for name in (each for each in unsettled if measure(each).channel == GENERATED):
        if (sent := reads.get(name.replace(GENERATED, RECEIVED))) is not None:
            reads = reads | {name: within(reads[name], (sent, reads["generated_kwh"] - reads["received_kwh"] + sent))}
    return reads
