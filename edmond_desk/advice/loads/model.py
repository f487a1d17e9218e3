"""The fitted figures that turn a building's traits into a likely load shape, and say how far off it may be."""

import msgspec
import numpy as np

from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.advice.loads.slots import SLOTS, Floats
from edmond_desk.values.record import Record

PEAK = SLOTS
"""After the slots comes one more output: the logarithm of the peak over the mean load."""
OUTPUTS = SLOTS + 1
ENOUGH_BUILDINGS = 10
"""To speak for their kind."""


class Curve(Record, frozen=True):
    """Outputs are swing × (traits @ weights). A reach is how many standard errors hold nine buildings in ten."""

    weights: Floats
    reach: float
    peak_reach: float


class KindFit(Record, frozen=True):
    """One kind of building, with a demand read and without. `seasons` is each month's load over the year's mean.

    Demand on a shorter window is the highest hour's × (60 / minutes) ^ `window_power`, give or take `window_doubt`.
    """

    with_demand: Curve | None
    without_demand: Curve
    seasons: Floats
    window_power: float
    window_doubt: float
    measured: int
    """How many real buildings of this kind are behind it."""
    measured_here: int = 0
    """How many of those are the utility's own."""

    @property
    def is_measured(self) -> bool:
        return self.measured >= ENOUGH_BUILDINGS


class LoadModel(Record, frozen=True):
    """Each `errors` is the symmetric square root of the covariance of a month's errors, per unit of swing."""

    kinds: dict[BuildingKind, KindFit]
    errors_with_demand: Floats
    errors_without_demand: Floats
    persistence: float
    """The correlation between one building's errors in different months."""
    period_peak_power: float
    """A period's own peak is the month's × (its busiest slot / the month's busiest) to this power."""
    period_peak_doubt: float
    own_meters: int = 0

    def errors(self, with_demand: bool) -> Floats:
        return self.errors_with_demand if with_demand else self.errors_without_demand

    def averaging(self, months: int) -> float:
        """The share of one month's error that is left in the mean of several."""
        return float(np.sqrt(self.persistence + (1 - self.persistence) / max(months, 1)))


def model_text(model: LoadModel) -> str:
    return msgspec.json.encode(model, enc_hook=lambda array: array.round(4).tolist()).decode()


def parse_model(text: str) -> LoadModel:
    return msgspec.json.decode(text, type=LoadModel, dec_hook=lambda _, rows: np.array(rows, dtype=np.float64))
