"""Each kind of correction, in the window."""

from decimal import Decimal

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.figures import money
from edmond_desk.values.period import DAY, Period, RevenueMonth
from tests import account_forms
from tests.case_bills import month, months
from tests.conftest import clock
from tests.desk_tasks import (
    bill_month,
    correct,
    everything_in,
    file_of,
    is_sound,
    mistake,
    open_account,
    read_form,
    set_factors,
    totals,
)


def three_months(desk, **more):
    account = open_account(desk, **more)
    for name in months("2026-01", 3):
        bill_month(desk, account, name, kwh=20000, kw=70)
    return account


@pytest.fixture
def billed(backend):
    """Account 1 has three bills of $1,415.00."""
    with Desk.open(backend.made(three_months), "ann", clock) as desk:
        yield desk


@pytest.fixture
def clerk(sit_at, billed):
    clerk = sit_at(billed)
    clerk.open("example")
    clerk.choose("Cancel and Rebill")
    return clerk


def test_one_correction_rebills_each_bill_that_the_ratchet_reached_and_prints_them_with_the_letter(sit_at, desk):
    account = open_account(desk, start="2025-08-01")
    for name, kw in zip(months("2025-08", 6), (180, 100, 90, 140, 70, 70), strict=True):
        bill_month(desk, account, name, kwh=20000, kw=kw)
    before, clerk = totals(desk, account), sit_at(desk)
    assert before["2026-01"] == "1707.50"
    clerk.open("example")
    clerk.click_tab("Bills")
    clerk.click_row("Aug 2025")
    clerk.click("Cancel and Rebill")
    clerk.fill({"kW demand": "108", "Reason": "Digits swapped"})
    clerk.click("Review Changes")
    assert [row[1][:3] for row in clerk.screen.table.rows] == ["Aug", "Sep", "Oct", "Dec", "Jan"]
    assert "Capacity charge on 81 kW, not 135 kW | $1,707.50 | $1,464.50 | −$243.00" in clerk.sees()
    assert totals(desk, account) == before
    clerk.click("Confirm and Rebill")
    assert (clerk.title, clerk.screen.document.piece_pages) == ("Correction letter and 5 corrected bills", (1,) * 6)
    letter, *bills = clerk.paper.split("Electric Bill")
    assert ("We have corrected 5 bills" in letter, "$1,707.50 $1,464.50" in letter) == (True, True)
    assert [bill.partition("replaces bill ")[2][:7] for bill in bills] == [f"000000{old}" for old in (1, 2, 3, 5, 6)]
    assert totals(desk, account)["2026-01"] == "1464.50"
    balance = money(sum(map(Decimal, totals(desk, account).values())))
    assert f"Your balance is now {balance}" in letter
    assert clerk.paper.rpartition("Amount due ")[2].startswith(balance)
    clerk.click("Back")
    assert balance in clerk.sees()
    clerk.click_row("Jan 2026, canceled", double=True)
    assert ("CANCELED" in clerk.paper, "$1,707.50" in clerk.paper) == (True, True)
    clerk.click("Back")
    clerk.click("Explain Bill")
    assert "This bill was canceled. Its charges for January 2026 were $1,707.50" in clerk.sees()
    assert is_sound(desk)


def test_a_multiplier_is_corrected_from_a_bill_on(clerk, billed):
    clerk.fill({"What was wrong": "A meter's mult", "Correct multiplier": "2", "First bill affected": "February"})
    clerk.fill({"Last bill affected": "The latest", "Reason": "Plate"})
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert "the multiplier of meter" in clerk.paper
    assert totals(billed, 1) == {"2026-01": "1415.00", "2026-02": "2780.00", "2026-03": "2780.00"}
    assert file_of(billed, 1).meters[0].multiplier == 2
    assert is_sound(billed)


def test_a_schedule_is_corrected_from_a_bill_on(clerk, billed, quote):
    clerk.fill({"What was wrong": "The rate schedule", "First bill affected": "February"})
    clerk.fill({clerk.screen.form.rows["schedule"].field.label: "GS-02", "Reason": "Form lost"})
    clerk.press("Ctrl+S")
    assert "Billed on GS-02" in clerk.sees()
    clerk.press("Ctrl+Return")
    right = str(quote("municipal/GS-02", month("2026-02", kwh=20000, kw=70))[0].total)
    assert totals(billed, 1) == {"2026-01": "1415.00", "2026-02": right, "2026-03": right}
    assert file_of(billed, 1).first.assignment.schedule == "municipal/GS-02"
    assert is_sound(billed)


