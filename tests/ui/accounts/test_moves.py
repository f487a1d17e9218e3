"""Moving out, moving in and transferring."""

from datetime import date

from edmond_desk.ui.base import destinations as to
from edmond_desk.values.figures import dollars
from tests import account_forms, towns
from tests.case_bills import NO_FUEL, months
from tests.desk_tasks import bill_month, file_of, is_sound, open_account, pay, read_form, set_factors

MOVE_OUT, MOVE_IN = "Move Out and Issue Final Bill", "Open New Tenant's Account"
NEW_TENANT = "A new tenant moves in on the same day"
SOLAR = {"schedule": "edmond/GS-TOU", "generation": "pso/NEBO", "facts": {"rated_kw": "30"}}
SOLAR |= {"registers": ("kwh", "on_peak_kwh", "received_kwh", "received_on_peak_kwh")}


def test_a_new_tenant_shares_the_read_and_inherits_nothing(sit_at, desk):
    old = open_account(desk, start="2026-08-01", meter_number="E77")
    pay(desk, old, 500, **{"for": "deposit"})
    bill_month(desk, old, "2026-08", kwh=20000, kw=180)
    for name in ("2026-09", "2026-10"):
        set_factors(desk, name)
    (clerk := sit_at(desk)).click("Move Out")
    clerk.type("example")
    clerk.press("Return")
    clerk.fill({"Move-out date": "8/20/26"})
    clerk.click(MOVE_OUT)
    assert "The last billed read was on Sep 1, 2026" in clerk.beside("Move-out date")
    clerk.fill({"Move-out date": "9/12/26", "kWh": "27000", "kW demand": "150", "Forwarding address": "9 Far Rd"})
    clerk.fill({"City": "Tulsa", "State": "ok", "ZIP": "74103", NEW_TENANT: True})
    clerk.click(MOVE_OUT)
    left, paper = file_of(desk, old), clerk.paper
    assert "FINAL BILL Service ended on Sep 12, 2026. Your deposit of $500.00" in paper
    assert "9 Far Rd Tulsa, OK 74103" in paper
    assert (left.deposit, left.balance) == (0, sum(bill.total_cents for bill in left.headers) - 500_00)
    assert f"mount due {dollars(left.balance)}" in paper
    clerk.click("Continue to Move In")
    clerk.fill({"Name": "Next Tenant", "Move-in date": "9/11/26"})
    clerk.click(MOVE_IN)
    assert "Two tenants cannot share a meter" in clerk.beside("Move-in date")
    clerk.fill({"Move-in date": "9/12/26"})
    clerk.click(MOVE_IN)
    assert (clerk.customer, file_of(desk, 2).balance) == ("Next Tenant", 0)
    clerk.click("Enter Read")
    clerk.fill({"kWh": "30000", "kW demand": "60"})
    clerk.click("Issue Bill")
    assert "27,000 000,030,000 × 1 3,000 kWh" in clerk.paper
    assert "60 kW × $12.00" in clerk.paper
    clerk.find("E77")
    assert [row[1] for row in clerk.screen.table.rows] == ["Next Tenant", "Example Works"]
    assert is_sound(desk)


