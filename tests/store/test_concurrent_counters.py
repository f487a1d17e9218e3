"""Several counters on one database."""

from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from threading import Event
from urllib.parse import quote

import psutil
import pytest

from edmond_desk.desk.admin import server
from edmond_desk.desk.core.forms import SEEN
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.reads import route_reads
from edmond_desk.store.backends import commits
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Conflict, GotThrough, InDoubt, Refusal
from tests import account_forms, postgresql
from tests.backends import cut, lose_the_line
from tests.conftest import clock
from tests.desk_tasks import everything_in, file_of, is_sound, move_in, open_account, pay, read_form


@pytest.fixture
def other(desk):
    with Desk.open(desk.location, "bea", clock) as opened:
        yield opened


def test_the_second_of_two_edits_is_told_and_overwrites_nothing(desk, other):
    file = file_of(desk, account := open_account(desk))
    form = {SEEN: str(file.last_edit), "reason": "Asked"}
    keyed = read_form(desk, account, "2026-02-01", kwh=100, kw=60) | {SEEN: form[SEEN]}
    pay(other, account, 20)  # A payment is no conflict.
    account_forms.edit_account(other, account, form | {"phone": "405-555-0101"})
    before = everything_in(desk)
    with pytest.raises(Conflict, match=r"bea changed this account on Dec 20, 2026 9:30 AM.*Phone: .*555-0101"):
        account_forms.edit_account(desk, account, form | {"name": "Other Name"})
    with pytest.raises(Conflict):
        account_forms.save_reads(desk, account, keyed)
    assert everything_in(desk) == before


def test_a_read_keyed_at_another_counter_is_not_overwritten_unseen(desk, other):
    open_account(desk)
    stop = route_reads.load_route(desk, "", None).stops[0]
    account_forms.key_read(other, stop, "2/1/26", "100")
    with pytest.raises(Conflict, match="bea entered 100"):
        account_forms.key_read(desk, stop, "2/1/26", "200")


def test_payments_at_once_are_all_posted_with_numbers_in_a_row(desk, other):
    account = open_account(desk)
    with ThreadPoolExecutor(4) as pool:
        posted = list(pool.map(lambda at: pay((desk, other)[at % 2], account, 1 + at), range(12)))
    assert sorted(payment.id for payment in posted) == list(range(1, 13))
    assert file_of(desk, account).balance == -78_00


def test_the_second_run_says_so_and_waits_and_nobody_is_billed_twice(desk, other, monkeypatch):
    move_in(desk)
    monkeypatch.setattr(billing_run, "PRICED_AT_A_TIME", 2)
    month, messages, waiting, second = RevenueMonth("2026-02"), [], Event(), []

    def say(text):
        messages.append(text)
        waiting.set()

    def start_the_other(done, _):
        if done == 2:
            second.append(pool.submit(billing_run.run_cycle, other, RunCycle(month), say=say))
            assert waiting.wait(60)
            pay(other, 1, 5)  # The counters go on meanwhile.

    with ThreadPoolExecutor(1) as pool:
        first = billing_run.run_cycle(desk, RunCycle(month), progress=start_the_other)
    assert (messages[0], messages[-1]) == (billing_run.WAITING, "")
    assert (len(first.billed), len(second[0].result().billed), second[0].result().month_bills) == (6, 0, 6)
    assert is_sound(desk)


@pytest.mark.postgresql
def test_a_connection_lost_while_idle_goes_unnoticed(desk, backend):
    account = open_account(desk)
    cut(backend, desk)
    assert pay(desk, account, 5).id == 1


@pytest.mark.postgresql
@pytest.mark.parametrize("when", ["writing", "committing"])
def test_a_step_that_a_lost_connection_stopped_says_so_and_can_be_tried_again(desk, backend, when):
    account = open_account(desk)
    lose_the_line(backend, desk, when)
    with pytest.raises(Refusal, match=r"was lost\. Nothing was stored"):
        pay(desk, account, 5)
    assert file_of(desk, account).balance == 0
    pay(desk, account, 5)
    assert file_of(desk, account).balance == -5_00


