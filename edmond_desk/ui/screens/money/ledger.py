"""An account's ledger, and the forms that post to it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.money import (
    adjustment_form,
    adjustments,
    fees,
    payment_form,
    payments,
    receipts,
    reversal_form,
    reversals,
    statements,
)
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.postings import Entry
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.accounts.details import AccountForm
from edmond_desk.ui.screens.accounts.notes import RecurringScreen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import card, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class LedgerScreen(Screen):
    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, "Ledger")
        self.account_id = self._id = account_id
        self.table = Table(
            "Entries",
            Column("Date", 106),
            Column("Entry"),
            Column("By", 84),
            Column("Amount", 104, True),
            Column("Balance", 104, True),
        )
        self.view = BillView("Where the account stands")
        self.body.addLayout(row(card(self.table, margin=6), card(self.view), spacing=8, stretch=(3, 1)))
        self.action("Payment", "Ctrl+M", lambda: shell.go(PaymentScreen(shell, account_id)), primary=True)
        self.action("Fee, adjustment or refund", "Ctrl+G", lambda: shell.go(AdjustScreen(shell, account_id)))
        self._reverse = self.action(
            "Reverse or waive", "Ctrl+R", lambda: shell.go(ReverseScreen(shell, account_id, self._entry.id))
        )
        self._paper = self.action("Its paper", "Enter", self.table.choose)
        self.action("Statement", "Ctrl+P", lambda: shell.go(StatementScreen(shell, account_id)))
        self.action("Recurring charges", "Ctrl+T", lambda: shell.go(RecurringScreen(shell, account_id)))
        self.table.chosen.connect(lambda: shell.guard(self._show_paper))
        self.refresh()

    @property
    def _entry(self) -> Entry:
        return self._rows[self.table.current].entry

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        office, file = open_file(self.desk, self._id, with_intervals=False)
        self._rows = statements.ledger_rows(file)[::-1]
        self.name("Ledger", file.heading + ("" if self._rows else "\nNothing has been posted yet."))
        self.view.show_panels([statements.standing_panel(office, file)])
        self.table.show_rows(
            [
                (
                    words.day(each.entry.day),
                    each.text + " (undone)" * each.undone,
                    each.entry.who,
                    each.amount,
                    dollars(each.balance),
                )
                for each in self._rows
            ]
        )
        for button in (self._reverse, self._paper):
            button.setVisible(bool(self._rows))

    def _show_paper(self) -> None:
        if receipts.has_receipt(entry := self._entry):
            document = receipts.receipt(self.desk, self._id, entry.id, copy=True)
        elif entry.bill_id:
            document = pdfs.issued_document(self.desk, entry.bill_id, copy=True)
        else:
            raise Refusal("This entry has no paper of its own. A statement shows it.")
        self.shell.go(DocumentScreen(self.shell, document, self._id))


class _MoneyForm(AccountForm):
    """With where the account stands beside it."""

    needs_intervals = False

    save_as = ("Post", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int, title: str) -> None:
        self.view = BillView("Where the account stands")
        super().__init__(shell, account_id, title, card(self.view))
        self.view.show_panels([statements.standing_panel(self.office, self.file), statements.latest_panel(self.file)])


class PaymentScreen(_MoneyForm):
    save_as = ("Take it, and give a receipt", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Payment")
        self.load(payment_form.payment_form(self.file))
        if alerts := self.file.alerts_on(self.office.today):
            self.notices.show_all(("warning", note.text) for note in alerts)

    def sections(self, form: Form) -> list[Section]:
        return payment_form.payment_sections(self.file, self.office.today, form)

    def save(self, form: Form) -> None:
        command = payment_form.read_payment(form, self.file.account.id, self.desk.today(), self.request)
        taken, change = payments.take_payment(self.desk, command), payment_form.change_cents(form)
        self.saved()
        screen = DocumentScreen(
            self.shell, receipts.receipt(self.desk, command.account_id, taken.entry_id), self.account_id
        )
        due = "" if change is None else f" Change: {dollars(change)}."
        self.shell.go(screen, f"{dollars(taken.amount_cents)} is posted.{due}", instead=True)


class AdjustScreen(_MoneyForm):
    def __init__(self, shell: Window, account_id: int) -> None:
        self._fees = fees.list_fees(shell.desk)
        super().__init__(shell, account_id, "Fee, adjustment or refund")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return adjustment_form.adjustment_sections(self.desk, self.file, self._fees, form)

    def save(self, form: Form) -> None:
        command = adjustment_form.read_adjustment(self.desk, form, self.file.account.id, self.request)
        self.done(f"{dollars(adjustments.post_adjustment(self.desk, command).amount_cents)} is posted.")


class ReverseScreen(_MoneyForm):
    def __init__(self, shell: Window, account_id: int, entry_id: int) -> None:
        self._fees, self._entry = (
            fees.list_fees(shell.desk),
            reversals.reversible(open_file(shell.desk, account_id)[1], entry_id),
        )
        super().__init__(shell, account_id, "Reverse or waive")
        self.load({}, entry_id)

    def sections(self, form: Form) -> list[Section]:
        return reversal_form.reversal_sections(self._entry, self._fees, form)

    def save(self, form: Form) -> None:
        command = reversal_form.read_reversal(form, self.file.account.id, self._entry.id, self.request)
        reversals.reverse_entry(self.desk, command)
        self.done("The reversal is posted.")


class StatementScreen(_MoneyForm):
    save_as = ("Make the statement", "Ctrl+P")

    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Statement")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return statements.statement_sections(self.office)

    def save(self, form: Form) -> None:
        document = statements.statement(self.desk, self.file.account.id, form)
        self.saved()
        self.shell.go(DocumentScreen(self.shell, document, self.account_id), instead=True)
