"""Enter Read: one account's reads, with the bill beside them."""

from contextlib import suppress

from edmond_desk.desk.bills.issue import BillIssued, IssueBill, issue_bill
from edmond_desk.desk.bills.live_bill import LiveBill
from edmond_desk.desk.core.forms import Form
from edmond_desk.desk.corrections.true_up import SettleEstimates
from edmond_desk.desk.mail.outbox_work import emails_of
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.pricing.metered_usage import opening_key, register_key
from edmond_desk.desk.reads.account_reads import ReadsSaved, save_reads
from edmond_desk.desk.reads.read_form import read_reads
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.live_bill import LiveBillScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC


class ReadScreen(LiveBillScreen[LiveBill]):
    save_title = "Issue Bill"

    def __init__(self, shell: Shell, account_id: int) -> None:
        live = LiveBill(shell.desk, account_id)
        live.file.refuse_if_closed()
        super().__init__(shell, "Enter Read", live)
        self.offer(actions.SAVE, self._save_for_later, "Save Without Billing")
        if live.file.meters:
            self.offer("Estimate", self._estimate)
            self.offer_more("Order a Re-Read", lambda: shell.go(to.OrderEntry(account_id)))
        if live.file.first.key == ELECTRIC:
            self.offer(actions.COMPARE_RATES, lambda: shell.go(to.RateComparison(account_id, self.form.values())))
        self.fill()
        registers = ((meter, name) for meter in live.file.meters_in_service for name in meter.registers)
        keys = (key for register in registers for key in (opening_key(*register), register_key(*register)))
        typed = self.form.values()
        self.place = min((key for key in keys if key in self.form.rows), key=lambda key: bool(typed[key]), default="")

    def show_trial(self) -> None:
        super().show_trial()
        self.save_button.rename("Rebill the Estimate" if self.trial.needs_true_up else self.save_title)

    def save(self, form: Form) -> None:
        desk, reads = self.desk, read_reads(form, self.live.file)
        if self.trial.needs_true_up:
            self.write(lambda: save_reads(desk, reads), self._review_estimates)
        else:
            command = IssueBill(self.request, reads, self.trial.total)
            self.write(lambda: issue_bill(desk, command), self._issued)

    def refuse(self, refusal: Refusal) -> None:
        if not refusal.fields:  # A factor or a tax may have changed behind the form.
            with suppress(Refusal):  # The first says more, as when the connection is lost.
                self.refresh()
        super().refuse(refusal)

    def _issued(self, issued: BillIssued) -> None:
        self.saved()
        document = pdfs.issued_document(self.desk, issued.bill_id, copy=False)
        said = "The bill is issued."
        if any(email.bill_id == issued.bill_id for email in emails_of(self.desk, self.account_id)):
            said += " It is waiting in the outbox. To e-mail it, choose Send E-mail in the Billing menu."
        self.shell.go(to.DocumentView(document), said, instead=True)

    def _review_estimates(self, _: ReadsSaved) -> None:
        self.saved()
        self.shell.go(to.CorrectionReview(SettleEstimates(self.account_id), lambda: None))

    def _save_for_later(self) -> None:
        desk, reads = self.desk, read_reads(self.form.values(), self.live.file)
        self.write(lambda: save_reads(desk, reads), self._saved_for_later)

    def _saved_for_later(self, saved: ReadsSaved) -> None:
        self.done(
            "The reads are saved and are waiting to be billed."
            if saved.are_waiting
            else "No read is waiting to be billed."
        )

    def _estimate(self) -> None:
        if self.trial.period is None:
            raise Refusal(self.trial.held, fields=self.trial.errors)
        self.form.load(
            self._initial, {**self.unsaved(), **self.live.estimated_form(self.trial.period, self.form.values())}
        )
        self.show_trial()
        self.keep_draft()
        self.form.focus("reason")
