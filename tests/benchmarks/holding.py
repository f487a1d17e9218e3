"""The longest that each action keeps the window's thread from its events, on first use and until its work is done."""

import shutil
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from edmond_desk.ui.base import actions
from edmond_desk.ui.base.destinations import AccountOverview
from edmond_desk.ui.widgets.parts import Level
from edmond_desk.ui.widgets.table import Table
from tests.benchmarks.counter import sit_at
from tests.benchmarks.measuring import report, timed

MOST_MS = 100
PATIENCE_S = 15
CUT_SHORT = (actions.CHECK_RECORDS, actions.RATE_REVIEW)
"""On a large book they take minutes, and are stopped once they are well under way."""
ACCOUNT = "post oak professional"
# From an account: the actions that lead on, the keys, and any fields to fill on the way.
LONGER_ERRANDS = (
    (actions.MANUAL, "Ctrl+F", "r", "e", "a", "Down", actions.BACK),
    (actions.SHORTCUTS, actions.BACK),
    (actions.NEW_ACCOUNT, "a", actions.CLOSE_TAB),
    (actions.BILLS, "Down", actions.PRINT),
    (actions.STATEMENT, actions.PRINT),
    (actions.COMMANDS, "Esc"),
    (actions.ENTER_READ, actions.PRINT, actions.BACK, actions.ISSUE),
    (actions.TAKE_PAYMENT, {"Amount": "20"}, actions.SAVE),
    (actions.EDIT_ACCOUNT, {"Phone": "405-555-0101", "Reason": "Asked"}, actions.SAVE),
    (actions.ADJUSTMENT, {"Type": "Credit", "Amount": "5", "Reason": "Goodwill"}, actions.SAVE),
    (actions.COMPARE_RATES, "Down", actions.PRINT),
    (actions.ROUTE_READS, "Return", "Return", "Down", actions.PRINT),
    (actions.PAST_DUE, actions.SORT_TABLE, actions.FILTER_TABLE, "e", "Esc", actions.COPY_TABLE),
    (actions.REPORTS, *["Down"] * 12),
    (actions.SETTINGS, "Shift+Tab", *["Down"] * 12),
    (actions.SERVICE_ORDERS, "Down", actions.PRINT),
    (actions.LETTERS, "Down", "Down"),
    (actions.SCHEDULES, "Down", "Return"),
    (actions.USERS, {"Name": "Sue", "Password": "correct horse", "Confirm password": "correct horse"}, actions.SAVE),
    (actions.BACKUPS, actions.SAVE),
    (actions.BILLING_RUN, actions.SORT_TABLE, actions.FILTER_TABLE, "e", "Esc", actions.ISSUE, actions.PRINT_BILLS),
)
_BEGUN = {steps[0] for steps in LONGER_ERRANDS}
ERRANDS = (*((action,) for _, action in actions.listed() if action.opens and action not in _BEGUN), *LONGER_ERRANDS)


def is_busy(clerk):
    return not clerk.window.work.idle or any(table.is_arranging for table in clerk.screen.findChildren(Table))


def held(clerk, step):
    """A wait for the interpreter's lock, which background work holds, counts too."""
    take = partial(clerk.press, step, wait=False) if isinstance(step, str) else clerk.window.menus.entries[step].trigger
    longest = timed(lambda: (take(), QApplication.processEvents()))
    turns, limit = 0, time.monotonic() + PATIENCE_S
    while (turns := turns + 1) < 4 or is_busy(clerk):
        if step in CUT_SHORT and time.monotonic() > limit:
            clerk.window.work.stop()
        longest = max(longest, timed(lambda: (time.sleep(0.001), QApplication.processEvents())))
        if turns > 100:  # Or watching would slow long work. A turn still finds whatever has come meanwhile.
            time.sleep(0.01)
    clerk.settle()
    return longest


def walk(clerk):
    clerk.find(ACCOUNT)
    yield held(clerk, "Return"), "The first account opened"
    account = AccountOverview(clerk.screen.account_id)
    for steps in ERRANDS:
        clerk.window.go(account)
        clerk.settle()
        for step in steps:
            if isinstance(step, dict):
                clerk.fill(step)
                continue
            was, took = clerk.title, held(clerk, step)
            if any(level == Level.ERROR for level, _ in clerk.screen.notices.shown):
                assert len(steps) == 1, clerk.sees()  # The action does not apply to this account, so it is not counted.
            else:
                yield took, f"{step if isinstance(step, str) else step.title} on {was}"
        clerk.window.navigator.close(clerk.window.navigator.trails)
        clerk.settle()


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
