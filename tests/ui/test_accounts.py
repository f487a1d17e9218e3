"""Setting up a utility and its accounts, and a first bill, by keyboard."""

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.demo import builder
from tests.making import account_of, bill_month, everything_in, open_account, pdf_text, set_factors

PLACE = {"Service address": "5 Elm St", "City": "Edmond", "State": "ok", "ZIP": "73003"}


def test_first_start_offers_the_demo_and_keeps_it_apart_from_a_new_utility(sit_at, monkeypatch):
    monkeypatch.setattr(builder, "ACCOUNTS", 3)
    clerk = sit_at(None)
    clerk.press("Return")
    assert "(demo)" in clerk.window.windowTitle()
    assert clerk.focus is clerk.window.search
    clerk.press("Ctrl+O", "Ctrl+G", "Ctrl+S")
    assert clerk.beside("Name") == "Enter the utility's name."
    assert not shipped.utility_database().exists()
    clerk.fill({"Name": "Town of Luther", "Address": "1 Main St", "Phone": "555-0100", "Logo": "none.png"})
    clerk.press("Ctrl+S")
    assert "There is no file none.png" in clerk.beside("Logo")
    clerk.fill({"Logo": str(shipped.resource("demo-logo.png")), "GS-02 · General Service": False})
    clerk.press("Ctrl+S")
    assert "There are no accounts yet" in clerk.sees()
    assert clerk.window.desk.utility().logo_id
    assert shipped.last_opened() == str(shipped.utility_database())
    clerk.find("obrien")
    assert "Nothing matches" in clerk.sees()
    clerk.press("Ctrl+N")
    offered = [label.split(" · ")[0] for _, label in clerk.screen.form.rows["schedule"].field.choices]
    assert offered == ["Choose one", "GS-M", "GS-TOU", "PM-TOU", "STANDBY"]


def test_the_demo_can_be_made_afresh(sit_at, monkeypatch):
    monkeypatch.setattr(builder, "ACCOUNTS", 2)
    clerk = sit_at(None)
    clerk.press("Return")
    clerk.open("obrien")
    clerk.press("Ctrl+R", "Ctrl+Return", "Ctrl+O", "Ctrl+R")
    clerk.open("obrien")
    assert clerk.screen.bills.rows[0][0] == "Nov 2026"


def test_a_file_that_is_not_a_database_is_named_and_left_alone(sit_at, tmp_path):
    (letter := tmp_path / "letter.db").write_text("Dear Sir, " * 200)
    clerk = sit_at(None)
    clerk.window.start(letter)
    assert "letter.db is not an Edmond Desk database" in clerk.sees()
    assert letter.read_text() == "Dear Sir, " * 200


def test_a_new_account_asks_only_for_what_its_schedule_needs(sit_at, desk):
    clerk = sit_at(desk)
    clerk.press("Ctrl+N")
    clerk.fill({"Schedule": "GS-M"})
    assert "Has a kW demand register" in clerk.labels
    assert "Opening on-peak kWh read" not in clerk.labels
    clerk.fill({"Schedule": "PM-TOU"})
    assert "Has a kW demand register" not in clerk.labels
    assert "Metered on the load side" not in clerk.labels
    clerk.fill({"Service level": "3"})
    assert {"Metered on the load side", "Opening on-peak kWh read"} <= set(clerk.labels)


def test_faults_stand_beside_their_fields_and_store_nothing(sit_at, desk):
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.press("Ctrl+N")
    clerk.fill({"Name": "Ann", **PLACE, "ZIP": "7300", "Service starts": "31/12/26", "Schedule": "GS-M"})
    clerk.press("Ctrl+S")
    assert "five digits" in clerk.beside("ZIP")
    assert "Write the month first" in clerk.beside("Service starts")
    assert "multiplier" in clerk.beside("Multiplier")
    assert clerk.focus.accessibleName() == "ZIP"
    assert everything_in(desk) == before


def test_from_a_new_account_to_its_first_bill_with_tax_and_a_missing_factor(sit_at, desk):
    clerk = sit_at(desk)
    clerk.press("F8")
    clerk.fill({"Name": "City", "In force from": "1/1/26", "Franchise, %": "3", "Tax, %": "8.25", "Reason": "Ord. 12"})
    clerk.press("Ctrl+S")
    assert "City | Jan 1, 2026 | 3 % | 8.25 % | 0" in clerk.sees()
    clerk.press("Ctrl+N")
    clerk.fill({"Name": "Nguyễn <b>Ánh</b> & Co", **PLACE, "Service starts": "11/1/26", "Schedule": "GS-TOU"})
    clerk.fill({"Meter number": "e1", "Multiplier": "1", "Opening kWh read": "100"})
    clerk.press("Ctrl+S")
    assert clerk.beside("Tax district") == "Choose the tax district, or record the premise as exempt."
    clerk.fill({"Tax district": "City"})
    clerk.press("Ctrl+S")
    assert clerk.title == "Nguyễn <b>Ánh</b> & Co"
    clerk.press("Ctrl+R")
    clerk.keypad("1,100")
    assert "The fuel cost adjustment (fca) for November 2026 has not been entered" in clerk.sees()
    assert clerk.screen.total.text() == ""
    clerk.press("Ctrl+Return")
    assert not open_file(desk, 1)[1].waiting_days
    clerk.press("Ctrl+G")
    clerk.type("4.1")
    clerk.press("Ctrl+S")
    assert "Enter dollars, not cents" in clerk.sees()
    clerk.type(".01")
    clerk.press("Ctrl+S")
    assert clerk.screen.total.text() == "$150.97"  # (35.00 + 90.40 + 10.00) + 4.06 + 11.51
    clerk.press("Ctrl+P")
    assert "Preview, not issued" in pdf_text(clerk.screen.document.pdf)
    clerk.press("Esc", "Ctrl+Return")
    assert "Nguyễn <b>Ánh</b> & Co" in pdf_text(clerk.screen.document.pdf)
    assert (verify(desk).bills, verify(desk).differences) == (1, ())


