"""An account on one screen: where it stands, what needs attention, its use, and each bill explained."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING

from edmond_desk.desk.counter.overview import Overview, open_overview
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.issued import BillHeader, OldBill
from edmond_desk.rating.bill import Panel
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.accounts import details
from edmond_desk.ui.screens.accounts.moves import MoveInScreen, MoveOutScreen
from edmond_desk.ui.screens.accounts.notes import NotesScreen
from edmond_desk.ui.screens.admin.change_log import ChangesScreen
from edmond_desk.ui.screens.advisor.compare import compare
from edmond_desk.ui.screens.advisor.why import WhyScreen
from edmond_desk.ui.screens.bills.correct import CorrectScreen
from edmond_desk.ui.screens.bills.read import ReadScreen
from edmond_desk.ui.screens.money.ledger import LedgerScreen, PaymentScreen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.screens.services.producers import AgreementScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import Level, Notices, Tile, card, column, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money, number, rounded
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class AccountScreen(Screen):
    reusable = True
    account_id: int

    @classmethod
    def of(cls, shell: Window, account_id: int) -> AccountScreen:
        overview, screen = open_overview(shell.desk, account_id), shell.reuse(cls)
        screen._overview, screen.account_id, screen._headers = overview, account_id, []
        screen.notices.say("")
        screen._show()
        return screen

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "")
        self._overview: Overview
        self._headers: list[BillHeader] = []
        self._running = False
        self.tiles = {title: Tile(title) for title in ("Balance", "Due", "Last bill", "Last payment")}
        self.alerts, self.chart, self.view = Notices(), BarChart(122), BillView("The bill, explained")
        self.bills = Table(
            "Bills",
            Column("Month"),
            Column("Read on", 112),
            Column("kWh", 84, True),
            Column("kW", 70, True),
            Column("Charges", 108, True),
        )
        self._heading, self._period = label(role="heading"), label(role="hint")
        self._toggle = self.button("Running totals", "Ctrl+B", self._toggle_running)
        self._chart_card = card(self.chart, margin=10)
        titles = row(column(self._heading, self._period, spacing=0), self._toggle, stretch=(1,))
        left = column(self._chart_card, card(self.bills, margin=6), spacing=8, grow=1)
        self.body.addLayout(row(*self.tiles.values(), spacing=8, stretch=(1, 1, 1, 1)))
        self.body.addWidget(self.alerts)
        self.body.addLayout(row(left, card(titles, self.view, grow=1), spacing=8, stretch=(10, 11)), 1)
        self.body.setSpacing(8)
        self.bills.moved.connect(lambda: shell.guard(self._show_bill))
        self.bills.chosen.connect(lambda: shell.guard(self._reprint))
        self.bills.typed.connect(shell.start_search)  # The next caller's name, or a scanned stub.
        self._add_actions()

    def _add_actions(self) -> None:
        shell = self.shell
        self._read = self.action(
            "Read and bill", "Ctrl+R", lambda: shell.go(ReadScreen(shell, self.account_id)), primary=True
        )
        self.action("Payment", "Ctrl+M", lambda: shell.go(PaymentScreen(shell, self.account_id)))
        self.action("Ledger", "Ctrl+J", lambda: shell.go(LedgerScreen(shell, self.account_id)))
        self._compare = self.action("Compare rates", "F5", lambda: compare(shell, self.account_id))
        self._why = self.action(
            "Why so high?",
            "Ctrl+Y",
            lambda: shell.go(WhyScreen(shell, self.account_id, self._headers[self.bills.current].id)),
        )
        self._copy = self.action("Reprint", "Ctrl+P", self._reprint)
        self.another_row()
        self.action("Edit", "Ctrl+E", lambda: shell.go(details.EditAccountScreen(shell, self.account_id)))
        self._service = self.action(
            "Service", "Ctrl+D", lambda: shell.go(details.ServiceScreen(shell, self.account_id))
        )
        self._meters = self.action("Meters", "Ctrl+T", lambda: shell.go(details.MetersScreen(shell, self.account_id)))
        self._agreement = self.action("Agreement", "Ctrl+G", lambda: shell.go(AgreementScreen(shell, self.account_id)))
        self.action("Correct", "Ctrl+K", lambda: shell.go(CorrectScreen(shell, self.account_id)))
        self._move = self.action("Move out", "Ctrl+U", self._open_move)
        self.action("Notes and holds", "Ctrl+W", lambda: shell.go(NotesScreen(shell, self.account_id)))
        self.action("Log", "Ctrl+L", lambda: shell.go(ChangesScreen(shell, self._overview.file)))

    def _open_move(self) -> None:
        self.shell.go((MoveInScreen if self._overview.file.account.end else MoveOutScreen)(self.shell, self.account_id))

    def begin(self) -> None:
        self.bills.setFocus()

    def refresh(self) -> None:
        self._overview = open_overview(self.desk, self._overview.file.account.id)
        self._show()

    def _show(self) -> None:
        own, file = self._overview, self._overview.file
        mail = f"Mail to {', '.join(file.mail_to[1:])}" if file.customer.street else ""
        meters = " and ".join(each.number for each in file.meters_in_service)
        about = (
            f"Account {file.account.number}",
            file.premise.address,
            mail,
            file.customer.phone,
            meters and f"Meter {meters}",
        )
        self.name(file.customer.name, f"{' · '.join(filter(None, about))}\n{own.service}")
        self._show_tiles()
        notices: list[tuple[Level, str]] = [(each.level, each.text) for each in own.alerts if each.level == "warning"]
        notes = [f"{each.title}: {each.standing}" for each in own.standing]
        notes += [each.text for each in own.alerts if each.level == "change"]
        notes.append("   •   ".join(each.text for each in own.alerts if each.level == "note"))
        self.alerts.show_all([*notices, *(("note", text) for text in notes)])
        sold = bool(own.last_bill and own.last_bill.kind == "purchase")
        self.chart.plot(
            "Sold each month, kWh" if sold else "Use each month, kWh",
            [each.month.short for each in own.usage],
            Series("", [each.kwh for each in own.usage]),
        )
        self._chart_card.setVisible(bool(own.usage))
        self._agreement.setVisible(bool(file.agreements))
        self._read.setVisible(not file.is_closed)
        self._move.rename("Move in" if file.account.end else "Move out")
        for button in (self._compare, self._service, self._meters):
            button.setVisible(not file.account.end)
        self._toggle.setVisible(bool(own.standing))
        live, listed = {each.id for each in file.headers}, [*file.headers, *own.cancelled]
        place = max(self.bills.current, 0) if len(self._headers) == len(listed) else 0
        self._headers = sorted(
            listed, key=lambda each: (each.inputs.period.start, each.part_of or each.id, -each.id), reverse=True
        )
        self._copy.hide()
        self._why.hide()
        rows = [_bill_row(each, each.id in live) for each in self._headers]
        self.bills.show_rows([*rows, *map(_old_row, reversed(file.old_bills))], place)
        if not self.bills.rows:
            self._heading.setText("No bills yet")
            self._period.setText(f"Billing starts on {words.day(file.next_start)}.")
            self.view.show_words("Enter the first read with Ctrl+R, or import interval data with Ctrl+I.")

    def _show_tiles(self) -> None:
        own, (balance, due, bill, payment) = self._overview, self.tiles.values()
        balance.show_figure(money(abs(own.balance)) + (" credit" if own.balance < 0 else ""))
        due.show_figure(
            words.day(own.due_on) if own.due_on else "Nothing due",
            f"{money(own.past_due)} past due" if own.past_due else "",
        )
        if last := own.last_bill:
            bill.show_figure(money(from_cents(last.total_cents)), last.inputs.month.label)
        else:
            bill.show_figure("None yet")
        if own.last_payment:
            payment.show_figure(money(own.last_payment[1]), words.day(own.last_payment[0]))
        else:
            payment.show_figure("None yet")

    def _show_old(self, inputs: BillInputs) -> None:
        self._heading.setText(f"{inputs.month.label} · billed by the old system")
        self._period.setText(f"{inputs.period.label} · {words.count(inputs.period.days, 'day')}")
        used = tuple((words.capital(measure(name).label), number(value)) for name, value in inputs.usage.reads.items())
        self.view.show_panels([Panel("Use", used, remark="Imported as history. Its lines are not on record here.")])
        self.chart.mark({place for place, each in enumerate(self._overview.usage) if each.month == inputs.month})

    def _show_bill(self) -> None:
        is_own = self.bills.current < len(self._headers)
        self._copy.setVisible(is_own)
        self._why.setVisible(is_own)
        if not is_own:
            self._running = False
            self._show_old(self._overview.file.old_bills[len(self._headers) - self.bills.current - 1].inputs)
            return
        header = self._headers[self.bills.current]
        page = pdfs.issued_page(self.desk, header.id)
        bill, self._running = page.bill, False
        self._toggle.rename("Running totals")
        self._heading.setText(f"{bill.revenue_month.label} · {bill.schedule}")
        what = "Statement" if page.kind == "purchase" else "Bill"
        what = f"Cancelled {what.lower()}" if header in self._overview.cancelled else what
        self._period.setText(f"{what} {page.number} · {bill.period.label} · {words.count(bill.period.days, 'day')}")
        self.view.show_bill(bill)
        self.chart.mark({place for place, each in enumerate(self._overview.usage) if each.month == bill.revenue_month})

    def _toggle_running(self) -> None:
        if self._running:
            self._show_bill()
            return
        self._running = True
        self._toggle.rename("The bill")
        self._heading.setText("Running totals")
        self._period.setText(f"As of the {self._overview.file.headers[-1].inputs.month.label} bill")
        self.view.show_panels(self._overview.standing)

    def _reprint(self) -> None:
        if self.bills.current >= len(self._headers):
            raise Refusal("The old system issued that bill, so there is no copy of it here.")
        document = pdfs.issued_document(self.desk, self._headers[self.bills.current].id, copy=True)
        self.shell.go(DocumentScreen(self.shell, document, self.account_id))


def _bill_row(header: BillHeader, live: bool) -> tuple[str, ...]:
    inputs = header.inputs
    marks = {
        "cancelled": not live,
        "purchases": header.part_of,
        "final": inputs.is_final,
        "estimated": inputs.usage.estimated,
    }
    return (
        ", ".join([inputs.month.short, *[word for word, applies in marks.items() if applies][:1]]),
        words.day(header.inputs.period.end),
        *_figures(header.kwh, None if header.part_of else header.kw or header.inputs.usage.reads.get("kw", header.kw)),
        money(from_cents(header.total_cents)),
    )


def _old_row(old: OldBill) -> tuple[str, ...]:
    inputs, used = old.inputs, old.inputs.usage.reads
    figures = _figures(used.get("kwh"), used.get("kw"))
    return (
        f"{inputs.month.short}, old system",
        words.day(inputs.period.end),
        *figures,
        "" if old.cents is None else dollars(old.cents),
    )


def _figures(kwh: Decimal | None, kw: Decimal | None) -> tuple[str, str]:
    return "" if kwh is None else number(rounded(kwh, 0)), "" if kw is None else f"{rounded(kw, 1):,f}"
