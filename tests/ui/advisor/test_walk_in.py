"""Estimates for someone with no account."""

from tests.case_bills import months
from tests.desk_tasks import everything_in, set_factors
from tests.ui.advisor.test_compare_rates import download


def type_three_bills(clerk):
    clerk.fill({"Current schedule": "GS-M", "Bill 1, from": "1/1/26"})
    for row, end in enumerate(("2/1/26", "3/1/26", "4/1/26"), 1):
        clerk.fill({f"Bill {row}, to": end, f"Bill {row}, kWh": "20,000", f"Bill {row}, kW demand": "70"})


def test_three_old_bills_give_a_comparison_and_a_solar_year_and_store_nothing(sit_at, desk):
    for name in months("2026-01", 2):
        set_factors(desk, name)
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.choose("Walk-In Estimate")
    clerk.click("Compare Rates")
    assert "Choose the schedule" in clerk.beside("Current schedule")
    type_three_bills(clerk)
    clerk.fill({"Bill 3, estimated": True})
    clerk.press("F5")
    clerk.click_row("GS-TOU")
    assert "GS-TOU would save you $1,001.70 over these 3 months." in clerk.sees()
    clerk.click("Print Estimate")
    phrases = ("PM-TOU: It is for municipal pumping", "Only 3 of 12 months", "reads of Mar 2026 were estimated")
    assert [
        text for text in (*phrases, "taken as three-phase and commercial", "March 2026") if text not in clerk.paper
    ] == []
    clerk.press("Esc")
    clerk.click("Solar, Battery or Car")
    clerk.fill({"Solar size, kW": "20", "Quote": "30000"})
    phrases = (
        "about 30,4",
        "kWh a year",
        "There is no bill for 9 of the 12 months",
        "The $30,000 quote would pay for itself",
    )
    assert [text for text in phrases if text not in clerk.sees()] == []
    clerk.press("Esc", "Esc")
    assert not clerk.window.unfinished
    clerk.click("Next Customer")
    assert not clerk.screen.form.changes()
    assert everything_in(desk) == before


def test_a_bill_that_cannot_be_right_is_marked(sit_at, desk):
    clerk = sit_at(desk)
    clerk.press("F2")
    clerk.fill({"Current schedule": "GS-TOU", "Bill 1, from": "7/1/26", "Bill 1, to": "8/1/26", "Bill 1, kWh": "100"})
    clerk.fill({"Bill 1, on-peak kWh": "200"})
    clerk.press("F5")
    assert "cannot be more than all kWh" in clerk.beside("Bill 1, on-peak kWh")


def test_an_interval_file_gives_an_exact_figure(sit_at, desk, tmp_path):
    set_factors(desk, "2026-07")
    clerk = sit_at(desk)
    clerk.press("F2")
    clerk.drop(download(tmp_path / "usage.xml"))
    clerk.fill({"Current schedule": "GS-M"})
    clerk.press("F5")
    assert "GS-TOU | $3,857.20" in clerk.sees()
