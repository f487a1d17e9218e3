from uuid import uuid4

import pytest

from edmond_desk.desk.accounts.people.owners import SetOwner, set_owner
from edmond_desk.desk.core.session import Desk
from tests import account_forms
from tests.conftest import clock
from tests.desk_tasks import file_of, is_sound, open_account, set_factors, totals
from tests.money_forms import billed_in_february
from tests.order_forms import order, orders_of


@pytest.fixture
def desk(backend):
    """Account 1 was billed on a read of 20,000 on February 1."""
    with Desk.open(backend.made(billed_in_february), "ann", clock) as opened:
        clock.go_to("2026-02-04")
        yield opened


@pytest.fixture
def clerk(sit_at, desk):
    clerk = sit_at(desk)
    clerk.open("example works")
    return clerk


def test_a_reread_goes_on_the_list_and_its_result_offers_the_correction(clerk, desk):
    clerk.choose("New Service Order")
    clerk.fill({"Date": "2/5/26", "Instructions": "Dog in the yard"})
    clerk.click("Open Order")
    assert "Order 1 (re-read) is open for Feb 5, 2026." in clerk.sees()
    clerk.click("Reschedule or Reassign")
    clerk.fill({"Date": "2/4/26", "Assigned to": "Joe"})
    clerk.click("Save")
    clerk.click("Today")
    assert "Today's field work is 1 re-read." in clerk.sees()
    clerk.click("Open Orders")
    clerk.click("Print Work Sheet")
    assert "Dog in the yard" in clerk.paper
    clerk.press("Esc")
    clerk.click("Complete Order")
    clerk.fill({"kWh": "3400"})
    clerk.click("Complete Order")
    assert "on Feb 1, 2026 was too high" in clerk.sees()
    assert totals(desk, 1) == {"2026-01": "1415.00"}
    clerk.click("Correct the Read")
    assert [tab.title for tab in clerk.window.frame.tabs.tabs if tab.is_unfinished] == ["Example Works"]
    clerk.click("Review Changes")
    clerk.click("Confirm and Rebill")
    assert file_of(desk, 1).headers[-1].kwh == 3100  # 3,400 over 34 days, for 31 of them.


def test_a_booked_move_out_waits_for_its_read_and_then_reverts_to_the_landlord(clerk, desk):
    home = open_account(desk, name="Lee Landlord", street="9 Oak St")
    set_owner(desk, SetOwner(uuid4().hex, 1, file_of(desk, home).customer, reverts=True))
    set_factors(desk, "2026-02")
    clerk.click("Move Out")
    clerk.fill(
        {"Move-out date": "2/26/26", "Forwarding address": "7 Far Rd", "City": "Tulsa", "State": "OK", "ZIP": "74103"}
    )
    clerk.click("Book Move-Out")
    assert "Moving out Feb 26, 2026" in clerk.sees()
    assert (file_of(desk, 1).account.end, len(file_of(desk, 1).headers)) == (None, 1)
    clerk.click("Print Work Sheet")
    assert "MOVE-OUT. Not before Feb 26, 2026. Do not turn the service off" in clerk.paper
    clerk.press("Esc")

    clock.go_to("2026-02-27")
    clerk.click("Complete Order")
    assert "Service then reverts to the owner, Lee Landlord." in clerk.sees()
    clerk.fill({"Done by": "Joe", "kWh": "36000", "kW demand": "70"})
    clerk.click("Complete and Issue Final Bill")
    assert "7 Far Rd" in clerk.paper
    left, stay = file_of(desk, 1), file_of(desk, 3)
    assert (left.is_closed, str(left.account.end), str(stay.account.start)) == (True, "2026-02-26", "2026-02-26")
    clerk.open("9 oak")
    assert "Other accounts\n5 Elm St" in clerk.sees()
    assert is_sound(desk)


def test_a_booked_tenant_follows_the_move_out_from_the_same_read(clerk, desk):
    set_factors(desk, "2026-02")
    clock.go_to("2026-02-26")
    clerk.click("Move Out")
    clerk.fill({"A new tenant moves in on the same day": True})
    clerk.click("Book Without a Read")
    clerk.fill({"Name": "Next Tenant", "Phone": "405-555-0142", "Deposit": "150"})
    clerk.click("Book Move-In")
    assert "The payment is on the new account, 0000002." in clerk.sees()
    assert (file_of(desk, 2).deposit, file_of(desk, 2).meters) == (150_00, [])
    clerk.press("Esc")
    assert [one.work for one in orders_of(desk, 1)] == ["Move-out", "Move-in"]
    clerk.click_row("Move-out")
    assert "Do not turn the service off, since the next tenant takes it over" in clerk.sees()
    clerk.click("Complete Order")
    clerk.fill({"Done by": "Joe", "kWh": "36000", "kW demand": "70"})
    clerk.click("Complete and Issue Final Bill")
    assert "for Next Tenant" in clerk.sees()
    tenant = file_of(desk, 2)
    assert (tenant.customer.phone, tenant.deposit, tenant.account.note) == ("405-555-0142", 150_00, "")
    assert (tenant.meters, is_sound(desk)) == (file_of(desk, 1).meters, True)
    assert [(one.id, one.status) for one in orders_of(desk, 2)] == [(2, "completed")]


def test_a_switch_orders_its_meter_and_the_order_makes_the_exchange(clerk, desk):
    order(desk, 1, "other", instructions="Trim the tree")
    account_forms.change_service(desk, 1, {"schedule": "edmond/GS-TOU", "start": "2026-02-01", "reason": "Asked"})
    clerk.click_tab("Orders")
    clerk.click_row("Trim the tree")
    clerk.click("Cancel Order")
    clerk.fill({"Reason": "Not ours"})
    clerk.click("Cancel the Order")
    clerk.click_row("Exchange")
    clerk.click("Complete Order")
    clerk.fill(
        {"Done by": "Joe", "Closing kWh": "22000", "Closing kW demand": "70", "Meter number": "NEW", "Multiplier": "1"}
    )
    clerk.fill({label: "0" for label in clerk.labels if label.startswith("Opening")})
    clerk.click("Complete Order")
    assert "The change of rate schedule takes effect on Feb 4, 2026." in clerk.sees()
    assert [one.status for one in orders_of(desk, 1)] == ["canceled", "completed"]
