"""Setting up e-mail, sending it, and following up, in the window."""

import socket

import pytest
from aiosmtpd.smtp import AuthResult

from edmond_desk.desk.mail import rules, smtp
from edmond_desk.desk.mail.outbox_work import emails_of
from edmond_desk.ui.base.drafts import file_of
from tests.desk.mail.tasks import ANN, BOB, CY, SENDER, SILENCE, Mailroom, mail_server, three_by_email, use_server
from tests.desk_tasks import everything_in, pay, set_factors

PASSWORD = "a made-up password"


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_a_clerk_sets_up_the_server_sends_and_prints_what_was_refused(in_town, tmp_path, monkeypatch):
    monkeypatch.setattr(rules, "_typed_passwords", {})
    clerk, desk = in_town(three_by_email)

    def signs_in(*given):
        return AuthResult(success=given[-1].password == PASSWORD.encode(), handled=False)

    with mail_server(authenticator=signs_in, auth_require_tls=False) as room:
        clerk.choose("Send E-mail")
        clerk.click("Send 3 Messages")
        assert "No mail server is set up" in clerk.sees()
        clerk.choose("Settings")
        clerk.click_row("E-mail")
        clerk.fill({"Server": "127.0.0.1", "Port": str(room.port), "User name": "billing", "From address": SENDER})
        clerk.fill({"Reason": "New"})
        clerk.click("Save")
        clerk.click("Send a Test Message")
        clerk.fill({"Mail password": PASSWORD})
        clerk.window.drafts.store()
        assert not any(PASSWORD in path.read_text() for path in file_of(desk).parent.glob("*.json"))
        clerk.click("Send the Message")
        assert "accepted a test message" in clerk.sees() and "has no keyring" in clerk.sees()

        room.replies = {("RCPT", ANN): "550 5.1.1 No such user", ("RCPT", BOB): "452 4.2.2 Full"}
        clerk.choose("Send E-mail")
        clerk.click("Send 3 Messages")
        assert "Sent 1 message. The mail server refused the address on 1 message." in clerk.sees()
        assert "550 5.1.1 No such user" in clerk.sees()
        clerk.click_row("0000002")
        clerk.click("Use Paper Instead")
        clerk.click("Print Undelivered Bills")
        assert "Ann Sample" in clerk.paper and "Bob Sample" in clerk.paper
        clerk.save_as("Ctrl+Shift+S", tmp_path / "bills.pdf")
        clerk.choose("Today")
        assert "E-mail not delivered" not in clerk.sees()

        pay(desk, 3, 20)
        clerk.open("cy sample")
        clerk.click_tab("Bills")
        assert f"E-mailed to {CY} on Dec 20, 2026" in clerk.sees()
        clerk.click("E-mail a Copy")
        clerk.fill({"Send to": "landlord@example.com"})
        clerk.click("E-mail the Copy")
        assert "Sent 1 message." in clerk.sees()
    assert room.recipients == [SENDER, CY, "landlord@example.com"]
    assert PASSWORD not in repr(everything_in(desk))

    set_factors(desk, "2026-02")
    clerk.open("bob sample")
    clerk.choose("Enter Read")
    clerk.fill({"Read date": "3/1/2026", "kWh": "2000"})
    clerk.click("Issue Bill")
    assert "It is waiting in the outbox" in clerk.sees()


def test_a_server_that_hangs_leaves_the_window_free_and_stop_ends_the_wait(in_town, qtbot, monkeypatch):
    for limit, seconds in (("_CONNECT_SECONDS", 600), ("_VERDICT_SECONDS", 600), ("_GRACE_SECONDS", 0.01)):
        monkeypatch.setattr(smtp, limit, seconds)  # Longer than the clerk waits for work to end.
    clerk, desk = in_town(three_by_email)
    use_server(desk, room := Mailroom())
    clerk.choose("Send E-mail")
    clerk.click("Send 3 Messages")
    assert "cannot be reached" in clerk.sees()

    def stop():
        qtbot.waitUntil(clerk.window.work.isVisible)
        clerk.click("Stop")

    with socket.create_server(("127.0.0.1", room.port)):
        clerk.choose("Send a Test Message")
        clerk.click("Send the Message", wait=False)
        stop()
    with mail_server(room):
        room.replies = {("DATA", BOB): SILENCE}
        clerk.choose("Send E-mail")
        clerk.click("Send 3 Messages", wait=False)
        qtbot.waitUntil(lambda: len(room.offered) == 2, timeout=60_000)
        clerk.choose("Today", wait=False)
        assert clerk.title == "Today"
        stop()
    assert "Sending was stopped. Sent 1 message. The mail server did not confirm 1 message" in clerk.sees()
    assert [emails_of(desk, key)[0].status for key in (1, 2, 3)] == ["sent", "unconfirmed", "waiting"]
