"""`advise` with solar panels, a battery or a car, held against `quote` on the load that the meter would then see."""

import csv
import json
import lzma
from datetime import timedelta
from decimal import Decimal

import pytest

from edmond_desk.advice.equipment.sunshine import Downloads
from edmond_desk.desk.advisor.equipment.shipped_solar import shipped_sunshine
from edmond_desk.readers.pvwatts import read_pvwatts
from fitting.simulated_figures import yearly_errors
from tests.advice.loads import pvwatts_file
from tests.case_bills import month, months
from tests.conftest import SHARED, needs_shared
from tests.sample_files import load_file

PRICES = {"avoided_on": "0.04", "avoided_off": "0.025", "fca": "0.004"}
SUMMER = ("2026-07-01", "2026-09-01")
YEAR = [month(name, PRICES, kwh=30000, kw=90) for name in months("2026-01", 12)]


@pytest.fixture
def advise(run, tmp_path):
    def advised(tariff, bills, *flags, **case):
        (tmp_path / "case.json").write_text(json.dumps({"tariff": tariff, "bills": bills, **case}))
        status, out, message = run("advise", tmp_path / "case.json", *flags, "--json")
        return message if status else out

    return advised


def office_kw(at):
    return 20 + 50 * (at.weekday() < 5 and 8 <= at.hour < 18) + at.day % 5


def solar_kw(size, tilt, azimuth):
    year = shipped_sunshine().hourly_kwh(tilt, azimuth)

    def at_moment(at):
        standard = at - timedelta(hours=1)  # It is summer.
        return size * year[(standard.timetuple().tm_yday - 1) * 24 + standard.hour]

    return at_moment


@pytest.mark.parametrize(
    ("tariff", "option", "account"),
    [
        ("edmond/GS-TOU", "pso/NEBO", {}),
        ("edmond/GS-M", "pso/QF", {"sale": "net", "firm": False}),
        ("edmond/GS-M", "pso/QF", {"sale": "gross", "firm": False}),
    ],
)
def test_panels_on_a_metered_load_cost_what_the_real_bills_would(advise, quote, tmp_path, tariff, option, account):
    sun, bills = solar_kw(80, 25, 200), [month(name, PRICES) for name in months("2026-07", 2)]
    load_file(tmp_path / "before.csv", *SUMMER, kwh=lambda at: office_kw(at) / 4)
    flags = ("--solar", 80, "--tilt", 25, "--azimuth", 200, "--generation", option)
    out = advise(tariff, bills, *flags, intervals="before.csv", account=account)
    load_file(
        tmp_path / "after.csv",
        *SUMMER,
        kwh=lambda at: f"{max(office_kw(at) - sun(at), 0) / 4:.6f}",
        received_kwh=lambda at: f"{max(sun(at) - office_kw(at), 0) / 4:.6f}",
        generated_kwh=lambda at: f"{sun(at) / 4:.6f}",
    )
    real = quote(tariff, *bills, generation=option, intervals="after.csv", account=account | {"rated_kw": 80})
    assert out["low"] == out["likely_low"] == out["typical"] == out["likely_high"] == out["high"]
    assert abs(Decimal(out["typical"]) - sum(bill.total for bill in real)) <= Decimal("0.02")
    assert (out["verdict"], 23000 < Decimal(out["solar_kwh"]) < 26000) == ("cheaper", True)


def test_panels_on_monthly_reads_give_a_range_inside_the_extremes(advise):
    out = advise("edmond/GS-M", YEAR, "--solar", 40, "--generation", "pso/QF", "--quote", "60,000")
    figures = [Decimal(out[name]) for name in ("low", "likely_low", "typical", "likely_high", "high", "current")]
    assert figures == sorted(set(figures))
    assert abs(Decimal(out["solar_kwh"]) / 40 - Decimal("1520.9")) < 2
    assert Decimal(out["payback_years"]) == round(60000 / (figures[-1] - figures[2]), 1)
    assert out["answer"].startswith("40 kW of solar on GS-M with QF, net sale would likely save you $")
    assert "tilted 20°, facing south" in out["assumptions"][0]


