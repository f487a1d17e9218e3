"""From what a meter recorded to what is billed, after a meter test or a leak."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.metering.registers import RegisterUse, combined
from edmond_desk.metering.usage import Usage, UsageChange
from edmond_desk.metering.usage_adjustments import UsageAdjustment, UsageCause, error_text
from edmond_desk.values.figures import HUNDRED, ONE, quantity, round_quantity, rounded
from edmond_desk.values.measures import measure
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import Period


def adjusted(
    usage: Usage, period: Period, adjustments: Sequence[UsageAdjustment], registers: Sequence[RegisterUse] = ()
) -> Usage:
    """A period that another system billed has no `registers`, and all its usage is taken as the one meter's."""
    for test in adjustments:
        if test.accuracy_percent and test.start < period.end and period.start < test.end:
            usage, registers = _tested(usage, period, test, test.accuracy_percent, registers)
    for leak in adjustments:
        if leak.volume is not None and leak.start == period.start:
            changes = [
                UsageChange(leak.cause, name, value, min(value, leak.volume), leak.left_out)
                for name, value in usage.reads.items()
                if measure(name).volume
            ]
            usage = _changed(usage, changes)
    return usage


def _changed(usage: Usage, changes: Sequence[UsageChange]) -> Usage:
    reads = usage.reads | {change.measure: change.billed for change in changes}
    return replace(usage, reads=reads, changes=(*usage.changes, *changes))


def _tested(
    usage: Usage, period: Period, test: UsageAdjustment, accuracy: Decimal, registers: Sequence[RegisterUse]
) -> tuple[Usage, Sequence[RegisterUse]]:
    is_timed = any(measure(name).time_of_use for name in usage.reads)

    def true(name: str, value: Decimal, served: Period) -> Decimal:
        days = max((min(served.end, test.end) - max(served.start, test.start)).days, 0)
        is_demand = measure(name).is_demand
        if is_demand and days < served.days:
            return value  # The peak may have come on a day when the meter was right.
        error = value * (HUNDRED / accuracy - ONE) * days / served.days
        # Whole units, unless rounding could make the time-of-use parts more than their total.
        return value + (round_quantity(error) if is_demand or is_timed else rounded(error, 0))

    registers = [
        replace(use, usage=true(use.measure, use.usage, use.part or period)) if use.meter_id == test.meter_id else use
        for use in registers
    ]
    changes = [
        UsageChange(test.cause, name, value, billed, accuracy_percent=accuracy)
        for name, value in usage.reads.items()
        if (billed := combined(registers, name) if registers else true(name, value, period)) != value
    ]
    return _changed(usage, changes), registers


def change_text(change: UsageChange) -> str:
    """The working, in sentences for the customer."""
    metered, billed = (quantity(value, measure(change.measure).unit) for value in (change.metered, change.billed))
    if change.accuracy_percent:
        return say(
            "The meter tested {error}, so the {metered} that it recorded is billed as {billed}.",
            error=error_text(change.accuracy_percent),
            metered=metered,
            billed=billed,
        )
    lowered = say(
        "Because of a leak, you are billed for {billed} of the {metered} used.", billed=billed, metered=metered
    )
    left_out = say("This month is left out of your winter average.")
    return joined((lowered if change.billed != change.metered else "", left_out if change.left_out else ""))


def changes_by_cause(usage: Usage) -> dict[UsageCause, str]:
    causes = dict.fromkeys(change.cause for change in usage.changes)
    return {cause: joined(change_text(change) for change in usage.changes if change.cause is cause) for cause in causes}
