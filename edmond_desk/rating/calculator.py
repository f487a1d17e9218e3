"""The one calculator. A bill, an estimate and a guarantee's comparison all come from `price_bill`."""

import dataclasses
from collections.abc import Sequence
from decimal import Decimal

import msgspec

from edmond_desk.metering.usage import Usage
from edmond_desk.rating import charges, credit, firm_power, guarantee
from edmond_desk.rating.availability import check_service, unmet
from edmond_desk.rating.bill import Bill, Line, Panel, Share, extend, sum_of
from edmond_desk.rating.inputs import BillInputs, Past, Sources, State
from edmond_desk.rating.netting import Netting
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.sheet import MissingFactor, Sheet
from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import measures_used
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ONE, number, quantity
from edmond_desk.values.measures import DELIVERED, RECEIVED, measure
from edmond_desk.values.refusal import Missing, Refusal

_OWN, _CREDIT, _DISCOUNT, _OUTSIDE = range(4)
_STEP_OF = {"credit": _CREDIT, "discount": _DISCOUNT, "purchase": _OUTSIDE, "guarantee": _OUTSIDE}
_ACROSS_BILLS = (kinds.CarriedCredit, kinds.CapacityTrueUp, kinds.Guarantee)


@dataclasses.dataclass
class _Version:
    """One version of a schedule, with its share of the period's days."""

    metered: Scope
    days: int
    last: bool
    fed: Scope | None = None
    netting: Netting | None = None

    def scope_for(self, charge: kinds.BaseCharge) -> Scope:
        return self.fed if self.fed and self.netting and charge.group in self.netting.feed.groups else self.metered


def price_bill(inputs: BillInputs, state: State, sources: Sources) -> tuple[Bill, State]:
    """Prices one period, given the state so far, and returns the bill and the next state."""
    _check_order(inputs, state)
    sheet = Sheet(inputs, state, sources)
    base = _versions(sheet, inputs.schedule)
    overlay = _versions(sheet, inputs.generation, base[-1].metered if base else None)
    schedule, option = (versions[-1].metered.tariff if versions else None for versions in (base, overlay))
    sources.kept(
        (schedule, option), lambda: check_service(sources.tariffs, schedule, option, inputs.facts), inputs.facts
    )
    if overlay:
        _feed(base, overlay[-1])

    lines: list[Line] = []
    outside: list[Line] = []
    for step in (_OWN, _CREDIT, _DISCOUNT):
        for versions in (base, overlay):
            lines += _price_step(step, versions, lines, outside)
    lines += _recurring(inputs, taxable=True)
    for name, label, rate in (
        ("franchise", "Franchise payment", inputs.franchise_percent),
        ("tax", "Tax", inputs.tax_percent),
    ):
        lines += _levy(name, label, rate, lines)
    retail = sum_of(lines)
    for versions in (base, overlay):
        outside += _price_step(_OUTSIDE, versions, lines, outside)
    lines += outside + guarantee.settle(sheet, retail, price_bill)
    if not (option and option.charge_of(kinds.CarriedCredit)):
        lines += credit.idle_bank(sheet)
    lines += _recurring(inputs, taxable=False)

    last = [versions[-1].metered for versions in (base, overlay) if versions]
    for scope in last:
        _notice(scope)
    bill = Bill(
        inputs.period,
        inputs.month,
        " with ".join(_title(scope.tariff, first=scope is last[0]) for scope in last),
        tuple(lines),
        sum_of(lines),
        dict(last[0].gauge.measured),
        tuple(dict.fromkeys(sheet.panels)),
        sheet.daily,
        tuple(dict.fromkeys([*sheet.flags, *last[0].gauge.flags])),
        tuple(dict.fromkeys(sheet.left_out)),
        sheet.factors,
        tuple(dict.fromkeys(sheet.versions)),
    )
    return bill, State((*state.history, Past(inputs, retail)), sheet.carry)


def _title(tariff: Tariff, first: bool) -> str:
    return tariff.title if first else tariff.code


def _check_order(inputs: BillInputs, state: State) -> None:
    if not state.history:
        return
    before = state.history[-1].inputs
    if inputs.period.start < before.period.end:
        raise Refusal(
            f"The period from {words.day(inputs.period.start)} overlaps the one before, which runs to "
            f"{words.day(before.period.end)}. Put the bills in order, each starting where the last ends."
        )
    if inputs.month < before.month:
        raise Refusal(
            f"The revenue month {inputs.month.label} is before the last bill's, {before.month.label}. "
            "Choose a later one.",
            "month",
        )


def _versions(sheet: Sheet, schedule: str, base: Scope | None = None) -> list[_Version]:
    if not schedule:
        return []
    found = sheet.sources.tariffs.during(schedule, sheet.inputs.period)
    if sheet.inputs.rules.last_version_only:
        found = found[-1:]
    sheet.versions += [(tariff.id, tariff.effective) for tariff, _ in found]
    gauge = base.gauge if base else None
    return [_Version(Scope(tariff, sheet, gauge), days, tariff is found[-1][0]) for tariff, days in found]


def _feed(base: list[_Version], overlay: _Version) -> None:
    for version in base:
        version.fed = version.metered.fed_by(overlay.metered)
        overlay.netting = version.netting = version.fed.feed
    if overlay.netting:
        overlay.metered.sheet.panels.append(overlay.netting.panel())


