"""Whether interval data is really this meter's: it must add up to the reads."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from edmond_desk.rating.inputs import BillInputs
from edmond_desk.values.figures import number, rounded
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.messages import counted, say
from edmond_desk.values.record import Record

if TYPE_CHECKING:
    from edmond_desk.metering.intervals import Intervals

_TOLERANCE = Decimal("0.1")
"""A meter is read some time during the day, and intervals are added from midnight."""


class Mismatch(Record, frozen=True):
    inputs: BillInputs
    interval_kwh: Decimal
    read_kwh: Decimal


def mismatches(periods: Sequence[BillInputs], intervals: Intervals) -> list[Mismatch]:
    found = []
    for inputs in periods if DELIVERED in intervals else ():
        _, gaps, channel = intervals[DELIVERED].over(inputs.period.span(inputs.rules.zone))
        read = inputs.usage.reads.get("kwh")
        if read is not None and not gaps and abs(channel.total - read) > read * _TOLERANCE + 1:
            found.append(Mismatch(inputs, channel.total, read))
    return found


def mismatch_text(found: Sequence[Mismatch]) -> str:
    if not found:
        return ""
    last = found[-1]
    return say(
        "The interval data does not match the reads of {months}: {interval_kwh} kWh against {read_kwh} read"
        " in {month}.",
        months=counted("{count} month", "{count} months", len(found)),
        interval_kwh=number(rounded(last.interval_kwh, 0)),
        read_kwh=number(last.read_kwh),
        month=last.inputs.month.label,
    )


def without_periods(intervals: Intervals, periods: Sequence[BillInputs]) -> Intervals:
    for inputs in periods:
        start, end = inputs.period.span(inputs.rules.zone)
        intervals = {name: data.take((data.starts < start) | (data.starts >= end)) for name, data in intervals.items()}
    return intervals
