"""The billing run, its cycles and its printed batch, in the window."""

import re
from collections import Counter
from threading import Event

import pytest
from PySide6.QtWidgets import QApplication, QPushButton

from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.cycle.cycles import SaveCycle, save_cycle
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.office.utility import Cycle
from edmond_desk.values.period import RevenueMonth
from tests import account_forms
from tests.clerk import Clerk
from tests.desk_tasks import account_of, everything_in, file_of, is_sound, open_account, read_form, set_factors, totals
from tests.sample_files import pdf_text

DECEMBER = RevenueMonth("2026-12")


def read(desk, account, day="2026-12-10", kwh=20000, kw=70):
    account_forms.save_reads(desk, account, read_form(desk, account, day, kwh=kwh, kw=kw))


def accounts_in(path):
    return [int(number) for number in re.findall(r"Account (\d+) · December", pdf_text(path.read_bytes()))]


def test_a_run_bills_or_lists_every_account_and_printing_resumes(sit_at, desk, tmp_path):
    save_cycle(desk, SaveCycle(Cycle("North"), is_new=True, reason="Set up"))
    for place in range(9):
        more = {"name": f"Shop {place}", "zip": f"7300{9 - place}", "cycle": "North" if place else ""}
        account = open_account(desk, start="2026-11-10", **more)
        if place not in (1, 2, 3):
            read(desk, account)
    clerk = sit_at(desk)
    clerk.click("Billing Run")
    clerk.fill({"Cycle": "North"})
    assert Counter(held.fix for held in clerk.screen.review.result.held) == {Fix.FACTOR: 5, Fix.READ: 3, Fix.CYCLE: 1}
    assert "Not entered yet: the fuel cost adjustment (fca) for December 2026" in clerk.sees()
    clerk.click_row("Shop 4")
    clerk.click("Enter the Factor")
    clerk.type("0")
    clerk.click("Save Factors")
    clerk.click_tab("Billing Run")
    clerk.click("Issue 5 Bills")
    assert "5 bills issued for $7,075.00, and 4 accounts held" in clerk.sees()
    clerk.click_row("Shop 0")
    clerk.click("Choose a Cycle")
    clerk.fill({clerk.screen.form.rows["cycle"].field.label: "North", "Reason": "Missed"})
    clerk.press("Ctrl+S")
    clerk.click_row("Shop 1", double=True)
    clerk.fill({"kWh": "20000", "kW demand": "70"})
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert "2 bills issued for $2,830.00, and 2 accounts held. December 2026 has 7 bills" in clerk.sees()
    clerk.choose("Run the Trial Again")
    clerk.press("Ctrl+Return")
    assert "0 bills issued for $0.00, and 2 accounts held. December 2026 has 7 bills" in clerk.sees()
    clerk.click("Print Bills")
    assert len(clerk.screen.table.rows) == 2
    clerk.fill({"Bills": "All bills", "Start at account": "5"})
    clerk.save_as(lambda: clerk.click("Save as PDF"), tmp_path / "rest.pdf")
    assert accounts_in(tmp_path / "rest.pdf") == [5, 2, 1]
    clerk.click("Today")
    assert "Review Holds" in [button.text() for button in clerk.screen.findChildren(QPushButton)]
    assert is_sound(desk)


def test_a_trial_flags_an_unusual_bill_which_can_be_held_back(sit_at, desk):
    for name, kwh in (("Usual", 20000), ("Tripled", 90000)):
        account = open_account(desk, start="2026-10-10", name=name)
        for month, used in (("2026-11", 20000), ("2026-12", kwh)):
            set_factors(desk, month)
            read(desk, account, f"{month}-10", used, 150)
            billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-11")))
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.press("F8")
    assert "Tripled | Ready, with a warning | High read." in " | ".join(clerk.screen.table.rows[0])
    assert "$7,225.00" in clerk.sees()
    clerk.click("Hold Back")
    assert ("$7,225.00" in clerk.sees(), "Tripled | Held back" in clerk.sees()) == (False, True)
    assert "Held back\n1" in clerk.sees()
    assert everything_in(desk) == before
    clerk.click("Issue 1 Bill")
    assert "1 bill issued for $1,775.00, and 1 account held" in clerk.sees()
    assert "held this bill back for review" in clerk.sees()


