import json
from decimal import Decimal

import pytest

from edmond_desk.values.refusal import Refusal
from tests.conftest import SHARED, needs_shared
from tests.making import load_file, month, months

RECORDS = sorted((SHARED / "rates").glob("urdb-*.json"))
FLAT = {"name": "Made up", "energyratestructure": [[{"rate": 0.1}]]}
DEMAND = {"flatdemandstructure": [[{"rate": 10}]], "flatdemandmonths": [0] * 12}


def hours(*spans):
    return [[next((place for place, span in enumerate(spans, 1) if hour in span), 0) for hour in range(24)]] * 12


def bare(name, **reads):
    return month(name, **reads) | {"factors": {}}


@pytest.fixture
def totals(quote, tmp_path):
    def priced(record, *bills, **case):
        (tmp_path / "rate.json").write_text(json.dumps(record))
        return [str(bill.total) for bill in quote("rate.json", *bills, **case)]

    return priced


@needs_shared
@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_a_real_record_gives_its_reference_totals(quote, path):
    expected = json.loads(path.with_name("expected.json").read_text())[path.name]["monthly_totals"]
    load = str(path.with_name("load-2018.csv"))
    bills = quote(str(path), *map(bare, months("2018-01", 12)), intervals=load, zone="Etc/GMT+6")
    assert max(abs(bill.total - Decimal(total)) for bill, total in zip(bills, expected, strict=True)) <= Decimal("0.02")


@pytest.mark.parametrize(
    ("fields", "total"),
    [
        ({"startdate": 4102444800}, "100.00"),
        ({"fixedchargefirstmeter": 2, "fixedchargeunits": "$/day"}, "160.00"),
        ({"fixedchargefirstmeter": 120, "fixedchargeunits": "$/year"}, "110.00"),
        ({"fixedchargeunits": "$/day", "fixedmonthlycharge": 7, "fixedchargeeaaddl": 3}, "107.00"),
        ({"mincharge": 5, "minchargeunits": "$/day", "fixedchargefirstmeter": 9}, "150.00"),
        ({"minmonthlycharge": 130}, "130.00"),
        ({"fueladjustmentsmonthly": [0, 0, 0, -0.01, *[0.5] * 8]}, "90.00"),
        ({"energyratestructure": [[{"rate": 0.1, "adj": -0.02, "max": 400}, {"rate": 0.2, "max": 900}]]}, "152.00"),
        ({"energyratestructure": [[{"rate": 0.1, "max": 1, "unit": "kWh/kW daily"}, {"rate": 0.2}]]}, "140.00"),
        (
            {"flatdemandstructure": [[{"rate": 0, "max": 5}, {"rate": 2, "adj": 1}]], "flatdemandmonths": [0] * 12},
            "145.00",
        ),
        (DEMAND | {"flatdemandunit": "kVA"}, "350.00"),
        (DEMAND | {"flatdemandunit": "kW daily"}, "6100.00"),
        ({"flatdemandunit": "hp", "coincidentratestructure": [[{"rate": 0}]], "coincidentschedule": hours()}, "100.00"),
        ({"demandreactivepowercharge": 0.5}, "107.50"),
        ({"energyratestructure": [[{"rate": 0.1, "sell": 0.03}]], "dgrules": "Net Billing Instantaneous"}, "97.00"),
    ],
)
def test_each_field_is_honoured(totals, fields, total):
    assert totals(FLAT | fields, bare("2026-04", kwh=1000, kw=20, kvarh=750, kvar=15, received_kwh=100)) == [total]


def test_the_bulk_exports_spellings_and_the_apis_wrapper(totals):
    record = {
        "rateName": "Bulk",
        "energyRateStrux": [{"energyRateTiers": [{"rate": 0.1}]}],
        "energyWeekdaySched": hours(),
        "energyWeekendSched": hours(),
        "flatDemandStrux": [{"flatDemandTiers": [{"rate": 10}]}],
        "flatDemandMonths": [0] * 12,
        "fixedChargeFirstMeter": 5,
        "effectiveDate": {"$date": 1600000000000},
    }
    assert totals({"items": [record]}, bare("2026-04", kwh=1000, kw=20)) == ["305.00"]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"lookbackPercent": 0.5, "lookbackRange": 1}, ["1000.00", "500.00", "100.00"]),
        (
            {"lookbackpercent": 0.5, "lookbackrange": 0, "lookbackmonths": [1] + [0] * 11},
            ["1000.00", "500.00", "500.00"],
        ),
        ({"lookbackpercent": 0.5, "lookbackmonths": [False, True] + [False] * 10}, ["1000.00", "100.00", "100.00"]),
        ({"demandratchetpercentage": [0, 0.35, 0.8, *[0] * 9]}, ["1000.00", "350.00", "800.00"]),
    ],
)
def test_look_backs(totals, fields, expected):
    bills = (bare(name, kwh=0, kw=kw) for name, kw in zip(months("2026-01", 3), (100, 10, 10), strict=True))
    assert totals(DEMAND | fields, *bills) == expected


