"""Commands that need no database, from launch to exit, taking turns with the first release."""

import os
import statistics
import subprocess
import sys

from tests.benchmarks.earlier import TODAY, first_release
from tests.benchmarks.measuring import report, timed

ROUNDS = int(os.environ.get("EDMOND_DESK_ROUNDS", "11"))
MODULE = ("-m", "edmond_desk")
SCRIPT = ("-c", "import sys; from edmond_desk.cli.main import main; sys.exit(main())")
"""What the `edmond-desk` script does."""


def _commands(tests):
    """On the first release's own files."""
    reads, intervals = tests / "cases/gs-m-ratchet.json", tests / "cases/gs-m-intervals.json"
    yield "quote, from reads", (*MODULE, "quote", reads)
    yield "  by the edmond-desk script", (*SCRIPT, "quote", reads)
    yield "quote, from intervals", (*MODULE, "quote", intervals)
    yield "advise, from reads", (*MODULE, "advise", reads, "--to", "edmond/GS-TOU")
    yield "advise, from intervals", (*MODULE, "advise", intervals, "--to", "edmond/GS-TOU")
    yield "inspect, customers", (*MODULE, "inspect", tests / "office_files/customers.csv")
    yield "inspect, intervals", (*MODULE, "inspect", tests / "cases/loads/office.csv")


def _ms(line, code):
    return timed(lambda: subprocess.run([sys.executable, *line], cwd=code, check=True, stdout=subprocess.DEVNULL))


def main():
    subprocess.run([sys.executable, "-m", "compileall", "-q", "edmond_desk"], cwd=TODAY, check=True)
    for what, line in _commands(first_release() / "tests"):
        rounds = [[_ms(line, code) for code in (first_release(), TODAY)] for _ in range(ROUNDS)]
        then, now = map(statistics.median, zip(*rounds, strict=True))
        figure = f"{now / then:.2f} of the time: {now:.0f} ms against {then:.0f}"
        report(what, figure, "half of the first release's", 2 * now <= then)


if __name__ == "__main__":
    main()
