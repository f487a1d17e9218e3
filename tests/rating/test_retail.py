"""The retail schedules' edges that the worked cases leave out. Each figure is worked by hand from the filed rates."""

from datetime import date
from decimal import Decimal

import pytest

from edmond_desk.metering.usage import Usage, UsageChange
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Rules, Sources, State
from edmond_desk.tariff.hours import HolidayDate, holidays_of
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal
from tests.case_bills import HEADER, amounts, month, months, tariff_text
from tests.sample_files import load_file

GS_M = tariff_text("edmond/GS-M")


def gs_m(start, end, *texts, **rules):
    period = Period(date.fromisoformat(start), date.fromisoformat(end))
    usage = Usage({"kwh": Decimal(20000), "kw": Decimal(100)})
    inputs = BillInputs(period, period.default_month, "edmond/GS-M", usage=usage, rules=Rules(**rules))
    sources = Sources(Library(map(load_tariff, texts or [GS_M])), {inputs.month: {"fca": Decimal(0)}})
    return price_bill(inputs, State(), sources)[0]


@pytest.mark.parametrize(
    ("schedule", "name", "weekdays"),
    [
        ("edmond/GS-TOU", "2026-06", 22),  # Juneteenth is on-peak here.
        ("oge/PM-TOU", "2026-06", 21),
        ("edmond/GS-TOU", "2026-07", 22),  # The Fourth is a Saturday, observed on Friday.
        ("oge/PM-TOU", "2027-07", 21),  # A Sunday, observed on Monday.
        ("edmond/GS-TOU", "2026-09", 21),
        ("edmond/GS-TOU", "2026-10", 22),
        ("oge/PM-TOU", "2026-10", 0),
    ],
)
def test_on_peak_kwh_counts_only_weekday_afternoons(quote, tmp_path, schedule, name, weekdays):
    bill = month(name)
    load_file(tmp_path / "a.csv", bill["start"], bill["end"], 60, kwh=lambda at: at.hour)
    assert quote(schedule, bill, intervals="a.csv")[0].measured["on_peak_kwh"] == weekdays * (14 + 15 + 16 + 17 + 18)


def test_a_utility_can_move_a_holiday():
    kept = (HolidayDate("Independence Day", date(2026, 7, 6)),)
    assert holidays_of(load_tariff(tariff_text("edmond/GS-TOU")), 2026, kept) == {date(2026, 7, 6), date(2026, 9, 7)}


@pytest.mark.parametrize(("name", "hours"), [("2026-03", 743), ("2026-11", 721)])
def test_days_have_23_or_25_hours(quote, tmp_path, name, hours):
    bill = month(name)
    load_file(tmp_path / "a.csv", bill["start"], bill["end"], 60, kwh=lambda at: 1)
    assert quote("edmond/GS-TOU", bill, intervals="a.csv")[0].measured["kwh"] == hours


@pytest.mark.parametrize(("schedule", "kw"), [("municipal/GS-02", 40), ("sample/PL", 20)])
def test_a_sliding_window_sees_a_peak_that_clock_blocks_split(quote, tmp_path, schedule, kw):
    load_file(
        tmp_path / "a.csv", "2026-01-01", "2026-02-01", kwh=lambda at: 10 * (at.hour == 9 and at.minute in (15, 30))
    )
    bill = month("2026-01", kwh=5000)  # A read stands, and the intervals supply the rest.
    assert quote(schedule, bill, intervals="a.csv")[0].measured == {"kwh": 5000, "kw": kw}


def test_daily_data_cannot_give_an_on_peak_share(quote, tmp_path):
    load_file(tmp_path / "a.csv", "2026-07-01", "2026-08-01", 1440, kwh=lambda at: 10)
    with pytest.raises(Refusal, match="daily, which cannot give the on-peak kWh"):
        quote("edmond/GS-TOU", month("2026-07"), intervals="a.csv")


