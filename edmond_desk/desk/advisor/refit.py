"""Fits the load model again on the utility's own interval meters, and tests the result before it is used."""

from msgspec.structs import replace

from edmond_desk.advice.loads.buildings import presumed_building
from edmond_desk.advice.loads.fit import fit_model
from edmond_desk.advice.loads.model import model_text
from edmond_desk.advice.loads.samples import FEWEST_MONTHS, Sample, sample_from_meter
from edmond_desk.advice.loads.trial import Score, score_as_it_is, score_refitted
from edmond_desk.desk.core.loader import each_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services.load_model import shipped_model
from edmond_desk.store import advisor
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

FEWEST_METERS, MOST_METERS = 10, 1000
_GROUPS = 5
_SUPERVISOR_TASK = "change the rate advisor's load model"


class Refit(Record, frozen=True):
    """Nothing is stored until a supervisor takes it into use."""

    model_text: str
    meters: int
    quarter_hour_meters: int
    built_in: Score
    refitted: Score

    @property
    def is_better(self) -> bool:
        return self.refitted.afternoon_error < self.built_in.afternoon_error


class UseLoadModel(Record, frozen=True):
    """With no `refit`, the built-in one."""

    refit: Refit | None


class LoadModelChanged(Record, frozen=True):
    own_meters: int


def _samples(desk: Desk, progress: Progress) -> list[Sample]:
    """A generator hides the load behind it, so those accounts are left out."""
    with desk.database.reading() as db:
        ids, buildings = advisor.accounts_with_intervals(db), advisor.buildings(db)
    zone, samples = desk.utility().zone, list[Sample]()
    every = -(-len(ids) // MOST_METERS) or 1
    for file in each_file(desk, ids[::every], progress):
        if file.first.assignment.generation or DELIVERED not in file.first.intervals:
            continue
        building = buildings.get(file.account.id) or presumed_building(file.premise.use)
        group = str(len(samples) % _GROUPS)
        if sample := sample_from_meter(file.first.intervals[DELIVERED], zone, building.kind, group):
            samples.append(sample)
    return samples


def refit_on_own_meters(desk: Desk, progress: Progress = no_progress) -> Refit:
    samples, built_in = _samples(desk, progress), shipped_model()
    if len(samples) < FEWEST_METERS:
        raise Refusal(
            f"A fit needs at least {FEWEST_METERS} accounts that have no generator and {FEWEST_MONTHS} whole months of "
            f"hourly or finer data, and this utility has {len(samples)}. Import more interval data, and try again."
        )
    model = fit_model(samples, built_in)
    kinds = {
        kind: replace(fit, measured_here=fit.measured - built_in.kinds[kind].measured)
        for kind, fit in model.kinds.items()
    }
    return Refit(
        model_text(replace(model, kinds=kinds, own_meters=len(samples))),
        len(samples),
        sum(sample.window_power is not None for sample in samples),
        score_as_it_is(samples, built_in),
        score_refitted(samples, built_in, progress),
    )


def use_load_model(desk: Desk, command: UseLoadModel) -> LoadModelChanged:
    refit = command.refit
    with desk.writing(_SUPERVISOR_TASK) as db:
        advisor.set_own_model(db, refit.model_text if refit else None)
        now = f"Fitted on {words.count(refit.meters, 'meter')}" if refit else "Built in"
        desk.log(db, "Load model", "Chosen for the rate advisor", after=now)
    return LoadModelChanged(refit.meters if refit else 0)
