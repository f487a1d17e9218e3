"""Fits the shipped load model on the public load data, and writes it.

python -m fitting.load_model FOLDER
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.advice.loads.fit import AFTERNOONS, COVERAGE, curve_of, fit_model, observe, ridge
from edmond_desk.advice.loads.model import OUTPUTS, Curve, KindFit, LoadModel, model_text
from edmond_desk.advice.loads.samples import Sample, shape_of
from edmond_desk.advice.loads.slots import SLOTS, Floats, hours_of
from edmond_desk.advice.loads.traits import SEASON_TRAITS, TRAITS
from edmond_desk.desk.core import shipped
from edmond_desk.values.period import DEFAULT_ZONE
from fitting import public_loads

# The data cannot supply these, so they are judgments. docs/load-model.md gives the reasons.
WIDENING = {
    BuildingKind.HOME: 1.5,
    BuildingKind.SHOP: 1.75,
    BuildingKind.RESTAURANT: 1.75,
    BuildingKind.CHURCH: 2.5,
    BuildingKind.PUMPING: 2.5,
}
WIDENING_WITHOUT_DEMAND = 1.25
WINDOW_DOUBT, HOME_WINDOW_DOUBT = 0.11, 0.3
PERIOD_PEAK_WIDENING = 1.5


def _blank(simulated: Sequence[Sample]) -> LoadModel:
    """Flat shapes. The seasons are the simulated buildings', since the measured ones mostly have central cooling."""
    curve, kinds = Curve(np.zeros((TRAITS, OUTPUTS)), 0, 0), {}
    for kind in BuildingKind:
        is_home = kind == BuildingKind.HOME
        alike = [sample for sample in simulated if sample.kind == kind and kind != BuildingKind.OTHER]
        years = [[month.mean_kw for month in sample.months] for sample in alike or simulated]
        doubt = HOME_WINDOW_DOUBT if is_home else WINDOW_DOUBT
        kinds[kind] = KindFit(None if is_home else curve, curve, np.mean(years, axis=0), 0, doubt, 0)
    return LoadModel(kinds, np.eye(OUTPUTS), np.eye(OUTPUTS), 1, 1, 0)


def _errors(measured: Sequence[Sample], model: LoadModel, with_demand: bool) -> Floats:
    """By building, month and output."""
    observed = (observe(sample, with_demand) for sample in measured)
    return np.array(
        [
            building.outputs - building.traits.rows @ curve_of(model.kinds[building.sample.kind], with_demand).weights
            for building in observed
        ]
    )


def _root_of_covariance(errors: Floats) -> Floats:
    rows = errors.reshape(-1, OUTPUTS)
    sizes, directions = np.linalg.eigh(rows.T @ rows / len(rows))
    return np.asarray(directions * np.sqrt(sizes.clip(0)) @ directions.T)


def _persistence(errors: Floats) -> float:
    """Between months up to a season apart."""
    afternoons = errors[:, :, :SLOTS] @ AFTERNOONS
    pairs = ((afternoons[:, lag:].ravel(), afternoons[:, :-lag].ravel()) for lag in (1, 2, 3))
    return float(np.mean([np.corrcoef(*pair)[0, 1] for pair in pairs]))


def _period_peaks(years: dict[str, Floats]) -> tuple[float, float]:
    """Only the simulated buildings give single hours, and so a period's own peak."""
    slot_ratios, peak_ratios = [], []
    for year in years.values():
        for period, kw in public_loads.simulated_months(year):
            shape, slots = shape_of(kw, period, DEFAULT_ZONE), hours_of(period, DEFAULT_ZONE).slots
            for start, end in ((14, 19), (16, 21), (8, 20), (6, 10)):
                on_peak = (np.arange(SLOTS) >= start) & (np.arange(SLOTS) < end)
                for inside in (on_peak, ~on_peak):
                    slot_ratios.append(shape[inside].max() / shape.max())
                    peak_ratios.append(kw[inside[slots]].max() / kw.max())
    x, y = np.log(slot_ratios), np.log(peak_ratios)
    power = float(x @ y / (x @ x))
    return power, float(np.quantile(abs(y - power * x) / (0.3 + 2 * (1 - np.exp(x))), COVERAGE))


def _home_weights(homes: Sequence[Sample]) -> Floats:
    """Three simulated homes can show the seasons, and nothing of what sets one home apart from another."""
    observed = [observe(home, with_demand=False) for home in homes]
    rows = np.vstack([home.traits.rows[:, :SEASON_TRAITS] for home in observed])
    weights = np.zeros((TRAITS, OUTPUTS))
    weights[:SEASON_TRAITS] = ridge(rows, np.vstack([home.outputs for home in observed]), 0.1)
    return weights


def _widened(kind: BuildingKind, model: LoadModel) -> KindFit:
    """A kind with no measured building takes the range of a business of unknown kind, made wider."""
    fit, wider = model.kinds[kind], WIDENING.get(kind, 1)
    source = model.kinds[BuildingKind.OTHER] if kind in WIDENING else fit

    def curve(with_demand: bool, times: float) -> Curve:
        sized = curve_of(source, with_demand)
        return Curve(curve_of(fit, with_demand).weights, sized.reach * times, sized.peak_reach * times)

    return replace(
        fit,
        with_demand=curve(True, wider) if fit.with_demand else None,
        without_demand=curve(False, wider * WIDENING_WITHOUT_DEMAND),
    )


def fit_shipped(measured: Sequence[Sample], years: dict[str, Floats]) -> LoadModel:
    simulated = [public_loads.simulated_building(name, year) for name, year in years.items()]
    homes = [sample for sample in simulated if sample.kind == BuildingKind.HOME]
    businesses = [*measured, *(sample for sample in simulated if sample.kind != BuildingKind.HOME)]
    blank = _blank(simulated)
    # The first fit gives the pattern of the errors, which the second needs in order to size the ranges.
    first = fit_model(businesses, blank)
    with_demand, without_demand = (_errors(measured, first, flag) for flag in (True, False))
    power, doubt = _period_peaks(years)
    roots = _root_of_covariance(with_demand), _root_of_covariance(without_demand)
    start = LoadModel(blank.kinds, *roots, _persistence(with_demand), power, doubt * PERIOD_PEAK_WIDENING)
    model = fit_model(businesses, start)
    kinds = {kind: replace(_widened(kind, model), seasons=blank.kinds[kind].seasons) for kind in BuildingKind}
    home = kinds[BuildingKind.HOME]
    kinds[BuildingKind.HOME] = replace(home, without_demand=replace(home.without_demand, weights=_home_weights(homes)))
    return replace(model, kinds=kinds)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    fitted = fit_shipped(public_loads.measured_buildings(folder), public_loads.simulated_hours(folder))
    shipped.resource("load-model.json").write_text(model_text(fitted) + "\n", encoding="utf-8")
