"""An account's bills, with the chosen one explained."""

from decimal import Decimal

from edmond_desk.desk.counter.overview import running_totals
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.issued import BillHeader, BillKind, OldBill
from edmond_desk.rating.bill import Panel
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money, number, rounded
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal


class BillsScreen(Screen):
    account_id: int

    def __init__(self, shell: Shell, account_id: int, bill_id: int | None = None) -> None:
        super().__init__(shell, "Bills")
        self.account_id = account_id
        self._headers: list[BillHeader] = []
        self._running = False
        self.view = BillView("The selected bill", self.button)
        self.bills = Table(
            "Bills",
            Column("Month"),
            Column("Read on", 112),
            Column("kWh", 84, True),
            Column("kW", 70, True),
            Column("Charges", 108, True),
            empty="No bills have been issued yet.",
        )
        self._heading, self._period = label(role=TextRole.HEADING), label(role=TextRole.HINT)
        self._toggle = self.button("Running Totals", self._toggle_running)
        titles = row(column(self._heading, self._period, spacing=0), self._toggle, stretch=(1,))
        self.body.addLayout(row(card(self.bills, margin=6), card(titles, self.view, grow=1), stretch=(10, 11)))
        self.bills.moved.connect(lambda: shell.guard(self._show_bill))
        self.bills.chosen.connect(lambda: shell.guard(self._reprint))
        self._copy = self.offer(actions.PRINT, self._reprint, "Reprint", primary=True)
        self._why = self.offer(actions.EXPLAIN_BILL, self._explain)
        self.offer(actions.CANCEL_AND_REBILL, self._rebill)
        self.refresh()
        self.bills.move_to(next((place for place, header in enumerate(self._headers) if header.id == bill_id), 0))

    def begin(self) -> None:
        self.bills.setFocus()

    def refresh(self) -> None:
        self._overview = overview = self.shell.overview(self.account_id)
        self._totals, file = running_totals(overview), overview.file
        self._toggle.setVisible(bool(self._totals))
        live, listed = {header.id for header in file.headers}, [*file.headers, *overview.canceled]
        place = max(self.bills.current, 0) if len(self._headers) == len(listed) else 0
        self._headers = sorted(
            listed,
            key=lambda header: (header.inputs.period.start, header.part_of or header.id, -header.id),
            reverse=True,
        )
        self._copy.hide()
        self._why.hide()
        rows = [_bill_row(header, header.id in live) for header in self._headers]
        self.bills.show_rows([*rows, *map(_old_row, reversed(file.first.old_bills))], place)
        if not self.bills.rows:
            self._heading.setText("No bills yet")
            self._period.setText(f"Billing starts on {words.day(file.next_start)}.")
            self.view.show_words("Choose Enter Read for the first read, or import the meter's interval data.")

    def _selected_id(self) -> int:
        if self.bills.current < 0:
            raise Refusal("Select a bill first.")
        if self.bills.current >= len(self._headers):
            raise Refusal("The old system issued that bill, so there is no copy of it here.")
        return self._headers[self.bills.current].id

    def _explain(self) -> None:
        self.shell.go(to.BillExplanation(self.account_id, self._selected_id()))

    def _rebill(self) -> None:
        header = self._headers[self.bills.current] if 0 <= self.bills.current < len(self._headers) else None
        self.shell.go(to.CancelAndRebill(self.account_id, (header.part_of or header.id) if header else None))

    def _show_old(self, inputs: BillInputs) -> None:
        self._heading.setText(f"{inputs.month.label} · billed by the old system")
        self._period.setText(f"{inputs.period.label} · {words.count(inputs.period.days, 'day')}")
        used = tuple((words.capital(measure(name).label), number(value)) for name, value in inputs.usage.reads.items())
        self.view.show_panels(
            [Panel("Usage", used, remark="This bill was imported as history, without its line items.")]
        )

    def _show_bill(self) -> None:
        if self.bills.current < 0:
            return
        is_own = self.bills.current < len(self._headers)
        self._copy.setVisible(is_own)
        self._why.setVisible(is_own)
        if not is_own:
            self._running = False
            self._show_old(self._overview.file.first.old_bills[len(self._headers) - self.bills.current - 1].inputs)
            return
        header = self._headers[self.bills.current]
        page = pdfs.issued_page(self.desk, header.id)
        bill, self._running = page.bill, False
        self._toggle.rename("Running Totals")
        is_canceled = header in self._overview.canceled
        self._heading.setText(f"{bill.revenue_month.label} · {'Canceled' if is_canceled else page.covers}")
        what = "Statement" if page.kind == BillKind.PURCHASE else "Bill"
        self._period.setText(f"{what} {page.number} · {bill.period.label} · {words.count(bill.period.days, 'day')}")
        self.view.show_page(page)

    def _toggle_running(self) -> None:
        if self._running:
            self._show_bill()
            return
        self._running = True
        self._toggle.rename("Show the Bill")
        self._heading.setText("Running Totals")
        self._period.setText(f"As of the {self._overview.file.headers[-1].inputs.month.label} bill")
        self.view.show_panels(self._totals)

    def _reprint(self) -> None:
        self.shell.go(to.DocumentView(pdfs.issued_document(self.desk, self._selected_id(), copy=True)))


def _bill_row(header: BillHeader, live: bool) -> tuple[str, ...]:
    inputs = header.inputs
    marks = {
        "canceled": not live,
        "purchases": header.part_of,
        "final": inputs.is_final,
        "estimated": inputs.usage.estimated,
    }
    mark = next((word for word, applies in marks.items() if applies), "")
    return (
        cells.TableCell(f"{inputs.month.short}, {mark}" if mark else inputs.month.short, inputs.month),
        cells.day(inputs.period.end),
        *_figures(header.kwh, None if header.part_of else header.kw or header.inputs.usage.reads.get("kw", header.kw)),
        money(from_cents(header.total_cents)),
    )


def _old_row(old: OldBill) -> tuple[str, ...]:
    inputs, used = old.inputs, old.inputs.usage.reads
    figures = _figures(used.get("kwh"), used.get("kw"))
    return (
        cells.TableCell(f"{inputs.month.short}, old system", inputs.month),
        cells.day(inputs.period.end),
        *figures,
        "" if old.cents is None else dollars(old.cents),
    )


def _figures(kwh: Decimal | None, kw: Decimal | None) -> tuple[str, str]:
    return "" if kwh is None else number(rounded(kwh, 0)), "" if kw is None else f"{rounded(kw, 1):,f}"
