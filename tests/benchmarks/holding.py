"""The longest that each action keeps the window's thread from its events, on first use and until its work is done."""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from tests.benchmarks.counter import sit_at
from tests.benchmarks.measuring import report, timed

MOST_MS = 100
LOOK = "Ctrl+M Ctrl+J F5 Ctrl+Y Ctrl+P Ctrl+E Ctrl+D Ctrl+T Ctrl+K Ctrl+U Ctrl+W Ctrl+L Ctrl+R F1"
MENU = "Ctrl+N F4 Ctrl+2 Ctrl+3 Ctrl+4 F2 Ctrl+I F6 F7 F8 F9 F11 F12 Ctrl+6 Ctrl+O"
# From an account: the keys that lead on, and any fields to fill on the way.
DEEDS = (
    ("Ctrl+R", "Ctrl+P", "Esc", "Ctrl+Enter"),
    ("Ctrl+M", {"Amount": "20"}, "Ctrl+S"),
    ("Ctrl+E", {"Phone": "405-555-0101", "Reason": "Asked"}, "Ctrl+S"),
    ("Ctrl+J", "Ctrl+G", {"What": "Adjust: lower", "Amount": "5", "Reason": "Goodwill"}, "Ctrl+S", "Ctrl+P", "Ctrl+P"),
    ("F5", "Down", "Ctrl+P"),
    ("F4", "Return", "Return", "Down", "Ctrl+P"),
    ("Ctrl+3", "Ctrl+T"),
    ("Ctrl+4", "Down", "Down", "Down", "Down", "Down", "Down", "Down"),
    ("F12", "Down", "Return"),
    ("Ctrl+6", "Ctrl+U", {"Name": "Sue", "Password": "correct horse", "The same again": "correct horse"}, "Ctrl+S"),
    ("Ctrl+6", "Ctrl+L", "Esc", "Ctrl+B", "Ctrl+S"),
    ("Ctrl+1", "Ctrl+Enter", "Ctrl+P"),
    ("F10",),
)


def held(clerk, keys):
    """A wait for the interpreter's lock, which background work holds, counts too."""
    longest = timed(lambda: (clerk.press(keys, wait=False), QApplication.processEvents()))
    turns = 0
    while (turns := turns + 1) < 4 or not clerk.window.work.idle:
        longest = max(longest, timed(lambda: (time.sleep(0.001), QApplication.processEvents())))
    clerk.settle()
    return longest


def walk(clerk):
    for steps in (*((each,) for each in (*LOOK.split(), *MENU.split())), *DEEDS):
        clerk.open("post oak professional")
        for step in steps:
            if isinstance(step, dict):
                clerk.fill(step)
                continue
            was, took = clerk.title, held(clerk, step)
            assert not [text for level, text in clerk.screen.notices.shown if level == "error"], clerk.sees()
            yield took, f"{step} on {'the account' if was.startswith('Post Oak') else was}"
        clerk.press("Esc")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        clerk = sit_at(shutil.copy(sys.argv[1], Path(scratch)))
        found = sorted(walk(clerk), reverse=True)
        clerk.window.close_database()
    over = sum(took > MOST_MS for took, _ in found)
    figure = f"median {found[len(found) // 2][0]:.0f}, worst {found[0][0]:.0f} ms; {over} of {len(found)} over"
    report("The window's thread held, by one action", figure, f"all under {MOST_MS} ms", not over)
    for took, action in found[: max(over, 3)]:
        print(f"    {took:6.0f} ms  {action}")


if __name__ == "__main__":
    main()
