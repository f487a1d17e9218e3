"""E-mailing 10,000 bills to a server on this computer, while another counter keeps taking the write lock."""

import os
import sys
import tempfile
import time
from pathlib import Path
from subprocess import Popen

import psutil
from msgspec.structs import replace

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.demo.builder import create_demo
from edmond_desk.store import office_records
from tests.benchmarks.measuring import MONTH, report
from tests.desk.mail.tasks import SENDER, Mailroom, mail_server

BILLS = int(os.environ.get("EDMOND_DESK_EMAILS", "10000"))


class Counting(Mailroom):
    count = 0

    async def handle_DATA(self, server, session, envelope):
        self.count += 1
        return "250 OK"


def book(path):
    """A tenth of a demo's accounts have no read. A demo never sends, so it stops being one."""
    create_demo(path, MONTH, BILLS * 10 // 9 + 10, short_history=1)
    with Desk.open(path) as desk:
        with desk.writing() as db:
            db.exec_driver_sql("UPDATE customer SET delivery = 'email', email = id || '@example.com'")
        run_cycle(desk, RunCycle(MONTH))
        with desk.writing() as db:
            office_records.save_utility(db, replace(office_records.utility(db), is_demo=False))


with tempfile.TemporaryDirectory() as scratch, mail_server(Counting()) as room:
    book(database := Path(scratch) / "mail.db")
    flags = ["--month", str(MONTH), "--db", str(database), "--smtp", f"127.0.0.1:{room.port}", "--from", SENDER]
    began, sender = time.perf_counter(), Popen([sys.executable, "-m", "edmond_desk", "send", *flags])
    megabytes, waits = [], []
    with Desk.open(database) as desk:
        while sender.poll() is None:
            if room.count >= BILLS // 10:
                megabytes.append(psutil.Process(sender.pid).memory_info().rss / 2**20)
            asked = time.perf_counter()
            with desk.writing():
                waits.append(time.perf_counter() - asked)
            time.sleep(0.2)
    assert room.count >= BILLS
    seconds, early, most = time.perf_counter() - began, megabytes[0], max(megabytes)
    memory = f"{seconds:.0f} s; {early:.0f} MB after a tenth, {most:.0f} MB at most"
    report(f"E-mailing {room.count:,} bills", memory, "flat memory", most < early * 1.15)
    report("Another counter's longest wait to write", f"{max(waits) * 1000:.0f} ms", "1 s", max(waits) < 1)
