"""Entering the month's factors, and setting up riders."""

from decimal import Decimal

from edmond_desk.desk.core.office import current_office
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.period import RevenueMonth
from tests.desk_tasks import bill_month, enter_factors, open_account, set_factors


def test_a_factor_is_entered_beside_its_past_values_and_cents_are_caught(sit_at, desk):
    enter_factors(desk, "2026-10", {"municipal/fca": "0.0039"})
    clerk = sit_at(desk)
    clerk.window.go(to.MonthlyFactors(RevenueMonth("2026-11"), "municipal/fca"))
    clerk.type("0.41")
    assert "October 2026\n0.0039" in clerk.sees()
    clerk.click("Save Factors")
    assert "That is 41¢ per kWh" in clerk.sees()
    clerk.type("0.0041")
    clerk.click("Save Factors")
    assert "1 factor saved for November 2026" in clerk.sees()
    assert current_office(desk).factors["2026-11"] == {"municipal/fca": Decimal("0.0041")}


def test_a_factor_changed_at_another_counter_is_not_overwritten_unseen(sit_at, desk):
    (clerk := sit_at(desk)).press("F6")
    key = clerk.screen.place
    clerk.type("0.01")
    enter_factors(desk, "2026-12", {key: "0.02"})
    clerk.press("Ctrl+S")
    assert "to 0.02 while you had it open" in clerk.sees()
    assert current_office(desk).factors["2026-12"] == {key: Decimal("0.02")}
    clerk.fill({"Source or reason": "Corrected notice"})
    clerk.press("Ctrl+S")
    assert current_office(desk).factors["2026-12"] == {key: Decimal("0.01")}


def test_a_rider_is_added_priced_and_ended(sit_at, desk):
    account, clerk = open_account(desk, start="2026-11-01"), sit_at(desk)
    set_factors(desk, "2026-11")
    clerk.choose("Riders")
    clerk.fill({"Name on the bill": "Storm rider", "First month": "11/2026", "Reason": "Resolution 4"})
    clerk.click("Save Rider")
    clerk.click_row("Storm rider", double=True)
    clerk.fill({"Last month": "11/2026", "Reason": "Paid off"})
    clerk.click("Save Rider")
    assert clerk.screen.table.rows == [("Storm rider", "City of Edmond", "Nov 2026 to Nov 2026")]
    clerk.click("Fuel and Other Factors")
    assert "Storm rider" not in clerk.labels
    clerk.click("Previous Month")
    clerk.fill({"Storm rider": "0.002"})
    clerk.click("Save Factors")
    lines = bill_month(desk, account, "2026-11", kwh=20000, kw=70).bill.lines
    assert (lines[-1].label, lines[-1].amount) == ("Storm rider", 40)
