"""Water, sewer and trash in the workshop, and the rate sheet in the window."""

import pytest

from edmond_desk.desk.core.office import current_office
from tests import homes
from tests.desk_tasks import bill_month, everything_in
from tests.ui.rates.test_workshop import NAMED, start_from


@pytest.fixture
def home(desk):
    homes.offer_schedules(desk)
    account = homes.open_home(desk)
    for month in ("2026-01", "2026-02"):
        bill_month(desk, account, month, kwh=1000, gallons=4000)
    return account


def test_a_supervisor_makes_water_sewer_and_other_schedules(sit_at, desk):
    clerk = sit_at(desk)
    start_from(clerk, "Water")
    clerk.fill({"Name": "Water", "Code": "W-9", **NAMED, "Priced per": "CCF", "Meter sizes": '5/8", 1.5'})
    clerk.fill({"Price, 5/8 in meter": "15", "Price, 1 1/2 in meter": "30"})
    clerk.fill({"Block 1 ends at": "500", "Block 1 price": "2", "Price for the rest": "3"})
    assert "Total\n$31.00" in clerk.sees()  # 700 cubic feet on the smaller meter.
    clerk.click("Enter the charges' names in Spanish")
    clerk.fill({"Base charge": "Cuota fija"})
    clerk.click("Review and Publish")
    clerk.click("Publish Effective Jan 1, 2026")
    assert "Base charge, 1 1/2 in meter\n$30.00 per month" in clerk.sees()
    assert "Water, up to 500 cu ft\n$2.00 per CCF" in clerk.sees()
    assert current_office(desk).language("es").phrases["Base charge"] == ("Cuota fija",)

    start_from(clerk, "Sewer on winter")
    clerk.fill({"Name": "Sewer", "Code": "S-9", **NAMED, "Price": "12"})
    clerk.press("Tab")
    clerk.fill({"Price": "4", "Default": "800", "Cap": "600", "Months averaged": "December, February to March"})
    assert "Total\n$36.00" in clerk.sees()
    clerk.click("Review and Publish")
    clerk.click("Publish Effective Jan 1, 2026")
    assert "With no full winter\n800 cu ft" in clerk.sees()

    start_from(clerk, "Another")
    clerk.fill({"Name": "Light", "Code": "L", **NAMED, "Service": "Security Light", "Price": "9"})
    clerk.fill({"Add a charge": "Charge per unit"})
    clerk.fill({"Price": "2"})
    assert "Total\n$11.00" in clerk.sees()
    assert clerk.screen.drafted.tariff.service == "security_light"


def test_a_price_change_reaches_every_home(sit_at, desk, home, tmp_path):
    clerk = sit_at(desk)
    clerk.click("Rate Schedules")
    clerk.click_row("T-1", double=True)
    clerk.fill({"Effective date": "3/1/26", "Authority": "Ordinance 9", "Price": "20"})
    clerk.click("Review and Publish")
    assert [tuple(row[1:4]) for row in clerk.screen.table.rows] == [("$36.00", "$40.00", "+$4.00")]
    clerk.click("Publish Effective Mar 1, 2026")

    path = tmp_path / "rates.csv"
    clerk.save_as(lambda: clerk.click("Export Rate Sheet"), path)
    assert "It leaves out GS-M" in clerk.sees()
    lines = path.read_text("utf-8-sig").replace("1000 gal,,,,5.00", "1000 gal,,,,5.50").replace(",4.00,", ",4.25,")
    path.write_text(lines.replace(",sewer,,", ",sewer,3/1/2026,"))
    before = everything_in(desk)
    clerk.click("Import Rates")
    clerk.drop(path)
    assert "Bills have been issued on W-1" in clerk.sees()
    path.write_text(path.read_text().replace(",water,,", ",water,3/1/2026,"))
    clerk.click("Read Again")
    assert ["W-1", "New version", "5,000 gal", "$40.00", "$42.50", "+$2.50"] in map(list, clerk.screen.view.table.rows)
    clerk.click("Effect on Customers")
    assert ("W-1: Water", "$5.00 per 1,000 gal", "$5.50 per 1,000 gal") in clerk.screen.changes.rows
    assert [tuple(row[1:4]) for row in clerk.screen.table.rows] == [("$142.00", "$149.00", "+$7.00")]
    assert everything_in(desk) == before
    clerk.click("Import")
    assert "Imported 3 rate schedules." in clerk.sees()
    assert str(bill_month(desk, home, "2026-03", kwh=1000, gallons=4000).bill.total) == "204.50"
