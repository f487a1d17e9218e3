"""The winter average: sewer billed all year on the water that was used when no lawn was being watered."""

from decimal import Decimal

from edmond_desk.rating.base_scope import BaseScope
from edmond_desk.rating.determinant import Determinant
from edmond_desk.tariff import kinds
from edmond_desk.tariff.library import Library
from edmond_desk.values import words
from edmond_desk.values.figures import number, quantity, rounded, total
from edmond_desk.values.measures import measure
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Missing


def winter_before(rule: kinds.WinterAverage, month: RevenueMonth) -> list[RevenueMonth]:
    """The months whose average applies to that month's bill, in order."""
    first_bill = month.plus(-((month.month - rule.applies_from) % 12))
    return sorted({first_bill.plus(-((first_bill.month - wanted - 1) % 12 + 1)) for wanted in rule.months})


def months_wanted(tariffs: Library, schedule: str, period: Period, month: RevenueMonth) -> list[RevenueMonth]:
    """The months of water that a bill needs in `BillInputs.winter`. Empty for most schedules."""
    if not any(version.winter_averages for version in tariffs.versions(schedule)):
        return []
    rules = (rule for version, _ in tariffs.during(schedule, period) for rule in version.winter_averages)
    return sorted({wanted for rule in rules for wanted in winter_before(rule, month)})


def winter_average(rule: kinds.WinterAverage, scope: BaseScope) -> Determinant:
    figure = _average(rule, scope)
    if rule.no_more_than is not None and figure.value > rule.no_more_than:
        figure = figure.derived(
            rule.no_more_than,
            say("No more than {volume} is billed.", volume=quantity(rule.no_more_than, figure.unit)),
        )
    for share in scope.proration:
        value = scope.gauge.rounded(figure.value * share.days / share.of)
        figure = figure.derived(
            value,
            say(
                "Prorated: {figure} × {share} = {value}.",
                figure=figure.text,
                share=share.text,
                value=quantity(value, figure.unit),
            ),
        )
    if rule.or_actual_if_less and (used := scope.figure(rule.of)):
        if used.value < figure.value:
            return figure.derived(
                used.value, *used.working, say("This month's {used} is less, so that is billed.", used=used.text)
            )
        return figure.derived(figure.value, say("This month's {used} is not less.", used=used.text))
    return figure


def _average(rule: kinds.WinterAverage, scope: BaseScope) -> Determinant:
    wanted, unit = winter_before(rule, scope.inputs.month), measure(rule.of).unit
    known = {record.month: record for record in scope.inputs.winter}
    if missing := [month.label for month in wanted if month not in known]:
        return _default(
            rule, scope, say("There is no water use on record for {missing}", missing=words.series(missing))
        )
    counted = [known[month] for month in wanted if not known[month].left_out]
    if not counted:
        return _default(rule, scope, say("Every winter month is left out because of a leak"))
    value = rounded(total(record.volume for record in counted) / Decimal(len(counted)), 0)
    volumes = joined((number(record.volume) for record in counted), " + ")
    months = words.series(record.month.short for record in counted)
    working = [
        say(
            "{label} of {months}: ({volumes}) / {count} = {value}.",
            label=rule.label,
            months=months,
            volumes=volumes,
            count=len(counted),
            value=quantity(value, unit),
        )
    ]
    working += [
        say("{month} is left out because of a leak.", month=month.label) for month in wanted if known[month].left_out
    ]
    return Determinant(value, unit, tuple(working))


def _default(rule: kinds.WinterAverage, scope: BaseScope, why: str) -> Determinant:
    if rule.default is None:
        raise Missing(
            f"{why}, and {scope.tariff.code} has no default for the {words.lower(rule.label)}. "
            "Import the water history, or give the schedule a default."
        )
    unit = measure(rule.of).unit
    return Determinant(
        rule.default,
        unit,
        (say("{why}, so the default of {default} applies.", why=why, default=quantity(rule.default, unit)),),
    )
