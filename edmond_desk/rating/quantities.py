"""Turns measurements into billable units. Each figure is rounded as printed, then used."""

from decimal import ROUND_CEILING, Decimal

from edmond_desk.rating.base_scope import BaseScope
from edmond_desk.rating.bill import DailyDemands
from edmond_desk.rating.determinant import Determinant
from edmond_desk.rating.inputs import RaisedContract
from edmond_desk.rating.winter import winter_average
from edmond_desk.rating.worksheet import MissingFactor
from edmond_desk.tariff import kinds
from edmond_desk.tariff.vocabulary import UNITS
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ZERO, number, percent, quantity, rounded, total
from edmond_desk.values.messages import joined, say, term
from edmond_desk.values.refusal import Missing, Refusal


def work_out(entry: kinds.Quantity, scope: BaseScope) -> Determinant | None:
    applies = scope.applies(entry)
    match entry:  # The commonest first.
        case kinds.Excess() | kinds.Ratchet() | kinds.Scale():
            given = scope.figure(entry.of)
            if given is None:
                return None
            if decided := scope.working_of_conditions(entry):
                given = given.derived(given.value, *decided)
            if not applies:
                return given
            if isinstance(entry, kinds.Scale):
                return _scale(entry, scope, given)
            return _excess(entry, scope, given) if isinstance(entry, kinds.Excess) else _ratchet(entry, scope, given)
        case kinds.Choice():
            return scope.figure(entry.of if applies else entry.otherwise)
        case kinds.Contract():
            return _contract(entry, scope, applies)
        case kinds.DailyDemandSum():
            return _daily_demand(entry, scope, applies)
        case _ if not applies:
            return None
        case kinds.PowerFactor():
            return _power_factor(entry, scope)
        case kinds.WinterAverage():
            return winter_average(entry, scope)
        case kinds.Sum():
            return _sum(entry, scope)
        case kinds.Greatest():
            return max(filter(None, map(scope.figure, entry.of)), key=lambda figure: figure.value, default=None)
        case kinds.EnergyAbove():
            return _energy_above(entry, scope)
        case kinds.FromFact():
            return _from_fact(entry, scope)


def _from_fact(entry: kinds.FromFact, scope: BaseScope) -> Determinant | None:
    given, fact = scope.fact(entry.fact), scope.tariff.facts[entry.fact]
    if given is None:
        return None
    unit = "" if fact.id == UNITS else fact.unit
    recorded = say(
        "The {label} on the account is {given}.", label=words.lower(fact.label), given=quantity(Decimal(given), unit)
    )
    return Determinant(scope.gauge.rounded(Decimal(given) * entry.times), fact.unit, (recorded,))


def _sum(entry: kinds.Sum, scope: BaseScope) -> Determinant | None:
    parts = [figure for name in entry.of if (figure := scope.figure(name))]
    if not parts:
        return None
    whole = Determinant(total(part.value for part in parts), parts[0].unit)
    return whole.derived(
        whole.value,
        say(
            "{label}: {figure} = {whole}.",
            label=entry.label,
            figure=joined((number(p.value) for p in parts), " + "),
            whole=whole.text,
        ),
    )


def _scale(entry: kinds.Scale, scope: BaseScope, given: Determinant) -> Determinant | None:
    if not given.value:
        return given
    try:
        times, over = scope.price(entry.times), scope.price(entry.over) if entry.over else None
    except MissingFactor as missing:
        scope.sheet.go_on_without(missing)
        return given
    if entry.over_quantity:
        divisor = scope.figure(entry.over_quantity)
        if divisor is None:
            return given
        over, given = divisor.value, given.derived(given.value, *divisor.working)
    if over is not None and over <= 0:
        raise Refusal(
            f"{entry.label} cannot be calculated, because it divides by {over:f}. Check the reads and factors."
        )
    value = scope.gauge.rounded(given.value * times / (over or 1))
    if scope.sheet.is_past:
        return given.derived(value)
    steps = joined((given.text, f"{times:f} / {over:f}" if over else f"{times:f}"), " × ")
    return given.derived(
        value, say("{label}: {steps} = {value}.", label=entry.label, steps=steps, value=quantity(value, given.unit))
    )


def _excess(entry: kinds.Excess, scope: BaseScope, given: Determinant) -> Determinant | None:
    base = None
    if entry.over is not None:
        allowance = entry.over
    elif (base := scope.figure(entry.over_quantity or "")) is None:
        return given
    else:
        allowance = base.value if entry.share is None else base.value * entry.share
    value = scope.gauge.rounded(max(given.value - allowance, ZERO))
    if scope.sheet.is_past:
        return given.derived(value)
    if base is None:
        text = quantity(allowance, given.unit)
    elif entry.share is None:
        text, given = base.text, given.derived(given.value, *base.working)
    else:
        text = say("{share} of {whole}", share=percent(entry.share), whole=base.text)
    return given.derived(
        value,
        say(
            "{label}: {given} − {text} = {value}.",
            label=entry.label,
            given=given.text,
            text=text,
            value=quantity(value, given.unit),
        ),
    )


