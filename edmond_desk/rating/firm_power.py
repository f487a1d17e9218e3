"""The capacity factor of a firm producer's season, and the true-up when it falls short."""

from decimal import Decimal

import msgspec

from edmond_desk.metering.usage import Usage
from edmond_desk.rating.bill import Line, Panel, extend
from edmond_desk.rating.charges import line_for
from edmond_desk.rating.determinant import Determinant
from edmond_desk.rating.inputs import FirmYear, State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.tariff import kinds
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ZERO, money, number, price, total
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Missing, Refusal


def capacity_true_up(charge: kinds.CapacityTrueUp, scope: Scope) -> list[Line]:
    sheet, month = scope.sheet, scope.inputs.month
    began = RevenueMonth(scope.needed_fact(charge.starts))
    if month < began:
        raise Refusal(
            f"The agreement starts in {began.label}, after this {month.label} bill. Check {charge.starts}.",
            charge.starts,
        )
    first = month.plus(-(month.since(began) % 12))
    year, lines = sheet.carry.firm_year, []
    if year and year.first_month != first:
        # The year's 12th month had no bill, so it is settled on the next there is.
        lines, year = _settle(charge, scope, year), None
    settled = sheet.carry.settled_year
    settled = settled if settled and settled.first_month == first else None
    if not (year or settled):
        year, is_over = _from_history(charge, scope, first)
        settled = year if is_over else None
    year = _with_period(charge, scope, year or settled or FirmYear(first))
    due = month.since(first) == 11 or bool(scope.inputs.ending)
    sheet.hand_on(firm_year=None if due else year, settled_year=year if due and not scope.inputs.ending else None)
    sheet.panels.append(_panel(charge, scope, year, due))
    return lines + _settle(charge, scope, year, settled) if due else lines


def _with_period(charge: kinds.CapacityTrueUp, scope: Scope, year: FirmYear) -> FirmYear:
    bought = scope.figure(charge.of)
    kwh = bought.value if bought else ZERO
    season_kwh, days = _in_season(charge, scope, kwh)
    return FirmYear(year.first_month, year.bought_kwh + kwh, year.season_kwh + season_kwh, year.season_days + days)


def _from_history(charge: kinds.CapacityTrueUp, scope: Scope, first: RevenueMonth) -> tuple[FirmYear, bool]:
    """The year so far as another system billed it, since that hands on no carry, and whether it has been settled."""
    sheet, history = scope.sheet, scope.sheet.state.history
    year, months, unknown = FirmYear(first), [], []
    for inputs in (past.inputs for past in reversed(history)):
        if inputs.month < first or inputs.ending or inputs.generation != scope.inputs.generation:
            break
        then = Scope(scope.tariff, Worksheet(inputs, State(), sheet.sources))
        try:
            if then.fact(charge.starts) != scope.fact(charge.starts) or not then.applies(charge):
                break
            year = _with_period(charge, then, year)
        except Missing:
            unknown.append(inputs.month.short)
        months.append(inputs.month)
    scope.not_on_record(unknown[::-1], "energy bought")
    since, recorded = scope.inputs.served_since, history[0].inputs if history else scope.inputs
    if since and since < recorded.period.start and recorded.month > first and len(months) == len(history):
        sheet.flags.append(
            f"No energy bought is on record before {words.day(recorded.period.start)}, so the firm year from "
            f"{first.label} is settled without it."
        )
    return year, first.plus(11) in months


def _in_season(charge: kinds.CapacityTrueUp, scope: Scope, kwh: Decimal) -> tuple[Decimal, int]:
    """By calendar date where interval data is behind the kWh bought, else by revenue month."""
    period = scope.inputs.period
    if _from_intervals(charge, scope, period) != kwh:
        return (kwh, period.days) if scope.inputs.month.month in charge.months else (ZERO, 0)
    months = {RevenueMonth.of(day) for day in period.dates() if day.month in charge.months}
    pieces = [Period(max(period.start, month.first_day), min(period.end, month.plus(1).first_day)) for month in months]
    return total(_from_intervals(charge, scope, piece) or ZERO for piece in pieces), sum(p.days for p in pieces)


