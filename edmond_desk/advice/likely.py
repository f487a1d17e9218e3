"""The figures that the reads do not give: at their likeliest, and at the edges of the likely range."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from math import exp

import numpy as np

from edmond_desk.advice.bounds import within
from edmond_desk.advice.extremes import Extremes, Reads, filled
from edmond_desk.advice.loads.estimate import DOUBTS, Estimate, MonthLoad
from edmond_desk.advice.loads.model import OUTPUTS, LoadModel
from edmond_desk.advice.loads.slots import Floats
from edmond_desk.metering.usage import Usage
from edmond_desk.values.figures import total
from edmond_desk.values.measures import DELIVERED, Flow, kwh_name, measure
from edmond_desk.values.period import seconds_in

NO_ERROR = np.zeros(DOUBTS)
_NUDGE = 0.05


class LikelyMonth:
    """`load` is None where the reads settle everything."""

    def __init__(self, month: Extremes, load: MonthLoad | None) -> None:
        self.month, gauge = month, month.gauge
        self.estimates: dict[str, Estimate] = {}
        for name in month.unsettled:
            found = measure(name)
            if load and found.channel == DELIVERED:
                spans = gauge.spans(found.time_of_use) if found.time_of_use else (gauge.span,)
                self.estimates[name] = load.demand(gauge, spans) if found.is_demand else load.energy(spans)

    def usage(self, errors: Floats = NO_ERROR, nudged: str = "") -> Usage:
        """With each source of error at that share of its reach. Nothing ever leaves what the reads allow."""
        month, gauge = self.month, self.month.gauge
        if not month.unsettled:
            return month.corners[0]
        likely = {}
        for name, estimate in self.estimates.items():
            stray = float(estimate.doubts @ errors) + (_NUDGE if name == nudged else 0)
            # A share of the kWh errs about equally either way. A peak can run much further above than below.
            likely[name] = gauge.rounded(Decimal(estimate.value * (exp(stray) if name in month.demands else 1 + stray)))
        reads = {name: within(likely.get(name, limits[0]), limits) for name, limits in month.demands.items()}
        for channel in month.splits:
            reads |= self._split(channel, likely)
        return month.usage_with(reads)

    def _split(self, channel: Flow, likely: Reads) -> Reads:
        """The model knows nothing of generators, so their kWh are spread evenly over the hours."""
        limits, gauge = self.month.splits[channel], self.month.gauge
        start = {}
        for period, ends in limits.items():
            kwh = likely.get(kwh_name(channel, period))
            if kwh is None:
                evenly = gauge.value(kwh_name(channel)) * seconds_in(gauge.spans(period)) / seconds_in((gauge.span,))
                kwh = gauge.rounded(evenly)
            start[period] = within(kwh, ends)
        return filled(channel, limits, start, list(reversed(limits)), gauge)


def _shares_of_cost(names: Sequence[str], cost_if_nudged: Callable[[str], Decimal]) -> Mapping[str, float]:
    """How much of the cost's movement each figure accounts for, with its sign."""
    if len(names) == 1:
        return {names[0]: 1.0}
    unmoved = cost_if_nudged("")
    moves = {name: cost_if_nudged(name) - unmoved for name in names}
    whole = total(map(abs, moves.values())) or 1
    return {name: float(move / whole) for name, move in moves.items()}


def costliest_errors(
    months: Sequence[LikelyMonth], model: LoadModel, cost_if_nudged: Callable[[str], Decimal]
) -> Floats | None:
    """Of all the errors at the edge of the likely range, those that move this schedule's cost the most.

    Their opposite moves it as far the other way. None where the model has estimated nothing.
    """
    by_name: dict[str, list[Estimate]] = {}
    for month in months:
        for name, estimate in month.estimates.items():
            by_name.setdefault(name, []).append(estimate)
    if not by_name:
        return None
    direction = np.zeros(DOUBTS)
    averaging = np.ones(DOUBTS)
    averaging[:OUTPUTS] = model.averaging(max(map(len, by_name.values())))
    for name, share in _shares_of_cost(list(by_name), cost_if_nudged).items():
        weighted = sum(estimate.value * estimate.doubts for estimate in by_name[name])
        direction += share * averaging * weighted / (sum(estimate.value for estimate in by_name[name]) or 1)
    return np.asarray(averaging * direction / (np.linalg.norm(direction) or 1))