def test_three_bills_are_filled_out_to_a_year_for_the_payback_alone(advise):
    flags = ("--solar", 10, "--generation", "pso/QF", "--quote", 15000)
    no_fuel = [bill | {"factors": {"fca": "0"}} for bill in YEAR]
    winter, whole = (advise("edmond/GS-M", bills, *flags) for bills in (no_fuel[:3], no_fuel))
    assert Decimal(winter["solar_kwh"]) < Decimal(whole["solar_kwh"]) / 4
    assert abs(Decimal(winter["payback_years"]) / Decimal(whole["payback_years"]) - 1) < Decimal("0.1")


def test_data_that_runs_into_a_filled_month_is_not_taken_for_its_reads(advise, tmp_path):
    load_file(tmp_path / "load.csv", "2026-06-28", "2026-08-01", kwh=lambda at: 15, kvarh=lambda at: 5)
    flags = ("--solar", 10, "--generation", "pso/QF", "--quote", 15000)
    assert 5 < Decimal(advise("edmond/GS-M", [month("2026-07")], *flags, intervals="load.csv")["payback_years"]) < 25


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        (("--to", "edmond/GS-TOU", "--solar", 120, "--generation", "pso/NEBO"), "at most 125 % of the peak demand"),
        (
            ("--solar", 400, "--generation", "pso/QF"),
            "Not eligible for GS-M with QF, net sale. It is for generators of",
        ),
        (("--solar", 10, "--generation", "pso/NEBO"), "priced without the generation option"),
        (("--to", "pso/QF", "--solar", 400), "300 kW or less"),
        (("--solar", 10), "energy sent back earns nothing"),
    ],
)
def test_an_options_limits_only_warn(advise, flags, warning):
    assert warning in " ".join(advise("edmond/GS-M", YEAR[5:7], *flags)["warnings"])


def test_credit_left_unused_is_shown_and_kept_out_of_the_totals(advise):
    bills = [month("2026-04", PRICES, kwh=1000)]
    out = advise("edmond/GS-TOU", bills, "--solar", 20, "--generation", "pso/NEBO", account={"building": "Home"})
    assert out["typical"] == "35.00"
    assert Decimal(out["credit_left"]) == round((Decimal(out["solar_kwh"]) - 1000) * Decimal("0.025"), 2)
    assert "May not be eligible" in " ".join(out["warnings"])  # No demand is metered to hold the size against.


def test_a_battery_moves_on_peak_energy_at_the_cost_of_its_losses(advise, tmp_path):
    load_file(tmp_path / "load.csv", *SUMMER, 60, kwh=office_kw)
    out = advise("edmond/GS-TOU", [month("2026-07")], "--battery-kw", 10, "--battery-kwh", 22, intervals="load.csv")
    moved = 22 * 22  # On each of July's 22 working days.
    saved = moved * Decimal("0.3520") - moved / Decimal("0.88") * Decimal("0.0503")
    assert abs(Decimal(out["current"]) - Decimal(out["typical"]) - saved) <= Decimal("0.02")


@pytest.mark.parametrize(("kw", "kwh", "trimmed"), [(10, 500, 10), (50, 30, 15)])
def test_a_battery_trims_demand_as_far_as_its_power_and_its_storage_allow(advise, tmp_path, kw, kwh, trimmed):
    load_file(tmp_path / "load.csv", *SUMMER, kwh=lambda at: 25 if at.day == 9 and at.hour in (13, 14) else 10)
    out = advise("edmond/GS-M", [month("2026-07")], "--battery-kw", kw, "--battery-kwh", kwh, intervals="load.csv")
    losses = trimmed * 2 * (1 / Decimal("0.88") - 1) * Decimal("0.0525")
    assert abs(Decimal(out["current"]) - Decimal(out["typical"]) - trimmed * 12 + losses) <= Decimal("0.05")


