from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.counter.today import todays_work
from edmond_desk.desk.money.plans.payment_plans import MakePaymentPlan, make_payment_plan
from edmond_desk.desk.orders import completion, rereads, scheduling, weather
from edmond_desk.desk.orders.cutoff_batch import OrderCutoffs, order_cutoffs
from edmond_desk.desk.orders.work_sheet import work_sheet
from edmond_desk.values.office.orders import Forecast
from edmond_desk.values.refusal import NeedsSupervisor, Refusal
from tests.conftest import clock
from tests.desk_tasks import bill_month, everything_in, file_of, hire, pay, take_in
from tests.money_forms import add_note, adjust, move_out_on, reverse
from tests.order_forms import complete, completing, cut_off, order, orders_of, three_past_due

TODAY = date(2026, 3, 10)


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(three_past_due), "ann", clock) as opened:
        clock.go_to(str(TODAY))
        yield opened


def states(desk, account_id):
    return [f"{one.kind} {one.status}" for one in orders_of(desk, account_id)]


def forecast(desk, low, high):
    return weather.enter_forecast(desk, weather.EnterForecast(Forecast(desk.today(), low, high)))


def test_a_cutoff_is_called_off_by_an_imported_payment_a_hold_or_a_move_out(desk, tmp_path):
    batch = OrderCutoffs("once", (1, 2, 3), TODAY, forecast=Forecast(TODAY, 40, 60))
    assert order_cutoffs(desk, batch) == order_cutoffs(desk, batch)
    assert [orders_of(desk, key)[0].id for key in (1, 2, 3)] == [2, 1, 3]
    assert find_accounts(desk, "Order #2")[0].account_id == 1
    seen = orders_of(desk, 1)[0]
    pay(desk, 1, 1000)
    assert states(desk, 1) == ["cutoff open"]
    take_in(desk, tmp_path / "payments.csv", f"Account,Date,Amount\n{file_of(desk, 1).account.number},{TODAY},415")
    add_note(desk, 2, "medical", "Certificate on file", end="3/20/26")
    move_out_on(desk, 3, "2026-02-01")
    assert [states(desk, key) for key in (1, 2, 3)] == [["cutoff canceled"]] * 3
    with pytest.raises(Refusal, match=r"Order 2 \(cutoff\) was canceled on Mar 10, 2026"):
        complete(desk, seen)


@pytest.mark.sqlite
def test_a_reconnect_needs_the_fees_but_not_the_new_bill_and_is_lost_with_a_returned_check(desk):
    bill_month(desk, 1, "2026-02", kwh=20000, kw=70)
    cut_off(desk, 1, fee_id=1)
    pay(desk, 1, "1479.99")
    assert states(desk, 1) == ["cutoff completed"]
    assert "Still disconnected" in [task.title for task in todays_work(desk)]
    last_cent = pay(desk, 1, "0.01", "check")
    pay(desk, 1, "5", **{"for": "deposit"})
    assert states(desk, 1)[1:] == ["reconnect open"]
    reverse(desk, 1, last_cent.id)
    assert states(desk, 1)[1:] == ["reconnect canceled"]


@pytest.mark.sqlite
def test_a_payment_plan_calls_off_a_cutoff(desk):
    order(desk, 1, "cutoff")
    make_payment_plan(desk, MakePaymentPlan("plan", 1, 1415_00, 4, date(2026, 4, 1)))
    assert orders_of(desk, 1)[0].outcome == "The account is on a payment plan"


@pytest.mark.sqlite
def test_a_write_off_reconnects_nobody(desk):
    cut_off(desk, 1)
    adjust(desk, 1, "write_off", 1415)
    pay(desk, 1, 35)
    assert states(desk, 1) == ["cutoff completed"]


@pytest.mark.sqlite
def test_weather_holds_open_cutoffs_and_only_a_supervisor_sets_one_aside(desk):
    supervisor, clerk, _ = hire(desk)
    with pytest.raises(NeedsSupervisor):
        order(clerk, 1, "cutoff")
    cutoff = order(supervisor, 1, "cutoff")
    with pytest.raises(Refusal, match="The forecast for Mar 10, 2026 has not been entered"):
        work_sheet(clerk, [cutoff.id])
    tomorrow = scheduling.RescheduleOrder(cutoff, date(2026, 3, 11), "", "")
    with pytest.raises(NeedsSupervisor):
        scheduling.reschedule_order(clerk, tomorrow)
    assert "the forecast high is 101 °F" in forecast(clerk, 70, 101).hold
    before = everything_in(desk)
    with pytest.raises(Refusal, match="No cutoff can be made on that day"):
        complete(clerk, cutoff)
    with pytest.raises(NeedsSupervisor):
        forecast(clerk, 70, 100)
    with pytest.raises(NeedsSupervisor):
        scheduling.cancel_order(clerk, scheduling.CancelOrder(cutoff, "A friend"))
    assert everything_in(desk) == before
    assert scheduling.reschedule_order(clerk, tomorrow).day == tomorrow.day


@pytest.mark.sqlite
def test_a_completion_is_checked_and_is_stored_once(desk):
    cutoff, fee = order(desk, 1, "cutoff"), {"fee.disconnect": "1"}
    before = everything_in(desk)
    for wrong, says in (
        ({"start": "3/11/26"}, "is in the future"),
        ({"start": "3/9/26"}, "The order was opened on Mar 10"),
        ({"remarks": ""}, "say under Remarks why it was not read"),
        ({"read.1.kwh": "1234567890"}, "this meter has 9 dials"),
        ({"time": "2:30"}, "Write the time like 2:30 PM"),
        ({"done_by": ""}, "Enter the name"),
    ):
        with pytest.raises(Refusal, match=says):
            complete(desk, cutoff, **wrong)
    with pytest.raises(Refusal, match="is already open"):
        order(desk, 1, "cutoff")
    assert everything_in(desk) == before
    command = completing(desk, cutoff, **fee)
    assert completion.complete_order(desk, command) == completion.complete_order(desk, command)
    with pytest.raises(Refusal, match="was completed on Mar 10"):
        completion.complete_order(desk, replace(command, request_id="another counter"))
    assert file_of(desk, 1).balance == 1445_00


@pytest.mark.sqlite
def test_a_meter_test_keeps_its_percent_and_a_reread_judges_the_last_read(desk):
    assert complete(desk, order(desk, 1, "meter_test"), accuracy="80%").order.accuracy_percent == Decimal(80)
    for dials, says in (("44000", "is consistent with"), ("19000", "was too high"), ("136000", "was too low")):
        done = complete(desk, order(desk, 1, "reread"), **{"read.1.kwh": dials}).order
        assert says in rereads.findings_of(desk, done)[0].verdict
    assert file_of(desk, 1).waiting_days == []
