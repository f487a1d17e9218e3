import statistics
import subprocess
import sys
import time
from contextlib import suppress
from threading import Event, Thread

import psutil

from edmond_desk.values.period import RevenueMonth
from tests.benchmarks.earlier import TODAY

MONTH = RevenueMonth("2026-12")


def timed(action):
    """In milliseconds."""
    start = time.perf_counter()
    action()
    return (time.perf_counter() - start) * 1000


def report(what, figure, target, met):
    print(f"  {what:<50}{figure:<51} {target}: {'met' if met else 'MISSED'}", flush=True)


def report_times(what, times, most_ms):
    high = statistics.quantiles(times, n=20, method="inclusive")[-1]
    figure = f"median {statistics.median(times):.1f}, 95th {high:.1f}, worst {max(times):.1f} ms of {len(times)}"
    report(what, figure, f"95th under {most_ms} ms", high < most_ms)


def measured(*arguments, code=TODAY):
    """The command's seconds, from launch to exit, and its peak megabytes with its workers'. Paths must be absolute."""
    line, ended, sizes = [sys.executable, "-m", "edmond_desk", *map(str, arguments)], Event(), [0]

    def watch():
        while not ended.wait(0.1):
            with suppress(psutil.Error):
                sizes.append(sum(one.memory_info().rss for one in (command, *command.children(recursive=True))))

    start = time.perf_counter()
    launched = subprocess.Popen(line, stdout=subprocess.DEVNULL, cwd=code)  # Python looks for the package there first.
    command = psutil.Process(launched.pid)
    Thread(target=watch, daemon=True).start()
    status = launched.wait()
    seconds = time.perf_counter() - start
    ended.set()
    assert status == 0
    return seconds, max(sizes) / 2**20
