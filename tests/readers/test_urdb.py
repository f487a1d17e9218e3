import json
from decimal import Decimal

import pytest

from edmond_desk.values.refusal import Refusal
from tests.case_bills import month, months
from tests.conftest import SHARED, needs_shared
from tests.sample_files import load_file

RECORDS = sorted(path for folder in ("rates", "*/rates") for path in SHARED.glob(f"{folder}/urdb-*.json"))
FLAT = {"name": "Made up", "energyratestructure": [[{"rate": 0.1}]]}
DEMAND = {"flatdemandstructure": [[{"rate": 10}]], "flatdemandmonths": [0] * 12}
COINCIDENT = {"coincidentratestructure": [[{"rate": 4}]]}


def energy(*tiers):
    return {"energyratestructure": [list(tiers)]}


def per_kw(hours, rate=0, **more):
    return {"max": hours, "unit": "kWh/kW", "rate": rate, **more}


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
    load = str(SHARED / "rates/load-2018.csv")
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
def test_each_field_is_billed(totals, fields, total):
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
def test_a_look_back_raises_later_billing_demand(totals, fields, expected):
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
        (COINCIDENT, r"no coincident kW demand \(coincident_kw\)"),
        (DEMAND | {"flatdemandunit": "hp"}, "needs the horsepower"),
        (DEMAND | {"flatdemandunit": "amps"}, "flatdemandunit"),
        (energy({"rate": 0.1}, {"rate": 0.2}), "no max"),
        (
            energy({"rate": 0.1, "max": 900}, {"rate": 0.2, "max": 500}, {"rate": 0.3}),
            "500 follows one that ends at 900",
        ),
        (DEMAND | {"lookbackpercent": 90, "lookbackrange": 11}, "lookbackpercent"),
        ({"energyratestructure": [[{"rate": 0.1, "max": 5, "unit": "kWh/hp"}, {"rate": 0.2}]]}, "needs the horsepower"),
        (energy({"rate": 0.1, "max": 5, "unit": "therms"}, {"rate": 0.2}), "therms"),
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
def test_what_cannot_be_billed_is_refused_by_name(totals, fields, named):
    with pytest.raises(Refusal, match=named) as refused:
        totals(FLAT | fields, bare("2026-04", kwh=1000, kw=20, received_kwh=1))
    assert "take it out" not in refused.value.message.lower()  # Doing so would give a wrong bill.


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


INNER = ({"max": 2000, "rate": 0.12}, {"max": 8000, "rate": 0.1})
NESTED = energy(per_kw(150), *INNER, {"max": 500000, "rate": 0.08}, per_kw(350, 0.03), {"unit": "kWh/kW", "rate": 0.02})


@pytest.mark.parametrize(
    ("record", "kwh", "kw", "total"),
    [
        (NESTED, 14000, 100, "1320.00"),
        (NESTED, 40000, 100, "2100.00"),
        # The heading ends at 1,500 kWh, inside its first block: 1,500 × 0.12 + 2,000 × 0.03 + 500 × 0.02.
        (NESTED, 4000, 10, "250.00"),
        (NESTED, 100, 0, "2.00"),
        # An open block ends with its heading, whose adjustment is not billed.
        (
            energy(per_kw(150, adj=0.5), *INNER, {"rate": 0.08}, per_kw(350, 0.03), {"rate": 0.02}),
            40000,
            100,
            "2100.00",
        ),
        (energy({"max": 100, "unit": "kWh/kW"}, {"rate": 0.1}, {"unit": "kWh/kW", "rate": 0.05}), 3000, 10, "200.00"),
        # 30 days × 5 × 10 kW is 1,500 kWh, and 30 days × 20 is 600.
        (
            energy(
                per_kw(5, unit="kWh/kW daily"),
                {"max": 20, "unit": "kWh daily", "rate": 0.2},
                {"rate": 0.1},
                {"unit": "kWh/kW", "rate": 0.01},
            ),
            2000,
            10,
            "215.00",
        ),
        # A second heading: 2,000 × 0.12 + 1,000 × 0.1, then 1,000 × 0.06 + 2,000 × 0.05, then 1,000 × 0.01.
        (
            energy(per_kw(100), *INNER, per_kw(200), {"max": 4000, "rate": 0.06}, {"rate": 0.05}, per_kw(None, 0.01)),
            7000,
            30,
            "510.00",
        ),
        # Neither of these has a heading.
        (energy(per_kw(100, 0.1), {"unit": "kWh", "rate": 0.05}), 3000, 10, "200.00"),
        (energy({"max": 500, "rate": 0.2}, per_kw(100, 0.1), {"rate": 0.05}), 3000, 10, "250.00"),
    ],
)
def test_a_tier_sized_by_demand_heads_the_kwh_tiers_after_it(totals, record, kwh, kw, total):
    assert totals(record, bare("2026-04", kwh=kwh, kw=kw)) == [total]


