"""From the key to the painted answer: for a year of 15-minute data, and for two years of monthly reads."""

import tempfile
from pathlib import Path
from random import Random

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.admin.settings_form import read_new_utility
from edmond_desk.desk.core.session import Desk
from tests.benchmarks.counter import sit_at
from tests.benchmarks.measuring import report_times, timed
from tests.case_bills import months
from tests.desk_tasks import bill_month, open_account, take_in
from tests.sample_files import load_file

ROUNDS = 30


def make(folder):
    create_utility(folder / "year.db", read_new_utility({"name": "Benchmark"}))
    random = Random(1)
    load = {"kwh": lambda at: f"{random.uniform(8, 30):.3f}", "kvarh": lambda at: f"{random.uniform(2, 14):.3f}"}
    with Desk.open(folder / "year.db") as desk:
        metered = open_account(desk, start="2025-01-01", registers=[], intervals="true", name="Metered Works")
        take_in(desk, load_file(folder / "year.csv", "2025-01-01", "2026-01-01", **load), account_id=metered)
        monthly = open_account(desk, start="2024-01-01", name="Monthly Works")
        for name in months("2024-01", 24):
            bill_month(desk, monthly, name, kwh=random.randint(30_000, 45_000), kw=random.randint(90, 130))
        for name in months("2025-01", 12):
            bill_month(desk, metered, name)


def until_painted(clerk, key):
    clerk.press(key, wait=False)
    QApplication.processEvents()
    while not clerk.window.work.idle:  # Asleep, as the real event loop is, so that it takes no time from the work.
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    clerk.settle()


def measure(clerk, customer, data, exact):
    clerk.open(customer)
    comparisons, moves, sizes = [], [], []
    for _ in range(ROUNDS):
        comparisons.append(timed(lambda: until_painted(clerk, "F5")))
        assert sum(option.outcome.exact for option in clerk.screen.comparison.options) == exact
        clerk.screen.sliders.sliders["shift"].setFocus()
        moves.append(timed(lambda: until_painted(clerk, "Right")))
        assert clerk.screen.comparison.questions.habits.shift == 5
        clerk.click("Close")
    report_times(f"All schedules compared, from {data}", comparisons, 100)
    report_times(f"A slider moved, from {data}", moves, 50)
    clerk.choose("Solar, Battery or Car")
    for size in range(ROUNDS):
        clerk.press("Ctrl+A")
        sizes.append(timed(lambda size=size: until_painted(clerk, str(size % 9 + 1))))
        assert len(clerk.screen.appraisal.prospects) == 3
    report_times(f"Solar under each option, from {data}", sizes, 500)


with tempfile.TemporaryDirectory() as scratch:
    make(Path(scratch))
    clerk = sit_at(Path(scratch) / "year.db")
    measure(clerk, "metered", "15-minute data", exact=4)
    measure(clerk, "monthly", "monthly reads", exact=1)
    clerk.window.close_database()
