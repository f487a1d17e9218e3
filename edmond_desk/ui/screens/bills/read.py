"""One account's reads, with the bill worked out beside them as she types."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING
from uuid import uuid4

from PySide6.QtCore import QTimer

from edmond_desk.desk.bills.issue import issue_bill
from edmond_desk.desk.bills.live_bill import LiveBill, Trial
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.corrections import true_up
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.reads import account_reads
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.screens.advisor.compare import compare
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.screens.rates.factors import FactorsScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import Level, Notices, card, column, label, row
from edmond_desk.values.figures import money
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_PAUSE_MS = 500


class LiveBillScreen(FormScreen):
    def __init__(self, shell: Window, account_id: int, title: str, kind: type[LiveBill] = LiveBill) -> None:
        self._live, self.trial, self._request = kind(shell.desk, account_id), Trial(), uuid4().hex
        self._tried: Form | None = None
        self._typing = ""
        self.total, self.flags, self.view = label(role="banner", wrap=False), Notices(), BillView("The bill so far")
        self._heading, self._schedule = label(role="heading"), label(role="hint")
        top = row(column(self._heading, self._schedule, None, spacing=0), self.total, stretch=(1,))
        super().__init__(shell, title, self._live.file.heading, card(top, self.flags, self.view, grow=2))
        self.account_id = account_id
        self.total.setAccessibleDescription("This bill's charges")
        self.action("Preview", "Ctrl+P", self._preview)
        self._factor = self.action("Enter the factor", "Ctrl+G", self._enter_factor)
        self._gap = self.action("Fill the gap", "Ctrl+B", self._fill_gap)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._stop_typing)
        self.form.editing.connect(self._start_typing)
        self.form.edited.connect(self._show_trial)
        self.form.entered.connect(self._stop_typing)
        self.form.focused.connect(self._stop_typing)
        self.fill()
        self.place = next((key for key in self.form.rows if key.startswith("read.")), "")

    def last_edit(self) -> str:
        return str(self._live.file.last_edit)

    def fill(self) -> None:
        self.load(self._live.stored_form(), self._live.file.next_start)
        self._show_trial()

    def refresh(self) -> None:
        self._live, self._tried = type(self._live)(self.desk, self._live.file.account.id), None
        self.form.redraw()
        self._show_trial()
        self.catch_up()

    def sections(self, form: Form) -> list[Section]:
        if form != self._tried:
            self._tried, self.trial = form, self._live.attempt(form)
        return self._live.sections(self.trial, self._typing)

    def _start_typing(self, key: str) -> None:
        """Half a read is nearly always too low, so its warnings wait for a pause or the next field."""
        self._typing = key
        self._pause.start()

    def _stop_typing(self) -> None:
        if self._typing:
            self._typing = ""
            self.form.redraw()
            self._show_trial()

    def _show_trial(self) -> None:
        trial, draft = self.trial, self.trial.draft
        errors = {key: message for key, message in trial.errors.items() if key != self._typing}
        notices: list[tuple[Level, str]] = [("error", message) for message in self.form.show_errors(errors)]
        notices += [("error", trial.held)] if draft and trial.held else []
        self.flags.show_all([*notices, *(("warning", flag) for flag in trial.flags)])
        self._factor.setVisible(trial.needs_factor is not None)
        self._gap.setVisible(trial.has_gap)
        self.total.setText("" if trial.total is None else money(trial.total))
        month = f"{trial.month.label} bill" if trial.month else "The bill"
        self._heading.setText(f"{month}, without the missing factor" if trial.needs_factor else month)
        self._schedule.setText(draft.bill.schedule if draft else "")
        if draft:
            self.view.show_bill(draft.bill)
        else:
            self.view.show_words(trial.held)

    def refuse(self, refusal: Refusal) -> None:
        self._stop_typing()
        super().refuse(refusal)

    def _preview(self) -> None:
        if not self.trial.pages:
            raise Refusal(self.trial.held, fields=self.trial.errors)
        document = pdfs.preview_document(self.desk, self.trial.pages)
        self.shell.go(DocumentScreen(self.shell, document, self.account_id))

    def _fill_gap(self) -> None:
        from edmond_desk.ui.screens.imports.tools import GapScreen  # It brings the file readers.

        if self.trial.period:
            self.shell.go(GapScreen(self.shell, self._live.file.account.id, self.trial.period))

    def _enter_factor(self) -> None:
        if self.trial.needs_factor:
            self.shell.go(FactorsScreen(self.shell, *self.trial.needs_factor))


class ReadScreen(LiveBillScreen):
    save_as = ("Issue the bill", "Ctrl+Enter")

    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Read and bill")
        self.action("Keep the reads, bill later", "Ctrl+S", self._keep)
        self.action("Estimate", "Ctrl+T", self._estimate)
        self.action("Compare rates", "F5", lambda: compare(shell, account_id, self.form.values()))

    def _show_trial(self) -> None:
        super()._show_trial()
        self.save_button.rename("Rebill the estimate" if self.trial.needs_true_up else self.save_as[0])

    def save(self, form: Form) -> None:
        account_id = self._live.file.account.id
        if self.trial.needs_true_up:
            account_reads.save_reads(self.desk, account_id, form)
            self.shell.go(to.CorrectionReview(true_up.SettleEstimates(account_id), self._settled))
            return
        try:
            bill_id = issue_bill(self.desk, account_id, form, self._request, self.trial.total)
        except Refusal:
            with suppress(Refusal):  # The first says more, as when the connection is lost.
                self.refresh()
            raise
        self.saved()
        screen = DocumentScreen(self.shell, pdfs.issued_document(self.desk, bill_id, copy=False), self.account_id)
        self.shell.go(screen, "The bill is issued.", instead=True)

    def _settled(self) -> None:
        self.saved()
        self.fill()

    def _keep(self) -> None:
        waiting = account_reads.save_reads(self.desk, self._live.file.account.id, self.form.values()).file.waiting_days
        self.done("The reads are kept." if waiting else "No read is waiting to be billed.")

    def _estimate(self) -> None:
        if self.trial.period is None:
            raise Refusal(self.trial.held, fields=self.trial.errors)
        self.form.load(self._initial, {**self.unsaved(), **account_reads.estimates(self._live.file, self.trial.period)})
        self._show_trial()
        self.form.focus("reason")
