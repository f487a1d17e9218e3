"""Collects Python's garbage on the window's thread alone.

Python would collect on whichever thread is allocating. A worker that so destroys a closed screen's Qt objects holds one
of Qt's locks while it waits for the interpreter, the window's thread may hold the reverse, and neither ever goes on.
"""

import gc

from PySide6.QtCore import QObject, QTimer

_EVERY_MS = 50


def take_over(owner: QObject) -> None:
    gc.disable()
    timer = QTimer(owner, interval=_EVERY_MS)
    timer.timeout.connect(collect_if_due)
    timer.start()


def collect_if_due() -> None:
    """By Python's own thresholds."""
    counts, limits = gc.get_count(), gc.get_threshold()
    if counts[0] > limits[0]:
        gc.collect(max(age for age, count in enumerate(counts) if count > limits[age]))
