"""Turns billable units into lines, for the kinds of charge that need only this bill and its history."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache

from edmond_desk.rating.bill import Line, Panel, Share, extend, sum_of
from edmond_desk.rating.determinant import Determinant
from edmond_desk.rating.inputs import YearSoFar
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import MissingFactor
from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import Price
from edmond_desk.tariff.vocabulary import METER_SIZE, Frequency
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ONE, ZERO, money, number, quantity, total
from edmond_desk.values.measures import VOLUME_OF_UNIT, find_measure, spoken
from edmond_desk.values.messages import joined, say, term
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Missing

_MONTHLY_UNITS = ("kW", "hp", "unit")
"""These do not grow with the days, so proration applies to their price rather than to their blocks."""
_FIXED = {
    Frequency.DAY: say("A fixed charge each day, regardless of usage."),
    Frequency.MONTH: say("A fixed charge each month, regardless of usage."),
    Frequency.YEAR: say("A fixed charge each year, regardless of usage."),
}


def line_for(
    charge: kinds.BaseCharge,
    scope: Scope,
    figure: Determinant,
    rate: Decimal,
    shares: tuple[Share, ...] = (),
    label: str = "",
    notes: tuple[str, ...] = (),
) -> Line:
    """The working is the charge's own words, then the figure's, then the notes."""
    working = (says, *figure.working, *notes) if (says := charge.says) else figure.working + notes
    if len(working) > 1 and len(set(working)) < len(working):
        working = tuple(dict.fromkeys(working))
    return Line(
        charge.id,
        charge.group,
        label or charge.label,
        figure.value,
        figure.unit,
        rate,
        extend(figure.value, rate, shares),
        working,
        f"{scope.tariff.code}: {charge.cite}",
        shares,
        figure.held,
    )


def lump(charge: kinds.BaseCharge, scope: Scope, amount: Decimal, *working: str, label: str = "") -> Line:
    return line_for(charge, scope, Determinant(ONE, "", tuple(filter(None, working))), amount, label=label)


@lru_cache
def _season_price(season: str) -> str:
    return words.capital(say("{season} price.", season=term(season.replace("_", " "))))


def _why_this_price(price: Price, scope: Scope) -> tuple[str, ...]:
    if price.by_season:
        return (_season_price(scope.season),)
    if price.by_fact:
        return (
            say(
                "Price for {fact} {value}.",
                fact=words.lower(scope.tariff.facts[price.by_fact].label),
                value=term(scope.needed_fact(price.by_fact)),
            ),
        )
    return (say("At the factor for {month}.", month=scope.inputs.month.label),) if price.factor else ()


def _which_size(charge: kinds.BaseCharge, scope: Scope) -> tuple[str, ...]:
    return (
        (say("Price for meter size {size}.", size=scope.needed_fact(METER_SIZE)),) if METER_SIZE in charge.when else ()
    )


def _why_prorated(shares: tuple[Share, ...]) -> tuple[str, ...]:
    return tuple(say("Prorated for {days}.", days=words.days(share.days)) for share in shares) if shares else ()


def fixed(charge: kinds.Fixed, scope: Scope) -> list[Line]:
    daily = charge.per == Frequency.DAY
    shares = () if daily else scope.proration
    working = (
        _FIXED[charge.per],
        *_which_size(charge, scope),
        *_why_this_price(charge.price, scope),
        *_why_prorated(shares),
    )
    figure = Determinant(Decimal(scope.inputs.period.days) if daily else ONE, charge.per, working)
    if charge.per == Frequency.YEAR:
        shares += (Share(1, 12),)
    return [line_for(charge, scope, figure, scope.price(charge.price), shares)]


@lru_cache(maxsize=1024)
def _as_metered(tariff: Tariff, name: str, unit: str, minutes: int, remaining: str) -> str:
    """Gives a plain measurement the few words that a derived quantity has already."""
    while name in tariff.quantities and isinstance(inner := getattr(tariff.quantities[name], "of", 0), str):
        name = inner
    found = find_measure(name)
    if found and found.is_demand:
        if not found.time_of_use:
            return (
                say("The highest {minutes}-minute demand.", minutes=minutes) if minutes else say("The highest demand.")
            )
        if minutes:
            return say(
                "The highest {minutes}-minute {period} demand.", minutes=minutes, period=spoken(found.time_of_use)
            )
        return say("The highest {period} demand.", period=spoken(found.time_of_use))
    if found and found.time_of_use and found.time_of_use == remaining:
        others = words.series(spoken(period.id) for period in tariff.time_of_use if period.windows)
        return say("All usage outside the {others} hours.", others=others)
    return say(
        "All {measure} metered in the period.",
        measure=found.label if found and (found.time_of_use or found.volume) else term(unit),
    )


def per_unit(charge: kinds.PerUnit, scope: Scope) -> list[Line]:
    days = scope.figure(charge.for_days) if charge.for_days else None
    figure = scope.figure(charge.of) if days is None or days.value else None
    if figure is None or not figure.value:
        return []
    notes = scope.working_of_conditions(charge)
    if not (figure.working or notes or charge.says):
        terms = scope.gauge.terms
        notes = (_as_metered(scope.tariff, charge.of, figure.unit, terms.demand_minutes, terms.remaining),)
        if changes := scope.inputs.usage.changes:
            notes = (say("The metered use, after a {adjustment}.", adjustment=words.lower(changes[-1].cause.label)),)
    notes += _which_size(charge, scope)
    shares: tuple[Share, ...] = ()
    if charge.per_day:
        shares = (Share(scope.inputs.period.days, 1),)
    elif figure.unit in _MONTHLY_UNITS and (shares := scope.proration):
        notes += _why_prorated(shares)
    if days and days.value != scope.inputs.period.days:
        shares += (Share(int(days.value), scope.inputs.period.days),)
        notes += (say("For {days} of the {whole}.", days=days.text, whole=scope.inputs.period.days),)
    if charge.price:
        return [_priced(charge, scope, charge.label, figure, charge.price, shares, notes)]
    blocks = _blocks(charge, scope, figure.derived(figure.value, *notes))
    return [_priced(charge, scope, label, part, price, shares) for label, part, price in blocks]


def _priced(
    charge: kinds.PerUnit,
    scope: Scope,
    label: str,
    figure: Determinant,
    price: Price,
    shares: tuple[Share, ...],
    notes: tuple[str, ...] = (),
) -> Line:
    rate = price.number
    if rate is None:
        notes, rate = notes + _why_this_price(price, scope), scope.price(price)
    if volume := VOLUME_OF_UNIT.get(figure.unit):
        figure = Determinant(figure.value / volume.priced_per, volume.priced_unit, figure.working)
    return line_for(charge, scope, figure, -1 * rate if charge.paid_to_customer else rate, shares, label, notes)


def _blocks(charge: kinds.PerUnit, scope: Scope, whole: Determinant) -> list[tuple[str, Determinant, Price]]:
    parts: list[tuple[str, Determinant, Price]] = []
    start, everything, unit, text = ZERO, whole.value, whole.unit, whole.text
    derivation = whole.working if scope.feed or charge.of in scope.tariff.quantities or scope.adjusts(charge.of) else ()
    for block in charge.blocks:
        if start >= everything:
            break
        if not (limits := block.limits):
            end, sizing = everything, ""
            name = say("above {quantity}", quantity=quantity(start, unit)) if start else say("all")
        else:
            end, sizing = min(_block_end(limit, scope, whole, charge.blocks_on) for limit in limits)
            size = quantity(end - start, unit)
            name = say("next {size}", size=size) if start else say("first {size}", size=size)
        if end > start:
            used = (everything if everything < end else end) - start
            held = min(max(start + used - (everything - whole.held), ZERO), used)
            says = say("{used} of the {whole} fall in this block.", used=number(used), whole=text)
            says = joined(("" if everything == 1 else says, sizing))
            working = (*derivation, says) if says else derivation
            parts.append((joined((charge.label, name), ", "), Determinant(used, unit, working, held), block.price))
            start, derivation = end, ()
    return parts


def _block_end(block: kinds.BlockLimit, scope: Scope, whole: Determinant, counted: str | None) -> tuple[Decimal, str]:
    up_to = block.up_to or ZERO
    end, steps, days = up_to, [], scope.inputs.billed_days
    if block.per_kw:
        demand = scope.figure(block.per_kw)
        if demand is None:
            raise Missing(f"The blocks are sized by {block.per_kw}, which is not measured. Enter it.", block.per_kw)
        end, steps = end * demand.value, [demand.text]
    if block.per_day:
        end, steps = end * days, [*steps, words.days(days)]
    elif scope.proration and whole.unit not in _MONTHLY_UNITS:
        month = scope.tariff.proration.month_days
        end, steps = end * days / month, [*steps, f"{days}/{month}"]
    if counted and (everything := scope.figure(counted)) and everything.value > whole.value:
        end, steps = end * whole.value / everything.value, [*steps, f"{number(whole.value)}/{number(everything.value)}"]
    sizing = say("It ends at {steps}.", steps=joined([number(up_to), *steps], " × ")) if steps else ""
    return scope.gauge.rounded(end), sizing


def greater_of(charge: kinds.GreaterOf, scope: Scope) -> list[Line]:
    priced = [
        [line for part in candidate.charge if scope.applies(part) for line in per_unit(part, scope)]
        for candidate in charge.candidate
    ]
    billed = max(priced, key=sum_of)
    rows, remarks = [], [say("The greater amount is billed.")]
    for candidate, lines in zip(charge.candidate, priced, strict=True):
        if lines is billed:
            rows.append((say("{label} (billed)", label=candidate.label), money(sum_of(lines))))
        else:
            rows.append((candidate.label, money(sum_of(lines))))
            for line in lines:
                remarks.append(
                    say(
                        "{label}: {quantity_text} × {rate_text} = {amount}.",
                        label=line.label,
                        quantity_text=line.quantity_text,
                        rate_text=line.rate_text,
                        amount=money(line.amount),
                    )
                )
    scope.sheet.panels.append(Panel(charge.label, tuple(rows), remark=joined(remarks)))
    return billed


def percent(charge: kinds.Percent, scope: Scope, above: Sequence[Line]) -> list[Line]:
    base = Determinant(sum_of(above), "$", (say("On the sum of the lines above."),))
    return [line_for(charge, scope, base, scope.price(charge.percent) / HUNDRED)] if base.value else []


def riders(charge: kinds.Riders, scope: Scope) -> list[Line]:
    figure = scope.figure(charge.of) if scope.inputs.riders else None
    lines: list[Line] = []
    for rider in scope.inputs.riders if figure and figure.value else ():
        try:
            rate = scope.sheet.look_up(rider.key, rider.label, scope.inputs.month)
        except MissingFactor as missing:
            scope.sheet.go_on_without(missing)
            continue
        assert figure is not None
        explained = figure.derived(
            figure.value, say("On all kWh, at the factor for {month}.", month=scope.inputs.month.label)
        )
        lines.append(line_for(charge, scope, explained, rate, label=term(rider.label)))
    return lines


def minimum(charge: kinds.Minimum, scope: Scope, above: Sequence[Line]) -> list[Line]:
    shares = scope.proration + scope.part_served if charge.per == Frequency.MONTH else ()
    charged = sum_of(above)
    if charge.per == Frequency.YEAR:
        year = _year_so_far(scope, charged)
        if scope.inputs.month.month != 12 and not scope.inputs.is_final:
            return []
        charged, shares = year.amount, (Share(year.months, 12),)
    # Most bills are above it, so each part's words wait until they are needed.
    parts: list[tuple[Decimal, Callable[[], str]]] = []
    if charge.amount:
        times = Decimal(scope.inputs.period.days) if charge.per == Frequency.DAY else ONE
        amount = extend(times, scope.price(charge.amount), shares)
        parts.append((amount, lambda: money(amount)))
    names, groups = charge.plus, charge.plus_groups
    if counted := [line for line in above if line.charge in names or line.group in groups]:
        parts.append(
            (
                sum_of(counted),
                lambda: say(
                    "the {charges}", charges=words.series(dict.fromkeys(words.lower(line.label) for line in counted))
                ),
            )
        )
    if (rule := charge.plus_highest) and (highest := _highest_charge(rule, scope, above))[0]:
        parts.append((highest[0], lambda: _why_highest(rule, scope, *highest)))
    floor = total([part for part, _ in parts])
    contract = scope.fact(charge.or_fact) if charge.or_fact else None
    if contract and (agreed := extend(ONE, Decimal(contract), shares)) > floor:
        floor, parts = agreed, [(agreed, lambda: say("by contract"))]
    if charged >= floor:
        return []
    reason, *more = (explain() for _, explain in parts)
    for added in more:
        reason = say("{reason} plus {added}", reason=reason, added=added)
    least = money(floor) if reason == money(floor) else say("{floor} ({reason})", floor=money(floor), reason=reason)
    if charge.per == Frequency.YEAR:
        says = say("The minimum is {least}. The year's charges come to {charged}.", least=least, charged=money(charged))
    else:
        says = say("The minimum is {least}. The charges above come to {charged}.", least=least, charged=money(charged))
    return [lump(charge, scope, floor - charged, says)]


def _year_so_far(scope: Scope, charged: Decimal) -> YearSoFar:
    before, month, history = (scope.sheet.state.carry.year_so_far, scope.inputs.month, scope.sheet.state.history)
    year = YearSoFar(month.year, 1, charged)
    if before and before.year == month.year:
        is_new_month = not history or history[-1].inputs.month != month
        year = YearSoFar(month.year, before.months + 1 if is_new_month else before.months, before.amount + charged)
    scope.sheet.hand_on(year_so_far=year)
    return year


def _amount(charge_id: str, scope: Scope) -> Decimal | None:
    """None where that version has no such charge."""
    for charge in scope.tariff.charge:
        if charge.id == charge_id and isinstance(charge, kinds.PerUnit):
            fed = scope.as_fed(charge.group)
            return sum_of(per_unit(charge, fed) if fed.applies(charge) else [])
    return None


def _highest_charge(rule: kinds.HighestCharge, scope: Scope, above: Sequence[Line]) -> tuple[Decimal, RevenueMonth]:
    """Worked out again from usage, at the prices of the time, so that it survives a correction or an import."""
    name, unknown = rule.charge, []
    amounts = [(sum_of([line for line in above if line.charge == name]), scope.inputs.month)]
    for past in scope.earlier(rule.months, own_versions=True):
        try:
            if name not in past.amounts:
                past.amounts[name] = _amount(name, past)
        except Missing:
            unknown.append(past.inputs.month.short)
            continue
        if (amount := past.amounts[name]) is not None:
            amounts.append((amount, past.inputs.month))
    scope.not_on_record(unknown, "demand")
    return max(amounts)


def _why_highest(rule: kinds.HighestCharge, scope: Scope, amount: Decimal, month: RevenueMonth) -> str:
    label = words.lower(next(charge.label for charge in scope.tariff.charge if charge.id == rule.charge))
    return say(
        "the highest {label} of the last {months} months, {amount} in {month}",
        label=label,
        months=rule.months,
        amount=money(amount),
        month=month.label,
    )
