"""A clerk's keys in the real window, each timed until the screen is painted."""

import builtins
import linecache
import sys
from pathlib import Path
from random import Random

import psutil
from PySide6.QtWidgets import QApplication

from edmond_desk.desk.core.loader import open_file
from edmond_desk.ui.application import favor_the_window, warm_up
from edmond_desk.ui.widgets import theme
from edmond_desk.ui.widgets.printer import letter_printer, print_documents
from edmond_desk.ui.window import garbage
from edmond_desk.ui.window.main_window import Window
from tests.benchmarks import PLAIN_IMPORT
from tests.benchmarks.measuring import report, report_times, timed
from tests.clerk import Clerk

WRITTEN_OUT = 19
"""The demo's first accounts: one of each kind, with full histories and interval data."""


def peak_megabytes():
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 10**6
    if sys.platform == "linux":  # Its getrusage would count the process that started this one.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 10**6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 10**6


def searches(clerk, files):
    typed = ["obrein weldnig", "nguyen", "123 north broadway", "edmond", "405", "zzzqqq", "hardwear", "st e a"]
    for file in files:
        typed += [file.customer.name, file.premise.street, file.customer.phone[-4:], file.meters[0].number]
    for text in typed:
        clerk.find("")
        for letter in text:
            yield timed(lambda letter=letter: clerk.type(letter))


def openings(clerk, files):
    for file in files:
        clerk.find(file.account.number)
        yield timed(lambda: clerk.press("Return"))
        assert clerk.customer == file.customer.name


def keystrokes(clerk, files):
    """Only those that change a priced bill on the screen count."""
    for file in files:
        clerk.open(file.account.number)
        clerk.press("Ctrl+R", "End")
        if (
            clerk.focus.accessibleName() == "Read date"
        ):  # Billed from interval data, so the date is all there is to type.
            clerk.press("Home", "Right", "Right", "Right")
            keys = ["Del", "1", "Left", "Del", "2", "Left"] * 3
        else:
            keys = [".", "1", "2", "Backspace", "Backspace", "3", "4"]
        for key in keys:
            before = clerk.screen.view.text.toPlainText()
            took = timed(lambda key=key: clerk.press(key))
            if clerk.screen.trial.total is not None and clerk.screen.view.text.toPlainText() != before:
                yield took


def sit_at(location):
    """As a start leaves it, once all has loaded."""
    builtins.__import__ = PLAIN_IMPORT
    linecache.clearcache()
    favor_the_window()
    garbage.take_over(application := QApplication([]))
    theme.follow_system(application)
    window = Window()
    window.open_database(location)
    window.resize(1366, 700)
    clerk = Clerk(window)
    warm_up(window.desk)
    return clerk


def main():
    window = (clerk := sit_at(sys.argv[1])).window
    with window.desk.database.reading() as db:
        last = db.exec_driver_sql("SELECT max(id) FROM account").scalar()
    random = Random(1)
    full = [*range(1, WRITTEN_OUT + 1), *random.sample(range(WRITTEN_OUT + 1, min(last, 400)), 22)]
    chosen = [open_file(window.desk, account_id)[1] for account_id in (*full, *random.sample(range(1, last), 20))]
    report_times("A search, for each key", list(searches(clerk, chosen[-20:])), 30)
    report_times("An account opened", list(openings(clerk, chosen)), 100)
    if "--only-finding" in sys.argv:
        return window.close_database()
    report_times("The bill recalculated, for each key", list(keystrokes(clerk, chosen[:40])), 16)
    clerk.open("post oak professional")
    clerk.press("F5", "Esc", "Ctrl+P")
    printer = letter_printer("bill")
    printer.setOutputFileName(str(Path(sys.argv[1]).with_suffix(".pdf")))
    print_documents([clerk.screen.document], printer)
    report(
        "Memory at its peak, after comparing and printing",
        f"{peak_megabytes():.0f} MB",
        "under 300",
        peak_megabytes() < 300,
    )
    return window.close_database()


if __name__ == "__main__":
    main()
