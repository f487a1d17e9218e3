"""Adds newly brought intervals to stored ones without counting anything twice."""

from dataclasses import dataclass

import numpy as np

from edmond_desk.metering.intervals import Channel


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
