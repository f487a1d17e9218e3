"""An account's bills, with the chosen one explained."""

from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.counter.old_statements import OldStatement, old_statements
from edmond_desk.desk.counter.overview import running_totals
from edmond_desk.desk.mail.outbox_work import emails_of, standing_of
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.issued import BillHeader, BillKind
from edmond_desk.rating.bill import Panel
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money, number, rounded, total
from edmond_desk.values.measures import VOLUMES, measure
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, WATER, label_of

_TITLES = {"kwh": "kWh", "kw": "kW"}


class BillsScreen(Screen):
    account_id: int

    def __init__(self, shell: Shell, account_id: int, bill_id: int | None = None) -> None:
        super().__init__(shell, "Bills")
        self.account_id = account_id
        self._headers: list[BillHeader] = []
        self._running = False
        self.view = BillView("The selected bill", self.button)
        self._measures = _measures(shell.overview(account_id).file)
        self.bills = Table(
            "Bills",
            Column("Month"),
            Column("Read on", 104),
            *(
                Column(_TITLES.get(name) or words.capital(measure(name).label), 70 if name == "kw" else 84, True)
                for name in self._measures
            ),
            Column("Charges", 96, True),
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
        self._leak = self.offer_more(actions.LEAK_ADJUSTMENT)
        self.offer_more(actions.METER_TEST_ADJUSTMENT)
        self.offer(actions.EMAIL_COPY, self._email)
        self.refresh()
        self.bills.move_to(next((place for place, header in enumerate(self._headers) if header.id == bill_id), 0))

    def begin(self) -> None:
        self.bills.setFocus()

    def refresh(self) -> None:
        self._overview = overview = self.shell.overview(self.account_id)
        self._totals, file = running_totals(overview), overview.file
        self._toggle.setVisible(bool(self._totals))
        self._leak.setVisible(any(service.service.kind == WATER for service in file.services))
        live, listed = {header.id for header in file.headers}, [*file.headers, *overview.canceled]
        place = max(self.bills.current, 0) if len(self._headers) == len(listed) else 0
        self._headers = sorted(
            listed,
            key=lambda header: (header.inputs.period.start, header.part_of or header.id, -header.id),
            reverse=True,
        )
        self._copy.hide()
        self._why.hide()
        rows = [_bill_row(file, header, header.id in live, self._measures) for header in self._headers]
        rows += (_old_row(file, old, self._measures) for old in reversed(old_statements(file)))
        self.bills.show_rows(rows, place)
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

    def _email(self) -> None:
        header = self._headers[self.bills.current] if 0 <= self.bills.current < len(self._headers) else None
        self.shell.go(to.AccountEmail(self.account_id, (header.part_of or header.id) if header else None))

    def _rebill(self) -> None:
        header = self._headers[self.bills.current] if 0 <= self.bills.current < len(self._headers) else None
        self.shell.go(to.CancelAndRebill(self.account_id, (header.part_of or header.id) if header else None))

    def _show_old(self, old: OldStatement) -> None:
        period, panels = old.parts[0].inputs.period, []
        self._heading.setText(f"{old.month.label} · billed by the old system")
        self._period.setText(f"{period.label} · {words.count(period.days, 'day')}")
        several = len(self._overview.file.services) > 1
        for part in old.parts:
            rows = [
                (words.capital(measure(name).label), number(used)) for name, used in part.inputs.usage.reads.items()
            ]
            if several:
                rows.append(("Amount", "Not on record" if part.cents is None else dollars(part.cents)))
            remark = "This bill was imported as history, without its line items." if part is old.parts[-1] else ""
            panels.append(Panel(label_of(part.inputs.service) if several else "Usage", tuple(rows), remark=remark))
        self.view.show_panels(panels)

    def _show_bill(self) -> None:
        if self.bills.current < 0:
            return
        is_own = self.bills.current < len(self._headers)
        self._copy.setVisible(is_own)
        self._why.setVisible(is_own)
        if not is_own:
            self._running = False
            self._show_old(old_statements(self._overview.file)[len(self._headers) - self.bills.current - 1])
            return
        header = self._headers[self.bills.current]
        page = pdfs.issued_page(self.desk, header.id)
        bill, self._running = page.bill, False
        self._toggle.rename("Running Totals")
        is_canceled = header in self._overview.canceled
        self._heading.setText(f"{bill.revenue_month.label} · {'Canceled' if is_canceled else page.covers}")
        what = "Statement" if page.kind == BillKind.PURCHASE else "Bill"
        self._period.setText(f"{what} {page.number} · {bill.period.label} · {words.count(bill.period.days, 'day')}")
        if email := next((sent for sent in emails_of(self.desk, self.account_id) if sent.bill_id == header.id), None):
            self._period.setText(f"{self._period.text()}\n{standing_of(email)}")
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


def _measures(file: AccountFile) -> list[str]:
    """What the list has a column for. Beside water, demand gets one only where it is metered."""
    metered = {name for meter in file.meters for name in meter.registers}
    volumes = [name for name in VOLUMES if name in metered]
    if file.first.service.kind != ELECTRIC:
        return volumes
    return ["kwh", *(["kw"] if "kw" in metered or not volumes else []), *volumes]


def _bill_row(file: AccountFile, header: BillHeader, live: bool, measures: list[str]) -> tuple[str, ...]:
    inputs, parts = header.inputs, header.by_service()
    marks = {
        "canceled": not live,
        "purchases": header.part_of,
        "final": inputs.is_final,
        "estimated": any(part.inputs.usage.estimated for part in parts),
    }
    mark = next((word for word, applies in marks.items() if applies), "")
    metered = {service.key for service in file.services if service.meters}  # Sewer repeats the water's reads.
    used = {
        "kwh": [header.kwh],
        "kw": [] if header.part_of else [header.kw or inputs.usage.reads.get("kw", header.kw)],
        **{name: [part.used(name) for part in parts if part.inputs.service in metered] for name in VOLUMES},
    }
    return (
        cells.TableCell(f"{inputs.month.short}, {mark}" if mark else inputs.month.short, inputs.month),
        cells.day(inputs.period.end),
        *(_figure(name, used[name]) for name in measures),
        money(from_cents(header.total_cents)),
    )


def _old_row(file: AccountFile, old: OldStatement, measures: list[str]) -> tuple[str, ...]:
    metered = [part.inputs for part in old.parts if part is old.parts[0] or file.service(part.inputs.service).meters]
    return (
        cells.TableCell(f"{old.month.short}, old system", old.month),
        cells.day(old.parts[0].inputs.period.end),
        *(_figure(name, [inputs.usage.reads.get(name) for inputs in metered]) for name in measures),
        "" if old.cents is None else dollars(old.cents),
    )


def _figure(name: str, parts: list[Decimal | None]) -> str:
    if not (known := [part for part in parts if part is not None]):
        return ""
    return f"{rounded(max(known), 1):,f}" if measure(name).is_demand else number(rounded(total(known), 0))
