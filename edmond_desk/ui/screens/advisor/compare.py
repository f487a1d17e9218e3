"""Would another rate be cheaper? The past twelve months on each schedule, with levers, on one screen."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from edmond_desk.desk.advisor import comparison as comparing
from edmond_desk.desk.advisor import estimates, plans
from edmond_desk.desk.advisor.comparison import Comparison, Option, cost_text
from edmond_desk.desk.core.forms import Form
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.services.subjects import Subject, account_subject
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.advisor.levers import LeverPanel
from edmond_desk.ui.screens.advisor.load_view import LoadView
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.screens.services.service import ServiceScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import Notices, card, column, label, row
from edmond_desk.ui.widgets.table import ROW_HEIGHT, Column, Table
from edmond_desk.values import typed
from edmond_desk.values.figures import money
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

Load = Callable[[Progress], Subject]
_ROWS = 5


def compare(shell: Window, account_id: int, keyed: Form | None = None, billed_only: bool = False) -> None:
    desk = shell.desk
    open_comparison(shell, lambda _: account_subject(*open_file(desk, account_id), keyed, billed_only))


def open_comparison(shell: Window, load: Load) -> None:
    shell.work.run(
        "Comparing rates",
        lambda progress: comparing.compare(load(progress), progress=progress),
        lambda comparison: shell.reuse(CompareScreen).open(comparison, load),
    )


class CompareScreen(Screen):
    reusable = True

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Would another rate be cheaper?")
        self.table = Table(
            "Schedules",
            Column("Schedule"),
            Column("Cost", 206, True),
            Column("Typical", 84, True),
            Column("Answer", 256, True),
        )
        self.table.setFixedHeight(ROW_HEIGHT * _ROWS + 32)
        self.months = Table("Months", Column("Month", 92), Column("Today", 0, True), Column("Estimate", 190, True))
        self.caveats, self.chart, self.view = Notices(), BarChart(108), BillView("The month's estimate")
        self.levers, self.load_view, self._heading = (
            LeverPanel(),
            LoadView(),
            label(role="heading"),
        )
        levers = card(label("With changes to the load", "heading"), self.levers, None, spacing=4, margin=10)
        levers.setFixedWidth(316)
        self._detail = (
            card(self.chart, self.months, margin=10, grow=1),
            card(self._heading, column(self.view, self.load_view), grow=1),
        )
        self.body.addLayout(row(card(self.table, margin=6), levers, spacing=8))
        self.body.addWidget(self.caveats)
        self.body.addLayout(column(row(*self._detail, spacing=8, stretch=(1, 1)), None, spacing=0), 1)
        self.body.setSpacing(8)
        self._switch = self.action("Switch", "Enter", self._switch_schedule, primary=True)
        self.action("Page to take home", "Ctrl+P", self._take_home)
        self.action("Months", "Ctrl+G", lambda: (self.table if self.months.hasFocus() else self.months).setFocus())
        self.action("Levers", "Ctrl+L", self._to_levers)
        self._picture = self.action("Load picture", "Ctrl+B", self._toggle_picture)
        self._reference = self.action("Other issuers", "Ctrl+T", self._toggle_others)
        self.table.moved.connect(self._show_option)
        self.table.chosen.connect(lambda: shell.guard(self._switch_schedule))
        self.months.moved.connect(self._show_month)
        self.levers.moved.connect(lambda: shell.guard(self._work_out))

    def open(self, comparison: Comparison, load: Load) -> None:
        file, contract = comparison.subject.file, plans.contract_fact(comparison.subject)
        self.account_id, self._load = file.account.id if file else None, load
        self._others = self._pictured = False
        self.levers.reset(contract.label if contract else "")
        self.notices.say("")
        for table in (self.table, self.months):
            table.show_rows([])
        self._show(comparison)
        self.shell.go(self)

    @property
    def _option(self) -> Option:
        return self.comparison.options[self.table.current]

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._work_out(afresh=True)

    def take_files(self, paths: Sequence[Path]) -> bool:
        """A walk-in's file belongs on her form, which is the screen before."""
        if self.account_id is None:
            self.shell.back()
        return self.account_id is None and self.shell.current.take_files(paths)

    def _work_out(self, afresh: bool = False) -> None:
        contract, subject, load = self.levers.contract.text().strip(), self.comparison.subject, self._load
        kw = str(typed.parse_whole(contract)) if contract else ""
        priced = partial(comparing.compare, levers=self.levers.levers, others=self._others, contract_kw=kw)
        self.shell.work.run(
            "Comparing rates",
            lambda progress: priced(load(progress) if afresh else subject, progress=progress),
            self._show,
        )
        if not afresh:
            self.notices.say("")

    def _show(self, comparison: Comparison) -> None:
        chosen = self._option.title if self.table.rows else ""
        self.comparison, titles = comparison, [each.title for each in comparison.options]
        self._reference.rename("Ours only" if self._others else "Other issuers")
        self.name(self.title.text(), f"{comparison.subject.name} · {comparison.basis}")
        rows = [
            (each.title + " (for reference)" * each.for_reference, each.cost, each.typical, each.answer)
            for each in comparison.options
        ]
        best = next((place for place, each in enumerate(comparison.options) if place and each.cost), 0)
        self.table.show_rows(rows, titles.index(chosen) if chosen in titles else best)

    def _show_option(self) -> None:
        option, comparison = self._option, self.comparison
        said = (estimates.levers_text(comparison.levers), *option.bars, option.finding, *option.caveats)
        self.caveats.say(" ".join(filter(None, said)), "warning" if option.bars else "note")
        self._switch.rename(f"Switch to {option.code}")
        self._switch.setVisible(
            bool(self.account_id and option.cost) and not (option.is_present or option.for_reference)
        )
        months, today = option.outcome.months, comparison.today.months
        for each in self._detail:
            each.setVisible(bool(months))
        labels = [each.cheapest.revenue_month.short for each in months]
        shown = [("Today", today), *([] if option.outcome is comparison.today else [(option.code, months)])]
        series = (Series(name, [each.low for each in own], [each.high for each in own]) for name, own in shown if own)
        self.chart.plot("Each month, $", labels, *series, write=money)
        now = [cost_text(each.low, each.high) for each in today] or [""] * len(months)
        rows = [(*cells, cost_text(each.low, each.high)) for *cells, each in zip(labels, now, months, strict=False)]
        self._picture.setVisible(self._picture.isVisible() and bool(months))
        self.months.show_rows(rows[::-1], max(self.months.current, 0))

    def _show_month(self, place: int) -> None:
        option = self._option
        month, has_data = option.outcome.months[-1 - place], bool(self.comparison.subject.study.sources.intervals)
        picture = self.comparison.picture(option, -1 - place) if self._pictured else None
        self._picture.setVisible(has_data)
        self._picture.rename("The estimate" if self._pictured else "Load picture")
        self.view.setVisible(picture is None)
        self.load_view.setVisible(picture is not None)
        when = month.typical.revenue_month.label
        if picture:
            self._heading.setText(f"{when}'s load as metered, against {option.code}")
            self.load_view.show_picture(picture)
        else:
            how = " has no hourly data. Its estimate" if self._pictured else ""
            self._heading.setText(
                f"{when}{how} on {option.code}{'' if month.low == month.high else ', at the typical figure'}"
            )
            self.view.show_bill(month.typical)

    def _to_levers(self) -> None:
        (self.table if self.levers.isAncestorOf(self.focusWidget()) else self.levers.sliders["shift"]).setFocus()

    def _toggle_picture(self) -> None:
        self._pictured = not self._pictured
        self._show_month(self.months.current)

    def _toggle_others(self) -> None:
        self._others = not self._others
        self._work_out()

    def _take_home(self) -> None:
        document = estimates.take_home(self.desk, self.comparison, self._option)
        self.shell.go(DocumentScreen(self.shell, document, self.account_id))

    def _switch_schedule(self) -> None:
        if self.account_id is None:
            raise Refusal("There is no account to switch. Open one with Ctrl+N.")
        if self._option.is_present or self._option.for_reference:
            raise Refusal("Move to another schedule that the utility offers, to switch to it.")
        self.shell.go(ServiceScreen(self.shell, self.account_id, self._option.outcome.plan))
