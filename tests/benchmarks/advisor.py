"""From F5 to the painted comparison, for an account with a year of 15-minute data, on a utility of its own."""

import tempfile
from pathlib import Path
from random import Random

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.admin.settings_form import read_new_utility
from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.application import warm_up
from edmond_desk.ui.widgets import theme
from edmond_desk.ui.window.main_window import Window
from tests.benchmarks.measuring import report_times, timed
from tests.clerk import Clerk
from tests.making import bill_month, load_file, months, open_account, take_in


def make(folder):
    create_utility(folder / "year.db", read_new_utility({"name": "Benchmark"}))
    random = Random(1)
    load = {"kwh": lambda at: f"{random.uniform(8, 30):.3f}", "kvarh": lambda at: f"{random.uniform(2, 14):.3f}"}
    with Desk.open(folder / "year.db") as desk:
        account = open_account(desk, start="2025-01-01", registers=[], intervals="true")
        path = load_file(folder / "year.csv", "2025-01-01", "2026-01-01", **load)
        take_in(desk, path, account_id=account)
        for name in months("2025-01", 12):
            bill_month(desk, account, name)


def until_painted(clerk, key):
    clerk.press(key, wait=False)
    while not clerk.window.work.idle:  # Asleep, as the real event loop is, so that it takes no time from the work.
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    clerk.settle()


with tempfile.TemporaryDirectory() as scratch:
    make(Path(scratch))
    theme.follow_system(QApplication([]))
    window = Window()
    window.start(Path(scratch) / "year.db")
    window.resize(1366, 700)
    clerk = Clerk(window)
    warm_up(window.desk.location)
    clerk.open("example")
    comparisons, moves = [], []
    for _ in range(30):
        comparisons.append(timed(lambda: until_painted(clerk, "F5")))
        assert [each.outcome.exact for each in clerk.screen.comparison.options] == [True] * 4 + [False]
        clerk.press("Ctrl+L")
        moves.append(timed(lambda: until_painted(clerk, "Right")))
        clerk.press("Esc")
    report_times("All schedules compared, from 15-minute data", comparisons, 100)
    report_times("A lever moved", moves, 100)
    window.close_database()
