"""An account's services at the counter: opened together, added, changed, stopped and taken back."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from edmond_desk.desk.accounts.recurring import AddRecurringCharge, add_recurring_charge
from edmond_desk.desk.reads.read_history import read_history, usage_by_month
from edmond_desk.store import runs
from edmond_desk.ui.base import destinations as to
from tests import homes
from tests.desk_tasks import bill_month, file_of, is_sound, open_account, take_in

SHEET = """Schedule,Service,Effective,Charge,Per,Meter Size,Price
W-9,Water,2025-01-01,Base charge,month,3/4,15.00
W-9,Water,2025-01-01,Base charge,month,1,25.00
W-9,Water,2025-01-01,Water,1000 gal,,5.00
S-9,Sewer,2025-01-01,Base charge,month,3/4,20.00
S-9,Sewer,2025-01-01,Base charge,month,1,30.00
S-9,Sewer,2025-01-01,Sewer,1000 gal,,4.00
T-9,Trash,2025-01-01,Cart,unit,,18.00
"""
PLACE = {
    "Name": "Example Household",
    "Service address": "9 Elm St",
    "City": "Edmond",
    "State": "OK",
    "ZIP": "73003",
}


def go(clerk, destination):
    clerk.window.go(destination)
    clerk.settle()


def charges(desk, month, **usage):
    lines = bill_month(desk, 1, month, **usage).bill.lines
    kinds = dict.fromkeys(line.service for line in lines)
    return {kind or "electric": sum(line.amount for line in lines if line.service == kind) for kind in kinds}


def test_a_home_opens_with_its_services_and_gets_a_cart_and_a_larger_meter(sit_at, desk):
    homes.offer_schedules(desk)
    homes.take_in_text(desk, SHEET)
    go(clerk := sit_at(desk), to.NewAccountEntry())
    clerk.fill(PLACE | {"Service starts": "1/1/26", "Schedule": "R-1", "Meter number": "E1", "Multiplier": "1"})
    clerk.fill({"Opening kWh read": "0", "Water schedule": "W-9", "Water meter size": "3/4"})
    clerk.fill({"Water meter number": "E1", "Water dials": "7", "Water multiplier": "1", "Opening gallons read": "0"})
    clerk.fill({"Sewer schedule": "S-9", "Trash schedule": "T-9"})
    clerk.click("Open Account")
    assert "Meter E1 is in service" in clerk.beside("Water meter number")
    clerk.fill({"Water meter number": "W1"})
    clerk.click("Open Account")
    assert charges(desk, "2026-01", kwh=1000, gallons=4000) == {"electric": 110, "water": 35, "sewer": 36, "trash": 18}
    go(clerk, to.AccountServices(1, "trash"))
    clerk.click("Change Service")
    clerk.fill({"Number of units": "2", "Takes effect": "2/10/26", "Reason": "Second cart"})
    assert "never split between two counts" in clerk.sees()
    clerk.click("Save Change")
    for undone in (True, False):
        go(clerk, to.AccountServices(1, "water"))
        clerk.click("Exchange Meter")
        clerk.fill({"Exchange date": "2/10/26", "Closing gallons": "5000", "Reason": "Larger", "Meter number": "W2"})
        clerk.fill({"Dials": "7", "Multiplier": "1", "Opening gallons read": "0", "Meter size": "1"})
        assert not any(word in " ".join(clerk.labels) for word in ("kWh", "interval"))
        clerk.click("Exchange Meter")
        if undone:
            clerk.in_menu_of("More", "Undo Exchange")
            clerk.fill({"Reason": "Wrong day"})
            clerk.click("Put the Old Meter Back")
            assert file_of(desk, 1).service("water").pending is None
    assert charges(desk, "2026-02", kwh=1000, gallons=3000) == {"electric": 110, "water": 35, "sewer": 36, "trash": 18}
    assert charges(desk, "2026-03", kwh=1000, gallons=4000) == {"electric": 110, "water": 45, "sewer": 46, "trash": 36}
    assert is_sound(desk)


def test_a_service_is_added_stopped_started_again_and_removed(sit_at, desk):
    homes.take_in_text(desk, homes.SCHEDULES["R-1"], "R-1.toml")
    open_account(desk, "town/R-1", registers=("kwh",))
    go(clerk := sit_at(desk), to.AccountServices(1))
    assert "Add Service" not in clerk.sees()
    go(clerk, to.NewAccountEntry())
    assert "Other services" not in clerk.sees()
    go(clerk, to.LetterWording())
    assert clerk.screen.letter.findText("Leak adjustment") < 0
    for code in ("W-1", "T-1"):
        homes.take_in_text(desk, homes.SCHEDULES[code], f"{code}.toml")
    homes.start(desk, 1, "T-1")
    go(clerk, to.AccountServices(1))

    def act(title, fields):
        clerk.click(title)
        clerk.fill(fields | {"Reason": "Asked"})
        clerk.click(title)

    water = {"Schedule": "W-1", "Service starts": "1/1/26", "Meter number": "W1", "Dials": "7", "Multiplier": "1"}
    act("Add Service", water | {"Opening gallons read": "7"})
    clerk.in_menu_of("More", "Remove Service")
    clerk.fill({"Reason": "Wrong read"})
    clerk.click("Remove Service")
    assert [row[0] for row in clerk.screen.services.rows] == ["Electric", "Trash"]
    act("Add Service", water | {"Opening gallons read": "0"})
    act("Stop Service", {"Service stops": "1/10/26", "Closing gallons read": "900"})
    act("Undo Stop", {})
    assert file_of(desk, 1).service("water").waiting_days == []
    act("Stop Service", {"Service stops": "2/1/26", "Closing gallons read": "2000"})
    assert charges(desk, "2026-01", kwh=1000, gallons=2000) == {"electric": 110, "water": 25, "trash": 18}
    assert charges(desk, "2026-02", kwh=1000) == {"electric": 110, "trash": 18}
    go(clerk, to.AccountOverview(1))
    go(clerk, to.AccountServices(1, "water"))
    act("Start Again", {"Service starts": "3/1/26", "Opening gallons read": "2500"})
    clerk.click_row("Trash")
    act("Stop Service", {"Service stops": "3/16/26"})
    assert charges(desk, "2026-03", kwh=1000, gallons=4000) == {"electric": 110, "water": 35, "trash": Decimal("8.71")}
    assert is_sound(desk)


def test_an_account_with_no_meter_is_opened_and_billed(sit_at, desk):
    homes.offer_schedules(desk)
    go(clerk := sit_at(desk), to.NewAccountEntry())
    clerk.fill(PLACE | {"Service starts": "1/1/26", "Schedule": "T-1"})
    assert "Meter number" not in clerk.labels
    clerk.click("Open Account")
    go(clerk, to.ReadEntry(1))
    clerk.click("Issue Bill")
    assert file_of(desk, 1).balance == 1800


def test_a_shared_charge_becomes_a_schedule_with_no_day_charged_twice(sit_at, desk):
    homes.offer_schedules(desk)
    homes.open_home(desk, services=())
    for label in ("Trash cart", "TRASH CART"):
        add_recurring_charge(desk, AddRecurringCharge(1, label, 1850, False, date(2026, 1, 1), None, "Asked"))
    assert charges(desk, "2026-01", kwh=1000) == {"electric": 147}
    go(clerk := sit_at(desk), to.RecurringCharges(1))
    clerk.click("Make a Schedule")
    clerk.fill({"Recurring charge": "Trash cart, $18.50", "Schedule code": "t-1", "Authority": "Ordinance 12"})
    clerk.click("Move the Accounts")
    assert "already a schedule" in clerk.beside("Schedule code")
    clerk.fill({"Schedule code": "T-2"})
    clerk.click("Move the Accounts")
    assert "T-2 now bills 1 account." in clerk.sees()
    assert (charges(desk, "2026-02", kwh=1000), is_sound(desk)) == ({"electric": 110, "trash": 37}, True)


def test_a_missing_water_read_is_named_and_two_water_meters_are_charted_apart(sit_at, desk):
    homes.offer_schedules(desk)
    homes.open_home(desk, services=("W-1", "W-1", "S-1", "T-1"))
    bill_month(desk, 1, "2026-01", kwh=1000, gallons=4000)
    go(clerk := sit_at(desk), to.AccountReads(1))
    readings = read_history(desk, 1)
    assert [list(usage_by_month(readings, "gallons", key).values()) for key in ("water", "water/2")] == [[4000]] * 2
    assert "Water 2, gallons" in clerk.sees()
    go(clerk, to.ReadEntry(1))
    clerk.fill({"kWh": "2000"})
    clerk.click("Save Without Billing")
    go(clerk, to.AccountOverview(1))
    assert "The water 2 meter" in clerk.sees()
    assert [chart.series[0].values[-1] for chart in clerk.screen.charts] == [1000, 4000]
    with desk.database.reading() as db:
        assert [bool(group.is_read) for group in runs.rounds(db)] == [False]


def test_water_is_read_on_another_day_or_estimated_beside_an_actual_electric_read(sit_at, desk):
    homes.offer_schedules(desk)
    homes.open_home(desk, services=("W-1",))
    go(clerk := sit_at(desk), to.ReadEntry(1))
    clerk.keypad("1000")
    assert "water meter" in clerk.sees()
    clerk.keypad("4000")
    clerk.fill({"Read on": "2/4/26"})
    clerk.click("Issue Bill")
    assert [str(service.billed_to) for service in file_of(desk, 1).services] == ["2026-02-01", "2026-02-04"]
    with desk.database.reading() as db:
        assert [bool(group.is_read) for group in runs.rounds(db)] == [False]
    go(clerk, to.ReadEntry(1))
    clerk.fill({"kWh": "2000"})
    clerk.click("Estimate")
    clerk.type("Car on the lid")
    clerk.click("Issue Bill")
    assert [service.history[-1].usage.estimated for service in file_of(desk, 1).services] == [False, True]


def test_imported_history_is_listed_as_one_bill_a_month(sit_at, desk):
    for name in ("rates", "factors", "customers", "services", "history", "water-history"):
        take_in(desk, Path(__file__).parents[2] / "town_files" / f"{name}.csv")
    go(clerk := sit_at(desk), to.AccountBills(1))
    olds = [old for service in file_of(desk, 1).services for old in service.old_bills]
    assert len(clerk.screen.bills.rows) == len({old.inputs.month for old in olds}) < len(olds)
    assert all(word in clerk.sees() for word in ("billed by the old system", "Gallons"))


def test_a_water_customer_takes_electricity_and_then_gives_it_up(sit_at, desk):
    homes.offer_schedules(desk)
    go(clerk := sit_at(desk), to.NewAccountEntry())
    with clerk.hurrying():
        clerk.fill(PLACE | {"Service starts": "1/1/26", "Schedule": "W-1", "Meter number": "W1", "Multiplier": "1"})
        clerk.fill({"Dials": "7", "Opening gallons read": "0", "Sewer schedule": "S-1"})
        clerk.click("Open Account")
        assert charges(desk, "2026-01", gallons=4000) == {"water": 35, "sewer": 36}
        go(clerk, to.AccountServices(1))
        clerk.click("Add Service")
        clerk.fill({"Schedule": "R-1", "Service starts": "2/1/26", "Meter number": "E1", "Multiplier": "1"})
        clerk.fill({"Opening kWh read": "0", "Reason": "Annexed"})
        clerk.click("Add Service")
        assert charges(desk, "2026-02", kwh=1000, gallons=4000) == {"electric": 110, "water": 35, "sewer": 36}
        go(clerk, to.AccountOverview(1))
        go(clerk, to.AccountServices(1, "electric"))
        clerk.click("Stop Service")
        clerk.fill({"Service stops": "3/20/26", "Closing kWh read": "1500", "Reason": "Asked"})
        clerk.click("Stop Service")
        go(clerk, to.ReadEntry(1))
        clerk.fill({"Gallons": "12000"})
        clerk.click("Issue Bill")
    assert file_of(desk, 1).headers[-1].total_cents == 60_00 + 35_00 + 36_00
    assert is_sound(desk)
