"""One account's reads, the bill beside them, and the account's past reads."""

from io import BytesIO

import pdfplumber

from edmond_desk.desk.core.office import current_office
from edmond_desk.ui.base import destinations as to
from tests import account_forms, towns
from tests.case_bills import months
from tests.desk_tasks import account_of, bill_month, file_of, is_sound, open_account, set_factors


def at_the_read(sit_at, desk):
    (clerk := sit_at(desk)).window.go(to.ReadEntry(1))
    clerk.settle()
    return clerk


def total(clerk):
    return clerk.screen.view.headline.total.text()


def test_a_rollover_is_offered(clerk):
    clerk.click("Enter Read")
    clerk.type("pena tire")
    clerk.press("Return")
    clerk.keypad("120")
    assert "rolled over, from 99,850 to 00,120: 10,800 kWh" in clerk.sees()
    clerk.click("Issue Bill")
    assert clerk.beside("Yes, the kWh dials rolled over") == "Confirm the rollover, or correct the read."
    clerk.click("Yes, the kWh dials rolled over")
    clerk.click("Issue Bill")
    assert "kWh, rolled over 99,850 00,120 × 40 10,800 kWh" in clerk.paper


def test_swapped_digits_are_a_likely_mistake(clerk, demo):
    clerk.open("red bud")
    clerk.press("Ctrl+R")
    clerk.keypad("45382")
    assert "45,382 is below the last read, 45,832. This is likely a mistake, not a rollover" in clerk.beside("kWh")
    clerk.press("Ctrl+S")
    assert (clerk.title, file_of(demo, account_of(demo, "red bud")).waiting_days) == ("Enter Read", [])


def test_a_read_far_above_last_year_takes_a_reason_that_the_history_shows(in_town):
    clerk, _ = in_town(towns.a_year_of_seasons)
    clerk.click("Enter Read")
    clerk.keypad("14930")
    assert "Warning: High read. 1,930 kWh is 93% above this time last year (about 1,000 kWh)" in clerk.sees()
    clerk.click("Issue Bill")
    assert "Give a reason" in clerk.beside("Reason")
    clerk.type("New freezer")
    clerk.click("Issue Bill")
    clerk.click_tab("Reads and Usage")
    newest = clerk.screen.table.rows[0]
    assert newest[:10] == ("Dec 1, 2026", "E1", "kWh", "000,014,930", "1", "1,930", "30", "64.3", "Actual", "Nov 2026")
    assert newest[10].startswith("New freezer · Entered by ")
    assert list(clerk.screen.chart.series[0].values) == [*towns.SEASONS, 1930]
    clerk.click_row("Mar 1, 2026", double=True)
    assert (clerk.title, clerk.window.navigator.trail.destination.bill_id) == ("Bills", 4)


def test_a_second_bills_demand_is_questioned_and_so_is_an_old_date(sit_at, desk):
    bill_month(desk, open_account(desk), "2026-01", kwh=20000, kw=80)
    clerk = at_the_read(sit_at, desk)
    assert "That is 294 days ago. For a later read, change the date." in clerk.sees()
    clerk.keypad("40000")
    clerk.keypad("800")
    assert "Warning: High read. 800 kW demand is 900% above the last period (about 80 kW)" in clerk.sees()


def test_a_waiting_read_is_judged_again_when_the_multiplier_changes(clerk, demo):
    account_forms.edit_meter(demo, account_of(demo, "obrien"), {"multiplier": "400", "reason": "Slip"})
    clerk.open("obrien")
    clerk.press("Ctrl+R", "Ctrl+Return")
    assert "Give a reason for the unusual read" in clerk.beside("Reason")


def test_a_daily_demand_with_an_extra_digit_takes_a_reason(clerk):
    clerk.open("prairie wind")
    assert "raised from 600 kW" in clerk.sees()
    clerk.press("Ctrl+R")
    clerk.fill({"Nov 20": "5110"})
    clerk.press("Ctrl+Return")
    assert "unusual demand" in clerk.beside("Reason")


