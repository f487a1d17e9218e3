"""Kills, a full disk and a stopped server. EDMOND_DESK_KILLS=50 tries that many points of each job."""

import os
import subprocess
from functools import partial
from pathlib import Path
from random import Random

import pytest

from edmond_desk.desk.admin import backups
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Absent, Refusal
from tests import homes
from tests.conftest import clock
from tests.desk.money.bank_drafts.tasks import two_drafts
from tests.desk_tasks import move_in
from tests.store import jobs
from tests.store.jobs import apart, books

KILLS = int(os.environ.get("EDMOND_DESK_KILLS", "2"))
JOBS = ("run", "customers", "rebill", "restore")
IMPORTS = ("services", "history", "reads", "payments")


def moved_in(desk):
    move_in(desk)


def with_customers(desk):
    homes.offer_schedules(desk)
    move_in(desk, "customers")


def billed(desk):
    move_in(desk)
    billing_run.run_cycle(desk, RunCycle(jobs.MONTH))


def prepared(backend, name, folder):
    """A closed database, and the job to do on it."""
    if name == "restore":
        with Desk.open(backend.made(moved_in), "ann", clock) as desk:
            backups.back_up_to(desk, earlier := folder / "earlier.edbackup")
        return backend.made(billed), partial(jobs.restore, earlier)
    others = {"run": (moved_in, jobs.run), "rebill": (billed, jobs.rebill)}
    start, job = others.get(name, ("utility" if name == "customers" else with_customers, partial(jobs.take_in, name)))
    return backend.made(start), job


@pytest.mark.parametrize("name", JOBS + IMPORTS)
def test_a_kill_at_any_point_loses_nothing(backend, tmp_path, name):
    original, job = prepared(backend, name, tmp_path)
    status, steps = apart(partial(job, whole := backend.copy_of(original)))
    before, after = books(original), books(whole)
    assert (status, before == after) == (0, False)
    random = Random(f"{name}/{backend.name}")
    for point in (*random.sample(range(1, steps), KILLS - 1), steps - random.randrange(12)):  # The end is the finest.
        location = backend.copy_of(original)
        assert apart(partial(job, location), kill_at=point)[0] not in (0, 1, jobs.REFUSED)
        left = books(location)
        assert name == "run" or left in (before, after), point  # A run keeps the bills that it has issued.
        job(location)
        assert books(location) == after, point
        assert list(tmp_path.rglob("*.part*")) == [], point


