import json
from decimal import Decimal

import pytest

from tests.case_bills import month, tariff_text
from tests.conftest import CASES
from tests.worked_cases import EVERY_CASE


@pytest.fixture
def advise(run, tmp_path):
    def advised(tariff, to, *bills, **case):
        (tmp_path / "case.json").write_text(json.dumps({"tariff": tariff, "bills": bills, **case}))
        status, out, message = run("advise", tmp_path / "case.json", "--to", to, "--json")
        assert status == 0, message
        return out

    return advised


def estimated_share(out):
    """Each on-peak kWh costs 30.17 cents more than one off-peak."""
    return round((Decimal(out["typical"]) - Decimal(out["low"])) / Decimal("0.3017") / 400, 1).normalize()


def test_reads_give_a_range_and_a_break_even(advise):
    out = advise("edmond/GS-M", "edmond/GS-TOU", month("2026-07", kwh=40000, kw=120))
    assert (out["current"], out["low"], out["high"], out["verdict"]) == ("3590.00", "2047.00", "6029.44", "depends")
    assert out["break_even"] == (
        "Cheaper if under 12.8% of your summer usage falls on weekdays from 2 to 7 PM: up to 5,114 of 40,000 kWh. "
        f"We estimate that {estimated_share(out)}% does."
    )


def test_an_on_peak_read_settles_it(advise):
    out = advise("edmond/GS-M", "edmond/GS-TOU", month("2026-07", kwh=40000, kw=120, on_peak_kwh=6000))
    assert (out["low"], out["high"]) == ("3857.20", "3857.20")


def test_an_unbounded_high_is_null_and_the_break_even_is_in_kw(advise):
    out = advise("edmond/GS-TOU", "edmond/GS-M", month("2026-07", kwh=40000, on_peak_kwh=6000))
    assert (out["low"], out["high"]) == ("2804.54", None)  # 6,000 kWh in 110 hours is 54.545 kW.
    assert "stays under 142.2 kW" in out["break_even"]


def test_a_missing_factor_or_ineligibility_only_warns(advise):
    bill = month("2019-01", kwh=1000) | {"factors": {"fca": "0.01"}, "estimated": True}
    out = advise("edmond/GS-TOU", "oge/PM-TOU", bill)
    assert (out["current"], out["low"], out["high"]) == ("135.40", "64.15", "64.15")
    assert "(fca_winter) for January 2019" in out["warnings"][0]
    assert "Not eligible for PM-TOU. It is for municipal pumping" in out["warnings"][1]
    assert "were estimated" in out["warnings"][2]
    assert "50 to 200 kW" in advise("municipal/GS-02", "edmond/GS-M", month("2026-01", kwh=900, kw=5))["warnings"][0]


def test_a_changed_copy_of_the_same_schedule_is_compared_with_it(advise, tmp_path):
    (tmp_path / "new.toml").write_text(tariff_text("edmond/GS-M").replace("50.00", "60.00"), encoding="utf-8")
    out = advise("edmond/GS-M", tmp_path / "new.toml", month("2026-07", kwh=40000, kw=120))
    assert (out["current"], out["low"], out["high"]) == ("3590.00", "3600.00", "3600.00")


def test_intervals_give_what_quote_gives_on_the_other_schedule(run):
    out = run("advise", CASES / "gs-m-intervals.json", "--to", "edmond/GS-TOU", "--json")[1]
    expected = json.loads((CASES / "gs-tou-intervals.json").read_text())["expect"]
    assert Decimal(out["low"]) == Decimal(out["high"]) == sum(Decimal(bill["total"]) for bill in expected)


@pytest.mark.parametrize(
    "path",
    [case for case in EVERY_CASE if "refused" not in case.name and "interval" not in case.name],
    ids=lambda path: path.stem,
)
def test_every_case_can_be_advised(run, path):
    case = json.loads(path.read_text(encoding="utf-8"))
    for other in ("edmond/GS-M", "edmond/GS-TOU", "municipal/GS-02"):
        status, out, message = run("advise", path, "--to", other, "--json")
        if "tariff" not in case:
            assert "There is no" in message
            continue
        assert status == 0, message
        assert Decimal(out["current"]) == sum(Decimal(bill["total"]) for bill in case["expect"])
        assert Decimal(out["low"]) <= Decimal(out["likely_low"]) <= Decimal(out["typical"])
        assert Decimal(out["typical"]) <= Decimal(out["likely_high"]) <= Decimal(out["high"] or "Infinity")


def test_the_verdict_follows_totals_that_hold_a_best_bill_credit(run):
    _, out, _ = run("advise", CASES / "pm-tou-best-bill-due.json", "--to", "sample/PM", "--json")
    assert Decimal(out["current"]) < Decimal(out["low"])
    assert out["verdict"] == "dearer"
    assert "given only once" in out["warnings"][-1]


def test_a_service_level_that_the_schedule_lacks_only_warns(advise):
    bill = month("2026-01", kwh=5000, daily_kw=[50] * 31)
    out = advise("pso/STANDBY", "oge/PM-TOU", bill, account={"service_level": 1, "standby_kw": 100, "rated_kw": 200})
    assert out["low"] == "148.95"
    assert "Not eligible for PM-TOU. PM-TOU has no service level 1." in out["warnings"]


def test_a_contract_minimum_stays_with_its_own_schedule(advise):
    out = advise("oge/PM-TOU", "edmond/GS-TOU", month("2026-01", kwh=100), account={"contract_minimum": 250})
    assert (out["current"], out["low"]) == ("250.00", "44.04")


@pytest.mark.parametrize(
    ("prices", "expected_text"),
    [({"avoided_off": "0.03"}, "does not count $120.00 of credit"), ({}, "4,000 kWh of excess is not counted")],
)
def test_credit_that_the_totals_leave_out_is_warned_of(advise, prices, expected_text):
    bill = month("2026-01", prices, kwh=1000, received_kwh=5000)
    out = advise("sample/TOD", "pso/NEBO", bill, account={"rated_kw": 60})
    assert expected_text in " ".join(out["warnings"])
