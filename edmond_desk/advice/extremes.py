"""One period's usage on another schedule's terms: exact where it was measured, and else at each extreme."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import permutations, product

from msgspec.structs import replace

from edmond_desk.advice.bounds import Limits, demand_limits, energy_limits, same_window, within
from edmond_desk.advice.metered import Metered, known
from edmond_desk.metering.usage import Gauge, Usage
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import measures_used, needs_daily_demand
from edmond_desk.values.figures import total
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED, Flow, MeasureKind, kwh_name, measure
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Reads = dict[str, Decimal]
_MOST_PERIODS = 5


class Extremes(Record, frozen=True):
    """`corners` between them give the lowest and the highest cost. There is one alone where the data settles it."""

    gauge: Gauge
    settled: Usage
    corners: tuple[Usage, ...]
    splits: dict[Flow, dict[str, Limits]] = {}
    """By channel and time-of-use period, where the reads do not divide the kWh."""
    demands: dict[str, Limits] = {}
    unsettled: dict[str, Limits] = {}
    unbounded: bool = False

    def usage_with(self, reads: Reads) -> Usage:
        return Usage(_possible(self.settled.reads | reads, self.unsettled), self.settled.daily_kw)


def extremes(
    inputs: BillInputs, metered: Metered, read_on: Tariff, tariff: Tariff, generates: bool, sources: Sources
) -> Extremes:
    before, after = metered.gauge, gauge_for(tariff, inputs, sources)
    kept = {name: value for name, value in inputs.usage.reads.items() if _means_the_same(name, read_on, before, after)}
    daily_kw = inputs.usage.daily_kw if same_window(before.terms, after.terms) else ()
    if len(kept) < len(inputs.usage.reads) or daily_kw != inputs.usage.daily_kw:
        after = gauge_for(tariff, replace(inputs, usage=Usage(kept, daily_kw)), sources)

    splits = {}
    for channel in (DELIVERED, RECEIVED, GENERATED) if generates else (DELIVERED,):
        if known(after, kwh_name(channel)) is None:
            continue
        if None in [known(after, kwh_name(channel, period)) for period in after.terms.timed]:
            periods = (*after.terms.timed, after.terms.remaining)
            splits[channel] = {
                period: energy_limits(metered, after, channel, after.spans(period)) for period in periods
            }
    bounded = {name: demand_limits(metered, after, name) for name in demands_used(tariff) if known(after, name) is None}
    demands = {name: limits for name, (limits, _) in bounded.items()}
    if needs_daily_demand(tariff):
        daily_kw = after.daily_kw()
    if "kvarh" in measures_used(tariff) and after.has("kvarh"):
        known(after, "kvarh")

    # What was measured goes in as reads, so that intervals are added up once however often the month is priced.
    derived = _remainders(after.terms.remaining)
    settled = Usage(kept | {name: value for name, value in after.measured.items() if name not in derived}, daily_kw)
    if not (splits or demands):
        return Extremes(after, settled, (settled,))
    unknown = {kwh_name(channel, period): splits[channel][period] for channel in splits for period in after.terms.timed}
    unsettled = {name: (low, high) for name, (low, high) in (unknown | demands).items() if low != high}
    found = Extremes(after, settled, (), splits, demands, unsettled, not all(sure for _, sure in bounded.values()))
    return replace(found, corners=_corners(found, generates))


def _corners(month: Extremes, generates: bool) -> tuple[Usage, ...]:
    choices = [_corner_splits(channel, limits, month.gauge) for channel, limits in month.splits.items()]
    if month.demands:  # Last, and always two, so that a corner's number means the same end of the range in every month.
        choices.append([{name: limits[side] for name, limits in month.demands.items()} for side in (0, 1)])
    corners = [
        month.settled.reads | {name: value for reads in chosen for name, value in reads.items()}
        for chosen in product(*choices)
    ]
    if generates:
        corners += [matched for reads in corners for matched in _matched(reads, month.unsettled, month.gauge)]
    return tuple(map(month.usage_with, corners if month.unsettled else corners[:1]))


@lru_cache(maxsize=256)
def demands_used(tariff: Tariff) -> list[str]:
    return [
        name for name in measures_used(tariff) if measure(name).kind == MeasureKind.KW and name not in tariff.supplied
    ]


@lru_cache
def _remainders(remaining: str) -> set[str]:
    return {kwh_name(channel, remaining) for channel in (DELIVERED, RECEIVED, GENERATED) if remaining}


def _means_the_same(name: str, read_on: Tariff, before: Gauge, after: Gauge) -> bool:
    """A time-of-use read is tied to its own schedule's hours, and a demand read to its window."""
    found = measure(name)
    if found.is_demand and not same_window(before.terms, after.terms):
        return False
    if not found.time_of_use or all(period.id != found.time_of_use for period in read_on.time_of_use):
        return True  # If its own schedule has no such hours, it can only have been given for the other's.
    return bool(before.terms.timed) and before.spans(found.time_of_use) == after.spans(found.time_of_use)


def filled(channel: Flow, limits: dict[str, Limits], start: Reads, order: Sequence[str], gauge: Gauge) -> Reads:
    """Moves each period in turn, within its limits, until the periods add up to the meter's total."""
    split, spare = dict(start), gauge.value(kwh_name(channel)) - total(start.values())
    for period in order:
        moved = within(split[period] + spare, limits[period])
        split[period], spare = moved, spare - (moved - split[period])
    return {kwh_name(channel, period): split[period] for period in gauge.terms.timed}


def _corner_splits(channel: Flow, limits: dict[str, Limits], gauge: Gauge) -> list[Reads]:
    """Filling the periods to their limits in every order reaches each corner of what the reads allow."""
    free = [period for period, (low, high) in limits.items() if low != high]
    if len(free) > _MOST_PERIODS:
        raise Refusal(f"Monthly reads cannot be divided among {len(free)} time-of-use periods. Import interval data.")
    lows = {period: low for period, (low, _) in limits.items()}
    splits = (filled(channel, limits, lows, order, gauge) for order in permutations(free))
    return list({tuple(split.values()): split for split in splits}.values())


def _matched(reads: Reads, unsettled: dict[str, Limits], gauge: Gauge) -> list[Reads]:
    """Netting costs least between the corners, where what is sent back in a period just meets what is taken."""
    matched = []
    for name, limits in unsettled.items():
        found = measure(name)
        other = {RECEIVED: DELIVERED, DELIVERED: RECEIVED}.get(found.channel) if found.kind == MeasureKind.KWH else None
        if other and (kwh := reads.get(kwh_name(other, found.time_of_use))) is not None and kwh_name(other) in reads:
            meets_the_rest = gauge.value(kwh_name(found.channel)) - (reads[kwh_name(other)] - kwh)
            matched += [reads | {name: within(target, limits)} for target in (kwh, meets_the_rest)]
    return matched


def _possible(reads: Reads, unsettled: dict[str, Limits]) -> Reads:
    """A generator cannot send back more than it makes, within a period or outside it."""
    if "generated_kwh" not in reads or "received_kwh" not in reads:
        return reads
    for name in unsettled:
        found = measure(name)
        sent = reads.get(kwh_name(RECEIVED, found.time_of_use))
        if found.channel == GENERATED and sent is not None:
            reads = reads | {name: within(reads[name], (sent, reads["generated_kwh"] - reads["received_kwh"] + sent))}
    return reads