def test_leading_kvarh_never_offset_lagging(quote, tmp_path):
    load_file(tmp_path / "a.csv", "2026-04-01", "2026-05-01", kwh=lambda at: 1, kvarh=lambda at: 2 - 4 * (at.hour < 12))
    (bill,) = quote("municipal/GS-02", month("2026-04"), intervals="a.csv")
    assert amounts(bill)["Reactive power charge"] == "19.30"  # (2,880 − 0.33 × 2,880) × 0.01


def test_with_no_kwh_all_kvarh_are_charged(quote):
    assert quote("municipal/GS-02", month("2026-01", kwh=0, kvarh=500))[0].total == 13


def test_a_contract_minimum_is_topped_up_before_fuel(quote):
    (bill,) = quote("edmond/GS-TOU", month("2026-01", {"fca": "-0.01"}, kwh=100), account={"contract_minimum": 100})
    assert list(amounts(bill).values()) == ["35.00", "9.04", "55.96", "-1.00"]


def test_each_line_is_rounded_and_the_total_is_their_sum(quote):
    riders = dict.fromkeys(("rider", "rider_2", "rider_3"), "0.005")
    with_riders, without = (quote("edmond/GS-TOU", month("2026-01", factors, kwh=101))[0] for factors in (riders, {}))
    assert with_riders.total - without.total == Decimal("1.53")


@pytest.mark.parametrize(
    ("schedule", "reads", "account", "says"),
    [
        ("edmond/GS-M", {"kw": 201}, {}, "50 to 200 kW"),
        ("edmond/GS-M", {"kw": 49}, {}, "50 to 200 kW"),
        ("edmond/GS-M", {"kw": 50}, {"phases": 1}, "three-phase"),
        ("edmond/GS-TOU", {}, {"use": "mixed"}, "no residential load"),
        ("municipal/GS-02", {}, {"use": "residential"}, "non-residential"),
        ("oge/PM-TOU", {}, {"use": "commercial"}, "municipal pumping"),
        ("oge/PM-TOU", {}, {"lighting_percent": 10}, "under 10 %"),
        ("oge/PM-TOU", {}, {"oct_1_eligible": True}, "OCT-1"),
        ("edmond/GS-TOU", {"received_kwh": 5}, {}, "is not credited"),
    ],
)
def test_an_account_outside_its_schedule_is_flagged_and_billed(quote, schedule, reads, account, says):
    (flag,) = quote(schedule, month("2026-01", kwh=100, **reads), account=account)[0].flags
    assert says in flag


def test_a_short_period_is_a_month_unless_the_utility_prorates():
    assert gs_m("2026-01-01", "2026-01-16").total == 1550
    assert gs_m("2026-01-01", "2026-01-16", prorate=True).total == 25 + 225 + 1050
    assert gs_m("2026-01-01", "2026-01-26", prorate=True).total == 1550


def test_a_new_version_is_weighted_by_its_days_or_takes_the_whole_period():
    dearer = GS_M.replace("2017-04-01", "2026-04-21").replace("50.00", "80.00")
    assert gs_m("2026-04-01", "2026-05-01", GS_M, dearer).total == 1560
    assert gs_m("2026-04-01", "2026-05-01", GS_M, dearer, last_version_only=True).total == 1580


def test_rulings_are_values_in_the_file(quote):
    bill = month("2026-07", kwh=40000, kw="120.4")
    assert quote(GS_M.replace("quantities = 3", "quantities = 0"), bill)[0].total == 3590
    wider = GS_M.replace("[25, 35]", "[15, 35]")
    assert gs_m("2026-01-01", "2026-01-16", wider, prorate=True).total == 1550


def charge(name, kind, group, body):
    return f'[[charge]]\nid = "{name}"\nlabel = "{name}"\nkind = "{kind}"\ngroup = "{group}"\ncite = "x"\n{body}\n'


