"""The one calculator. A bill, an estimate and a guarantee's comparison all come from `price_bill`."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TypeVar

import msgspec

from edmond_desk.metering.usage import Usage
from edmond_desk.rating import charges, credit, firm_power, guarantee
from edmond_desk.rating.agenda import Agenda, AgendaItem, Stage, agenda_of
from edmond_desk.rating.availability import confirm_service, unmet
from edmond_desk.rating.bill import Bill, Line, Panel, Share, extend, sum_of
from edmond_desk.rating.inputs import BillInputs, Past, Sources, State
from edmond_desk.rating.netting import Netting
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import MissingFactor, Worksheet
from edmond_desk.tariff import kinds
from edmond_desk.tariff.vocabulary import Frequency, Group
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ONE, number, quantity
from edmond_desk.values.measures import DELIVERED, VOLUMES, measure
from edmond_desk.values.messages import say, say_as, term
from edmond_desk.values.office.taxes import Tax
from edmond_desk.values.refusal import Missing, Refusal
from edmond_desk.values.services import ELECTRIC

T = TypeVar("T")
*_BEFORE_TAX, _AFTER_TAX = Stage


class _Version:
    """One version of a schedule, with its share of the period's days."""

    def __init__(self, metered: Scope, days: int, last: bool) -> None:
        self.metered, self.days, self.last = metered, days, last
        self.agenda = agenda_of(metered.tariff, metered.season)
        self.fed: Scope | None = None
        self.netting: Netting | None = None


def price_bill(inputs: BillInputs, state: State, sources: Sources) -> tuple[Bill, State]:
    """Prices one period, given the state so far, and returns the bill and the next state."""
    _check_order(inputs, state)
    sheet = Worksheet(inputs, state, sources)
    base = _versions(sheet, inputs.schedule) if inputs.schedule else []
    overlay = _versions(sheet, inputs.generation, base[-1].metered if base else None) if inputs.generation else []
    schedule, option = base[-1].metered.tariff if base else None, overlay[-1].metered.tariff if overlay else None
    confirm_service(sources.tariffs, schedule, option, inputs.facts)
    if overlay:
        _feed(base, overlay[-1])
    parts = (base, overlay) if base and overlay else (base or overlay,)

    lines: list[Line] = []
    outside: list[Line] = []
    for stage in _BEFORE_TAX:
        for versions in parts:
            if len(versions) > 1 or versions[0].agenda.stages[stage]:
                lines += _price_stage(stage, versions, lines, outside)
    if inputs.recurring:
        lines += _recurring(inputs, taxable=True)
    if inputs.franchise_percent:
        lines += _levy(Group.FRANCHISE, say("Franchise payment"), inputs.franchise_percent, lines)
    if inputs.tax_percent:
        lines += _levy(Group.TAX, say("Tax"), inputs.tax_percent, lines)
    if inputs.taxes:
        lines += _taxes(inputs.taxes, lines)
    retail = sum_of(lines)
    for versions in parts:
        if len(versions) > 1 or versions[0].agenda.stages[_AFTER_TAX]:
            outside += _price_stage(_AFTER_TAX, versions, lines, outside)
    if sheet.carry.guarantee:
        outside += guarantee.settle(sheet, retail, price_bill)
    if (inputs.paid_out or inputs.transfers or inputs.ending) and not (
        option and option.charge_of(kinds.CarriedCredit)
    ):
        outside += credit.idle_bank(sheet)
    if inputs.recurring:
        outside += _recurring(inputs, taxable=False)
    lines += outside
    if inputs.service != ELECTRIC:
        lines = [msgspec.structs.replace(line, service=inputs.service) for line in lines]

    for versions in parts:
        _notice(versions[-1].metered, versions[-1].agenda)
    first = parts[0][-1].metered
    bill = Bill(
        inputs.period,
        inputs.month,
        say("{schedule} with {option}", schedule=schedule.title, option=option.code)
        if schedule and option
        else first.tariff.title,
        tuple(lines),
        sum_of(lines) if outside else retail,
        dict(first.gauge.measured),
        _distinct(sheet.panels) if sheet.panels else (),
        sheet.daily,
        _distinct(sheet.flags + first.gauge.flags) if sheet.flags or first.gauge.flags else (),
        _distinct(sheet.left_out) if sheet.left_out else (),
        sheet.factors,
        _distinct(sheet.versions),
    )
    return bill, State((*state.history, Past(inputs, retail)), sheet.carry)


