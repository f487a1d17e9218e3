"""Money at the counter, notices and orders, by keyboard."""

import pytest

from tests.conftest import clock
from tests.making import amounts, bill_month, is_sound, open_account, set_tax_rate


@pytest.fixture
def owing(sit_at, desk):
    """At the open account, which owes $1,415.00 by January 9."""
    bill_month(desk, open_account(desk, start="2026-11-01"), "2026-11", kwh=20000, kw=70)
    clerk = sit_at(desk)
    clerk.open("example")
    return clerk


def test_an_alert_shows_on_the_account_and_the_route_sheet_until_it_ends(owing):
    owing.press("Ctrl+W")
    owing.fill({"Kind": "Alert", "Text": "<b>Dog</b> in the yard"})
    owing.press("Ctrl+S", "Esc")
    assert "<b>Dog</b> in the yard" in owing.sees()
    owing.press("F4", "Ctrl+P")
    assert "ALERT: <b>Dog</b> in the yard" in owing.paper
    assert "kWh 000,020,000" in owing.paper
    owing.open("example")
    owing.press("Ctrl+W", "Ctrl+L", "Return")
    owing.fill({"Through": "12/19/26", "Reason": "Wrong account"})
    owing.press("Ctrl+S", "Esc")
    assert "Dog" not in owing.sees()


def test_recurring_charges_go_by_their_days_inside_or_outside_the_tax(owing, desk):
    rates = {
        "name": "City",
        "effective": "1/1/26",
        "franchise_percent": "0",
        "tax_percent": "10",
        "place_untaxed": "true",
    }
    set_tax_rate(desk, rates | {"reason": "Test"})
    owing.press("Ctrl+J", "Ctrl+T")
    owing.fill(
        {"Name on the bill": "Security light", "Each month": "12.40", "Starts on": "11/15/26", "Reason": "Asked"}
    )
    owing.press("Ctrl+S")
    assert "billed to Dec 1, 2026" in owing.beside("Starts on")
    owing.fill({"Starts on": "12/22/26"})
    owing.press("Ctrl+S")
    owing.fill(
        {"Name on the bill": "Round-up", "Each month": "5", "Franchise and tax apply to it": False, "Reason": "Asked"}
    )
    owing.press("Ctrl+S")
    clock.go_to("2027-01-02")
    lines = amounts(bill_month(desk, 1, "2026-12", kwh=20000, kw=70).bill)
    assert list(lines.items())[-3:] == [("Security light", "4.00"), ("Tax", "141.90"), ("Round-up", "5.00")]
    assert is_sound(desk)