def _price_step(
    step: int, versions: list[_Version], above: list[Line], outside: list[Line], without: Sequence[str] = ()
) -> list[Line]:
    """Each version prices the whole period, and its lines are then weighted by its days."""
    lines: list[Line] = []
    for version in versions:
        own: list[Line] = []
        for charge in version.metered.tariff.charge:
            if _STEP_OF.get(charge.group, _OWN) != step or charge.group in without:
                continue
            once = isinstance(charge, _ACROSS_BILLS) or getattr(charge, "per", "") == "year"
            if once and not version.last:
                continue
            new = _price_charge(charge, version, [*above, *own], outside)
            own += new
            lines += new if once or len(versions) == 1 else _weighted(new, version)
    return lines


def _weighted(lines: list[Line], version: _Version) -> list[Line]:
    effective, period = version.metered.tariff.effective, version.metered.inputs.period
    which = f"from {words.day(effective)}" if effective and effective > period.start else "before the change"
    why = f"At the prices {which}, for {version.days} of the {period.days} days."
    return [line.weighted(Share(version.days, period.days), why) for line in lines]


def _price_charge(charge: kinds.Charge, version: _Version, above: list[Line], outside: list[Line]) -> list[Line]:
    scope = version.scope_for(charge)
    if not scope.applies(charge):
        return []
    try:
        match charge:
            case kinds.Fixed():
                return charges.fixed(charge, scope)
            case kinds.PerUnit():
                return charges.per_unit(charge, scope)
            case kinds.GreaterOf():
                return charges.greater_of(charge, scope)
            case kinds.Minimum():
                return charges.minimum(charge, scope, above)
            case kinds.Percent():
                return charges.percent(charge, scope, above)
            case kinds.Riders():
                return charges.riders(charge, scope)
            case kinds.OtherSchedule():
                return _other_schedule(charge, scope)
            case kinds.CarriedCredit():
                used, paid = credit.carried_credit(charge, scope, above, version.netting)
                outside += paid
                return used
            case kinds.CapacityTrueUp():
                return firm_power.capacity_true_up(charge, scope)
            case kinds.Guarantee():
                guarantee.enrol(charge, scope)
                return []
    except MissingFactor as missing:
        scope.sheet.go_on_without(missing)
        return []


def _other_schedule(charge: kinds.OtherSchedule, scope: Scope) -> list[Line]:
    """Prices the load above a level as if it were the whole of another account's."""
    level, sheet = scope.figure(charge.level), scope.sheet
    if level is None:
        return []
    scope.gauge.energy_above(level.value)  # Refuses unless the data can be split.
    split = level.value, scope.gauge.terms.demand_minutes * 60
    load = sheet.sources.kept(split, lambda: sheet.sources.intervals[DELIVERED].above(*split))

    def unread(inputs: BillInputs) -> BillInputs:
        return msgspec.structs.replace(inputs, usage=Usage())

    history = tuple(Past(unread(past.inputs)) for past in sheet.state.history)
    side = Sheet(unread(scope.inputs), State(history), dataclasses.replace(sheet.sources, intervals={DELIVERED: load}))
    versions = _versions(side, scope.needed_fact(charge.fact))
    lines: list[Line] = []
    for step in (_OWN, _DISCOUNT):
        lines += _price_step(step, versions, lines, [], charge.without_groups)
    sheet.absorb(side)
    sheet.flags += side.flags
    why = f"On the load above {level.text}."
    return [
        msgspec.structs.replace(
            line,
            charge=f"{charge.id}.{line.charge}",
            label=f"{charge.label} {words.lower(line.label)}",
            working=line.working if line.group == "customer" else (why, *line.working),
        )
        for line in lines
    ]


def _levy(name: str, label: str, percent: Decimal | None, above: list[Line]) -> list[Line]:
    base = sum_of(above)
    if not percent or not base:
        return []
    rate = percent / HUNDRED
    working = ("On the sum of the lines above.",)
    return [Line(name, name, label, base, "$", rate, extend(base, rate), working, "Set by the tax district")]


def _recurring(inputs: BillInputs, taxable: bool) -> list[Line]:
    group, says = ("recurring", "Charged each month.") if taxable else ("untaxed", "Charged each month, without tax.")
    lines, days = [], inputs.period.days
    for each in (each for each in inputs.recurring if each.taxable == taxable):
        line = Line(group, group, each.label, ONE, "month", each.amount, each.amount, (says,), "Set on the account")
        why = f"For {each.days} of the {days} days."
        lines.append(line if each.days == days else line.weighted(Share(each.days, days), why))
    return lines


def _notice(scope: Scope) -> None:
    """What the clerk should know that changes no line, and what the schedule shows beside them."""
    tariff, sheet, gauge = scope.tariff, scope.sheet, scope.gauge
    for rule, why in unmet(scope):
        if rule.holds:
            raise Refusal(f"{tariff.code} cannot be billed. {why} Check the account.")
        sheet.flags.append(f"Outside what {tariff.code} is available for. {why}")
    contracts = [(each, scope.figure(each.id)) for each in tariff.quantity if isinstance(each, kinds.Contract)]
    rows = [(each.label, figure.text) for each, figure in contracts if figure]
    for name in (*(["kw"] if rows else []), *tariff.shows):
        try:
            value = gauge.value(name)
        except Missing:
            continue
        found = measure(name)
        rows.append(
            (f"Highest {found.label}" if found.is_demand else words.capital(found.label), quantity(value, found.unit))
        )
    if rows:
        sheet.panels.append(
            Panel("Contract and demand" if contracts else "Also metered", tuple(rows), repeats_meter=not contracts)
        )
    credited = scope.inputs.generation or any(name.startswith(RECEIVED) for name in measures_used(tariff))
    if not credited and gauge.has("received_kwh"):
        try:
            received = gauge.value("received_kwh")
        except Missing:
            return
        if received:
            sheet.flags.append(
                f"The meter received {number(received)} kWh from the customer, who has no generation option. "
                "It offsets nothing."
            )
