"""How well a load model does on a utility's own meters, each one hidden behind its monthly reads."""

from collections.abc import Sequence

import numpy as np

from edmond_desk.advice.loads.fit import AFTERNOONS, curve_of, fit_model, in_standard_errors, mean_error, observe
from edmond_desk.advice.loads.model import PEAK, LoadModel
from edmond_desk.advice.loads.samples import Sample
from edmond_desk.advice.loads.slots import SLOTS
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record


class Score(Record, frozen=True):
    """In percent. The errors are the median meter's, and `held` is how many meters the likely range held."""

    afternoon_error: float
    held: float
    peak_error: float


def _test(sample: Sample, model: LoadModel) -> tuple[float, bool, float]:
    fit = model.kinds[sample.kind]
    with_demand = fit.with_demand is not None
    building, curve = observe(sample, with_demand), curve_of(fit, with_demand)
    error = mean_error(building, curve.weights)
    kwh_error = AFTERNOONS @ error[:SLOTS] * building.traits.swing.mean()
    true_kwh = max(AFTERNOONS @ sample.shapes.mean(axis=0), 0.001)
    root = model.errors(with_demand)
    held = in_standard_errors(error, AFTERNOONS, root, model.averaging(len(sample.months))) <= curve.reach
    unread = observe(sample, with_demand=False)
    peak_error = np.exp(-mean_error(unread, fit.without_demand.weights)[PEAK] * unread.traits.swing.mean()) - 1
    return float(abs(kwh_error) / true_kwh), held, float(abs(peak_error))


def _score(tests: Sequence[tuple[float, bool, float]]) -> Score:
    afternoon, held, peak = np.array(tests, dtype=np.float64).T * 100
    return Score(float(np.median(afternoon)), float(held.mean()), float(np.median(peak)))


def score_as_it_is(samples: Sequence[Sample], model: LoadModel) -> Score:
    return _score([_test(sample, model) for sample in samples])


def score_refitted(samples: Sequence[Sample], earlier: LoadModel, progress: Progress) -> Score:
    """Each group is tested on a fit that never saw it, so the score is what another customer can expect."""
    groups, tests = sorted({sample.group for sample in samples}), []
    for done, group in enumerate(groups):
        progress(done, len(groups))
        model = fit_model([sample for sample in samples if sample.group != group], earlier)
        tests += [_test(sample, model) for sample in samples if sample.group == group]
    return _score(tests)
