"""A town's first days after converting, in the window."""

from tests import homes
from tests.desk_tasks import file_of, is_sound

FILES = {
    "rates": """Schedule,Service,Effective,Charge,Per,Meter Size,Up To,Price
RES,electric,2020-01-01,Energy,kWh,,,0.10
WA,water,2020-01-01,Meter charge,month,3/4 in,,13.00
WA,water,2020-01-01,Water,CCF,,,3.00
TR,trash,2020-01-01,Cart,unit,,1,16.00
TR,trash,2020-01-01,Cart,unit,,,7.00
ST,stormwater,2020-01-01,Drainage,day,,,0.10
""",
    "customers": """Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date
1,Alma Reyes,1 Pecan St,Edmond,OK,73003,RES,E1,5,1,2021-03-08
2,Gus Pratt,2 Pecan St,Edmond,OK,73003,,,,,2021-03-08
""",
    "services": """Account,Schedule,Meter,Dials,Multiplier,Meter Size,Units
1,WA,W1,5,100,3/4 in,
1,TR,,,,,2
2,TR,,,,,2
2,ST,,,,,
""",
    "reads": "Meter,Read Date,kWh Read\nE1,2026-11-08,1000\nE1,2026-12-08,2000\n",
    "water": "Meter,Read Date,Water Read\nW1,2026-11-08,400\n",
}


def test_each_hold_leads_to_its_remedy_and_the_town_is_billed(sit_at, desk, tmp_path):
    clerk = sit_at(desk)
    with clerk.hurrying():
        clerk.choose("Import a File")
        for name, text in FILES.items():
            (path := tmp_path / f"{name}.csv").write_text(text)
            clerk.drop(path)
            clerk.click("Import")
            assert "Converting from another system" in clerk.sees()
        clerk.choose("Tax Districts")
        clerk.fill({"Name": "In town", "Effective date": "1/1/26", "Franchise fee (%)": "0"})
        clerk.fill({"Sales tax differs by jurisdiction or class": True, "Jurisdiction 1 name": "State"})
        clerk.fill({"Jurisdiction 1 rate (%)": "4", "Jurisdiction 1 taxes": "Only some"})
        clerk.fill({"Jurisdiction 1 tax on Residential": True})
        clerk.fill({"Assign the 2 accounts with no district to this one": True, "Reason": "Ord. 4"})
        clerk.click("Save Rates")
        clerk.choose("Billing Run")
        clerk.click_row("No revenue class")
        clerk.click("Set the Classes")
        clerk.fill({"RES · Electric": "Residential", "Reason": "Ord. 3"})
        clerk.click("Save Classes")
        clerk.choose("Billing Run")
        clerk.click_row("Missing a read")
        clerk.click("Enter the Read")
        clerk.type("407")  # The cursor is in the one read that is missing.
        clerk.click("Save Without Billing")
        clerk.click("Issue 2 Bills")
    assert [file_of(desk, account).balance for account in (1, 2)] == [104_00 + 34_00 + 23_00, 23_00 + 3_00]
    assert is_sound(desk)


def test_a_move_at_an_address_with_no_meter_bills_no_old_month_and_counts_the_carts(sit_at, desk):
    for name in ("rates", "customers", "services"):
        homes.take_in_text(desk, FILES[name])
    clerk = sit_at(desk)
    with clerk.hurrying():
        clerk.open("Gus Pratt")
        clerk.choose("Move Out")
        clerk.click("Move Out and Issue Final Bill")
        assert "how far the old system billed it" in clerk.sees()
        assert file_of(desk, 2).account.end is None
        clerk.choose("Edit Account")
        clerk.fill({"Billed by the old system to": "11/20/26", "Reason": "Last old bill"})
        clerk.press("Ctrl+S")
        clerk.choose("Move Out")
        clerk.fill({"A new tenant moves in on the same day": True})
        clerk.click("Move Out and Issue Final Bill")
        assert file_of(desk, 2).balance == 23_00 + 3_00
        clerk.click("Continue to Move In")
        assert clerk.tab_to("Trash units").text() == "2"
        clerk.fill({"Name": "New Tenant", "Trash units": "some"})
        clerk.click("Open New Tenant's Account")
        assert clerk.beside("Trash units")
        clerk.fill({"Trash units": "1"})
        clerk.click("Open New Tenant's Account")
    assert "Trash TR (1 unit), Stormwater ST" in clerk.sees()
    assert is_sound(desk)
