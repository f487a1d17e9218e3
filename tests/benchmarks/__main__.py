"""Prints each figure beside its target: python -m tests.benchmarks [--quick] [--only NAME ...] [--keep FOLDER]"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from edmond_desk.desk.demo.builder import create_demo
from tests.benchmarks.measuring import MONTH

ON_THE_DEMO = ("start", "counter", "advisor", "holding")
QUICK_PARTS = (*ON_THE_DEMO, "pricing", "commands", "cycle", "moving_in", "office_files", "drafts", "waiting")
PARTS = (*QUICK_PARTS, "history", "services", "mail", "reading", "book", "scale")
QUICK_ACCOUNTS = 1000
QUICK_SIZES = {
    "EDMOND_DESK_BILLS": "500",
    "EDMOND_DESK_DRAFTS": "1000",
    "EDMOND_DESK_EMAILS": "500",
    "EDMOND_DESK_HISTORY_ACCOUNTS": "20",
    "EDMOND_DESK_HOMES": "50",
    "EDMOND_DESK_ROUNDS": "1",
    "EDMOND_DESK_ROWS": "2000",
    "EDMOND_DESK_SCALE_ACCOUNTS": "10000",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="the main parts on small books, in about five minutes")
    parser.add_argument("--accounts", type=int, help="the size of the demo, 50,000 unless it is quick")
    parser.add_argument("--only", choices=PARTS, nargs="+")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the databases between runs")
    options = parser.parse_args()
    parts = options.only or (QUICK_PARTS if options.quick else PARTS)
    accounts = options.accounts or (QUICK_ACCOUNTS if options.quick else 50_000)
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if options.quick:
        print("These books are small, so fixed costs weigh more than they do at the sizes that the targets are for.")
    with tempfile.TemporaryDirectory() as scratch:
        database = (options.keep or Path(scratch)).resolve() / f"demo-{accounts}.db"
        if not database.exists() and set(parts) & set(ON_THE_DEMO):
            print(f"Making a demo of {accounts:,} accounts.", flush=True)
            create_demo(database, MONTH, accounts, electric_only=True)
        settings = {"QT_QPA_PLATFORM": "offscreen", "QT_LOGGING_RULES": "default.warning=false"}
        settings |= {**(QUICK_SIZES if options.quick else {}), **os.environ, "EDMOND_DESK_HOME": scratch}
        for part in parts:  # A process each, so that each starts cold.
            print(f"{part}, with {accounts:,} accounts" if part in ON_THE_DEMO else part, flush=True)
            began = time.monotonic()
            subprocess.run([sys.executable, "-m", f"tests.benchmarks.{part}", database], env=settings, check=True)
            print(f"  That took {time.monotonic() - began:.0f} s.", flush=True)


main()
