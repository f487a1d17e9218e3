"""Builds the wheel, installs it in an empty environment, and uses it from a folder outside the checkout."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from bootstrap import ROOT, make_environment, program

CASE = {
    "tariff": "edmond/GS-M",
    "bills": [{"start": "2026-07-01", "end": "2026-08-01", "reads": {"kwh": 40000, "kw": 120}, "factors": {"fca": 0}}],
}
WINDOW = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from edmond_desk.cli.main import main
from edmond_desk.ui.base import actions, destinations
from edmond_desk.ui.window.main_window import Window

def settle(window):
    QApplication.processEvents()
    while not window.work.idle:  # A screen is loaded on a worker.
        QApplication.processEvents()

def look():
    try:
        (window,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, Window))
        window.go(destinations.AccountOverview(2))
        settle(window)
        window.perform(actions.MANUAL)
        settle(window)
        print(window.frame.header.name.text(), window.search.font().family(), window.front.topic.title, sep="|")
    finally:
        QApplication.exit()

show = Window.show
Window.show = lambda window: (show(window), QTimer.singleShot(0, look))
sys.exit(main(["--db", "demo.db"]))
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        settings = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        settings |= {"QT_QPA_PLATFORM": "offscreen", "EDMOND_DESK_HOME": str(folder / "home")}

        def run(*command: str | Path) -> str:
            done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True)
            if done.returncode:
                sys.exit(f"The install check failed:\n{done.stdout}{done.stderr}")
            return done.stdout

        run(sys.executable, "-m", "build", "--outdir", "dist", ROOT)  # The wheel is built from the source archive.
        make_environment(folder / "env")
        python, desk = program(folder / "env", "python"), program(folder / "env", "edmond-desk")
        run(python, "-m", "pip", "install", "--quiet", *folder.glob("dist/*.whl"))
        (folder / "case.json").write_text(json.dumps(CASE))
        run(desk, "demo", "--db", "demo.db", "--accounts", "3")
        checks = {
            "tariffs": "$3,590.00" in run(desk, "quote", "case.json", "--pdf", "bill.pdf"),
            "fonts": b"SourceSansPro" in (folder / "bill.pdf").read_bytes(),
            "migrations": "with 0 differences" in run(desk, "verify", "--db", "demo.db"),
            "window, manual": "& Sons Welding|Source Sans Pro|Look over an account" in run(python, "-c", WINDOW),
        }
    if failed := [name for name, passed in checks.items() if not passed]:
        sys.exit(f"The installed program fails on: {', '.join(failed)}.")
    print(f"The installed wheel works outside the checkout: {', '.join(checks)}.")


if __name__ == "__main__":
    main()
