"""Whether interval data is really this meter's: it must add up to the reads."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from edmond_desk.rating.inputs import BillInputs
from edmond_desk.values import words
from edmond_desk.values.figures import number, rounded
from edmond_desk.values.measures import DELIVERED

if TYPE_CHECKING:
    from edmond_desk.metering.intervals import Intervals

_TOLERANCE = Decimal("0.1")
"""A meter is read some time during the day, and intervals are added from midnight."""


def disagreeing(periods: Sequence[BillInputs], intervals: Intervals) -> tuple[list[BillInputs], str]:
    """The periods whose kWh read the data does not bear out, and a sentence that says so."""
    found, said = [], ""
    for each in periods if DELIVERED in intervals else ():
        _, gaps, channel = intervals[DELIVERED].over(each.period.span(each.rules.zone))
        read = each.usage.reads.get("kwh")
        if read is not None and not gaps and abs(channel.total - read) > read * _TOLERANCE + 1:
            found.append(each)
            said = f"{number(rounded(channel.total, 0))} kWh against {number(read)} read in {each.month.label}"
    return found, said and f"The interval data does not match the reads of {words.count(len(found), 'month')}: {said}."


def agreeing(periods: Sequence[BillInputs], intervals: Intervals) -> tuple[Intervals, tuple[str, ...]]:
    """The data without those periods, and a remark if there were any."""
    found, said = disagreeing(periods, intervals)
    for each in found:
        start, end = each.period.span(each.rules.zone)
        intervals = {name: own.take((own.starts < start) | (own.starts >= end)) for name, own in intervals.items()}
    return intervals, (f"{said} It is not used for those.",) if found else ()
