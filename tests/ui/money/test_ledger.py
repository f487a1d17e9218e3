from edmond_desk.desk.money.fees import list_fees
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, is_sound, open_account, pay
from tests.money_forms import add_fee


def post(clerk, fields):
    clerk.click("Adjustment, Fee or Refund")
    clerk.fill(fields | {"Reason": "Agreed"})
    clerk.click("Post")


def test_fees_adjustments_deposits_transfers_and_write_offs_reach_the_statement(clerk, desk):
    other = open_account(desk, name="Other")
    add_fee(desk, "Meter test", 40)
    clerk.click("Take Payment")
    clerk.fill({"Amount": "300", "Apply to": "Deposit"})
    clerk.click("Post Payment")
    assert "Deposit held $300.00" in clerk.paper
    clerk.click_tab("Ledger")
    post(clerk, {"Fee": "Meter test, $40.00"})
    post(clerk, {"Type": "Credit", "Amount": "55"})
    post(clerk, {"Type": "Refund the deposit", "Amount": "301", "Refund by": "Cash"})
    assert "Only $300.00 is available" in clerk.beside("Amount")
    clerk.fill({"Amount": "100"})
    clerk.click("Post")
    assert "We refunded $100.00" in clerk.paper
    clerk.click_tab("Ledger")
    post(clerk, {"Type": "Apply the deposit"})
    clerk.click("Adjustment, Fee or Refund")
    clerk.fill({"Type": "Transfer the balance", "Amount": "200", "To account": "2", "Reason": "Agreed"})
    assert "Other · Account 0000002" in clerk.sees()
    assert "Balance after posting\n$1,000.00" in clerk.sees()
    clerk.click("Post")
    clock.go_to("2026-02-04")
    post(clerk, {"Type": "Write off"})
    assert [(file.balance, file.deposit) for file in (file_of(desk, 1), file_of(desk, other))] == [(0, 0), (200_00, 0)]
    clerk.click_row("Deposit, cash")
    clerk.click("Reverse Entry")
    assert "has since been applied" in clerk.sees()
    clerk.click("Statement")
    clerk.fill({"From": "2/3/26"})
    clerk.click("Print Statement")
    assert "forward on Feb 3, 2026 $1,000.00 Feb 4, 2026: Written off: Agreed −$1,000.00 $0.00" in clerk.paper
    assert is_sound(desk)


def test_a_row_offers_what_applies_to_it(clerk, desk):
    pay(desk, 1, 100, "check")
    clerk.click_tab("Ledger")
    offered = clerk.right_click("Payment")
    assert ("Returned Payment" in offered, "Waive Charge" in offered) == (True, False)
    clerk.choose_in_menu("Reprint")
    assert "We received $100.00" in clerk.paper
    clerk.press("Esc")
    clerk.click_row("Bill", double=True)
    assert "$1,415.00" in clerk.paper


def test_a_part_payment_a_bounced_check_a_late_charge_and_the_drawer(clerk, desk):
    pay(desk, 1, 1415, "check")
    clock.go_to("2026-08-03")
    add_fee(desk, "Returned check", 25, "returned")
    account = open_account(desk, name="Plant", start="2026-07-01", registers=("kwh", "kw", "kvarh"))
    bill_month(desk, account, "2026-07", kwh=40000, kw=120, kvarh=30000)
    clerk.open("plant")
    clerk.click("Take Payment")
    clerk.fill({"Amount": "1000", "Paid by": "Check", "Check number": "1040"})
    clerk.click("Post Payment")
    assert "We received $1,000.00" in clerk.paper
    assert "Remaining balance $2,680.00" in clerk.paper
    clerk.click_tab("Ledger")
    clerk.click("Returned Payment")
    clerk.fill({"Reason": "No funds"})
    clerk.click("Post")
    assert "The bank returned your check 1040" in clerk.paper
    clerk.press("Esc")
    assert [(row[1], row[5]) for row in clerk.screen.table.shown.rows[:3]] == [
        ("Fee: Returned check", "$3,705.00"),
        ("Returned unpaid: Payment, check 1040", "$3,680.00"),
        ("Payment, check 1040 (reversed)", "$2,680.00"),
    ]
    clock.go_to("2026-08-23")  # The last day to pay.
    clerk.choose("Late Charges")
    assert "No late charges are due" in clerk.sees()
    clerk.click("Close")
    clock.go_to("2026-08-24")
    clerk.choose("Late Charges")
    assert "$3,680.00 | 1.5% | $55.20" in clerk.sees()
    clerk.click("Post Late Charges")
    assert "Posted 1 late charge for $55.20" in clerk.sees()
    assert file_of(desk, account).balance == 3760_20
    clerk.click("Waive Charge")
    clerk.click("Post")
    assert "Enter the reason" in clerk.beside("Reason")
    clerk.type("First time late")
    clerk.press("Ctrl+S")
    assert "Waived: Late charge: 1.5% of $3,680.00" in clerk.sees()
    assert "The charge is waived." in clerk.sees()
    clerk.press("Ctrl+M")
    clerk.fill({"Amount": "705", "Cash received": "720"})
    clerk.press("Ctrl+S")
    assert "Change due\n$15.00" in clerk.sees()
    clerk.click("Done")
    clerk.choose("Late Charges")
    assert "No late charges are due" in clerk.sees()
    clerk.click("Cash Drawer")
    clerk.fill({"$100 bills": "7", "$5 bills": "1"})
    clerk.click("Finish Count")
    clerk.click("Close Drawer")
    assert "The drawer balances" in clerk.sees()
    assert "Cash $705.00" in clerk.paper
    assert (file_of(desk, account).balance, is_sound(desk)) == (3000_00, True)


def test_a_fee_is_added_and_changed_in_the_table_of_fees(clerk, desk):
    clerk.choose("Fees")
    clerk.fill({"Name": "Meter test", "Amount": "35", "Reason": "Council"})
    clerk.press("Ctrl+S")
    clerk.click_row("Meter test", double=True)
    clerk.fill({"Amount": "40", "Reason": "Council"})
    clerk.press("Ctrl+S")
    assert [(fee.label, fee.amount) for fee in list_fees(desk)] == [("Meter test", 40)]
