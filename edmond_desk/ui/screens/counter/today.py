"""The office's to-do list, beside the accounts that were open last."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import starmap
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from edmond_desk.desk.admin.backup_age import old_backup_warning
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter import search
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.base.drafts import FormDraft
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.counter.account_lists import AccountLists
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row
from edmond_desk.ui.widgets.task_list import TaskLine, TaskList
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.desk.counter.today import Task

_SETTLE_MS, _AGAIN_MS = 250, 60_000
_FIRST_STEPS = (
    (actions.TAXES, "Set up sales tax", "Enter a tax district for each rate of sales tax that you charge."),
    (actions.IMPORT, "Bring in your customers", "Import customers, meters, balances and history from spreadsheets."),
    (actions.NEW_ACCOUNT, "Or open the first account", "Enter one customer, with a rate schedule and a meter."),
)


def _work(desk: Desk) -> list[tuple[Task, str, to.Destination]]:
    """Each task, with its button's words and where that leads."""
    from edmond_desk.ui.screens.counter.fixes import fixes_for_today  # The window is ready before it is loaded.

    return fixes_for_today(desk)


class TodayScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "Today")
        self._work: list[TaskLine] | None = None
        self._stamp: object = None
        self.tasks, self._beside = TaskList("To do", shell.guard), QWidget()
        self.accounts: AccountLists | None = None
        to_do = card(label("To do", TextRole.HEADING), self.tasks, spacing=2)
        self.body.addLayout(row(to_do, self._beside, stretch=(1, 1)))
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._keep_up)
        self._timer.start(_SETTLE_MS)  # The first search must not wait for the lists.

    def begin(self) -> None:
        self.shell.start_search("")
        if self.isVisible():
            self._keep_up()

    def refresh(self) -> None:
        self._timer.start(_AGAIN_MS)
        self._show_accounts()
        desk = self.desk
        if (stamp := (desk.stamp(), old_backup_warning(desk))) != self._stamp:
            self.run("", lambda _: _work(desk), partial(self._take_work, stamp))

    def showEvent(self, event: QShowEvent) -> None:
        today = self.shell.clock()
        self.name("Today", f"{today:%A, %B} {today.day}, {today.year}")
        if self.accounts:
            self.accounts.show_recent()
        self._show_tasks()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().strip() and event.text().isprintable():
            self.shell.start_search(event.text())
        else:
            super().keyPressEvent(event)

    def _keep_up(self) -> None:
        """With the other counters' work."""
        if self.shell.is_showing(self) or self._work is None:
            with suppress(Refusal):  # Whatever the clerk does next will say what is wrong.
                self.refresh()

    def _show_accounts(self) -> None:
        if self.accounts is None:
            self.accounts = AccountLists(self.shell, self._beside)
            self._beside.setLayout(column(self.accounts))
            self.accounts.show()
            self.accounts.show_recent()

    def _take_work(self, stamp: object, work: list[tuple[Task, str, to.Destination]]) -> None:
        self._stamp = stamp
        self._work = [
            TaskLine(
                task.title,
                task.detail,
                verb,
                partial(self.shell.go, fix),
                _icon_of(fix),
                is_warning=fix == to.BackupList(),
            )
            for task, verb, fix in work
        ]
        if not search.has_accounts(self.desk):
            self._work = [self._first_step(*step) for step in _FIRST_STEPS]
        self._show_tasks()

    def _show_tasks(self) -> None:
        lines = [*starmap(self._unfinished, self.shell.drafts.forms.items()), *(self._work or ())]
        self.tasks.show_lines(lines, "Looking for today's work…" if self._work is None else "You are all caught up.")

    def _unfinished(self, key: str, draft: FormDraft) -> TaskLine:
        place, whose = draft.destination, ""
        if isinstance(place, to.AccountDestination):
            whose = f" for {self.shell.drafts.name_of(place.account_id)}"
        title, detail = f"Unfinished: {draft.title}{whose}", "What you typed is kept, but it has not been saved."
        resume, discard = partial(self._resume, key, draft), partial(self._discard, key, draft)
        return TaskLine(title, detail, "Continue", resume, "draft", is_warning=True, discard=discard)

    def _resume(self, key: str, draft: FormDraft) -> None:
        """A form that is opened by a button, or for one row, is a step beyond its tab."""
        self.shell.go(draft.destination)
        if getattr(self.shell.stack.currentWidget(), "draft_key", "") != key:
            self.shell.say(
                f"You were working on {draft.title}. Open it again from here, and what you typed will be back. "
                "If it no longer applies, discard it on Today."
            )

    def _discard(self, key: str, draft: FormDraft) -> None:
        self.shell.discard(key)
        self._show_tasks()
        self.notices.say(f"What you typed under {draft.title} was discarded.")

    def _first_step(self, action: Action, title: str, detail: str) -> TaskLine:
        return TaskLine(title, detail, action.title, partial(self.shell.perform, action), action.icon or "rates")


def _icon_of(fix: to.Destination) -> str:
    return actions.opening(fix).icon or ("account" if isinstance(fix, to.AccountDestination) else "calendar")
