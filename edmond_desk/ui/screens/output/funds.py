"""Each fund's journal codes, and the order in which the funds are paid."""

from functools import partial

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.reports.journal_code_form import code_sections, read_journal_codes
from edmond_desk.desk.reports.journal_codes import JournalCodesSet, journal_codes, set_journal_codes
from edmond_desk.desk.reports.payment_order import PaymentOrderSet, payment_order, set_payment_order
from edmond_desk.desk.reports.payment_order_form import order_form, order_sections, read_payment_order
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import card
from edmond_desk.values import words
from edmond_desk.values.services import label_of


class JournalCodesScreen(FormScreen):
    split = 1
    save_title = "Save Codes"

    def __init__(self, shell: Shell) -> None:
        self._codes = journal_codes(shell.desk)
        self._fund = next(iter(self._codes))
        about = "Enter each account's code in your accounting system. The journal reports show the codes."
        super().__init__(shell, actions.JOURNAL_CODES.title, about)
        if len(self._codes) > 1:
            field = Field("fund", "Fund", FieldKind.CHOICE, tuple((fund, label_of(fund)) for fund in self._codes))
            self.chooser = FormView(lambda _: [Section("", (field,))], split=1)
            self.chooser.setFixedHeight(44)
            self.body.insertWidget(0, card(self.chooser, margin=6))
            self.body.setStretch(1, 1)
            self.chooser.load({"fund": self._fund})
            self.chooser.edited.connect(lambda: self._show(self.chooser.values()["fund"]))
            self.offer("Order of Payment", lambda: shell.push(PaymentOrderScreen(shell)))
        self._show(self._fund)

    def _show(self, fund: str) -> None:
        """What was typed for another fund is kept as its draft."""
        self.keep_draft()
        self._fund = fund
        self.load(self._codes[fund], fund)

    def sections(self, form: Form) -> list[Section]:
        return code_sections(self._fund)

    def save(self, form: Form) -> None:
        self.write(partial(set_journal_codes, self.desk, read_journal_codes(form, self._fund)), self._show_saved)

    def _show_saved(self, result: JournalCodesSet) -> None:
        changed = f"{words.count(result.changed, 'journal code')} changed"
        if len(self._codes) == 1:
            self.done(f"{changed}.")
            return
        self.saved()
        self._codes = journal_codes(self.desk)
        self._show(self._fund)
        self.notices.say(f"{changed} in the {words.lower(label_of(self._fund))} fund.")


class PaymentOrderScreen(FormScreen):
    save_title = "Save Order"

    def __init__(self, shell: Shell) -> None:
        self._order = payment_order(shell.desk)
        about = "Money always pays the oldest bill first. This decides how it is shared within a bill."
        super().__init__(shell, "Order of Payment", about)
        self.load(order_form(self._order))

    def sections(self, form: Form) -> list[Section]:
        return order_sections(self._order, form)

    def save(self, form: Form) -> None:
        self.write(partial(set_payment_order, self.desk, read_payment_order(form, self._order)), self._show_saved)

    def _show_saved(self, result: PaymentOrderSet) -> None:
        self.done(f"From now on, a partial payment pays {result.order}. Earlier payments do not change.")