def _from_intervals(charge: kinds.CapacityTrueUp, scope: Scope, period: Period) -> Decimal | None:
    inputs = msgspec.structs.replace(scope.inputs, period=period, usage=Usage())
    try:
        figure = Scope(scope.tariff, Worksheet(inputs, scope.sheet.state, scope.sheet.sources)).figure(charge.of)
    except Missing:
        return None
    return figure.value if figure else None


def _possible_kwh(charge: kinds.CapacityTrueUp, scope: Scope, year: FirmYear) -> Decimal:
    return Decimal(scope.needed_fact(charge.capacity)) * year.season_days * 24


def _falls_short(charge: kinds.CapacityTrueUp, scope: Scope, year: FirmYear) -> bool:
    return year.season_kwh * HUNDRED < _possible_kwh(charge, scope, year) * charge.at_least_percent


def _factor_text(charge: kinds.CapacityTrueUp, scope: Scope, year: FirmYear) -> str:
    # Cut, not rounded, so that a narrow miss never prints as the mark itself.
    hundredths = int(year.season_kwh * 10_000 / _possible_kwh(charge, scope, year))
    return f"{Decimal(hundredths).scaleb(-2)}%"


def _settle(charge: kinds.CapacityTrueUp, scope: Scope, year: FirmYear, before: FirmYear | None = None) -> list[Line]:
    """`before` is the same year as an earlier bill settled it."""
    owed, repaid = (
        settled.bought_kwh if settled and _falls_short(charge, scope, settled) else ZERO for settled in (year, before)
    )
    if owed == repaid:
        return []
    paid, earned = scope.price(charge.paid), scope.price(charge.earned)
    factor, mark = _factor_text(charge, scope, year), f"{number(charge.at_least_percent)}%"
    if owed:
        says = [say("The season's capacity factor was {factor}, under {mark}.", factor=factor, mark=mark)]
        says.append(
            say("The year's kWh were paid at {paid} and earn {earned}.", paid=price(paid), earned=price(earned))
        )
    else:
        says = [say("The season's capacity factor was {factor}, which meets {mark}.", factor=factor, mark=mark)]
    if repaid:
        says.append(say("An earlier statement already settled {repaid} kWh.", repaid=number(repaid)))
    return [line_for(charge, scope, Determinant(owed - repaid, "kWh", (joined(says),)), paid - earned)]


def _panel(charge: kinds.CapacityTrueUp, scope: Scope, year: FirmYear, settled: bool) -> Panel:
    title = say("Capacity factor") if settled else say("Capacity factor so far")
    bought = say("Bought this contract year") if settled else say("Bought this contract year so far")
    rated = number(Decimal(scope.needed_fact(charge.capacity)))
    rows: list[tuple[str, str]] = [(bought, f"{number(year.bought_kwh)} kWh")]
    if year.season_days:
        working = say(
            "{season_kwh} kWh / ({rated} kW × {season_days} days × 24)",
            season_kwh=number(year.season_kwh),
            rated=rated,
            season_days=year.season_days,
        )
        rows.append((joined((title, working), ": "), _factor_text(charge, scope, year)))
    else:
        rows.append((title, say("no season days yet")))
    needed = f"{number(charge.at_least_percent)}%"
    rows.append((say("Required"), needed))
    if year.season_days:
        verdict = say("Below the requirement.") if _falls_short(charge, scope, year) else say("Meets the requirement.")
        factor = _factor_text(charge, scope, year)
        standing: str = (
            say("The season's capacity factor is {factor}, against {needed}.", factor=factor, needed=needed)
            if settled
            else say("The season's capacity factor so far is {factor}, against {needed}.", factor=factor, needed=needed)
        )
    else:
        verdict, standing = (
            "",
            say("The season, which needs a capacity factor of {needed}, has not begun.", needed=needed),
        )
    if not settled:
        miss = money(extend(year.bought_kwh, scope.price(charge.paid) - scope.price(charge.earned)))
        rows.append((say("Cost of falling short, on the kWh so far"), miss))
        standing = joined((standing, say("Falling short would cost {miss} so far.", miss=miss)))
    when = (
        say("Settled on this bill.")
        if settled
        else say("Settled on the {month} bill.", month=year.first_month.plus(11).label)
    )
    return Panel(say("Firm power"), tuple(rows), remark=joined((verdict, when)), of_purchases=True, standing=standing)
