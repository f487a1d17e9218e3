"""Takes a payment at the counter."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Reader, Section
from edmond_desk.desk.money.cashiering.payment_form import change_cents, payment_form, payment_sections, read_payment
from edmond_desk.desk.money.cashiering.receipts import receipt
from edmond_desk.desk.money.payments import PaymentTaken, take_payment
from edmond_desk.ledger.tender import Tender
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import AccountStanding, KeyFigure
from edmond_desk.ui.widgets.parts import TextRole
from edmond_desk.values.figures import dollars


class PaymentScreen(AccountForm):
    needs_intervals = False
    save_title = "Post Payment"

    def __init__(self, shell: Shell, account_id: int) -> None:
        self.standing = AccountStanding(TextRole.CHANGE)
        super().__init__(shell, account_id, actions.TAKE_PAYMENT.title, self.standing)
        self.form.edited.connect(self._show)
        self.load(payment_form(self.file))
        self._show()

    def sections(self, form: Form) -> list[Section]:
        return payment_sections(self.file, self.office.today, form)

    def refresh(self) -> None:
        offered = payment_form(self.file)
        super().refresh()
        if payment_form(self.file) != offered:
            self.load(payment_form(self.file))
        self._show()

    def _show(self) -> None:
        form, show = self.form.values(), self.standing.key_figure.show_figure
        self.standing.show_account(self.file, self.office.today)
        amount = dollars(Reader(form).cents("amount"))
        if form["tender"] != Tender.CASH:
            show("Payment amount", amount, f"Paid by {form['tender']}.")
        elif (change := change_cents(form)) is None:
            show("Cash to collect", amount, "Enter the cash received to see the change due.")
        elif change < 0:
            show("Still to collect", dollars(-change), f"The cash received is less than {amount}.")
        else:
            show("Change due", dollars(change), f"From {dollars(Reader(form).cents('handed'))} in cash.")

    def save(self, form: Form) -> None:
        desk, command = self.desk, read_payment(form, self.account_id, self.desk.today(), self.request)
        self.write(lambda: take_payment(desk, command), partial(self._taken, change_cents(form)))

    def _taken(self, change: int | None, taken: PaymentTaken) -> None:
        self.saved()
        message = f"The payment of {dollars(taken.amount_cents)} is posted."
        if taken.recovered_cents:
            message += f" It recovered {dollars(taken.recovered_cents)} that had been written off."
        if change:
            self.shell.push(ChangeDueScreen(self.shell, self.account_id, taken, change), message, instead=True)
        else:
            self.shell.go(to.DocumentView(receipt(self.desk, self.account_id, taken.entry_id)), message, instead=True)


class ChangeDueScreen(Screen):
    """Keeps the change in sight while it is counted out."""

    account_id: int

    def __init__(self, shell: Shell, account_id: int, taken: PaymentTaken, change_cents: int) -> None:
        super().__init__(shell, actions.TAKE_PAYMENT.title)
        self.account_id, self._entry_id = account_id, taken.entry_id
        received = f"From {dollars(taken.amount_cents + change_cents)} in cash."
        self.key_figure = KeyFigure(TextRole.CHANGE)
        self.key_figure.show_figure("Change due", dollars(change_cents), received)
        self.body.addWidget(self.key_figure)
        self.body.addStretch(1)
        self._print = self.offer(actions.PRINT, self._show_receipt, "Print Receipt", primary=True)
        self.offer(actions.BACK, title="Done")

    def begin(self) -> None:
        self._print.setFocus()

    def _show_receipt(self) -> None:
        self.shell.go(to.DocumentView(receipt(self.desk, self.account_id, self._entry_id)), instead=True)
