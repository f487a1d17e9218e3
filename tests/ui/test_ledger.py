"""Money at the counter, notices and orders, by keyboard."""

from datetime import date

import pytest

from edmond_desk.desk.money import payments
from edmond_desk.desk.money.payment_form import read_payment
from edmond_desk.desk.output import pdfs
from tests.conftest import clock
from tests.making import amounts, bill_month, everything_in, file_of, is_sound, open_account, pay, set_tax_rate
from tests.money import add_fee


@pytest.fixture
def owing(sit_at, desk):
    """At the open account, which owes $1,415.00 by January 9."""
    bill_month(desk, open_account(desk, start="2026-11-01"), "2026-11", kwh=20000, kw=70)
    clerk = sit_at(desk)
    clerk.open("example")
    return clerk


def test_a_payment_far_above_the_balance_asks_first_and_a_double_click_posts_once(owing, desk):
    owing.press("Ctrl+M")
    owing.type("141500")
    owing.press("Ctrl+S")
    assert "far above the balance of $1,415.00" in owing.sees()
    owing.fill({"The amount is correct": True, "Amount": "14150"})
    owing.press("Ctrl+S")
    assert file_of(desk, 1).balance == 1415_00  # The yes was to another figure.
    owing.fill({"The amount is correct": True})
    screen, form = owing.screen, owing.screen.form.values()
    screen.save_button.click()
    screen.save_button.click()
    payments.take_payment(desk, read_payment(form, 1, desk.today(), screen.request))
    assert "Credit balance $12,735.00" in owing.paper
    assert file_of(desk, 1).balance == -12735_00


@pytest.mark.parametrize("typed", ["4111 1111 1111 1111", "auth 5500-0000-0000-0004 12 28", "378282246310005"])
def test_a_card_number_is_never_kept(owing, desk, typed):
    before = everything_in(desk)
    owing.press("Ctrl+M")
    owing.fill({"Paid by": "Card", "Terminal reference": typed})
    owing.press("Ctrl+S")
    assert "looks like a card number" in owing.beside("Terminal reference")
    assert everything_in(desk) == before
    owing.fill({"Terminal reference": "A-20391"})
    owing.press("Ctrl+S")
    assert "Payment, card A-20391" in owing.paper


def post(clerk, fields):
    clerk.press("Ctrl+G")
    clerk.fill(fields | {"Reason": "Agreed"})
    clerk.press("Ctrl+S")


def test_fees_adjustments_deposits_transfers_and_write_offs_reach_the_statement(owing, desk):
    other = open_account(desk, name="Other")
    owing.press("F9", "Ctrl+T")
    owing.fill({"Name": "Meter test", "Amount": "35", "Reason": "Council"})
    owing.press("Ctrl+S", "Ctrl+L", "Return")
    owing.fill({"Amount": "40", "Reason": "Council"})
    owing.press("Ctrl+S", "Esc", "Esc", "Ctrl+M")
    owing.fill({"Amount": "300", "Apply to": "Deposit"})
    owing.press("Ctrl+S")
    assert "Deposit held $300.00" in owing.paper
    owing.press("Esc", "Ctrl+J")
    post(owing, {"Fee": "Meter test, $40.00"})
    post(owing, {"What": "Adjust: lower", "Amount": "55"})
    post(owing, {"What": "Refund the deposit", "Amount": "301", "Paid by": "Cash"})
    assert "There is only $300.00" in owing.beside("Amount")
    owing.fill({"Amount": "100"})
    owing.press("Ctrl+S")
    post(owing, {"What": "Apply the deposit"})
    post(owing, {"What": "Move the balance", "Amount": "200", "To account": "0000002"})
    clock.go_to("2026-12-22")
    post(owing, {"What": "Write off"})
    assert [(each.balance, each.deposit) for each in (file_of(desk, 1), file_of(desk, other))] == [(0, 0), (200_00, 0)]
    owing.pick("Deposit, cash")
    owing.press("Ctrl+R")
    assert "has since been applied" in owing.sees()
    owing.press("Ctrl+P")
    owing.fill({"From": "12/21/26"})
    owing.press("Ctrl+P")
    assert "Brought forward to Dec 21, 2026 $1,000.00 Dec 22, 2026: Written off: Agreed −$1,000.00 $0.00" in owing.paper
    assert is_sound(desk)


