"""Notes, alerts and recurring charges."""

from tests import towns
from tests.case_bills import amounts
from tests.conftest import clock
from tests.desk_tasks import bill_month, is_sound, set_tax_rate


def test_an_alert_shows_on_the_account_and_the_route_sheet_until_it_ends(in_town):
    clerk, _ = in_town(towns.billed_in_november)
    clerk.click_tab("Notes")
    clerk.fill({"Type": "Alert", "Text": "<b>Dog</b> in the yard"})
    clerk.click("Save Note")
    clerk.click_tab("Services")
    assert "<b>Dog</b> in the yard" in clerk.sees()
    clerk.click("Route Reads")
    clerk.click("Print Route Sheet")
    assert "ALERT: <b>Dog</b> in the yard" in clerk.paper
    assert "kWh 000,020,000" in clerk.paper
    clerk.open("example")
    clerk.click_tab("Notes")
    clerk.click_row("Alert", double=True)
    clerk.fill({"Through": "12/19/26", "Reason": "Wrong account"})
    clerk.press("Ctrl+S", "Ctrl+1")
    assert "Dog" not in clerk.sees()


def test_recurring_charges_go_by_their_days_inside_or_outside_the_tax(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    city = {"name": "City", "effective": "1/1/26", "franchise_percent": "0", "tax_percent": "10"}
    set_tax_rate(desk, city | {"place_untaxed": "true", "reason": "Test"})
    clerk.choose("Recurring Charges")
    clerk.fill(
        {"Name on the bill": "Security light", "Amount per month": "12.40", "Starts on": "11/15/26", "Reason": "Asked"}
    )
    clerk.click("Save Charge")
    assert "billed to Dec 1, 2026" in clerk.beside("Starts on")
    clerk.fill({"Starts on": "12/22/26"})
    clerk.click("Save Charge")
    clerk.fill(
        {
            "Name on the bill": "Round-up",
            "Amount per month": "5",
            "The franchise fee and tax apply to it": False,
            "Reason": "Asked",
        }
    )
    clerk.click("Save Charge")
    clerk.click_tab("Services")
    assert "Security light\n$12.40 a month" in clerk.sees()
    clock.go_to("2027-01-02")
    lines = amounts(bill_month(desk, 1, "2026-12", kwh=20000, kw=70).bill)
    assert list(lines.items())[-3:] == [("Security light", "4.00"), ("Tax", "141.90"), ("Round-up", "5.00")]
    assert is_sound(desk)


def test_a_note_can_be_typed_as_soon_as_the_tab_opens(clerk):
    clerk.open("obrien")
    clerk.click_tab("Notes")
    clerk.type("All paid by Friday")
    clerk.click("Save Note")
    assert "Note | All paid by Friday" in clerk.sees()
