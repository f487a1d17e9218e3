"""Why a bill is so high: the difference between two bills, split into causes that add up to the cent."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from edmond_desk.rating.bill import Bill, Line, sum_of
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.tariff.wording import spoken
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, number, price, quantity, round_money, rounded, total

_OWN_CAUSE = {
    "minimum": "Minimum bill",
    "reactive": "Reactive power",
    "credit": "Credits",
    "guarantee": "Credits",
    "discount": "Discount",
    "purchase": "Power sold",
    "recurring": "Recurring charges",
    "untaxed": "Recurring charges",
    "franchise": "Franchise and tax",
    "tax": "Franchise and tax",
}


@dataclass(frozen=True)
class Cause:
    name: str
    amount: Decimal
    detail: str = ""


def causes(earlier: Bill, later: Bill, tariffs: Library) -> list[Cause]:
    """Quantities are valued at the earlier bill's prices, and what is left of each charge is put down to price."""
    prices, why = _why_prices_differ(earlier, later, tariffs)
    amounts: dict[str, Decimal] = dict.fromkeys(("Days", "Use", "Demand", "Ratchet", prices, "Fuel"), ZERO)
    longer = Decimal(later.period.days) / earlier.period.days - 1
    for group in dict.fromkeys(line.group for line in (*earlier.lines, *later.lines)):
        then, now = ([line for line in bill.lines if line.group == group] for bill in (earlier, later))
        parts = [(name, round_money(amount)) for name, amount in _quantities(group, then, now, longer)]
        usual = {"demand": "Demand", "customer": "Days"}.get(group, "Use")
        rest = _OWN_CAUSE.get(group) or {"fuel": "Fuel", "rider": "Riders"}.get(group) or (prices if why else usual)
        for name, amount in (*parts, (rest, sum_of(now) - sum_of(then) - total(amount for _, amount in parts))):
            amounts[name] = amounts.get(name, ZERO) + amount
    details = _details(earlier, later) | {prices: why}
    return [Cause(name, amount, details.get(name, "")) for name, amount in amounts.items() if amount]


def _quantities(
    group: str, then: Sequence[Line], now: Sequence[Line], longer: Decimal
) -> Iterator[tuple[str, Decimal]]:
    if group not in ("energy", "fuel", "rider", "demand", "customer"):
        return
    before, after = _quantity(then), _quantity(now)
    rate = sum_of(then) / before if before else sum_of(now) / after if after else ZERO
    units = {line.unit for line in (*then, *now)}
    if len(units) > 1:
        return
    if group == "demand":
        held = _quantity(now, held=True) - _quantity(then, held=True)
        yield from (("Demand", (after - before - held) * rate), ("Ratchet", held * rate))
    elif group == "customer":
        yield "Days", (after - before) * rate if units == {"day"} else ZERO
    else:
        yield from (("Days", before * longer * rate), ("Use", (after - before * (1 + longer)) * rate))


def _quantity(lines: Sequence[Line], held: bool = False) -> Decimal:
    """A line for some of the days, such as one version's, counts by its share of them."""
    whole = ZERO
    for line in lines:
        own = line.held if held else line.quantity
        for share in line.shares:
            own = own * share.days / share.of
        whole += own
    return whole


def _why_prices_differ(earlier: Bill, later: Bill, tariffs: Library) -> tuple[str, str]:
    (one, _), (other, _) = earlier.versions[0], later.versions[0]
    if one != other:
        return "Schedule", f"{tariffs.newest(other).code}, against {tariffs.newest(one).code}"
    then, now = (
        spoken(tariffs.on(one, bill.period.start).season(bill.revenue_month.month)) for bill in (earlier, later)
    )
    changed = [each for each in earlier.versions if each[0] == one] != [
        each for each in later.versions if each[0] == one
    ]
    if then != now:
        return "Season and new prices" if changed else "Season", f"{now.capitalize()} prices, against {then}"
    return ("New prices", "The schedule's prices changed") if changed else ("Season", "")


def _details(earlier: Bill, later: Bill) -> dict[str, str]:
    def against(now: str, then: str) -> str:
        return f"{now}, against {then}"

    bills = (later, earlier)
    details = {"Days": against(f"{later.period.days} days", str(earlier.period.days))}
    if all("kwh" in bill.measured for bill in bills):
        now, then = (number(rounded(bill.measured["kwh"] / bill.period.days, 1)) for bill in bills)
        details["Use"] = against(f"{now} kWh a day", then)
    demands = [[line for line in bill.lines if line.group == Group.DEMAND] for bill in bills]
    unit = next((line.unit for lines in demands for line in lines), "")
    own = [quantity(rounded(_quantity(lines) - _quantity(lines, held=True), 3), unit) for lines in demands]
    held = [quantity(rounded(_quantity(lines, held=True), 3), unit) for lines in demands]
    details |= {
        "Demand": against(f"{own[0]} charged for", own[1]),
        "Ratchet": against(f"{held[0]} added by an earlier peak", held[1]),
    }
    if len({line.unit for lines in demands for line in lines}) > 1:
        now, then = (
            words.series(dict.fromkeys(words.lower(line.label) for line in lines)) or "none" for lines in demands
        )
        details["Demand"] = against(now, then) if now != then else ""
    fuels = [[line for line in bill.lines if line.group == Group.FUEL] for bill in bills]
    if all(_quantity(lines) for lines in fuels):
        now, then = (
            price(lines[0].rate if not lines[1:] else rounded(sum_of(lines) / _quantity(lines), 5)) for lines in fuels
        )
        details["Fuel"] = against(f"{now} a kWh", then)
    return details
