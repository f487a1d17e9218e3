"""Payments that came with no known account, and what became of them."""

from collections.abc import Callable
from functools import partial

from edmond_desk.desk.core.forms import REASON, Form, Section
from edmond_desk.desk.money.suspense import items, suspense_form
from edmond_desk.ledger.tender import tendered
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars


class SuspenseScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, actions.SUSPENSE.title)
        self._items: list[items.SuspenseItem] = []
        self.table = Table(
            "Payments in suspense",
            Column("Received", 110),
            Column("Amount", 100, figures=True),
            Column("Paid by", 150),
            Column("What the file said"),
            Column("Status", 240),
            empty="When a lockbox or processor file has a payment for an unknown account, it waits here.",
        )
        self.body.addWidget(card(self.table, margin=6), 1)
        self._assign = self.offer("Assign to an Account", partial(self._open, AssignScreen), primary=True)
        self._refund = self.offer("Refund", partial(self._open, SuspenseRefundScreen))
        self._return = self.offer("Put Back in Suspense", partial(self._open, PutBackScreen))
        self.offer(actions.IMPORT, lambda: shell.go(to.FileImport()), "Import a Payment File")
        self.table.moved.connect(self._arrange)
        self.table.chosen.connect(lambda _: self._assign.click())
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._items = items.list_suspense(self.desk)
        self.name(actions.SUSPENSE.title, items.waiting_text(self._items) or "No payment is waiting for an account.")
        self.table.show_records(self._items, _cells)
        self._arrange(self.table.current)

    def _arrange(self, place: int) -> None:
        item = self._items[place] if place >= 0 else None
        for button in (self._assign, self._refund):
            button.setEnabled(bool(item and not item.settled))
        self._return.setEnabled(bool(item and (item.is_assigned or item.is_refunded)))

    def _open(self, kind: "type[_ItemScreen]") -> None:
        self.shell.push(kind(self.shell, self._items[self.table.current]))


def _cells(item: items.SuspenseItem) -> tuple[str, ...]:
    entry = item.entry
    return cells.day(entry.day), dollars(item.cents), tendered(entry.tender, entry.reference), entry.memo, item.status


class _ItemScreen(FormScreen):
    heading = ""

    def __init__(self, shell: Shell, item: items.SuspenseItem) -> None:
        self.entry_id = item.entry.id
        about = f"{dollars(item.cents)}, received on {words.day(item.entry.day)}. {item.entry.memo}."
        super().__init__(shell, self.heading, about)
        self.load({}, self.entry_id)

    def store(self, work: Callable[[], items.SuspenseChanged]) -> None:
        self.write(work, lambda result: self.done(result.message))


class AssignScreen(_ItemScreen):
    heading, save_title = "Assign to an Account", "Post the Payment"

    def sections(self, form: Form) -> list[Section]:
        return suspense_form.assign_sections(self.desk, form)

    def save(self, form: Form) -> None:
        command = suspense_form.read_assign(self.desk, form, self.entry_id, self.request)
        self.store(partial(items.assign_suspense, self.desk, command))


class SuspenseRefundScreen(_ItemScreen):
    heading, save_title = "Refund from Suspense", "Record the Refund"

    def sections(self, form: Form) -> list[Section]:
        return suspense_form.refund_sections()

    def save(self, form: Form) -> None:
        command = suspense_form.read_refund(form, self.entry_id, self.request)
        self.store(partial(items.refund_suspense, self.desk, command))


class PutBackScreen(_ItemScreen):
    heading, save_title = "Put Back in Suspense", "Put It Back"

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (REASON,))]

    def save(self, form: Form) -> None:
        command = suspense_form.read_return(form, self.entry_id, self.request)
        self.store(partial(items.return_to_suspense, self.desk, command))
