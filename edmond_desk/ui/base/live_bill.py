"""A read form, with the bill worked out beside it at each keystroke."""

from typing import Generic, TypeVar

from PySide6.QtCore import QTimer

from edmond_desk.desk.accounts.move_out_form import FinalBill
from edmond_desk.desk.bills.live_bill import LiveBill, Trial
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.output import pdfs
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import Level, Notices, TextRole, card, label
from edmond_desk.values.refusal import Refusal

L = TypeVar("L", bound=LiveBill)
F = TypeVar("F", bound=FinalBill)
_PAUSE_MS = 500


class LiveBillScreen(FormScreen, Generic[L]):
    account_id: int
    save_action = actions.ISSUE
    bulky = ("live", "trial")

    def __init__(self, shell: Shell, title: str, live: L) -> None:
        self.live, self.trial = live, Trial()
        self._tried: Form | None = None
        self._typing = ""
        self.flags, self._heading = Notices(), label(role=TextRole.HEADING)
        super().__init__(shell, title, beside=(beside := card(self.flags, self._heading)))
        self.account_id = live.file.account.id
        self.view = BillView("The bill so far", self.button)
        beside.layout().addWidget(self.view, 1)  # type: ignore[union-attr, call-arg]
        self._factor = self.offer("Enter the Factor", self._enter_factor)
        self._gap = self.offer("Fill the Gap", self._fill_gap)
        self.preview_button = self.offer(actions.PRINT, self._preview, "Preview Bill")
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._stop_typing)
        self.form.editing.connect(self._start_typing)
        self.form.edited.connect(self.show_trial)
        self.form.entered.connect(self._stop_typing)
        self.form.focused.connect(self._stop_typing)

    def last_edit(self) -> str:
        return str(self.live.file.last_edit)

    def fill(self) -> None:
        self.load(self.live.stored_form(), self.live.file.next_start)
        self.show_trial()

    def refresh(self) -> None:
        self.live, self._tried = type(self.live)(self.desk, self.account_id), None
        self.form.redraw()
        self.show_trial()
        self.catch_up()

    def sections(self, form: Form) -> list[Section]:
        if form != self._tried:
            self._tried, self.trial = form, self.live.attempt(form)
        return self.live.sections(self.trial, self._typing)

    def _start_typing(self, key: str) -> None:
        """Half a read is nearly always too low, so its warnings wait for a pause or the next field."""
        self._typing = key
        self._pause.start()

    def _stop_typing(self) -> None:
        if self._typing:
            self._typing = ""
            self.form.redraw()
            self.show_trial()

    def show_trial(self) -> None:
        trial = self.trial
        errors = {key: message for key, message in trial.errors.items() if key != self._typing}
        notices = [(Level.ERROR, message) for message in self.form.show_errors(errors)]
        if trial.draft and trial.held:
            notices.append((Level.ERROR, trial.held))
        self.flags.show_all([*notices, *((Level.WARNING, flag) for flag in trial.flags)])
        self._factor.setVisible(trial.needs_factor is not None)
        self._gap.setVisible(trial.has_gap)
        if trial.pages and not trial.held:
            heading = f"{trial.pages[0].bill.revenue_month.label} · {trial.pages[0].covers}"
            self.view.show_page(trial.pages[0])
        elif trial.draft:
            heading = "The charges, without the missing factor" if trial.needs_factor else "The charges"
            self.view.show_bill(trial.draft.bill)
        else:
            heading = f"{trial.month.label} bill" if trial.month else "The bill"
            is_only_half_typed = trial.period and trial.errors and not errors  # No field is marked yet.
            self.view.show_words("" if is_only_half_typed else trial.held)
        self._heading.setText(heading)

    def refuse(self, refusal: Refusal) -> None:
        self._stop_typing()
        super().refuse(refusal)

    def _preview(self) -> None:
        if not self.trial.pages:
            raise Refusal(self.trial.held, fields=self.trial.errors)
        self.shell.go(to.DocumentView(pdfs.preview_document(self.desk, self.trial.pages)))

    def _fill_gap(self) -> None:
        if self.trial.period:
            self.shell.go(to.IntervalGap(self.account_id, self.trial.period))

    def _enter_factor(self) -> None:
        if self.trial.needs_factor:
            self.shell.go(to.MonthlyFactors(*self.trial.needs_factor))


class FinalBillScreen(LiveBillScreen[F]):
    """A read that is waiting must be billed before a later move-out, so the screen leads there and back."""

    def __init__(self, shell: Shell, title: str, live: F) -> None:
        super().__init__(shell, title, live)
        self._bill_first = self.offer("Bill the Waiting Read", lambda: shell.go(to.ReadEntry(self.account_id)))

    def show_trial(self) -> None:
        super().show_trial()
        self._bill_first.setVisible(self.live.has_read_waiting)

    def refresh(self) -> None:
        was, typed = self.live.billed_to, self.form.changes()
        super().refresh()
        if self.live.billed_to != was:
            self.saved()
            self.fill()
            self.form.load(self._initial, typed)
            self.form.edited.emit("")
