"""Takes a payment at the counter."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Reader, Section
from edmond_desk.desk.money.cashiering.counter_payment import (
    CounterPaymentTaken,
    TakeCounterPayment,
    take_counter_payment,
)
from edmond_desk.desk.money.cashiering.payment_form import (
    Payers,
    next_key,
    payment_form,
    payment_sections,
    read_payment,
    typed_payment,
)
from edmond_desk.desk.orders.at_the_counter import collection_orders, cutoff_advice, order_news
from edmond_desk.ledger.tender import TENDERS, Tender
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import AccountStanding, KeyFigure
from edmond_desk.ui.widgets.parts import Level, Notices, TextRole
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.orders import ServiceOrder


class PaymentScreen(AccountForm):
    needs_intervals = False
    save_title = "Post Payment"

    def __init__(self, shell: Shell, account_id: int) -> None:
        self.standing, self._payers = AccountStanding(TextRole.CHANGE), Payers(shell.desk)
        super().__init__(shell, account_id, actions.TAKE_PAYMENT.title, self.standing)
        self._advice, self._cutoff = cutoff_advice(self.desk, self.office, self.file), Notices()
        self.body.insertWidget(0, self._cutoff)
        self.offer("Add Account", self._add_account)
        self.offer("Split Payment", partial(self._add, "tender"))
        self.form.edited.connect(self._show)
        self.load(self._offered())
        self._show()

    def _offered(self) -> Form:
        return payment_form(self.file, self.office.today, self._advice.reconnect_cents)

    def sections(self, form: Form) -> list[Section]:
        return payment_sections(self._payers, self.file, self.office.today, form)

    def refresh(self) -> None:
        offered, self._payers = self._offered(), Payers(self.desk)
        super().refresh()
        self._advice = cutoff_advice(self.desk, self.office, self.file)
        if self._offered() != offered:
            self.load(self._offered())
        self._show()

    def _add(self, name: str) -> str:
        key = next_key(self.form.values(), name)
        self.form.redraw(self.form.values() | {key: ""})
        self.form.focus(key)
        return key

    def _add_account(self) -> None:
        number, key = self._payers.next_of_customer(self.file, self.form.values()), self._add("account")
        self.form.put(key, number)
        self.form.focus(key)

    def _show(self) -> None:
        payment = typed_payment(Reader(self.form.values()), self._payers, self.account_id, self.office.today)
        self._cutoff.say(self._advice.text, Level.ALERT)
        self.standing.show_account(self.file, self.office.today)
        self.standing.key_figure.show_figure(*_figure(payment))

    def save(self, form: Form) -> None:
        command = read_payment(self.desk, form, self.account_id, self.request)
        waiting = collection_orders(self.desk, [share.account_id for share in command.shares])
        self.write(partial(take_counter_payment, self.desk, command), partial(self._taken, command, waiting))

    def _taken(self, command: TakeCounterPayment, waited: list[ServiceOrder], taken: CounterPaymentTaken) -> None:
        self.saved()
        message = f"The payment of {dollars(taken.amount_cents)} is posted."
        if taken.recovered_cents:
            message += f" It recovered {dollars(taken.recovered_cents)} that had been written off."
        if news := order_news(waited, collection_orders(self.desk, [share.account_id for share in command.shares])):
            message += f" {news}"
        if taken.change_cents:
            self.shell.push(
                ChangeDueScreen(self.shell, self.account_id, taken.entry_id, command), message, instead=True
            )
        else:
            self.shell.go(to.ReceiptView(taken.entry_id), message, instead=True)


def _figure(payment: TakeCounterPayment) -> tuple[str, str, str]:
    """What the clerk must do next, how much, and why."""
    change, cash, total = payment.change_cents, payment.cash_due, dollars(payment.cents)
    whole = f"The total for {len(payment.shares)} accounts is {total}. " if payment.shares[1:] else ""
    if cash < 0:
        return "Too much", dollars(-cash), f"{whole}Change is given only from cash."
    if change is None:
        return "Cash to collect", dollars(cash), f"{whole}Enter the cash received to see the change due."
    if change < 0:
        return "Still to collect", dollars(-change), f"{whole}What was received is less than {total}."
    if any(paid.tender == Tender.CASH for paid in payment.tenders):
        return "Change due", dollars(change), f"{whole}You received {dollars(cash + change)} in cash."
    how = words.series(dict.fromkeys(words.lower(TENDERS[paid.tender]) for paid in payment.tenders))
    return "Payment amount", total, f"{whole}Paid by {how}."


class ChangeDueScreen(Screen):
    """Keeps the change in sight while it is counted out."""

    account_id: int

    def __init__(self, shell: Shell, account_id: int, entry_id: int, payment: TakeCounterPayment) -> None:
        super().__init__(shell, actions.TAKE_PAYMENT.title)
        self.account_id, self._entry_id = account_id, entry_id
        self.key_figure = KeyFigure(TextRole.CHANGE)
        self.key_figure.show_figure(*_figure(payment))
        self.body.addWidget(self.key_figure)
        self.body.addStretch(1)
        self._print = self.offer(actions.PRINT, self._show_receipt, "Print Receipt", primary=True)
        self.offer(actions.BACK, title="Done")

    def begin(self) -> None:
        self._print.setFocus()

    def _show_receipt(self) -> None:
        self.shell.go(to.ReceiptView(self._entry_id), instead=True)