def test_mailed_checks_post_only_against_their_control_total(owing, desk):
    open_account(desk, name="Other")
    stub = pdfs.issued_page(desk, 1).scan_line
    owing.press("Ctrl+2", "Ctrl+G")
    for text in ("1,465.00", "12/18/26", stub, "1415", "77", "0000002", "5", "78"):
        owing.type(text)
        owing.press("Return")
    owing.press("Ctrl+S")
    assert "$45.00 under the control total" in owing.beside("Control total")
    assert file_of(desk, 1).balance == 1415_00
    owing.open("other")  # A customer comes to the counter.
    owing.press("Ctrl+2", "Ctrl+G")
    assert len(owing.screen.table.rows) == 2
    owing.press("Ctrl+G")
    owing.fill({"Account": "0000002", "Amount": "50", "Check number": "78"})
    owing.press("Ctrl+S")
    assert "Check\n2\n$1,465.00" in owing.sees()
    assert (file_of(desk, 1).entries[-1].day, file_of(desk, 2).balance) == (date(2026, 12, 18), -50_00)


def test_a_short_drawer_takes_a_reason_and_is_posted(owing, desk):
    pay(desk, 1, 100)
    owing.press("Ctrl+2")
    owing.fill({"Whose": "ann", "Cash counted": "98.50"})
    owing.press("Ctrl+S")
    assert "Enter the reason" in owing.beside("Reason")
    owing.type("Wrong change")
    owing.press("Ctrl+S")
    assert "The drawer is $1.50 short" in owing.sees()
    assert "Total 2 $100.00 −$1.50 $98.50" in owing.paper
    owing.press("Ctrl+2")
    assert "Whose" not in owing.labels
    assert is_sound(desk)


def test_nobody_is_cut_off_without_a_notice_a_wait_and_an_order(owing, desk):
    for use, amount in (("disconnect", "30"), ("reconnect", "35")):
        add_fee(desk, use, amount, use)
    clock.go_to("2027-01-10")
    owing.press("Ctrl+3", "Ctrl+R")
    assert "No notice yet. An account is cut off only after" in owing.sees()
    owing.press("Ctrl+T")
    assert "$1,415.00 is past due. Please pay it by Jan 20, 2027" in owing.paper
    owing.press("Esc", "Ctrl+T")
    assert "Nobody is due a notice" in owing.sees()
    clock.go_to("2027-01-21")
    owing.press("Return", "Ctrl+W")
    owing.fill({"Kind": "Medical hold", "Text": "Certificate on file", "Through": "1/31/27"})
    owing.press("Ctrl+S", "Ctrl+3", "Ctrl+R")
    assert "Medical hold through Jan 31, 2027. An account" in owing.sees()
    clock.go_to("2027-02-01")
    owing.press("Esc", "Ctrl+3", "Ctrl+P")
    assert "Cutoff list: the notice ran out Jan 20, 2027" in owing.paper
    assert not file_of(desk, 1).is_disconnected
    for kind, balance in (("Disconnect", 1445_00), ("Reconnect", 1480_00)):
        owing.press("Esc", "Ctrl+R")
        owing.fill({"Reason": "Decided"})
        owing.press("Ctrl+S")
        assert f"{kind} the service at 5 Elm St" in owing.paper
        assert file_of(desk, 1).balance == balance


def test_an_alert_shows_on_the_account_and_the_route_sheet_until_it_ends(owing):
    owing.press("Ctrl+W")
    owing.fill({"Kind": "Alert", "Text": "<b>Dog</b> in the yard"})
    owing.press("Ctrl+S", "Esc")
    assert "<b>Dog</b> in the yard" in owing.sees()
    owing.press("F4", "Ctrl+P")
    assert "ALERT: <b>Dog</b> in the yard" in owing.paper
    assert "kWh 000,020,000" in owing.paper
    owing.open("example")
    owing.press("Ctrl+W", "Ctrl+L", "Return")
    owing.fill({"Through": "12/19/26", "Reason": "Wrong account"})
    owing.press("Ctrl+S", "Esc")
    assert "Dog" not in owing.sees()


def test_recurring_charges_go_by_their_days_inside_or_outside_the_tax(owing, desk):
    rates = {
        "name": "City",
        "effective": "1/1/26",
        "franchise_percent": "0",
        "tax_percent": "10",
        "place_untaxed": "true",
    }
    set_tax_rate(desk, rates | {"reason": "Test"})
    owing.press("Ctrl+J", "Ctrl+T")
    owing.fill(
        {"Name on the bill": "Security light", "Each month": "12.40", "Starts on": "11/15/26", "Reason": "Asked"}
    )
    owing.press("Ctrl+S")
    assert "billed to Dec 1, 2026" in owing.beside("Starts on")
    owing.fill({"Starts on": "12/22/26"})
    owing.press("Ctrl+S")
    owing.fill(
        {"Name on the bill": "Round-up", "Each month": "5", "Franchise and tax apply to it": False, "Reason": "Asked"}
    )
    owing.press("Ctrl+S")
    clock.go_to("2027-01-02")
    lines = amounts(bill_month(desk, 1, "2026-12", kwh=20000, kw=70).bill)
    assert list(lines.items())[-3:] == [("Security light", "4.00"), ("Tax", "141.90"), ("Round-up", "5.00")]
    assert is_sound(desk)
