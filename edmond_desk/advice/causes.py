"""Why a bill is different: the change from another bill, split into causes that add up to the cent."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from enum import StrEnum

from edmond_desk.rating.bill import Bill, Line, sum_of
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, number, price, quantity, round_money, rounded, total
from edmond_desk.values.measures import spoken
from edmond_desk.values.messages import joined, say, term
from edmond_desk.values.record import Record
from edmond_desk.values.services import label_of


class CauseKind(StrEnum):
    """In the order in which they are listed."""

    SERVICE = say("Services billed")
    DAYS = say("Days billed")
    USAGE = say("Usage")
    BLOCKS = say("Price blocks")
    WINTER = say("Winter average")
    UNITS = say("Number of units")
    METER_SIZE = say("Meter size")
    DEMAND = say("Demand")
    RATCHET = say("Demand ratchet")
    SCHEDULE = say("Rate schedule")
    SEASON = say("Season")
    NEW_RATES = say("Rates")
    SEASON_AND_NEW_RATES = say("Season and rates")
    FUEL = say("Fuel cost")
    RIDERS = say("Riders")
    MINIMUM = say("Minimum bill")
    REACTIVE = say("Reactive power")
    CREDITS = say("Credits")
    DISCOUNT = say("Discount")
    POWER_SOLD = say("Power sold")
    RECURRING = say("Recurring charges")
    TAXES = say("Franchise fee and tax")

    @property
    def label(self) -> str:
        return term(self.value)


class Cause(Record, frozen=True):
    kind: CauseKind
    amount: Decimal
    detail: str = ""
    service: str = ""
    """On a bill that has several."""

    @property
    def title(self) -> str:
        if not self.service:
            return self.kind.label
        kind = "" if self.kind is CauseKind.SERVICE else words.lower(self.kind.label)
        return joined((label_of(self.service), kind), ", ")


CAUSE_OF_GROUP = {
    Group.FUEL: CauseKind.FUEL,
    Group.RIDER: CauseKind.RIDERS,
    Group.MINIMUM: CauseKind.MINIMUM,
    Group.REACTIVE: CauseKind.REACTIVE,
    Group.CREDIT: CauseKind.CREDITS,
    Group.GUARANTEE: CauseKind.CREDITS,
    Group.DISCOUNT: CauseKind.DISCOUNT,
    Group.PURCHASE: CauseKind.POWER_SOLD,
    Group.RECURRING: CauseKind.RECURRING,
    Group.UNTAXED: CauseKind.RECURRING,
    Group.FRANCHISE: CauseKind.TAXES,
    Group.TAX: CauseKind.TAXES,
}
_AT_THE_SAME_RATES = {Group.DEMAND: CauseKind.DEMAND, Group.CUSTOMER: CauseKind.DAYS, Group.ENERGY: CauseKind.USAGE}


def causes(earlier: Bill, later: Bill, tariffs: Library) -> list[Cause]:
    """Quantities are valued at the earlier bill's rates, and what is left of each charge is put down to its rate."""
    rates = change_of_rates(earlier, later, tariffs)
    amounts = dict.fromkeys(CauseKind, ZERO)
    longer = Decimal(later.period.days) / earlier.period.days - 1
    for group in {line.group for line in (*earlier.lines, *later.lines)}:
        then, now = _lines(earlier, group), _lines(later, group)
        parts = [(kind, round_money(amount)) for kind, amount in _quantity_causes(group, then, now, longer)]
        rest = CAUSE_OF_GROUP.get(group) or (rates.kind if rates else _AT_THE_SAME_RATES[group])
        parts.append((rest, sum_of(now) - sum_of(then) - total(amount for _, amount in parts)))
        for kind, amount in parts:
            amounts[kind] += amount
    details = _details(earlier, later)
    if rates:
        details[rates.kind] = rates.detail
    return [Cause(kind, amount, details.get(kind, "")) for kind, amount in amounts.items() if amount]


def _lines(bill: Bill, group: Group) -> list[Line]:
    return [line for line in bill.lines if line.group == group]


