"""The less obvious ways to spare a friend, each of which takes a supervisor or is on the month's report."""

from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest

from edmond_desk.desk.accounts.people import credit_reference, owners
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.overview import open_overview
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.money.cashiering.check_batch import MailedCheck, PostCheckBatch, post_check_batch
from edmond_desk.desk.orders import scheduling
from edmond_desk.desk.orders.at_the_counter import cutoff_advice
from edmond_desk.desk.orders.attention import order_alerts
from edmond_desk.desk.orders.cutoff_batch import OrderCutoffs, order_cutoffs
from edmond_desk.desk.output.papers import kept_document
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.services.restarts import ResumeService, resume_service
from edmond_desk.desk.services.starts import StopService, stop_service
from edmond_desk.store import trail
from edmond_desk.values.accounts import Customer
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.office.orders import Forecast
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import NeedsSupervisor
from tests import account_forms, homes
from tests.case_bills import NO_FUEL
from tests.conftest import clock
from tests.desk_tasks import (
    bill_month,
    everything_in,
    file_of,
    hire,
    is_sound,
    open_account,
    pay,
    read_form,
    set_factors,
    take_in,
)
from tests.money_forms import adjust, move_out_on
from tests.order_forms import book_move_in, book_move_out, complete, cut_off, order, orders_of, three_past_due
from tests.plan_forms import make_plan
from tests.sample_files import pdf_text

pytestmark = pytest.mark.sqlite
USUAL = {"kwh": 22000, "kw": 70}


@pytest.fixture
def staff(backend):
    with Desk.open(backend.made(three_past_due), "ann", clock) as desk:
        clock.go_to("2026-03-10")
        yield hire(desk)[:2]


def reported(desk):
    with desk.database.reading() as db:
        acts = trail.concessions(db, RevenueMonth.of(desk.today()))
    return [(act.what, act.account_id) for act in acts if act.who == "Cal"]


def test_a_low_read_is_no_easier_by_file_by_estimate_or_by_keying_over(staff, tmp_path):
    sue, cal = staff
    before, heading = everything_in(sue), "Account,Read Date,kWh,kW\n"
    with pytest.raises(NeedsSupervisor, match="a read this low"):
        take_in(cal, tmp_path / "low.csv", f"{heading}0000001,2026-03-01,20100,70")
    with pytest.raises(NeedsSupervisor, match="a read this low"):
        account_forms.save_reads(cal, 1, read_form(cal, 1, "2026-03-01", kwh=100, kw=70) | {"estimated": "true"})
    assert everything_in(sue) == before
    take_in(cal, tmp_path / "route.csv", f"{heading}0000001,2026-03-01,39000,70\n0000002,2026-03-01,26000,70")
    assert reported(sue) == [("Import", None), ("Low read", 2)]
    for month in ("2026-02", "2026-03"):
        set_factors(sue, month)
    account_forms.issue_bill(cal, 1, read_form(cal, 1, "2026-03-01", kwh=19000, kw=60) | {"month": "2026-03"})
    assert reported(sue)[2:] == [("Low read", 1), ("Revenue month changed", 1)]


def test_a_producers_credit_cannot_be_padded_by_a_high_read(staff):
    sue, cal = staff
    registers = ("kwh", "on_peak_kwh", "received_kwh", "received_on_peak_kwh")
    terms = {"schedule": "edmond/GS-TOU", "generation": "pso/NEBO", "facts": {"rated_kw": "30"}}
    solar, usual = open_account(sue, registers=registers, **terms), dict.fromkeys(registers, 0) | {"kwh": 3000}
    set_factors(sue, "2026-01", NO_FUEL | {"avoided_off": "0.035"})
    bill_month(sue, solar, "2026-01", **usual | {"received_kwh": 1000})
    clock.go_to("2027-02-01")
    set_factors(sue, "2026-12", NO_FUEL | {"avoided_off": "0.035"})
    account_forms.issue_bill(sue, solar, read_form(sue, solar, "2027-01-01", **usual) | {"month": "2026-12"})

    def key(desk, received):
        form = read_form(sue, solar, "2027-02-01", **usual | {"received_kwh": received})
        account_forms.save_reads(desk, solar, form)

    with pytest.raises(NeedsSupervisor, match="a producer's read this high"):
        key(cal, 9000)
    key(sue, 1000)
    key(cal, 1100)
    assert reported(sue) == [("High read of a producer", solar)]


def test_an_account_cannot_be_hidden_from_its_route(staff):
    with pytest.raises(NeedsSupervisor) as refusal:
        account_forms.edit_account(staff[1], 1, {"route": "", "stop": "", "reason": "Tidying"})
    assert refusal.value.act == "Billing details changed, for Ash Works (account 0000001). Route: blank."


def test_a_service_that_is_stopped_and_started_again_sheds_no_use_unseen(staff):
    sue, cal = staff
    homes.offer_schedules(sue)
    home = homes.open_home(sue, services=("W-1",))
    bill_month(sue, home, "2026-01", kwh=1000, gallons=5000)
    stop_service(sue, StopService(uuid4().hex, home, "water", date(2026, 2, 1), "Away"))
    key = register_key(file_of(sue, home).service("water").meters[0], "gallons")
    resume_service(cal, ResumeService(uuid4().hex, home, "water", cal.today(), "Back", {key: Decimal(45000)}))
    assert reported(sue) == [("Use billed to no one", home)]


