"""Users, sign-in, a supervisor's approval and the lock."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from edmond_desk.desk.admin import change_log, staff
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.period import RevenueMonth
from tests.desk_tasks import PASSWORD, file_of, hire, move_in, open_account

FEBRUARY_RUN = to.BillingRun(RevenueMonth("2026-02"))


def sign_in(clerk, name, password=PASSWORD):
    clerk.fill({"Name": name, "Password": password})
    clerk.press("Return")


def approve(name, seen):
    def answer(dialog):
        seen.append(f"{dialog.act.text()} {dialog.says.text()}")
        for text in (name, PASSWORD):
            QTest.keyClicks(dialog.focusWidget(), text)
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    return answer


def start_a_payment(clerk, amount):
    clerk.open("bakery")
    clerk.click("Take Payment")
    clerk.fill({"Amount": amount})


def test_users_are_added_and_sign_in_is_turned_on(sit_at, desk):
    (clerk := sit_at(desk)).choose("Users")
    clerk.fill({"Name": "Sue", "Password": "short", "Confirm password": "shirt"})
    clerk.click("Save")
    assert ("at least 8" in clerk.beside("Password"), "do not match" in clerk.beside("Confirm password")) == (
        True,
        True,
    )
    passwords = {"Password": PASSWORD, "Confirm password": PASSWORD}
    clerk.fill(passwords)
    assert clerk.focus.echoMode() == QLineEdit.EchoMode.Password
    clerk.click("Close")
    clerk.choose("Users")
    assert (clerk.screen.form.values()["name"], clerk.screen.form.values()["password"]) == ("Sue", "")
    for fields in (passwords, {"Name": "Cal"} | passwords):
        clerk.fill(fields)
        clerk.click("Save")
    assert "Cal | Clerk | Active\nSue | Supervisor | Active" in clerk.sees()
    clerk.click("Sign-In Settings")
    clerk.click("Require everyone to sign in")
    clerk.fill({"Name": "Sue", "Password": PASSWORD, "Reason": "A second clerk"})
    clerk.click("Save")
    assert "This code gives a supervisor a new password" in clerk.paper
    clerk.press("Esc")
    assert ("Sign-in is on, for 2 users." in clerk.sees(), desk.access().idle_minutes) == (True, 10)
    clerk.choose("Change My Password")
    clerk.fill({"Current password": PASSWORD, "New password": "battery staple", "Confirm password": "battery staple"})
    clerk.click("Change Password")

    clerk = sit_at(desk)
    clerk.press("Ctrl+N")
    assert clerk.title == "Today"
    clerk.fill({"Name": "Sue", "Password": PASSWORD})
    clerk.click("Sign In")
    assert "do not match" in clerk.sees()
    sign_in(clerk, "sue", "battery staple")
    clerk.choose("Change Log")
    assert "Sue | Sign-in refused | Wrong password" in clerk.sees()


def test_a_supervisor_replaces_a_forgotten_password_and_makes_a_user_inactive(sit_at, desk):
    hire(desk)
    sign_in(clerk := sit_at(desk), "Sue")
    clerk.choose("Users")
    clerk.click_row("Cal", double=True)
    clerk.fill({"New password": "new words", "Confirm password": "new words", "Reason": "Forgot"})
    clerk.click("Save")
    clerk.click_row("Rae", double=True)
    clerk.fill({"Inactive: this user can no longer sign in": True, "Reason": "Left"})
    clerk.click("Save")
    assert ("Rae | Read-only | Inactive" in clerk.sees(), desk.signed_in("Cal", "new words").who) == (True, "Cal")


def test_a_supervisor_approves_at_the_clerks_screen(sit_at, desk):
    account = open_account(desk, name="Ng Bakery")
    hire(desk)
    sign_in(clerk := sit_at(desk), "Cal")
    clerk.window.go(to.LedgerAdjustment(account))
    clerk.fill({"Type": "Credit", "Amount": "12", "Reason": "Goodwill"})
    clerk.in_dialog("Ctrl+S", lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Escape))
    assert ("Only a supervisor may" in clerk.sees(), file_of(desk, account).balance) == (True, 0)
    clerk.in_dialog("Ctrl+S", approve("Sue", seen := []))
    assert (file_of(desk, account).balance, "adjust" in seen[0]) == (-12_00, True)
    clerk.window.go(to.AccountHistory(account))
    assert "Cal, approved by Sue | Adjustment | Goodwill" in clerk.sees()


def test_an_approval_goes_with_long_work(sit_at, desk):
    move_in(desk)
    hire(desk)
    sign_in(clerk := sit_at(desk), "Cal")
    clerk.window.go(FEBRUARY_RUN)
    clerk.settle()
    clerk.in_dialog("Ctrl+Enter", approve("Sue", []))
    clerk.settle()
    assert "6 bills" in clerk.sees()
    assert change_log.changes(desk)[0].who == "Cal, approved by Sue"


def test_an_idle_window_locks_and_gives_back_only_its_owners_typing(sit_at, desk, qtbot):
    account = open_account(desk, name="Ng Bakery")
    hire(desk)
    sign_in(clerk := sit_at(desk), "Cal")
    clerk.window.go(to.AccountEdit(account))
    clerk.fill({"Phone": "555"})
    idle, started = clerk.window.gate.idle, clerk.window.gate.idle.timerId()
    QTest.keyClick(clerk.window.windowHandle(), Qt.Key.Key_Shift)
    assert (idle.interval(), idle.timerId() != started) == (600_000, True)  # A key starts the count again.
    idle.start(1)
    qtbot.waitUntil(lambda: bool(clerk.window.gate.page))
    assert ("Locked" in clerk.sees(), clerk.window.current.isVisible()) == (True, False)
    clerk.press("Ctrl+S", "Esc", "F3")
    clerk.type(PASSWORD + "\r")
    assert (clerk.focus.accessibleName(), clerk.focus.text()) == ("Phone", "555")

    for name, typed in (("Rae", ""), ("Cal", "555")):
        clerk.choose("Lock")
        sign_in(clerk, name)
        assert clerk.title == ("Edit Account" if typed else "Today")
        clerk.window.go(to.AccountEdit(account))
        assert clerk.screen.form.values()["phone"] == typed


def test_a_read_only_user_is_told_plainly(sit_at, desk):
    open_account(desk, name="Ng Bakery")
    hire(desk)
    sign_in(clerk := sit_at(desk), "Rae")
    start_a_payment(clerk, "5")
    clerk.click("Post Payment")
    assert "Rae can view and print, but cannot change anything" in clerk.sees()


def test_a_counter_that_was_open_before_sign_in_asks_for_it(sit_at, desk):
    account = open_account(desk, name="Ng Bakery")
    start_a_payment(clerk := sit_at(desk), "5")
    hire(desk)
    clerk.click("Post Payment")
    sign_in(clerk, "Cal")
    clerk.click("Post Payment")
    assert [(entry.who, entry.cents()) for entry in file_of(desk, account).entries] == [("Cal", -5_00)]


def test_a_user_who_has_left_is_locked_out_at_their_next_screen(sit_at, desk):
    supervisor, cal, _ = hire(desk)
    sign_in(clerk := sit_at(desk), cal.who)
    staff.change_user(supervisor, staff.ChangeUser(cal.user, cal.user.role, True, "Left"))
    clerk.click("Reports")
    assert "Locked" in clerk.sees()


def test_the_lock_screen_cannot_stop_a_run_and_has_a_way_back(sit_at, desk):
    move_in(desk)
    supervisor = hire(desk)[0]
    sign_in(clerk := sit_at(desk), supervisor.who)
    clerk.window.go(FEBRUARY_RUN)
    clerk.settle()
    with desk.database.running(pytest.fail):
        clerk.press("Ctrl+Enter", "Ctrl+L", wait=False)
        clerk.click("Open Another Utility", wait=False)
        assert "Work is still in progress" in clerk.sees()
    clerk.settle()
    assert len(file_of(desk, 1).headers) == 1
    clerk.click("Open Another Utility")
    clerk.press("Esc")
    assert ("Town of Example" in clerk.sees(), "Sign In" in clerk.sees()) == (True, True)


def test_turning_sign_in_on_keeps_the_open_tabs_and_unfinished_work(clerk):
    clerk.open("obrien")
    clerk.click("Take Payment")
    clerk.type("25")
    clerk.choose("Users")
    clerk.fill({"Name": "Sue", "Password": PASSWORD, "Confirm password": PASSWORD})
    clerk.click("Save")
    clerk.click("Sign-In Settings")
    clerk.fill({"Require everyone to sign in": True, "Name": "Sue", "Password": PASSWORD, "Reason": "Audit"})
    clerk.click("Save")
    clerk.click("Today")
    assert clerk.tabs[1] == "● O'Brien & Sons Welding"
    assert "Unfinished: Take Payment for O'Brien & Sons Welding" in clerk.sees()
