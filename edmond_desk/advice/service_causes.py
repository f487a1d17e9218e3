"""Why a bill with several services is different: each service's change, split into its own causes."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.advice.causes import CAUSE_OF_GROUP, Cause, CauseKind, causes, change_of_rates, instead, quantity_of
from edmond_desk.metering.adjusted_usage import changes_by_cause
from edmond_desk.rating.bill import Bill, Line, extend, sum_of
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.vocabulary import UNITS
from edmond_desk.values import words
from edmond_desk.values.figures import ONE, ZERO, quantity, round_money, rounded, total
from edmond_desk.values.measures import VOLUMES
from edmond_desk.values.messages import joined, say
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC, bill_order, kind_of


class ServiceBill(Record, frozen=True):
    """One service's lines, as if they were a bill of their own."""

    inputs: BillInputs
    bill: Bill


def service_bill(whole: Bill, inputs: BillInputs) -> ServiceBill:
    lines = tuple(line for line in whole.lines if line.service == inputs.service)
    names = (inputs.schedule, inputs.generation)
    versions = tuple(version for name in names for version in whole.versions if version[0] == name)
    part = replace(whole, period=inputs.period, lines=lines, total=sum_of(lines), versions=versions)
    return ServiceBill(inputs, replace(part, measured=whole.measured | inputs.usage.reads))


def causes_by_service(
    earlier: Mapping[str, ServiceBill], later: Mapping[str, ServiceBill], tariffs: Library
) -> Iterator[Cause]:
    """They name their service where there is more than one, and add up to the cent."""
    keys = sorted({*earlier, *later}, key=bill_order)
    for key in keys:
        if key not in earlier:
            found = [Cause(CauseKind.SERVICE, later[key].bill.total, say("it was not on the earlier bill"))]
        elif key not in later:
            found = [Cause(CauseKind.SERVICE, -earlier[key].bill.total, say("it is not on this bill"))]
        elif kind_of(key) == ELECTRIC:
            found = causes(earlier[key].bill, later[key].bill, tariffs)
        else:
            found = _other_causes(earlier[key], later[key], tariffs)
        yield from (replace(cause, service=key if keys[1:] else "") for cause in found if cause.amount)


def _other_causes(earlier: ServiceBill, later: ServiceBill, tariffs: Library) -> list[Cause]:
    """Quantities are valued at the earlier bill's prices, as for electricity."""
    rates, details = change_of_rates(earlier.bill, later.bill, tariffs), _details(earlier, later)
    amounts, price = dict.fromkeys(CauseKind, ZERO), rates.kind if rates else CauseKind.NEW_RATES
    for group in {line.group for line in (*earlier.bill.lines, *later.bill.lines)}:
        then, now = ([line for line in billed.bill.lines if line.group == group] for billed in (earlier, later))
        parts, rest = [], CAUSE_OF_GROUP.get(group, price)
        if group not in CAUSE_OF_GROUP and price is not CauseKind.SCHEDULE:
            if then and now and len({line.unit for line in (*then, *now)}) == 1 and _volume(then):
                parts = list(_volume_causes(earlier, later, then, now, tariffs))
                rest = price if rates or _repriced(then, now) else parts[-1][0]
                details[CauseKind.WINTER] = instead(_volume(now, _served(later)), _volume(then, _served(earlier)))
                if tariffs.newest(later.inputs.schedule).rounding.carry_part_units:
                    details[CauseKind.USAGE] = instead(_volume(now), _volume(then))
            elif any(map(_volume, (then, now))):
                rest = CauseKind.USAGE
            elif CauseKind.METER_SIZE in details:
                rest = CauseKind.METER_SIZE
            else:
                parts = list(_fixed_causes(earlier, later, then, now))
                rest = price if rates or not parts else parts[-1][0]
        parts = [(kind, round_money(amount)) for kind, amount in parts]
        for kind, amount in (*parts, (rest, sum_of(now) - sum_of(then) - total(amount for _, amount in parts))):
            amounts[kind] += amount
    details[price] = rates.detail if rates else say("new prices took effect")
    return [Cause(kind, amount, details.get(kind, "")) for kind, amount in amounts.items()]


def _served(part: ServiceBill) -> Decimal:
    """Its share of the bill's days."""
    return Decimal(part.inputs.period.days) / part.inputs.billed_days


