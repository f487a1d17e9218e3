"""Sign-in, approval, the idle lock, backups and a shared server, by keyboard."""

from contextlib import ExitStack

import keyring
import pytest
from keyring.backend import KeyringBackend
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from edmond_desk.desk.admin import backups, change_log, staff
from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.core import backup_folder, shipped
from edmond_desk.desk.core.session import Desk
from edmond_desk.store.backends import commits
from edmond_desk.values.period import RevenueMonth
from tests import forms, postgresql
from tests.backends import lose_the_line
from tests.conftest import BACKENDS, clock
from tests.making import (
    PASSWORD,
    bill_month,
    damage,
    enter_factors,
    file_of,
    hire,
    move_in,
    open_account,
    pay,
    read_form,
)


def sign_in(clerk, name, password=PASSWORD):
    clerk.fill({"Name": name, "Password": password})
    clerk.press("Return")


def approve(name, seen):
    def answer(dialog):
        seen.append(dialog.says.text())
        for text in (name, PASSWORD):
            QTest.keyClicks(dialog.focusWidget(), text)
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    return answer


def go_round(clerk):
    assert clerk.window.housekeeping.timer.isActive()
    clerk.window.housekeeping.timer.timeout.emit()
    clerk.settle()


def test_users_are_added_and_sign_in_is_turned_on(sit_at, desk):
    clerk = sit_at(desk)
    clerk.press("Ctrl+6", "Ctrl+U")
    clerk.fill({"Name": "Sue", "Password": "short", "The same again": "shirt"})
    clerk.press("Ctrl+S")
    assert ("at least 8" in clerk.beside("Password"), "differ" in clerk.beside("The same again")) == (True, True)
    clerk.fill({"Password": PASSWORD, "The same again": PASSWORD})
    assert clerk.focus.echoMode() == QLineEdit.EchoMode.Password
    clerk.press("Esc", "Ctrl+U")
    assert (clerk.screen.form.values()["name"], clerk.screen.form.values()["password"]) == ("Sue", "")
    clerk.fill({"Password": PASSWORD, "The same again": PASSWORD})
    clerk.press("Ctrl+S")
    clerk.fill({"Name": "Cal", "Password": PASSWORD, "The same again": PASSWORD})
    clerk.press("Ctrl+S")
    assert "Cal | Clerk\nSue | Supervisor" in clerk.sees()
    clerk.press("Esc", "Ctrl+G")
    clerk.fill({"Everyone signs in": True, "Name": "Sue", "Password": PASSWORD, "Reason": "A second clerk"})
    clerk.press("Ctrl+S")
    assert "Sign-in is on, for 2 users. A desk locks after 10 idle minutes." in clerk.sees()
    clerk.press("Ctrl+W")
    clerk.fill({"Present password": PASSWORD, "New password": "battery staple", "The same again": "battery staple"})
    clerk.press("Ctrl+S")

    clerk = sit_at(desk)
    clerk.press("Ctrl+N")
    assert clerk.title == "Today"
    sign_in(clerk, "Sue")
    assert "do not match" in clerk.sees()
    sign_in(clerk, "sue", "battery staple")
    clerk.press("Ctrl+6", "Ctrl+L")
    assert "Sue | Sign-in refused | Wrong password" in clerk.sees()


def test_a_supervisor_approves_at_the_clerks_screen(sit_at, desk):
    account = open_account(desk, name="Ng Bakery")
    hire(desk)
    sign_in(clerk := sit_at(desk), "Cal")
    clerk.open("bakery")
    clerk.press("Ctrl+J", "Ctrl+G")
    clerk.fill({"What": "Adjust: lower", "Amount": "12", "Reason": "Goodwill"})
    clerk.in_dialog("Ctrl+S", lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Escape))
    assert "Only a supervisor may adjust" in clerk.sees()
    assert file_of(desk, account).balance == 0
    clerk.in_dialog("Ctrl+S", approve("Sue", seen := []))
    assert (file_of(desk, account).balance, "adjust, refund" in seen[0]) == (-12_00, True)
    clerk.press("Esc", "Ctrl+L")
    assert "Cal, approved by Sue | Adjustment | Goodwill" in clerk.sees()


