"""Prints the accuracy figures of docs/load-model.md, from the advisor itself and the one calculator.

    python -m fitting.figures FOLDER

Each measured building is hidden behind its monthly reads, and priced with a model fitted on the other sites.
"""

import sys
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from statistics import fmean, median

from edmond_desk.advice.loads.buildings import Building, BuildingKind
from edmond_desk.advice.loads.model import LoadModel
from edmond_desk.advice.loads.samples import Sample
from edmond_desk.advice.loads.slots import slot_hours
from edmond_desk.advice.study import Plan, Study
from edmond_desk.advice.what_if import Likely, cost_on
from edmond_desk.desk.pricing.case_loader import shipped_library
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.values.record import Record
from fitting import public_loads
from fitting.load_model import fit_shipped

LIBRARY = shipped_library().as_of(date.max)
SOURCES = Sources(LIBRARY, {}, estimate=True)
"""With no fuel or tax, which would only make every error look smaller."""
DEMAND, TIME_OF_USE = "edmond/GS-M", "edmond/GS-TOU"


class Trial(Record, frozen=True):
    title: str
    present: str
    other: str
    reads: tuple[str, ...]
    kind_known: bool = True
    part: Callable[[Sample], Sample] = lambda sample: sample


def _summer_bills(sample: Sample) -> Sample:
    return sample.part(next(place for place, month in enumerate(sample.months) if month.period.start.month == 6), 3)


TRIALS = (
    Trial("GS-M to GS-TOU, kind known", DEMAND, TIME_OF_USE, ("kwh", "kw")),
    Trial("GS-M to GS-TOU, kind not known", DEMAND, TIME_OF_USE, ("kwh", "kw"), kind_known=False),
    Trial("GS-M to GS-TOU, June to August only", DEMAND, TIME_OF_USE, ("kwh", "kw"), part=_summer_bills),
    Trial("GS-M to PM-TOU", DEMAND, "oge/PM-TOU", ("kwh", "kw")),
    Trial("GS-TOU's on-peak kWh, with no demand read", TIME_OF_USE, TIME_OF_USE, ("kwh",)),
    Trial("GS-TOU to GS-M, with no demand read", TIME_OF_USE, DEMAND, ("kwh", "on_peak_kwh")),
)


def _study(sample: Sample, schedule: str, names: Sequence[str], model: LoadModel, kind: BuildingKind) -> Study:
    """The building's bills on that schedule, showing only the named reads."""
    periods = []
    for month, shape in zip(sample.months, sample.shapes, strict=True):
        bare = BillInputs(month.period, month.period.default_month, schedule)
        gauge = gauge_for(LIBRARY.newest(schedule), bare, SOURCES)
        spans = gauge.terms.timed.get("on_peak", ())
        on_peak, every = (slot_hours(month.period, gauge.zone, hours) @ shape for hours in (spans, (gauge.span,)))
        kwh = month.mean_kw * month.period.days * 24
        true = {"kwh": kwh, "on_peak_kwh": kwh * on_peak / every, "kw": month.peak_kw}
        usage = Usage({name: Decimal(f"{true[name]:.3f}") for name in names})
        periods.append(BillInputs(bare.period, bare.month, schedule, usage=usage))
    return Study(periods, len(periods), LIBRARY, SOURCES, model, Building(kind))


def result(trial: Trial, sample: Sample, model: LoadModel) -> tuple[Likely, Decimal, Decimal]:
    """The estimate, the true cost, and the true cost on the present schedule."""
    sample, kind = trial.part(sample), sample.kind if trial.kind_known else BuildingKind.OTHER
    estimate = cost_on(_study(sample, trial.present, trial.reads, model, kind), Plan(trial.other)).likely
    true, today = (
        cost_on(_study(sample, schedule, ("kwh", "on_peak_kwh", "kw"), model, kind), Plan(schedule)).low
        for schedule in (trial.other, trial.present)
    )
    return estimate, true, today


class Accuracy(Record, frozen=True):
    """Shares. `decided` is where the range lies wholly to one side of the present cost, and `wrong` the wrong side."""

    error: float
    width: float
    held: float
    decided: float
    wrong: float


def score(results: Sequence[tuple[Likely, Decimal, Decimal]]) -> Accuracy:
    return Accuracy(
        float(median(abs(likely.typical / true - 1) for likely, true, _ in results)),
        float(median((likely.high - likely.low) / true for likely, true, _ in results)),
        fmean(likely.low <= true <= likely.high for likely, true, _ in results),
        fmean(not likely.low <= today <= likely.high for likely, _, today in results),
        fmean(likely.high < today < true or true < today < likely.low for likely, true, today in results),
    )


def _row(trial: Trial, results: Sequence[tuple[Likely, Decimal, Decimal]]) -> str:
    found = score(results)
    sides = "| |" if trial.present == trial.other else f"{found.decided:.0%} | {found.wrong:.1%} |"
    return f"| {trial.title} | {found.error:.1%} | {found.width:.1%} | {found.held:.0%} | {sides}"


def main(folder: Path) -> None:
    measured, years = public_loads.measured_buildings(folder), public_loads.simulated_hours(folder)
    sites = sorted({sample.group for sample in measured})
    models = {site: fit_shipped([sample for sample in measured if sample.group != site], years) for site in sites}
    print("| Comparison | Median error | Median width | Held | Decided | Wrong side |\n|" + " --- |" * 6)
    for trial in TRIALS:
        results = [result(trial, sample, models[sample.group]) for sample in measured]
        print(_row(trial, results))
        for site in sites if trial is TRIALS[0] else ():
            own = [found for found, sample in zip(results, measured, strict=True) if sample.group == site]
            print(_row(Trial(f"… site {site} alone ({len(own)} buildings)", trial.present, trial.other, ()), own))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