def _quantity_causes(
    group: Group, then: Sequence[Line], now: Sequence[Line], longer: Decimal
) -> Iterator[tuple[CauseKind, Decimal]]:
    units = {line.unit for line in (*then, *now)}
    if len(units) > 1 or group not in (*_AT_THE_SAME_RATES, Group.FUEL, Group.RIDER):
        return
    before, after = quantity_of(then), quantity_of(now)
    rate = sum_of(then) / before if before else sum_of(now) / after if after else ZERO
    if group == Group.DEMAND:
        held = quantity_of(now, held=True) - quantity_of(then, held=True)
        yield CauseKind.DEMAND, (after - before - held) * rate
        yield CauseKind.RATCHET, held * rate
    elif group != Group.CUSTOMER:
        yield CauseKind.DAYS, before * longer * rate
        yield CauseKind.USAGE, (after - before * (1 + longer)) * rate
    elif units == {"day"}:
        yield CauseKind.DAYS, (after - before) * rate


def quantity_of(lines: Sequence[Line], held: bool = False) -> Decimal:
    """A line for some of the days, such as one version's, counts by its share of them."""
    whole = ZERO
    for line in lines:
        part = line.held if held else line.quantity
        for share in line.shares:
            part = part * share.days / share.of
        whole += part
    return whole


def change_of_rates(earlier: Bill, later: Bill, tariffs: Library) -> Cause | None:
    """With no amount yet."""
    (schedule, _), (new_schedule, _) = earlier.versions[0], later.versions[0]
    if schedule != new_schedule:
        return Cause(
            CauseKind.SCHEDULE, ZERO, instead(tariffs.newest(new_schedule).code, tariffs.newest(schedule).code)
        )
    then, now = (
        spoken(tariffs.on(schedule, bill.period.start).season(bill.revenue_month.month)) for bill in (earlier, later)
    )
    old, new = ([version for version in bill.versions if version[0] == schedule] for bill in (earlier, later))
    if then != now:
        kind = CauseKind.SEASON if old == new else CauseKind.SEASON_AND_NEW_RATES
        return Cause(kind, ZERO, instead(say("{now} rates", now=now), say("{then} rates", then=then)))
    return None if old == new else Cause(CauseKind.NEW_RATES, ZERO, say("new prices took effect"))


def instead(now: str, then: str) -> str:
    return say("{now} instead of {then}", now=now, then=then)


def _details(earlier: Bill, later: Bill) -> dict[CauseKind, str]:
    bills = (later, earlier)
    details = {CauseKind.DAYS: instead(words.days(later.period.days), str(earlier.period.days))}
    if all("kwh" in bill.measured for bill in bills):
        now, then = (number(rounded(bill.measured["kwh"] / bill.period.days, 1)) for bill in bills)
        details[CauseKind.USAGE] = instead(say("{now} kWh a day", now=now), then)
    demands = [_lines(bill, Group.DEMAND) for bill in bills]
    units = {line.unit for lines in demands for line in lines}
    if len(units) == 1:
        (unit,) = units
        now, then = (
            quantity(rounded(quantity_of(lines) - quantity_of(lines, held=True), 3), unit) for lines in demands
        )
        details[CauseKind.DEMAND] = instead(now, then)
        now, then = (quantity(rounded(quantity_of(lines, held=True), 3), unit) for lines in demands)
        details[CauseKind.RATCHET] = instead(say("an earlier peak added {now}", now=now), then)
    elif units:
        now, then = (
            words.series(dict.fromkeys(words.lower(term(line.label)) for line in lines)) or say("none")
            for lines in demands
        )
        details[CauseKind.DEMAND] = instead(now, then) if now != then else ""
    fuels = [_lines(bill, Group.FUEL) for bill in bills]
    if all(quantity_of(lines) for lines in fuels):
        now, then = (
            price(lines[0].rate if len(lines) == 1 else rounded(sum_of(lines) / quantity_of(lines), 5))
            for lines in fuels
        )
        details[CauseKind.FUEL] = instead(say("{now} per kWh", now=now), then)
    return details