def test_an_approval_goes_with_long_work(sit_at, desk):
    move_in(desk)
    hire(desk)
    sign_in(clerk := sit_at(desk), "Cal")
    clerk.press("Ctrl+1")
    clerk.fill({"Revenue month": "2026-02"})
    clerk.press("Ctrl+R")
    clerk.in_dialog("Ctrl+Enter", approve("Sue", []))
    assert "The run is done. 6 bills issued" in clerk.sees()
    assert change_log.changes(desk)[0].who == "Cal, approved by Sue"


def test_an_idle_desk_locks_and_gives_back_only_its_owners_typing(sit_at, desk, qtbot):
    open_account(desk, name="Ng Bakery")
    hire(desk)
    sign_in(clerk := sit_at(desk), "Cal")
    clerk.open("bakery")
    clerk.press("Ctrl+E")
    clerk.fill({"Phone": "555"})
    idle, started = clerk.window.gate.idle, clerk.window.gate.idle.timerId()
    QTest.keyClick(clerk.window.windowHandle(), Qt.Key.Key_Shift)
    assert (idle.interval(), idle.timerId() != started) == (600_000, True)  # A key starts the count again.
    idle.start(1)
    qtbot.waitUntil(lambda: clerk.window.gate.is_on)
    assert ("Locked" in clerk.sees(), clerk.window.current.isVisible()) == (True, False)
    clerk.press("Ctrl+S", "Esc", "F3")
    clerk.type(PASSWORD + "\r")
    assert (clerk.focus.accessibleName(), clerk.focus.text()) == ("Phone", "555")

    for name, typed in (("Rae", ""), ("Cal", "555")):
        clerk.press("Ctrl+7")
        sign_in(clerk, name)
        assert clerk.title == "Today"
        clerk.open("bakery")
        clerk.press("Ctrl+E")
        assert clerk.screen.form.values()["phone"] == typed


def test_a_read_only_user_is_told_plainly(sit_at, desk):
    open_account(desk, name="Ng Bakery")
    hire(desk)
    sign_in(clerk := sit_at(desk), "Rae")
    clerk.open("bakery")
    clerk.press("Ctrl+M")
    clerk.fill({"Amount": "5"})
    clerk.press("Ctrl+S")
    assert "Rae may look and print, but not change anything" in clerk.sees()


def test_a_counter_that_was_open_before_sign_in_asks_for_it(sit_at, desk):
    account = open_account(desk, name="Ng Bakery")
    (clerk := sit_at(desk)).open("bakery")
    clerk.press("Ctrl+M")
    clerk.fill({"Amount": "5"})
    hire(desk)
    clerk.press("Ctrl+S")
    sign_in(clerk, "Cal")
    clerk.press("Ctrl+S")
    assert [(each.who, each.cents()) for each in file_of(desk, account).entries] == [("Cal", -5_00)]


@pytest.mark.postgresql
def test_two_clerks_on_one_account_both_keep_their_change(sit_at, desk):
    account = open_account(desk, name="Ng Bakery")
    (clerk := sit_at(desk)).open("bakery")
    clerk.press("Ctrl+E")
    clerk.fill({"Name": "Ng Cakes", "Reason": "Renamed"})
    forms.edit_account(desk, account, {"phone": "405-555-0101", "reason": "Call"})
    clerk.press("Ctrl+S")
    assert "ann changed this account on Dec 20, 2026 09:30, while you had it open" in clerk.sees()
    clerk.press("Ctrl+S")
    customer = file_of(desk, account).customer
    assert (customer.name, customer.phone[-8:]) == ("Ng Cakes", "555-0101")


