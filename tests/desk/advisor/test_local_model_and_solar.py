"""A utility's own load model and solar data, and equipment for a customer who already generates."""

from decimal import Decimal

import pytest

from edmond_desk.advice.equipment.choices import Battery, Equipment, Panels
from edmond_desk.advice.loads.buildings import Building, BuildingKind
from edmond_desk.desk.advisor import refit
from edmond_desk.desk.advisor.buildings import SaveBuilding, model_in_use, open_subject, save_building
from edmond_desk.desk.advisor.comparison import compare
from edmond_desk.desk.advisor.equipment import solar_data
from edmond_desk.desk.advisor.equipment.appraisal import appraise
from edmond_desk.desk.advisor.equipment.shipped_solar import shipped_sunshine
from edmond_desk.desk.core.session import Desk
from edmond_desk.store.metering import intervals
from edmond_desk.values.refusal import NeedsSupervisor, Refusal
from edmond_desk.values.solar import SolarYear
from tests.advice.loads import night_shift
from tests.conftest import clock
from tests.desk_tasks import account_of, bill_month, everything_in, file_of, hire, open_account


def night_town(desk):
    """Ten plants with interval meters, and account 11, which has only reads."""
    for seed in range(refit.FEWEST_METERS):
        account = open_account(desk, start="2026-06-01", registers=[], intervals="true", name=f"Plant {seed}")
        meter = file_of(desk, account).meters[0]
        with desk.writing() as db:
            intervals.add(db, meter.id, 1, "delivered", night_shift(seed, spike=1.1))
    reads = open_account(desk, start="2026-07-01", phases="3", use="commercial", name="Example Works")
    bill_month(desk, reads, "2026-07", kwh=36000, kw=90)


@pytest.mark.own_sql
def test_a_refit_is_tested_first_and_used_only_once_chosen(backend):
    with Desk.open(backend.made(night_town), "ann", clock) as desk:
        before = everything_in(desk)
        found = refit.refit_on_own_meters(desk)
        assert everything_in(desk) == before
        assert (found.meters, found.quarter_hour_meters) == (10, 10)
        assert found.refitted.afternoon_error < found.built_in.afternoon_error / 3
        assert found.refitted.held > found.built_in.held

        def on_time_of_use():
            return next(
                one.outcome.likely.typical for one in compare(open_subject(desk, 11)).options if one.code == "GS-TOU"
            )

        built_in = on_time_of_use()
        refit.use_load_model(desk, refit.UseLoadModel(found))
        assert (model_in_use(desk).own_meters, on_time_of_use() < built_in * Decimal("0.85")) == (10, True)
        refit.use_load_model(desk, refit.UseLoadModel(None))
        assert model_in_use(desk).own_meters == 0


@pytest.mark.sqlite
def test_too_few_meters_are_refused_and_only_a_supervisor_changes_the_data(desk):
    with pytest.raises(Refusal, match=r"at least 10 accounts .* this utility has 0"):
        refit.refit_on_own_meters(desk)
    _, clerk, _ = hire(desk)
    with pytest.raises(NeedsSupervisor):
        refit.use_load_model(clerk, refit.UseLoadModel(None))
    with pytest.raises(NeedsSupervisor):
        solar_data.use_shipped_solar(clerk, solar_data.UseShippedSolar())


@pytest.mark.own_sql
def test_downloads_for_one_place_are_kept_together_and_another_place_replaces_them(desk):
    def bring(place, latitude, azimuth):
        year = SolarYear(place, latitude, -112.0, 20.0, azimuth, [1.5], [1], [1], [1])
        solar_data.import_solar_year(desk, solar_data.ImportSolarYear(year, "pvwatts.csv"))
        return [(year.place, year.azimuth) for year in solar_data.own_solar_years(desk)]

    bring("Sunville", 33.0, 180.0)
    assert bring("Sunville", 33.0, 270.0) == bring("Sunville", 33.0, 270.0) == [("Sunville", 180), ("Sunville", 270)]
    assert bring("Northtown", 45.0, 180.0) == [("Northtown", 180)]
    assert solar_data.sunshine_in_use(desk).place == "Northtown"
    solar_data.use_shipped_solar(desk, solar_data.UseShippedSolar())
    assert solar_data.sunshine_in_use(desk).place == "Oklahoma City"


@pytest.mark.own_sql
def test_a_saved_kind_of_place_is_used_again(demo):
    account, school = account_of(demo, "obrien"), Building(BuildingKind.SCHOOL)
    save_building(demo, SaveBuilding(account, school))
    once = everything_in(demo)
    save_building(demo, SaveBuilding(account, school))
    assert (open_subject(demo, account).study.building, everything_in(demo) == once) == (school, True)


@pytest.mark.sqlite
def test_equipment_adds_to_a_generator_that_is_there(demo):
    def prospects(name, equipment):
        subject = open_subject(demo, account_of(demo, name))
        return subject, {one.code: one for one in appraise(subject, equipment, shipped_sunshine()).prospects}

    subject, nothing = prospects(
        "meadowlark mont", Equipment(battery=Battery(Decimal("0.000001"), Decimal("0.000001")))
    )
    assert abs(nothing["GS-TOU with NEBO"].projection.saving.typical) < Decimal("0.05")
    _, more = prospects("meadowlark mont", Equipment(Panels(Decimal(5))))
    net, gross = (more[f"GS-TOU with QF, {sale} sale"].projection for sale in ("net", "gross"))
    assert Decimal(net.plan.facts["rated_kw"]) == Decimal(subject.present.facts["rated_kw"]) + 5
    assert more["GS-TOU with NEBO"].projection.saving.typical > net.saving.typical > gross.saving.typical
    _, read_only = prospects("tallgrass dairy", Equipment(Panels(Decimal(5))))
    assert all("already has a generator" in one.bars[0] for one in read_only.values())
