"""Puts intervals together: newly brought with stored, and one meter's with another's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from edmond_desk.metering.intervals import Channel, Intervals
from edmond_desk.values.accounts import Meter
from edmond_desk.values.measures import DELIVERED, GENERATED
from edmond_desk.values.period import Span, instant


@dataclass(frozen=True)
class Sorted:
    new: Channel
    unchanged: Channel
    conflicting: Channel
    """Intervals that overlap stored ones, with another value or another length."""


def sort_against(brought: Channel, stored: Channel) -> Sorted:
    if not len(stored):
        return Sorted(brought, stored, stored)
    # The first stored interval that ends after each brought one starts.
    index = np.searchsorted(stored.ends, brought.starts, side="right")
    near = np.minimum(index, len(stored) - 1)
    overlaps = (index < len(stored)) & (stored.starts[near] < brought.ends)
    same = (
        (stored.starts[near] == brought.starts)
        & (stored.seconds[near] == brought.seconds)
        & (stored.values[near] == brought.values)
    )
    return Sorted(brought.take(~overlaps), brought.take(same), brought.take(overlaps & ~same))


def without(old: Channel, new: Channel) -> Channel:
    """The intervals of `old` that no interval of `new` overlaps."""
    apart = old.ends[-1] <= new.starts[0] or new.ends[-1] <= old.starts[0]
    return old if apart else sort_against(old, new).new


def of_service(by_meter: Sequence[tuple[Meter, Intervals]], zone: str) -> Intervals:
    """The account's load. Every service meter must supply delivered kWh; other channels come from any."""
    first = min(meter.installed for meter, _ in by_meter)
    combined = {}
    for name in {name for _, channels in by_meter for name in channels}:
        own = [each for each in by_meter if name in each[1]]
        if name == DELIVERED:
            own = [each for each in by_meter if not each[0].production]
        elif name == GENERATED:
            own = [each for each in own if each[0].production] or own
        serving = [
            (
                # Data from before the first meter was entered is the same load's history.
                0 if meter.installed == first else instant(meter.installed, zone),
                instant(meter.removed, zone) if meter.removed else 2**40,
                channels.get(name, Channel.of([])),
            )
            for meter, channels in own
        ]
        combined[name] = _sum_while_serving(serving)
    return {name: channel for name, channel in combined.items() if len(channel)}


def _sum_while_serving(serving: list[tuple[int, int, Channel]]) -> Channel:
    pieces = [Channel.of([])]
    spans: list[Span] = list(pairwise(sorted({edge for start, end, _ in serving for edge in (start, end)})))
    for span in spans:
        if own := [channel.starting_in(span) for start, end, channel in serving if start <= span[0] < end]:
            pieces.append(reduce(Channel.plus, own))
    return Channel.joined(pieces) if pieces[2:] else pieces[-1]
