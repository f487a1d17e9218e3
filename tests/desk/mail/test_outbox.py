"""Each bill goes once, or goes on paper, whatever the server does."""

import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from edmond_desk.desk.accounts import notices
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.today import todays_work
from edmond_desk.desk.cycle import batch
from edmond_desk.desk.mail import sending, smtp
from edmond_desk.desk.mail.outbox_work import emails_of
from edmond_desk.values.period import RevenueMonth
from tests.clock import clock
from tests.desk.mail.tasks import (
    ANN,
    BOB,
    CY,
    HANG_UP,
    SENDER,
    SILENCE,
    Mailroom,
    choose,
    mail_server,
    send,
    text_of,
    three_by_email,
)  # fmt: skip
from tests.desk_tasks import bill_month, cancel, correct, everything_in, is_sound, mistake, pay
from tests.money_forms import reverse
from tests.sample_files import pdf_text

JANUARY = RevenueMonth("2026-01")


def on_paper(desk, month=JANUARY):
    return [bill.name.split()[0] for bill in batch.mailings(desk, month)]


def chores(desk):
    return [task.title for task in todays_work(desk) if "mail" in task.title]


def command(desk, room):
    return "send", "--db", desk.location, "--month", JANUARY, "--smtp", f"127.0.0.1:{room.port}", "--from", SENDER


def test_a_deferred_bill_goes_next_time_and_a_refused_one_goes_on_paper(town, room, run, tmp_path):
    def counts():
        status, data, _ = run(*command(town, room), "--json")
        return status, data["sent"], data["failed"], data["waiting"]

    printed = run("run", "--db", town.location, "--month", JANUARY, "--pdf", tmp_path / "bills.pdf", "--json")[1]
    assert (printed["email_only"], on_paper(town), chores(town)) == (2, ["Cy", "Dee"], ["E-mail to send"])
    room.replies = {("RCPT", ANN): "550 5.1.1 No such user", ("RCPT", BOB): "451 4.7.1 Greylisted"}
    assert counts() == (0, 1, 2, 1)
    room.replies = {}
    assert (counts(), counts(), room.recipients) == ((0, 1, 0, 0), (0, 0, 0, 0), [CY, BOB])
    assert (on_paper(town), chores(town)) == (["Ann", "Cy", "Dee"], ["E-mail not delivered"])
    english, spanish = room.messages
    assert "The amount due is $98.20, and the due date is Jan 9, 2027." in text_of(english)
    assert "$98.20" in text_of(spanish) and "9 ene 2027" in text_of(spanish) and "enero de 2026" in spanish["Subject"]
    assert "Cy Sample" in pdf_text(next(english.iter_attachments()).get_content())
    assert is_sound(town)


def test_a_server_that_is_down_or_refuses_us_moves_nothing_to_paper(town, run):
    choose(town, 4, "dee@example.com")
    room, before = Mailroom(), everything_in(town)
    status, _, message = run(*command(town, room))
    assert (status, "cannot be reached" in message, everything_in(town) == before) == (2, True, True)
    with mail_server(room):
        room.replies = {("MAIL", SENDER): "553 5.7.1 Not your address"}
        assert f"will not take mail from {SENDER}" in send(town, room).stopped
        room.replies = {("RCPT", address): "554 5.7.1 Relay access denied" for address in (ANN, BOB, CY)}
        assert (send(town, room).waiting, on_paper(town)) == (3, ["Cy", "Dee"])


def test_a_server_that_refuses_everyone_alike_stops_the_sending(town, room, monkeypatch):
    monkeypatch.setattr(sending, "MOST_FAILURES_IN_A_ROW", 1)
    room.replies = {("RCPT", address): "550 No" for address in (ANN, BOB, CY)}
    assert (send(town, room).waiting, on_paper(town)) == (2, ["Ann", "Cy", "Dee"])


def test_a_message_that_got_no_answer_goes_once_more_under_the_same_id(town, room):
    room.replies = {("DATA", ANN): HANG_UP, ("DATA", BOB): HANG_UP}
    first = send(town, room)
    assert (first.sent, "did not confirm 2 messages, which may have gone" in first.summary) == (1, True)
    del room.replies["DATA", ANN]
    assert (send(town, room).sent, send(town, room).sent, room.recipients) == (1, 0, [CY, ANN])
    assert room.messages[1]["Message-ID"].encode() in room.offered[0]
    assert (emails_of(town, 2)[0].status, on_paper(town)) == ("unconfirmed", ["Bob", "Cy", "Dee"])


