"""Makes a small job go to a worker process, where it would be done before one had started."""

import psutil

from edmond_desk.desk.core import workers


def leave_all_to_a_worker(monkeypatch):
    monkeypatch.setattr(workers, "FEWEST_TO_SHARE", 1)
    monkeypatch.setattr(workers, "cores", lambda: 2)
    monkeypatch.setattr(workers, "_is_ready", lambda started: bool(started.result(120)))
    monkeypatch.setattr(workers, "_should_wait", lambda worker: worker.is_alive)


def worker_processes():
    living = (child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE)
    return [child for child in living if "worker_process" in " ".join(child.cmdline())]
