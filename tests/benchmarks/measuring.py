import statistics
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from edmond_desk.values.period import RevenueMonth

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


def measured(*arguments):
    """The command's seconds, from launch to exit, and its peak megabytes."""
    start, peak = time.perf_counter(), 0
    command = psutil.Popen([sys.executable, "-m", "edmond_desk", *map(str, arguments)], stdout=subprocess.DEVNULL)
    while command.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, command.memory_info().rss)
        time.sleep(0.02)
    assert command.returncode == 0
    return time.perf_counter() - start, peak / 2**20
