"""Makes a payment plan, shows how one stands, and cancels it."""

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.money.plans import payment_plans, plan_form, standings
from edmond_desk.desk.output import papers
from edmond_desk.ledger.deferred.installments import PlanStanding, PlanStatus, last_plan
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import FigureAndTable
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal


class PaymentPlanScreen(AccountForm):
    needs_intervals = False
    save_title = "Make Plan"

    def __init__(self, shell: Shell, account_id: int, new_charge_cents: int = 0) -> None:
        self._new_charge_cents = new_charge_cents
        self._kept: PlanStanding | None = None
        columns = Column("No.", 50, True), Column("Due date", 120), Column("Amount", 100, True), Column("Status")
        self.panel = FigureAndTable("Installments", *columns, empty="Fill in the form to see the installments.")
        super().__init__(shell, account_id, actions.PAYMENT_PLAN.title, self.panel)
        self._reprint = self.offer(actions.PRINT, self._print_agreement, "Reprint Agreement")
        self.form.edited.connect(self._show)
        self._start()

    def _start(self) -> None:
        plan = last_plan(self.file.entries, self.office.today)
        self._kept = plan if plan and plan.status is PlanStatus.KEPT else None
        self.save_button.rename("Cancel Plan" if self._kept else self.save_title)
        self._reprint.setVisible(plan is not None)
        if self._kept:
            self.load({}, self._kept.entry.id)
        else:
            self.load(plan_form.plan_form(self.office, self.file, self._new_charge_cents))
            if plan and not self.draft():
                self.notices.say(standings.standing_text(plan, self.office.today))
        self._show()

    def sections(self, form: Form) -> list[Section]:
        if self._kept:
            return plan_form.cancel_sections(self._kept)
        return plan_form.plan_sections(self.office, self.file, form)

    def refresh(self) -> None:
        was = self.office.today, self.file.entries
        super().refresh()
        if was != (self.office.today, self.file.entries):
            self._start()

    def _command(self, form: Form) -> payment_plans.MakePaymentPlan:
        return plan_form.read_plan(form, self.account_id, self.request, self._new_charge_cents > 0)

    def _show(self) -> None:
        today = self.office.today
        if plan := self._kept:
            self.panel.show_figure("Left on the plan", dollars(plan.left_cents), standings.standing_text(plan, today))
            listed = [(due, standings.installment_status(plan, due, today)) for due in plan.installments]
        else:
            listed = []
            try:
                terms = payment_plans.plan_terms(self.office, self.file, self._command(self.form.values()))
            except Refusal as refusal:
                self.panel.show_figure("Each month", "", refusal.message)
            else:
                grace = words.count(terms.grace_days, "day")
                detail = f"This is on top of each new bill. The plan breaks if either is more than {grace} late."
                self.panel.show_figure("Each month", dollars(terms.installments[0].cents), detail)
                listed = [(due, "Proposed") for due in terms.installments]
        rows = [(str(due.number), cells.day(due.due_on), dollars(due.cents), status) for due, status in listed]
        self.panel.table.show_rows(rows)

    def save(self, form: Form) -> None:
        desk = self.desk
        if self._kept:
            cancellation = plan_form.read_cancellation(form, self.account_id, self._kept, self.request)
            self.write(lambda: payment_plans.cancel_payment_plan(desk, cancellation), self._canceled)
        else:
            command = self._command(form)
            self.write(lambda: payment_plans.make_payment_plan(desk, command), self._made)

    def _made(self, made: payment_plans.PaymentPlanMade) -> None:
        self.saved()
        agreement = papers.kept_document(self.desk, made.paper_id, copy=False)
        message = "The payment plan is in force. Print this agreement for the customer to sign."
        self.shell.go(to.DocumentView(agreement), message, instead=True)

    def _canceled(self, canceled: payment_plans.PaymentPlanCanceled) -> None:
        self.done(f"The payment plan is canceled, and the {dollars(canceled.left_cents)} left is no longer deferred.")

    def _print_agreement(self) -> None:
        self.shell.go(to.DocumentView(payment_plans.last_agreement(self.desk, self.account_id)))
