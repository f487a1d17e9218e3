"""What a drafted schedule or a rate sheet changes, and its effect on every account, before it is published."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from edmond_desk.desk.workshop.impact import Effect, Impact, describe_impact
from edmond_desk.desk.workshop.schedule_view import PriceChange
from edmond_desk.tariff.model import Tariff
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.cells import TableCell
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import TextRole, Tile, card, column, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import money, number, signed


class ImpactScreen(Screen):
    def __init__(
        self,
        shell: Shell,
        changes: Sequence[PriceChange],
        impact: Impact,
        publish: Callable[[Screen], None],
        tariff: Tariff | None = None,
    ) -> None:
        """With no `tariff`, it is of a rate sheet. `publish` is given this screen, to run its work on."""
        title = f"Review {tariff.title}" if tariff else "Effect on Customers"
        super().__init__(shell, title, " ".join(describe_impact(tariff, impact)))
        self.tiles = {title: Tile(title) for title in ("Accounts", "At today's rates", "At the new rates", "Change")}
        whole, (accounts, before, after, change) = impact.whole, self.tiles.values()
        accounts.show_figure(number(len(impact.effects)))
        before.show_figure(money(whole.before))
        after.show_figure(money(whole.after))
        change.show_figure(signed(whole.change), _percent(whole.percent))
        self.changes = Table(
            "What changes",
            Column("Item"),
            Column("Before", 140),
            Column("After", 140),
            empty="No price, season or hour differs from the previous version.",
            fixed_order=True,
        )
        self.changes.show_rows([(item.label, item.before, item.after) for item in changes])
        self.chart, bars = BarChart(130), impact.histogram
        self.chart.plot(
            "Number of accounts, by percent change",
            [name for name, _ in bars],
            Series("", [Decimal(count) for _, count in bars]),
        )
        self.table = Table(
            "Effect on each account",
            Column("Name"),
            *(Column(title, 100, True) for title in ("Today", "New", "Change")),
            Column("Percent", 80, True),
            empty="No account has a past bill to price. You can still publish.",
        )
        self.table.show_records(impact.effects, _cells)
        left = column(card(label("What changes", TextRole.HEADING), self.changes, margin=10), grow=0)
        if bars:
            left.addWidget(card(self.chart))
        right = card(label("Largest increases first", TextRole.HEADING), self.table, margin=10)
        self.body.addLayout(row(*self.tiles.values(), stretch=(1, 1, 1, 1)))
        self.body.addLayout(row(left, right, stretch=(4, 5)), 1)
        since = f" Effective {words.day(tariff.effective)}" if tariff and tariff.effective else ""
        self.offer(actions.ISSUE, lambda: publish(self), f"Publish{since}" if tariff else "Import", primary=True)

    def begin(self) -> None:
        (self.table if self.table.rows else self.changes).setFocus()


def _cells(effect: Effect) -> tuple[str, ...]:
    change = TableCell(signed(effect.change), effect.change)
    return effect.name, money(effect.before), money(effect.after), change, _percent(effect.percent)


def _percent(change: Decimal | None) -> str:
    return "" if change is None else TableCell(f"{change:+}%".replace("-", "−"), change)