@pytest.mark.parametrize(
    ("fields", "warning"),
    [
        (DEMAND | {"demandwindow": 0.15}, "window of 0.15 minutes"),
        (DEMAND | {"demandwindow": 900}, "window of 900 minutes"),
        (energy(per_kw(150, 0.07), *INNER, per_kw(None, 0.02)), "own rate of $0.07 is not billed"),
    ],
)
def test_a_doubtful_field_is_a_warning(run, tmp_path, fields, warning):
    (tmp_path / "rate.json").write_text(json.dumps(FLAT | fields))
    status, out, _ = run("inspect", tmp_path / "rate.json", "--json")
    assert (status, warning in " ".join(out["warnings"])) == (0, True)


@pytest.mark.parametrize(
    ("fields", "total"),
    [
        (DEMAND | {"flatdemandunit": "hp"}, "500.00"),
        (DEMAND | {"flatdemandunit": "hp daily"}, "12100.00"),
        ({"demandratestructure": [[{"rate": 1, "max": 10}, {"rate": 2}]], "demandrateunit": "hp"}, "170.00"),
        (energy({"rate": 0.2, "max": 10, "unit": "kWh/hp"}, {"rate": 0.1}), "140.00"),
    ],
)
def test_horsepower_comes_from_the_account_and_needs_no_demand_read(totals, fields, total):
    assert totals(FLAT | fields, bare("2026-04", kwh=1000), account={"horsepower": 40}) == [total]


def test_coincident_demand_is_a_read_or_fixed_on_the_account_and_only_in_its_months(totals, tmp_path):
    schedule = [hours()[0]] * 6 + hours(range(14, 19))[:2] + [hours()[0]] * 4
    record = FLAT | {"coincidentratestructure": [[{"rate": 0}], [{"rate": 4}]], "coincidentschedule": schedule}
    june, july = bare("2026-06", kwh=1000), bare("2026-07", kwh=1000)
    assert totals(record, june, bare("2026-07", kwh=1000, coincident_kw=12)) == ["100.00", "148.00"]
    assert totals(record, june, july, account={"fixed_coincident_kw": 10}) == ["100.00", "140.00"]
    load_file(tmp_path / "a.csv", "2026-07-01", "2026-08-01", 60, kwh=lambda at: 1)
    with pytest.raises(Refusal, match="coincident_kw"):
        totals(record, july, intervals="a.csv")


def test_each_priced_coincident_period_has_its_own_read(totals):
    record = FLAT | {"coincidentratestructure": [[{"rate": 1}], [{"rate": 4}]], "coincidentschedule": hours([15])}
    assert totals(record, bare("2026-04", kwh=0, coincident_kw=10, coincident_2_kw=7)) == ["47.00"]


def test_a_ratchet_stays_within_the_records_own_time_of_use_period(totals):
    """Summer's on-peak is period 1 and winter's is period 2. Period 0 is off-peak all year, and all of November."""
    summer, winter, neither = hours(range(14, 19))[0], hours((), range(6, 9))[0], hours()[0]
    schedule = [winter] * 5 + [summer] * 5 + [neither, winter]
    record = {
        "demandratestructure": [[{"rate": 1}], [{"rate": 10}], [{"rate": 5}]],
        "lookbackpercent": 0.8,
        "lookbackrange": 11,
        **dict.fromkeys(("demandweekdayschedule", "demandweekendschedule"), schedule),
    }
    bills = (
        bare("2026-09", kwh=0, on_peak_kw=100, off_peak_kw=30, kw=100),
        bare("2026-10", kwh=0, on_peak_kw=10, off_peak_kw=10, kw=10),
        bare("2026-11", kwh=0, kw=10),
        bare("2026-12", kwh=0, on_peak_kw=20, off_peak_kw=10, kw=20),
        bare("2027-01", kwh=0, on_peak_kw=5, off_peak_kw=10, kw=10),
    )
    assert totals(record, *bills) == ["1030.00", "824.00", "24.00", "124.00", "104.00"]


def test_a_ratchet_crosses_seasons_where_there_is_no_time_of_use(totals):
    schedule = [[0] * 24] * 6 + [[1] * 24] * 6
    record = {
        "demandratestructure": [[{"rate": 10}], [{"rate": 1}]],
        "lookbackpercent": 0.5,
        "lookbackrange": 11,
        **dict.fromkeys(("demandweekdayschedule", "demandweekendschedule"), schedule),
    }
    assert totals(record, bare("2026-06", kwh=0, kw=100), bare("2026-07", kwh=0, kw=10)) == ["1000.00", "50.00"]
