"""Moving to a shared server, and what a clerk sees when another counter or the connection gets in the way."""

from contextlib import ExitStack

import keyring
import pytest
from keyring.backend import KeyringBackend
from PySide6.QtCore import QTimer

from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.admin.settings_form import read_new_utility
from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.session import Desk
from edmond_desk.store.backends import commits
from edmond_desk.ui.base import destinations as to
from tests import account_forms, postgresql
from tests.backends import lose_the_line
from tests.conftest import BACKENDS, clock
from tests.desk_tasks import bill_month, file_of, open_account, read_form


def paying(clerk, account, amount):
    clerk.window.go(to.Payment(account))
    clerk.fill({"Amount": amount})
    return clerk


@pytest.mark.postgresql
def test_two_clerks_on_one_account_both_keep_their_change(sit_at, desk):
    account = open_account(desk, name="Ng Bakery")
    (clerk := sit_at(desk)).window.go(to.AccountEdit(account))
    clerk.fill({"Name": "Ng Cakes", "Reason": "Renamed"})
    account_forms.edit_account(desk, account, {"phone": "405-555-0101", "reason": "Call"})
    clerk.press("Ctrl+S")
    assert "ann changed this account on Dec 20, 2026 9:30 AM, while you had it open" in clerk.sees()
    clerk.press("Ctrl+S")
    customer = file_of(desk, account).customer
    assert (customer.name, customer.phone[-8:]) == ("Ng Cakes", "555-0101")


def test_a_period_billed_at_another_counter_meanwhile_is_not_billed_again(sit_at, desk):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=100, kw=60)
    (clerk := sit_at(desk)).window.go(to.ReadEntry(account))
    for key, value in read_form(desk, account, "2026-03-01", kwh=100, kw=60).items():
        if key in clerk.screen.form.rows:
            clerk.screen.form.put(key, value)
    bill_month(desk, account, "2026-02", kwh=110, kw=60)
    clerk.press("Ctrl+Enter")
    assert ("ann changed this account" in clerk.sees(), len(file_of(desk, account).headers)) == (True, 2)


@pytest.mark.parametrize("backend", BACKENDS, indirect=True)
def test_a_save_that_must_wait_says_so_and_leaves_the_window_alive(sit_at, desk):
    account, seen = open_account(desk), []
    clerk = paying(sit_at(desk), account, "20")
    work = clerk.window.work
    with ExitStack() as other_counter:
        other_counter.enter_context(desk.writing())

        def look():
            if work.isVisible() and not seen:
                seen.extend((work.title.text(), clerk.window.close()))
                other_counter.close()

        timer = QTimer(interval=10, timeout=look)
        timer.start()
        clerk.press("Ctrl+S")
        timer.stop()
    assert ("another counter" in seen[0].lower(), seen[1]) == (True, False)
    assert (file_of(desk, account).balance, work.isVisible()) == (-20_00, False)


def test_a_lost_connection_keeps_what_was_typed(sit_at, own_server):
    with Desk.open(own_server.made("utility"), "ann", clock) as desk:
        account = open_account(desk)
        clerk = paying(sit_at(desk), account, "12.50")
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
    account = open_account(desk)
    clerk = paying(sit_at(desk), account, "22")
    lose_the_line(backend, clerk.window.desk, "committed")
    clerk.press("Ctrl+S")
    if leaves:
        clerk.press("Esc")
        clerk.window.go(to.Payment(account))
    assert ("may have been saved already" if leaves else "may have been") in clerk.sees()
    clerk.press("Ctrl+S")
    assert "connection was lost was stored" in clerk.sees()
    assert (file_of(desk, account).balance, clerk.window.unfinished) == (-22_00, [])


class _Keyring(KeyringBackend):
    priority, kept = 1, {}

    def set_password(self, service, name, password):
        self.kept[service, name] = password

    def get_password(self, service, name):
        return self.kept.get((service, name))


def connect(clerk, on_server, url):
    server = {"Server": "127.0.0.1", "Port": str(on_server.server.port), "Database": postgresql.name_in(url)}
    clerk.fill(server | {"Database user": postgresql.USER, "Database password": postgresql.PASSWORD})
    clerk.click("Connect")


def test_a_utility_is_moved_to_a_server_whose_password_is_only_in_the_keyring(sit_at, on_server, home, monkeypatch):
    monkeypatch.delenv("EDMOND_DESK_DB_PASSWORD")
    monkeypatch.setattr(keyring, "get_keyring", _Keyring)
    create_utility(shipped.utility_database(), read_new_utility({"name": "Town"}))
    with Desk.open(shipped.utility_database()) as desk:
        open_account(desk, name="Ng Bakery")
    (clerk := sit_at(desk)).choose("Shared Server")
    connect(clerk, on_server, url := on_server.new())
    assert "holds no utility yet" in clerk.sees()
    clerk.click("Move This Utility There")
    assert "The records are now in town_" in clerk.sees()
    assert (shipped.last_opened(), desk.location.exists()) == (url, False)
    assert len(list(home.glob("utility.db.moved-*"))) == 1
    assert not [path for path in home.rglob("*") if path.is_file() and b"s3cret" in path.read_bytes()]
    (clerk := sit_at(None)).window.start(shipped.last_opened())
    clerk.open("bakery")
    assert clerk.customer == "Ng Bakery"


def test_with_no_keyring_a_new_utility_on_a_server_asks_at_each_start(sit_at, on_server, monkeypatch):
    monkeypatch.delenv("EDMOND_DESK_DB_PASSWORD")
    (clerk := sit_at(None)).click("Shared Server")
    connect(clerk, on_server, on_server.new())
    assert "has no keyring" in clerk.sees()
    clerk.click("Start a New Utility There")
    clerk.fill({"Name": "Town"})
    clerk.click("Create Utility")
    clerk.window.start(shipped.last_opened())
    assert "needs a password" in clerk.beside("Database password")
    clerk.type(postgresql.PASSWORD)
    clerk.click("Connect")
    assert (clerk.title, clerk.window.utility_name) == ("Today", "Town")
