"""Posts a fee, an adjustment, a refund, a write-off or a transfer, or reverses an entry."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.money.adjustment_form import adjustment_sections, balance_after, read_adjustment
from edmond_desk.desk.money.adjustments import REFUNDS, AdjustmentPosted, PostAdjustment, post_adjustment
from edmond_desk.desk.money.cashiering.reversal_form import read_reversal, reversal_sections
from edmond_desk.desk.money.cashiering.reversals import EntryReversed, returned_letters, reverse_entry, to_reverse
from edmond_desk.desk.money.fees import list_fees
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import AccountStanding
from edmond_desk.values.figures import dollars, money, total

REVERSALS = {
    EntryKind.RETURNED: "Returned Payment",
    EntryKind.WAIVER: "Waive Charge",
    EntryKind.REVERSAL: "Reverse Entry",
}
_OUTCOMES = {
    EntryKind.RETURNED: "The payment is recorded as returned.",
    EntryKind.WAIVER: "The charge is waived.",
    EntryKind.REVERSAL: "The entry is reversed.",
}


class AdjustmentScreen(AccountForm):
    needs_intervals = False
    save_title = "Post"

    def __init__(self, shell: Shell, account_id: int) -> None:
        self._fees, self.standing = list_fees(shell.desk), AccountStanding()
        super().__init__(shell, account_id, actions.ADJUSTMENT.title, self.standing)
        self.form.edited.connect(self._show)
        self.load({})
        self._show()

    def sections(self, form: Form) -> list[Section]:
        return adjustment_sections(self.desk, self.file, self._fees, form)

    def refresh(self) -> None:
        self._fees = list_fees(self.desk)
        super().refresh()
        self._show()

    def _show(self) -> None:
        self.standing.show_account(self.file, self.office.today)
        self.standing.show_balance("Balance after posting", balance_after(self.file, self._fees, self.form.values()))

    def save(self, form: Form) -> None:
        desk, command = self.desk, read_adjustment(self.desk, form, self.account_id, self.request)
        self.write(lambda: post_adjustment(desk, command), partial(self._posted, command))

    def _posted(self, command: PostAdjustment, posted: AdjustmentPosted) -> None:
        message = f"{dollars(posted.amount_cents)} is posted."
        if posted.recovered_cents:
            message += f" {dollars(posted.recovered_cents)} that had been written off is recovered."
        if command.kind in REFUNDS:
            self.saved()
            self.shell.go(to.ReceiptView(posted.entry_id), message, instead=True)
        else:
            self.done(message)


class ReversalScreen(AccountForm):
    needs_intervals = False
    save_title = "Post"

    def __init__(self, shell: Shell, account_id: int, entry_id: int, kind: EntryKind) -> None:
        self._parts = to_reverse(shell.desk, shell.overview(account_id).file, entry_id)
        self._entry, self._kind = self._parts[0][1], kind
        self._fees, self.standing = list_fees(shell.desk), AccountStanding()
        super().__init__(shell, account_id, REVERSALS[kind], self.standing)
        self.load({}, entry_id, kind.value)
        self._show()

    def sections(self, form: Form) -> list[Section]:
        return reversal_sections(self._parts, self._kind, self._fees)

    def refresh(self) -> None:
        super().refresh()
        self._show()

    def _show(self) -> None:
        self.standing.show_account(self.file, self.office.today)
        self.standing.key_figure.show_figure(
            "Amount to reverse", money(total(amount_of(entry) for _, entry in self._parts))
        )

    def save(self, form: Form) -> None:
        desk, command = self.desk, read_reversal(form, self.account_id, self._entry.id, self._kind, self.request)
        self.write(lambda: reverse_entry(desk, command), self._reversed)

    def _reversed(self, result: EntryReversed) -> None:
        message = f"{_OUTCOMES[self._kind]} The balance is now {dollars(result.balance_cents)}."
        message += "".join(f" Account {number} is now cash only." for number in result.cash_only)
        if result.letter_ids:
            self.saved()
            self.shell.go(to.DocumentView(returned_letters(self.desk, result)), message, instead=True)
        else:
            self.done(message)
