"""Solar, Battery or Car, and the data that the advisor rests on."""

from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import destinations as to
from tests.advice.loads import pvwatts_file
from tests.conftest import clock
from tests.desk.advisor.test_local_model_and_solar import night_town
from tests.desk_tasks import account_of, everything_in
from tests.documents.test_bill import assert_tidy, pages_of


def test_solar_is_shown_month_by_month_under_each_option_with_its_payback_on_one_page(clerk, demo):
    before = everything_in(demo)
    clerk.open("obrien")
    clerk.choose("Solar, Battery or Car")
    clerk.fill({"Solar size, kW": "8", "Quote": "16,000"})
    options = {"GS-TOU with NEBO", "GS-M with QF, net sale", "GS-M with QF, gross sale"}
    assert {row[0] for row in clerk.screen.table.rows} == options
    clerk.click_row("GS-M with QF, net sale")
    sentence = clerk.screen.answer.sentence.text()
    assert sentence.startswith("8 kW of solar on GS-M with QF, net sale would likely save you $")
    clerk.click("Months")
    assert [column.title for column in clerk.screen.months.columns][1:] == [
        "Solar kWh",
        "Today",
        "GS-M with QF, net sale",
    ]
    assert (len(clerk.screen.months.rows), clerk.screen.months.rows[-1][:2]) == (13, ("Total", "12,168"))
    clerk.click("Print Estimate")
    (page,) = pages_of(clerk.screen.document.pdf)
    assert_tidy(page)
    phrases = (
        sentence,
        "The $16,000 quote would pay for itself in",
        "tilted 20°, facing south",
        "Oklahoma City",
        *options,
    )
    assert [text for text in phrases if text not in clerk.paper] == []
    assert everything_in(demo) == before


def test_a_size_past_an_options_limit_is_named_and_a_half_given_battery_is_asked_for(clerk, demo):
    clerk.window.go(to.EquipmentEstimate(account_of(demo, "post oak")))
    clerk.settle()
    clerk.fill({"Solar size, kW": "250"})
    clerk.click_row("GS-TOU with NEBO")
    assert all(text in clerk.sees() for text in ("is not available with 250 kW of solar", "125 % of the peak demand"))
    clerk.fill({"Solar size, kW": "", "Battery power, kW": "5"})
    assert "Enter the battery's storage in kWh." in clerk.sees()
    clerk.fill({"Battery storage, kWh": "9", "Miles a day": "9"})
    assert "A 9 kWh battery and an electric car on " in clerk.sees()
    assert {row[0] for row in clerk.screen.table.rows} == {"GS-M", "GS-02", "GS-TOU"}


def test_a_supervisor_fits_the_model_and_imports_a_download(sit_at, backend, tmp_path):
    with Desk.open(backend.made(night_town), "ann", clock) as desk:
        clerk = sit_at(desk)
        clerk.choose("Advisor Data")
        clerk.click("Fit to Our Meters")
        assert "The new fit is closer. Each of 10 meters" in clerk.sees()
        clerk.click("Use the New Fit")
        assert "In use: a fit on 10 of your own meters." in clerk.sees()
        clerk.click("Use the Built-In Model")
        assert "In use: the built-in model" in clerk.sees()
        clerk.drop(pvwatts_file(tmp_path / "pvwatts.csv"))
        assert "SUNVILLE, AZ | 20° | 180°" in clerk.sees()
        clerk.click("Use Oklahoma City")
        assert "In use: the built-in table for Oklahoma City." in clerk.sees()
