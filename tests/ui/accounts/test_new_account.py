"""Opening and editing an account."""

from edmond_desk.desk.output import pdfs
from edmond_desk.documents import typefaces
from edmond_desk.ui.base import destinations as to
from tests import towns
from tests.desk_tasks import account_of, everything_in, file_of, is_sound, open_account, set_tax_rate
from tests.sample_files import pdf_text

PLACE = {"Service address": "5 Elm St", "City": "Edmond", "State": "ok", "ZIP": "73003"}


def test_the_form_asks_only_for_what_its_schedule_needs(sit_at, desk):
    (clerk := sit_at(desk)).click("New Account")
    clerk.fill({"Schedule": "GS-M"})
    assert "Has a kW demand register" in clerk.labels
    assert "Opening on-peak kWh read" not in clerk.labels
    clerk.fill({"Schedule": "PM-TOU"})
    assert not {"Has a kW demand register", "Metered on the load side"} & set(clerk.labels)
    clerk.fill({"Service level": "3"})
    assert {"Metered on the load side", "Opening on-peak kWh read"} <= set(clerk.labels)


def test_faults_stand_beside_their_fields_and_store_nothing(sit_at, desk):
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.press("Ctrl+N")
    clerk.fill({"Name": "Ann", **PLACE, "ZIP": "7300", "Service starts": "31/12/26", "Schedule": "STANDBY"})
    clerk.fill({"Generator rating, kW": "lots"})
    clerk.press("Ctrl+S")
    assert "five digits" in clerk.beside("ZIP")
    assert "Write the month first" in clerk.beside("Service starts")
    assert clerk.beside("Service level") == "STANDBY needs the service level. Enter it."
    assert clerk.beside("Generator rating, kW") == '"lots" is not a number. Write it like 1,234.5.'
    assert "multiplier" in clerk.beside("Multiplier")
    assert (clerk.focus.accessibleName(), everything_in(desk)) == ("ZIP", before)


def test_a_name_that_cannot_be_printed_draws_a_warning_as_it_is_typed(sit_at, desk, monkeypatch):
    monkeypatch.setattr(typefaces, "unprintable", lambda texts: ["王"] if any("王" in text for text in texts) else [])
    (clerk := sit_at(desk)).click("New Account")
    clerk.type("王")
    assert "Warning: No font on this computer has 王" in clerk.sees()
    open_account(desk, name="王 & Co", start="2026-11-01")
    clerk.window.go(to.AccountEdit(1))
    assert "Warning: No font on this computer has 王" in clerk.sees()


def test_from_a_new_account_to_its_first_bill_with_tax_and_a_missing_factor(sit_at, desk):
    city = {"name": "City", "effective": "1/1/26", "franchise_percent": "3", "tax_percent": "8.25", "reason": "Ord. 12"}
    set_tax_rate(desk, city)
    (clerk := sit_at(desk)).click("New Account")
    clerk.fill({"Name": "Nguyễn <b>Ánh</b> & Co", **PLACE, "Service starts": "11/1/26", "Schedule": "GS-TOU"})
    clerk.fill({"Meter number": "e1", "Multiplier": "1", "Opening kWh read": "100"})
    clerk.click("Open Account")
    assert clerk.beside("Tax district") == "Choose the tax district, or choose Exempt."
    clerk.fill({"Tax district": "City"})
    clerk.click("Open Account")
    assert clerk.customer == "Nguyễn <b>Ánh</b> & Co"
    clerk.click("Enter Read")
    clerk.keypad("1,100")
    assert "The fuel cost adjustment (fca) for November 2026 has not been entered" in clerk.sees()
    assert not clerk.screen.view.headline.isVisible()
    clerk.click("Issue Bill")
    assert not file_of(desk, 1).waiting_days
    clerk.click("Enter the Factor")
    clerk.type(".01")
    clerk.click("Save Factors")
    assert clerk.screen.view.headline.total.text() == "$150.97"  # (35.00 + 90.40 + 10.00) + 4.06 + 11.51
    clerk.click("Preview Bill")
    assert "Preview, not issued" in clerk.paper
    clerk.click("Back")
    clerk.click("Issue Bill")
    assert "Nguyễn <b>Ánh</b> & Co" in clerk.paper
    assert (len(file_of(desk, 1).headers), is_sound(desk)) == (1, True)


def test_a_customer_can_have_a_second_account(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    clerk.click("Edit Account")
    clerk.click("Another Account for This Customer")
    assert "This is another account for Example Works" in clerk.sees()
    clerk.fill({"Service address": "7 Shop Rd", "Schedule": "GS-TOU", "Meter number": "X1"})
    clerk.fill({"Multiplier": "1", "Opening kWh read": "0"})
    clerk.click("Open Account")
    second = file_of(desk, account_of(desk, "7 shop rd"))
    assert (second.customer, second.account.number) == (file_of(desk, 1).customer, "0000002")


def test_a_wrong_start_is_corrected_with_its_opening_reads(sit_at, desk):
    open_account(desk, start="2026-12-01")
    (clerk := sit_at(desk)).window.go(to.AccountEdit(1))
    clerk.fill({"Service starts": "11/1/62", "Reason": "Typed the wrong month"})
    clerk.press("Ctrl+S")
    assert "Check the year" in clerk.beside("Service starts")
    clerk.type("11/1/26")
    clerk.press("Ctrl+S")
    file = file_of(desk, 1)
    days = (file.next_start, file.first.assignment.start, file.meters[0].installed, *(day for _, _, day in file.reads))
    assert {str(day) for day in days} == {"2026-11-01"}


def test_an_edit_is_logged_and_an_old_bill_still_reprints_as_issued(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    original = pdf_text(pdfs.issued_document(desk, 1, copy=False).pdf)
    clerk.click("Edit Account")
    clerk.fill({"Name": "Hartley & Daughter", "Service address": "9 Oak St", "Reason": "Renumbered by the city"})
    clerk.click("Save")
    assert clerk.customer == "Hartley & Daughter"
    clerk.click("Reprint Last Bill")
    assert "COPY" in clerk.paper
    assert clerk.paper.replace("COPY", "").split() == original.split()
    clerk.click_tab("History")
    assert "Name: Example Works; Service address: 5 Elm St, Edmond, OK 73003" in clerk.sees()


def test_typed_work_outlives_a_look_at_another_utility(clerk, demo, desk):
    clerk.press("Ctrl+N")
    clerk.type("Half a na")
    for opened, name in ((desk, ""), (demo, "Half a na")):
        clerk.window.open_database(opened.location)
        clerk.press("Ctrl+N")
        assert clerk.focus.text() == name