def test_a_move_sheds_no_debt_and_no_use_unseen(staff):
    sue, cal = staff
    new = open_account(cal, start="2026-03-10", for_customer_of=1, street="8 New St")
    with pytest.raises(NeedsSupervisor, match="past-due debt"):
        account_forms.move_out(cal, 1, read_form(cal, 1, "2026-03-10", **USUAL) | {"to": str(new)})
    move_out_on(cal, 1, "2026-03-08", **USUAL)
    assert reported(sue) == [("Backdated move", 1), ("Debt left behind", 1)]
    tenant = {"name": "Ash Works", "start": "2026-03-10", "schedule": "edmond/GS-M"}
    tenant[register_key(file_of(sue, 1).meters[0], "kwh")] = "50000"
    with pytest.raises(NeedsSupervisor, match="past-due debt"):
        account_forms.move_in(cal, 1, tenant)
    friend = account_forms.move_in(cal, 1, tenant | {"name": "A Friend"})
    assert reported(sue)[2:] == [("Use billed to no one", friend)]
    account_forms.edit_account(cal, 3, {"name": "Nobody", "reason": "Spelling"})
    assert reported(sue)[3:] == [("Debt left behind", 3)]

    landlord = Customer("Hartley Rentals", "", "PO Box 7", "Edmond", "OK", "73083")
    owners.set_owner(sue, owners.SetOwner(uuid4().hex, 2, landlord, reverts=True))
    move_out_on(sue, 2, "2026-03-01", **USUAL)
    with pytest.raises(NeedsSupervisor, match="backdate"):
        move_out_on(cal, friend + 1, "2026-03-01")


def test_a_mail_batch_calls_off_the_cutoff(staff):
    sue, cal = staff
    order(sue, 1, "cutoff")
    check = MailedCheck(1, "0000001", "Ash Works", 1415_00, "2210")
    post_check_batch(cal, PostCheckBatch(uuid4().hex, (check,), 1415_00, cal.today()))
    assert ([one.status for one in orders_of(sue, 1)], reported(sue)) == (["canceled"], [])


def test_a_credit_reference_follows_a_transfer(staff):
    sue, _ = staff
    cut_off(sue, 1, fee_id=1)
    new = open_account(sue, start="2026-03-10", for_customer_of=1, street="8 New St")
    account_forms.move_out(sue, 1, read_form(sue, 1, "2026-03-10", **USUAL) | {"to": str(new)})
    written = credit_reference.write_reference(sue, credit_reference.WriteReference(new, "Ash Works"))
    letter = " ".join(pdf_text(kept_document(sue, written.paper_id).pdf).split())
    for said in ("began on Jan 1, 2026", "1 late payment", "1 cutoff", "$1,415.00 is past due"):
        assert said in letter


def test_a_plan_does_not_wipe_a_late_payment_from_a_reference(staff):
    sue, _ = staff
    make_plan(sue, 1, "1415", 4, "2026-03-22")
    assert credit_reference.payment_record(file_of(sue, 1), sue.today(), []).late_payments == 1


def test_a_cutoff_of_one_service_says_so_and_that_service_is_reconnected(staff):
    sue, cal = staff
    homes.offer_schedules(sue)
    homes.start(sue, 1, "T-1", "2026-02-01")
    today = sue.today()
    order_cutoffs(sue, OrderCutoffs(uuid4().hex, (1, 2), today, "Joe", 1, Forecast(today, 40, 70), "trash"))
    assert [orders_of(sue, key)[0].service for key in (1, 2)] == ["trash", ""]
    complete(cal, orders_of(sue, 1)[0], **{"fee.disconnect": "1"})
    assert list(order_alerts(orders_of(sue, 1))) == ["Only trash is cut off"]
    assert cutoff_advice(cal, *open_file(cal, 1)).text.startswith("Trash was disconnected on Mar 10")
    assert order(sue, 1, "reconnect", **{"for": "electric"}).service == "trash"


def test_an_account_that_waits_for_its_move_in_is_not_billed_and_can_be_called_off(staff):
    sue, cal = staff
    book_move_out(cal, 1, "2026-03-20")
    booked = book_move_in(cal, 1, deposit="150")
    clock.go_to("2026-04-02")
    run = run_cycle(sue, RunCycle(RevenueMonth("2026-03")))
    assert [held.fix for held in run.held if held.account_id == 4] == [Fix.NOT_DUE]
    assert (open_overview(cal, 4).status, find_accounts(cal, "booked tenant")[0].status) == ("moving_in",) * 2
    scheduling.cancel_order(cal, scheduling.CancelOrder(booked.order, "Took another house"))
    assert (file_of(sue, 4).is_closed, file_of(sue, 1).account.end) == (True, None)
    adjust(sue, 4, "refund_deposit", 150)
    pay(cal, 1, 5)
    assert (file_of(sue, 4).deposit, is_sound(sue)) == (0, True)