@pytest.mark.postgresql
def test_a_commit_whose_answer_is_lost_is_asked_after(desk, backend):
    account = open_account(desk)
    lose_the_line(backend, desk, "committed")
    assert (pay(desk, account, 5).id, file_of(desk, account).balance) == (1, -5_00)


@pytest.mark.postgresql
@pytest.mark.parametrize("when", ["committing", "committed"])
def test_a_commit_that_cannot_be_asked_after_is_checked_before_the_next(desk, backend, when, monkeypatch):
    monkeypatch.setattr(commits, "_ASKING_SECONDS", 0)
    account = open_account(desk)
    save = partial(account_forms.add_note, desk, account, {"kind": "note", "text": "Dog", "start": "1/1/26"})
    lose_the_line(backend, desk, when)
    with pytest.raises(InDoubt, match="may have been stored"):
        save()
    with pytest.raises(GotThrough) if when == "committed" else nullcontext():
        save()
    assert len(file_of(desk, account).notes) == 1
    pay(desk, account, 5)
    assert is_sound(desk)


@pytest.mark.parametrize(
    "url", ["postgresql:/ann:hunter2@here/town", "postgresql://ann:a@hunter2@here/town", "host=here password=hunter2"]
)
def test_a_mistyped_url_is_not_repeated_or_taken_for_a_file(run, url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, _, messages = run("init", "--name", "Town", "--db", url)
    assert (status, "not a database URL" in messages, "hunter2" in messages, list(tmp_path.iterdir())) == (
        2,
        True,
        False,
        [],
    )


def test_a_servers_password_is_never_shown(run, on_server, monkeypatch):
    url, secret = on_server.new(), quote(postgresql.PASSWORD)
    monkeypatch.delenv("EDMOND_DESK_DB_PASSWORD")
    assert "needs a password" in run("init", "--name", "Town", "--db", url)[2]
    inline = url.replace("@", f":{secret}@")
    messages = [
        run("verify", "--db", inline),
        run("init", "--name", "Town", "--db", inline),
        run("init", "--name", "Town", "--db", f"{url}?password={secret}"),
        run("backup", "--db", inline),
        run("verify", "--db", url.replace("@", ":s3cret-not@")),
        run("verify", "--db", url, inline),
    ]
    assert [status for status, *_ in messages] == [2, 0, 2, 0, 2, 2]
    for text, (_, out, message) in zip(
        ("no database", "Created", "exists", "Wrote", "does not know", "Unrec"), messages, strict=True
    ):
        assert text in out + message
        assert "s3cret" not in out + message


def test_another_programs_database_is_left_alone(run, on_server):
    on_server.server.execute(f"CREATE DATABASE {(name := postgresql.name_in(url := on_server.new()))} OWNER counter")
    assert "holds no utility yet" in run("verify", "--db", url)[2]
    on_server.server.execute("CREATE TABLE account (name text)", name)
    assert "another program's tables" in run("verify", "--db", url)[2]
    assert "was not changed" in run("init", "--name", "Town", "--db", url)[2]


@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("system", "options", "warned"),
    [
        ("nfs4", "rw", True),
        ("cifs", "rw", True),
        ("fuse.sshfs", "rw", True),
        ("NTFS", "rw,remote", True),
        ("ext4", "rw", False),
    ],
)
def test_a_file_on_a_network_share_gets_a_warning(run, desk, monkeypatch, system, options, warned):
    disk = namedtuple("Disk", "mountpoint fstype opts")
    mounts = [disk(desk.location.anchor, "ext4", "rw"), disk(str(desk.location.parent), system, options)]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    status, out, message = run("find", "x", "--db", desk.location, "--json")
    assert (status, out, "is on a network share" in message) == (0, {"matches": []}, warned)
    assert not server.share_warning(Path(desk.location.anchor) / "elsewhere.db")
