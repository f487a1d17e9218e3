import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.orders.rules import CUTOFF_SECTION
from tests.conftest import clock
from tests.desk_tasks import file_of, is_sound, pay, set_policy
from tests.order_forms import cut_off, order, orders_of, three_past_due


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(three_past_due), "ann", clock) as opened:
        clock.go_to("2026-03-10")
        yield opened


def test_a_cold_morning_holds_the_cutoffs_and_a_mild_one_makes_a_batch_in_route_order(sit_at, desk):
    set_policy(desk, CUTOFF_SECTION, minimum_cents="25")
    pay(desk, 3, "1414.99")
    clerk = sit_at(desk)
    clerk.click("Past Due")
    assert "$0.01 | Feb 22, 2026 | Under the minimum" in clerk.sees()
    clerk.click("Order Cutoffs")
    clerk.fill({"Forecast low (°F)": "28", "Forecast high (°F)": "45"})
    clerk.click("Save the Weather Hold")
    assert "the forecast low is 28 °F, and cutoffs stop at 32 °F or below. No cutoff was ordered." in clerk.sees()
    assert orders_of(desk, 1) == []

    clock.go_to("2026-03-11")
    clerk.click("Order Cutoffs")
    clerk.fill({"Forecast low (°F)": "40", "Forecast high (°F)": "60", "Assigned to": "Joe"})
    clerk.click("Open 2 Orders")
    sheet = clerk.paper
    assert sheet.index("BIRCH") < sheet.index("ASH") and "Cedar" not in sheet
    assert "20,000 on" in sheet
    assert [(file_of(desk, key).is_disconnected, file_of(desk, key).balance) for key in (1, 2)] == [
        (False, 1415_00)
    ] * 2

    clerk.click("Service Orders")
    clerk.click("Complete Order")
    clerk.fill({"Time": "10:15", "kWh": "41000"})
    clerk.click("Complete Order")
    assert "Order 1 (cutoff) is completed. The account is disconnected. A fee of $30.00 is posted." in clerk.sees()
    assert [file_of(desk, key).is_disconnected for key in (1, 2)] == [False, True]
    clerk.open("order 1")
    assert "completed by Joe on Mar 11, 2026 at 10:15 AM" in clerk.sees()
    assert "The crew read 41,000 kWh on meter BIRCH." in clerk.sees()


def test_paying_orders_the_reconnect_or_calls_off_the_truck(sit_at, desk):
    cut_off(desk, 1, fee_id=1)
    order(desk, 2, "cutoff")
    clerk = sit_at(desk)
    clerk.open("ash works")
    clerk.click("Take Payment")
    assert "Disconnected on Mar 10, 2026. To reconnect, collect $1,480.00" in clerk.sees()
    clerk.click("Post Payment")
    assert "Order 3 (reconnect) is open." in clerk.sees()
    clerk.open("birch works")
    clerk.click("Take Payment")
    clerk.click("Post Payment")
    assert "Order 2 (cutoff) is canceled." in clerk.sees()
    clerk.click("Today")
    assert "Service is still off at 20 Ash St (order 3)." in clerk.sees()
    assert "Tell the crew not to cut off 3 Birch St (order 2)." in clerk.sees()
    clerk.click("Service Orders")
    clerk.click("Complete Order")
    clerk.fill({"Done by": "Joe", "kWh": "41000"})
    clerk.click("Complete Order")
    assert [(file_of(desk, key).is_disconnected, file_of(desk, key).balance) for key in (1, 2)] == [(False, 0)] * 2
    assert is_sound(desk)
