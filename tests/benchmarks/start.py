"""From launching Python to a painted window, against a bare Qt window. Ours must also have answered a search."""

import compileall
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path

import edmond_desk
from tests.benchmarks.measuring import report, timed

BARE = """
import os
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow
application = QApplication([])
window = QMainWindow()
window.setCentralWidget(QLineEdit("Find"))
window.resize(1366, 740)
window.show()
application.processEvents()
while not window.windowHandle().isExposed():
    application.processEvents()
os._exit(0)
"""
OURS = """
import gc, os, sys
from edmond_desk.cli.main import main

def ready():
    from PySide6.QtWidgets import QApplication
    QApplication.processEvents()
    window = next(each for each in QApplication.topLevelWidgets() if each.isVisible())
    while not window.windowHandle().isExposed():
        QApplication.processEvents()
    box = window.focusWidget()
    box.insert("obrien")
    os._exit(len(window.frame.finder.table.rows) != 1)

gc.freeze = ready  # The last thing called before the event loop.
main(["--db", sys.argv[1]])
"""


def medians(*launches):
    """In milliseconds, of each script and database, launched in turn."""
    compileall.compile_dir(Path(edmond_desk.__file__).parent, quiet=1)  # As an installed program is, and Qt too.
    commands = [[sys.executable, "-c", *launch] for launch in launches]
    rounds = [[timed(partial(subprocess.run, command, check=True)) for command in commands] for _ in range(21)]
    return [statistics.median(timings) for timings in zip(*rounds, strict=True)]


if __name__ == "__main__":
    bare, ours = medians((BARE,), (OURS, sys.argv[1]))
    figure = f"{ours:.0f} ms against {bare:.0f} ms bare: {ours / bare:.2f} times"
    report("Window ready", figure, "within 3", ours <= 3 * bare)
