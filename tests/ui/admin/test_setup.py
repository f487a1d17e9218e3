"""A new utility, its settings, fees and holidays, the change log and the export, by mouse."""

import zipfile
from datetime import date
from decimal import Decimal

from PIL import Image

from edmond_desk.desk.accounts import notices
from edmond_desk.desk.admin import settings
from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.demo import builder
from edmond_desk.desk.money import fees
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.office.utility import Utility
from tests.conftest import clock
from tests.desk_tasks import bill_month, open_account, pay, set_terms


def test_a_new_utility_is_set_up_from_the_first_screen(sit_at, tmp_path):
    Image.new("RGB", (90, 30), "navy").save(logo := tmp_path / "logo.png")
    (clerk := sit_at(None)).click("New Utility")
    clerk.click("Create Utility")
    assert clerk.beside("Name")
    clerk.fill({"Name": "Town of Peña", "Phone": "4055550100", "Logo": str(logo)})
    clerk.click("GS-02 · General Service")
    clerk.click("Create Utility")
    office = current_office(desk := clerk.window.desk)
    assert (clerk.title, desk.location) == ("Today", shipped.utility_database())
    assert (office.utility.name, office.utility.phone) == ("Town of Peña", "405-555-0100")
    assert ("edmond/GS-M" in office.offered, "municipal/GS-02" in office.offered) == (True, False)
    assert settings.saved_logo(desk).startswith(b"\x89PNG")


def test_several_pages_of_settings_are_saved_together_and_a_fault_opens_its_page(sit_at, desk):
    (clerk := sit_at(desk)).click("Settings")
    clerk.fill({"Name": "City of Example"})
    clerk.click_row("Payment Terms")
    clerk.fill({"Days to pay a bill": "soon", "Reason": "Ordinance 12"})
    clerk.click_row("Billing Rules")
    clerk.click("Prorate short and long billing periods")
    clerk.click("Save")
    assert (clerk.focus.accessibleName(), bool(clerk.beside("Days to pay a bill"))) == ("Days to pay a bill", True)
    clerk.fill({"Days to pay a bill": "15"})
    clerk.click("Save")
    utility = desk.utility()
    assert (utility.name, utility.due_days, utility.prorate) == ("City of Example", 15, True)
    assert (clerk.window.utility_name, clerk.window.unfinished) == ("City of Example", [])
    clerk.choose("Change Log")
    assert "Settings | Ordinance 12 | Name: Town of Example; Days to pay a bill: 20;" in clerk.sees()


def test_the_payment_terms_reach_the_next_bill(sit_at, desk):
    (clerk := sit_at(desk)).click("Settings")
    clerk.click_row("Payment Terms")
    clerk.click("Count only business days toward the due date")
    clerk.fill({"Days to pay a bill": "10", "Late charge (%)": "5", "Reason": "Council"})
    clerk.click("Save")
    page = bill_month(desk, open_account(desk), "2026-01", kwh=20000, kw=70)
    assert (page.due_on, page.late_amount) == (date(2027, 1, 5), Decimal("1485.75"))


def test_unsaved_settings_survive_a_restart_and_join_another_counters_change(sit_at, desk):
    (clerk := sit_at(desk)).click("Settings")
    clerk.click_row("Printed Bills")
    clerk.fill({"Message on bills": "Happy New Year", "Reason": "Season"})
    clerk.window.close()
    (clerk := sit_at(desk)).click("Settings")
    set_terms(desk, due_days="9")
    clerk.click("Save")
    assert "Someone else changed the settings" in clerk.sees()
    clerk.click("Save")
    assert (desk.utility().message, desk.utility().due_days) == ("Happy New Year", 9)