def test_the_first_district_holds_the_accounts_that_have_none(sit_at, desk):
    open_account(desk)
    clerk = sit_at(desk)
    clerk.press("F8")
    clerk.fill({"Name": "City", "In force from": "1/1/26", "Franchise, %": "0", "Tax, %": "4", "Reason": "Ord. 12"})
    clerk.press("Ctrl+S")
    assert "1 account cannot be billed" in clerk.sees()
    clerk.tab_to("Accounts with no district")
    clerk.press("Return", "Ctrl+R")
    clerk.keypad("20000")
    clerk.keypad("70")
    assert "This premise has no tax district" in clerk.sees()


def test_each_change_records_who_and_why(clerk):
    clerk.open("obrien")
    clerk.press("Ctrl+T")
    clerk.fill({"Multiplier": "80"})
    clerk.press("Ctrl+S")
    assert clerk.beside("Reason") == "Enter the reason for the change."
    clerk.type("New current transformers")
    clerk.press("Ctrl+S", "Ctrl+L")
    who = clerk.window.desk.who
    assert f"Dec 20, 2026 09:30 | {who} | Meter E582013 edited | New current transformers" in clerk.sees()
    assert "Before: Multiplier: 40\nAfter: Multiplier: 80" in clerk.sees()


def test_a_customer_can_have_a_second_account(clerk, demo):
    clerk.open("obrien")
    clerk.press("Ctrl+E", "Ctrl+G")
    clerk.fill({"Service address": "7 Shop Rd", "Tax district": "Exempt", "Schedule": "GS-TOU", "Meter number": "X1"})
    clerk.fill({"Multiplier": "1", "Opening kWh read": "0"})
    clerk.press("Ctrl+S")
    first, second = (open_file(demo, account_of(demo, text))[1] for text in ("123 n broadway", "7 shop rd"))
    assert first.customer == second.customer
    assert first.account.number != second.account.number


def test_time_out_of_service_is_skipped_and_asks_for_opening_reads(sit_at, desk):
    bill_month(desk, open_account(desk), "2026-01", kwh=20000, kw=70)
    set_factors(desk, "2026-04")
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+D", "Ctrl+G")
    clerk.fill({"Service resumes": "4/1/26", "Reason": "Closed for the winter"})
    clerk.press("Ctrl+S")
    assert "Out of service from Feb 1, 2026 to Apr 1, 2026" in clerk.sees()
    clerk.press("Ctrl+R")
    for read in ("20000", "40000", "70"):
        clerk.keypad(read)
    clerk.press("Enter")
    assert "Apr 1, 2026 to May 1, 2026" in pdf_text(clerk.screen.document.pdf)
    assert verify(desk).differences == ()


def test_a_rider_is_set_up_and_its_factor_asked_for_each_month(sit_at, desk):
    open_account(desk, start="2026-11-01")
    set_factors(desk, "2026-11")
    clerk = sit_at(desk)
    clerk.press("F6", "Ctrl+G")
    clerk.fill({"Name on the bill": "Storm rider", "First month": "11/2026", "Reason": "Resolution 4"})
    clerk.press("Ctrl+S", "PgUp")
    clerk.fill({"Storm rider": "0.002"})
    clerk.press("Ctrl+S")
    assert "1 factor saved for November 2026" in clerk.sees()
    clerk.open("example")
    clerk.press("Ctrl+R")
    clerk.keypad("20000")
    clerk.keypad("70")
    assert "Storm rider\n20,000 kWh × $0.002\n$40.00" in clerk.sees()


def test_settings_set_the_terms_holidays_and_envelope(sit_at, desk):
    account, clerk = open_account(desk), sit_at(desk)
    clerk.press("F9")
    clerk.fill({"Due after": "10", "Count working days only": True, "Late charge, %": "5", "Address down, mm": "2"})
    clerk.press("Ctrl+P")
    assert "0 mm to the right and 2 mm down" in pdf_text(clerk.screen.document.pdf)
    clerk.press("Esc", "Ctrl+G")
    clerk.fill({"Observed on": "7/6/26", "Reason": "Council"})
    clerk.press("Ctrl+S")
    clerk.fill({"Reason": "Council"})
    clerk.press("Ctrl+S")
    page = bill_month(desk, account, "2026-01", kwh=20000, kw=70)
    assert (str(page.due_on), str(page.late_amount)) == ("2027-01-05", "1485.75")
    assert [str(each.day) for each in open_file(desk, account)[0].rules.holidays] == ["2026-07-06"]
    clerk.press("F9", "Ctrl+R")
    assert "1 bill recomputed, with 0 differences." in clerk.sees()
