"""Solar, cogeneration, standby and Best Bill accounts."""

from tests.desk_tasks import account_of, bill_month, file_of, is_sound, open_account, set_factors

WHO = {"Name": "Example Farm", "Service address": "5 Elm St", "City": "Edmond", "State": "OK", "ZIP": "73003"}
AGREEMENT = {"Contract number": "PA-7", "Notices go to": "PO Box 7, Edmond, OK 73083"}


def record(clerk, fields):
    clerk.choose("Producer Agreement")
    clerk.fill(fields | {"Reason": "Letter"})
    clerk.click("Record")


def test_a_qf_producer_is_set_up_paid_and_listed_until_then(sit_at, desk):
    (clerk := sit_at(desk)).press("Ctrl+N")
    clerk.fill({**WHO, "Service starts": "6/1/26", "Generation": "QF", "Generator rating, kW": "301"})
    clerk.fill({"Sale": "Gross", "Firm power": True, **AGREEMENT, "Meter number": "P1", "Dials": "6"})
    clerk.fill({"Multiplier": "1", "Opening generated kWh read": "0"})
    clerk.press("Ctrl+S")
    assert "300 kW or less" in clerk.beside("Generator rating, kW")
    clerk.type("100")
    clerk.press("Ctrl+S", "Ctrl+R", "Ctrl+Return")
    assert "meter P1 has no read for Jul 1, 2026, which the June 2026 bill needs" in clerk.sees()
    clerk.keypad("36000")
    clerk.press("Ctrl+Return")
    assert "Purchase Statement" in clerk.paper
    assert "Owed to you $1,835.64 Do not pay" in clerk.paper
    clerk.press("Esc")
    assert "Falling short would cost $554.04 so far." in clerk.sees()
    clerk.choose("Producers")
    assert "Example Farm | QF, gross sale, firm power | Renews Jun 1, 2027 | $1,835.64" in clerk.sees()
    clerk.click("Open Agreement")
    clerk.click("Print Election Sheet")
    sheet = clerk.paper
    assert all(text in sheet for text in ("PA-7", "100 kW", "PO Box 7", "Gross", "$0.05099", "30 days"))
    clerk.press("Esc")
    clerk.fill({"Check number": "1042", "Reason": "Monthly payout"})
    clerk.click("Record")
    assert ("$0.00 is owed in all" in clerk.sees(), is_sound(desk)) == (True, True)


def test_net_billing_is_added_to_an_account_and_its_excess_waits_for_a_price(sit_at, desk):
    bill_month(desk, open_account(desk, "edmond/GS-M", "2026-05-01"), "2026-05", kwh=9000, kw=52)
    for name in ("2026-06", "2026-07"):
        set_factors(desk, name)
    (clerk := sit_at(desk)).open("example")
    clerk.choose("Change Service")
    clerk.fill({"Generation": "NEBO", "Generator rating, kW": "70", **AGREEMENT, "Reason": "Solar roof"})
    assert clerk.tab_to("Peak demand before applying, kW").text() == "52"
    clerk.press("Ctrl+S")
    assert "NEBO needs a time-of-day schedule" in clerk.beside("Generation")
    clerk.fill({"Schedule": "GS-TOU", "Takes effect": "6/1/26"})
    clerk.press("Ctrl+S", "Esc")
    assert "waits for a meter that records on-peak kWh, received kWh and received on-peak kWh" in clerk.sees()
    clerk.choose("Edit Meter")
    openings = ("Opening on-peak kWh read", "Opening received kWh read", "Opening received on-peak kWh read")
    clerk.fill({"Has a kW demand register": False, **dict.fromkeys(openings, "0"), "Reason": "Two-way meter"})
    clerk.press("Ctrl+S")
    assert ("waiting for it takes effect on Jun 1" in clerk.sees(), "needs a production meter" in clerk.sees()) == (
        True,
        True,
    )
    clerk.click_tab("Services")
    clerk.click("Add Meter")
    clerk.fill({"Meter number": "P1", "Multiplier": "1", "Opening generated kWh read": "0", "Reason": "Solar roof"})
    clerk.press("Ctrl+S", "Ctrl+R")
    for read in ("14000", "200", "1000", "900", "6000"):
        clerk.keypad(read)
    assert "On-peak\n200\n900\n−700\nOff-peak\n4,800\n100\n4,700" in clerk.sees()
    assert "On-peak excess of 700 kWh" in clerk.sees()
    assert "of the peak demand" in clerk.sees()
    clerk.press("Ctrl+Return", "Ctrl+R")
    for read in ("19000", "400", "1500", "1000", "12000"):
        clerk.keypad(read)
    assert "on-peak avoided energy cost (avoided_on) for June 2026 has not been entered" in clerk.sees()
    clerk.click("Enter the Factor")
    clerk.type("0.05")
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert "Earned in Jun 2026: 700 kWh × $0.05 $35.00" in clerk.paper
    assert ("Used on this bill −$35.00" in clerk.paper, is_sound(desk)) == (True, True)


