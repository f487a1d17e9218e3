"""Several accounts and tenders on one receipt, checks that come back, and the drawer's blind count."""

from datetime import date

import pytest
from reportlab.lib.units import mm

from edmond_desk.desk.money.cashiering.rules import CASHIERING_SECTION
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.widgets.page_view import load_pdf
from edmond_desk.values.refusal import Refusal
from tests.desk_tasks import file_of, is_sound, open_account, pay, set_policy
from tests.money_forms import add_fee, adjust, reverse


def owing(desk, amount, **details):
    adjust(desk, account := open_account(desk, **details), "debit", amount)
    return account


def balances(desk, *accounts):
    return [file_of(desk, account).balance for account in accounts]


def test_a_landlord_pays_three_accounts_with_cash_and_a_money_order(clerk, desk):
    owing(desk, "80.25", for_customer_of=1, meter_number="M2")
    owing(desk, "50.95", name="Tenant Three", meter_number="M3")
    clerk.click("Take Payment")
    clerk.fill({"Amount": "200", "Cash received": "100"})
    clerk.click("Add Account")
    assert clerk.screen.form.values()["amount.2"] == "80.25"
    clerk.click("Add Account")
    clerk.fill({"Account 3": "0000003"})
    clerk.click("Split Payment")
    clerk.fill({"Also paid by": "Money order", "Money order amount": "400", "Money order number": "MO-77"})
    clerk.click("Post Payment")
    assert "change is given only from cash" in clerk.beside("Money order amount")
    clerk.fill({"Money order amount": "250"})
    clerk.click("Post Payment")
    assert "Change due\n$18.80" in clerk.sees()
    assert balances(desk, 1, 2, 3) == [1215_00, 0, 0]
    clerk.click("Print Receipt")
    paid = "Cash $100.00 Money order MO-77 $250.00 Total tendered $350.00 Amount paid $331.20 Change $18.80"
    for _ in ("page", "slip"):
        assert [text for text in (paid, "Account 0000002", "Account 0000003") if text not in clerk.paper] == []
        if clerk.screen.document.roll_mm is None:
            clerk.click("Use Slip Printer")
    assert load_pdf(clerk.screen.document.pdf).pagePointSize(0).width() == pytest.approx(80 * mm, abs=0.1)

    reverse(desk, 3, file_of(desk, 3).entries[-1].id)
    assert balances(desk, 1, 2, 3) == [1415_00 - 81_20, 80_25, 50_95]
    clerk.window.go(to.AccountLedger(1))
    clerk.click_row("Payment, cash")
    clerk.click("Reprint")
    assert clerk.screen.document.roll_mm
    assert "PARTLY REVERSED" in clerk.paper
    assert "Money order MO-77 (reversed) $250.00" in clerk.paper
    assert is_sound(desk)


def test_a_second_returned_check_brings_a_letter_a_fee_and_cash_only(clerk, desk):
    fee = add_fee(desk, "Returned check", 30, "returned")
    first = reverse(desk, 1, pay(desk, 1, 100, "check", reference="101").id, **{"fee.returned": str(fee.id)})
    assert first.cash_only == ()
    pay(desk, 1, 200, "check", reference="102")
    clerk.click_tab("Ledger")
    clerk.click_row("Payment, check 102")
    clerk.click("Returned Payment")
    clerk.fill({"Reason": "Insufficient funds"})
    clerk.click("Post")
    assert "The bank returned your check 102 for $200.00" in clerk.paper
    assert "a fee of $30.00" in clerk.paper
    assert "cannot accept checks on your account through Feb 1, 2027" in clerk.paper
    clerk.click("Take Payment")
    clerk.fill({"Paid by": "Check", "Check number": "103"})
    clerk.click("Post Payment")
    assert "Cash only: 2 returned checks" in clerk.sees()
    assert "Ask for cash, a money order or a card" in clerk.sees()
    with pytest.raises(Refusal, match="cash only"):
        pay(desk, 1, 5, "check")
    assert balances(desk, 1) == [1475_00]
    clerk.fill({"Paid by": "Money order", "Money order number": "9"})
    clerk.click("Post Payment")
    assert balances(desk, 1) == [0]
    clerk.choose("Check Batch")
    clerk.fill({"Account": "0000001", "Amount": "5", "Check number": "104"})
    clerk.click("Add Check")
    assert "Mail the check back" in clerk.sees()


def test_a_drawer_that_is_over_is_counted_blind_and_then_checked_off(clerk, desk):
    own = clerk.window.desk
    set_policy(desk, CASHIERING_SECTION, fund_cents="150")
    for amount, tender, reference in (("61.25", "cash", ""), (100, "check", "501"), ("45.10", "card", "A7")):
        pay(own, 1, amount, tender, reference=reference)
    reverse(desk, 1, pay(own, 1, 77, "check", reference="502").id, "reversal")
    clerk.click("Cash Drawer")
    clerk.fill({"$100 bills": "2", "$20 bills": "5", "$1 bills": "11", "Quarters": "1"})
    assert "$311.25" in clerk.sees()
    assert [figure for figure in ("61.25", "211.25", "over") if figure in clerk.sees().split()] == []
    assert "$61.25" not in clerk.sees()
    clerk.click("Finish Count")
    assert "$100.00 over" in clerk.sees()
    assert "is for the same amount" in clerk.sees()
    clerk.click_row("Cash")  # On its box.
    assert "1 of 5 checked off" in clerk.sees()
    clerk.click("Check Off")
    assert "2 of 5 checked off" in clerk.sees()
    clerk.fill({"Reason": "Not found"})
    clerk.click("Close Drawer")
    for text in ("Total deposit: $261.25", "Cash $161.25", "Check 501 $100.00 Total of 1 item", "Card A7 $45.10"):
        assert text in clerk.paper
    closed = clerk.paper
    clerk.click("Cash Drawer")
    clerk.click("Last Deposit Slip")
    assert clerk.paper == closed
    assert is_sound(desk)


def test_an_unposted_batch_outlives_a_crash_and_one_check_for_two_accounts_comes_back_whole(clerk, desk, sit_at):
    owing(desk, 40, name="Other", meter_number="M2")
    clerk.choose("Check Batch")
    clerk.fill({"Control total": "140", "Received on": "2/1/26"})
    for account, amount in (("0000001", "100"), ("0000002", "40")):
        clerk.fill({"Account": account, "Amount": amount, "Check number": "88"})
        clerk.click("Add Check")
    clerk = sit_at(desk)  # The first window is never closed, so only what it had already written counts.
    clerk.choose("Check Batch")
    clerk.click("Post Batch")
    assert "The batch of 1 check for $140.00 is posted" in clerk.sees()
    assert (paid := file_of(desk, 2).entries[-1]).day == date(2026, 2, 1)
    assert len(reverse(desk, 2, paid.id).letter_ids) == 2
    assert balances(desk, 1, 2) == [1415_00, 40_00]
