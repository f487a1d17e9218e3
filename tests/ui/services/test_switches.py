"""Changing an account's schedule, and taking it out of service."""

from tests import towns
from tests.conftest import clock
from tests.desk_tasks import account_of, file_of, is_sound, set_factors

OVERRIDE = "Record a permanent change in consumption"


def switch_from_the_last_read(clerk):
    clerk.open("post oak professional")
    clerk.choose("Change Service")
    last_read = clerk.tab_to("Takes effect").text()
    clerk.fill({"Schedule": "GS-TOU"})
    assert clerk.tab_to("Takes effect").text() == "12/20/2026"
    clerk.fill({"Takes effect": last_read, "Reason": "The customer asked"})
    clerk.click("Save Change")
    assert "Your service moves to GS-TOU" in clerk.paper
    clerk.choose("Change Service")


def test_a_switch_that_no_bill_has_used_is_undone_freely(clerk, demo):
    switch_from_the_last_read(clerk)
    clerk.fill({"Schedule": "GS-M", "Reason": "Wrong account"})
    clerk.press("Ctrl+S")
    file = file_of(demo, account_of(demo, "post oak professional"))
    assert (file.first.assignment.schedule, file.first.assignment.term_ends, file.first.pending) == (
        "edmond/GS-M",
        None,
        None,
    )


def test_going_back_only_after_a_bill_on_the_new_schedule_keeps_the_term(clerk):
    switch_from_the_last_read(clerk)
    clerk.fill({"Schedule": "GS-M", "Takes effect": "5/1/27", "Reason": "Only for the winter"})
    clerk.press("Ctrl+S")
    assert "Check this box to continue" in clerk.beside(OVERRIDE)


def test_a_term_cannot_be_blanked_without_the_override(clerk):
    clerk.open("nguyen")
    clerk.choose("Change Service")
    clerk.fill({"Term ends": "", "Reason": "Asked"})
    clerk.press("Ctrl+S")
    assert "Check this box to continue" in clerk.beside(OVERRIDE)


def test_time_out_of_service_is_skipped_and_asks_for_opening_reads(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    clerk.click_tab("Services")
    clerk.in_menu_of("More", "Time Out of Service")
    clerk.fill({"Service resumes": "4/1/27", "Reason": "Closed for the winter"})
    clerk.click("Save")
    assert "Dec 1, 2026 | Out of service | Until Apr 1, 2027" in clerk.sees()
    clock.go_to("2027-05-02")
    set_factors(desk, "2027-04")
    clerk.press("Ctrl+R")
    for read in ("20000", "40000", "70"):
        clerk.keypad(read)
    clerk.press("Enter")
    assert ("Apr 1, 2027 to May 1, 2027" in clerk.paper, is_sound(desk)) == (True, True)
