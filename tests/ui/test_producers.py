"""Solar, cogeneration, standby and Best Bill accounts, set up and billed by keyboard."""

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.loader import open_file
from tests.making import account_of, bill_month, open_account, pdf_text, set_factors

WHO = {"Name": "Example Farm", "Service address": "5 Elm St", "City": "Edmond", "State": "OK", "ZIP": "73003"}
AGREEMENT = {"Contract number": "PA-7", "Notices go to": "PO Box 7, Edmond, OK 73083"}


def test_a_qf_producer_is_set_up_paid_and_listed_until_then(sit_at, desk):
    clerk = sit_at(desk)
    clerk.press("Ctrl+N")
    clerk.fill({**WHO, "Service starts": "6/1/26", "Generation": "QF", "Generator rating, kW": "301"})
    clerk.fill({"Sale": "Gross", "Firm power": True, **AGREEMENT, "Meter number": "P1", "Dials": "6"})
    clerk.fill({"Multiplier": "1", "Opening generated kWh read": "0"})
    clerk.press("Ctrl+S")
    assert "300 kW or less" in clerk.beside("Generator rating, kW")
    clerk.type("100")
    clerk.press("Ctrl+S", "Ctrl+R", "Ctrl+Return")
    assert "production meter P1 has no read for Jul 1, 2026, which the June 2026 bill needs" in clerk.sees()
    clerk.keypad("36000")
    clerk.press("Ctrl+Return")
    paper = pdf_text(clerk.screen.document.pdf)
    assert "Purchase Statement" in paper
    assert "Owed to you\n$1,835.64\nDo not pay" in paper
    clerk.press("Esc")
    assert "capacity factor so far is 50.00 %, against 65 %. A miss would cost $554.04 so far." in clerk.sees()
    clerk.press("F7")
    assert "Example Farm | QF, gross sale, firm power | Renews Jun 1, 2027 | $1,835.64" in clerk.sees()
    clerk.press("Return", "Ctrl+P")
    sheet = pdf_text(clerk.screen.document.pdf)
    assert all(text in sheet for text in ("PA-7", "100 kW", "PO Box 7", "Gross", "$0.05099", "30 days"))
    clerk.press("Esc")
    clerk.fill({"Check number": "1042", "Reason": "Monthly payout"})
    clerk.press("Ctrl+S")
    assert "$0.00 is owed in all" in clerk.sees()
    assert verify(desk).differences == ()


def test_net_billing_is_added_to_an_account_and_its_excess_waits_for_a_price(sit_at, desk):
    account = open_account(desk, "edmond/GS-M", "2026-05-01")
    bill_month(desk, account, "2026-05", kwh=9000, kw=52)
    set_factors(desk, "2026-06")
    set_factors(desk, "2026-07")
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+D")
    clerk.fill({"Generation": "NEBO", "Generator rating, kW": "70", **AGREEMENT, "Reason": "Solar roof"})
    assert clerk.tab_to("Peak demand before applying, kW").text() == "52"
    clerk.press("Ctrl+S")
    assert "NEBO needs a time-of-day schedule" in clerk.beside("Generation")
    clerk.fill({"Schedule": "GS-TOU", "Takes effect": "6/1/26"})
    clerk.press("Ctrl+S", "Esc")
    assert (
        "The switch waits for a meter that records on-peak kWh, received kWh and received on-peak kWh" in clerk.sees()
    )
    clerk.press("Ctrl+T")
    openings = ("Opening on-peak kWh read", "Opening received kWh read", "Opening received on-peak kWh read")
    clerk.fill({"Has a kW demand register": False, **dict.fromkeys(openings, "0"), "Reason": "Two-way meter"})
    clerk.press("Ctrl+S")
    assert "needs a production meter" in clerk.sees()
    clerk.press("Ctrl+T")
    clerk.fill({"Meter": "Add a production", "Meter number": "P1", "Multiplier": "1"})
    clerk.fill({"Opening generated kWh read": "0", "Reason": "Solar roof"})
    clerk.press("Ctrl+S", "Ctrl+R")
    for read in ("14000", "200", "1000", "900", "6000"):
        clerk.keypad(read)
    assert "On-peak\n200\n900\n−700\nOff-peak\n4,800\n100\n4,700" in clerk.sees()
    assert "On-peak excess of 700 kWh\nstill to be valued" in clerk.sees()
    assert "at most 125 % of the peak demand" in clerk.sees()
    clerk.press("Ctrl+Return", "Esc", "Ctrl+R")
    for read in ("19000", "400", "1500", "1000", "12000"):
        clerk.keypad(read)
    assert "on-peak avoided energy cost (avoided_on) for June 2026 has not been entered" in clerk.sees()
    clerk.press("Ctrl+G")
    clerk.fill({"On-peak avoided energy cost": "0.05"})
    clerk.press("Ctrl+S", "Ctrl+Return")
    paper = pdf_text(clerk.screen.document.pdf)
    assert "Earned in Jun 2026: 700 kWh × $0.05 $35.00" in paper
    assert "Used on this bill −$35.00\nLeft $0.00" in paper
    assert verify(desk).differences == ()


