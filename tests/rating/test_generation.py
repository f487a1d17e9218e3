"""QF, NEBO, standby and Best Bill: their edges, and what must hold for any usage."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from edmond_desk.desk.pricing.case_loader import shipped_library
from edmond_desk.metering.intervals import Channel
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.bill import extend
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.credit import payout_offer, take
from edmond_desk.rating.inputs import BillInputs, Lot, Sources, State
from edmond_desk.tariff.kinds import CarriedCredit
from edmond_desk.values.figures import round_money, total
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests.case_bills import amounts, month, months
from tests.sample_files import load_file

LIBRARY = shipped_library()
FIRM = {"sale": "gross", "firm": True, "rated_kw": 100, "agreement_start": "2026-01"}
STANDBY = {"service_level": 4, "standby_kw": 400, "rated_kw": 450}
NEBO = {"generation": "pso/NEBO", "account": {"rated_kw": 60}}
kwh = st.decimals(0, 9000, places=3)


def inputs_for(name, schedule, reads=None, **more):
    name = RevenueMonth(name)
    return BillInputs(
        Period.of_month(name),
        name,
        schedule,
        usage=Usage({key: Decimal(value) for key, value in (reads or {}).items()}),
        **more,
    )


@given(
    st.lists(
        st.tuples(kwh, kwh, kwh, kwh, st.decimals("-0.01", "0.09", places=6), st.booleans()), min_size=1, max_size=9
    ),
    st.sampled_from(["", "closing"]),
)
def test_credit_earned_is_used_plus_paid_plus_left(usages, ending):
    state, earned, used, paid = State(), 0, 0, 0
    for name, (on, off, back_on, back_off, price, pays) in zip(months("2026-08", 9), usages, strict=False):
        summer = name.month in (8, 9, 10)
        nets = [on - back_on, off - back_off] if summer else [on + off - back_on - back_off]
        earned += sum(round_money(max(-net, Decimal(0)) * max(price, Decimal(0))) for net in nets)
        reads = {
            "kwh": on + off,
            "on_peak_kwh": on,
            "received_kwh": back_on + back_off,
            "received_on_peak_kwh": back_on,
        }
        inputs = inputs_for(
            name, "sample/TOD", reads, generation="pso/NEBO", facts={"rated_kw": "60"},
            paid_out=state.carry.banked * pays, ending=ending if len(state.history) + 1 == len(usages) else "",
        )  # fmt: skip
        factors = {name: {"fca": Decimal("0.004"), "avoided_on": price, "avoided_off": price}}
        bill, state = price_bill(inputs, state, Sources(LIBRARY, factors))
        of = {
            group: total(x.amount for x in bill.lines if x.group == group) for group in ("credit", "purchase", "energy")
        }
        assert -of["credit"] <= of["energy"]
        used, paid = used - of["credit"], paid + inputs.paid_out - of["purchase"]
        assert earned == used + paid + state.carry.banked
    assert not (ending and state.carry.banked)


@given(st.lists(st.integers(0, 300_000_000), min_size=7, max_size=40), st.integers(0, 450))
def test_standby_and_supplemental_energy_add_up_to_the_meter(pattern, contract):
    facts = {"service_level": "4", "rated_kw": "450", "standby_kw": str(contract), "supplemental_kw": "100"}
    inputs = inputs_for("2026-03", "pso/STANDBY", facts=facts | {"supplemental_tariff": "sample/PL"})
    starts = range(*inputs.period.span(inputs.rules.zone), 900)
    load = Channel.of((start, 900, pattern[place % len(pattern)]) for place, start in enumerate(starts))
    bill, _ = price_bill(inputs, State(), Sources(LIBRARY, {inputs.month: {"fca": Decimal(0)}}, {"delivered": load}))
    assert total(line.quantity for line in bill.lines if line.group == "energy") == bill.measured["kwh"]
    assert abs(bill.measured["kwh"] - load.total) <= Decimal("0.0005")


@given(
    st.sampled_from(["edmond/GS-M", "edmond/GS-TOU", "municipal/GS-02", "oge/PM-TOU"]),
    st.sampled_from(months("2026-01", 12)),
    st.tuples(kwh, kwh, kwh, kwh),
    st.decimals("-0.02", "0.05", places=5),
)
def test_lines_can_be_redone_and_add_up_to_the_total(schedule, name, usage, fuel):
    on, off, kw, kvarh = usage
    reads = {"kwh": on + off + 10, "on_peak_kwh": on, "kw": kw, "kvarh": kvarh}
    inputs = inputs_for(name, schedule, reads, franchise_percent=Decimal(3), tax_percent=Decimal("8.25"))
    factors = {name: dict.fromkeys(("fca", "fca_on", "fca_off", "fca_winter"), fuel)}
    bill, _ = price_bill(inputs, State(), Sources(LIBRARY, factors))
    assert all(line.amount == extend(line.quantity, line.rate) for line in bill.lines)
    assert bill.total == sum(line.amount for line in bill.lines)


def test_credit_is_used_oldest_first_and_offered_when_large_or_old():
    charge, (old, new) = LIBRARY.newest("pso/NEBO").charge_of(CarriedCredit), months("2024-01", 2)
    bank = (Lot(old, Decimal(40)), Lot(new, Decimal(60)))
    assert take(bank, Decimal(50)) == (Lot(new, Decimal(50)),)
    assert payout_offer(charge, bank, old.plus(24)) == ""
    assert "more than 24 months" in payout_offer(charge, bank, old.plus(25))
    assert "over $100" in payout_offer(charge, (*bank, Lot(new, Decimal("0.01"))), new)


def test_credit_follows_a_transfer_and_is_paid_on_closing():
    factors = {name: {"fca": Decimal(0), "avoided_off": Decimal("0.07")} for name in months("2026-01", 2)}
    option = {"generation": "pso/NEBO", "facts": {"rated_kw": "60"}}
    leaving = inputs_for("2026-01", "sample/TOD", {"kwh": 0, "received_kwh": 2000}, ending="transfer", **option)
    bill, state = price_bill(leaving, State(), Sources(LIBRARY, factors))
    assert bill.total == 40
    closing = inputs_for("2026-02", "sample/TOD", {"kwh": 1000, "received_kwh": 0}, ending="closing", **option)
    bill, state = price_bill(
        replace(closing, transfers=(state.carry.transferred("7"),)), State(), Sources(LIBRARY, factors)
    )
    assert (amounts(bill)["Net-billing credit"], amounts(bill)["Credit bank paid"]) == ("-50.00", "-90.00")
    assert state.carry.banked == 0


def test_nebo_nets_fuel_but_not_riders_on_any_time_of_day_base(quote):
    bill = month("2026-07", {"fca_on": "0.05", "fca_off": "0.02", "rider": "0.01"}, kwh=3000, on_peak_kwh=500)
    bill["reads"] |= {"received_kwh": 1600, "received_on_peak_kwh": 600}
    assert amounts(quote("oge/PM-TOU", bill, **NEBO)[0]) == {
        "Customer charge": "42.95",
        "Off-peak energy": "45.00",
        "Off-peak fuel cost adjustment": "30.00",
        "Rider": "30.00",
    }


@pytest.mark.parametrize(
    ("schedule", "generation", "account", "says"),
    [
        ("edmond/GS-M", "pso/NEBO", {"rated_kw": 60}, "needs a time-of-day schedule"),
        ("", "pso/NEBO", {"rated_kw": 60}, "needs a retail schedule"),
        ("sample/TOD", "pso/NEBO", {"rated_kw": "300.1"}, "300 kW or less"),
        ("", "pso/QF", FIRM | {"rated_kw": 301}, "300 kW or less"),
        ("", "pso/QF", FIRM, r"January 2026.*no generated kWh.*production meter"),
        ("pso/STANDBY", "pso/NEBO", STANDBY, "cannot be combined"),
        ("pso/STANDBY", "pso/QF", STANDBY | FIRM, "cannot be combined"),
        ("pso/STANDBY", None, STANDBY | {"standby_kw": 451}, "cannot exceed the generator's rating"),
        ("pso/STANDBY", None, STANDBY | {"standby_kw": "400.5"}, "whole number"),
        ("pso/STANDBY", None, STANDBY | {"qualifying_facility": True}, "not for qualifying facilities"),
        ("pso/STANDBY", None, STANDBY | {"supplemental_kw": 9, "supplemental_tariff": "edmond/GS-M"}, "not permit"),
        ("pso/STANDBY", None, STANDBY | {"supplemental_kw": 9, "supplemental_tariff": "edmond/GS-TOU"}, "not permit"),
        ("pso/STANDBY", None, STANDBY | {"supplemental_kw": 9, "supplemental_tariff": "oge/PM-TOU"}, "not permit"),
        ("pso/STANDBY", None, STANDBY | {"supplemental_kw": 9, "supplemental_tariff": "sample/PL"}, "interval data"),
    ],
)
def test_what_cannot_be_billed_is_refused(quote, schedule, generation, account, says):
    with pytest.raises(Refusal, match=says):
        quote(
            schedule, month("2026-01", kwh=1, received_kwh=0, daily_kw=[0] * 31), generation=generation, account=account
        )


@pytest.mark.parametrize(("count", "repaid"), [(5, None), (6, "2770.20")])
def test_a_firm_producer_who_leaves_early_is_settled_on_the_season_so_far(quote, count, repaid):
    bills = [month(name, generated_kwh=30000) for name in months("2026-01", count)]
    bills[-1]["ending"] = "closing"
    assert amounts(quote("", *bills, generation="pso/QF", account=FIRM)[-1]).get("Firm power true-up") == repaid


def test_interval_data_takes_the_firm_season_by_calendar_date(quote, tmp_path):
    load_file(tmp_path / "a.csv", "2026-05-15", "2026-06-15", 60, generated_kwh=lambda at: 65 * (at.month == 6))
    bill = {"start": "2026-05-15", "end": "2026-06-15", "ending": "closing"}
    (settled,) = quote("", bill, generation="pso/QF", account=FIRM, intervals="a.csv")
    assert list(amounts(settled)) == ["Firm power purchase"]
    assert "is 65.00%" in settled.panels[0].standing


def test_the_supplemental_contract_rises_and_the_highest_kvar_is_shown(quote, tmp_path):
    load_file(tmp_path / "a.csv", "2026-04-01", "2026-05-01", 30, kwh=lambda at: "275.1", kvarh=lambda at: at.day)
    account = STANDBY | {"supplemental_kw": 100, "supplemental_tariff": "sample/PL"}
    rows = dict(quote("pso/STANDBY", month("2026-04"), account=account, intervals="a.csv")[0].panels[-1].rows)
    assert (rows["Standby contract"], rows["Supplemental contract"]) == ("400 kW", "151 kW")
    assert rows["Highest kVAr"] == "60 kVAr"


def best_bill_credits(schedules, ending="", enrolled=lambda name: "2026-01"):
    """All use is on-peak in summer, so that PM-TOU costs more than the sample PM."""
    state, credits = State(), {}
    for place, (name, schedule) in enumerate(zip(months("2026-01", len(schedules)), schedules, strict=True), 1):
        reads = {"kwh": Decimal(1000), "on_peak_kwh": Decimal(1000 * (6 <= name.month <= 9))}
        inputs = inputs_for(
            name, schedule, reads, facts={"enrolled": enrolled(name)}, ending=ending * (place == len(schedules))
        )
        zero = dict.fromkeys(("fca", "fca_on", "fca_off", "fca_winter"), Decimal(0))
        bill, state = price_bill(inputs, state, Sources(LIBRARY, dict.fromkeys(months("2026-01", 40), zero)))
        if credit := amounts(bill).get("Best Bill credit"):
            credits[place] = credit
    return credits


def test_best_bill_is_credited_once_on_the_13th_bill_or_on_closing():
    owed = "-483.80"  # 12 × 12.95 + 4 × (210 − 75) + (30 − 75) + 7 × (21.20 − 45)
    year = ["oge/PM-TOU"] * 12
    assert best_bill_credits([*year, "sample/PM", "sample/PM"]) == {13: owed}
    assert best_bill_credits(year, "closing") == {12: owed}
    assert best_bill_credits(year[:11], "closing") == {}
    assert best_bill_credits([*year[:11], "sample/PM", "sample/PM"]) == {}
    again = best_bill_credits(
        year * 3, enrolled=lambda name: "2026-01" if name.first_day < date(2027, 6, 1) else "2027-06"
    )
    assert again == {13: owed}


def test_a_minimum_looks_back_on_the_kwh_that_were_bought_back(quote):
    first = month("2026-01", kwh=2000, kw=110, received_kwh=0, generated_kwh=2000)
    second = month("2026-02", kwh=100, kw=5, received_kwh=0, generated_kwh=0)
    bills = quote("municipal/GS-02", first, second, generation="pso/QF", account=FIRM | {"firm": False})
    assert bills[1].total == Decimal("212.00")


def test_a_second_bill_in_the_twelfth_month_is_trued_up_too(quote):
    halves = [("2026-12-01", "2026-12-16"), ("2026-12-16", "2027-01-01")]
    december = [{"start": start, "end": end, "reads": {"generated_kwh": 10000}} for start, end in halves]
    bills = [month("2026-07", generated_kwh=1000), *december, month("2027-01", generated_kwh=500)]
    repaid = [amounts(bill).get("Firm power true-up") for bill in quote("", *bills, generation="pso/QF", account=FIRM)]
    assert repaid == [None, "169.29", "153.90", None]


def test_a_second_bill_that_reaches_the_mark_gives_the_true_up_back(quote):
    halves = [("2026-09-01", "2026-09-16", 1000), ("2026-09-16", "2026-10-01", 46000)]
    bills = [{"start": start, "end": end, "reads": {"generated_kwh": made}} for start, end, made in halves]
    account = FIRM | {"agreement_start": "2025-10"}
    repaid = [amounts(bill)["Firm power true-up"] for bill in quote("", *bills, generation="pso/QF", account=account)]
    assert repaid == ["15.39", "-15.39"]
