"""Starting and stopping a service where something is unusual, and what a billing run makes of it."""

from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest
from msgspec.structs import replace

from edmond_desk.desk.accounts.recurring import AddRecurringCharge, add_recurring_charge
from edmond_desk.desk.core.nameplate import MeterSetup
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.cycle.billing_run import trial_run
from edmond_desk.desk.reads.account_reads import save_reads
from edmond_desk.desk.reads.read_form import read_reads
from edmond_desk.desk.services.assignments import ServiceChoice
from edmond_desk.desk.services.meters import blank_meter, set_up
from edmond_desk.desk.services.restarts import RemoveService, ResumeService, remove_service, resume_service
from edmond_desk.desk.services.starts import StartService, StopService, meters_left, start_service, stop_service
from edmond_desk.desk.workshop.shared_charges import MakeSchedule, make_schedule, shared_charges
from edmond_desk.store import accounts, orders, runs
from edmond_desk.store.metering import meters
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms, homes
from tests.desk_tasks import bill_month, everything_in, file_of, is_sound, read_form, set_tax_rate
from tests.money_forms import move_out_on

METER = MeterSetup("W1", 7, Decimal(1), ("gallons",), {"gallons": Decimal(0)})
SIZED = "Schedule,Service,Effective,Charge,Per,Meter Size,Price\nW-9,Water,2026-01-01,Base charge,month,1,25.00\n"


@pytest.fixture
def town(desk):
    homes.offer_schedules(desk)
    return desk


def start(desk, code, meter, day=date(2026, 1, 1), account=1):
    return start_service(desk, StartService(uuid4().hex, account, day, ServiceChoice(f"town/{code}"), meter, "Asked"))


def stop(desk, key, day):
    stop_service(desk, StopService(uuid4().hex, 1, key, day, "Asked"))


def read(desk, end, **usage):
    save_reads(desk, read_reads(read_form(desk, 1, end, **usage), file_of(desk, 1)))


def outcome(desk, month="2026-01"):
    (only,) = trial_run(desk, RevenueMonth(month)).outcomes
    return only


@pytest.mark.sqlite
def test_what_cannot_start_stop_or_be_removed_changes_nothing(town):
    homes.open_home(town, services=("T-1",))
    bill_month(town, 1, "2026-01", kwh=1000)
    stop(town, "trash", date(2026, 2, 1))
    bill_month(town, 1, "2026-02", kwh=1000)
    before, march = everything_in(town), date(2026, 3, 1)
    for says, act in {
        "no meter of its own": lambda: start(town, "T-1", METER, march),
        "billed from a meter": lambda: start(town, "W-1", None, march),
        "billed to Mar 1": lambda: start(town, "W-1", METER),
        "only service": lambda: stop(town, "electric", march),
        "has been on a bill": lambda: remove_service(town, RemoveService("a", 1, "trash", "Slip")),
        "Use Start Again": lambda: resume_service(town, ResumeService("b", 1, "trash", None, "Slip")),
        "Choose that date": lambda: resume_service(town, ResumeService("c", 1, "trash", date(2026, 2, 9), "Back")),
    }.items():
        with pytest.raises(Refusal, match=says):
            act()
    assert everything_in(town) == before


@pytest.mark.sqlite
def test_a_future_start_waits_and_a_stop_outlasts_an_undone_move_out(town):
    homes.open_home(town, services=())
    homes.start(town, 1, "T-1", "2026-02-08")
    assert bill_month(town, 1, "2026-01", kwh=1000).bill.total == 110
    stop(town, "trash", date(2026, 2, 15))
    homes.start(town, 1, "W-1", "2026-04-01")
    assert bill_month(town, 1, "2026-02", kwh=1000).bill.total == Decimal("114.50")  # 7 of 28 days at $18
    assert is_sound(town)
    homes.start(town, second := homes.open_home(town, services=(), street="7 Elm St"), "T-1")
    stop_service(town, StopService("s", second, "trash", date(2026, 1, 8), "Asked"))
    move_out_on(town, second, "2026-02-01", kwh=1000)
    assert file_of(town, second).balance == 11406  # 7 of 31 days
    account_forms.undo_move_out(town, second, {"reason": "Slip"})
    assert bill_month(town, second, "2026-01", kwh=1000).bill.total == Decimal("114.06")
    with pytest.raises(Refusal, match="already running"):
        resume_service(town, ResumeService("r", second, "electric", None, "Slip"))
    assert is_sound(town)


