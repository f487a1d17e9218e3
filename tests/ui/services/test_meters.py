"""Editing, exchanging, adding and removing meters, from the Services tab."""

from edmond_desk.ui.base import destinations as to
from tests import towns
from tests.desk_tasks import bill_month, file_of, is_sound, open_account, set_factors

NEW = {"Meter number": "NEW1", "Multiplier": "80", "Opening kWh read": "0"}


def at_services(sit_at, desk):
    (clerk := sit_at(desk)).window.go(to.AccountServices(1))
    clerk.settle()
    return clerk


def test_an_exchange_adds_the_energy_and_not_the_demand(sit_at, desk):
    open_account(desk, start="2026-07-01", meter_number="OLD1", dials="5", multiplier="40", **{"register.kwh": "12000"})
    set_factors(desk, "2026-07")
    clerk = at_services(sit_at, desk)
    clerk.click("Exchange Meter")
    clerk.fill(
        {"Exchange date": "7/14/26", "Closing kWh": "12400", "Closing kW demand": "2.25", "Reason": "Age", **NEW}
    )
    clerk.click("Exchange Meter")
    assert "Meter NEW1 has replaced meter OLD1." in clerk.sees()
    assert [row[::4] for row in clerk.screen.meters.rows] == [
        ("NEW1", "Service meter"),
        ("OLD1", "Removed Jul 14, 2026"),
    ]
    clerk.click("Enter Read")
    clerk.fill({"Read date": "7/10/26"})
    assert "exchanged on Jul 14" in clerk.sees()
    clerk.fill({"Read date": "8/1/26", "kWh": "150", "kW demand": "1.25"})
    clerk.click("Issue Bill")
    paper = clerk.paper
    assert "OLD1 kWh, to 7/14 12,000 12,400 × 40 16,000 kWh" in paper
    assert "NEW1 kWh, from 7/14 00,000 00,150 × 80 12,000 kWh" in paper
    assert ("28,000 kWh ×" in paper, "100 kW × $12.00" in paper, "190" in paper) == (True, True, False)
    assert (paper.count("Customer charge"), is_sound(desk)) == (1, True)


def test_a_meter_is_exchanged_only_once_its_reads_are_billed(clerk, demo):
    clerk.open("obrien")
    clerk.choose("Edit Meter")
    clerk.fill({"Meter number": "NEW1", "Multiplier": "80", "Reason": "Exchange"})
    clerk.press("Ctrl+S")
    assert "Use Exchange Meter" in clerk.beside("Meter number")
    clerk.choose("Exchange Meter")
    clerk.fill({"Exchange date": "12/3/26", "Reason": "Age", **NEW})
    clerk.press("Ctrl+S")
    assert "read of Dec 3, 2026 is waiting" in clerk.sees()
    clerk.press("Ctrl+R", "Ctrl+Return")
    clerk.click_tab("Exchange Meter")
    clerk.fill({"Exchange date": "12/3/26", "Reason": "Age", **NEW})
    clerk.press("Ctrl+S", "Ctrl+R")
    clerk.keypad("400")
    assert "Last read 00,000 · 32,000 kWh" in clerk.sees()


def test_an_exchange_on_the_wrong_day_is_undone(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    before = file_of(desk, 1).reads
    clerk.click_tab("Services")
    clerk.click("Exchange Meter")
    clerk.fill({"Closing kWh": "32000", "Closing kW demand": "70", "Reason": "Age", **NEW})
    clerk.press("Ctrl+S")
    clerk.in_menu_of("More", "Undo Exchange")
    clerk.type("It was another address")
    clerk.click("Put the Old Meter Back")
    file = file_of(desk, 1)
    assert ([(meter.number, meter.removed) for meter in file.meters], file.reads) == ([("OLD", None)], before)


def test_a_change_to_a_meter_records_who_and_why(in_town):
    clerk, _ = in_town(towns.billed_in_november)
    clerk.click_tab("Services")
    clerk.click_row("OLD", double=True)
    clerk.fill({"Multiplier": "80"})
    clerk.click("Save")
    assert clerk.beside("Reason") == "Enter the reason for the change."
    clerk.type("New current transformers")
    clerk.click("Save")
    clerk.click_tab("History")
    assert f"{clerk.window.desk.who} | Meter OLD edited | New current transformers" in clerk.sees()
    assert ("Multiplier: 1" in clerk.sees(), "Multiplier: 80" in clerk.sees()) == (True, True)


def test_a_multiplier_changes_on_a_date_with_that_days_read(sit_at, desk):
    bill_month(desk, open_account(desk, meter_number="CT1", multiplier="40"), "2026-01", kwh=20000, kw=80)
    clerk = at_services(sit_at, desk)
    clerk.click_row("CT1", double=True)
    clerk.fill({"Multiplier": "80", "Multiplier applies from": "2/15/26"})
    clerk.fill({"kWh read on that date": "750", "kW demand read on that date": "2", "Reason": "New transformers"})
    clerk.click("Save")
    assert "80 from Feb 15, 2026; 40 before" in clerk.sees()


def test_a_second_meter_is_billed_on_the_sum_until_it_is_removed(sit_at, desk):
    open_account(desk, "municipal/GS-02", "2026-06-01", meter_number="A1")
    set_factors(desk, "2026-06")
    clerk = at_services(sit_at, desk)
    clerk.click("Add Meter")
    clerk.fill({"Meter number": "A3", "Multiplier": "10", "Opening kWh read": "0", "Reason": "Three-phase service"})
    clerk.press("Ctrl+S", "Ctrl+R")
    for read in ("1000", "8", "200", "1.2"):
        clerk.keypad(read)
    assert clerk.screen.view.headline.total.text() == "$297.40"  # 53.50 + 223.50 + (20 − 10) × 2.04
    clerk.press("Enter")
    assert ("A1" in clerk.paper, "A3" in clerk.paper) == (True, True)
    clerk.click_tab("Services")
    clerk.in_menu_of("More", "Remove Meter")
    clerk.fill({"Meter": "A3", "Reason": "No longer needed"})
    clerk.click("Remove Meter")
    assert [meter.number for meter in file_of(desk, 1).meters_in_service] == ["A1"]


def test_an_exchange_warns_of_a_waiting_read_until_it_is_billed(clerk):
    clerk.open("obrien")
    clerk.choose("Exchange Meter")
    assert "Warning: Meter E582013's read of Dec 3, 2026 is waiting." in clerk.sees()
    clerk.fill({"Closing kWh": "76100", "Closing kW demand": "2", "Closing kVArh": "9700", "Reason": "Stuck"})
    clerk.fill({"Meter number": "N1", "Multiplier": "80", "Opening kWh read": "0", "Opening kVArh read": "0"})
    clerk.click("Exchange Meter")
    assert clerk.sees().count("is waiting") == 2
    clerk.click("Enter Read")
    clerk.click("Issue Bill")
    clerk.click_tab("Exchange Meter")
    assert "is waiting" not in clerk.sees()
    clerk.click("Exchange Meter")
    assert "Meter N1 has replaced meter E582013." in clerk.sees()