def _volume(lines: list[Line], share: Decimal = ONE) -> str:
    """What those lines price a `share` of, in the meter's unit. Empty if they are not priced by volume."""
    for volume in VOLUMES.values():
        if lines and lines[0].unit == volume.priced_unit:
            return quantity(rounded(quantity_of(lines) * volume.priced_per / share, 0), volume.unit)
    return ""


def _earlier_rate(line: Line, then: list[Line]) -> Decimal:
    """A block that the earlier bill did not reach has only its own."""
    return next((old.rate for old in then if (old.charge, old.label) == (line.charge, line.label)), line.rate)


def _repriced(then: list[Line], now: list[Line]) -> bool:
    return any(_earlier_rate(line, then) != line.rate for line in now)


def _volume_causes(
    earlier: ServiceBill, later: ServiceBill, then: list[Line], now: list[Line], tariffs: Library
) -> Iterator[tuple[CauseKind, Decimal]]:
    """The last takes the odd cents."""
    before, after = quantity_of(then), quantity_of(now)
    rate = sum_of(then) / before if before else ZERO
    averages = tariffs.newest(later.inputs.schedule).winter_averages
    is_actual = all(_volume(lines) == _used(billed.inputs) for lines, billed in ((then, earlier), (now, later)))
    if averages and not (is_actual and any(rule.or_actual_if_less for rule in averages)):
        for_these_days = before * _served(later) / _served(earlier)
        yield CauseKind.DAYS, (for_these_days - before) * rate
        if rounded(after - for_these_days, 6):
            yield CauseKind.WINTER, (after - for_these_days) * rate
    else:
        longer = Decimal(later.inputs.period.days) / earlier.inputs.period.days - 1
        yield CauseKind.DAYS, before * longer * rate
        yield CauseKind.USAGE, (after - before * (1 + longer)) * rate
    if len({line.label for line in (*then, *now)}) > 1:
        at_old_prices = total(extend(line.quantity, _earlier_rate(line, then), line.shares) for line in now)
        yield CauseKind.BLOCKS, at_old_prices - sum_of(then) - (after - before) * rate


def _fixed_causes(
    earlier: ServiceBill, later: ServiceBill, then: list[Line], now: list[Line]
) -> Iterator[tuple[CauseKind, Decimal]]:
    before, after = quantity_of(then), quantity_of(now)
    if before and before != after and len({line.unit for line in (*then, *now)}) == 1:
        is_count = earlier.inputs.facts.get(UNITS) != later.inputs.facts.get(UNITS) and then[0].unit not in (
            "month",
            "day",
        )
        yield CauseKind.UNITS if is_count else CauseKind.DAYS, (after - before) * sum_of(then) / before
    elif earlier.inputs.facts.get(UNITS) != later.inputs.facts.get(UNITS):
        yield CauseKind.UNITS, sum_of(now) - sum_of(then)


def _used(inputs: BillInputs, days: int = 1) -> str:
    found = ((value, VOLUMES[name].unit) for name, value in inputs.usage.reads.items() if name in VOLUMES)
    return next((quantity(rounded(value / days, 1 if value < 50 * days else 0), unit) for value, unit in found), "")


def _details(earlier: ServiceBill, later: ServiceBill) -> dict[CauseKind, str]:
    then, now = earlier.inputs, later.inputs
    details = {
        CauseKind.DAYS: instead(words.days(now.period.days), str(then.period.days)),
        CauseKind.BLOCKS: say("the price depends on how much is used"),
    }
    if _used(then) and _used(now):
        daily = instead(say("{now} a day", now=_used(now, now.period.days)), _used(then, then.period.days))
        adjusted = (words.lower(cause.label) for cause in changes_by_cause(then.usage) | changes_by_cause(now.usage))
        details[CauseKind.USAGE] = joined(
            (daily, *(say("after a {adjustment}", adjustment=name) for name in adjusted)), ", "
        )
    for kind, fact in ((CauseKind.UNITS, UNITS), (CauseKind.METER_SIZE, "meter_size")):
        if now.facts.get(fact) != then.facts.get(fact):
            details[kind] = instead(*(inputs.facts.get(fact) or say("none") for inputs in (now, then)))
    return details
