"""Long pieces of work, each run in a process of its own that can be killed at any step or denied the disk."""

import multiprocessing
import os
import signal
import sys
from decimal import Decimal

from sqlalchemy import Engine, event

import edmond_desk.desk.restoring.restore
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core import jobs
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.factor import CorrectFactor
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.imports import file_import
from edmond_desk.desk.imports.kinds import deposits, history, payments, reads, services
from edmond_desk.desk.imports.kinds.customers import customers_file
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests.conftest import clock
from tests.desk.money.bank_drafts import tasks
from tests.desk_tasks import correct, move_in

MONTH = RevenueMonth("2026-02")
REFUSED = 2
_COUNTED = ("account", "service", "meter_read", "old_bill", "factor", "search_text", "file_import", "job_piece")

_PROCESSES = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
if os.name == "posix":
    _PROCESSES.set_forkserver_preload([__name__, "tests.store.preload"])


def in_small_pieces(change=setattr):
    """So that a file of a few rows is a job of many writes, as if a counter were always waiting."""
    change(jobs, "_must_give_way", lambda *_: True)
    change(file_import, "_MOST_ROWS_AT_ONCE", 1)
    change(file_import, "_MOST_PAYMENTS_AT_ONCE", 1)
    for kind, rows in {customers_file: 2, services: 1, history: 20, reads: 8, payments: 1, deposits: 1}.items():
        change(kind, "_LOT", rows)


def run(location):
    with Desk.open(location, "ann", clock) as desk:
        billing_run.run_cycle(desk, RunCycle(MONTH))


def take_in(kind, location):
    with Desk.open(location, "ann", clock) as desk:
        move_in(desk, kind)


def rebill(location):
    with Desk.open(location, "ann", clock) as desk:
        try:
            correct(desk, CorrectFactor(MONTH, "edmond/fca", Decimal("0.02"), "Notice"))
        except Refusal as refusal:
            if "value" not in refusal.fields:  # Or else it was done before the kill.
                raise


def draft(path, location):
    with Desk.open(location, "ann", clock) as desk:
        tasks.draft(desk, path, "2026-12-22")


def restore(source, location):
    edmond_desk.desk.restoring.restore.restore(source, location, clock)


def books(location):
    """What must come out the same. It also verifies."""
    with Desk.open(location) as desk:
        assert verify(desk).differences == ()
        with desk.database.reading() as db:
            queries = (
                "SELECT book, sum(cents), count(*) FROM posting GROUP BY 1 ORDER BY 1",
                "SELECT month, sum(total_cents), count(*) FROM bill GROUP BY 1 ORDER BY 1",
                *(f"SELECT count(*) FROM {table}" for table in _COUNTED),
            )
            return [[tuple(row) for row in db.exec_driver_sql(query)] for query in queries]


def _perform(job, environment, steps, kill_at, most_bytes):
    def step(*_):
        steps.value += 1
        if steps.value == kill_at:
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    os.environ.update(environment)
    billing_run.PRICED_AT_A_TIME = 2  # Several commits, even from a few accounts.
    in_small_pieces()
    for name in ("before_cursor_execute", "commit", "checkin"):
        event.listen(Engine, name, step)
    sys.addaudithook(lambda name, _: name in ("os.rename", "os.remove", "os.utime") and step())
    if most_bytes:
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
    try:
        job()
    except Refusal as refusal:
        os._exit(REFUSED if "space" in refusal.message else 1)


def apart(job, kill_at=0, most_bytes=0):
    """Returns its exit status, and how many statements, commits and file operations it came to."""
    steps = _PROCESSES.RawValue("i", 0)
    process = _PROCESSES.Process(target=_perform, args=(job, dict(os.environ), steps, kill_at, most_bytes))
    process.start()
    process.join()
    return process.exitcode, steps.value