def test_a_killed_draft_never_leaves_a_file_unposted_or_writes_a_second_one(backend, tmp_path):
    original = backend.made(two_drafts)
    status, steps = apart(partial(jobs.draft, tmp_path / "whole.ach", whole := backend.copy_of(original)))
    before, after, expected = books(original), books(whole), (tmp_path / "whole.ach").read_bytes()
    assert (status, before == after) == (0, False)
    # Before the posting, between it and the renaming, and between that and the last commit.
    for point in range(1, steps + 1) if KILLS > 2 else (steps // 2, steps - 6, steps - 1):
        (folder := tmp_path / str(point)).mkdir()
        location = backend.copy_of(original)
        assert apart(partial(jobs.draft, folder / "first.ach", location), kill_at=point)[0] not in (0, 1, jobs.REFUSED)
        assert books(location) in ([after] if (folder / "first.ach").exists() else [before, after]), point
        jobs.draft(folder / "second.ach", location)
        assert ([path.read_bytes() for path in folder.iterdir()], books(location)) == ([expected], after), point


def test_a_killed_restore_leaves_no_half_made_utility(backend, tmp_path):
    original, job = prepared(backend, "restore", tmp_path)
    steps = apart(partial(job, whole := backend.new()))[1]
    for point in (steps // 2, steps - 7, steps)[-KILLS:]:
        apart(partial(job, location := backend.new()), kill_at=point)
        try:
            books(location)
        except Absent:
            job(location)
        assert books(location) == books(whole) != books(original)
        assert list(tmp_path.rglob("*.part*")) == []


@pytest.mark.sqlite
@pytest.mark.skipif(os.name != "posix", reason="It limits the size of files.")
@pytest.mark.parametrize("name", JOBS[:1] if os.name == "posix" and os.geteuid() == 0 else JOBS)  # Root fills a disk.
def test_a_write_that_the_disk_refuses_loses_nothing(backend, tmp_path, name):
    original, job = prepared(backend, name, tmp_path)
    job(whole := backend.copy_of(original))
    location = backend.copy_of(original)
    assert apart(partial(job, location), most_bytes=60_000)[0] == jobs.REFUSED
    assert books(location) != books(whole)
    job(location)
    assert books(location) == books(whole)


@pytest.fixture
def small_disk(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=6m", "tmpfs", disk]
    if os.name != "posix" or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("Only root on Linux can make a small disk.")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.parametrize("name", JOBS)
def test_a_disk_that_is_really_full_loses_nothing(in_files, small_disk, tmp_path, name):
    original, job = prepared(in_files, name, tmp_path)
    job(whole := in_files.copy_of(original))
    (location := small_disk / "town.db").write_bytes(Path(original).read_bytes())
    disk = os.statvfs(small_disk)
    (ballast := small_disk / "ballast").write_bytes(bytes(disk.f_bavail * disk.f_frsize - 90_000))
    with pytest.raises(Refusal, match=r"(?i)free some space"):
        job(location)
    ballast.unlink()
    assert books(location) != books(whole)
    job(location)
    assert books(location) == books(whole)


@pytest.mark.sqlite
def test_a_run_that_fills_the_disk_says_how_many_bills_it_issued(backend, tmp_path, monkeypatch):
    monkeypatch.setattr(billing_run, "PRICED_AT_A_TIME", 2)
    stored = []

    def fill_on_the_third(db, *batch, store=billing_run.store_issued):
        if len(stored) == 2:
            db.exec_driver_sql("PRAGMA max_page_count = 1")  # It may not grow.
        store(db, *batch)
        stored.append(batch)

    monkeypatch.setattr(billing_run, "store_issued", fill_on_the_third)
    with Desk.open(prepared(backend, "run", tmp_path)[0], "ann", clock) as desk:
        with pytest.raises(Refusal, match=r"is full.* after it had issued 4 bills.* Free some space") as refusal:
            billing_run.run_cycle(desk, RunCycle(jobs.MONTH))
        assert "Nothing was stored" not in refusal.value.message
        assert verify(desk).bills == 4


def test_the_server_stops_in_the_middle_of_a_run(own_server, tmp_path, monkeypatch):
    original, job = prepared(own_server, "run", tmp_path)
    job(whole := own_server.copy_of(original))
    monkeypatch.setattr(billing_run, "PRICED_AT_A_TIME", 2)
    stored = []

    def crash_on_the_second(*batch, store=billing_run.store_issued):
        store(*batch)
        stored.append(batch)
        if len(stored) == 2:
            own_server.server.crash()

    monkeypatch.setattr(billing_run, "store_issued", crash_on_the_second)
    with Desk.open(original, "ann", clock) as desk:
        with pytest.raises(Refusal, match=r"The connection to town_\d+ on 127.0.0.1 was lost.* issued 2 bills"):
            billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-02")))
        with pytest.raises(Refusal, match="cannot be reached"):
            desk.utility()
        own_server.server.start()
        assert len(billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-02"))).billed) == 4
    assert books(original) == books(whole)


@pytest.mark.as_shipped
def test_commits_wait_for_the_disk(desk):
    with desk.database.reading() as db:
        asked = {"sqlite": ("PRAGMA synchronous", 2), "postgresql": ("SHOW synchronous_commit", "on")}[db.dialect.name]
        assert db.exec_driver_sql(asked[0]).scalar() == asked[1]