def test_banked_credit_is_offered_and_paid_out_once(clerk, demo):
    clerk.open("sunflower feed")
    assert "banked credit may be paid out, because it is over $100.00" in clerk.sees()
    record(clerk, {"Check number": "77"})
    assert ("may be paid out" in clerk.sees(), "paid out since" in clerk.sees()) == (False, True)
    banked = file_of(demo, account_of(demo, "sunflower feed")).first.carry.banked
    clerk.press("Ctrl+R", "Ctrl+Return")
    assert f"Paid out −${banked:,}" in clerk.paper


def test_purchases_are_suspended_and_restored_on_the_day_with_the_fee_for_the_hour(clerk, demo):
    clerk.open("tallgrass dairy")
    for hours, balance in (("other", 56_00), ("working", 78_00)):
        record(clerk, {"What to do": "Suspend", "Suspended from": "12/20/26"})
        assert "Purchases are suspended from Dec 20, 2026: Letter" in clerk.sees()
        restore = {
            "What to do": "Restore",
            "Restored from": "12/21/26",
            "Reconnection fee": f"Purchase reconnection, {hours}",
        }
        record(clerk, restore)
        assert "in the future" in clerk.beside("Restored from")
        clerk.type("12/20/26")
        clerk.click("Record")
        assert file_of(demo, account_of(demo, "tallgrass dairy")).balance == balance


def test_notice_runs_thirty_days_and_can_be_withdrawn(clerk):
    clerk.open("tallgrass dairy")
    record(clerk, {"What to do": "Record notice", "Agreement ends": "1/10/27"})
    assert "30 days' notice. The first date allowed is Jan 19, 2027" in clerk.beside("Agreement ends")
    clerk.press("Backspace", "Ctrl+S")
    assert "agreement ends Jan 19, 2027" in clerk.sees()
    record(clerk, {"What to do": "Withdraw"})
    assert "agreement ends" not in clerk.sees()


def test_the_option_changes_only_at_the_end_of_a_contract_year(clerk):
    clerk.open("blackjack landfill")
    clerk.choose("Change Service")
    clerk.fill({"Firm power": False, "Reason": "The customer asked"})
    clerk.press("Ctrl+S")
    assert "only at the end of a contract year. The next is Jan 5, 2027" in clerk.beside("Takes effect")
    clerk.type("1/5/2027")
    clerk.press("Ctrl+S", "Ctrl+5")
    assert "Jan 5, 2027 | QF · Qualifying Facilities Standard Purchase | Waiting for that read" in clerk.sees()


def test_standby_maxima_are_typed_in_a_grid_and_raise_the_contract(sit_at, desk):
    set_factors(desk, "2026-06")
    (clerk := sit_at(desk)).press("Ctrl+N")
    clerk.fill({**WHO, "Service starts": "6/1/26", "Schedule": "STANDBY", "Service level": "4"})
    clerk.fill({"Generator rating, kW": "450", "Standby contract, kW": "400", "Meter number": "S1"})
    clerk.fill({"Multiplier": "1", "Opening kWh read": "0"})
    clerk.press("Ctrl+S", "Ctrl+R")
    for figure in ["9000", "410.2", "350", *["0"] * 27]:
        clerk.keypad(figure)
    assert "The maximum demand of Jun 30, 2026 is missing" in clerk.sees()
    clerk.keypad("0")
    assert clerk.screen.view.headline.total.text() == "$3,900.23"  # 76.15 + 411 × 9.04 + 108.64
    assert "Daily demand charge\n$836.22\nMinimum standby charge (billed)\n$3,715.44" in clerk.sees()
    assert clerk.screen.view.chart.level == ("Contract, 411 kW", 411)
    clerk.press("Enter")
    assert "Contract, 411 kW" in clerk.paper


def test_best_bill_runs_on_the_account_and_is_credited_once_with_its_statement(clerk):
    clerk.open("coffee creek lift")
    assert "Over 12 bills, PM-TOU cost" in clerk.sees()
    clerk.press("Ctrl+R", "Ctrl+Return")
    paper = clerk.paper
    assert all(text in paper for text in ("Best Bill credit", "Best Bill comparison", "Dec 2025", "Nov 2026"))
    clerk.press("Esc")
    assert "so far" not in clerk.sees()
