"""The counter scenarios of a month's work, in the real window."""

from io import BytesIO

import pdfplumber

from edmond_desk.values.figures import dollars
from tests.making import (
    NO_FUEL,
    bill_month,
    file_of,
    is_sound,
    months,
    open_account,
    pay,
    set_factors,
)

SOLAR = {"schedule": "edmond/GS-TOU", "generation": "pso/NEBO", "facts": {"rated_kw": "30"}}
SOLAR |= {"registers": ("kwh", "on_peak_kwh", "received_kwh", "received_on_peak_kwh")}


def test_5_a_meter_exchange_adds_the_energy_and_not_the_demand(sit_at, desk):
    open_account(desk, start="2026-07-01", meter_number="OLD1", dials="5", multiplier="40", **{"register.kwh": "12000"})
    set_factors(desk, "2026-07")
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+T")
    clerk.fill(
        {"Meter": "Exchange OLD1", "Exchanged on": "7/14/26", "Closing kWh": "12400", "Closing kW demand": "2.25"}
    )
    clerk.fill({"Meter number": "NEW1", "Multiplier": "80", "Opening kWh read": "0", "Reason": "Age"})
    clerk.press("Ctrl+S", "Ctrl+R")
    clerk.fill({"Read on": "7/10/26"})
    assert "exchanged on Jul 14" in clerk.sees()
    clerk.fill({"Read on": "8/1/26", "kWh": "150", "kW demand": "1.25"})
    clerk.press("Ctrl+Return")
    paper = clerk.paper
    assert "OLD1 kWh, to 7/14 12,000 12,400 × 40 16,000 kWh" in paper
    assert "NEW1 kWh, from 7/14 00,000 00,150 × 80 12,000 kWh" in paper
    assert ("28,000 kWh ×" in paper, "100 kW × $12.00" in paper, "190" in paper) == (True, True, False)
    assert paper.count("Customer charge") == 1
    assert is_sound(desk)


def test_6_an_estimate_is_printed_large_and_rebilled_when_it_proves_too_high(sit_at, desk):
    account = open_account(desk, dials="5")
    bill_month(desk, account, "2026-01", kwh=31000, kw=80)
    for name in ("2026-02", "2026-03"):
        set_factors(desk, name)
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+R", "Ctrl+T")
    assert clerk.screen.form.values()["read.1.kwh"] == "59000"  # 1,000 a day, for 28 days.
    clerk.press("Ctrl+Return")
    assert "why the meter could not be read" in clerk.beside("Reason")
    clerk.type("Locked gate")
    clerk.press("Ctrl+Return")
    with pdfplumber.open(BytesIO(clerk.screen.document.pdf)) as document:
        assert document.pages[0].search("ESTIMATED")[0]["chars"][0]["size"] >= 20
    clerk.press("Esc", "Ctrl+R")
    clerk.fill({"kWh": "54600", "kW demand": "80"})
    clerk.press("Return")
    assert "rolled over" not in clerk.sees()
    assert "The estimate of Mar 1, 2026 was too high" in clerk.sees()
    clerk.press("Ctrl+Return")
    assert "Energy charge on 11,200 kWh, not 28,000 kWh" in clerk.sees()  # 400 a day in truth.
    clerk.press("Ctrl+Return")
    assert "our estimate was too high" in clerk.paper
    clerk.press("Esc", "Ctrl+Return")
    assert "no kWh is billed twice" in clerk.paper
    assert [each.kwh for each in file_of(desk, account).headers] == [31000, 11200, 12400]
    assert is_sound(desk)


