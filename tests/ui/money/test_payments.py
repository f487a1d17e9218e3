from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from edmond_desk.desk.money.cashiering.counter_payment import take_counter_payment
from edmond_desk.desk.money.cashiering.payment_form import read_payment
from edmond_desk.desk.output import pdfs
from tests.desk_tasks import everything_in, file_of, is_sound, open_account, pay
from tests.money_forms import add_note, adjust


def largest_text(clerk):
    labels = [label for label in clerk.window.findChildren(QLabel) if label.isVisible()]
    return max(labels, key=lambda label: label.fontMetrics().height()).text()


def test_the_change_due_is_the_largest_figure_before_and_after_posting(clerk, desk):
    clerk.click("Take Payment")
    clerk.type("705")
    clerk.click_field("Cash received")
    clerk.type("70")
    assert "Still to collect\n$635.00" in clerk.sees()
    clerk.click("Post Payment")
    assert "less than the $705.00" in clerk.beside("Cash received")
    clerk.fill({"Cash received": "720"})
    assert largest_text(clerk) == "$15.00"
    clerk.click("Post Payment")
    assert (largest_text(clerk), file_of(desk, 1).balance) == ("$15.00", 710_00)
    clerk.click("Print Receipt")
    assert "We received $705.00" in clerk.paper
    assert "Remaining balance $710.00" in clerk.paper


def test_a_payment_far_above_the_balance_asks_first_and_a_double_click_posts_once(clerk, desk):
    clerk.press("Ctrl+M")
    clerk.type("141500")
    clerk.press("Ctrl+S")
    assert "far above the balance of $1,415.00" in clerk.sees()
    clerk.fill({"The amount is correct": True, "Amount": "14150"})
    clerk.press("Ctrl+S")
    assert file_of(desk, 1).balance == 1415_00  # The yes was to another figure.
    clerk.fill({"The amount is correct": True})
    command = read_payment(desk, clerk.screen.form.values(), 1, clerk.screen.request)
    button = clerk.screen.save_button
    for _ in range(2):
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    clerk.settle()
    take_counter_payment(desk, command)
    assert "Credit balance $12,735.00" in clerk.paper
    assert file_of(desk, 1).balance == -12735_00


def test_a_card_number_is_never_kept(clerk, desk):
    before = everything_in(desk)
    clerk.press("Ctrl+M")
    for typed in ("4111 1111 1111 1111", "auth 5500-0000-0000-0004 12 28", "378282246310005"):
        clerk.fill({"Paid by": "Card", "Terminal reference": typed})
        clerk.press("Ctrl+S")
        assert "looks like a card number" in clerk.beside("Terminal reference")
    assert everything_in(desk) == before
    clerk.fill({"Terminal reference": "A-20391"})
    clerk.press("Ctrl+S")
    assert "Payment, card A-20391" in clerk.paper


def test_an_alert_shows_wherever_a_payment_is_keyed(clerk, desk):
    add_note(desk, 1, "alert", "CASH ONLY")
    clerk.click("Take Payment")
    assert (clerk.title, "CASH ONLY" in clerk.sees()) == ("Take Payment", True)
    clerk.choose("Check Batch")
    clerk.fill({"Account": "0000001"})
    assert "Warning: CASH ONLY" in clerk.sees()


def test_a_payment_on_a_written_off_account_says_what_it_recovers(clerk, desk):
    adjust(desk, 1, "write_off", 1415)
    clerk.click("Take Payment")
    clerk.type("150")
    assert "Recovers $150.00 that was written off" in clerk.sees()
    clerk.click("Post Payment")
    assert "It recovered $150.00" in clerk.sees()


def test_mailed_checks_post_only_against_their_control_total(clerk, desk):
    open_account(desk, name="Other")
    clerk.choose("Check Batch")
    for text in ("1,465.00", "1/30/26", pdfs.issued_page(desk, 1).scan_line, "1415", "77", "2", "5", "78"):
        clerk.type(text)
        clerk.press("Return")
    clerk.click("Post Batch")
    assert "$45.00 under the control total" in clerk.beside("Control total")
    assert file_of(desk, 1).balance == 1415_00
    clerk.press("Ctrl+W")
    clerk.click("Cash Drawer")
    assert "A check batch is entered but not posted" in clerk.sees()
    clerk.click("Check Batch")
    clerk.click_row("Other")
    clerk.click("Remove Check")
    clerk.fill({"Account": "0000002", "Amount": "50", "Check number": "78"})
    clerk.click("Post Batch")
    assert "The batch of 2 checks for $1,465.00 is posted" in clerk.sees()
    assert (clerk.title, clerk.screen.table.rows, clerk.focus.text()) == ("Check Batch", [], "")
    assert (file_of(desk, 1).entries[-1].day, file_of(desk, 2).balance) == (date(2026, 1, 30), -50_00)
    assert clerk.window.unfinished == []


def test_a_short_drawer_takes_a_reason_and_is_posted(clerk, desk):
    pay(desk, 1, 100)
    clerk.click("Cash Drawer")
    clerk.fill({"Clerk": "ann", "Other cash": "98.50"})
    clerk.click("Finish Count")
    assert "$1.50 short" in clerk.sees()
    clerk.click("Close Drawer")
    assert "Enter the reason" in clerk.beside("Reason")
    clerk.type("Wrong change")
    clerk.press("Ctrl+S")
    assert "The drawer is $1.50 short" in clerk.sees()
    assert "Total deposit: $98.50" in clerk.paper
    clerk.click("Cash Drawer")
    assert "Clerk" not in clerk.labels
    assert is_sound(desk)


def test_the_drawer_does_not_close_while_a_payment_is_keyed_but_not_posted(clerk, desk):
    clerk.click("Take Payment")
    clerk.type("40")
    clerk.click("Cash Drawer")
    clerk.type("0")
    before = everything_in(desk)
    clerk.click("Finish Count")
    assert "A payment for Example Works is entered but not posted" in clerk.sees()
    assert ("Balanced" in clerk.sees(), everything_in(desk)) == (False, before)
    clerk.click("Open Unposted Payment")
    clerk.click("Post Payment")
    clerk.click("Cash Drawer")
    clerk.click("Finish Count")
    assert "$40.00 short" in clerk.sees()
    clerk.click("Count Again")
    clerk.fill({"$20 bills": "2"})
    clerk.click("Finish Count")
    clerk.click("Close Drawer")
    assert "The drawer balances" in clerk.sees()


def test_take_payment_starts_a_new_one_while_the_last_ones_change_or_receipt_is_showing(clerk, desk):
    for fields in ({"Amount": "15", "Cash received": "20"}, {"Amount": "100"}, {"Amount": "300"}):
        clerk.click("Take Payment")
        clerk.fill(fields)
        clerk.click("Post Payment")
    assert file_of(desk, 1).balance == 1000_00