def test_the_alignment_page_is_tried_before_the_offset_is_saved(sit_at, desk):
    (clerk := sit_at(desk)).click("Settings")
    clerk.click_row("Printed Bills")
    clerk.fill({"Move address right": "99"})
    clerk.click("Print Alignment Page")
    assert "up to 6 mm" in clerk.beside("Move address right")
    clerk.fill({"Move address right": "3", "Move address down": "2"})
    clerk.click("Print Alignment Page")
    assert "3 mm to the right and 2 mm down" in clerk.paper
    assert ("Town of Example" in clerk.paper, desk.utility().offset_right_mm) == (True, 0)


def test_a_fee_is_added_and_changed(sit_at, desk):
    (clerk := sit_at(desk)).choose("Fees")
    clerk.fill({"Name": "Returned check", "Amount": "25", "Suggested for": "A returned", "Reason": "Ordinance"})
    clerk.click("Save")
    clerk.click_row("Returned check", double=True)
    clerk.fill({"Amount": "30", "Reason": "Raised"})
    clerk.click("Save")
    assert [(fee.label, fee.amount) for fee in fees.list_fees(desk)] == [("Returned check", Decimal(30))]


def test_a_holiday_is_chosen_from_its_year_and_moved(sit_at, desk):
    (clerk := sit_at(desk)).choose("Holidays")
    clerk.click("Next Year")
    clerk.click_row("Independence Day")
    clerk.fill({"Observed on": "7/2/26", "Reason": "Council"})
    clerk.click("Save")
    assert "Enter a date in 2027" in clerk.beside("Observed on")
    clerk.fill({"Observed on": "7/2/27"})
    clerk.click("Save")
    assert "Independence Day | Fri, Jul 2, 2027 | Changed" in clerk.sees()
    assert [holiday.day for holiday in current_office(desk).rules.holidays] == [date(2027, 7, 2)]


def test_an_accounts_history_keeps_up_with_what_is_posted(sit_at, desk):
    account = open_account(desk)
    (clerk := sit_at(desk)).window.go(to.AccountHistory(account))
    clerk.click_tab("Overview")
    pay(desk, account, 20)
    clerk.click_tab("History")
    assert (
        "Dec 20, 2026 9:30 AM | ann | Payment, cash | Money received | Balance $0.00 | Balance −$20.00" in clerk.sees()
    )


def test_every_record_is_exported(sit_at, desk, tmp_path):
    open_account(desk, name="Ng Bakery")
    (clerk := sit_at(desk)).choose("Export All Records")
    clerk.save_as(lambda: clerk.click("Export…", wait=False), tmp_path / "all")
    assert f"The export is saved as {tmp_path / 'all.zip'}" in clerk.sees()
    assert b"Ng Bakery" in zipfile.ZipFile(tmp_path / "all.zip").read("customer.csv")


def test_a_notice_is_seen_again_from_the_accounts_history(sit_at, desk):
    clock.go_to("2026-02-02")
    bill_month(desk, account := open_account(desk), "2026-01", kwh=20000, kw=70)
    clock.go_to("2026-03-02")
    notices.record_notices(desk, notices.RecordNotices(notices.write_notices(desk, [account]).notices))
    (clerk := sit_at(desk)).window.go(to.AccountHistory(account))
    clerk.click("View Document")
    assert "$1,415.00" in clerk.paper


def test_the_demo_is_made_once_and_can_be_reset_while_it_is_open(sit_at, monkeypatch):
    def empty_demo(path, *_, **__):
        command = settings.CreateUtility(Utility("Demo", is_demo=True), frozenset({"edmond/GS-M"}))
        settings.create_utility(path, command)

    monkeypatch.setattr(builder, "create_demo", empty_demo)  # The real one takes seconds, and has its own tests.
    (clerk := sit_at(None)).click("Open the Demo")
    set_terms(clerk.window.desk, due_days="9")
    for button, due_days in (("Open the Demo", 9), ("Reset the Demo", 20)):
        clerk.choose("Open Another Utility")
        clerk.click(button)
        assert (clerk.title, clerk.window.desk.utility().due_days) == ("Today", due_days)
