"""Setting up jurisdictions, classes and funds, and seeing them on the ledger and the reports."""

from tests import homes
from tests.clock import clock
from tests.desk_tasks import bill_month, pay


def test_a_town_sets_up_its_taxes_classes_and_funds(sit_at, desk):
    clock.go_to("2026-02-02")
    homes.offer_schedules(desk)
    home, clerk = homes.open_home(desk), sit_at(desk)
    with clerk.hurrying():
        clerk.choose("Revenue Classes")
        clerk.click("Add or Rename a Class")
        clerk.fill({"Name": "Senior", "Sector": "Residential", "Reason": "Ord. 3"})
        clerk.click("Save Class")
        clerk.press("Esc")
        clerk.fill({"R-1 · Electric": "Residential", "Reason": "Ord. 3"})
        clerk.click("Save Classes")
        assert "1 schedule changed class" in clerk.sees()

        clerk.choose("Tax Districts")
        clerk.fill({"Name": "In town", "Effective date": "1/1/26", "Franchise fee (%)": "0"})
        clerk.fill({"Sales tax differs by jurisdiction or class": True, "Jurisdiction 1 name": "City"})
        clerk.fill({"Jurisdiction 1 rate (%)": "4", "Jurisdiction 1 tax on trash": True})
        clerk.fill({"Jurisdiction 1 taxes": "Only some", "Jurisdiction 1 tax on Residential": True})
        clerk.fill({"Assign the 1 account with no district to this one": True, "Reason": "Ord. 4"})
        clerk.click("Save Rates")
        assert "City: 4% on electric and trash (Residential)" in clerk.sees()

        clerk.choose("Journal Codes")
        clerk.fill({"Fund": "Water", "Water revenue": "520-4100", "Reason": "Chart"})
        clerk.click("Save Codes")
        assert "1 journal code changed in the water fund" in clerk.sees()
        clerk.click("Order of Payment")
        clerk.fill(
            {"A partial payment pays": "The services in", "Electric": "Fourth", "Trash": "First", "Reason": "Vote"}
        )
        clerk.click("Save Order")
        assert "pays trash, then water, then sewer, then electric" in clerk.sees()

        clerk.open("Example Household")
        clerk.click_tab("Services")
        clerk.choose("Change Revenue Class")
        clerk.fill({"Trash class": "Senior", "Reason": "Age 70"})
        clerk.click("Save Classes")
        bill_month(desk, home, "2026-01", kwh=1000, gallons=4000)
        pay(desk, home, 60)
        clerk.choose("Ledger")
        assert "Owed by service: electric $114.40, sewer $29.00." in clerk.sees()
        assert "credits water $35.00, sewer $7.00, trash $18.00." in clerk.sees()

        clerk.choose("Reports")
        clerk.fill({"Report": "Journal summary", "Month": "January 2026"})
        assert "Water | 520-4100 | Water revenue" in clerk.sees()
        clerk.fill({"Report": "Electric sales"})
        assert "Residential | Residential | $110.00 | 1 | 1" in clerk.sees()
        clerk.click("Previous Year")
        assert "EIA-861 · 2025" in clerk.sees()
