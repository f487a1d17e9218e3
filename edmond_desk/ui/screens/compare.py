"""Would another rate be cheaper? The past twelve months on each schedule that the utility offers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.comparing import Comparison, Option, compare_schedules, cost_text
from edmond_desk.desk.forms import Form
from edmond_desk.ui.bill_view import BillView
from edmond_desk.ui.chart import BarChart, Series
from edmond_desk.ui.parts import Notices, card, column, label, row
from edmond_desk.ui.screen import Screen
from edmond_desk.ui.screens.account_forms import ServiceScreen
from edmond_desk.ui.table import ROW_HEIGHT, Column, Table
from edmond_desk.values.figures import money
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window import Window

_MOST_ROWS = 5


def compare(shell: Window, account_id: int, keyed: Form | None = None) -> None:
    desk = shell.desk
    shell.work.run(
        "Comparing rates",
        lambda _: compare_schedules(desk, account_id, keyed),
        lambda comparison: shell.go(CompareScreen(shell, comparison)),
    )


class CompareScreen(Screen):
    def __init__(self, shell: Window, comparison: Comparison) -> None:
        file = comparison.file
        super().__init__(shell, "Would another rate be cheaper?", f"{file.customer.name} · {comparison.basis}")
        self.account_id, self._file, self._options = file.account.id, file, comparison.options
        self.table = Table("Schedules", Column("Schedule"), Column("Cost", 240, True), Column("Answer", 310, True))
        self.table.setFixedHeight(ROW_HEIGHT * min(len(self._options), _MOST_ROWS) + 42)
        self.months = Table(
            "Months", Column("Month", 92), Column("Present", 0, True), Column("This schedule", 190, True)
        )
        self.caveats, self.chart, self.view = Notices(), BarChart(124), BillView("The month's estimate")
        self._heading = label(role="heading")
        left = card(self.chart, self.months, margin=10, grow=1)
        self._detail = (left, card(self._heading, self.view, grow=1))
        self.body.addWidget(card(self.table, margin=6))
        self.body.addWidget(self.caveats)
        self.body.addLayout(column(row(*self._detail, spacing=8, stretch=(1, 1)), None, spacing=0), 1)
        self.body.setSpacing(8)
        self._switch = self.action("Switch", "Enter", self._switch_schedule, primary=True)
        self.action("Look through the months", "Ctrl+G", self._other_table)
        self.table.moved.connect(self._show_option)
        self.table.chosen.connect(lambda: shell.guard(self._switch_schedule))
        self.months.moved.connect(self._show_month)
        self.table.show_rows([(each.tariff.title, each.cost, each.answer) for each in self._options], current=1)

    @property
    def _option(self) -> Option:
        return self._options[self.table.current]

    def begin(self) -> None:
        self.table.setFocus()

    def _other_table(self) -> None:
        (self.table if self.months.hasFocus() else self.months).setFocus()

    def _show_option(self) -> None:
        option, present = self._option, self._options[0]
        self.caveats.say(" ".join(option.caveats), "warning" if option.barred else "note")
        self._switch.rename(f"Switch to {option.tariff.code}")
        self._switch.setVisible(option is not present)
        months = option.outcome.months
        for each in self._detail:
            each.setVisible(bool(months))
        labels = [each.cheapest.revenue_month.short for each in months]
        now = [cost_text(each.low, each.high) for each in present.outcome.months] or [""] * len(months)
        series = [
            Series(each.tariff.code, [month.low for month in own], [month.high for month in own])
            for each in ([option] if option is present else [present, option])
            if (own := each.outcome.months)
        ]
        self.chart.plot("Each month, $", labels, *series, write=money)
        rows = [
            (text, cost, cost_text(each.low, each.high)) for text, cost, each in zip(labels, now, months, strict=False)
        ]
        self.months.show_rows(rows[::-1], max(self.months.current, 0))

    def _show_month(self, place: int) -> None:
        month = self._option.outcome.months[-1 - place]
        how = "" if month.low == month.high else ", at its lowest"
        self._heading.setText(f"Estimate for {month.cheapest.revenue_month.label} on {self._option.tariff.code}{how}")
        self.view.show_bill(month.cheapest)

    def _switch_schedule(self) -> None:
        if self._option is self._options[0]:
            raise Refusal("The account is on that schedule now. Move to another to switch.")
        self.shell.go(ServiceScreen(self.shell, self._file.account.id, self._option.tariff.id))