def _distinct(items: list[T]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(items) if len(items) > 1 else items)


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


def _versions(sheet: Worksheet, schedule: str, base: Scope | None = None) -> list[_Version]:
    found = sheet.sources.tariffs.during(schedule, sheet.inputs.period)
    if sheet.inputs.rules.last_version_only:
        found = found[-1:]
    versions = []
    for tariff, days in found:
        sheet.versions.append((tariff.id, tariff.effective))
        versions.append(_Version(Scope(tariff, sheet, base.gauge if base else None), days, tariff is found[-1][0]))
    return versions


def _feed(base: list[_Version], overlay: _Version) -> None:
    for version in base:
        version.fed = version.metered.fed_by(overlay.metered)
        overlay.netting = version.netting = version.fed.feed
    if overlay.netting:
        overlay.metered.sheet.panels.append(overlay.netting.panel())


def _price_stage(
    stage: Stage, versions: list[_Version], above: list[Line], outside: list[Line], without: Sequence[Group] = ()
) -> list[Line]:
    """Each version prices the whole period, and its lines are then weighted by its days."""
    lines: list[Line] = []
    for version in versions:
        if not (items := version.agenda.stages[stage]):
            continue
        so_far, scope = above.copy(), version.metered
        inputs = scope.inputs
        is_usual = not (inputs.generation or inputs.usage.changes or (inputs.rules.prorate and scope.proration))
        for item in items:
            if (item.once and not version.last) or (without and item.charge.group in without):
                continue
            if is_usual and item.plain and not item.conditional:
                new = item.plain.lines(scope)
            else:
                new = _price_item(item, version, so_far, outside)
            if inputs.whole_days:
                new = _for_days_served(item.charge, new, scope)
            so_far += new
            lines += new if len(versions) == 1 or item.once else _weighted(new, version)
    return lines


def _for_days_served(charge: kinds.Charge, lines: list[Line], scope: Scope) -> list[Line]:
    """A charge by the day counts the service's own days already, as does one that rests on the lines above."""
    is_daily = getattr(charge, "per_day", False) or getattr(charge, "per", "") == Frequency.DAY
    if not (is_daily or isinstance(charge, kinds.Minimum | kinds.Percent)):
        for share in scope.part_served:
            lines = [
                line.weighted(share, say("For {days} of the {whole} days.", days=share.days, whole=share.of))
                for line in lines
            ]
    return lines


def _weighted(lines: list[Line], version: _Version) -> list[Line]:
    effective, period = version.metered.tariff.effective, version.metered.inputs.period
    days, whole = version.days, period.days
    if effective and effective > period.start:
        why = say(
            "At the prices from {effective}, for {days} of the {whole} days.",
            effective=words.day(effective),
            days=days,
            whole=whole,
        )
    else:
        why = say("At the prices before the change, for {days} of the {whole} days.", days=days, whole=whole)
    return [line.weighted(Share(version.days, period.days), why) for line in lines]


def _price_item(item: AgendaItem, version: _Version, above: list[Line], outside: list[Line]) -> list[Line]:
    charge, scope = item.charge, version.metered
    if version.fed and version.netting and charge.group in version.netting.feed.groups:
        scope = version.fed
    if item.conditional and not scope.applies(charge):
        return []
    try:
        match charge:  # The commonest first.
            case kinds.PerUnit():
                return charges.per_unit(charge, scope)
            case kinds.Fixed():
                return charges.fixed(charge, scope)
            case kinds.Minimum():
                return charges.minimum(charge, scope, above)
            case kinds.Riders():
                return charges.riders(charge, scope)
            case kinds.GreaterOf():
                return charges.greater_of(charge, scope)
            case kinds.Percent():
                return charges.percent(charge, scope, above)
            case kinds.OtherSchedule():
                return _other_schedule(charge, scope)
            case kinds.CarriedCredit():
                used, paid = credit.carried_credit(charge, scope, above, version.netting)
                outside += paid
                return used
            case kinds.CapacityTrueUp():
                return firm_power.capacity_true_up(charge, scope)
            case kinds.Guarantee():
                guarantee.enroll(charge, scope)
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
    side = Worksheet(unread(scope.inputs), State(history), sheet.sources.changed(intervals={DELIVERED: load}))
    versions = _versions(side, scope.needed_fact(charge.fact))
    lines: list[Line] = []
    for stage in (Stage.CHARGES, Stage.DISCOUNTS):
        lines += _price_stage(stage, versions, lines, [], charge.without_groups)
    sheet.absorb(side)
    sheet.flags += side.flags
    why = say("On the load above {level}.", level=level.text)
    return [
        msgspec.structs.replace(
            line,
            charge=f"{charge.id}.{line.charge}",
            label=say_as("label", "{kind} {charge}", kind=charge.label, charge=words.lower(line.label)),
            working=line.working if line.group == Group.CUSTOMER else (why, *line.working),
        )
        for line in lines
    ]


