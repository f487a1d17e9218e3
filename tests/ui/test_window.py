"""What holds on every screen."""

import sys
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QLabel, QLineEdit, QMessageBox, QTextBrowser

from edmond_desk.desk.bills import verification
from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.loader import open_file
from edmond_desk.ui.screens.bills import read
from edmond_desk.ui.widgets import theme
from edmond_desk.ui.widgets.parts import Button
from edmond_desk.ui.widgets.table import Table
from edmond_desk.ui.window.errors import ErrorReporter
from tests.making import account_of, bill_month, open_account

SCREENS = [
    "", "Ctrl+R", "F5", "F5 Return", "Ctrl+P", "Ctrl+E", "Ctrl+D", "Ctrl+D Ctrl+G", "Ctrl+T", "Ctrl+G", "Ctrl+L",
    "Ctrl+N", "F4", "Ctrl+I", "F6", "F6 Ctrl+G", "F7", "F8", "F9", "F9 Ctrl+G",
    "Ctrl+Y", "F2", "F11", "F12", "F12 Return", "F12 Ctrl+T",
    "F12 Ctrl+T Return", "Ctrl+O", "Ctrl+O Ctrl+G",
    "Ctrl+M", "Ctrl+J", "Ctrl+J Ctrl+G", "Ctrl+J Ctrl+P", "Ctrl+J Ctrl+T", "Ctrl+K", "Ctrl+U", "Ctrl+W", "F10",
    "Ctrl+1", "Ctrl+1 Ctrl+P", "Ctrl+1 Ctrl+G", "Ctrl+2", "Ctrl+2 Ctrl+G", "Ctrl+3", "Ctrl+3 Ctrl+L", "Ctrl+4",
    "Ctrl+4 Ctrl+G", "Ctrl+4 Ctrl+T", "F9 Ctrl+T", "Ctrl+I Ctrl+P", "Ctrl+I Ctrl+L",
]  # fmt: skip


@pytest.mark.parametrize("keys", SCREENS)
def test_every_screen_fits_is_named_and_leads_back_to_the_search(clerk, keys):
    clerk.open("tallgrass dairy")
    account = clerk.screen
    clerk.press(*keys.split())
    assert (clerk.screen is account) == (not keys)
    assert (clerk.window.width(), clerk.window.height()) == (1366, 700)
    assert [each for each in QApplication.topLevelWidgets() if each.isVisible()] == [clerk.window]
    showing = [
        each
        for kind in (QLineEdit, QComboBox, QCheckBox, Table, Button, QTextBrowser)
        for each in clerk.window.findChildren(kind)
        if each.isVisible()
    ]
    assert all(each.accessibleName() for each in showing)
    shortcuts = [each.keys for each in showing if isinstance(each, Button)]
    assert len(shortcuts) == len(set(shortcuts))
    labels = [each for each in clerk.screen.findChildren(QLabel) if each.isVisible()]
    assert {each.textFormat() for each in labels} == {Qt.TextFormat.PlainText}
    assert [each.text() for each in labels if each.height() < each.heightForWidth(each.width())] == []
    clerk.press("F3")
    assert clerk.focus is clerk.window.search


def test_an_interrupted_form_comes_back_as_typed(clerk):
    clerk.open("pena tire")
    clerk.press("Ctrl+R")
    clerk.type("99999")
    clerk.open("obrien")
    clerk.open("pena tire")
    clerk.press("Ctrl+R")
    assert clerk.focus.text() == "99999"
    assert "What you typed earlier is back" in clerk.sees()
    clerk.press("Ctrl+0")
    assert clerk.tab_to("kWh").text() == ""


def test_closing_with_typed_work_asks_first(clerk):
    clerk.press("Ctrl+N")
    clerk.type("Half a na")
    clerk.in_dialog(clerk.window.close, lambda box: QTest.keyClick(box, Qt.Key.Key_Escape))
    assert clerk.window.isVisible()
    clerk.in_dialog(clerk.window.close, lambda box: box.button(QMessageBox.StandardButton.Discard).click())
    assert not clerk.window.isVisible()


def test_a_double_click_issues_one_bill(clerk, demo):
    account = account_of(demo, "obrien")
    before = len(open_file(demo, account)[1].headers)
    clerk.open("obrien")
    clerk.press("Ctrl+R")
    button = clerk.screen.save_button
    button.click()
    button.click()
    assert len(open_file(demo, account)[1].headers) == before + 1


def test_an_unexpected_error_is_logged_shown_once_and_loses_nothing(clerk, monkeypatch, demo):
    def broken(*_):
        raise ZeroDivisionError("a fault of our own")

    clerk.open("obrien")
    clerk.press("Ctrl+R")
    clerk.fill({"kW demand": "2.5"})
    with monkeypatch.context() as patch:
        patch.setattr(read, "issue_bill", broken)
        patch.setattr(sys, "excepthook", ErrorReporter(clerk.window))
        clerk.press("Ctrl+Return")
        assert "The desk met an error of its own" in clerk.sees()
        clerk.screen.notices.say("")
        clerk.press("Ctrl+Return")
        assert "The desk met an error" not in clerk.sees()
    assert shipped.log_file().read_text().count("ZeroDivisionError: a fault of our own") == 2
    clerk.press("Ctrl+Return")
    assert open_file(demo, account_of(demo, "obrien"))[1].headers[-1].kw == 100


def test_long_work_shows_progress_and_esc_stops_it(clerk, monkeypatch, qtbot):
    release = threading.Event()

    def slow(desk, progress):
        progress(1, 4)
        release.wait(30)
        progress(2, 4)
        raise AssertionError("It should have been stopped.")

    monkeypatch.setattr(verification, "verify", slow)
    clerk.press("F9")
    clerk.press("Ctrl+R", wait=False)
    qtbot.waitUntil(clerk.window.work.isVisible)
    clerk.press("Esc", wait=False)
    release.set()
    clerk.settle()
    assert (clerk.title, clerk.screen.notices.shown) == ("Settings", [("note", "Stopped.")])


def test_markup_in_a_name_stays_text(sit_at, desk):
    name = '<h1>Ann</h1> &amp; <img src="x">'
    bill_month(desk, open_account(desk, name=name, note=name), "2026-01", kwh=20000, kw=70)
    clerk = sit_at(desk)
    clerk.find("ann")
    table = clerk.screen.table
    assert "&lt;h1&gt;" in table.model().index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    clerk.press("Return")
    assert clerk.sees().count(name) == 2


def test_the_dark_theme_reaches_the_bill(clerk, themed):
    clerk.open("obrien")
    try:
        theme.apply(themed, dark=True)
        clerk.settle()
        assert theme.DARK.muted in clerk.screen.view.text.toHtml()
        assert clerk.window.grab().toImage().pixelColor(4, 300).name() == theme.DARK.card
    finally:
        theme.apply(themed, dark=False)


def test_typing_on_an_account_starts_the_next_search(clerk):
    clerk.open("obrien")
    clerk.type("nguyen")
    clerk.press("Return")
    assert clerk.title == "Nguyễn Thị Ánh Bakery"
