"""Billing Run: a trial of every bill, what holds an account and the way to fix it, and issuing."""

from contextlib import suppress

from msgspec.structs import replace

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.cycle import billing_run, cycles
from edmond_desk.desk.cycle.billing_run import RunCycle, RunStopped
from edmond_desk.desk.cycle.outcomes import HOLD_TITLES, AccountOutcome, RunReview, review_of
from edmond_desk.desk.mail.outbox_work import count_to_send
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Look, Tile, card, column, label, restyle, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

_FORM_HEIGHT, _SIDE_WIDTH = 76, 350


def _remedy(outcome: AccountOutcome, is_issued: bool) -> tuple[str, to.Destination]:
    account_id = outcome.account_id
    if outcome.factor:
        return "Enter the Factor", to.MonthlyFactors(outcome.factor.month, outcome.factor.key)
    match outcome.fix:
        case Fix.READ:
            return "Enter the Read", to.ReadEntry(account_id)
        case Fix.ESTIMATE:
            return "Rebill the Estimate", to.ReadEntry(account_id)
        case Fix.EARLIER_MONTH | Fix.HELD_BACK:
            return "Bill This Account", to.ReadEntry(account_id)
        case Fix.SERVICE:
            return "Fix the Service", to.AccountServices(account_id)
        case Fix.CLASS:
            return "Set the Classes", to.ClassList()
        case Fix.MOVE_OUT:
            return "Open the Order", to.AccountOrders(account_id)
        case Fix.CYCLE:
            return "Choose a Cycle", to.AccountEdit(account_id)
        case None:
            return "View the Bill", to.AccountBills(account_id) if is_issued else to.ReadEntry(account_id)
    return "Open the Account", to.AccountOverview(account_id)


