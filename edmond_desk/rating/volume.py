"""The volume that a bill prices, where a schedule bills whole units and carries the rest to the next bill."""

from edmond_desk.rating.base_scope import BaseScope
from edmond_desk.rating.determinant import Determinant
from edmond_desk.values.figures import ZERO, quantity
from edmond_desk.values.measures import Volume
from edmond_desk.values.messages import say


def billed_volume(volume: Volume, scope: BaseScope) -> Determinant:
    sheet, figure = scope.sheet, Determinant(scope.gauge.value(volume.measure), volume.unit)
    brought = sheet.state.carry.unbilled.get(volume.measure, ZERO)
    if brought:
        says = say(
            "{figure} metered, plus {brought} carried from the last bill.",
            figure=figure.text,
            brought=quantity(brought, volume.unit),
        )
        figure = figure.derived(figure.value + brought, says)
    carries = scope.tariff.rounding.carry_part_units and not scope.inputs.ending
    rest = figure.value % volume.priced_per if carries else ZERO
    if rest:
        says = say(
            "Of {figure}, {rest} is carried to the next bill.", figure=figure.text, rest=quantity(rest, volume.unit)
        )
        figure = figure.derived(figure.value - rest, says)
    if rest or brought:
        sheet.hand_on(unbilled={volume.measure: rest} if rest else {})
    return figure
