"""Puts a reader's raw readings together: duplicates, overlaps, signs and gaps are settled here, once."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from edmond_desk.metering.intervals import Channel, Intervals, to_kwh
from edmond_desk.metering.usage import describe_gaps
from edmond_desk.values import words
from edmond_desk.values.figures import number
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED
from edmond_desk.values.period import Span, local
from edmond_desk.values.refusal import Refusal, listing

Reading = tuple[int, int, int]
"""Start, seconds, mWh."""

_MOST_KWH = 10**7


@dataclass(frozen=True)
class IntervalFile:
    layout: str
    zone: str
    channels: Intervals
    warnings: tuple[str, ...]

    @property
    def span(self) -> Span:
        channels = self.channels.values()
        return min(int(each.starts[0]) for each in channels), max(int(each.ends[-1]) for each in channels)

    @property
    def count(self) -> int:
        return len(np.unique(np.concatenate([each.starts for each in self.channels.values()])))

    @property
    def minutes(self) -> int:
        """The commonest length. The short and long days of a clock change count as days."""
        seconds = next(iter(self.channels.values())).seconds
        lengths, counts = np.unique(np.where(abs(seconds - 86400) <= 3600, 86400, seconds), return_counts=True)
        return int(lengths[counts.argmax()]) // 60

    def total(self, channel: str) -> Decimal | None:
        return self.channels[channel].total if channel in self.channels else None


def milliwatt_hours(kwh: Decimal) -> int:
    if abs(kwh) >= _MOST_KWH:
        raise Refusal(f"{number(kwh)} kWh is too much for one interval. Check the figure and its unit.")
    return int(kwh.scaleb(6).to_integral_value(ROUND_HALF_UP))


def assemble(
    name: str, layout: str, zone: str, readings: Mapping[str, list[Reading]], warnings: list[str]
) -> IntervalFile:
    problems: list[str] = []
    channels = {which: _distinct(rows, zone, problems, warnings) for which, rows in sorted(readings.items()) if rows}
    if problems:
        raise listing(name, list(dict.fromkeys(problems)))
    if not channels:
        raise Refusal(f"{name} has no readings in it. Download it again, for dates that have usage.")
    _settle_signs(name, channels, warnings)
    for which, channel in channels.items():
        if gaps := channel.gaps((int(channel.starts[0]), int(channel.ends[-1]))):
            warnings.append(f"{describe_gaps(gaps, zone, which)} A period with a gap cannot be billed from it.")
    return IntervalFile(layout, zone, channels, tuple(dict.fromkeys(warnings)))


def _distinct(rows: list[Reading], zone: str, problems: list[str], warnings: list[str]) -> Channel:
    unique = set(rows)
    if len(unique) < len(rows):
        warnings.append(f"{words.count(len(rows) - len(unique), 'duplicate reading')} counted only once.")
    channel = Channel.of(unique)
    for index in np.flatnonzero(channel.ends[:-1] > channel.starts[1:])[:100]:
        when = words.moment(local(int(channel.starts[index + 1]), zone))
        values = " and ".join(number(to_kwh(value)) for value in channel.values[index : index + 2])
        problems.append(f"two different readings ({values}) cover {when}. Take out the wrong one.")
    return channel


def _settle_signs(name: str, channels: dict[str, Channel], warnings: list[str]) -> None:
    for which in (RECEIVED, GENERATED):
        if (channel := channels.get(which)) is not None and channel.values.min() < 0:
            if channel.values.max() > 0:
                raise Refusal(f"{name} has both positive and negative {which} energy. Give it one sign.")
            channels[which] = Channel(channel.starts, channel.seconds, -channel.values)
    delivered = channels.get(DELIVERED)
    if delivered is None or delivered.values.min() >= 0:
        return
    back = Channel(delivered.starts, delivered.seconds, np.maximum(-delivered.values, 0))
    channels[DELIVERED] = Channel(delivered.starts, delivered.seconds, np.maximum(delivered.values, 0))
    if RECEIVED in channels and channels[RECEIVED].total:
        raise Refusal(
            f"{name} has negative kWh and received kWh too, so the same energy may be there twice. "
            "Give delivered and received energy as positive figures."
        )
    channels[RECEIVED] = back
    warnings.append(f"Negative intervals are taken as received energy: {number(back.total)} kWh.")