class BillingRunScreen(Screen):
    def __init__(self, shell: Shell, month: RevenueMonth | None = None) -> None:
        super().__init__(shell, actions.BILLING_RUN.title)
        self.review: RunReview | None = None
        self._held_back: set[int] = set()
        self._cycles = cycles.list_cycles(self.desk)
        self.form, self.checklist = FormView(self._sections), BillView("Why accounts are held")
        self.form.setFixedHeight(_FORM_HEIGHT)
        self._ready, self._held = Tile("Ready to issue"), Tile("Held")
        self._warnings, self._so_far = Tile("Bills with warnings"), Tile("Issued for the month")
        self.table = Table(
            "Accounts", Column("Account", 84), Column("Name", 190), Column("Status", 160), Column("Details"),
            Column("Charges", 104, True),
        )  # fmt: skip
        self._detail = label()
        self._detail.setProperty("notice", "note")
        choices = card(self.form, margin=6)
        choices.setFixedWidth(_SIDE_WIDTH)
        self.body.addLayout(row(self._ready, self._held, self._warnings, self._so_far, stretch=(1, 1, 1, 1)))
        side = column(choices, card(self.checklist), grow=1)
        self.body.addLayout(row(side, card(self.table, self._detail, margin=8, grow=0), stretch=(0, 1)), 1)
        self._issue_button = self.offer(actions.ISSUE, self._issue, "Issue Bills", primary=True)
        self._print_button = self.offer(actions.PRINT, self._print, actions.PRINT_BILLS.title)
        self._send_button = self.offer(actions.OUTBOX)
        self._send_button.hide()
        self._fix_button = self.offer("Open the Account", self.table.choose)
        self._hold_button = self.offer("Hold Back", self._toggle_hold)
        self.offer_more("Order a Re-Read", self._order_reread)
        self.offer_more("Run the Trial Again", self._try)
        self.offer_more(actions.CYCLES)
        self.form.load({"month": (month or RevenueMonth.of(self.desk.today())).label})
        self.form.edited.connect(self._choices_edited)
        self.form.finished.connect(lambda: shell.guard(self._go_to_accounts))
        self.table.moved.connect(self._show_outcome)
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._go_to_fix(place)))
        self._clear("Calculating every bill…")
        self._try()

    @property
    def _is_issued(self) -> bool:
        return bool(self.review and self.review.result.run_id)

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._cycles = cycles.list_cycles(self.desk)
        self.form.redraw()
        with suppress(Refusal):  # The month is half typed, and the screen already says so.
            self._try()

    def stopped(self) -> None:
        self._clear("The work was stopped. Choose Run the Trial Again, under More.")

    def _sections(self, form: Form) -> list[Section]:
        choices = [("", "All cycles")]
        for listed in self._cycles:
            choices.append(
                (listed.cycle.name, f"{listed.cycle.name}  ({words.count(listed.open_accounts, 'account')})")
            )
        month = Field("month", "Revenue month", FieldKind.MONTH)
        return [Section("", (month, Field("cycle", "Cycle", FieldKind.CHOICE, tuple(choices))))]

    def _asked(self) -> tuple[RevenueMonth, str]:
        form = self.form.values()
        return typed.parse_month(form["month"]), form["cycle"]

    def _choices_edited(self) -> None:
        self.shell.work.stop_for(self)
        self._held_back.clear()
        self.notices.say("")
        self._clear("Enter the revenue month, such as December 2026.")
        with suppress(Refusal):  # It may be half typed.
            self._try()

    def _go_to_accounts(self) -> None:
        self._asked()
        self.table.setFocus()

    def _clear(self, message: str) -> None:
        self.review, self.table.empty = None, message
        self.name(self.title.text(), "This is a trial. Nothing is billed until you issue the bills.")
        self.checklist.show_words("")
        for tile in (self._ready, self._held, self._warnings, self._so_far):
            tile.show_figure("–")
        self.table.show_rows([])
        self._show_outcome(-1)

    def _try(self) -> None:
        desk, (month, cycle) = self.desk, self._asked()
        self.table.empty = "Calculating every bill…"
        self.run(
            "Trial run", lambda progress: review_of(billing_run.trial_run(desk, month, cycle, progress)), self._show
        )

    def _show(self, review: RunReview) -> None:
        self.review, result = review, review.result
        self._send_button.setVisible(has_email := bool(count_to_send(self.desk)))
        if result.run_id:
            then = "Print the bills and send the e-mail next." if has_email else "Print the bills next."
            self.name(self.title.text(), f"The run for {result.month.label} is done. {then}")
        else:
            self.name(self.title.text(), "This is a trial. Nothing is billed until you issue the bills.")
        self._warnings.show_figure(f"{review.warnings:,}")
        self._so_far.show_figure(dollars(result.month_cents), words.count(result.month_bills, "bill"))
        self.table.empty = f"No account is waiting to be billed for {result.month.label}."
        if self._held_back:
            self._held_back &= {outcome.account_id for outcome in result.billed}
        self.table.show_records(review.worst_first, self._cells, max(self.table.current, 0))
        self._show_outcome(self.table.current)

    def _show_totals(self) -> None:
        bills = cents = 0
        if review := self.review:
            if not self._is_issued:
                bills, cents = review.bills - len(self._held_back), review.cents
            if self._held_back:
                cents -= sum(bill.cents or 0 for bill in review.worst_first if bill.account_id in self._held_back)
            self._ready.show_figure(dollars(cents), words.count(bills, "bill"))
            self._held.show_figure(f"{len(review.worst_first) - review.bills + len(self._held_back):,}")
            held_back = [(HOLD_TITLES[Fix.HELD_BACK], f"{len(self._held_back):,}")] if self._held_back else []
            self.checklist.show_panels([replace(review.checklist, rows=(*review.checklist.rows, *held_back))])
        self._issue_button.rename(f"Issue {words.count(bills, 'Bill')}" if bills else "Issue Bills")
        self._issue_button.setEnabled(bool(review and review.worst_first) and not self._is_issued)
        prints_next = bool(review and review.result.month_bills) and not bills
        for button, is_next in ((self._print_button, prints_next), (self._issue_button, not prints_next)):
            restyle(button, "look", str(Look.PRIMARY if is_next else Look.PLAIN))

    def _cells(self, outcome: AccountOutcome) -> tuple[str, ...]:
        if fix := Fix.HELD_BACK if outcome.account_id in self._held_back else outcome.fix:
            status = HOLD_TITLES[fix]
        else:
            status = "Issued" if self._is_issued else "Ready"
            status += ", with a warning" if outcome.says else ""
        charges = "" if outcome.cents is None else dollars(outcome.cents)
        return outcome.account, outcome.name, status, outcome.says, charges

    def _show_outcome(self, place: int) -> None:
        outcome = self.review.worst_first[place] if self.review and place >= 0 else None
        show_text(self._detail, outcome.says if outcome else "")
        self._fix_button.setVisible(outcome is not None)
        self._hold_button.setVisible(outcome is not None and outcome.fix is None and not self._is_issued)
        if outcome:
            self._fix_button.rename(_remedy(outcome, self._is_issued)[0])
            self._hold_button.rename("Release" if outcome.account_id in self._held_back else "Hold Back")
        self._show_totals()

    def _toggle_hold(self) -> None:
        if self.review and (place := self.table.current) >= 0:
            outcome = self.review.worst_first[place]
            self._held_back ^= {outcome.account_id}
            self.table.replace_row(place, self._cells(outcome))
            self._show_outcome(place)

    def _order_reread(self) -> None:
        if not self.review or (place := self.table.current) < 0:
            raise Refusal("Choose the account in the trial's list first.")
        self.shell.go(to.OrderEntry(self.review.worst_first[place].account_id))

    def _go_to_fix(self, place: int) -> None:
        if self.review:
            self.shell.go(_remedy(self.review.worst_first[place], self._is_issued)[1])

    def _issue(self) -> None:
        shell, desk = self.shell, self.desk
        shell.work.refuse_if_busy()
        command = RunCycle(*self._asked(), frozenset(self._held_back))

        def issue(progress: Progress) -> RunReview:
            try:
                return review_of(billing_run.run_cycle(desk, command, progress, shell.work.remark))
            except RunStopped as stopped:
                raise Refusal(billing_run.stopped_after(stopped.issued)) from None

        def report(review: RunReview) -> None:
            if shell.is_showing(self) and self._is_for(command):
                self._held_back.clear()
                self._show(review)
            shell.say(f"The run is done. {review.result.summary}")

        shell.work.start_lasting(f"Issuing the bills for {command.month.label}", issue, report)

    def _is_for(self, command: RunCycle) -> bool:
        """The clerk may have chosen another month or cycle while the run went on."""
        with suppress(Refusal):
            return self._asked() == (command.month, command.cycle)
        return False

    def _print(self) -> None:
        self.shell.go(to.BillBatch(*self._asked()))
