"""Keying what came back from the field, and what a re-read shows."""

from functools import partial

from edmond_desk.desk.accounts.move_out_form import FinalBill
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.money.fees import list_fees
from edmond_desk.desk.orders import booking_form, completion_form
from edmond_desk.desk.orders.completion import OrderCompleted, complete_order
from edmond_desk.desk.orders.order_list import accuracy_text
from edmond_desk.desk.orders.rereads import RereadFinding, correction_form, findings_of
from edmond_desk.desk.output import pdfs
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.live_bill import FinalBillScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars
from edmond_desk.values.measures import measure
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.services import label_of

_TITLE = "Complete Order"
_EFFECTS = {OrderKind.CUTOFF: "The account is disconnected.", OrderKind.RECONNECT: "The account is active again."}


def _outcome(completed: OrderCompleted) -> str:
    order = completed.order
    effect = _EFFECTS.get(order.kind, "")
    if order.kind is OrderKind.CUTOFF and order.service:
        effect = f"{label_of(order.service)} is disconnected. The account's other services stay on."
    said = [f"{order.title} is completed.", effect, accuracy_text(order)]
    if completed.fee_cents:
        said.append(f"A fee of {dollars(completed.fee_cents)} is posted.")
    if meter := completed.meter:
        said.append(f"Meter {meter.number} has replaced meter {order.meter}.")
        if meter.switch_starts:
            said.append(f"The change of rate schedule takes effect on {words.day(meter.switch_starts)}.")
    if moved := completed.moved_out:
        said.append(f"The final bill is waiting. {moved.held}" if moved.held else "The account is closed.")
    if opened := completed.next_account:
        said.append(f"Service continues on account {opened.number}, for {opened.name}.")
    return " ".join(filter(None, said))


class CompleteOrderScreen(AccountForm):
    needs_intervals = False
    save_title = _TITLE
    split = 1

    def __init__(self, shell: Shell, order: ServiceOrder) -> None:
        self._order, self._fees = order, list_fees(shell.desk)
        account_id = booking_form.account_to_complete(shell.desk, order)
        super().__init__(shell, account_id, _TITLE)
        self.name(_TITLE, " · ".join(filter(None, (self.file.heading, order.instructions))))
        self.load(completion_form.completion_form(self.office, order), order.id)

    def sections(self, form: Form) -> list[Section]:
        return completion_form.completion_sections(self.office, self.file, self._order, self._fees, form)

    def save(self, form: Form) -> None:
        command = completion_form.read_completion(form, self.office, self.file, self._order, self.request)
        self.write(partial(complete_order, self.desk, command), self._completed)

    def _completed(self, completed: OrderCompleted) -> None:
        if completed.order.kind is OrderKind.REREAD:
            self.saved()
            self.shell.push(RereadResultScreen(self.shell, completed.order), _outcome(completed), instead=True)
        else:
            shell, order = self.shell, completed.order
            self.done(_outcome(completed))
            if order.accuracy_percent not in (None, 100) and any(service.history for service in self.file.services):
                result = {"number": order.meter, "accuracy": f"{order.accuracy_percent:f}", "reason": order.title}
                result["tested"] = typed.date_text(order.closed_on or order.day)
                message = f"{_outcome(completed)} Adjust the bills here, or close this form if none is due."
                shell.go(to.MeterTestAdjustment(order.account_id, result), message)


class CompleteMoveOutScreen(FinalBillScreen[FinalBill]):
    save_title = "Complete and Issue Final Bill"

    def __init__(self, shell: Shell, order: ServiceOrder) -> None:
        self._order = order
        super().__init__(shell, _TITLE, FinalBill(shell.desk, order.account_id))
        follows = booking_form.what_follows(shell.desk, self.live.file, order)
        self.name(_TITLE, f"{order.title} · {self.live.file.heading}. {follows}".strip())
        self.fill()

    def fill(self) -> None:
        self.load(booking_form.final_read_form(self.live, self._order), self._order.id)
        self.show_trial()

    def sections(self, form: Form) -> list[Section]:
        return booking_form.final_read_sections(super().sections(form))

    def save(self, form: Form) -> None:
        command = booking_form.read_final_read(form, self.live.file, self._order, self.request)
        self.write(partial(complete_order, self.desk, command), self._completed)

    def _completed(self, completed: OrderCompleted) -> None:
        shell, message = self.shell, _outcome(completed)
        self.done(message)
        if completed.moved_out and (bill_id := completed.moved_out.bill_id):
            shell.go(to.DocumentView(pdfs.issued_document(shell.desk, bill_id, copy=False)), message)


class RereadResultScreen(Screen):
    account_id: int

    def __init__(self, shell: Shell, order: ServiceOrder) -> None:
        super().__init__(shell, f"Result of Order {order.id}", shell.overview(order.account_id).file.heading)
        self.account_id, self._order = order.account_id, order
        self._findings: list[RereadFinding] = []
        self._answer, self._why = label(role=TextRole.ANSWER), label()
        self.table = Table(
            "Re-read registers",
            Column("Meter", 130),
            Column("Register", 130),
            Column("Read date", 120),
            *(Column(title, 130, True) for title in ("On record", "Re-read")),
            Column("Finding"),
            empty="There is no earlier read to compare with.",
            fixed_order=True,
        )
        self.body.addWidget(card(self._answer, self._why))
        self.body.addWidget(card(self.table, margin=8), 1)
        self._correct = self.offer("Correct the Read", self._open_correction, primary=True)
        self.table.moved.connect(lambda place: self._why.setText(self._findings[place].verdict))
        self.refresh()

    def begin(self) -> None:
        self._correct.setFocus()

    def refresh(self) -> None:
        self._findings = findings_of(self.desk, self._order)
        wrong = any(finding.disagrees for finding in self._findings)
        answer = "The read on record needs correcting" if wrong else "The re-read agrees with the record"
        self._answer.setText(answer if self._findings else "The re-read is recorded")
        self._why.setText(self._findings[0].verdict if self._findings else "")
        self.table.show_records(self._findings, _cells)
        self._correct.setVisible(bool(self._findings))

    def _open_correction(self) -> None:
        suggested = correction_form(self._order, self._findings[max(self.table.current, 0)], self._findings)
        self.shell.go(to.CancelAndRebill(self.account_id, suggested=suggested))


def _cells(finding: RereadFinding) -> tuple[str, ...]:
    return (
        finding.meter.number,
        words.capital(measure(finding.found.measure).label),
        cells.day(finding.on_record.day),
        finding.shown(finding.on_record.value),
        finding.shown(finding.found.value),
        f"Should be about {finding.shown(finding.likely)}" if finding.disagrees else "Agrees",
    )
