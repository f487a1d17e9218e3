"""Fits the load model to sample buildings, starting from an earlier model.

The shipped model starts from a blank one, and a utility's own starts from the shipped one. Each step is a ridge
regression toward what came before, so a kind with few buildings moves only as far as they justify.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.advice.loads.model import ENOUGH_BUILDINGS, PEAK, Curve, KindFit, LoadModel
from edmond_desk.advice.loads.samples import FEWEST_MONTHS, Sample
from edmond_desk.advice.loads.slots import SLOTS, Floats
from edmond_desk.advice.loads.traits import Traits, traits_of
from edmond_desk.values.record import Record

Weights = dict[BuildingKind, Floats]
COVERAGE = 0.9
_COMMON_RIDGE, _KIND_RIDGE = 3.0, 15.0
_FEWEST_FOR_A_RANGE = 5
_EARLIER_COUNTS_AS = 10
"""In buildings, when an earlier figure is blended with what the samples show."""
_WEEK = np.repeat([5.0, 2.0], 24)


def _weekday_hours(start: int, end: int) -> Floats:
    return np.where((np.arange(SLOTS) >= start) & (np.arange(SLOTS) < end), _WEEK, 0.0)


AFTERNOONS = _weekday_hours(14, 19)
_TEST_HOURS = (AFTERNOONS, _weekday_hours(16, 21), _weekday_hours(8, 20), _weekday_hours(6, 10))
"""Common on-peak periods. A range is sized to hold in each of them, and so for no one schedule alone."""


class Observed(Record, frozen=True):
    """One building's traits, and its true outputs per unit of swing."""

    sample: Sample
    traits: Traits
    outputs: Floats


def observe(sample: Sample, with_demand: bool) -> Observed:
    traits = traits_of(sample.months, with_demand)
    peaks = [0 if with_demand else np.log((month.peak_kw or month.mean_kw) / month.mean_kw) for month in sample.months]
    return Observed(sample, traits, np.column_stack((sample.shapes - 1, peaks)) / traits.swing[:, None])


def curve_of(fit: KindFit, with_demand: bool) -> Curve:
    return fit.with_demand if with_demand and fit.with_demand else fit.without_demand


def ridge(rows: Floats, errors: Floats, strength: float) -> Floats:
    """The change of weights that best removes the errors. Months that fit badly count for less (Huber's rule)."""
    trust = np.ones(len(rows))
    for _ in range(3):
        trusted = rows.T * trust
        change = np.linalg.solve(trusted @ rows + strength * np.eye(rows.shape[1]), trusted @ errors)
        misfit = np.sqrt(((errors - rows @ change) ** 2).mean(axis=1)) + 1e-9
        trust = np.minimum(1, np.median(misfit) / misfit)
    return np.asarray(change)


def _change(observed: Sequence[Observed], weights: Weights, strength: float) -> Floats | float:
    if not observed:
        return 0.0
    errors = [building.outputs - building.traits.rows @ weights[building.sample.kind] for building in observed]
    return ridge(np.vstack([building.traits.rows for building in observed]), np.vstack(errors), strength)


def _fitted_weights(observed: Sequence[Observed], earlier: Weights) -> Weights:
    """First what all businesses share, then what sets each kind apart. Homes learn from homes alone."""
    businesses = [building for building in observed if building.sample.kind != BuildingKind.HOME]
    common = _change(businesses, earlier, _COMMON_RIDGE)
    weights = {kind: start if kind == BuildingKind.HOME else start + common for kind, start in earlier.items()}
    return {
        kind: start + _change([one for one in observed if one.sample.kind == kind], weights, _KIND_RIDGE)
        for kind, start in weights.items()
    }


def _left_out(observed: Sequence[Observed], earlier: Weights) -> Iterator[tuple[Observed, Weights]]:
    """Each measured building, with weights fitted on every group but its own."""
    for group in sorted({building.sample.group for building in observed if building.sample.is_measured}):
        weights = _fitted_weights([building for building in observed if building.sample.group != group], earlier)
        yield from ((building, weights) for building in observed if building.sample.group == group)


def mean_error(building: Observed, weights: Floats) -> Floats:
    """Over the building's months, per unit of swing."""
    errors = building.outputs - building.traits.rows @ weights
    return np.asarray(np.average(errors, axis=0, weights=building.traits.swing))


def in_standard_errors(error: Floats, hours: Floats, errors_root: Floats, averaging: float) -> float:
    """How far off the kWh of those hours is."""
    contrast = hours - _WEEK * hours.sum() / _WEEK.sum()
    return float(abs(contrast @ error[:SLOTS]) / np.linalg.norm(contrast @ errors_root[:SLOTS]) / averaging)


