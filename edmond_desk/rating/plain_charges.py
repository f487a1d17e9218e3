"""Most charges read the same on every bill of a season, but for their quantity. Their line is worded only once."""

from edmond_desk.rating import charges
from edmond_desk.rating.bill import Line
from edmond_desk.rating.scope import Scope
from edmond_desk.tariff import kinds
from edmond_desk.tariff.vocabulary import Frequency
from edmond_desk.values.figures import round_money


class PlainCharge:
    """Of one version and season, on a bill that is not prorated, netted or adjusted."""

    def __init__(self, charge: kinds.Fixed | kinds.PerUnit) -> None:
        self._charge = charge
        self._of = charge.of if isinstance(charge, kinds.PerUnit) else ""
        self._model: Line | None = None

    def lines(self, scope: Scope) -> list[Line]:
        model = self._model
        if model is None:
            return self._worded(scope)
        if not self._of:
            return [model]
        figure = scope.figure(self._of)
        if figure is None or figure.working or figure.unit != model.unit or not (used := figure.value):
            return self._worded(scope)
        rate = model.rate
        return [
            Line(
                model.charge,
                model.group,
                model.label,
                used,
                model.unit,
                rate,
                round_money(used * rate),
                model.working,
                model.cite,
                (),
                figure.held,
            )
        ]

    def _worded(self, scope: Scope) -> list[Line]:
        if isinstance(self._charge, kinds.Fixed):
            (self._model,) = lines = charges.fixed(self._charge, scope)
            return lines
        lines, figure = charges.per_unit(self._charge, scope), scope.figure(self._of)
        if lines and figure and not figure.working and lines[0].quantity is figure.value:
            self._model = lines[0]
        return lines


def plain_charge(charge: kinds.Charge, season: str) -> PlainCharge | None:
    """None where its price or its words depend on the account, the month or the days."""
    if isinstance(charge, kinds.Fixed):
        is_plain = charge.per == Frequency.MONTH
    elif isinstance(charge, kinds.PerUnit):
        is_plain = not (charge.per_day or charge.for_days)
    else:
        return None
    price = charge.price
    while price and price.by_season:
        price = price.by_season.get(season)
    return PlainCharge(charge) if is_plain and price and price.number is not None and not charge.decided_by else None
