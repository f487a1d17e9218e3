"""A route's reads, by keypad."""

from datetime import date

from edmond_desk.desk.reads import route_reads
from tests import towns
from tests.desk_tasks import file_of


def to_the_keypad(clerk, day):
    clerk.press("F4")
    clerk.keypad("")
    clerk.keypad(day)


def test_a_route_of_150_reads_survives_slips_and_an_interruption(in_town, sit_at):
    clerk, desk = in_town(towns.a_long_route)
    to_the_keypad(clerk, "120126")
    with clerk.hurrying():
        for stop in range(60):
            clerk.keypad(str(2000 + stop))
    clerk.keypad("20600")
    assert "High read. 19,600 kWh is 1,925% above the last period (about 968 kWh)" in clerk.sees()
    clerk.keypad("2061")  # The next read, keyed without looking up, is no reason.
    assert ("High read" in clerk.sees(), "60 of 150 reads entered" in clerk.sees()) == (True, True)
    clerk.keypad("")
    clerk.keypad("2060")
    clerk.keypad("1010")
    assert "Low read" in clerk.sees()
    clerk.keypad("4")  # Nor is a small one, such as a demand read.
    assert "4 was not saved. Answer this first." in clerk.sees()
    clerk.keypad("+4")
    assert list(file_of(desk, 62).reads.values())[-1].reason == "Vacant or seasonal"

    clerk.window.close()
    to_the_keypad(clerk := sit_at(desk), "120126")
    assert clerk.screen.table.current == 62
    with clerk.hurrying():
        for stop in range(62, 150):
            clerk.keypad(str(2000 + stop))
    assert "The route is complete." in clerk.sees()
    stored = route_reads.load_route(desk, "7", date(2026, 12, 1)).stops
    assert [stop.value for stop in stored] == [1010 if stop == 61 else 2000 + stop for stop in range(150)]
    assert {str(stop.day) for stop in stored} == {"2026-12-01"}


def test_an_extra_digit_is_refused_a_rollover_is_clicked_and_minus_goes_back(clerk):
    clerk.click("Route Reads")
    clerk.fill({"Route": "5"})
    clerk.click_row("Peña Tire")
    clerk.keypad("120120")
    assert "120,120 has 6 digits, and this meter has 5 dials" in clerk.sees()
    clerk.type("120")
    clerk.click("Save and Next")
    clerk.click("+1   Yes, the dials rolled over")
    assert (clerk.screen.table.rows[0][3:], clerk.screen.table.current) == (("00,120", "10,800 kWh"), 1)
    clerk.type("-")
    assert clerk.screen.keypad.text() == "00,120"


def test_the_route_says_which_date_a_read_joins_and_types_over_it(clerk):
    to_the_keypad(clerk, "12/4/26")
    assert "joins the account's other reads of Dec 3, 2026" in clerk.sees()
    clerk.type("7")
    assert clerk.screen.keypad.text() == "7"
