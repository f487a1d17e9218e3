"""The likely cost: what moves it, what widens its range, and how it does on measured buildings."""

from decimal import Decimal

import numpy as np
import pytest
from msgspec.structs import replace

from edmond_desk.advice.loads.buildings import Building, BuildingKind, Hours, OpenDays, Opening
from edmond_desk.advice.loads.fit import fit_model
from edmond_desk.advice.loads.model import model_text, parse_model
from edmond_desk.advice.loads.samples import sample_from_meter
from edmond_desk.advice.study import Plan
from edmond_desk.advice.what_if import Likely, cost_on
from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.services.load_model import shipped_model
from edmond_desk.metering.usage import Usage
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.values.period import DEFAULT_ZONE
from fitting import figures, load_model, public_loads
from tests.advice.loads import night_shift
from tests.advice.test_ranges import GS_02, GS_M, GS_TOU, LIBRARY, as_read, inputs_for, study
from tests.case_bills import months, tariff_text
from tests.conftest import SHARED, needs_shared

OFFICE = Building(BuildingKind.OFFICE)
THREE_PERIODS = """
format = 1
id = "test/THREE"
name = "Three periods"
issuer_name = "Test"
source = "Made up"
demand = { minutes = 60, window = "clock" }
time_of_use = [
    { id = "evening", windows = [{ days = "weekdays", hours = ["16:30", "21:00"] }], cite = "x" },
    { id = "night", windows = [{ hours = ["23:00", "06:00"] }], cite = "x" },
    { id = "day", cite = "x" },
]
charge = [
    { id = "a", label = "A", kind = "per_unit", group = "energy", of = "evening_kwh", price = 0.3, cite = "x" },
    { id = "b", label = "B", kind = "per_unit", group = "energy", of = "night_kwh", price = 0.02, cite = "x" },
    { id = "c", label = "C", kind = "per_unit", group = "energy", of = "day_kwh", price = 0.1, cite = "x" },
    { id = "d", label = "D", kind = "per_unit", group = "demand", of = "evening_kw", price = 9, cite = "x" },
]
"""


def year(schedule=GS_M, building=OFFICE, count=12, **reads):
    usage = Usage({name: Decimal(value) for name, value in reads.items()})
    periods = [inputs_for(name, schedule, usage=usage) for name in months("2026-01", 12)[-count:]]
    return replace(study(periods), building=building)


def on_time_of_use(building=OFFICE, **reads):
    return cost_on(year(building=building, **(reads or {"kwh": 36000, "kw": 100})), Plan(GS_TOU))


def width(outcome):
    return outcome.likely.high - outcome.likely.low


def test_the_likely_range_is_far_narrower_than_the_guaranteed_one():
    outcome = on_time_of_use()
    assert outcome.low < outcome.likely.low < outcome.likely.typical < outcome.likely.high < outcome.high
    assert width(outcome) < (outcome.high - outcome.low) / 4
    assert outcome.likely.typical == sum(month.typical.total for month in outcome.months)


def test_a_steadier_load_puts_less_on_peak_and_is_surer():
    steady, peaky = on_time_of_use(kwh=36000, kw=60), on_time_of_use(kwh=36000, kw=120)
    assert steady.likely.typical < peaky.likely.typical
    assert width(steady) < width(peaky) / 2


def test_opening_hours_move_the_estimate_as_they_overlap_the_peak():
    def cost(days, start, end):
        return on_time_of_use(Building(BuildingKind.SHOP, Opening(days, Hours(start * 60, end * 60)))).likely.typical

    afternoons, bakery = cost(OpenDays.WEEKDAYS, 11, 19), cost(OpenDays.WEEKDAYS, 4, 12)
    assert afternoons > cost(OpenDays.EVERY_DAY, 11, 19) > cost(OpenDays.EVERY_DAY, 0, 0) > bakery
    assert max(cost(OpenDays.WEEKENDS, 11, 19), cost(OpenDays.EVERY_DAY, 20, 2)) < cost(OpenDays.EVERY_DAY, 0, 0)


def test_the_range_is_wider_where_the_data_is_thin():
    office = width(on_time_of_use())
    for kind in (BuildingKind.OTHER, BuildingKind.SHOP, BuildingKind.HOME, BuildingKind.CHURCH):
        assert width(on_time_of_use(Building(kind))) > office * Decimal("1.1"), kind
    with_demand, without = (cost_on(year(GS_TOU, kwh=36000, **kw), Plan(GS_TOU)) for kw in ({"kw": 75}, {}))
    assert width(without) > width(with_demand) * Decimal("1.5")


def test_demand_on_another_window_is_taken_as_read_and_may_only_be_lower():
    outcome = cost_on(year(kwh=36000, kw=100), Plan(GS_02))
    assert {month.typical.measured["kw"] for month in outcome.months} == {100}
    assert outcome.low < outcome.likely.low < outcome.likely.typical == outcome.likely.high


