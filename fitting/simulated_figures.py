"""Prints the figures of docs/load-model.md that need every hour of a building, which only the simulated ones give.

python -m fitting.simulated_figures FOLDER

Each building is hidden behind its monthly reads, and priced with a model that was fitted without it.
"""

import csv
import lzma
import sys
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from statistics import median

import numpy as np

from edmond_desk.advice.equipment.choices import Equipment, Panels
from edmond_desk.advice.equipment.projection import Projector
from edmond_desk.advice.equipment.sunshine import Downloads, Sunshine
from edmond_desk.advice.loads.buildings import Building, BuildingKind
from edmond_desk.advice.loads.model import LoadModel
from edmond_desk.advice.loads.slots import Floats
from edmond_desk.advice.study import Plan, Study
from edmond_desk.advice.what_if import Likely, cost_on
from edmond_desk.desk.advisor.equipment.shipped_solar import shipped_sunshine
from edmond_desk.metering.intervals import PER_KWH, Channel
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.period import DEFAULT_ZONE, instant
from edmond_desk.values.solar import SolarYear
from fitting import public_loads
from fitting.figures import DEMAND, LIBRARY, TIME_OF_USE
from fitting.load_model import fit_shipped

Result = tuple[Likely, Decimal]
_MEAN_KW, _HOME_MEAN_KW = 60, 1.5
_NET_SALE = {"sale": "net", "firm": "false"}
_SOLAR_PLANS = {
    "Solar saving, GS-TOU with NEBO": (TIME_OF_USE, "pso/NEBO"),
    "Solar saving, GS-TOU with QF, net sale": (TIME_OF_USE, "pso/QF"),
    "Solar saving, GS-M with QF, net sale": (DEMAND, "pso/QF"),
}


def _study(kw: Floats, schedule: str, reads: Sequence[str], model: LoadModel, kind: BuildingKind) -> Study:
    """With no `reads` named, the study has the building's every quarter hour."""
    starts = instant(date(public_loads.SIMULATED_YEAR, 1, 1), DEFAULT_ZONE) + 900 * np.arange(len(kw) * 4)
    load = {DELIVERED: Channel(starts, np.full(len(starts), 900), (kw.repeat(4) / 4 * PER_KWH).astype(np.int64))}
    periods = []
    for period, _ in public_loads.simulated_months(kw):
        bare = BillInputs(period, period.default_month, schedule)
        gauge = gauge_for(LIBRARY.newest(schedule), bare, Sources(LIBRARY, {}, load))
        periods.append(BillInputs(period, bare.month, schedule, usage=Usage({one: gauge.value(one) for one in reads})))
    prices = {"avoided_on": Decimal("0.04"), "avoided_off": Decimal("0.025")}
    sources = Sources(LIBRARY, {inputs.month: prices for inputs in periods}, {} if reads else load, estimate=True)
    return Study(periods, len(periods), LIBRARY, sources, model, Building(kind))


def _solar_saving(study: Study, plan: Plan, kw: Decimal) -> Likely:
    retail = Plan(plan.schedule)
    projector = Projector(study, retail, Equipment(Panels(kw)), shipped_sunshine())
    return projector.project(plan, cost_on(study, retail)).saving


def _results(name: str, year: Floats, model: LoadModel) -> dict[str, Result]:
    kind = public_loads.KIND_OF[name]
    kw = year * (_HOME_MEAN_KW if kind == BuildingKind.HOME else _MEAN_KW)
    own_reads = {DEMAND: ("kwh", "kw"), TIME_OF_USE: ("kwh", "on_peak_kwh")}
    read = {schedule: _study(kw, schedule, names, model, kind) for schedule, names in own_reads.items()}
    metered = {schedule: _study(kw, schedule, (), model, kind) for schedule in own_reads}
    results = {}
    for title, present, other in (("GS-M to GS-TOU", DEMAND, TIME_OF_USE), ("GS-TOU to GS-M", TIME_OF_USE, DEMAND)):
        results[title] = cost_on(read[present], Plan(other)).likely, cost_on(metered[other], Plan(other)).low
    size = Decimal(round(kw.mean() * 3))  # It makes about half of the year's use.
    for title, (schedule, option) in _SOLAR_PLANS.items():
        plan = Plan(schedule, option, _NET_SALE | {"rated_kw": str(size)})
        results[title] = _solar_saving(read[schedule], plan, size), _solar_saving(metered[schedule], plan, size).typical
    return results


def _print_buildings(folder: Path) -> None:
    measured, years = public_loads.measured_buildings(folder), public_loads.simulated_hours(folder)
    found = {
        name: _results(name, year, fit_shipped(measured, {other: years[other] for other in years if other != name}))
        for name, year in years.items()
    }
    print("| Estimate | Median error | Worst error | Median width | Held |\n|" + " --- |" * 5)
    for title in next(iter(found.values())):
        results = [by_title[title] for by_title in found.values()]
        errors = [abs(likely.typical / true - 1) for likely, true in results]
        width = median((likely.high - likely.low) / true for likely, true in results)
        held = sum(likely.low <= true <= likely.high for likely, true in results)
        print(f"| {title} | {median(errors):.1%} | {max(errors):.1%} | {width:.1%} | {held} of {len(results)} |")


def _columns(path: Path) -> dict[str, list[float]]:
    with lzma.open(path, "rt") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in list(rows[0])[1:]}


def yearly_errors(folder: Path) -> dict[str, dict[str, float]]:
    """Against PVWatts' own yearly kWh, by source and then by orientation."""
    weather, output = _columns(folder / "okc_tmy3_weather.csv.xz"), _columns(folder / "okc_1kw_hourly_wh.csv.xz")
    light = ([round(value) for value in weather[name]] for name in ("dni", "dhi", "dry_bulb_c"))
    download = SolarYear("Oklahoma City", 35.383, -97.6, 20, 180, output["t20_az180"], *light)
    sources: dict[str, Sunshine] = {"The shipped table": shipped_sunshine(), "One download": Downloads([download])}
    errors: dict[str, dict[str, float]] = {title: {} for title in sources}
    for name, watt_hours in output.items():
        tilt, azimuth = map(int, name.removeprefix("t").split("_az"))
        for title, sunshine in sources.items():
            errors[title][name] = sunshine.hourly_kwh(tilt, azimuth).sum() * 1000 / sum(watt_hours) - 1
    return errors


if __name__ == "__main__":
    _print_buildings(Path(sys.argv[1]))
    for source, by_orientation in yearly_errors(Path(sys.argv[1])).items():
        print(f"{source}:", ", ".join(f"{name} {error:+.1%}" for name, error in by_orientation.items()))
