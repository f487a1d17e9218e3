"""Slow work and saves never freeze the window, and never report what did not happen."""

import sys
import threading

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.loader import open_file
from edmond_desk.store import entries
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.window.errors import ErrorReporter
from edmond_desk.values.refusal import Refusal
from tests.desk_tasks import account_of


@pytest.fixture
def clerk_on_a_screen(sit_at, desk):
    clerk = sit_at(desk)
    screen = Screen(clerk.window, "Slow")
    screen.body.addWidget(box := QLineEdit())
    clerk.window.push(screen)
    box.setFocus()
    clerk.settle()
    return clerk


def test_long_work_shows_progress_and_back_stops_it(clerk_on_a_screen, qtbot):
    clerk, release, results = clerk_on_a_screen, threading.Event(), []

    def slow(progress):
        progress(1, 4)
        release.wait(30)
        progress(2, 4)

    clerk.screen.run("Counting", slow, results.append)
    qtbot.waitUntil(clerk.window.work.isVisible)
    clerk.press("Esc", wait=False)
    release.set()
    clerk.settle()
    assert (clerk.title, clerk.sees(), results) == ("Slow", "Slow\nThe work was stopped.", [])


def test_a_result_waits_until_its_screen_is_showing_again(clerk_on_a_screen):
    clerk, release, results = clerk_on_a_screen, threading.Event(), []
    clerk.screen.run("Counting", lambda _: release.wait(30), results.append)
    clerk.press("Ctrl+N", wait=False)
    release.set()
    clerk.settle()
    assert results == []
    clerk.press("Ctrl+W")
    assert results == [True]


def test_lasting_work_that_could_not_be_stopped_still_reports(clerk_on_a_screen):
    clerk, release = clerk_on_a_screen, threading.Event()

    def printing(progress):
        release.wait(30)
        raise Refusal("Two pages had been sent.")

    clerk.window.work.start_lasting("Printing", printing, print)
    clerk.press("Ctrl+.", wait=False)
    release.set()
    clerk.settle()
    assert "Two pages had been sent." in clerk.sees()


def test_keys_pressed_during_a_slow_save_take_effect_after_it_in_order(clerk_on_a_screen, qtbot):
    clerk, release = clerk_on_a_screen, threading.Event()
    box = clerk.focus
    clerk.screen.write(lambda: release.wait(30), lambda _: box.setText("saved "))
    QTest.keyClicks(box, "next")
    clerk.press("Ctrl+N", wait=False)
    qtbot.waitUntil(clerk.window.work.isVisible)
    assert (box.text(), clerk.title, clerk.window.close()) == ("", "Slow", False)
    release.set()
    clerk.settle()
    assert (box.text(), clerk.title) == ("saved next", "New Account")


def test_a_double_click_takes_one_payment(clerk, demo):
    clerk.open("obrien")
    clerk.press("Ctrl+M")
    clerk.type("16.76")
    button = clerk.screen.save_button
    button.click()
    while not clerk.window.work.idle:
        QApplication.processEvents()
    button.click()
    clerk.settle()
    assert open_file(demo, account_of(demo, "obrien"))[1].balance == 2700_00


def test_an_unexpected_error_is_logged_shown_once_and_loses_nothing(clerk, monkeypatch, demo):
    def broken(*_):
        raise ZeroDivisionError("a fault of our own")

    clerk.open("obrien")
    clerk.press("Ctrl+M")
    clerk.type("16.76")
    with monkeypatch.context() as patch:
        patch.setattr(entries, "post", broken)
        patch.setattr(sys, "excepthook", ErrorReporter(clerk.window))
        clerk.press("Ctrl+S")
        assert "An unexpected error" in clerk.sees()
        clerk.screen.notices.say("")
        clerk.press("Ctrl+S")
        assert "An unexpected error" not in clerk.sees()
    assert shipped.log_file().read_text().count("ZeroDivisionError: a fault of our own") == 2
    clerk.press("Ctrl+S")
    assert open_file(demo, account_of(demo, "obrien"))[1].balance == 2700_00