def test_a_ratchet_on_one_period_leaves_the_other_alone(quote):
    tariff = HEADER + (
        'seasons = { summer = [6, 7, 8, 9], winter = [10, 11, 12, 1, 2, 3, 4, 5] }\n'
        'demand = { minutes = 15, window = "clock" }\n'
        'time_of_use = [{ id = "on_peak", windows = [{ hours = ["14:00", "19:00"] }], cite = "x" },'
        ' { id = "off_peak", cite = "x" }]\n'
        'quantity = [{ id = "held", label = "Held", kind = "ratchet", of = "on_peak_kw", share = 0.8, months = 12,'
        ' from_season = "summer", cite = "x" }]\n'
    )  # fmt: skip
    tariff += charge("on", "per_unit", "demand", 'of = "held"\nprice = 10')
    tariff += charge("off", "per_unit", "demand", 'of = "off_peak_kw"\nprice = 2')
    july, december = month("2026-07", on_peak_kw=100, off_peak_kw=300), month("2026-12", on_peak_kw=50, off_peak_kw=40)
    assert quote(tariff, july, december)[1].total == 880


def test_blocks_sized_by_days_and_by_kw_with_a_daily_charge(quote):
    blocks = (
        '[{ up_to = 10, per_day = true, price = 0.1 }, { up_to = 100, per_kw = "kw", price = 0.2 }, { price = 0.3 }]'
    )
    tariff = HEADER + 'demand = { minutes = 15, window = "clock" }\n'
    tariff += charge("day", "fixed", "customer", 'price = 0.5\nper = "day"')
    tariff += charge("use", "per_unit", "energy", f'of = "kwh"\nblocks = {blocks}')
    assert list(amounts(quote(tariff, month("2026-04", kwh=1000, kw=8))[0]).values()) == [
        "15.00",
        "30.00",
        "100.00",
        "60.00",
    ]


def test_an_annual_minimum_is_settled_in_december(quote):
    tariff = HEADER + charge("use", "per_unit", "energy", 'of = "kwh"\nprice = 1')
    tariff += charge("least", "minimum", "minimum", 'amount = 200\nper = "year"')
    bills = quote(tariff, *(month(name, kwh=10) for name in months("2026-01", 12)))
    assert [bill.total for bill in bills] == [10] * 11 + [90]


def test_the_interval_that_crosses_a_block_s_limit_is_split(quote, tmp_path):
    tariff = HEADER + charge(
        "use", "per_unit", "energy", 'of = "kwh"\nblocks = [{ up_to = 10, price = 0.1 }, { price = 0.2 }]'
    )
    load_file(
        tmp_path / "a.csv", "2026-04-01", "2026-05-01", 60, kwh=lambda at: {0: 8, 1: 5}.get(at.hour, 0) * (at.day == 1)
    )
    by_hours, by_read = quote(tariff, month("2026-04"), intervals="a.csv"), quote(tariff, month("2026-04", kwh=13))
    assert by_hours[0].total == by_read[0].total == Decimal("1.60")


@pytest.mark.parametrize("adjusted", [(True, False, True), (False, True, False)])
def test_a_bill_says_nothing_of_the_one_priced_before_it(adjusted):
    period, kwh = Period(date(2026, 1, 1), date(2026, 2, 1)), Decimal(20000)
    sources = Sources(Library([load_tariff(f"{GS_M}# {adjusted}")]), {period.default_month: {"fca": Decimal(0)}})
    for is_adjusted in adjusted:
        changes = (UsageChange(UsageCause.LEAK, "kwh", kwh * 2, kwh),) if is_adjusted else ()
        usage = Usage({"kwh": kwh, "kw": Decimal(100)}, changes=changes)
        bill, _ = price_bill(BillInputs(period, period.default_month, "edmond/GS-M", usage=usage), State(), sources)
        energy = next(line for line in bill.lines if line.unit == "kWh")
        assert ("after a leak adjustment" in " ".join(energy.working)) == is_adjusted
