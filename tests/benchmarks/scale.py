"""250,000 accounts on both back ends. The server runs on this computer, with its settings as installed."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from edmond_desk.desk.demo.builder import create_demo
from tests import postgresql
from tests.benchmarks import start
from tests.benchmarks.measuring import MONTH, measured, report

FEW, MANY = 100, 250_000


def book(folder, accounts):
    if not (path := folder / f"demo-{accounts}.db").exists():
        print(f"  Making {accounts:,} accounts.", flush=True)
        create_demo(path, MONTH, accounts, electric_only=True)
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
