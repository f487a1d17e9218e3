"""Reports, closing a month, the run's controls and today's work, by keyboard."""

from edmond_desk.values.period import RevenueMonth
from tests.making import (
    open_account,
)

DECEMBER = RevenueMonth("2026-12")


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