def test_a_period_billed_at_another_counter_meanwhile_is_not_billed_again(sit_at, desk):
    bill_month(desk, account := open_account(desk, name="Ng Bakery"), "2026-01", kwh=100, kw=60)
    (clerk := sit_at(desk)).open("bakery")
    clerk.press("Ctrl+R")
    for key, value in read_form(desk, account, "2026-03-01", kwh=100, kw=60).items():
        if key in clerk.screen.form.rows:
            clerk.screen.form.put(key, value)
    bill_month(desk, account, "2026-02", kwh=110, kw=60)
    clerk.press("Ctrl+Enter")
    assert "ann changed this account" in clerk.sees()
    assert len(file_of(desk, account).headers) == 2


@pytest.mark.parametrize("backend", BACKENDS, indirect=True)
def test_a_save_that_must_wait_says_so_and_leaves_the_window_alive(sit_at, desk):
    account, clerk, seen = open_account(desk, name="Acme"), sit_at(desk), []
    clerk.open("acme")
    clerk.press("Ctrl+M")
    clerk.fill({"Amount": "20"})
    with ExitStack() as other_counter:
        other_counter.enter_context(desk.writing())

        def look():
            if clerk.window.waiting.isVisible():
                seen.append((clerk.window.waiting.shown[0][1], clerk.window.close()))
                other_counter.close()

        timer = QTimer(interval=10, timeout=look)
        timer.start()
        clerk.press("Ctrl+S")
        timer.stop()
    assert (seen[0][0].startswith("Waiting for the records"), seen[0][1]) == (True, False)
    assert (file_of(desk, account).balance, clerk.window.waiting.isVisible()) == (-20_00, False)


def test_a_lost_connection_keeps_what_was_typed(sit_at, own_server):
    with Desk.open(own_server.made("utility"), "ann", clock) as desk:
        account = open_account(desk, name="Ng Bakery")
        (clerk := sit_at(desk)).open("bakery")
        clerk.press("Ctrl+M")
        clerk.fill({"Amount": "12.50"})
        own_server.server.crash()
        clerk.press("Ctrl+S")
        assert "cannot be reached" in clerk.sees()
        own_server.server.start()
        clerk.press("Ctrl+S")
        assert file_of(desk, account).balance == -12_50


@pytest.mark.postgresql
@pytest.mark.parametrize("leaves", [False, True])
def test_a_payment_in_doubt_is_not_posted_twice(sit_at, desk, backend, monkeypatch, leaves):
    monkeypatch.setattr(commits, "_ASKING_SECONDS", 0)
    account, clerk = open_account(desk, name="Ng Bakery"), sit_at(desk)
    clerk.open("bakery")
    clerk.press("Ctrl+M")
    clerk.fill({"Amount": "22"})
    lose_the_line(backend, clerk.window.desk, "committed")
    clerk.press("Ctrl+S")
    if leaves:
        clerk.press("Esc", "Ctrl+M")
    assert ("may have been saved already" if leaves else "may have been stored") in clerk.sees()
    clerk.press("Ctrl+S")
    assert (clerk.title, "did get through" in clerk.sees()) == ("Ng Bakery", True)
    assert (file_of(desk, account).balance, clerk.window.drafts.titles) == (-22_00, [])


def test_a_factor_changed_at_another_counter_is_not_overwritten_unseen(sit_at, desk):
    (clerk := sit_at(desk)).press("F6", "Tab")
    key = clerk.screen.place
    clerk.type("0.01")
    enter_factors(desk, RevenueMonth("2026-12"), {key: "0.02"})
    clerk.press("Ctrl+S")
    assert "0.02 while you had it open" in clerk.sees()
    assert clerk.screen.form.values()[key] == "0.01"


