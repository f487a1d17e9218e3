"""Prints each figure beside its target: python -m tests.benchmarks [--only NAME] [--keep FOLDER]"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from edmond_desk.desk.demo.builder import create_demo
from tests.benchmarks.measuring import MONTH

PARTS = (
    "start",
    "counter",
    "advisor",
    "holding",
    "cycle",
    "services",
    "drafts",
    "mail",
    "reading",
    "office_files",
    "commands",
    "history",
    "pricing",
    "book",
    "moving_in",
    "waiting",
    "scale",
)
WITH_THEIR_OWN_DATA = (
    "cycle",
    "services",
    "drafts",
    "mail",
    "office_files",
    "commands",
    "history",
    "pricing",
    "book",
    "moving_in",
    "waiting",
    "scale",
)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accounts", type=int, default=50_000)
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the database between runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        database = (options.keep or Path(scratch)) / f"demo-{options.accounts}.db"
        if not database.exists() and options.only not in WITH_THEIR_OWN_DATA:
            print(f"Making {options.accounts:,} accounts.", flush=True)
            create_demo(database, MONTH, options.accounts, electric_only=True)
        machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
        print(f"{options.accounts:,} accounts; {machine}, Python {platform.python_version()}", flush=True)
        settings = {"QT_QPA_PLATFORM": "offscreen", "QT_LOGGING_RULES": "default.warning=false"}
        settings |= {**os.environ, "EDMOND_DESK_HOME": scratch}
        for part in [options.only] if options.only else PARTS:  # A process each, so that each starts cold.
            subprocess.run([sys.executable, "-m", f"tests.benchmarks.{part}", database], env=settings, check=True)


main()