def test_move_in_at_an_occupied_address_leads_through_move_out_and_names_the_other_account(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    open_account(desk, name="Hartley Rentals", number="0004177", street="315 E 2nd St")
    clerk.choose("Move In")
    assert "Example Works still has service here" in clerk.sees()
    clerk.click("Continue to Move Out")
    clerk.fill({"kWh": "32000", "kW demand": "70"})
    clerk.click(MOVE_OUT)
    clerk.click("Continue to Move In")
    clerk.fill({"Existing account": "1"})
    assert "Warning: Example Works is the customer who moved out" in clerk.sees()
    clerk.fill({"Existing account": "4177"})
    assert "Hartley Rentals · Account 0004177 · 315 E 2nd St" in clerk.sees()
    clerk.click(MOVE_IN)
    assert (clerk.customer, file_of(desk, 3).premise.street) == ("Hartley Rentals", "5 Elm St")


def test_the_departing_customers_new_account_is_kept_apart_from_the_new_tenant(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    pay(desk, 1, 300, **{"for": "deposit"})
    clerk.click("Move Out")
    clerk.fill({"kWh": "32000", "kW demand": "70", NEW_TENANT: True})
    assert "Open Account at the New Address" not in [offer.title for offer in clerk.screen.available()]
    clerk.fill({"The customer is": "Transferring to a new account"})
    clerk.click(MOVE_OUT)
    assert "Open the customer's new account first" in clerk.beside("The customer is")
    clerk.click("Open Account at the New Address")
    clerk.fill({"Service address": "8 Far Side Ave", "Schedule": "GS-M", "Meter number": "X1"})
    clerk.fill({"Multiplier": "1", "Opening kWh read": "0"})
    clerk.click("Open Account")
    assert "The $300.00 deposit moves to that account." in clerk.sees()
    clerk.click(MOVE_OUT)
    clerk.click("Continue to Move In")
    clerk.fill({"Name": "Next Tenant"})
    clerk.click(MOVE_IN)
    assert [
        (file.customer.name, file.premise.street, file.deposit) for file in (file_of(desk, 2), file_of(desk, 3))
    ] == [
        ("Example Works", "8 Far Side Ave", 300_00),
        ("Next Tenant", "5 Elm St", 0),
    ]


def test_a_move_in_comes_back_as_typed_after_a_phone_call_and_a_restart(in_town, sit_at):
    clerk, desk = in_town(towns.billed_in_november)
    open_account(desk, name="Caller Cafe", street="9 Oak St")
    account_forms.move_out(desk, 1, read_form(desk, 1, "2026-12-20", kwh=12000, kw=70))
    clerk.choose("Move In")
    clerk.fill({"Name": "Next Tenant", "Phone": "405-555-01"})
    clerk.open("caller")
    assert clerk.window.close()
    clerk = sit_at(desk)
    assert clerk.customer == "Caller Cafe"
    clerk.choose("Close Tab")
    assert (clerk.title, clerk.screen.form.values()["phone"]) == ("Move In", "405-555-01")
    clerk.click(MOVE_IN)
    assert clerk.customer == "Next Tenant"


def test_banked_credit_is_offered_follows_a_transfer_and_is_paid_on_closing(sit_at, desk):
    old = open_account(desk, name="Sunny Side", **SOLAR)
    for name in months("2026-01", 3):
        set_factors(desk, name, NO_FUEL | {"avoided_off": "0.035"})
    bill_month(desk, old, "2026-01", **dict.fromkeys(SOLAR["registers"], 0) | {"received_kwh": 4000})
    new = open_account(desk, start="2026-02-10", street="8 Far Side Ave", for_customer_of=old, **SOLAR)
    pay(desk, old, 200, **{"for": "deposit"})
    (clerk := sit_at(desk)).open("5 elm")
    assert "The $140.00 of banked credit may be paid out" in clerk.sees()
    clerk.click("Move Out")
    idle = {"kWh": "0", "On-peak kWh": "0"}
    clerk.fill({"Move-out date": "2/10/26", **idle, "Received kWh": "4000", "Received on-peak kWh": "0"})
    clerk.fill({"The customer is": "Transferring to 0000002"})
    assert "Pay out the $140.00 of credit instead of moving it" in clerk.labels
    clerk.click(MOVE_OUT)
    assert "moves to your new account" in clerk.paper
    assert (file_of(desk, old).first.bank, file_of(desk, new).deposit) == ((), 200_00)
    clerk.open("far side")
    assert "$140.00 of generation credit from account 0000001" in clerk.sees()
    clerk.click("Move Out")
    clerk.fill({"Move-out date": "3/12/26", **idle, "Received kWh": "0", "Received on-peak kWh": "0"})
    clerk.press("Ctrl+Return")
    assert "Moved from account 0000001 $140.00" in clerk.paper
    assert "Paid on this bill −$140.00" in clerk.paper
    closed = file_of(desk, new)
    assert (closed.first.bank, closed.balance, is_sound(desk)) == ((), closed.headers[0].retail_cents - 340_00, True)


def test_a_move_out_on_the_last_read_is_final_and_can_be_undone(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    pay(desk, 1, 300, **{"for": "deposit"})
    clerk.click("Move Out")
    clerk.fill({"Move-out date": "12/1/26"})
    clerk.click(MOVE_OUT)
    assert "FINAL BILL" in clerk.paper
    assert (file_of(desk, 1).balance, is_sound(desk)) == (1415_00 - 300_00, True)
    clerk.window.go(to.AccountOverview(1))
    clerk.click("Move In")
    clerk.click("Undo Move-Out")
    clerk.type("Wrong account")
    clerk.click("Reopen Account")
    file = file_of(desk, 1)
    assert (file.account.end, file.deposit, file.waiting_days, file.balance) == (None, 300_00, [date(2026, 12, 1)], 0)
    assert is_sound(desk)


def test_a_move_out_leads_to_the_waiting_read_and_back_with_what_was_typed(sit_at, desk):
    account = open_account(desk, start="2026-08-01")
    for name in ("2026-08", "2026-09"):
        set_factors(desk, name)
    account_forms.save_reads(desk, account, read_form(desk, account, "2026-09-01", kwh=20000, kw=70))
    (clerk := sit_at(desk)).open("example")
    clerk.click("Move Out")
    clerk.fill({"Move-out date": "9/12/26", "Forwarding address": "9 Far Rd, Apt 2, Broken Arrow, ok 74012"})
    clerk.click("Bill the Waiting Read")
    clerk.click("Issue Bill")
    clerk.click("Close")
    clerk.fill({"kWh": "27000", "kW demand": "70"})
    clerk.click(MOVE_OUT)
    assert "FINAL BILL Service ended on Sep 12, 2026." in clerk.paper
    assert "9 Far Rd, Apt 2 Broken Arrow, OK 74012" in clerk.paper
    assert clerk.window.unfinished == []