def test_a_user_who_has_left_is_locked_out_at_her_next_screen(sit_at, desk):
    supervisor, cal, *_ = hire(desk)
    sign_in(clerk := sit_at(desk), cal.who)
    staff.save_user(supervisor, cal.user, {"role": "clerk", "retired": "true", "reason": "Left"})
    clerk.press("Ctrl+4")
    assert "Locked" in clerk.sees()


def test_the_lock_screen_cannot_stop_a_run_and_has_a_way_back(sit_at, desk, qtbot):
    move_in(desk)
    supervisor = hire(desk)[0]
    sign_in(clerk := sit_at(desk), supervisor.who)
    clerk.press("Ctrl+1")
    clerk.fill({"Revenue month": "2026-02"})
    clerk.press("Ctrl+R")
    with desk.database.running(pytest.fail):
        clerk.press("Ctrl+Enter", "Ctrl+7", "Ctrl+O", wait=False)
        assert "Work is still going on" in clerk.sees()
    clerk.settle()
    assert len(file_of(desk, 1).headers) == 1
    clerk.press("Ctrl+O", "Esc")
    assert ("Town of Example" in clerk.sees(), "Sign in" in clerk.sees()) == (True, True)


def test_a_restore_warns_of_another_utility_and_forgets_drafts(sit_at, desk, demo, tmp_path):
    open_account(desk, name="Ng Bakery")
    backups.back_up_to(demo, other := tmp_path / "other.edbackup")
    (clerk := sit_at(desk)).open("bakery")
    clerk.press("Ctrl+M")
    clerk.fill({"Amount": "77"})
    clerk.press("Ctrl+6", "Ctrl+B")
    clerk.screen.take_files([other])
    assert "takes the place of Town of Example" in clerk.sees()
    clerk.fill({"Yes, go back to this backup": True})
    clerk.press("Ctrl+S")
    clerk.window.open_account(1)
    clerk.press("Ctrl+M")
    assert clerk.screen.form.values()["amount"] != "77"


