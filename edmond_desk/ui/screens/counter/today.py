"""Today's work, under the empty search box. All that it needs is imported late, so that the window opens sooner."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.table import ROW_HEIGHT, Column, Table
from edmond_desk.values.period import RevenueMonth

if TYPE_CHECKING:
    from edmond_desk.desk.counter.today import Task
    from edmond_desk.ui.window.main_window import Window

_MOST_ROWS = 6


def _tasks(desk: Desk) -> list[Task]:
    from edmond_desk.desk.counter.today import todays_work

    return todays_work(desk)


def _screen_for(shell: Window, task: Task) -> Screen:
    from edmond_desk.ui.screens.accounts import account
    from edmond_desk.ui.screens.bills import cycle_run, route
    from edmond_desk.ui.screens.money import drawer
    from edmond_desk.ui.screens.output import reports
    from edmond_desk.ui.screens.rates import factors
    from edmond_desk.ui.screens.services import producers

    match task.leads_to:
        case "route":
            shell.last_route = task.about
            return route.RouteScreen(shell)
        case "run":
            return cycle_run.RunScreen(shell, RevenueMonth(task.about))
        case "factors":
            return factors.FactorsScreen(shell, RevenueMonth(task.about))
        case "account":
            return account.AccountScreen.of(shell, int(task.about))
    return {"producers": producers.ProducersScreen, "drawer": drawer.DrawerScreen, "closing": reports.CloseMonthScreen}[
        task.leads_to
    ](shell)


class TodayTable(Table):
    def __init__(self, shell: Window) -> None:
        super().__init__("Today's work", Column("Today's work", 150), Column(""))
        self._shell, self._short = shell, False
        self._tasks: list[Task] = []
        self._stamp: object = None
        self.chosen.connect(lambda place: shell.guard(lambda: self._open(place)))
        self.typed.connect(shell.start_search)

    def bring_up_to_date(self, screen: Screen) -> None:
        desk = self._shell.desk
        if (stamp := desk.stamp()) != self._stamp:
            screen.work_soon("", lambda _: _tasks(desk), partial(self._show, stamp))

    def forget(self) -> None:
        self._tasks, self._stamp = [], None
        self.show_rows([])

    def keep_short(self, short: bool) -> None:
        """Where it shares the screen."""
        self._short = short
        rows = max(min(len(self.rows), _MOST_ROWS), 1)
        self.setMaximumHeight(ROW_HEIGHT * (rows + 1) if short else 10_000)

    def _show(self, stamp: object, tasks: list[Task]) -> None:
        self._tasks, self._stamp = tasks, stamp
        self.show_rows(
            [(each.title, each.says) for each in tasks] or [("Nothing waits", "No read, bill or factor is due.")],
            max(self.current, 0),
        )
        self.keep_short(self._short)

    def _open(self, place: int) -> None:
        if self._tasks:
            self._shell.go(_screen_for(self._shell, self._tasks[place]))
