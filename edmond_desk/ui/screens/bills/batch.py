"""A month's bills in mailing order, printed or saved from any one of them on."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Field, Form, Section
from edmond_desk.desk.cycle import batch
from edmond_desk.desk.output.pdfs import issued_document
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import card, row
from edmond_desk.ui.widgets.printer import ask_printer, print_documents, saved_as
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class BatchScreen(Screen):
    def __init__(self, shell: Window, month: RevenueMonth, cycle: str) -> None:
        super().__init__(shell, f"Print the bills of {month.label}" + f", cycle {cycle}" * bool(cycle))
        self._month, self._cycle, self._runs = month, cycle, batch.runs_of(self.desk, month)
        self._listed: list[batch.Mailing] = []
        self.form = FormView(self._sections)
        self.table = Table(
            "Bills in order",
            Column("Place", 64, True),
            Column("Bill", 84),
            Column("Account", 84),
            Column("Name"),
            Column("ZIP", 96),
            Column("Route", 64),
        )
        self.body.addLayout(row(card(self.form, margin=10), card(self.table, margin=6), spacing=8, stretch=(5, 6)))
        self.action("Print from this bill on", "Ctrl+P", self._print, primary=True)
        self.action("Save as PDF from this bill on", "Ctrl+S", self._save)
        self.action("See this bill", "Enter", self.table.choose)
        newest = next((str(each.id) for each in self._runs if cycle in ("", each.cycle)), "")
        self.form.load({"run": newest})
        self.form.edited.connect(lambda key: self._find() if key == "first" else self._load())
        self.form.finished.connect(self.table.setFocus)
        self.table.moved.connect(self._count)
        self.table.chosen.connect(self._see)
        self._load()

    def _sections(self, form: Form) -> list[Section]:
        runs = (
            *((str(each.id), batch.run_title(each)) for each in self._runs),
            ("", "All of the month's, counter bills too"),
        )
        fields = (
            Field("run", "Bills", "choice", runs),
            Field("order", "In the order of", "choice", tuple(batch.ORDERS.items())),
            Field(
                "first", "Start at account", "short", hint="After a jam: the account number on the first bill spoiled."
            ),
        )
        return [Section("The batch", fields)]

    def begin(self) -> None:
        self.form.focus()

    def _load(self) -> None:
        desk, form = self.desk, self.form.values()
        self._show([], "")
        self.work_soon(
            "Putting the bills in order",
            lambda _: batch.mailings(desk, self._month, self._cycle, int(form["run"] or 0), form["order"]),
            self._show,
        )

    def refresh(self) -> None:
        if not self._listed:  # Leaving stopped the loading.
            self._load()

    def _show(self, listed: list[batch.Mailing], if_none: str = "No bill has been issued for this month yet.") -> None:
        def cells(place: int) -> tuple[str, ...]:
            each = listed[place]
            return f"{place + 1:,}", f"{each.bill_id:07}", each.account, each.name, each.zip, each.route

        self._listed = listed
        self.name(self.title.text(), if_none)
        self.table.show_records(range(len(listed)), cells)
        self._find()

    def _find(self) -> None:
        first = self.form.values()["first"]
        with suppress(Refusal):  # She may be half way through typing it.
            self.table.move_to(len(self._listed) - len(batch.resumed(self._listed, first)) if first.strip() else 0)

    def _count(self, place: int) -> None:
        left = words.count(len(self._listed) - place, "bill")
        self.name(
            self.title.text(),
            f"{left} to print" + (f", from number {place + 1:,} of {len(self._listed):,}." if place else "."),
        )

    def _rest(self) -> list[batch.Mailing]:
        if not self._listed:
            self.shell.work.refuse_if_busy()
            raise Refusal("There is no bill to print. Issue the run first.")
        if first := self.form.values()["first"].strip():
            batch.resumed(self._listed, first)  # A mistyped number must not print the whole batch again.
        return self._listed[self.table.current :]

    def _see(self, place: int) -> None:
        each = self._listed[place]
        self.shell.go(DocumentScreen(self.shell, issued_document(self.desk, each.bill_id, copy=False), each.account_id))

    def _print(self) -> None:
        shell, desk, rest = self.shell, self.desk, self._rest()
        if printer := ask_printer(self, f"bills-{self._month}", is_mail=True, page_ranges=False):
            shell.work.run(
                "Printing the bills",
                lambda progress: print_documents(batch.documents(desk, rest, progress), printer, progress),
                lambda printed: shell.current.notices.say(printed.message),
                outlives_screen=True,
            )

    def _save(self) -> None:
        shell, desk, rest = self.shell, self.desk, self._rest()
        if path := ask_where(self, f"bills-{self._month}.pdf", "pdf"):
            shell.work.run(
                "Making the PDF",
                lambda progress: batch.save_batch(desk, rest, path, progress),
                lambda saved: shell.current.notices.say(saved_as(saved)),
                outlives_screen=True,
            )