@pytest.mark.sqlite
def test_a_meter_left_by_an_earlier_tenant_is_taken_over_and_outlasts_a_removal(town):
    homes.open_home(town, services=())
    with town.database.writing() as db:
        left = meters.save(db, set_up(blank_meter(1, date(2020, 1, 1), False, "water"), METER))
    with pytest.raises(Refusal, match="on record with 7 dials"):
        start(town, "W-1", replace(METER, dials=6))
    for setup in (replace(METER, number="W2"), METER):
        start(town, "W-1", setup)
        assert [meter.number for meter in file_of(town, 1).service("water").meters_in_service] == [setup.number]
        remove_service(town, RemoveService(uuid4().hex, 1, "water", "Slip"))
        assert meters_left(town, file_of(town, 1), ["water"])["water"].id == left.id
    start(town, "W-1", replace(METER, opening_reads={"gallons": Decimal(50)}))
    assert bill_month(town, 1, "2026-01", kwh=1000, gallons=4000).bill.total == 145


def test_a_run_s_holds_lead_to_the_read_the_service_or_the_move_out(town):
    homes.take_in_text(town, SIZED)
    homes.open_home(town, services=("W-1",))
    read(town, "2026-02-01", kwh=1000)
    assert (outcome(town).fix, "water meter" in outcome(town).says) == (Fix.READ, True)
    read(town, "2026-02-01", kwh=1000, gallons=4000)
    with town.database.writing() as db:
        assert [bool(group.is_read) for group in runs.rounds(db)] == [True]
        water = file_of(town, 1).service("water").assignment
        sized = next(name for name in load_office(town, db).offered if name.endswith("W-9"))
        accounts.put_assignment(db, replace(water, schedule=sized))
    assert (outcome(town).fix, "meter size" in outcome(town).says) == (Fix.SERVICE, True)
    with town.database.writing() as db:
        accounts.put_assignment(db, water)
        booked = orders.save(db, ServiceOrder(1, OrderKind.TURN_OFF, date(2026, 2, 2), "", booking="{}"))
    assert outcome(town).cents == 14500
    with town.database.writing() as db:
        orders.save(db, replace(booked, day=date(2026, 1, 25)))
    assert outcome(town).fix is Fix.MOVE_OUT


def test_a_shared_charge_moves_only_where_its_tax_stays_the_same(town):
    set_tax_rate(
        town, {"name": "City", "effective": "1/1/2000", "reason": "Law", "tax_percent": "4", "franchise_percent": "3"}
    )
    homes.open_home(town, services=(), district="1")
    for label, taxable in (("Light", True), ("Cart", False)):
        add_recurring_charge(town, AddRecurringCharge(1, label, 1000, taxable, date(2026, 1, 17), None, "Asked"))
    light, cart = shared_charges(town)
    before = everything_in(town)
    with pytest.raises(Refusal, match="charge has 3% franchise and 4% tax, but"):
        make_schedule(town, MakeSchedule("a", light, "L-1", "trash", "Law"))
    assert everything_in(town) == before
    read(town, "2026-02-01", kwh=1000)
    cents = outcome(town).cents
    assert make_schedule(town, MakeSchedule("b", cart, "T-2", "trash", "Law")).moved == 1
    assert make_schedule(town, MakeSchedule("c", light, "L-1", "security_light", "Law")).moved == 1
    assert outcome(town).cents == cents


@pytest.mark.sqlite
def test_an_account_imported_with_no_service_is_held_until_one_takes_its_place(town):
    rows = "Account,Name,Service Address,City,State,ZIP,Start Date\n7,Example,1 Elm St,Edmond,OK,73003,2026-01-01\n"
    homes.take_in_text(town, rows)
    add_recurring_charge(town, AddRecurringCharge(1, "Light", 500, False, date(2026, 1, 1), None, "Asked"))
    assert outcome(town).fix is Fix.SERVICE
    start(town, "T-1", None)
    assert ([service.key for service in file_of(town, 1).services], outcome(town).cents) == (["trash"], 2300)
