"""A clerk's slips: each is caught, or can be taken back."""

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from tests.making import account_of, load_file, open_account


def test_the_missing_factor_is_asked_for_under_its_own_issuer(sit_at, desk):
    open_account(desk, "municipal/GS-02", "2026-11-01", ["kwh"])
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+R")
    clerk.keypad("1000")
    assert "factors of Municipal electric department" in clerk.sees()
    clerk.press("Ctrl+G")
    clerk.type("0.41")
    clerk.press("Ctrl+S")
    assert "That is 41¢ for each kWh" in clerk.sees()
    clerk.type("0.0041")
    clerk.press("Ctrl+S")
    assert list(current_office(desk).factors["2026-11"]) == ["municipal/fca"]


def test_a_wrong_start_is_corrected_with_its_opening_reads(sit_at, desk):
    open_account(desk, start="2026-12-01")
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+E")
    clerk.fill({"Service starts": "11/1/62", "Reason": "Typed the wrong month"})
    clerk.press("Ctrl+S")
    assert "Check the year" in clerk.beside("Service starts")
    clerk.type("11/1/26")
    clerk.press("Ctrl+S")
    file = open_file(desk, 1)[1]
    days = (file.next_start, file.service.start, file.meters[0].installed, *(day for _, _, day in file.reads))
    assert {str(day) for day in days} == {"2026-11-01"}


def test_a_file_that_is_not_hers_is_doubted_and_settles_nothing(clerk, tmp_path):
    clerk.open("obrien")
    clerk.press("F5")
    before = list(clerk.screen.table.rows)
    clerk.drop(load_file(tmp_path / "other.csv", "2026-05-01", "2026-12-01", 60, kwh=lambda at: 4))
    assert "Check that the file is this customer's" in clerk.sees()
    clerk.press("Ctrl+S")
    assert list(clerk.screen.table.rows) == before
    assert "does not match the reads of 6 months" in clerk.sees()


def test_a_meter_is_exchanged_only_once_its_reads_are_billed(clerk, demo):
    new = {"Meter number": "NEW1", "Multiplier": "80", "Reason": "Exchange"}
    clerk.open("obrien")
    clerk.press("Ctrl+T")
    clerk.fill(new)
    clerk.press("Ctrl+S")
    assert "Choose Exchange" in clerk.beside("Meter number")
    clerk.fill({"Meter": "Exchange", **new, "Opening kWh read": "0"})
    clerk.press("Ctrl+S")
    assert "Its read of Dec 3, 2026 is waiting" in clerk.beside("Meter")
    clerk.press("Esc", "Ctrl+R", "Ctrl+Return", "Esc", "Ctrl+T")
    clerk.fill({"Meter": "Exchange", **new, "Opening kWh read": "0"})
    clerk.press("Ctrl+S", "Ctrl+R")
    clerk.keypad("400")
    assert "Last read 00,000 · 32,000 kWh" in clerk.sees()
    assert verify(demo).differences == ()


def test_a_waiting_read_is_judged_again_when_the_multiplier_changes(clerk):
    clerk.open("obrien")
    clerk.press("Ctrl+T")
    clerk.fill({"Multiplier": "400", "Reason": "Slip"})
    clerk.press("Ctrl+S", "Ctrl+R", "Ctrl+Return")
    assert "Give a reason for the unusual read" in clerk.beside("Reason")


def test_a_daily_demand_with_an_extra_digit_takes_a_reason(clerk):
    clerk.open("prairie wind")
    assert "risen from 600 kW" in clerk.sees()
    clerk.press("Ctrl+R")
    clerk.fill({"Nov 20": "5110"})
    clerk.press("Ctrl+Return")
    assert "unusual demand" in clerk.beside("Reason")


