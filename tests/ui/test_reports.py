"""Reports, closing a month, the run's controls and today's work, by keyboard."""

from functools import partial
from threading import Event

from PySide6.QtWidgets import QApplication

from edmond_desk.desk.core.loader import batches
from edmond_desk.desk.cycle import billing_run
from edmond_desk.values.period import RevenueMonth
from tests import forms
from tests.clerk import Clerk
from tests.making import (
    everything_in,
    is_sound,
    open_account,
    read_form,
    set_factors,
    totals,
)

DECEMBER = RevenueMonth("2026-12")


def test_a_trial_flags_an_unusual_bill_which_can_be_held_back(sit_at, desk):
    for name, kwh in (("Usual", 20000), ("Tripled", 90000)):
        account = open_account(desk, start="2026-10-10", name=name)
        for revenue_month, used in (("2026-11", 20000), ("2026-12", kwh)):
            set_factors(desk, revenue_month)
            forms.save_reads(desk, account, read_form(desk, account, f"{revenue_month}-10", kwh=used, kw=150))
            billing_run.run_cycle(desk, RevenueMonth("2026-11"))
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.press("Ctrl+1")
    assert clerk.screen.table.rows[0][1] == "Tripled"
    assert clerk.screen.table.rows[0][3].startswith("Warning: high read.")
    assert everything_in(desk) == before
    clerk.press("Ctrl+B", "Ctrl+Return")
    assert "1 bill issued for $1,775.00, and 1 account held" in clerk.sees()
    assert "Held back by" in clerk.sees()


def test_the_counter_works_on_while_a_run_goes_and_the_run_can_be_stopped(clerk, demo, monkeypatch):
    reached, go_on, real = Event(), Event(), billing_run._issue

    def paused(*arguments):
        outcomes = real(*arguments)
        reached.set()
        go_on.wait(30)
        return outcomes

    monkeypatch.setattr(billing_run, "_issue", paused)
    monkeypatch.setattr(billing_run, "batches", partial(batches, size=10))
    clerk.press("Ctrl+1")
    ready = len(clerk.screen.result.billed)
    clerk.press("Ctrl+Return", wait=False)
    assert reached.wait(30)
    monkeypatch.setattr(clerk, "settle", QApplication.processEvents)
    clerk.open("obrien")
    clerk.press("Ctrl+M", "Ctrl+S", "Esc")
    assert clerk.screen.tiles["Balance"].figure.text() == "$0.00"
    clerk.window.work._show()
    assert clerk.window.work.isVisible()
    clerk.press("Ctrl+.")
    go_on.set()
    Clerk.settle(clerk)
    rest = billing_run.run_cycle(demo, DECEMBER)
    assert (0 < len(rest.billed) < ready, rest.month_bills) == (True, ready)
    assert is_sound(demo)


def test_cycles_are_set_up_by_route_and_name_the_revenue_month(sit_at, desk):
    account, clerk = open_account(desk, start="2026-11-01", route="7"), sit_at(desk)
    clerk.press("Ctrl+1", "Ctrl+G")
    clerk.fill({"Name": "First", "Read on day": "1", "Revenue month is that of": "The day of the read"})
    clerk.fill({"Put these routes in it": "7", "Reason": "Set up"})
    clerk.press("Ctrl+S")
    assert "First | 1 | The day of the read | 1" in clerk.sees()
    set_factors(desk, "2026-12")
    forms.save_reads(desk, account, read_form(desk, account, "2026-12-01", kwh=20000, kw=70))
    clerk.press("Esc", "Ctrl+Return")
    assert totals(desk, account) == {"2026-12": "1415.00"}


def test_today_lists_the_work_and_leads_to_it(sit_at, desk):
    open_account(desk, start="2026-11-10", route="7")
    open_account(desk, "edmond/GS-TOU", "2026-12-01", ("kwh", "on_peak_kwh"), name="Locked In", term_ends="1/15/27")
    facts = {"rated_kw": "20", "sale": "net", "firm": "false"}
    open_account(
        desk,
        start="2026-12-01",
        registers=("kwh", "kw", "received_kwh"),
        generation="pso/QF",
        facts=facts,
        agreement_day="2/1/26",
    )
    clerk = sit_at(desk)
    clerk.press("F10")
    assert [row[0] for row in clerk.focus.rows] == ["Factors missing", "Reads due", "Agreements", "Lock-in ending"]
    assert "1 account on route 7, the first due Dec 10, 2026" in clerk.sees()
    for task, title in (
        ("Factors", "Factors"),
        ("Reads", "Route reads"),
        ("Agree", "Producers"),
        ("Lock-in", "Locked In"),
    ):
        clerk.pick(task)
        clerk.press("Return")
        assert clerk.title == title
        clerk.press("F10")