def test_a_wrong_fuel_factor_is_corrected_for_all_its_accounts_at_once(sit_at, billed):
    three_months(billed, name="Second")
    before, clerk = totals(billed, three_months(billed, schedule="municipal/GS-02")), sit_at(billed)
    clerk.window.go(to.MonthlyFactors(RevenueMonth("2026-02")))
    clerk.settle()
    clerk.click("Correct a Billed Factor")
    clerk.fill({"Factor": "City of Edmond", "Correct value": "0.004", "Reason": "Notice misread"})
    clerk.click("Review Changes")
    assert all(figure in clerk.sees() for figure in ("2 accounts", "$2,830.00", "$2,990.00", "+$160.00"))
    clerk.click("Confirm and Rebill")
    first, second = clerk.paper.split("We have corrected 1 bill")[1:]
    assert ("Account 0000001 · February" in first, "Account 0000002 · February" in second) == (True, True)
    right = {"2026-01": "1415.00", "2026-02": "1495.00", "2026-03": "1415.00"}
    assert [totals(billed, account) for account in (1, 2, 3)] == [right, right, before]
    assert is_sound(billed)


def test_a_day_s_demand_is_corrected_with_the_contract_that_it_raised(sit_at, desk):
    facts = {"service_level": "5", "rated_kw": "500", "standby_kw": "100"}
    account = open_account(desk, "pso/STANDBY", registers=("kwh",), facts=facts)
    for name, peak in (("2026-01", 410), ("2026-02", 90)):
        set_factors(desk, name)
        days = Period.of_month(RevenueMonth(name)).dates()
        form = read_form(desk, account, days[-1] + DAY, kwh=500) | {f"day.{day}": "0" for day in days}
        account_forms.issue_bill(desk, account, form | {f"day.{days[4]}": str(peak)})
    (clerk := sit_at(desk)).window.go(to.CancelAndRebill(account))
    clerk.fill({"What was wrong": "A day's", "Date": "1/5/26", "Correct demand, kW": "41", "Reason": "Extra zero"})
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert "We have corrected 2 bills" in clerk.paper
    assert file_of(desk, account).first.raised_contracts == {}
    assert is_sound(desk)


def test_the_last_bill_is_canceled_and_its_reads_wait(clerk, billed):
    clerk.fill({"What was wrong": "The last bill", "Reason": "Billed too early"})
    clerk.click("Cancel the Bill")
    assert "Bill 0000003 is canceled." in clerk.sees()
    assert (list(totals(billed, 1)), len(file_of(billed, 1).waiting_days)) == (["2026-01", "2026-02"], 1)


def test_a_corrected_read_shows_its_usage_and_is_questioned(clerk):
    clerk.fill({"kWh": "40700"})
    assert ("Usage: 700 kWh" in clerk.sees(), "Low read. 700 kWh" in clerk.sees()) == (True, True)


def test_a_read_beyond_the_next_is_refused_beside_its_field_and_stores_nothing(clerk, billed):
    before = everything_in(billed)
    clerk.fill({"Read date": "Feb 1", "kWh": "41000", "Reason": "Sheet"})
    clerk.press("Ctrl+S")
    assert "higher than the next read, 000,040,000 on Mar 1, 2026" in clerk.beside("kWh")
    assert everything_in(billed) == before


def test_a_correction_keeps_the_one_that_another_counter_made_meanwhile(clerk, billed):
    clerk.fill({"kW demand": "75", "Reason": "Misread"})
    key = clerk.screen.form.values()["read"]
    correct(billed, mistake(billed, 1, {"kind": "read", "read": key, f"{key}/kwh": "59000", "reason": "Slip"}))
    clerk.press("Ctrl+S")
    assert "ann changed this account" in clerk.sees()
    clerk.press("Ctrl+S", "Ctrl+Return")
    last = file_of(billed, 1).headers[-1]
    assert (last.kwh, last.kw) == (19000, 75)


def test_a_rebill_that_is_stopped_says_what_became_of_it(clerk, billed):
    clerk.fill({"kW demand": "75", "Reason": "Misread"})
    clerk.press("Ctrl+S")
    with billed.writing():
        clerk.press("Ctrl+Return", "Ctrl+.", wait=False)
    clerk.settle()
    assert "Rebilling was stopped before it was done" in clerk.sees()
    assert file_of(billed, 1).headers[-1].kw == 70


def test_an_account_with_nothing_to_correct_says_so(sit_at, desk):
    open_account(desk, registers=(), intervals="true")
    (clerk := sit_at(desk)).open("example")
    clerk.choose("Cancel and Rebill")
    assert "no read or bill to correct yet" in clerk.sees()
