"""250,000 accounts on both back ends. The server runs on this computer, with its settings as installed."""

import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from edmond_desk.desk.demo.accounts import _phone
from edmond_desk.desk.demo.builder import create_demo
from edmond_desk.desk.demo.roster import business, load_script
from tests import postgresql
from tests.benchmarks import start
from tests.benchmarks.measuring import MONTH, measured, report

FEW, MANY = 100, int(os.environ.get("EDMOND_DESK_SCALE_ACCOUNTS", "250000"))
BILLED = 400
"""These are the demo's, with full histories. Importing the rest is far quicker than billing them."""
_TERMS = {"Schedule": "GS-M", "Phases": 3, "Cycle": 1, "Dials": 5, "Multiplier": 40, "Start Date": "2026-11-01"}


def write_customers(path, accounts):
    """Named as the demo names them, so that the same words are as common. Each has a meter and a balance."""
    script, random = load_script(), Random(1)
    with path.open("w", newline="", encoding="utf-8") as file:
        write = csv.writer(file).writerow
        write(["Account", "Name", "Service Address", "City", "State", "ZIP", "Phone", "Meter", *_TERMS, "Balance"])
        for n in range(BILLED + 1, accounts + 1):
            shop, town = business(script, accounts, random), (script.city, script.state, random.choice(script.zips))
            number, meter, owed = f"{4093 + 7 * n:07}", f"E{600_000 + 13 * n}", f"{n % 900 + 1}.50"
            write([number, shop.name, shop.street, *town, _phone(n), meter, *_TERMS.values(), owed])


def book(folder, accounts):
    if not (path := folder / f"scale-{accounts}.db").exists():
        print(f"  Making {accounts:,} accounts.", flush=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            create_demo(made := Path(scratch, "book.db"), MONTH, min(accounts, BILLED), electric_only=True)
            if accounts > BILLED:
                write_customers(customers := Path(scratch, "customers.csv"), accounts)
                measured("import", customers, "--db", made)
            made.rename(path)
    return path


def measure(name, few, many):
    print(f"{name}, {MANY:,} accounts", flush=True)
    subprocess.run([sys.executable, "-m", "tests.benchmarks.counter", many, "--only-finding"], check=True)
    small, large = start.medians((start.OURS, few), (start.OURS, many))
    figure = f"{large:.0f} ms against {small:.0f} ms: {large / small:.2f} times"
    report(f"Window ready, against {FEW} accounts", figure, "within 1.10", large <= 1.1 * small)


def main():
    files = [book(Path(sys.argv[1]).parent, size) for size in (FEW, MANY)]
    measure("SQLite", *files)
    if not postgresql.programs():
        print("PostgreSQL is not installed, so it is not measured.")
        return
    os.environ["EDMOND_DESK_DB_PASSWORD"] = postgresql.PASSWORD
    server = postgresql.Server(durable=True)
    try:
        urls = [server.new_url() for _ in files]
        with tempfile.TemporaryDirectory() as scratch:
            for file, url in zip(files, urls, strict=True):
                backup = Path(scratch) / file.stem
                took = measured("backup", backup, "--db", file), measured("restore", backup, "--db", url)
            summary = ", and ".join(f"{seconds:.0f} s, {megabytes:.0f} MB" for seconds, megabytes in took)
            print(
                f"  Backed up from {file.stat().st_size >> 20:,} to {backup.stat().st_size >> 20:,} MB, "
                f"and restored to the server: {summary}"
            )
        for statement in ("VACUUM", "CHECKPOINT"):  # What the server would otherwise do during the timing.
            server.execute(statement, postgresql.name_in(urls[-1]))
        measure("PostgreSQL", *urls)
    finally:
        server.remove()


if __name__ == "__main__":
    main()
