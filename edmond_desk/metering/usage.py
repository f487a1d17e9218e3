"""A period's usage, measured on one schedule's terms. A read stands; interval data supplies the rest."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import TYPE_CHECKING

from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, number, rounded
from edmond_desk.values.measures import (
    DELIVERED,
    GENERATED,
    REACTIVE,
    RECEIVED,
    Flow,
    Measure,
    MeasureKind,
    kwh_name,
    measure,
)
from edmond_desk.values.period import DAY, Period, Span, instant, local, outside, overlap
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Missing, Refusal

if TYPE_CHECKING:  # numpy is slow to import, and a bill from reads never needs it.
    from edmond_desk.metering.intervals import Channel, Intervals

_LONGEST_DAY = 25 * 3600
_DAYS, _KWH = MeasureKind.DAYS, MeasureKind.KWH  # An enum is slow to look a member up in.


class MissingIntervals(Missing):
    """Interval data that covers some of a period, and not all of it."""


class UsageChange(Record, frozen=True, omit_defaults=True):
    """What an adjustment did to one figure."""

    cause: UsageCause
    measure: str
    metered: Decimal
    billed: Decimal
    left_out: bool = False
    """Of the winter average."""
    accuracy_percent: Decimal | None = None


class Usage(Record, frozen=True, omit_defaults=True):
    """Figures after multipliers, by measure name."""

    reads: dict[str, Decimal] = {}
    daily_kw: tuple[Decimal, ...] = ()
    estimated: bool = False
    changes: tuple[UsageChange, ...] = ()
    """Those that `reads` already include."""


class MeteringRules(Record, frozen=True):
    """How a schedule divides a period. A time-of-use period not in `timed` or `remaining` is out of season."""

    span: Span
    timed: Mapping[str, tuple[Span, ...]]
    remaining: str
    untimed: tuple[Span, ...]
    """The hours that `remaining` takes."""
    demand_minutes: int
    sliding: bool
    places: int
    or_coarser: bool
    supplied: tuple[str, ...] = ()
    """Figures that only a read can give, such as the demand at the system's peak."""