def test_an_annual_minimum_in_its_old_spelling(totals):
    assert (
        totals(FLAT | {"annualmincharge": 500}, *(bare(name, kwh=100) for name in months("2026-01", 12)))[-1]
        == "390.00"
    )


def test_energy_and_demand_may_divide_the_day_differently(totals, tmp_path):
    load_file(tmp_path / "a.csv", "2026-04-01", "2026-05-01", 60, kwh=lambda at: at.hour)
    record = {
        "energyratestructure": [[{"rate": 0.1}], [{"rate": 0.3}]],
        "demandratestructure": [[{"rate": 1}], [{"rate": 10}]],
        "demandwindow": 15,
        **dict.fromkeys(("energyweekdayschedule", "energyweekendschedule"), hours(range(12, 18))),
        **dict.fromkeys(("demandweekdayschedule", "demandweekendschedule"), hours(range(16, 20))),
    }
    # 30 × (87 × 0.3 + 189 × 0.1) + 19 × 10 + 23 × 1
    assert totals(record, bare("2026-04"), intervals="a.csv") == ["1563.00"]


def test_tiers_count_the_months_total_across_periods(totals):
    tiers = [[{"rate": 0.1, "max": 500}, {"rate": 0.2}], [{"rate": 0.3, "max": 500}, {"rate": 0.4}]]
    schedules = dict.fromkeys(("energyweekdayschedule", "energyweekendschedule"), hours(range(12, 18)))
    assert totals({"energyratestructure": tiers, **schedules}, bare("2026-04", kwh=1000, on_peak_kwh=200)) == ["190.00"]


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"coincidentratestructure": [[{"rate": 4}]]}, "coincidentratestructure"),
        (DEMAND | {"flatdemandunit": "hp"}, "flatdemandunit"),
        (DEMAND | {"demandwindow": 45}, "demandwindow"),
        (DEMAND | {"lookbackpercent": 90, "lookbackrange": 11}, "lookbackpercent"),
        ({"energyratestructure": [[{"rate": 0.1, "max": 5, "unit": "kWh/hp"}, {"rate": 0.2}]]}, "kwh/hp"),
        ({"energyratestructure": [[{"max": 5}]]}, "no rate"),
        ({"energyratestructure": [[{"rate": 0.1}], [{"rate": 0.2}]]}, "energyweekdayschedule"),
        ({"energyweekdayschedule": hours(range(3))}, "period that has no rates"),
        ({"stormsurcharge": 3}, "stormsurcharge"),
        ({"usenetmetering": True}, "usenetmetering"),
        ({"dgrules": "Buy All Sell All"}, "dgrules"),
        ({"energyratestructure": "cheap"}, "list of periods"),
        ({"energyratestructure": []}, "no rates in it"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(totals, fields, named):
    with pytest.raises(Refusal, match=named):
        totals(FLAT | fields, bare("2026-04", kwh=1000, kw=20, received_kwh=1))


def test_a_missing_measurement_and_free_text_are_warnings(run, tmp_path):
    record = FLAT | {"demandreactivepowercharge": 0.66, "energyattrs": [{"Storm rider": "$0.002/kWh"}]}
    (tmp_path / "rate.json").write_text(json.dumps(record))
    (tmp_path / "case.json").write_text(json.dumps({"tariff": "rate.json", "bills": [bare("2026-04", kwh=1000)]}))
    out = run("quote", tmp_path / "case.json", "--json")[1]
    assert out["bills"][0]["total"] == "100.00"
    assert "demandreactivepowercharge" in out["warnings"][0]
    assert "Storm rider: $0.002/kWh" in out["warnings"][1]


def test_periods_may_be_numbered_in_text(totals):
    record = FLAT | {"flatdemandstructure": [[{"rate": 10}], [{"rate": 2}]], "flatdemandmonths": ["1"] * 12}
    assert totals(record, bare("2026-04", kwh=1000, kw=5)) == ["110.00"]


def test_a_broken_record_is_refused_as_json(quote, tmp_path):
    (tmp_path / "rate.json").write_text("// From OpenEI\n" + json.dumps(FLAT))
    with pytest.raises(Refusal, match="not valid JSON"):
        quote("rate.json", bare("2026-04", kwh=1000))
