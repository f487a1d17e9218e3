"""The Bills tab, and Explain Bill."""

from decimal import Decimal

from PySide6.QtWidgets import QLabel

from edmond_desk.desk.advisor.bill_difference import cause_panel
from edmond_desk.values import words
from tests import homes
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, open_account, pay
from tests.documents.test_bill import assert_tidy, pages_of
from tests.money_forms import send_notices


def bills_of(clerk, name):
    clerk.open(name)
    clerk.click_tab("Bills")


def test_the_total_is_largest_and_the_calculation_is_one_click_away(clerk):
    bills_of(clerk, "obrien")
    clerk.click_row("Jul 2026")
    labels = [label for label in clerk.screen.findChildren(QLabel) if label.isVisible()]
    assert max(labels, key=lambda label: label.fontMetrics().height()).text() == "$3,989.60"
    assert "120 kW × 85 / 80.00 = 127.5 kW" not in clerk.sees()
    clerk.click("Show Calculation")
    assert "120 kW × 85 / 80.00 = 127.5 kW" in clerk.sees()
    clerk.choose("Hide Calculation")
    assert "127.5 kW × $12.00" in clerk.sees()


def test_a_home_s_bill_has_a_section_and_a_subtotal_for_each_service(sit_at, desk):
    homes.offer_schedules(desk)
    bill_month(desk, homes.open_home(desk), "2026-01", kwh=1000, gallons=4000)
    bills_of(clerk := sit_at(desk), "example")
    assert "January 2026 · Electric, Water, Sewer, Trash" in clerk.sees()
    for service, subtotal in (("Electric", 110), ("Water", 35), ("Sewer", 36), ("Trash", 18)):
        assert f"{service}\n${subtotal}.00\n" in clerk.sees()
    listed = clerk.screen.bills.shown
    assert ([column.title for column in clerk.screen.bills.columns][2:], listed.rows[0][2:]) == (
        ["kWh", "Gallons", "Charges"],
        ("1,000", "4,000", "$199.00"),
    )
    clerk.click("Show Calculation")
    assert "Water\n$35.00\nW-1 · Water · Jan 1, 2026 to Feb 1, 2026 · 31 days" in clerk.sees()


def test_past_due_and_the_disconnection_date_stand_apart_from_new_charges(sit_at, desk):
    clock.go_to("2026-08-03")
    bill_month(desk, account := open_account(desk, start="2026-07-01"), "2026-07", kwh=40000, kw=120)
    pay(desk, account, 3000)
    clock.go_to("2026-09-02")
    send_notices(desk, [account])
    bill_month(desk, account, "2026-08", kwh=40000, kw=120)
    bills_of(clerk := sit_at(desk), "example")
    assert "New charges\n$3,590.00" in clerk.sees()
    assert "Past due, pay now\n$590.00\nDue Sep 22, 2026\n$3,590.00\nTotal amount due\n$4,180.00" in clerk.sees()
    assert f"Pay the past-due amount by {words.day(file_of(desk, account).steps[-1].pay_by)}" in clerk.sees()
    clerk.click_row("Jul 2026")
    assert "Pay the past-due amount" not in clerk.sees()
    clerk.click_row("Aug 2026")
    clerk.click("Explain Bill")
    assert "The bill's amount due, $4,180.00, also includes $590.00 that was already owed." in clerk.sees()


def test_a_bill_is_explained_beside_its_page_and_printed_for_the_customer(clerk):
    bills_of(clerk, "muller")
    clerk.click_row("Jan 2026")
    clerk.click("Explain Bill")
    answer = "are $1,809.10, $255.68 lower than in December 2025. The main reason is the change in usage"
    ratchet = "Demand ratchet: an earlier peak added 65 kW instead of 0 kW"
    assert (answer in clerk.sees(), f"{ratchet}\n+$292.50" in clerk.sees()) == (True, True)
    explained = clerk.screen.explained
    panels = [cause_panel(comparison, explained.page.bill) for comparison in explained.comparisons]
    assert [panel.title for panel in panels] == ["Compared with December 2025", "Compared with January 2025"]
    for panel in panels:
        *parts, whole = (Decimal(row[1].replace("−", "-").replace("$", "").replace(",", "")) for row in panel.rows)
        assert sum(parts) == whole
    assert "Revenue month January 2026" in clerk.paper
    clerk.click("Print for Customer")
    assert (answer in clerk.paper, f"{ratchet} +$292.50" in clerk.paper) == (True, True)
    (page,) = pages_of(clerk.screen.document.pdf)
    assert_tidy(page)


def test_explain_bill_takes_the_latest_and_says_when_there_is_nothing_to_compare(sit_at, desk):
    account, clerk = open_account(desk), sit_at(desk)
    clerk.open("example")
    clerk.press("F7")
    assert "no bill to explain yet" in clerk.sees()
    bill_month(desk, account, "2026-01", kwh=20000, kw=70)
    clerk.press("F7")
    assert "January 2026 are $1,415.00. There is no earlier itemized bill" in clerk.sees()


def test_a_second_bill_for_one_month_is_compared_with_the_previous_bill(clerk):
    clerk.open("kaur")
    clerk.click("Enter Read")
    clerk.click("Issue Bill")
    clerk.click("Move Out")
    clerk.fill({"kWh": "60500", "On-peak kWh": "49903"})
    clerk.click("Move Out and Issue Final Bill")
    clerk.choose("Explain Bill")
    assert "lower than on the previous bill." in clerk.sees()