def test_an_on_peak_read_informs_the_demand_that_was_not_read():
    def july_kw(on_peak_kwh):
        read = year(GS_TOU, kwh=36000, on_peak_kwh=on_peak_kwh)
        return cost_on(read, Plan(GS_M)).months[6].typical.measured["kw"]

    assert 36000 / 744 < july_kw(5400) < july_kw(7500) < 36000 / 744 * 3


def test_several_periods_and_a_period_demand_are_estimated_together():
    read = year(kwh=36000, kw=100)
    outcome = cost_on(read.on_tariffs(LIBRARY.with_version(load_tariff(THREE_PERIODS))), Plan("test/THREE"))
    assert outcome.low < outcome.likely.low < outcome.likely.typical < outcome.likely.high < outcome.high
    july = outcome.months[6].typical.measured
    assert (
        july["night_kwh"] / (31 * 7)
        < 36000 / 744
        < july["evening_kwh"] / (23 * Decimal("4.5"))
        < july["evening_kw"]
        < 100
    )


@pytest.mark.parametrize(
    "reads", [{"kwh": 0, "kw": 0}, {"kwh": 0, "kw": 5}, {"kwh": 1, "kw": 900}, {"kwh": 9**9, "kw": 1}]
)
@pytest.mark.parametrize("kind", [BuildingKind.OTHER, BuildingKind.HOME])
def test_odd_reads_still_give_a_figure_within_the_guarantee(reads, kind):
    for other in (GS_TOU, GS_02):
        outcome = cost_on(year(building=Building(kind), count=4, **reads), Plan(other))
        assert not outcome.unpriced
        assert outcome.low <= outcome.likely.low <= outcome.likely.high <= (outcome.high or outcome.likely.high)


def test_a_fit_on_a_towns_own_meters_learns_its_hours_and_its_short_peaks():
    meters = [night_shift(seed, spike=1.2) for seed in range(21)]
    samples = [sample_from_meter(one, DEFAULT_ZONE, BuildingKind.OTHER, str(at % 3)) for at, one in enumerate(meters)]
    refitted = parse_model(model_text(fit_model(samples[1:], shipped_model())))
    periods = [inputs_for(name, GS_M) for name in months("2026-06", 3)]
    read, metered = study([as_read(one, delivered=meters[0]) for one in periods]), study(periods, delivered=meters[0])
    true = cost_on(metered, Plan(GS_TOU)).low
    before, after = (cost_on(replace(read, model=model), Plan(GS_TOU)).likely for model in (shipped_model(), refitted))
    assert true < before.low
    assert after.low < true < after.high
    assert abs(after.typical / true - 1) < Decimal("0.03")

    hourly = LIBRARY.with_version(load_tariff(tariff_text(GS_02).replace("minutes = 30", "minutes = 60")))
    kw = cost_on(replace(read, model=refitted).on_tariffs(hourly), Plan(GS_02)).months[0].typical.measured["kw"]
    assert float(read.periods[0].usage.reads["kw"] / kw) == pytest.approx(1.2, abs=0.02)


@pytest.mark.parametrize(
    ("saving", "stated"),
    [
        (("-387.12", "-704.5", "-101.2"), "would likely cost you $390 a year more, between $100 and $710."),
        (("3204", "61.47", "4480"), "would likely save you $3,200 a year, between $61 and $4,500."),
        (
            ("40.4", "-300", "380"),
            "about the same: our best estimate is $40 less a year, between $380 less and $300 more.",
        ),
        (
            ("-2600", "-4300", "790"),
            "might not: our best estimate is $2,600 more a year, between $790 less and $4,300 more.",
        ),
        (("693.9", "693.9", "693.9"), "would save you $693.90 a year."),
        (("0", "0", "0"), "would cost you the same."),
    ],
)
def test_the_sentence_has_no_more_digits_than_the_range_supports(saving, stated):
    assert phrases.saving_sentence("It", Likely(*map(Decimal, saving)), year(kwh=1)).endswith(stated)


@needs_shared
def test_the_shipped_model_is_the_scripts_and_a_site_that_it_never_saw_meets_the_targets():
    measured, years = public_loads.measured_buildings(SHARED / "loads"), public_loads.simulated_hours(SHARED / "loads")
    fitted, shipped = load_model.fit_shipped(measured, years), shipped_model()
    for kind, fit in shipped.kinds.items():
        assert np.allclose(fit.without_demand.weights, fitted.kinds[kind].without_demand.weights, atol=0.001)
        assert fit.without_demand.reach == pytest.approx(fitted.kinds[kind].without_demand.reach, abs=0.001)

    model = load_model.fit_shipped([sample for sample in measured if sample.group != "M"], years)
    score = figures.score([figures.result(figures.TRIALS[0], one, model) for one in measured if one.group == "M"])
    assert (score.error < 0.015, score.width < 0.1, score.held > 0.85) == (True, True, True)
    assert (score.decided > 0.5, score.wrong <= 0.03) == (True, True)
