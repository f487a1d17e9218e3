"""A town with no electricity, which bills whole CCF and carries the rest."""

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle.billing_run import trial_run
from edmond_desk.desk.imports.shadow import shadow_run
from edmond_desk.desk.workshop.impact import impact_of_all
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.period import RevenueMonth
from tests import homes
from tests.conftest import clock
from tests.desk_tasks import file_of, is_sound

FILES = (
    """Schedule,Service,Effective,Charge,Per,Meter Size,Up To,Price,Default,Round Down
W-5,water,2025-01-01,Base charge,month,3/4,,11.00,,Yes
W-5,water,2025-01-01,Water,CCF,,1000,2.00,,
W-5,water,2025-01-01,Water,CCF,,,3.00,,
S-5,sewer,2025-01-01,Base charge,month,,,8.00,,
S-5,sewer,2025-01-01,Sewer,CCF winter average,,,4.00,700,
T-5,trash,2025-01-01,Cart,unit,,,14.00,,
""",
    """Account,Name,Service Address,City,State,ZIP,Schedule,Start Date,Route
1,Example Household,1 Elm St,Edmond,OK,73003,,2025-02-08,4
2,Trash Only,2 Elm St,Edmond,OK,73003,,2025-02-08,4
""",
    """Account,Schedule,Meter,Dials,Multiplier,Meter Size,Units
1,W-5,W1,4,1,3/4,
1,S-5,,,,,
1,T-5,,,,,2
2,T-5,,,,,1
""",
    """Account,From,To,CCF,Amount
1,2025-10-08,2025-11-08,8,27.00
1,2025-11-08,2025-12-08,8,27.00
1,2025-12-08,2026-01-08,4,20.00
""",
    "Meter,Read Date,Reading\nW1,2026-01-08,9700\n",
)


def converted(desk):
    for text in FILES:
        homes.take_in_text(desk, text)


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(converted), "ann", clock) as desk:
        yield desk


def charges(desk, service, account_id=1):
    return [header.total_cents / 100 for header in file_of(desk, account_id).service(service).headers]


def test_a_meter_rolls_over_is_estimated_tests_slow_and_passes_to_a_new_tenant(sit_at, desk):
    clerk = sit_at(desk)

    def go(destination):
        if clerk.title.startswith(("Bill", "Correction", "Meter-test")):
            clerk.press("Esc")
        clerk.window.go(destination)
        clerk.settle()

    go(to.ReadEntry(1))
    clerk.fill({"Cubic feet": "350", "Yes, the cubic feet dials rolled over": True})
    assert "6 CCF × $2.00" in clerk.sees()  # Of 650 cubic feet, 50 are carried.
    clerk.click("Issue Bill")
    go(to.ReadEntry(1))
    clerk.click("Estimate")  # 587, for 28 days.
    clerk.type("Dog")
    clerk.click("Issue Bill")
    assert charges(desk, "water") == [23, 23]

    go(to.RouteReads())
    for keys in ("", "040826", "800", "Away"):
        clerk.keypad(keys)
    go(to.ReadEntry(1))
    clerk.click("Rebill the Estimate")  # The 450 used are spread as 213 and 237.
    clerk.click("Confirm and Rebill")
    go(to.ReadEntry(1))
    clerk.click("Issue Bill")
    assert charges(desk, "water") == [23, 15, 17]
    assert charges(desk, "sewer") == [36, 36, 32.68]  # (800 + 400 + 650) / 3 = 617.
    go(to.BillExplanation(1))
    assert all(says in clerk.sees() for says in ("300 cu ft instead of 200 cu ft", "617 cu ft instead of 700 cu ft"))

    go(to.MeterChange(1))
    clerk.fill({"Exchange date": "4/20/26", "Closing cubic feet": "1000", "Reason": "To test", "Meter number": "W2"})
    clerk.fill({"Dials": "5", "Multiplier": "1", "Opening cubic feet read": "0"})
    clerk.click("Exchange Meter")
    go(to.MeterTestAdjustment(1))
    clerk.fill({"Meter": "Water, W1", "Tested on": "4/20/26", "Registered (%)": "80", "Reason": "Bench test"})
    assert "December 2025 | 800 cu ft | 1,000 cu ft" in clerk.sees()
    assert "November 2025 | 800 cu ft | \n" in f"{clerk.sees()}\n"  # It began over six months before the test.
    balance = file_of(desk, 1).balance
    clerk.click("Review Changes")
    clerk.click("Confirm and Offer Installments")
    # The old system's 1,000 and 500 add $4 and $2. Then 813, 266 and 296 are billed as 8, 2 and 3 CCF, with 75 carried.
    assert charges(desk, "water") == [27, 15, 17]
    assert charges(desk, "sewer") == [36, 36, 38.84]  # (1,000 + 500 + 813) / 3 = 771.
    assert file_of(desk, 1).balance - balance == 16_16
    assert all(says in clerk.paper for says in ("$16.16 higher", "Dec 2025, earlier system", "in installments"))
    clerk.press("Esc")
    assert clerk.title == "Payment Plan"

    go(to.MoveOutEntry(1))
    clerk.fill({"Move-out date": "5/8/26", "Cubic feet": "325", "A new tenant moves in on the same day": True})
    clerk.click("Move Out and Issue Final Bill")
    assert charges(desk, "water")[-1] == 24  # 75 + 200 / 0.8 + 325 is 6.5 CCF, all of it billed.
    clerk.click("Continue to Move In")
    clerk.fill({"Name": "Next Tenant"})
    clerk.click("Open New Tenant's Account")
    clerk.click("Enter Read")
    clerk.fill({"Cubic feet": "1500"})
    clerk.click("Issue Bill")
    assert [charges(desk, service, 3) for service in ("water", "sewer", "trash")] == [[34], [36], [28]]
    assert "so the default of 700 cu ft applies" in clerk.paper and is_sound(desk)


def test_a_meter_with_no_size_is_imported_with_a_warning_and_holds_its_account(desk):
    (warning,) = homes.take_in_text(desk, "Account,Schedule,Meter,Dials,Multiplier\n2,W-5,W9,5,1\n").warnings
    homes.take_in_text(desk, "Meter,Read Date,Reading\nW9,2026-01-08,0\nW9,2026-02-08,500\n")
    held = trial_run(desk, RevenueMonth("2026-02")).outcomes
    assert "no meter size" in warning and any("priced by meter size" in outcome.says for outcome in held)


def test_the_shadow_run_and_a_price_change_reach_accounts_with_no_electricity_or_no_meter(desk):
    assert [(bill.month, bill.new_cents) for bill in shadow_run(desk).listed] == [("2026-01", 19_00)]
    trash = current_office(desk).tariffs.newest(file_of(desk, 2).first.assignment.schedule)
    assert {effect.account: effect.before for effect in impact_of_all(desk, [trash]).effects} == {"1": 84, "2": 168}
