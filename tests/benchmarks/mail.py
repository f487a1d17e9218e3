"""E-mailing 10,000 bills from the real window to a server on this computer, while its clerk and another keep working.

EDMOND_DESK_EMAILS sets another number.
"""

import os
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path
from subprocess import Popen

import psutil
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.demo.builder import create_demo
from edmond_desk.desk.mail.outbox_work import count_to_send
from edmond_desk.store import office_records
from tests.benchmarks.counter import sit_at
from tests.benchmarks.measuring import MONTH, report, report_times, timed
from tests.desk.mail.tasks import Mailroom, mail_server, use_server

BILLS = int(os.environ.get("EDMOND_DESK_EMAILS", "10000"))


class Counting(Mailroom):
    count = 0

    async def handle_DATA(self, server, session, envelope):
        self.count += 1
        return "250 OK"


def book(path, room):
    """A tenth of a demo's accounts have no read. A demo never sends, so it stops being one."""
    create_demo(path, MONTH, BILLS * 10 // 9 + 10, short_history=1)
    with Desk.open(path) as desk:
        with desk.writing() as db:
            db.exec_driver_sql("UPDATE customer SET delivery = 'email', email = id || '@example.com'")
        run_cycle(desk, RunCycle(MONTH))
        with desk.writing() as db:
            office_records.save_utility(db, replace(office_records.utility(db), is_demo=False))
        use_server(desk, room)
        return count_to_send(desk)


def send_and_search(location):
    """In a process of its own, so that neither the server nor the making of the book is in its memory."""
    window = (clerk := sit_at(location)).window
    clerk.choose("Send E-mail")
    clerk.click(f"Send {count_to_send(window.desk):,} Messages", wait=False)
    clerk.press("F3", wait=False)
    keys, times = cycle([*"smith", *["Backspace"] * 5]), []
    while not window.work.idle:
        times.append(timed(lambda: (clerk.press(next(keys), wait=False), QApplication.processEvents())))
        time.sleep(0.1)
    report_times("A search in that window, for each key", times, 100)
    window.close_database()


def main():
    with tempfile.TemporaryDirectory() as scratch, mail_server(Counting()) as room:
        waiting = book(database := Path(scratch) / "mail.db", room)
        window, megabytes, waits, moments = (
            Popen([sys.executable, "-m", __spec__.name, "--window", database]),
            [],
            [],
            [],
        )
        with Desk.open(database) as desk:
            while window.poll() is None:
                if 0 < room.count < waiting:
                    moments.append(time.perf_counter())
                    if room.count >= waiting // 10:
                        megabytes.append(psutil.Process(window.pid).memory_info().rss / 2**20)
                    with desk.writing():
                        waits.append((time.perf_counter() - moments[-1]) * 1000)
                time.sleep(0.2)
        assert window.returncode == 0 and room.count == waiting >= BILLS
    early, most = megabytes[0], max(megabytes)
    memory = f"{moments[-1] - moments[0]:.0f} s; {early:.0f} MB after a tenth, {most:.0f} MB at most"
    report(f"E-mailing {room.count:,} bills", memory, "flat memory", most < early * 1.15)
    report("Another counter's longest wait to write", f"{max(waits):.0f} ms", "1 s", max(waits) < 1000)


send_and_search(sys.argv[-1]) if "--window" in sys.argv else main()
