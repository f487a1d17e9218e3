"""Customers who generate: the agreements coming up, what is owed, and one agreement's record."""

from collections.abc import Callable
from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services import agreement_form, agreement_summary, agreements, producers
from edmond_desk.desk.services.producers import Producer
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.cells import TableCell
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.figures import dollars, money

_COLUMNS = (
    Column("Account", 96),
    Column("Name"),
    Column("Election", 230),
    Column("Agreement", 250),
    Column("Owed", 110, figures=True),
    Column("Credit banked", 124, figures=True),
)


class ProducersScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "Producers")
        self._listed: list[Producer] = []
        self.table = Table("Producers", *_COLUMNS)
        self.body.addWidget(card(self.table, margin=6))
        self._buttons_on_row = (
            self.offer("Open Agreement", self.table.choose, primary=True),
            self.offer("Open Account", partial(self._open, to.AccountOverview)),
        )
        self.table.chosen.connect(lambda: shell.guard(partial(self._open, to.ProducerAgreement)))
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self.run("Listing the producers", partial(producers.list_producers, self.desk), self._show)

    def _show(self, listed: list[Producer]) -> None:
        self._listed = listed
        self.name("Producers", producers.summary_of(listed, self.desk.today()))
        self.table.show_rows([_row(producer) for producer in listed], max(self.table.current, 0))
        for button in self._buttons_on_row:
            button.setVisible(bool(listed))

    def _open(self, destination: Callable[[int], to.Destination]) -> None:
        if self.table.current >= 0:
            self.shell.go(destination(self._listed[self.table.current].file.account.id))


def _row(producer: Producer) -> tuple[str, ...]:
    agreement = producer.next_event + (", suspended" if producer.suspension else "")
    return (
        producer.file.account.number,
        producer.file.customer.name,
        producer.election,
        TableCell(agreement, producer.next_date) if producer.next_date else agreement,
        money(producer.owed) if producer.owed else "",
        money(producer.banked) if producer.banked else "",
    )


class AgreementScreen(AccountForm):
    save_title = "Record"

    def __init__(self, shell: Shell, account_id: int) -> None:
        overview = shell.overview(account_id)
        self._producer = producers.producer_for(overview.office, overview.file)
        self.view = BillView("The agreement")
        super().__init__(shell, account_id, "Producer Agreement", card(self.view))
        self.offer(actions.PRINT, self._election_sheet, "Print Election Sheet")
        self.view.show_panels(agreement_summary.agreement_panels(self._producer))
        self.load({})

    def refresh(self) -> None:
        overview = self.shell.overview(self.account_id)
        self._producer = producers.producer_for(overview.office, overview.file)
        self.view.show_panels(agreement_summary.agreement_panels(self._producer))
        super().refresh()

    def sections(self, form: Form) -> list[Section]:
        return agreement_form.agreement_sections(self.office, self._producer, form)

    def save(self, form: Form) -> None:
        command = agreement_form.read_agreement(form, self._producer, self.request)
        self.write(partial(_record, self.desk, command), self.done)

    def _election_sheet(self) -> None:
        self.shell.go(to.DocumentView(agreement_summary.election_sheet(self.desk, self.account_id)))


def _record(desk: Desk, command: agreement_form.AgreementCommand) -> str:
    """Returns what to tell the clerk."""
    match command:
        case agreements.PayProducer():
            return f"The payout of {dollars(agreements.pay_producer(desk, command).amount_cents)} is recorded."
        case agreements.SuspendPurchases():
            agreements.suspend_purchases(desk, command)
            return "Purchases are suspended."
        case agreements.RestorePurchases():
            fee = agreements.restore_purchases(desk, command).fee_cents
            return f"Purchases are restored, and a {dollars(fee)} fee is posted." if fee else "Purchases are restored."
        case agreements.GiveNotice():
            agreements.give_notice(desk, command)
            return "The notice is recorded."
        case agreements.WithdrawNotice():
            agreements.withdraw_notice(desk, command)
            return "The notice is withdrawn."
