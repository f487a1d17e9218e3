"""A schedule in a form, with a test bill beside it; then its effect on every account, and publishing."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.workshop import trial_bill, versions
from edmond_desk.desk.workshop.calendar_form import Table as ScheduleTable
from edmond_desk.desk.workshop.impact import Impact, impact_of
from edmond_desk.desk.workshop.schedule_form import Drafted, draft_schedule
from edmond_desk.tariff.model import Tariff
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Notices, Tile, card, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import money, number, signed
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class WorkshopScreen(FormScreen):
    save_as = ("See the effect, then publish", "Ctrl+S")

    def __init__(self, shell: Window, base: ScheduleTable, source: str) -> None:
        self._office, self._base, self.drafted = current_office(shell.desk), base, Drafted([])
        self._tried: Form | None = None
        self._tariff: Tariff | None = None
        self._asked_to_go_on = False
        self.trial = FormView(lambda _: trial_bill.trial_sections(self._office, self._tariff))
        self.view, self.left_out = BillView("The test bill"), Notices()
        title = f"A copy of {base['id'].partition('/')[2]}" if "id" in base else "A new schedule"
        super().__init__(
            shell,
            title,
            "Nothing changes until it is published.",
            card(self.trial, self.left_out, self.view, margin=8, grow=2),
        )
        self.action(
            "Test bill",
            "Ctrl+G",
            lambda: self.begin() if self.trial.isAncestorOf(self.focusWidget()) else self.trial.focus(),
        )
        self.form.edited.connect(self._show)
        self.trial.edited.connect(self._show_trial)
        self.trial.load({})
        self.load({}, source)
        self._show()

    def sections(self, form: Form) -> list[Section]:
        if form != self._tried:
            self._tried, self.drafted = form, draft_schedule(self._office, self._base, form)
        return self.drafted.sections

    def _show(self) -> None:
        # A blank that she has not reached yet is no fault.
        form, errors = self.form.values(), self.drafted.errors
        self.form.show_errors(
            {key: errors[key] for key in errors if self._asked_to_go_on or form.get(key, "").strip() or key == "add.0"}
        )
        self._tariff = self.drafted.tariff or self._tariff
        self.trial.redraw()
        self.trial.fit()
        self._show_trial()

    def _show_trial(self) -> None:
        self.left_out.say("")
        if self.drafted.tariff is None:
            labels = [self.form.rows[key].field.label for key in self.drafted.errors if key in self.form.rows]
            self.view.show_words(f"The test bill appears once these are right: {words.series(dict.fromkeys(labels))}.")
            return
        try:
            bill = trial_bill.trial_bill(self._office, self.drafted.tariff, self.trial.values())
        except Refusal as refusal:
            self.view.show_words(refusal.message)
        else:
            self.left_out.say(words.leaves_out(bill.left_out) if bill.left_out else "")
            self.view.show_bill(bill)

    def save(self, form: Form) -> None:
        self._asked_to_go_on = True
        shell, desk, tariff, text = self.shell, self.desk, self.drafted.tariff, self.drafted.text
        if tariff is None or self.drafted.errors:
            raise Refusal("The schedule is not complete.", fields=self.drafted.errors)

        def publish() -> None:
            said = versions.publish(desk, tariff, text)
            self.saved()
            shell.back()
            shell.back(said)

        shell.work.run(
            "Pricing every account's past year",
            lambda progress: impact_of(desk, tariff, self._base.get("id", ""), progress),
            lambda impact: shell.go(ImpactScreen(shell, tariff, impact, publish)),
        )


class ImpactScreen(Screen):
    def __init__(self, shell: Window, tariff: Tariff, impact: Impact, publish: Callable[[], None]) -> None:
        super().__init__(shell, f"The effect of {tariff.title}", " ".join([impact.about, *impact.remarks]))
        self.tiles = {title: Tile(title) for title in ("Accounts", "Revenue now", "At the new rates", "Change")}
        whole, (accounts, before, after, change) = impact.whole, self.tiles.values()
        accounts.show_figure(number(len(impact.effects)))
        before.show_figure(money(whole.before))
        after.show_figure(money(whole.after))
        change.show_figure(signed(whole.change), _percent(whole.percent))
        self.chart, bars = BarChart(160), impact.histogram
        self.chart.plot(
            "Accounts, by the % that their bills change",
            [name for name, _ in bars],
            Series("", [Decimal(count) for _, count in bars]),
        )
        self.table = Table(
            "Those hit hardest",
            Column("Name"),
            Column("Now", 104, True),
            Column("New", 104, True),
            Column("Change", 104, True),
            Column("", 72, True),
        )
        self.table.show_rows(
            [
                (each.name, money(each.before), money(each.after), signed(each.change), _percent(each.percent))
                for each in impact.effects
            ]
        )
        details = (card(self.chart), card(label("Those hit hardest first", "heading"), self.table, margin=10))
        nobody = card(label("No account has a bill to try it on. It can still be published.", "muted"), None)
        self.body.addLayout(row(*self.tiles.values(), spacing=8, stretch=(1, 1, 1, 1)))
        self.body.addLayout(row(*details, spacing=8, stretch=(4, 5)) if impact.effects else row(nobody), 1)
        since = f" from {words.day(tariff.effective)}" if tariff.effective else ""
        self.action(f"Publish{since}", "Ctrl+Enter", lambda: publish() if shell.current is self else None, primary=True)

    def begin(self) -> None:
        (self.table if self.table.rows else self).setFocus()


def _percent(change: Decimal | None) -> str:
    return "" if change is None else f"{change:+} %".replace("-", "−")