def test_banked_credit_is_offered_and_paid_out_once(clerk, demo):
    clerk.open("sunflower feed")
    assert "banked credit may be paid out, because it is over $100.00" in clerk.sees()
    clerk.press("Ctrl+G")
    clerk.fill({"Check number": "77", "Reason": "She asked"})
    clerk.press("Ctrl+S")
    assert "may be paid out" not in clerk.sees()
    assert "paid out since" in clerk.sees()
    banked = open_file(demo, account_of(demo, "sunflower feed"))[1].carry.banked
    clerk.press("Ctrl+R", "Ctrl+Return")
    assert f"Paid out −${banked:,}" in pdf_text(clerk.screen.document.pdf)


def test_purchases_are_suspended_restored_with_a_fee_and_ended_on_notice(clerk):
    clerk.open("tallgrass dairy")
    clerk.press("Ctrl+G")
    clerk.fill({"What to do": "Suspend", "Suspended from": "12/10/26", "Reason": "Tampering"})
    clerk.press("Ctrl+S")
    assert "Purchases are suspended from Dec 10, 2026: Tampering" in clerk.sees()
    clerk.press("Ctrl+G")
    clerk.fill({"What to do": "Restore", "Reconnection fee": "Purchase reconnection, other", "Reason": "Mended"})
    clerk.press("Ctrl+S")
    assert clerk.screen.tiles["Balance"].figure.text() == "$56.00"
    clerk.press("Ctrl+G")
    clerk.fill({"What to do": "Record notice", "Agreement ends": "1/10/27", "Reason": "Letter"})
    clerk.press("Ctrl+S")
    assert "30 days' notice. The first date allowed is Jan 19, 2027" in clerk.beside("Agreement ends")
    clerk.press("Backspace", "Ctrl+S", "F7")
    assert "Ends Jan 19, 2027" in clerk.sees()


def test_the_option_changes_only_at_the_end_of_a_contract_year(clerk):
    clerk.open("blackjack landfill")
    clerk.press("Ctrl+D")
    clerk.fill({"Firm power": False, "Reason": "She asked"})
    clerk.press("Ctrl+S")
    assert "only at the end of a contract year. The next is 1/5/2027" in clerk.beside("Takes effect")
    clerk.type("1/5/2027")
    clerk.press("Ctrl+S", "Esc")
    assert "from the first read on or after Jan 5, 2027" in clerk.sees()


def test_standby_maxima_are_typed_in_a_grid_and_raise_the_contract(sit_at, desk):
    set_factors(desk, "2026-06")
    clerk = sit_at(desk)
    clerk.press("Ctrl+N")
    clerk.fill({**WHO, "Service starts": "6/1/26", "Schedule": "STANDBY", "Service level": "4"})
    clerk.fill({"Generator rating, kW": "450", "Standby contract, kW": "400", "Meter number": "S1"})
    clerk.fill({"Multiplier": "1", "Opening kWh read": "0"})
    clerk.press("Ctrl+S", "Ctrl+R")
    for figure in ["9000", "410.2", "350", *["0"] * 27]:
        clerk.keypad(figure)
    assert "The maximum demand of Jun 30, 2026 is missing" in clerk.sees()
    clerk.keypad("0")
    assert clerk.screen.total.text() == "$3,900.23"  # 76.15 + 411 × 9.04 + 108.64
    assert "Daily demand charge\n$836.22\nMinimum standby charge (billed)\n$3,715.44" in clerk.sees()
    assert clerk.screen.view.chart.level == ("Contract, 411 kW", 411)
    clerk.press("Enter")
    assert "Contract, 411 kW" in pdf_text(clerk.screen.document.pdf)


def test_best_bill_runs_on_the_account_and_is_credited_once_with_its_statement(clerk):
    clerk.open("coffee creek lift")
    assert "Over 12 bills, PM-TOU cost" in clerk.sees()
    clerk.press("Ctrl+B")
    assert "Total" in clerk.sees()
    clerk.press("Ctrl+R", "Ctrl+Return")
    paper = pdf_text(clerk.screen.document.pdf)
    assert all(text in paper for text in ("Best Bill credit", "Best Bill comparison", "Dec 2025", "Nov 2026"))
    clerk.press("Esc")
    assert "so far" not in clerk.sees()


def test_two_gs_02_meters_are_billed_on_their_sum(sit_at, desk):
    open_account(desk, "municipal/GS-02", "2026-06-01", meter_number="A1")
    set_factors(desk, "2026-06")
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+T")
    clerk.fill({"Meter": "Add a second", "Meter number": "A3", "Multiplier": "10", "Opening kWh read": "0"})
    clerk.fill({"Reason": "Three-phase service"})
    clerk.press("Ctrl+S", "Ctrl+R")
    for read in ("1000", "8", "200", "1.2"):
        clerk.keypad(read)
    assert clerk.screen.total.text() == "$297.40"  # 53.50 + 223.50 + (20 − 10) × 2.04
    clerk.press("Enter")
    assert all(meter in pdf_text(clerk.screen.document.pdf) for meter in ("A1", "A3"))


def test_reconnection_in_working_hours_costs_less(clerk):
    clerk.open("tallgrass dairy")
    clerk.press("Ctrl+G")
    clerk.fill({"What to do": "Suspend", "Reason": "Tampering"})
    clerk.press("Ctrl+S", "Ctrl+G")
    clerk.fill({"What to do": "Restore", "Reconnection fee": "Purchase reconnection, working", "Reason": "Mended"})
    clerk.press("Ctrl+S")
    assert clerk.screen.tiles["Balance"].figure.text() == "$22.00"
