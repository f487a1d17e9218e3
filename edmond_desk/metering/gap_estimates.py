"""Estimates for a short gap in interval data, each by a method that can be stated on the bill's record."""

from enum import StrEnum

import numpy as np

from edmond_desk.metering.intervals import Channel
from edmond_desk.values import words
from edmond_desk.values.period import DAY, Span, local
from edmond_desk.values.refusal import Refusal

_HOUR = 3600


class FillMethod(StrEnum):
    LINE = "line"
    WEEK = "week"


METHODS = {
    FillMethod.LINE: ("A straight line between the readings on either side", 3),
    FillMethod.WEEK: ("The same hours of the week before, or else of the week after", 72),
}
"""Each one's description, and the longest gap that it may fill, in hours."""


def _line(channel: Channel, gap: Span) -> Channel | None:
    before, after = channel.touching((gap[0] - 1, gap[0])), channel.touching((gap[1], gap[1] + 1))
    if (
        not (len(before) and len(after))
        or (step := int(before.seconds[0])) != after.seconds[0]
        or (gap[1] - gap[0]) % step
    ):
        return None
    starts, first, last = np.arange(*gap, step, dtype=np.int64), int(before.values[0]), int(after.values[0])
    values = first + (last - first) * np.arange(1, len(starts) + 1, dtype=np.int64) // (len(starts) + 1)
    return Channel(starts, np.full(len(starts), step, dtype=np.int64), values)


def _week(channel: Channel, gap: Span, zone: str) -> Channel | None:
    for weeks in (-1, 1):
        # By the local clock, so that a change to daylight saving does not shift the load by an hour.
        shift = int((local(gap[0], zone) + DAY * 7 * weeks).timestamp()) - gap[0]
        like = channel.touching(span := (gap[0] + shift, gap[1] + shift))
        if len(like) and not channel.gaps(span) and (like.starts[0], like.ends[-1]) == span:
            return Channel(like.starts - shift, like.seconds, like.values)
    return None


def filling(channel: Channel, gap: Span, method: FillMethod, zone: str) -> Channel:
    when, most_hours = f"The gap from {words.moment(local(gap[0], zone))}", METHODS[method][1]
    if gap[1] - gap[0] > most_hours * _HOUR:
        raise Refusal(
            f"{when} is over {most_hours} hours, which is too long for this method. Choose another, or enter reads."
        )
    found = _line(channel, gap) if method is FillMethod.LINE else _week(channel, gap, zone)
    if found is None:
        raise Refusal(f"{when} has no nearby data that this method can use. Choose another method, or enter reads.")
    return found