@pytest.mark.parametrize(
    ("hours", "on_peak_kwh"),
    [("10 pm to 6 am", 0), ("2 to 7 pm", 22 * Decimal("9.9")), ("6:30 pm to 6 am", 22 * Decimal("3.6"))],
)
def test_a_car_pays_the_price_of_the_hours_that_it_charges_in(advise, hours, on_peak_kwh):
    bills = [month("2026-07", kwh=3000, on_peak_kwh=500)]
    out = advise("edmond/GS-TOU", bills, "--car-miles", 30, "--car-hours", hours)
    added = 31 * Decimal("9.9") * Decimal("0.0503") + on_peak_kwh * Decimal("0.3017")
    assert abs(Decimal(out["typical"]) - Decimal(out["current"]) - added) <= Decimal("0.02")
    assert (out["outlook"], out["solar_kwh"]) == ("costs_more", None)


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ((), "Say what to compare"),
        (("--solar", 0), "--solar: The solar size in kW must be more than 0"),
        (("--solar", "eight"), '--solar: "eight" is not a number'),
        (("--solar", 8, "--tilt", 95), "--tilt: The tilt in degrees must be from 0 to 90"),
        (("--tilt", 20), "--tilt: Give --solar too"),
        (("--battery-kw", 5), "--battery-kwh: Enter the battery's storage"),
        (("--car-miles", 300, "--car-hours", "1 to 4 am"), "300 miles take 13.8 hours to charge"),
        (("--solar", 8, "--generation", "edmond/GS-TOU"), "not a generation option"),
    ],
)
def test_a_flag_that_cannot_be_right_is_refused_by_name(advise, flags, says):
    assert says in advise("edmond/GS-M", YEAR[:1], *flags)


def test_the_kind_of_building_and_its_hours_come_from_the_case(advise):
    def typical(**account):
        return advise("edmond/GS-M", YEAR[6:7], "--to", "edmond/GS-TOU", account=account)

    plain, strange = typical(building="other"), typical(building="bowling alley")
    assert (strange["typical"], plain["warnings"][:-1]) == (plain["typical"], [])
    assert "is taken as other" in strange["warnings"][0]
    early = typical(building="Office", open_days="Monday to Saturday", open_hours="5 am to 1 pm")
    assert Decimal(early["typical"]) < Decimal(typical(building="office")["likely_low"])
    assert "account, open_hours:" in typical(open_hours="whenever")


def test_a_download_stands_in_for_the_shipped_table_and_can_be_turned(advise, tmp_path):
    path = pvwatts_file(tmp_path / "pvwatts.csv")
    out = advise("edmond/GS-M", YEAR, "--solar", 10, "--pvwatts", path)
    download = read_pvwatts(path)
    assert abs(Decimal(out["solar_kwh"]) - download.yearly_kwh * 10) < 10
    assert "SUNVILLE, AZ" in out["assumptions"][0]
    east, west = (Downloads([download]).hourly_kwh(30, azimuth).reshape(365, 24).sum(0) for azimuth in (90, 270))
    assert east[:12].sum() > 1.5 * west[:12].sum()
    assert east.sum() == pytest.approx(west.sum(), rel=0.02)


@needs_shared
def test_the_table_and_a_turned_download_agree_with_pvwatts():
    table, download = yearly_errors(SHARED / "loads").values()
    assert (len(table), max(map(abs, table.values())) < 0.002, max(map(abs, download.values())) < 0.025) == (
        12,
        True,
        True,
    )
    with lzma.open(SHARED / "loads/okc_1kw_hourly_wh.csv.xz", "rt") as file:
        west = [float(row["t30_az270"]) / 1000 for row in csv.DictReader(file)]
    assert abs(shipped_sunshine().hourly_kwh(30, 270) - west).max() < 0.03