def test_a_server_that_hangs_is_waited_for_once(town, room, run, monkeypatch):
    for limit in ("_CONNECT_SECONDS", "_REPLY_SECONDS", "_VERDICT_SECONDS"):
        monkeypatch.setattr(smtp, limit, 0.5)
    with socket.create_server(("127.0.0.1", (mute := Mailroom()).port)):
        status, _, message = run(*command(town, mute))
    assert (status, "does not answer" in message) == (2, True)
    for step, standing in (("RCPT", "waiting"), ("DATA", "interrupted")):
        room.replies = {(step, address): SILENCE for address in (ANN, BOB, CY)}
        result = send(town, room)
        assert ("has stopped answering" in result.stopped, result.waiting) == (True, 3)
        assert sorted(emails_of(town, key)[0].status for key in (1, 2, 3)) == [standing, "waiting", "waiting"]


def test_a_killed_sender_repeats_nothing_and_loses_nothing(town, room):
    sender = subprocess.Popen([sys.executable, "-m", "edmond_desk", *map(str, command(town, room))])

    def kill():
        sender.kill()
        sender.wait()

    room.replies = {("DATA", BOB): kill}
    assert sender.wait(120) != 0
    result = send(town, room)
    assert (result.sent, result.count("unconfirmed"), room.recipients) == (1, 1, [ANN, BOB, CY])
    assert (on_paper(town), chores(town)) == (["Bob", "Cy", "Dee"], ["E-mail not delivered"])


@pytest.mark.own_sql
def test_two_senders_send_each_bill_once_and_leave_the_counter_free(backend, room):
    location = backend.made(three_by_email)
    with Desk.open(location, "ann", clock) as one, Desk.open(location, "bo", clock) as other:
        room.replies = {("RCPT", BOB): lambda: cancel(other, 2, 2) and None}
        with ThreadPoolExecutor(2) as pool:
            sent = sorted(pool.map(lambda desk: send(desk, room, JANUARY).sent, (one, other)))
        assert (sent, room.recipients, emails_of(one, 2)[0].status) == ([0, 2], [ANN, CY], "withdrawn")
        assert (on_paper(one), chores(one)) == (["Cy", "Dee"], [])


def test_what_is_sent_follows_corrections_and_the_customers_choice(town, room):
    correct(
        town, mistake(town, 1, {"kind": "read", "read": "1/2026-02-01", "1/2026-02-01/kwh": "900", "reason": "Slip"})
    )
    choose(town, 2, BOB, "paper")
    choose(town, 3, "cy@bücher.example")
    choose(town, 4, "dee@example.com")
    assert on_paper(town) == ["Bob", "Dee"]
    assert (send(town, room).sent, room.recipients) == (2, ["cy@xn--bcher-kva.example", ANN])
    assert chores(town) == ["E-mail not delivered"], "Bob's bill was left out of a batch that may have been printed"
    bill, letter = (pdf_text(part.get_content()) for part in room.messages[1].iter_attachments())
    assert ("0000005" in bill, "Ann Sample" in letter, "replaces" in text_of(room.messages[1])) == (True,) * 3
    assert (send(town, room, JANUARY).sent, room.recipients[2:], on_paper(town)) == (1, ["dee@example.com"], ["Bob"])


def test_receipts_and_notices_go_too_and_a_warning_of_disconnection_still_prints(town, room):
    send(town, room)
    pay(town, 2, 20)
    reverse(town, 3, pay(town, 3, 30, "check").id)
    clock.go_to("2027-01-20")
    notices.record_notices(town, notices.RecordNotices(notices.write_notices(town, [1, 3]).notices))
    pay(town, 3, "98.20", "card")
    choose(town, 4, "dee@example.com")
    assert send(town, room).sent == 4
    receipt, returned, notice, _ = map(text_of, room.messages[3:])
    assert next(room.messages[3].iter_attachments()).get_filename() == "recibo-2026-12-20.pdf"
    assert "Recibimos $20.00" in receipt and "The bank returned" in returned and "$98.20 is past due" in notice
    for account_id in (1, 2):
        bill_month(town, account_id, "2026-02", kwh=1000)
    assert on_paper(town, RevenueMonth("2026-02")) == ["Ann"]


@pytest.mark.sqlite
def test_the_demo_never_sends(demo, room, run):
    status, _, message = run(*command(demo, room))
    assert (status, "The demo never sends" in message, room.offered) == (2, True, [])