def _levy(group: Group, label: str, percent: Decimal, above: list[Line]) -> list[Line]:
    base = sum_of(above)
    if not base:
        return []
    rate = percent / HUNDRED
    working = (say("On the sum of the lines above."),)
    return [
        Line(group.value, group, label, base, "$", rate, extend(base, rate), working, say("Set by the tax district"))
    ]


def _taxes(taxes: Sequence[Tax], above: list[Line]) -> list[Line]:
    """Each on the same sum, so that no tax is taxed."""
    lines, working = list[Line](), (say("On the charges above, before tax."),)
    for tax in taxes:
        name = term(tax.jurisdiction)
        label = name if "tax" in name.lower().split() else say("{jurisdiction} tax", jurisdiction=name)
        levied = _levy(Group.TAX, label, tax.percent, above)
        lines += (msgspec.structs.replace(line, charge=tax.charge, working=working) for line in levied)
    return lines


def _recurring(inputs: BillInputs, taxable: bool) -> list[Line]:
    group = Group.RECURRING if taxable else Group.UNTAXED
    working = (say("Charged each month.") if taxable else say("Charged each month, without tax."),)
    lines, days = [], inputs.billed_days
    for charge in inputs.recurring:
        if charge.taxable == taxable:
            amount = charge.amount
            line = Line(
                group.value, group, term(charge.label), ONE, "month", amount, amount, working, say("Set on the account")
            )
            if charge.days != days:
                line = line.weighted(
                    Share(charge.days, days), say("For {days} of the {whole} days.", days=charge.days, whole=days)
                )
            lines.append(line)
    return lines


def _notice(scope: Scope, agenda: Agenda) -> None:
    """What the clerk should know that changes no line, and what the schedule shows beside them."""
    sheet, gauge = scope.sheet, scope.gauge
    if agenda.has_notices:
        _check_and_show(scope, agenda)
    if not (scope.inputs.generation or agenda.prices_received) and gauge.has("received_kwh"):
        try:
            received = gauge.value("received_kwh")
        except Missing:
            return
        if received:
            sheet.flags.append(
                f"The meter received {number(received)} kWh from the customer, who has no generation option. "
                "That energy is not credited."
            )


def _check_and_show(scope: Scope, agenda: Agenda) -> None:
    tariff = scope.tariff
    for rule, why in unmet(scope):
        if rule.holds:
            raise Refusal(f"{tariff.code} cannot be billed. {why} Check the account.")
        scope.sheet.flags.append(f"The account may not qualify for {tariff.code}. {why}")
    if tariff.service != ELECTRIC and tariff.has_meter:
        for name in VOLUMES.keys() & scope.inputs.usage.reads.keys():
            scope.gauge.value(name)  # On record even at a flat rate, since sewer may rest on it.
    if agenda.contracts or tariff.shows:
        _show(scope, agenda.contracts)


def _show(scope: Scope, contracts: Sequence[kinds.Contract]) -> None:
    rows = [(contract.label, figure.text) for contract in contracts if (figure := scope.figure(contract.id))]
    shown = ("kw", *scope.tariff.shows) if rows else scope.tariff.shows
    for name in shown:
        try:
            value = scope.gauge.value(name)
        except Missing:
            continue
        found = measure(name)
        rows.append(
            (
                say("Highest {label}", label=found.label) if found.is_demand else words.capital(found.label),
                quantity(value, found.unit),
            )
        )
    if rows:
        scope.sheet.panels.append(
            Panel(
                say("Contract and demand") if contracts else say("Also metered"),
                tuple(rows),
                repeats_meter=not contracts,
            )
        )
