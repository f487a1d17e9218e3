"""What reads taken on one schedule's terms say, at the least and the most, on another's."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import permutations, product
from math import ceil

import msgspec

from edmond_desk.metering.usage import Gauge, Terms, Usage
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.rating.scope import gauge_for
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import measures_used
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED, Measure, measure
from edmond_desk.values.period import Span, overlap, seconds_in
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Range = tuple[Decimal, Decimal]
_STEP = Decimal("0.001")


class Extremes(Record, frozen=True):
    """Usages that between them give the lowest and the highest cost; one alone where the data settles it."""

    usages: tuple[Usage, ...]
    unsettled: tuple[str, ...]
    no_demand: bool


def extremes(inputs: BillInputs, own: Tariff, other: Tariff, sources: Sources) -> Extremes:
    before = gauge_for(own, inputs, sources)
    kept = {name: value for name, value in inputs.usage.reads.items() if _means_the_same(name, before, other)}
    same_demand = not own.demand or _same_window(before.terms, other)
    usage = Usage(kept, inputs.usage.daily_kw if same_demand else ())
    after = gauge_for(other, msgspec.structs.replace(inputs, usage=usage), sources)
    choices: list[list[dict[str, Decimal]]] = []
    unsettled = []
    for channel in (DELIVERED, RECEIVED, GENERATED) if inputs.generation else (DELIVERED,):
        names = [Measure(channel, period, "kwh").name for period in after.terms.timed]
        if _known(before, Measure(channel, "", "kwh").name) is not None and any(
            _known(after, name) is None for name in names
        ):
            choices.append(splits := _splits(channel, before, after))
            unsettled += names if any(each != splits[0] for each in splits) else []
    demands = [name for name in measures_used(other) if measure(name).kind == "kw" and _known(after, name) is None]
    if demands:
        ranges = {name: _demand_range(name, before, after) for name in demands}
        choices.append([{name: ends[side] for name, ends in ranges.items()} for side in (0, 1)])
        unsettled += [name for name, (low, high) in ranges.items() if low != high]
    usages = tuple(
        Usage(kept | {name: value for part in parts for name, value in part.items()}, usage.daily_kw)
        for parts in product(*choices)
    )
    return Extremes(usages, tuple(unsettled), bool(demands) and _known(before, "kw") is None)


def _means_the_same(name: str, before: Gauge, other: Tariff) -> bool:
    """A time-of-use read is tied to its own schedule's hours, and a demand read to its window."""
    found = measure(name)
    if found.is_demand:
        return not found.time_of_use and (not before.terms.demand_minutes or _same_window(before.terms, other))
    return not found.time_of_use


def _same_window(terms: Terms, other: Tariff) -> bool:
    demand = other.demand
    return demand is None or (terms.demand_minutes, terms.sliding) == (demand.minutes, demand.window == "sliding")


def _known(gauge: Gauge, name: str) -> Decimal | None:
    if measure(name).is_demand and not gauge.terms.demand_minutes:
        return gauge.usage.reads.get(name)
    try:
        return gauge.value(name)
    except Refusal:
        return None


def _parts(channel: str, gauge: Gauge) -> list[tuple[tuple[Span, ...], Decimal]]:
    """The finest division of the period whose kWh are known."""
    periods = [*gauge.terms.timed, gauge.terms.remaining] if gauge.terms.timed else []
    parts = [
        (gauge.spans(each), kwh)
        for each in periods
        if (kwh := _known(gauge, Measure(channel, each, "kwh").name)) is not None
    ]
    if periods and len(parts) == len(periods) and all(spans or not kwh for spans, kwh in parts):
        return parts
    return [((gauge.span,), gauge.value(Measure(channel, "", "kwh").name))]


def _energy_range(channel: str, spans: tuple[Span, ...], before: Gauge) -> Range:
    """No hour can hold more than the peak kW, so neither can the hours inside the spans or outside them."""
    peak = _known(before, "kw") if channel == DELIVERED else None
    low = high = ZERO
    for own, kwh in _parts(channel, before):
        inside = seconds_in(overlap(own, spans))
        outside = seconds_in(own) - inside
        if peak is not None and peak * (inside + outside) >= kwh * 3600:
            # The read was rounded, so the true peak may be half a step more.
            most_in, most_out = ((peak + _STEP / 2) * seconds / 3600 for seconds in (inside, outside))
            most_in, most_out = (each.quantize(_STEP, ROUND_FLOOR) for each in (most_in, most_out))
        else:
            most_in, most_out = (kwh if seconds else ZERO for seconds in (inside, outside))
        low, high = low + max(kwh - most_out, ZERO), high + min(kwh, most_in)
    return min(low, high), high


def _splits(channel: str, before: Gauge, after: Gauge) -> list[dict[str, Decimal]]:
    """Fills the periods to their limits in every order, which reaches each corner of what the reads allow."""
    whole = before.value(Measure(channel, "", "kwh").name)
    ranges = {
        each: _energy_range(channel, after.spans(each), before) for each in (*after.terms.timed, after.terms.remaining)
    }
    splits = []
    for order in permutations(ranges):
        spare, split = whole - total(low for low, _ in ranges.values()), {}
        for period in order:
            low, high = ranges[period]
            split[period] = low + max(min(high - low, spare), ZERO)
            spare -= split[period] - low
        splits.append({Measure(channel, period, "kwh").name: split[period] for period in after.terms.timed})
    return splits


def _most_ratio(known: Terms, wanted: Terms) -> Decimal:
    """How many times the known demand the wanted one can be: by the known windows that it takes to cover one."""
    own, other = known.demand_minutes, wanted.demand_minutes
    straddles = not known.sliding and (wanted.sliding or bool(own % other and other % own))
    return Decimal((ceil(other / own) + straddles) * own) / other


def _demand_range(name: str, before: Gauge, after: Gauge) -> Range:
    part = measure(name).time_of_use
    spans = after.spans(part) if part else (after.span,)
    least_kwh, most_kwh = _energy_range(DELIVERED, spans, before)
    low = least_kwh * 3600 / seconds_in(spans)
    high = (before.value("kwh") if part else most_kwh) * 60 / after.terms.demand_minutes
    if (peak := _known(before, "kw")) is not None:
        terms = before.terms if before.terms.demand_minutes else after.terms
        high = peak * _most_ratio(terms, after.terms)
        low = low if part else max(low, peak / _most_ratio(after.terms, terms))
    low = low.quantize(_STEP, ROUND_FLOOR)
    return low, max(low, high.quantize(_STEP, ROUND_CEILING))
