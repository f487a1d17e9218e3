"""What every table and every form can do."""

from datetime import date

import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget, QToolButton

from edmond_desk.desk.core.forms import Field, FieldKind, Section
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.table import Column, Table

ROWS = [
    ("Route 10", cells.day(date(2026, 4, 1)), "$1,000.00"),
    ("=1+1", cells.day(date(2025, 12, 31)), ""),
    ("route 9", cells.day(date(2026, 2, 1)), "−$20.00"),
    ("Route 2", "", "$99.00"),
]


@pytest.fixture
def table(sit_at, desk):
    clerk = sit_at(desk)
    screen = Screen(clerk.window, "Routes")
    screen.body.addWidget(table := Table("Routes", Column("Name"), Column("Day"), Column("Amount", figures=True)))
    table.show_rows(ROWS)
    clerk.window.push(screen)
    table.setFocus()
    clerk.settle()
    table.clerk = clerk
    return table


def test_headings_sort_words_dates_and_money_by_their_value(table):
    for heading, order in (("Name", [1, 3, 2, 0]), ("Day", [1, 2, 0, 3]), ("Amount", [2, 3, 0, 1])):
        table.clerk.click_heading(heading)
        assert table.places == order
    table.clerk.click_heading("Amount")
    assert table.places == [1, 0, 3, 2]
    table.clerk.click_heading("Amount")
    assert table.places == [0, 1, 2, 3]


def test_a_long_table_is_arranged_between_events_and_never_acted_on_half_way(table, qtbot):
    amounts, chosen = [place * 37 % 500 for place in range(3500)], []
    table.chosen.connect(chosen.append)
    table.show_records(range(3500), lambda place: (f"Route {place}", "", f"${amounts[place]}.00"))
    table.horizontalHeader().setSortIndicator(2, Qt.SortOrder.DescendingOrder)
    assert table.is_arranging
    qtbot.waitUntil(lambda: not table.is_arranging)
    assert table.places == sorted(range(3500), key=amounts.__getitem__, reverse=True)
    table.start_filter("route 3499")
    assert table.is_arranging
    table.choose()
    assert (chosen, table.places) == ([3499], [3499])


def test_a_sorted_and_filtered_row_is_still_its_own_record(table):
    chosen, clerk = [], table.clerk
    table.chosen.connect(chosen.append)
    clerk.choose("Sort by the Next Column")
    clerk.type("ROUTE")
    assert table.places == [3, 2, 0]
    clerk.press("Down", "Return")
    clerk.type(" none")
    clerk.press("Return")
    assert (chosen, table.current) == ([2], -1)
    clerk.press("Esc")
    assert (table.places, clerk.title, clerk.focus) == ([1, 3, 2, 0], "Routes", table)


def test_a_copy_pastes_as_figures_and_never_as_a_formula(table):
    table.clerk.click_row("route 9")
    table.clerk.press("Ctrl+C")
    assert QApplication.clipboard().text() == "route 9\tFeb 1, 2026\t-20.00\n"
    table.clerk.choose("Copy This Table")
    assert QApplication.clipboard().text().splitlines()[:3:2] == ["Name\tDay\tAmount", "'=1+1\tDec 31, 2025\t"]


def test_an_export_is_the_table_as_it_is_showing(table, tmp_path):
    table.clerk.click_heading("Amount")
    table.clerk.choose("Filter This Table")
    table.clerk.type("2026")
    table.clerk.save_as("Ctrl+Shift+E", tmp_path / "routes.csv")
    assert (tmp_path / "routes.csv").read_text("utf-8-sig").splitlines()[1:] == [
        'route 9,"Feb 1, 2026",-20.00',
        'Route 10,"Apr 1, 2026",1000.00',
    ]


class Pickers(FormScreen):
    def sections(self, form):
        return [Section("", (Field("day", "Day", FieldKind.DATE), Field("other", "Account", FieldKind.ACCOUNT)))]


@pytest.fixture
def form(clerk):
    screen = Pickers(clerk.window, "Pickers")
    screen.load({"day": "7/4/2026"})
    clerk.window.push(screen)
    clerk.settle()
    return screen.form


def test_a_date_is_picked_from_its_calendar_by_keys_or_mouse(clerk, form):
    clerk.press("Alt+Down", "Right", "Down", "Return")
    assert form.changes() == {"day": "7/12/2026"}
    QTest.mouseClick(form.rows["day"].editor.findChild(QToolButton), Qt.MouseButton.LeftButton)
    calendar = QApplication.activePopupWidget()
    assert (type(calendar), calendar.selectedDate()) == (QCalendarWidget, QDate(2026, 7, 12))
    days = clerk.focus
    assert days.viewport().rect().contains(days.visualRect(days.model().index(6, 6)))
    QTest.mouseClick(days.viewport(), Qt.MouseButton.LeftButton)
    assert (QApplication.activePopupWidget(), form.changes()) == (None, {"day": "7/15/2026"})


def test_an_account_field_finds_an_account_by_name(clerk, form):
    clerk.fill({"Account": "4107"})
    assert QApplication.activePopupWidget() is None
    clerk.fill({"Account": "obrie"})
    clerk.press("Down", "Return")
    assert form.changes() == {"other": "0004107"}


def test_picking_an_account_moves_on_to_the_next_field(clerk):
    clerk.choose("Check Batch")
    clerk.fill({"Account": "obrie"})
    clerk.press("Return")
    clerk.type("60")
    assert (clerk.focus.accessibleName(), clerk.focus.text()) == ("Amount", "60")
    assert "O'Brien & Sons Welding" in clerk.sees()


def test_a_box_that_must_be_checked_goes_on_saying_why(clerk):
    clerk.open("nguyen")
    clerk.choose("Change Service")
    clerk.fill({"Schedule": "GS-02", "Reason": "Asked"})
    clerk.click("Save Change")
    assert "Apr 7, 2027. Check this box to continue" in clerk.sees()


def test_warnings_never_push_the_cursor_out_of_view(clerk):
    clerk.open("sunflower")
    clerk.click("Move Out")
    clerk.fill({"kWh": "19999", "On-peak kWh": "30772", "Received kWh": "19999", "Forwarding address": "1 Elm St"})
    clerk.press("Return")
    clerk.screen.notices.say("A message takes some of the room.")
    clerk.settle()
    view = clerk.screen.form.viewport()
    assert view.rect().contains(clerk.focus.mapTo(view, clerk.focus.rect().bottomLeft()))