def _blended(earlier: float, found: float, buildings: int, is_blank: bool) -> float:
    weight = 1 if is_blank else buildings / (buildings + _EARLIER_COUNTS_AS)
    return float(earlier + weight * (found - earlier))


def _sized(curve: Curve, tested: Sequence[tuple[Observed, Floats]], model: LoadModel, with_demand: bool) -> Curve:
    """With reaches that would have held nine in ten of those buildings, each tested on weights that never saw it."""
    if len(tested) < _FEWEST_FOR_A_RANGE:
        return curve
    root = model.errors(with_demand)
    shape_errors, peak_errors = [], []
    for building, weights in tested:
        error, averaging = mean_error(building, weights), model.averaging(len(building.sample.months))
        shape_errors.append([in_standard_errors(error, hours, root, averaging) for hours in _TEST_HOURS])
        peak_errors.append(0 if with_demand else abs(error[PEAK]) / np.linalg.norm(root[PEAK]) / averaging)
    reach, peak_reach = (
        _blended(earlier, float(np.quantile(errors, COVERAGE, axis=0).max()), len(tested), is_blank=not curve.reach)
        for earlier, errors in ((curve.reach, shape_errors), (curve.peak_reach, peak_errors))
    )
    return Curve(curve.weights, reach, peak_reach)


def _with_short_histories(samples: Sequence[Sample]) -> list[Sample]:
    """A walk-in brings three bills, which hide the year's traits. The weights must serve that case too."""
    whole = [sample for sample in samples if len(sample.months) >= 2 * FEWEST_MONTHS]
    starts = (place % (len(sample.months) - FEWEST_MONTHS + 1) for place, sample in enumerate(whole))
    return [*samples, *(sample.part(first, FEWEST_MONTHS) for sample, first in zip(whole, starts, strict=True))]


def _curves(samples: Sequence[Sample], earlier: LoadModel, with_demand: bool) -> dict[BuildingKind, Curve]:
    observed = [observe(sample, with_demand) for sample in _with_short_histories(samples)]
    curves = {kind: curve_of(fit, with_demand) for kind, fit in earlier.kinds.items()}
    start = {kind: curve.weights for kind, curve in curves.items()}
    whole = {id(sample) for sample in samples}
    tests = [(building, weights) for building, weights in _left_out(observed, start) if id(building.sample) in whole]
    for kind, fitted in _fitted_weights(observed, start).items():
        # "Other" is what a clerk picks without asking, so it must hold for a business of any kind.
        alike = {kind} if kind != BuildingKind.OTHER else set(BuildingKind) - {BuildingKind.HOME}
        tested = [(building, weights[kind]) for building, weights in tests if building.sample.kind in alike]
        curves[kind] = _sized(replace(curves[kind], weights=fitted), tested, earlier, with_demand)
    return curves


def _with_seasons(fit: KindFit, samples: Sequence[Sample]) -> KindFit:
    years = []
    for sample in samples:
        by_month = {month.period.start.month: month.mean_kw for month in sample.months}
        if len(by_month) == 12:
            load = np.array([by_month[month] for month in range(1, 13)])
            years.append(load / load.mean())
    if not years:
        return fit
    weight = len(years) / (len(years) + _EARLIER_COUNTS_AS)
    return replace(fit, seasons=fit.seasons + weight * (np.median(years, axis=0) - fit.seasons))


def _with_window(fit: KindFit, samples: Sequence[Sample]) -> KindFit:
    """Only meters that record quarter hours can say how much higher a short window's demand is."""
    powers = np.array([sample.window_power for sample in samples if sample.window_power is not None])
    if len(powers) < _FEWEST_FOR_A_RANGE:
        return fit
    power = float(np.median(powers))
    doubt = _blended(fit.window_doubt, float(np.quantile(abs(powers - power), COVERAGE)), len(powers), False)
    return replace(fit, window_power=power, window_doubt=doubt)


def fit_model(samples: Sequence[Sample], earlier: LoadModel) -> LoadModel:
    with_demand, without_demand = (_curves(samples, earlier, flag) for flag in (True, False))
    kinds = {}
    for kind, fit in earlier.kinds.items():
        is_home = kind == BuildingKind.HOME
        sector = [sample for sample in samples if (sample.kind == BuildingKind.HOME) == is_home]
        alike = sector if kind == BuildingKind.OTHER else [sample for sample in samples if sample.kind == kind]
        measured = [sample for sample in alike if sample.is_measured]
        uses_demand = fit.with_demand is not None or len(measured) >= ENOUGH_BUILDINGS
        fit = replace(
            fit,
            with_demand=with_demand[kind] if uses_demand else None,
            without_demand=without_demand[kind],
            measured=fit.measured + len(measured),
        )
        kinds[kind] = _with_window(_with_seasons(fit, measured), sector)
    return replace(earlier, kinds=kinds)
