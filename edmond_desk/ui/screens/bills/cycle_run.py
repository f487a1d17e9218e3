"""The cycle run: its checklist and trial, issuing, and the cycles themselves."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Field, Form, Section
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle import cycles as rounds
from edmond_desk.desk.cycle.billing_run import Outcome, RunResult
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.accounts.account import AccountScreen
from edmond_desk.ui.screens.accounts.details import EditAccountScreen
from edmond_desk.ui.screens.bills.batch import BatchScreen
from edmond_desk.ui.screens.bills.read import ReadScreen
from edmond_desk.ui.screens.rates.factors import FactorsScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import card, column, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Cycle

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


_FIX_WORDS = {
    "factor": "Enter the factor",
    "read": "Enter the read",
    "estimate": "Rebill the estimate",
    "earlier": "Bill it",
    "cycle": "Choose its cycle",
}


class RunScreen(Screen):
    menu_key = "Ctrl+1"

    def __init__(self, shell: Window, month: RevenueMonth | None = None) -> None:
        super().__init__(shell, "Cycle run")
        self.result: RunResult | None = None
        self._listed: list[Outcome] = []
        self._held_back: set[int] = set()
        self._cycles = rounds.list_cycles(self.desk)
        self.form, self.checklist, self._detail = FormView(self._sections), BillView("Checklist"), label(role="muted")
        self.form.setFixedHeight(78)
        self.table = Table(
            "Accounts", Column("Account", 84), Column("Name", 190), Column("Bill", 100, True), Column("Remarks")
        )
        left = column(card(self.form, margin=8), card(self.checklist), spacing=8, grow=1)
        self.body.addLayout(row(left, card(self.table, self._detail, margin=8, grow=0), spacing=8, stretch=(3, 7)))
        self.action("Issue the bills", "Ctrl+Enter", self._issue, primary=True)
        self._fix = self.action("Open", "Enter", self.table.choose)
        self._hold = self.action("Hold back", "Ctrl+B", self._hold_back)
        self.action("Trial again", "Ctrl+R", self._try)
        self.action("Print the bills", "Ctrl+P", self._print)
        self.action("Cycles", "Ctrl+G", lambda: shell.go(CyclesScreen(shell)))
        self.form.load({"month": (month or RevenueMonth.of(self.desk.today())).label})
        self.form.edited.connect(self._forget)
        self.form.finished.connect(lambda: shell.guard(self._try))
        self.table.moved.connect(self._show_outcome)
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._go_to_fix(self._listed[place])))
        self._forget()
        self._try()

    def _sections(self, form: Form) -> list[Section]:
        cycles = ((cycle.name, f"{cycle.name}  ({words.count(size, 'account')})") for cycle, size in self._cycles)
        return [
            Section(
                "",
                (
                    Field("month", "Revenue month", "short"),
                    Field("cycle", "Cycle", "choice", (("", "All cycles"), *cycles)),
                ),
            )
        ]

    def _asked(self) -> tuple[RevenueMonth, str]:
        return typed.parse_month(self.form.values()["month"]), self.form.values()["cycle"]

    def begin(self) -> None:
        self.form.focus()

    def refresh(self) -> None:
        self._cycles = rounds.list_cycles(self.desk)
        self.form.redraw()
        self._try()

    def stopped(self) -> None:
        self._forget()
        self.notices.say("Stopped. Any bills already issued stay, and the next run bills only what is left.")

    def _forget(self) -> None:
        self.shell.work.stop(everything=False)
        self.result, self._listed = None, []
        self.name("Cycle run", "A trial prices every bill and stores nothing.")
        self.checklist.show_words("Choose the month and the cycle, and press Enter for the trial.")
        self._list()

    def _try(self) -> None:
        trial = partial(billing_run.trial_run, self.desk, *self._asked())
        self.work_soon("Trial run", lambda progress: trial(progress=progress).tallied(), self._show)

    def _show(self, result: RunResult) -> None:
        self.result = result
        self._listed = result.worst_first
        self.name("Cycle run", result.summary)
        self.checklist.show_panels([result.checklist])
        self._list()
        self.table.setFocus()

    def _cells(self, each: Outcome) -> tuple[str, ...]:
        held = each.fix or each.account_id in self._held_back
        return (
            each.account,
            each.name,
            "Held" if held else dollars(each.cents or 0),
            each.says if each.fix or not held else "Held back.",
        )

    def _list(self) -> None:
        self._detail.setText("Nothing is left to bill." if self.result else "")
        self._fix.setVisible(bool(self._listed))
        self._hold.hide()
        self.table.show_records(self._listed, self._cells, max(self.table.current, 0))

    def _show_outcome(self, place: int) -> None:
        each = self._listed[place]
        self._detail.setText(each.says)
        self._fix.rename(_FIX_WORDS.get(each.kind, "Open"))
        self._hold.setVisible(not each.fix and not (self.result and self.result.run_id))
        self._hold.rename("Let it go out" if each.account_id in self._held_back else "Hold back")

    def _hold_back(self) -> None:
        each = self._listed[place := self.table.current]
        self._held_back ^= {each.account_id}
        self.table.replace_row(place, self._cells(each))
        self._show_outcome(place)

    def _go_to_fix(self, each: Outcome) -> None:
        shell, unissued = self.shell, not (each.fix or (self.result and self.result.run_id))
        if each.kind == "factor":
            _, month, key = each.fix.split(" ", 2)
            shell.go(FactorsScreen(shell, RevenueMonth(month), key))
        elif each.kind in ("read", "estimate", "earlier", "held_back") or unissued:
            shell.go(ReadScreen(shell, each.account_id))
        else:
            shell.go((EditAccountScreen if each.kind == "cycle" else AccountScreen.of)(shell, each.account_id))

    def _issue(self) -> None:
        shell, desk, trial = self.shell, self.desk, self.result
        shell.work.refuse_if_busy()
        if trial is None or trial.run_id:
            raise Refusal("Bills are issued from a trial. Press Ctrl+R for one, and look it over.")
        held_back = frozenset(self._held_back)

        def ended(result: RunResult) -> None:
            if shell.current is self:
                self._held_back.clear()
                self._show(result)
            shell.current.notices.say(f"The run is done. {result.summary}")

        shell.work.run(
            f"Issuing the bills of {trial.month.label}",
            lambda progress: billing_run.run_cycle(
                desk, trial.month, trial.cycle, held_back, progress, shell.work.remark
            ).tallied(),
            ended,
            outlives_screen=True,
        )

    def _print(self) -> None:
        self.shell.go(BatchScreen(self.shell, *self._asked()))


class CyclesScreen(ListForm[tuple[Cycle, int]]):
    def __init__(self, shell: Window) -> None:
        columns = (
            Column("Cycle", 90),
            Column("Read on day", 104, True),
            Column("Revenue month is that of"),
            Column("Accounts", 90, True),
        )
        super().__init__(shell, "Cycles", "A cycle's accounts are read and billed together.", *columns)
        self.refresh()

    def records(self) -> list[tuple[Cycle, int]]:
        return rounds.list_cycles(self.desk)

    def cells(self, record: tuple[Cycle, int]) -> Sequence[str]:
        cycle, size = record
        return cycle.name, str(cycle.read_day or "Varies"), rounds.MONTH_OF[cycle.month_of], f"{size:,}"

    def form_of(self, record: tuple[Cycle, int] | None) -> Form:
        return rounds.cycle_form(record[0] if record else None)

    def sections(self, form: Form) -> list[Section]:
        return rounds.cycle_sections(self.chosen[0] if self.chosen else None)

    def store(self, form: Form) -> None:
        rounds.save_cycle(self.desk, self.chosen[0] if self.chosen else None, form)
