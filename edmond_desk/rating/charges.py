"""Turns billable units into lines, for the kinds of charge that need only this bill and its history."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from edmond_desk.rating.bill import Line, Panel, Share, extend, sum_of
from edmond_desk.rating.inputs import YearSoFar
from edmond_desk.rating.quantities import Figure
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.sheet import MissingFactor
from edmond_desk.tariff import kinds
from edmond_desk.tariff.parts import Price
from edmond_desk.tariff.wording import spoken
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ONE, ZERO, money, number, quantity
from edmond_desk.values.measures import find_measure
from edmond_desk.values.refusal import Missing


def line_for(
    charge: kinds.BaseCharge,
    scope: Scope,
    figure: Figure,
    rate: Decimal,
    shares: tuple[Share, ...] = (),
    label: str = "",
) -> Line:
    working = tuple(text for text in dict.fromkeys((charge.says, *figure.working)) if text)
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
    return line_for(charge, scope, Figure(ONE, "", working), amount, label=label)


def _why_this_price(price: Price, scope: Scope) -> tuple[str, ...]:
    if price.by_season:
        return (f"{words.capital(scope.season.replace('_', ' '))} price.",)
    if price.by_fact:
        return (f"Price for {words.lower(scope.tariff.facts[price.by_fact].label)} {scope.fact(price.by_fact)}.",)
    return (f"At the factor for {scope.inputs.month.label}.",) if price.factor else ()


def _why_prorated(shares: tuple[Share, ...]) -> tuple[str, ...]:
    return tuple(f"Prorated for {words.count(share.days, 'day')}." for share in shares)


def fixed(charge: kinds.Fixed, scope: Scope) -> list[Line]:
    daily = charge.per == "day"
    shares = () if daily else scope.proration
    says = f"A fixed charge each {charge.per}, whatever is used."
    working = (says, *_why_this_price(charge.price, scope), *_why_prorated(shares))
    figure = Figure(Decimal(scope.inputs.period.days) if daily else ONE, charge.per, working)
    shares += (Share(1, 12),) if charge.per == "year" else ()
    return [line_for(charge, scope, figure, scope.price(charge.price), shares)]


def _explained(name: str, figure: Figure, charge: kinds.BaseCharge, scope: Scope) -> Figure:
    """Gives a plain measurement the few words that a derived quantity has already."""
    figure = figure.derived(figure.value, *scope.working_of_conditions(charge))
    if figure.working or charge.says:
        return figure
    while name in scope.tariff.quantities and isinstance(inner := getattr(scope.tariff.quantities[name], "of", 0), str):
        name = inner
    found = find_measure(name)
    if found and found.is_demand:
        minutes, hours = scope.gauge.terms.demand_minutes, spoken(found.time_of_use)
        says = " ".join(filter(None, ("The highest", f"{minutes}-minute" if minutes else "", hours, "demand.")))
    elif found and found.time_of_use and found.time_of_use == scope.gauge.terms.remaining:
        others = words.series(spoken(each.id) for each in scope.tariff.time_of_use if each.windows)
        says = f"All that was used outside the {others} hours."
    else:
        says = f"All {found.label if found and found.time_of_use else figure.unit} metered in the period."
    return figure.derived(figure.value, says)


def per_unit(charge: kinds.PerUnit, scope: Scope) -> list[Line]:
    days = scope.figure(charge.for_days) if charge.for_days else None
    figure = scope.figure(charge.of) if days is None or days.value else None
    if figure is None or not figure.value:
        return []
    shares = scope.proration if figure.unit == "kW" and not charge.per_day else ()
    figure = _explained(charge.of, figure, charge, scope)
    figure = figure.derived(figure.value, *_why_prorated(shares))
    shares += (Share(scope.inputs.period.days, 1),) if charge.per_day else ()
    if days and days.value != scope.inputs.period.days:
        shares += (Share(int(days.value), scope.inputs.period.days),)
        figure = figure.derived(figure.value, f"For {days.text} of the {scope.inputs.period.days}.")
    priced = [(charge.label, figure, charge.price)] if charge.price else _blocks(charge, scope, figure)
    sign = -1 if charge.paid_to_customer else 1
    return [
        line_for(
            charge,
            scope,
            part.derived(part.value, *_why_this_price(price, scope)),
            sign * scope.price(price),
            shares,
            label,
        )
        for label, part, price in priced
    ]


def _blocks(charge: kinds.PerUnit, scope: Scope, whole: Figure) -> list[tuple[str, Figure, Price]]:
    parts: list[tuple[str, Figure, Price]] = []
    start = ZERO
    for block in charge.blocks:
        if start >= whole.value:
            break
        if block.up_to is None:
            end, sizing = whole.value, ""
            name = f"above {quantity(start, whole.unit)}" if start else "all"
        else:
            end, sizing = _block_end(block, block.up_to, scope, whole, charge.blocks_on)
            name = f"{'next' if start else 'first'} {quantity(end - start, whole.unit)}"
        if end > start:
            used = min(end, whole.value) - start
            held = min(max(start + used - (whole.value - whole.held), ZERO), used)
            says = f"{number(used)} of the {whole.text} fall in this block.{sizing}"
            derivation = () if parts or (charge.of not in scope.tariff.quantities and not scope.feed) else whole.working
            parts.append((f"{charge.label}, {name}", Figure(used, whole.unit, (*derivation, says), held), block.price))
            start = end
    return parts


def _block_end(
    block: kinds.Block, up_to: Decimal, scope: Scope, whole: Figure, counted: str | None
) -> tuple[Decimal, str]:
    end, steps = up_to, []
    days = scope.inputs.period.days
    if block.per_kw:
        demand = scope.figure(block.per_kw)
        if demand is None:
            raise Missing(f"The blocks are sized by {block.per_kw}, which is not measured. Enter it.", block.per_kw)
        end, steps = end * demand.value, [demand.text]
    if block.per_day:
        end, steps = end * days, [*steps, words.count(days, "day")]
    elif scope.proration and whole.unit != "kW":
        month = scope.tariff.proration.month_days
        end, steps = end * days / month, [*steps, f"{days}/{month}"]
    if counted and (everything := scope.figure(counted)) and everything.value > whole.value:
        end, steps = end * whole.value / everything.value, [*steps, f"{number(whole.value)}/{number(everything.value)}"]
    return scope.gauge.rounded(end), f" It ends at {' × '.join([number(up_to), *steps])}." if steps else ""


def greater_of(charge: kinds.GreaterOf, scope: Scope) -> list[Line]:
    candidates = [
        (candidate.label, [line for each in candidate.charge if scope.applies(each) for line in per_unit(each, scope)])
        for candidate in charge.candidate
    ]
    winner = max(candidates, key=lambda candidate: sum_of(candidate[1]))
    rows = tuple((f"{each[0]}{' (billed)' if each is winner else ''}", money(sum_of(each[1]))) for each in candidates)
    workings = (
        f"{line.label}: {line.quantity_text} × {line.rate_text} = {money(line.amount)}."
        for each in candidates
        if each is not winner
        for line in each[1]
    )
    remark = " ".join(["The greater is billed.", *workings])
    scope.sheet.panels.append(Panel(charge.label, rows, remark=remark))
    return winner[1]


def percent(charge: kinds.Percent, scope: Scope, above: Sequence[Line]) -> list[Line]:
    base = Figure(sum_of(above), "$", ("On the sum of the lines above.",))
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
        explained = figure.derived(figure.value, f"On all kWh, at the factor for {scope.inputs.month.label}.")
        lines.append(line_for(charge, scope, explained, rate, label=rider.label))
    return lines


def minimum(charge: kinds.Minimum, scope: Scope, above: Sequence[Line]) -> list[Line]:
    shares = scope.proration if charge.per == "month" else ()
    charged = sum_of(above)
    parts: list[tuple[Decimal, str]] = []
    if charge.per == "year":
        year = _year_so_far(scope, charged)
        if scope.inputs.month.month != 12 and not scope.inputs.is_final:
            return []
        charged, shares = year.amount, (Share(year.months, 12),)
    if charge.amount:
        times = Decimal(scope.inputs.period.days) if charge.per == "day" else ONE
        amount = extend(times, scope.price(charge.amount), shares)
        parts.append((amount, money(amount)))
    if counted := [line for line in above if line.charge in charge.plus or line.group in charge.plus_groups]:
        parts.append((sum_of(counted), f"the {words.series(dict.fromkeys(words.lower(x.label) for x in counted))}"))
    if charge.plus_highest:
        parts += _highest_charge(charge.plus_highest, scope, above)
    floor, reason = sum((amount for amount, _ in parts), ZERO), " plus ".join(text for _, text in parts)
    contract = scope.fact(charge.or_fact) if charge.or_fact else None
    if contract and (agreed := extend(ONE, Decimal(contract), shares)) > floor:
        floor, reason = agreed, "by contract"
    if charged >= floor:
        return []
    these = "The year's charges" if charge.per == "year" else "The charges above"
    says = f"The minimum is {money(floor)} ({reason}). {these} come to {money(charged)}."
    return [lump(charge, scope, floor - charged, says)]


def _year_so_far(scope: Scope, charged: Decimal) -> YearSoFar:
    before, month, history = (scope.sheet.state.carry.year_so_far, scope.inputs.month, scope.sheet.state.history)
    year = YearSoFar(month.year, 1, charged)
    if before and before.year == month.year:
        new_month = not history or history[-1].inputs.month != month
        year = YearSoFar(month.year, before.months + new_month, before.amount + charged)
    scope.sheet.hand_on(year_so_far=year)
    return year


def _amount(charge: kinds.PerUnit, scope: Scope) -> Decimal:
    scope = scope.as_fed(charge.group)
    return sum_of(per_unit(charge, scope) if scope.applies(charge) else [])


def _highest_charge(rule: kinds.HighestCharge, scope: Scope, above: Sequence[Line]) -> list[tuple[Decimal, str]]:
    """Worked out again from usage, at the prices of the time, so that it survives a correction or an import."""
    amounts = [(sum_of(line for line in above if line.charge == rule.charge), scope.inputs.month)]
    unknown = []
    for past in scope.earlier(rule.months, own_versions=True):
        for charge in past.tariff.charge:
            if charge.id == rule.charge and isinstance(charge, kinds.PerUnit):
                try:
                    amount = scope.sheet.sources.kept(charge.id, partial(_amount, charge, past), past)
                    amounts.append((amount, past.inputs.month))
                except Missing:
                    unknown.append(past.inputs.month.short)
    label = words.lower(next(each.label for each in scope.tariff.charge if each.id == rule.charge))
    scope.not_on_record(unknown, "demand")
    amount, month = max(amounts)
    says = f"the highest {label} of the last {rule.months} months, {money(amount)} in {month.label}"
    return [(amount, says)] if amount else []
