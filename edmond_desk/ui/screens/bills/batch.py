"""Print Bills: a month's bills in mailing order, printed or saved from any one of them on."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.cycle import batch, cycles
from edmond_desk.desk.cycle.batch import Mailing, MailOrder, PaperBatch
from edmond_desk.desk.output.pdfs import issued_document
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Tile, card, column, row
from edmond_desk.ui.widgets.printer import ask_printer, print_documents, saved_as
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.office.utility import Run
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal

_ABOUT = "The bills print in this order, each starting a new sheet."
_ORDERS = ((MailOrder.ZIP, "ZIP code"), (MailOrder.ROUTE, "Route"))


class PrintBillsScreen(Screen):
    def __init__(self, shell: Shell, month: RevenueMonth | None = None, cycle: str = "") -> None:
        super().__init__(shell, actions.PRINT_BILLS.title, _ABOUT)
        self._month = month or RevenueMonth.of(self.desk.today())
        self._cycles = [listed.cycle.name for listed in cycles.list_cycles(self.desk)]
        self._runs: list[Run] = []
        self._listed: list[Mailing] = []
        self.form, self._count = FormView(self._sections), Tile("Bills to print")
        columns = (Column("No.", 60, True), Column("Bill", 84), Column("Account", 84), Column("Name"))
        self.table = Table("Bills in order", *columns, Column("ZIP", 96), Column("Route", 64), fixed_order=True)
        choices = column(self._count, card(self.form, margin=10), grow=1)
        self.body.addLayout(row(choices, card(self.table, margin=6), stretch=(5, 6)))
        self._print_button = self.offer(actions.PRINT, self._print, primary=True)
        self._need_bills = (
            self._print_button,
            self.offer(actions.SAVE_PDF, self._save),
            self.offer("Start at Selected Bill", self._start_at_selected),
            self.offer("View the Bill", self.table.choose),
        )
        self._outbox = self.offer(actions.OUTBOX)
        self.form.load({"month": self._month.label, "cycle": cycle})
        self.form.edited.connect(lambda key: shell.guard(lambda: self._edited(key)))
        self.form.finished.connect(self._print_button.setFocus)
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._view(place)))
        self._choose_newest_run()

    def begin(self) -> None:
        self.form.focus()

    def refresh(self) -> None:
        """A correction may have replaced a bill meanwhile."""
        self._runs = batch.runs_of(self.desk, self._month)
        self.form.redraw()
        self._load(keep_place=True)

    def _sections(self, form: Form) -> list[Section]:
        runs = [(str(run.id), batch.run_title(run)) for run in self._runs]
        hint = "After a paper jam, enter the account number on the first bill that did not print."
        fields = (
            Field("month", "Revenue month", FieldKind.MONTH),
            Field("cycle", "Cycle", FieldKind.CHOICE, (("", "All cycles"), *((name, name) for name in self._cycles))),
            Field("run", "Bills", FieldKind.CHOICE, (*runs, ("", "All bills for the month, including counter bills"))),
            Field("order", "Sort by", FieldKind.CHOICE, _ORDERS),
            Field("first", "Start at account", FieldKind.SHORT, hint=hint),
        )
        return [Section("", fields)]

    def _edited(self, key: str) -> None:
        if key == "first":
            self._show_start()
        elif key in ("month", "cycle"):
            self._choose_newest_run()
        else:
            self._load()

    def _choose_newest_run(self) -> None:
        form = self.form.values()
        with suppress(Refusal):  # It may be half typed, which `_load` says.
            self._month = typed.parse_month(form["month"])
        self._runs = batch.runs_of(self.desk, self._month)
        self.form.redraw()
        self.form.put("run", next((str(run.id) for run in self._runs if form["cycle"] in ("", run.cycle)), ""))

    def _load(self, keep_place: bool = False) -> None:
        form = self.form.values()
        self.shell.work.stop_for(self)
        try:
            month = typed.parse_month(form["month"])
        except Refusal:
            self._show(PaperBatch([]), "Enter the revenue month, such as December 2026.")
            return
        if not keep_place:
            self._show(PaperBatch([]), "Sorting the bills…")
        load = partial(
            batch.paper_batch, self.desk, month, form["cycle"], int(form["run"] or 0), MailOrder(form["order"])
        )
        if_none = f"No bills have been issued for {month.label}."
        self.run("Sorting the bills", load, lambda paper: self._show(paper, if_none))

    def _show(self, paper: PaperBatch, if_none: str) -> None:
        def cells(place: int) -> tuple[str, ...]:
            bill = listed[place]
            return f"{place + 1:,}", f"{bill.bill_id:07}", bill.account, bill.name, bill.zip, bill.route

        listed = paper.listed
        self.name(self.title.text(), f"{_ABOUT} {paper.left_out}".strip())
        self._outbox.setVisible(bool(paper.only_by_email))
        if listed and listed == self._listed:
            return
        self._listed, self.table.empty = listed, "All of these bills go by e-mail." if paper.only_by_email else if_none
        self.table.show_records(range(len(listed)), cells)
        for button in self._need_bills:
            button.setEnabled(bool(listed))
        self._show_start()

    def _to_print(self) -> Sequence[Mailing]:
        """A mistyped account is refused, or it would print the whole batch again."""
        first = self.form.values()["first"]
        return batch.resumed(self._listed, first) if first.strip() else self._listed

    def _show_start(self) -> None:
        try:
            count = len(self._to_print())
        except Refusal:  # It may be half typed.
            self._count.show_figure("–", "No bill is for that account")
            self._print_button.rename("Print")
            return
        skipped = len(self._listed) - count
        self._count.show_figure(f"{count:,}", f"From no. {skipped + 1:,} of {len(self._listed):,}" if skipped else "")
        self._print_button.rename(f"Print {words.count(count, 'Bill')}" if count else "Print")
        self.table.move_to(skipped)

    def _start_at_selected(self) -> None:
        self.form.put("first", self._listed[self.table.current].account)

    def _view(self, place: int) -> None:
        self.shell.go(to.DocumentView(issued_document(self.desk, self._listed[place].bill_id, copy=False)))

    def _print(self) -> None:
        shell, desk, bills = self.shell, self.desk, self._to_print()
        if printer := ask_printer(self, f"bills-{self._month}", is_mail=True, page_ranges=False):
            shell.work.start_lasting(
                "Printing the bills",
                lambda progress: print_documents(batch.documents(desk, bills, progress), printer, progress),
                lambda printed: shell.say(printed.message, printed.level),
            )

    def _save(self) -> None:
        shell, bills = self.shell, self._to_print()
        if path := ask_where(self, f"bills-{self._month}.pdf", "pdf"):
            save = partial(batch.save_batch, self.desk, bills, path)
            shell.work.start_lasting("Making the PDF", save, lambda saved: shell.say(saved_as(saved)))
