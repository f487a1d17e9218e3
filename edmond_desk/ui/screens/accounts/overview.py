"""An account at a glance: what is due, what needs attention, its use and its latest activity."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout

from edmond_desk.desk.counter.old_statements import old_statements
from edmond_desk.desk.counter.overview import Overview, Remedy, Reminder, reminders
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.issued import BillKind
from edmond_desk.ledger.postings import Book
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.accounts.people_card import PeopleCard
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import Look, TextRole, Tile, card, column, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.ui.widgets.task_list import TaskLine, TaskList
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.services import ELECTRIC, label_of

_LATEST_ENTRIES = 30
_DETAILS = ("Rate schedule", "Meter", "Cycle and route", "Customer since")
_MORE = (
    actions.PAYMENT_PLAN,
    actions.BILLING_OPTIONS,
    actions.ADJUSTMENT,
    actions.RECURRING,
    actions.CANCEL_AND_REBILL,
    actions.STATEMENT,
    actions.CREDIT_REFERENCE,
    actions.CUSTOMER_ACCOUNTS,
    actions.OWNER,
    actions.NEW_ORDER,
)
_REMEDIES = {
    Remedy.EDIT_ACCOUNT: actions.EDIT_ACCOUNT,
    Remedy.SERVICE: actions.SERVICES,
    Remedy.METERS: actions.SERVICES,
    Remedy.READ: actions.ENTER_READ,
    Remedy.ORDERS: actions.ORDERS,
    Remedy.BILLS: actions.BILLS,
    Remedy.AGREEMENT: actions.AGREEMENT,
    Remedy.HISTORY: actions.HISTORY,
    Remedy.IMPORT: actions.IMPORT,
}


class OverviewScreen(Screen):
    account_id: int
    reusable = True

    def __init__(self, shell: Shell, account_id: int) -> None:
        self._overview = shell.overview(account_id)
        super().__init__(shell, "Overview")
        self.account_id = account_id
        self._entry_ids: list[int] = []
        self.tiles = {title: Tile(title) for title in ("Due date", "Last bill", "Last payment", "Deposit held")}
        self.details = {title: label() for title in _DETAILS}
        self.reminders, self.charts = TaskList("Reminders", shell.guard, Look.LINK), (BarChart(96), BarChart(96))
        columns = Column("Date", 110), Column("Activity"), Column("Amount", 110, figures=True)
        self.activity = Table("Latest activity", *columns, empty="Nothing has been billed or paid yet.")
        facts = QFormLayout(horizontalSpacing=16, verticalSpacing=3)
        self._captions = [label(title, TextRole.MUTED, wrap=False) for title in _DETAILS]
        for caption, value in zip(self._captions, self.details.values(), strict=True):
            caption.setAlignment(Qt.AlignmentFlag.AlignTop)
            facts.addRow(caption, value)
        self.people = PeopleCard(shell)
        self._chart_card = card(*self.charts, margin=10, spacing=2)
        left = column(card(facts), card(label("Reminders", TextRole.HEADING), self.reminders, spacing=2), grow=1)
        above = row(self.people, self._chart_card, stretch=(4, 5))
        below = row(self.people.notes_card, card(self.activity, margin=6), stretch=(4, 5))
        right = self._right = column(above, below)
        right.setStretch(1, 3)
        self.body.addLayout(row(*self.tiles.values(), stretch=(1, 1, 1, 1)))
        self.body.addLayout(row(left, right, stretch=(5, 9)), 1)
        self.activity.chosen.connect(lambda place: shell.guard(partial(self._open_entry, place)))
        self.activity.typed.connect(shell.start_search)  # The next caller's name, or a scanned stub.
        self._offer_actions()
        self._show()

    def reopen(self, **fields: Any) -> None:
        self._overview, self.account_id = self.shell.overview(fields["account_id"]), fields["account_id"]
        self.notices.say("")
        self.activity.start_over()
        self._show()

    def _offer_actions(self) -> None:
        self._read, self._explain = self.offer(actions.ENTER_READ), self.offer(actions.EXPLAIN_BILL)
        self._reprint = self.offer(actions.PRINT, self._reprint_last_bill, "Reprint Last Bill")
        self._compare = self.offer(actions.COMPARE_RATES)
        self.offer(actions.EDIT_ACCOUNT)
        self._move_out, self._move_in = self.offer(actions.MOVE_OUT), self.offer(actions.MOVE_IN)
        for action in _MORE:
            self.offer_more(action)
        self._disconnect = self.offer_more(actions.DISCONNECT)

    def begin(self) -> None:
        self.activity.setFocus()

    def refresh(self) -> None:
        self._overview = self.shell.overview(self.account_id)
        self._show()

    def _show(self) -> None:
        overview, file = self._overview, self._overview.file
        self._show_tiles(overview)
        for value, text in zip(self.details.values(), _details(overview), strict=True):
            value.setText(text)
        self._captions[0].setText("Services" if len(file.services) > 1 else _DETAILS[0])
        self.people.show_account(overview)
        self.reminders.show_lines(list(map(self._line, reminders(overview))), "Nothing here needs attention.")
        self._show_charts(overview)
        latest = [entry for entry in reversed(file.entries) if entry.cents()][:_LATEST_ENTRIES]
        self._entry_ids = [entry.id for entry in latest]
        self.activity.show_rows([(cells.day(entry.day), entry.memo, dollars(entry.cents())) for entry in latest])
        self._read.setVisible(not file.is_closed)
        self._move_in.setVisible(bool(file.account.end) or file.account.between_tenants)
        for button in (self._explain, self._reprint):
            button.setVisible(bool(overview.last_bill))
        self._compare.setVisible(not file.account.end and file.first.key == ELECTRIC)
        for button in (self._move_out, self._disconnect):
            button.setVisible(not file.account.end)

    def _show_charts(self, overview: Overview) -> None:
        """Of the first two metered services. Reads and Usage has any others."""
        sold, shown = overview.last_bill and overview.last_bill.kind == BillKind.PURCHASE, overview.charts[:2]
        for chart, usage in zip(self.charts, shown, strict=False):
            what = label_of(usage.service) if len(overview.file.services) > 1 else "Energy sold" if sold else "Usage"
            months = [use.month.short for use in usage.uses]
            chart.plot(f"{what} each month, {usage.unit}", months, Series("", [use.kwh for use in usage.uses]))
        self.charts[1].setVisible(len(shown) > 1)
        self._right.setStretch(0, 5 if len(shown) > 1 else 2)
        self._chart_card.setVisible(bool(shown))

    def _show_tiles(self, overview: Overview) -> None:
        due, bill, payment, deposit = self.tiles.values()
        due.show_figure(words.day(overview.due_on) if overview.due_on else "Nothing due")
        if last := overview.last_bill:
            bill.show_figure(dollars(last.total_cents), last.inputs.month.label)
        elif old := next(reversed(old_statements(overview.file)), None):
            bill.show_figure("Not on record" if old.cents is None else dollars(old.cents), old.month.label)
        else:
            bill.show_figure("None yet")
        if paid := overview.last_payment:
            payment.show_figure(dollars(paid.cents(Book.CASH)), words.day(paid.day))
        else:
            payment.show_figure("None yet")
        deposit.show_figure(dollars(overview.file.deposit) if overview.file.deposit else "None")

    def _line(self, reminder: Reminder) -> TaskLine:
        action = _REMEDIES[reminder.remedy]
        return TaskLine("", reminder.text, action.title, partial(self.shell.perform, action), "", reminder.is_warning)

    def _open_entry(self, place: int) -> None:
        self.shell.go(to.AccountLedger(self.account_id, self._entry_ids[place]))

    def _reprint_last_bill(self) -> None:
        if last := self._overview.last_bill:
            self.shell.go(to.DocumentView(pdfs.issued_document(self.desk, last.id, copy=True)))


def _details(overview: Overview) -> tuple[str, ...]:
    file, account = overview.file, overview.file.account
    placed = (account.cycle and f"Cycle {account.cycle}", account.route and f"Route {account.route}")
    return (
        overview.service,
        words.series([meter.number for meter in file.meters_in_service]) or "None",
        "  ·  ".join(filter(None, placed)) or "Not assigned",
        "Not on record" if account.lacks_start else words.day(account.start),
    )