def test_14_a_new_tenant_shares_the_read_and_inherits_nothing(sit_at, desk):
    old = open_account(desk, start="2026-08-01", meter_number="E77")
    pay(desk, old, 500, **{"for": "deposit"})
    bill_month(desk, old, "2026-08", kwh=20000, kw=180)
    for name in ("2026-09", "2026-10"):
        set_factors(desk, name)
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+U")
    clerk.fill({"Moves out on": "8/20/26"})
    clerk.press("Ctrl+Return")
    assert "The last billed read was on Sep 1, 2026" in clerk.beside("Moves out on")
    clerk.fill({"Moves out on": "9/12/26", "kWh": "27000", "kW demand": "150", "Forwarding address": "9 Far Rd"})
    clerk.fill({"City": "Tulsa", "State": "ok", "ZIP": "74103", "A new tenant starts that day": True})
    clerk.press("Ctrl+Return")
    assert "FINAL BILL Service ended on Sep 12, 2026. Your deposit of $500.00" in clerk.paper
    assert "9 Far Rd Tulsa, OK 74103" in clerk.paper
    left = file_of(desk, old)
    assert (left.deposit, left.balance) == (0, sum(each.total_cents for each in left.headers) - 500_00)
    assert f"Amount due {dollars(left.balance)}" in clerk.paper
    clerk.press("Esc")
    clerk.fill({"Name": "Next Tenant", "Service starts": "9/11/26"})
    clerk.press("Ctrl+S")
    assert "Two tenants cannot have one meter on one day" in clerk.beside("Service starts")
    clerk.fill({"Service starts": "9/12/26"})
    clerk.press("Ctrl+S")
    assert (clerk.title, clerk.screen.tiles["Balance"].figure.text()) == ("Next Tenant", "$0.00")
    clerk.press("Ctrl+R")
    clerk.fill({"kWh": "30000", "kW demand": "60"})
    clerk.press("Ctrl+Return")
    assert "27,000 000,030,000 × 1 3,000 kWh" in clerk.paper
    assert "60 kW × $12.00" in clerk.paper
    clerk.find("E77")
    assert [row[1] for row in clerk.screen.table.rows] == ["Next Tenant", "Example Works (moved out)"]
    assert is_sound(desk)


def test_19_banked_credit_is_offered_follows_a_transfer_and_is_paid_on_closing(sit_at, desk):
    old = open_account(desk, name="Sunny Side", **SOLAR)
    for name in months("2026-01", 3):
        set_factors(desk, name, NO_FUEL | {"avoided_off": "0.035"})
    idle = dict.fromkeys(SOLAR["registers"], 0)
    bill_month(desk, old, "2026-01", **idle | {"received_kwh": 4000})
    new = open_account(desk, start="2026-02-10", street="8 Far Side Ave", for_customer_of=1, **SOLAR)
    pay(desk, old, 200, **{"for": "deposit"})
    clerk = sit_at(desk)
    clerk.open("5 elm")
    assert "The $140.00 of banked credit may be paid out" in clerk.sees()
    clerk.press("Ctrl+U")
    same = {"kWh": "0", "On-peak kWh": "0", "Received on-peak kWh": "0"}
    clerk.fill({"Moves out on": "2/10/26", **same, "Received kWh": "4000", "Transfers to": "0000002"})
    assert "Pay out the $140.00 of credit, rather than move it" in clerk.labels
    clerk.press("Ctrl+Return")
    assert "What is left moves to your new account" in clerk.paper
    assert (file_of(desk, old).bank, file_of(desk, new).deposit) == ((), 200_00)
    clerk.open("far side")
    assert "$140.00 of credit from account 0000001" in clerk.sees()
    clerk.press("Ctrl+U")
    clerk.fill({"Moves out on": "3/12/26", **same, "Received kWh": "0"})
    clerk.press("Ctrl+Return")
    assert "Moved from account 0000001 $140.00" in clerk.paper
    assert "Paid on this bill −$140.00 Left $0.00" in clerk.paper
    owed = file_of(desk, new).headers[0].retail_cents - 340_00
    assert (file_of(desk, new).bank, file_of(desk, new).balance) == ((), owed)
    clerk.press("Esc", "Ctrl+J", "Ctrl+G")
    clerk.fill({"What": "Refund the credit", "Number or reference": "5001", "Reason": "Closed"})
    clerk.press("Ctrl+S")
    assert file_of(desk, new).balance == 0
    assert is_sound(desk)