def test_a_copy_that_the_second_folder_missed_is_made_once_it_is_back(sit_at, desk, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    backups.set_second_folder(desk, str(drive))
    drive.rmdir()
    go_round(sit_at(desk))
    go_round(clerk := sit_at(desk))
    assert "Connect that drive" in clerk.window.housekeeping.shown[0][1]
    drive.mkdir()
    go_round(clerk)
    assert (len(list(drive.glob("*/*.edbackup"))), clerk.window.housekeeping.shown) == (1, [])


def test_the_days_backup_is_made_once_and_restored_in_the_window(sit_at, desk, tmp_path):
    account = open_account(desk, name="Ng Bakery")
    clerk = sit_at(desk)
    for day in ("2026-12-20", "2026-12-20", "2026-12-21"):
        clock.go_to(day)
        go_round(clerk)
    assert [each.made.day for each in backup_folder.listed(desk.location)] == [21, 20]
    clock.go_to("2026-12-22")
    pay(desk, account, 5)
    clerk.press("Ctrl+6", "Ctrl+B", "Return", "Ctrl+S")
    assert "It holds Town of Example as it stood on Dec 21, 2026 09:30, with 1 account" in clerk.sees()
    clerk.fill({"Yes, go back to this backup": True})
    clerk.press("Ctrl+S")
    assert "What was there before is kept" in clerk.sees()
    assert file_of(clerk.window.desk, account).balance == 0
    clerk.press("Ctrl+6", "Ctrl+B")
    assert "Dec 22, 2026 09:30 | Before a restore" in clerk.sees()
    clerk.save_as("Ctrl+W", tmp_path / "stick")
    assert backups.read_manifest(tmp_path / "stick.edbackup").accounts == 1


def test_a_backup_that_fails_stays_in_view_until_one_is_made(sit_at, desk, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    (clerk := sit_at(desk)).press("Ctrl+6", "Ctrl+B", "Ctrl+G")
    clerk.fill({"To": str(drive)})
    clerk.press("Ctrl+S")
    drive.rmdir()
    go_round(clerk)
    assert "could not be copied" in clerk.window.housekeeping.shown[0][1]
    drive.mkdir()
    clerk.press("Ctrl+S")
    assert (clerk.window.housekeeping.shown, len(list(drive.glob("*/*")))) == ([], 1)


@pytest.mark.parametrize("where", [0, 0.5])
def test_a_damaged_database_is_reported_with_its_latest_backup(sit_at, desk, where):
    open_account(desk, name="Ng Bakery")
    backups.back_up(desk)
    desk.close()
    damage(desk.location, where)
    clock.go_to("2026-12-21")
    clerk = sit_at(desk)
    if clerk.window.has_desk:
        go_round(clerk)
    assert "utility.db is damaged, and is left as it is. The latest backup is chosen below" in clerk.sees()
    clerk.press("Return")
    clerk.fill({"Yes, go back to this backup": True})
    clerk.press("Ctrl+S")
    clerk.open("bakery")
    assert clerk.title == "Ng Bakery"


def test_a_restore_at_another_counter_reopens_this_one(sit_at, desk, run):
    open_account(desk, name="Ng Bakery")
    latest = backups.back_up(desk)
    (clerk := sit_at(desk)).open("bakery")
    run("restore", latest, "--db", desk.location)
    clerk.press("Ctrl+M")
    assert "have been restored from a backup" in clerk.sees()
    clerk.open("bakery")
    assert clerk.title == "Ng Bakery"


class _Keyring(KeyringBackend):
    priority, kept = 1, {}

    def set_password(self, service, name, password):
        self.kept[service, name] = password

    def get_password(self, service, name):
        return self.kept.get((service, name))


def connect(clerk, on_server, url):
    server = {"Server": "127.0.0.1", "Port": str(on_server.server.port), "Database": postgresql.name_in(url)}
    clerk.fill(server | {"Database user": postgresql.USER, "Its password": postgresql.PASSWORD})
    clerk.press("Ctrl+S")


def test_a_utility_is_moved_to_a_server_whose_password_is_only_in_the_keyring(sit_at, on_server, home, monkeypatch):
    monkeypatch.delenv("EDMOND_DESK_DB_PASSWORD")
    monkeypatch.setattr(keyring, "get_keyring", _Keyring)
    create_utility(shipped.utility_database(), {"name": "Town"})
    with Desk.open(shipped.utility_database()) as desk:
        open_account(desk, name="Ng Bakery")
    (clerk := sit_at(desk)).press("Ctrl+6", "Ctrl+T")
    connect(clerk, on_server, url := on_server.new())
    assert "holds no utility yet" in clerk.sees()
    clerk.press("Ctrl+M")
    assert "The records are now in town_" in clerk.sees()
    assert (shipped.last_opened(), desk.location.exists(), len(list(home.glob("utility.db.moved-*")))) == (
        url,
        False,
        1,
    )
    assert not [each for each in home.rglob("*") if each.is_file() and b"s3cret" in each.read_bytes()]
    (clerk := sit_at(None)).window.start(shipped.last_opened())
    clerk.open("bakery")
    assert clerk.title == "Ng Bakery"


def test_with_no_keyring_a_new_utility_on_a_server_asks_at_each_start(sit_at, on_server, monkeypatch):
    monkeypatch.delenv("EDMOND_DESK_DB_PASSWORD")
    (clerk := sit_at(None)).press("Ctrl+T")
    connect(clerk, on_server, on_server.new())
    assert "has no keyring" in clerk.sees()
    clerk.press("Ctrl+G")
    clerk.fill({"Name": "Town"})
    clerk.press("Ctrl+S")
    clerk.window.start(shipped.last_opened())
    assert "needs a password" in clerk.beside("Its password")
    clerk.type(postgresql.PASSWORD)
    clerk.press("Ctrl+S")
    assert (clerk.title, QApplication.activeWindow().utility_name) == ("Today", "Town")
