"""Leak and meter-test adjustments, and corrections across services, in the window."""

import re

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import destinations as to
from tests import homes
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, is_sound, totals
from tests.order_forms import order
from tests.ui.window.test_every_screen import faults_of


def leaky_home(desk):
    homes.offer_schedules(desk)
    homes.take_in_text(desk, "Issuer,Schedule,Service,Effective,Charge,Per,Price\ntown,T-2,trash,1/1/25,Cart,unit,9\n")
    account = homes.open_home(desk, "2025-12-01", ("W-1", "S-1"))
    homes.start(desk, account, "T-2", "2025-12-01", units="2")
    for name, gallons in {"2025-12": 4000, "2026-01": 30000, "2026-02": 5000, "2026-03": 4000, "2026-04": 4000}.items():
        bill_month(desk, account, name, kwh=800, gallons=gallons)


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(leaky_home), "ann", clock) as desk:
        yield desk


@pytest.fixture
def clerk(sit_at, desk):
    (clerk := sit_at(desk)).open("example")
    return clerk


def test_a_leak_adjustment_credits_the_water_keeps_january_out_of_the_sewer_and_can_be_withdrawn(clerk, desk):
    before = totals(desk, 1)
    assert (before["2026-01"], before["2026-04"]) == ("309.00", "207.00")
    clerk.choose("Leak Adjustment")
    assert "The usual use is 4,000 gal" in clerk.sees() and not faults_of(clerk)
    clerk.fill({"Reason": "A toilet ran"})
    clerk.click("Review Changes")
    assert "Sewer on 4.5 thousand gal, not 13 thousand gal" in clerk.sees()
    clerk.click("Confirm the Adjustment")
    paper = clerk.paper
    assert "you are billed for 4,000 gal of the 30,000 gal used" in paper and "2 units × $9.00" in paper
    assert "The metered use, after a leak adjustment." in paper
    assert re.findall(r"Subtotal \$(\d+)", paper) == ["90", "35", "36", "18", "90", "35", "30", "18"]
    assert totals(desk, 1) == before | {"2026-01": "179.00", "2026-04": "173.00"} and is_sound(desk)
    clerk.window.go(to.LeakAdjustment(1))
    clerk.settle()
    clerk.fill({"What to do": "Withdraw", "Reason": "No repair was made"})
    clerk.click("Review Changes")
    clerk.click("Confirm the Adjustment")
    assert totals(desk, 1) == before and is_sound(desk)


@pytest.mark.parametrize(("gallons", "says"), [(40000, "Possible leak"), (0, "Possible stopped meter")])
def test_odd_water_use_is_questioned_before_the_bill_is_issued(clerk, desk, gallons, says):
    clerk.click("Enter Read")
    clerk.fill({"kWh": "4800", "Gallons": str(47000 + gallons)})
    clerk.click("Issue Bill")
    assert says in clerk.sees() and "Give a reason" in clerk.beside("Reason") and "2026-05" not in totals(desk, 1)


def test_a_completed_meter_test_leads_to_the_adjustment_its_letter_and_installments(clerk, desk):
    before = file_of(desk, 1).balance
    order(desk, 1, "meter_test", meter=file_of(desk, 1).first.meters[0].number)
    clerk.click_tab("Orders")
    clerk.click("Complete Order")
    clerk.fill({"Done by": "Joe", "Registered (%)": "80"})
    clerk.click("Complete Order")
    assert clerk.title == "Meter-Test Adjustment" and "20% slow" in clerk.sees()
    clerk.fill({"Tested on": "5/1/2026"})
    clerk.click("Review Changes")
    clerk.click("Confirm and Offer Installments")
    letter = " ".join(clerk.paper.split())
    assert "Your charges are $100.00 higher" in letter and "added charges in installments" in letter
    assert file_of(desk, 1).balance == before + 100_00 and is_sound(desk)
    clerk.press("Esc")
    assert clerk.title == "Payment Plan"


def test_another_services_schedule_is_corrected_and_a_service_is_taken_off_and_put_back(clerk, desk):
    before = totals(desk, 1)

    def correct(fields):
        clerk.window.go(to.CancelAndRebill(1))
        clerk.settle()
        clerk.fill(fields | {"Reason": "Our mistake"})
        clerk.click("Review Changes")
        seen = clerk.sees()
        clerk.click("Confirm and Rebill")
        assert is_sound(desk)
        return seen

    trash = {"What was wrong": "A service was billed", "Service": "Trash", "First bill affected": "March"}
    assert "Trash: service removed" in correct(trash)
    assert totals(desk, 1)["2026-04"] == "189.00"
    correct({"What was wrong": "A service was left", "First bill affected": "March", "Schedule": "T-1"})
    assert totals(desk, 1) == before
    assert "Sewer: Billed on S-2" in correct({"What was wrong": "The rate", "Service": "Sewer", "Schedule": "S-2"})
    assert totals(desk, 1) == before | {"2026-04": "197.00"}