def test_the_counter_works_on_during_a_run_and_a_stopped_run_says_how_far_it_got(clerk, demo, monkeypatch, qtbot):
    reached, go_on, real = Event(), Event(), billing_run._issue

    def paused(*arguments):
        outcomes = real(*arguments)
        reached.set()
        go_on.wait(30)
        return outcomes

    monkeypatch.setattr(billing_run, "_issue", paused)
    monkeypatch.setattr(billing_run, "PRICED_AT_A_TIME", 10)
    clerk.press("F8")
    ready = clerk.screen.review.bills
    clerk.press("Ctrl+Return", wait=False)
    assert reached.wait(30)
    monkeypatch.setattr(clerk, "settle", QApplication.processEvents)
    clerk.open("obrien")
    clerk.press("Ctrl+M", "Ctrl+S", "Ctrl+.")
    qtbot.waitUntil(lambda: not clerk.window.work.busy and not clerk.window.work.is_saving, timeout=20_000)
    go_on.set()
    Clerk.settle(clerk)
    assert file_of(demo, account_of(demo, "obrien")).balance == 0
    rest = billing_run.run_cycle(demo, RunCycle(DECEMBER))
    assert (0 < len(rest.billed) < ready, rest.month_bills) == (True, ready)
    assert f"The run stopped after it had issued {ready - len(rest.billed)} bills" in clerk.sees()
    assert is_sound(demo)


def test_a_second_run_says_that_it_waits(sit_at, desk, qtbot):
    set_factors(desk, "2026-12")
    read(desk, open_account(desk, start="2026-11-10"))
    (clerk := sit_at(desk)).press("F8")
    with desk.database.running(pytest.fail):
        clerk.press("Ctrl+Return", wait=False)
        qtbot.waitUntil(lambda: clerk.window.work.title.text() == billing_run.WAITING, timeout=60_000)
    clerk.settle()
    assert "1 bill issued" in clerk.sees()


def test_a_half_typed_month_issues_nothing(clerk, demo):
    before = everything_in(demo)
    clerk.press("F8")
    clerk.fill({"Revenue month": "20"})
    clerk.press("Ctrl+Return")
    assert ("Enter the revenue month" in clerk.sees(), everything_in(demo)) == (True, before)


def test_cycles_are_set_up_by_route_and_name_the_revenue_month(sit_at, desk):
    account, clerk = open_account(desk, start="2026-11-01", route="7"), sit_at(desk)
    clerk.choose("Billing Cycles")
    clerk.fill({"Name": "First", "Read day": "1", "Revenue month follows": "The read date"})
    clerk.fill({"Add routes": "7, 8", "Reason": "Set up"})
    clerk.click("Save Cycle")
    assert "No account is on route 8" in clerk.beside("Add routes")
    clerk.fill({"Add routes": "7"})
    clerk.click("Save Cycle")
    assert "First | The read date | 1 | 1" in clerk.sees()
    set_factors(desk, "2026-12")
    read(desk, account, "2026-12-01")
    clerk.press("F8", "Ctrl+Return")
    assert totals(desk, account) == {"2026-12": "1415.00"}


def test_looking_at_a_bill_or_mistyping_an_account_does_not_change_what_prints(clerk):
    clerk.window.go(to.BillBatch(RevenueMonth("2026-11")))
    clerk.settle()
    listed = list(clerk.screen.table.rows)
    clerk.click_row(listed[3][1], double=True)
    assert f"Bill {listed[3][1]}" in clerk.title
    clerk.click("Back")
    assert clerk.screen.table.current == 3
    assert f"Print {len(listed)} Bills" in [offer.title for offer in clerk.screen.available()]
    clerk.fill({"Start at account": "123456"})
    clerk.press("Ctrl+P")
    assert 'No bill in this batch is for account "123456"' in clerk.sees()