class Gauge:
    """Works a figure out only when asked, so that a bill is never held for one that it does not use."""

    def __init__(
        self,
        usage: Usage,
        intervals: Intervals,
        period: Period,
        zone: str,
        terms: MeteringRules,
        suspended: tuple[Period, ...] = (),
    ) -> None:
        self.usage, self.intervals, self.period, self.zone, self.terms = usage, intervals, period, zone, terms
        self.span = terms.span
        self.suspended = tuple(suspension.span(zone) for suspension in suspended) if suspended else ()
        self.measured: dict[str, Decimal] = {}
        self.flags: list[str] = []
        self._channels: dict[Flow, Channel] = {}

    def rounded(self, value: Decimal) -> Decimal:
        return rounded(value, self.terms.places)

    def has(self, name: str) -> bool:
        """Whether anything measures it at all."""
        found = measure(name)
        reads = self.usage.reads
        if name in reads or found.kind == _DAYS or (found.kind == _KWH and kwh_name(found.channel) in reads):
            return True
        if name == "kw" and self.usage.daily_kw:
            return True
        if name in self.terms.supplied or found.volume:
            return False
        return found.channel in self.intervals and len(self.intervals[found.channel].over(self.span)[0].starts) > 0

    def value(self, name: str) -> Decimal:
        value = self.measured.get(name)
        if value is None:
            value = self.measured[name] = rounded(self._measure(name), self.terms.places)
        return value

    def spans(self, time_of_use: str) -> tuple[Span, ...]:
        if time_of_use in self.terms.timed:
            return self.terms.timed[time_of_use]
        return self.terms.untimed if time_of_use in ("", self.terms.remaining) else ()

    def days_in(self, time_of_use: str) -> list[bool]:
        """For each day of the period, whether its noon is in that time-of-use period."""
        spans = self.spans(time_of_use) if time_of_use else (self.span,)
        noons = (instant(day, self.zone, 720) for day in self.period.dates())
        return [any(start <= noon < end for start, end in spans) for noon in noons]

    def daily_kw(self) -> tuple[Decimal, ...]:
        given = self.usage.daily_kw
        if given and len(given) != self.period.days:
            raise Refusal(
                f"The period has {self.period.days} days and {len(given)} daily maximum demands. "
                "Enter one for each day.",
                "daily_kw",
            )
        if given:
            return tuple(self.rounded(kw) for kw in given)
        days = [Period(day, day + DAY).span(self.zone) for day in self.period.dates()]
        windows, minutes = self._windows(DELIVERED, "daily maximum demands", "daily_kw")
        return tuple(self.rounded(energy * 60 / minutes) for energy in windows.highest_in(days))

    def energy_above(self, level_kw: Decimal) -> Decimal:
        if not self.has_intervals():
            raise Missing(
                f"Splitting the load at {number(level_kw)} kW needs interval data for {self.period.label}. Import it."
            )
        channel = self._demand_channel(DELIVERED, "split of the load", "kwh")
        return self.rounded(channel.above(level_kw, self.terms.demand_minutes * 60).total)

    def coarse_intervals(self, which: Flow) -> list[tuple[Span, Decimal]]:
        """Each interval with its kWh, where the data covers the period but is too coarse for its hours."""
        channel = self._covering(which)
        if channel is None or channel.longest <= 3600:
            return []
        spans = list(zip(channel.starts.tolist(), channel.ends.tolist(), strict=True))
        return list(zip(spans, channel.highest_in(spans), strict=True))

    def coarse_peaks(self, spans: tuple[Span, ...]) -> tuple[Decimal, Decimal] | None:
        """From hourly data or finer: the highest average kW, and the most kWh that one demand window could hold."""
        channel = self._covering(DELIVERED)
        if channel is None or channel.longest > 3600:
            return None
        window, longest = (self.terms.demand_minutes or 15) * 60, channel.longest
        fits = not self.terms.sliding and not longest % window
        reach = longest if fits else (-(-window // longest) + 1) * longest
        one, several = (channel.windows(length, True).highest(spans) for length in (longest, reach))
        return one * 3600 / max(longest, window), max(one, several)

    def _covering(self, which: Flow) -> Channel | None:
        if which not in self.intervals:
            return None
        try:
            return self._channel(which, "", "")
        except Missing:
            return None

    def has_intervals(self) -> bool:
        return DELIVERED in self.intervals and len(self.intervals[DELIVERED].over(self.span)[0]) > 0

    def _measure(self, name: str) -> Decimal:
        wanted, terms = measure(name), self.terms
        part = wanted.time_of_use
        if name in terms.supplied:
            return self._supplied(wanted, name)
        if wanted.kind == _DAYS:
            return Decimal(sum(self.days_in(part)) if part else self.period.days)
        if part and part != terms.remaining and part not in terms.timed:
            return ZERO
        if part and part == terms.remaining and wanted.kind == _KWH:
            return self._remainder(wanted.channel)
        if self.suspended and wanted.channel in (RECEIVED, GENERATED) and not outside(self.span, self.suspended):
            return ZERO
        if name in self.usage.reads:
            return self._read(wanted, name)
        if wanted.volume:
            raise Missing(f"There is no read in {wanted.label} for {self.period.label}. Enter the meter's read.", name)
        if name == "kw" and self.usage.daily_kw:
            return max(self.daily_kw())
        spans = self.spans(part) if part else (self.span,)
        if not spans:
            return ZERO
        if wanted.is_demand:
            windows, minutes = self._windows(wanted.channel, wanted.label, name)
            return windows.highest(spans) * 60 / minutes
        return self._energy(wanted, name, spans)

    def _supplied(self, wanted: Measure, name: str) -> Decimal:
        if name not in self.usage.reads:
            raise Missing(
                f"There is no {wanted.label} ({name}) for {self.period.label}. Enter it as a read, "
                "because it cannot be calculated from meter data.",
                name,
            )
        if (value := self.usage.reads[name]) < 0:
            raise Refusal(f"The {wanted.label} is {number(value)}. It cannot be negative.", name)
        return value

    def _read(self, wanted: Measure, name: str) -> Decimal:
        value = self.usage.reads[name]
        if value < 0:
            raise Refusal(f"The {wanted.label} is {number(value)}. It cannot be negative.", name)
        if value and wanted.time_of_use and not self.spans(wanted.time_of_use):
            self.flags.append(
                f"The meter shows {number(value)} {wanted.label} in a period with no such hours. "
                "It is billed as read; check the meter's calendar."
            )
        if wanted.channel in (RECEIVED, GENERATED) and self.suspended and overlap((self.span,), self.suspended):
            self.flags.append(
                "Purchases were suspended for part of this period. Reads cannot tell those days apart, "
                "so all the metered energy counts."
            )
        return value

    def _remainder(self, channel: Flow) -> Decimal:
        everything, timed = self.value(kwh_name(channel)), ZERO
        for part in self.terms.timed:
            timed += self.value(kwh_name(channel, part))
        if timed > everything:
            whole, *parts = (measure(kwh_name(channel, part)) for part in ("", *self.terms.timed))
            raise Refusal(
                f"The {words.series(part.label for part in parts)} ({number(timed)}) cannot be more than all "
                f"{whole.label} ({number(everything)}). Check both reads.",
                parts[0].name,
            )
        return everything - timed

    def _energy(self, wanted: Measure, name: str, spans: tuple[Span, ...]) -> Decimal:
        channel = self._channels.get(wanted.channel)
        if channel is None:
            channel = self._channel(wanted.channel, wanted.label, name)
        if wanted.time_of_use and channel.longest > 3600:
            raise Missing(
                f"The interval data is {_length(channel.longest)}, which cannot give the {wanted.label}. "
                "Enter it as a read, or import hourly or finer data.",
                name,
            )
        if self.suspended and wanted.channel in (RECEIVED, GENERATED):
            spans = overlap(spans, outside(self.span, self.suspended))
        return channel.sum_in(spans)

    def _windows(self, channel: Flow, label: str, name: str) -> tuple[Channel, int]:
        """The energy of each demand window, and its length in minutes."""
        data, minutes = self._channel(channel, label, name), self.terms.demand_minutes
        if data.is_in_windows(minutes * 60):
            return data, minutes
        if self.terms.or_coarser and minutes * 60 < data.longest <= 3600 and data.divides(data.longest):
            if minutes:
                self.flags.append(
                    f"The interval data is {_length(data.longest)}, so the {minutes}-minute demand may be higher."
                )
            return data.windows(data.longest, self.terms.sliding), data.longest // 60
        return self._demand_channel(channel, label, name).windows(minutes * 60, self.terms.sliding), minutes

    def _demand_channel(self, which: Flow, label: str, name: str) -> Channel:
        channel, minutes = self._channel(which, label, name), self.terms.demand_minutes
        aligned = self.terms.sliding or channel.on_the_clock
        if not minutes or not channel.divides(minutes * 60) or not aligned:
            demand = f"{minutes}-minute demand" if minutes else "demand"
            raise Missing(
                f"The interval data is {_length(channel.longest)}{'' if aligned else ' and off the clock'}, "
                f"which cannot give a {demand}. "
                f"Enter the {label} as a read, or import finer data.",
                name,
            )
        return channel

    def _channel(self, which: Flow, label: str, name: str) -> Channel:
        """The intervals that start in the period, which must cover all of it."""
        if which in self._channels:
            return self._channels[which]
        span, whole = self.span, self.intervals.get(which)
        near, gaps, channel = whole.over(span) if whole is not None else (None, [], None)
        if near is None or channel is None or not len(near.starts):
            read = "production meter's read" if which == GENERATED else "read"
            named = f"{label} ({name})" if "_" in name else label
            says = f"There is no {named} for {self.period.label}. Enter the {read}, or import interval data."
            raise Missing(says, name)
        if gaps:
            raise MissingIntervals(
                describe_gaps(gaps, self.zone, which) + f" Import the missing data, or enter the {label} as a read.",
                name,
            )
        if near.longest > _LONGEST_DAY and (near.starts[0] < span[0] or near.ends[-1] > span[1]):
            raise Missing(
                f"The readings in the interval data run across the ends of {self.period.label}. "
                f"Use the data's own dates, or enter the {label} as a read.",
                name,
            )
        channel = self._channels[which] = channel.lagging if which == REACTIVE else channel
        return channel


def describe_gaps(gaps: list[Span], zone: str, channel: Flow = DELIVERED) -> str:
    start, end = (words.moment(local(second, zone)) for second in gaps[0])
    more = f", and {words.count(len(gaps) - 1, 'more gap')}" if len(gaps) > 1 else ""
    return f"The {'' if channel == DELIVERED else channel + ' '}interval data has a gap from {start} to {end}{more}."


def _length(seconds: int) -> str:
    if seconds > _LONGEST_DAY:
        return "longer than daily"
    return "daily" if seconds >= 23 * 3600 else "hourly" if seconds == 3600 else f"every {seconds // 60} minutes"