def test_a_switch_that_no_bill_has_used_is_undone_freely(clerk, demo):
    clerk.open("post oak professional")
    clerk.press("Ctrl+D")
    last_read = clerk.tab_to("Takes effect").text()
    clerk.fill({"Schedule": "GS-TOU"})
    assert clerk.tab_to("Takes effect").text() == "12/20/2026"
    clerk.fill({"Takes effect": last_read, "Reason": "Wrong account"})
    clerk.press("Ctrl+S", "Esc", "Ctrl+D")
    clerk.fill({"Schedule": "GS-M", "Reason": "Undone"})
    clerk.press("Ctrl+S")
    file = open_file(demo, account_of(demo, "post oak professional"))[1]
    assert (file.service.schedule, file.service.term_ends, file.pending) == ("edmond/GS-M", None, None)


def test_a_term_cannot_be_blanked_without_the_override(clerk):
    clerk.open("nguyen")
    clerk.press("Ctrl+D")
    clerk.fill({"Term ends": "", "Reason": "Asked"})
    clerk.press("Ctrl+S")
    assert clerk.beside("Record a permanent change in consumption")


def test_a_notice_is_withdrawn(clerk):
    clerk.open("tallgrass dairy")
    for action in ("Record notice", "Withdraw"):
        clerk.press("Ctrl+G")
        clerk.fill({"What to do": action, "Reason": "Letter"})
        clerk.press("Ctrl+S")
        assert ("agreement ends Jan 19, 2027" in clerk.sees()) == (action == "Record notice")


def test_a_version_is_withdrawn_until_it_is_billed_on(clerk, demo):
    clerk.press("F12", "Ctrl+G")
    clerk.type("Slip")
    clerk.press("Ctrl+S")
    assert "Bills have been issued on this version" in clerk.sees()
    clerk.press("Esc")
    clerk.pick("GS-TOU")
    clerk.press("Return")
    clerk.fill({"Takes effect": "1/1/27", "Authority": "Ordinance 9", "Price": "60"})
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert clerk.screen.table.rows[clerk.screen.table.current][1:] == ("Jan 1, 2027", "Coming")
    clerk.press("Ctrl+G")
    clerk.type("Wrong date")
    clerk.press("Ctrl+S")
    assert len(current_office(demo).tariffs.versions("edmond/GS-TOU")) == 1


def test_a_tax_rate_is_checked_and_a_district_renamed(clerk):
    clerk.press("F8")
    clerk.fill({"District": "County", "Name": "Logan County", "In force from": "1/1/27", "Franchise, %": "0"})
    clerk.fill({"Tax, %": "82.5", "Reason": "Vote"})
    clerk.press("Ctrl+S")
    assert "decimal point" in clerk.beside("Tax, %")
    clerk.type("8.25")
    clerk.press("Ctrl+S")
    assert "Logan County | Jan 1, 2027 | 0 % | 8.25 %" in clerk.sees()


def test_the_route_says_which_date_a_read_joins_and_types_over_it(clerk):
    clerk.press("F4")
    clerk.fill({"Read on": "12/4/26"})
    clerk.press("Return")
    assert "It joins this account's reads of Dec 3, 2026" in clerk.sees()
    clerk.type("7")
    assert clerk.screen.keypad.text() == "7"


def test_typed_work_outlives_a_look_at_another_utility(clerk, demo, desk):
    clerk.press("Ctrl+N")
    clerk.type("Half a na")
    for opened, name in ((desk, ""), (demo, "Half a na")):
        clerk.window.open_database(opened.location)
        clerk.press("Ctrl+N")
        assert clerk.focus.text() == name


def test_going_back_only_after_a_bill_on_the_new_schedule_keeps_the_lock_in(clerk):
    clerk.open("post oak professional")
    clerk.press("Ctrl+D")
    last_read = clerk.tab_to("Takes effect").text()
    clerk.fill({"Schedule": "GS-TOU"})
    clerk.fill({"Takes effect": last_read, "Reason": "She asked"})
    clerk.press("Ctrl+S", "Esc", "Ctrl+D")
    clerk.fill({"Schedule": "GS-M"})
    clerk.fill({"Takes effect": "5/1/27", "Reason": "Only for the winter"})
    clerk.press("Ctrl+S")
    assert clerk.title == "Service"
    assert clerk.beside("Record a permanent change in consumption")