def test_the_power_factor_is_explained_on_screen_and_paper(sit_at, desk):
    open_account(desk, start="2026-07-01", registers=["kwh", "kw", "kvarh"], multiplier="40")
    set_factors(desk, "2026-07")
    clerk = at_the_read(sit_at, desk)
    clerk.keypad("1000")
    clerk.keypad("3")
    clerk.type("750")
    assert total(clerk) == "$3,680.00"
    clerk.click("Show Calculation")
    assert "120 kW × 85 / 80.00 = 127.5 kW" in clerk.sees()
    clerk.click_field("kVArh")
    clerk.press("Enter", "Enter")
    paper = clerk.paper
    assert ("120 kW × 85 / 80.00 = 127.5 kW" in paper, "mount due $3,680.00" in paper, "COPY" in paper) == (
        True,
        True,
        False,
    )
    assert "$3,680.00" in clerk.sees()


def test_the_bill_names_the_month_that_set_its_ratchet(sit_at, desk):
    account = open_account(desk, start="2025-08-01")
    for name in months("2025-08", 5):
        bill_month(desk, account, name, kwh=20000, kw=180 if name == "2025-08" else 90)
    set_factors(desk, "2026-01")
    clerk = at_the_read(sit_at, desk)
    clerk.keypad("120000")
    clerk.keypad("70")
    clerk.click("Show Calculation")
    cause = "of the summer high of 180 kW in August 2025, which is 135 kW"
    assert (total(clerk), cause in clerk.sees()) == ("$1,707.50", True)
    clerk.click("Issue Bill")
    assert cause in clerk.paper


def test_an_estimate_is_printed_large_and_rebilled_when_it_proves_too_high(sit_at, desk):
    bill_month(desk, open_account(desk, dials="5"), "2026-01", kwh=31000, kw=80)
    for name in ("2026-02", "2026-03"):
        set_factors(desk, name)
    clerk = at_the_read(sit_at, desk)
    clerk.click("Estimate")
    assert clerk.screen.form.values()["read.1.kwh"] == "59000"  # 1,000 a day, for 28 days.
    clerk.click("Issue Bill")
    assert "why the meter could not be read" in clerk.beside("Reason")
    clerk.type("Locked gate")
    clerk.click("Issue Bill")
    with pdfplumber.open(BytesIO(clerk.screen.document.pdf)) as document:
        assert document.pages[0].search("ESTIMATED")[0]["chars"][0]["size"] >= 20
    clerk.press("Ctrl+R")
    clerk.fill({"kWh": "54600", "kW demand": "80"})
    clerk.press("Return")
    assert "rolled over" not in clerk.sees()
    assert "The estimate of Mar 1, 2026 was too high" in clerk.sees()
    clerk.click("Rebill the Estimate")
    assert "Energy charge on 11,200 kWh, not 28,000 kWh" in clerk.sees()  # 400 a day in truth.
    clerk.click("Confirm and Rebill")
    assert "our estimate was too high" in clerk.paper
    clerk.press("Esc")
    clerk.click("Issue Bill")
    assert "billed twice" in clerk.paper
    assert ([bill.kwh for bill in file_of(desk, 1).headers], is_sound(desk)) == ([31000, 11200, 12400], True)


def test_the_missing_factor_is_asked_for_under_its_own_issuer(sit_at, desk):
    open_account(desk, "municipal/GS-02", "2026-11-01", ["kwh"])
    clerk = at_the_read(sit_at, desk)
    clerk.keypad("1000")
    assert "Municipal electric department" in clerk.sees()
    clerk.click("Enter the Factor")
    clerk.type("0.0041")
    clerk.press("Ctrl+S")
    assert (clerk.title, list(current_office(desk).factors["2026-11"])) == ("Enter Read", ["municipal/fca"])


def test_saved_reads_are_taken_out_by_blanking_them(sit_at, desk):
    account = open_account(desk, "municipal/GS-02", "2026-11-01", ["kwh"])
    (clerk := sit_at(desk)).open("example")
    for read, says, waiting in (("1000", "The reads are saved", 1), ("", "No read is waiting to be billed.", 0)):
        clerk.press("Ctrl+R")
        clerk.fill({"kWh": read})
        clerk.click("Save Without Billing")
        assert (says in clerk.sees(), len(file_of(desk, account).waiting_days)) == (True, waiting)