def _power_factor(entry: kinds.PowerFactor, scope: BaseScope) -> Determinant | None:
    reactive = scope.figure(entry.reactive)
    # From the meter's given kWh: netting changes what is billed, not how the power was drawn.
    real = Determinant(scope.gauge.value("kwh"), "kWh") if entry.of == "kwh" else scope.figure(entry.of)
    if reactive is None or real is None or not real.value:
        return None
    value = rounded(
        HUNDRED * real.value / (real.value**2 + reactive.value**2).sqrt(), scope.tariff.rounding.power_factor
    )
    if scope.sheet.is_past:
        return Determinant(value, "%")
    return Determinant(
        value,
        "%",
        (
            say(
                "{label}: {real} with {reactive} is {value}%.",
                label=entry.label,
                real=real.text,
                reactive=reactive.text,
                value=f"{value:f}",
            ),
        ),
    )


def _ratchet(entry: kinds.Ratchet, scope: BaseScope, given: Determinant) -> Determinant:
    peaks, unknown = [], []
    name, season, months = entry.of, entry.from_season, entry.from_months
    for past in scope.earlier(entry.months):
        if season in (None, past.season) and (not months or past.inputs.month.month in months):
            try:
                if figure := past.figure(name):
                    peaks.append((figure.value, past.inputs.month))
            except Missing:
                unknown.append(past.inputs.month.short)
    scope.not_on_record(unknown, "demand")
    if not peaks:
        return given.derived(given.value, say("{label} is this month's {given}.", label=entry.label, given=given.text))
    peak, month = max(peaks)
    floor = scope.gauge.rounded(peak * entry.share)
    if scope.sheet.is_past:
        return given if floor <= given.value else Determinant(floor, given.unit, (), floor - given.value)
    high = say("{season} high", season=term(entry.from_season)) if entry.from_season else say("high")
    rule = say(
        "{share} of the {high} of {peak} in {month}",
        share=percent(entry.share),
        high=high,
        peak=quantity(peak, given.unit),
        month=month.label,
    )
    if floor <= given.value:
        return given.derived(
            given.value,
            say(
                "{label} is this month's {given}, which is not below {rule}.",
                label=entry.label,
                given=given.text,
                rule=rule,
            ),
        )
    held = say(
        "{label} cannot be less than {rule}, which is {floor}.",
        label=entry.label,
        rule=rule,
        floor=quantity(floor, given.unit),
    )
    return Determinant(
        floor,
        given.unit,
        (*given.working, joined((held, say("This month's was {given}.", given=given.text)))),
        floor - given.value,
    )


def _contract(entry: kinds.Contract, scope: BaseScope, may_rise: bool) -> Determinant | None:
    given = scope.fact(entry.fact)
    if given is None:
        return None
    sheet, signed = scope.sheet, Decimal(given)
    raised = sheet.state.carry.contracts.get(entry.fact)
    # A newly signed contract replaces whatever the old one had risen to.
    if raised and raised.signed_kw == signed:
        figure = Determinant(
            raised.kw,
            "kW",
            (
                say(
                    "{label}: {kw} kW since {month}.", label=entry.label, kw=number(raised.kw), month=raised.month.label
                ),
            ),
        )
    else:
        figure = Determinant(signed, "kW", (say("{label}: {signed} kW.", label=entry.label, signed=number(signed)),))
        sheet.hand_on(
            contracts={name: contract for name, contract in sheet.carry.contracts.items() if name != entry.fact}
        )
    demand = scope.figure(entry.rises_with) if may_rise else None
    if demand is None:
        return figure
    level = (demand.value / entry.step).to_integral_value(ROUND_CEILING) * entry.step
    if entry.at_most:
        level = min(level, scope.price(entry.at_most) // entry.step * entry.step)
    if level <= figure.value:
        return figure
    sheet.hand_on(contracts={**sheet.carry.contracts, entry.fact: RaisedContract(signed, level, scope.inputs.month)})
    says = say(
        "{label} rises from {figure} to {level} kW, because demand reached {demand}.",
        label=entry.label,
        figure=figure.text,
        level=number(level),
        demand=demand.text,
    )
    sheet.flags.append(says)
    return Determinant(level, "kW", (says,))


def _daily_demand(entry: kinds.DailyDemandSum, scope: BaseScope, capped: bool) -> Determinant:
    maxima = scope.gauge.daily_kw()
    cap = scope.figure(entry.cap) if entry.cap else None
    scope.sheet.daily = DailyDemands(maxima, cap.value if cap else None)
    counted = [kw for kw, inside in zip(maxima, scope.gauge.days_in(entry.time_of_use or ""), strict=True) if inside]
    says = (
        say("One day's highest demand")
        if len(counted) == 1
        else say("The sum of the highest demands of {count} days", count=len(counted))
    )
    if cap and capped:
        return Determinant(
            total(min(kw, cap.value) for kw in counted),
            "kW-days",
            (say("{says}, each up to {cap}.", says=says, cap=cap.text),),
        )
    return Determinant(total(counted), "kW-days", (say("{says}.", says=says),))


def _energy_above(entry: kinds.EnergyAbove, scope: BaseScope) -> Determinant | None:
    level = scope.figure(entry.level)
    if level is None:
        return None
    value = scope.gauge.energy_above(level.value)
    return Determinant(
        value,
        "kWh",
        (
            say(
                "{label} is the load above {level}: {value} kWh.",
                label=entry.label,
                level=level.text,
                value=number(value),
            ),
        ),
    )
