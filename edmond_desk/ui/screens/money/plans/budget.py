"""Quotes budget billing, and puts an account on it or takes it off."""

from edmond_desk.desk.core.forms import Form, Reader, Section
from edmond_desk.desk.money.plans import budget_bills, budget_form, budgets
from edmond_desk.desk.money.plans.quote_paper import quote_paper
from edmond_desk.desk.output import papers
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.deferred.terms import BudgetPlan
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import FigureAndTable
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal


class BudgetScreen(AccountForm):
    needs_intervals = False

    def __init__(self, shell: Shell, account_id: int) -> None:
        figures = (Column(title, 124, True) for title in ("Actual charges", "Budget amount", "Deferred"))
        self.panel = FigureAndTable("Month by month", Column("Month"), *figures)
        super().__init__(shell, account_id, actions.BUDGET_BILLING.title, self.panel)
        self.offer(actions.PRINT, self._print_quote, "Print Quote")
        self.form.edited.connect(self._show)
        self.load(budget_form.budget_form(self.office, self.file))
        self._show()

    def sections(self, form: Form) -> list[Section]:
        return [budget_form.budget_section(self.office, self.file, form)]

    def refresh(self) -> None:
        was = budget_bills.plan_of(self.file)
        super().refresh()
        if was != budget_bills.plan_of(self.file):
            self.load(budget_form.budget_form(self.office, self.file))
        self._show()

    def _typed_plan(self) -> BudgetPlan:
        form = {**budget_form.budget_form(self.office, self.file), **self.form.values()}
        return budget_form.typed_plan(Reader(form), self.file)

    def _print_quote(self) -> None:
        paper = quote_paper(self.office, self.file, self._typed_plan())
        self.shell.go(to.DocumentView(papers.document_of(self.desk, [paper])))

    def _show(self) -> None:
        """The bills so far for the plan that the account is on, and a quote for any other."""
        plan, months = self._typed_plan(), budget_bills.months_on_plan(self.file)
        if plan == budget_bills.plan_of(self.file) and months:
            cents = deferred_balance(self.file.entries)
            detail = f"The last bill asked for {dollars(months[-1].asked_cents)}. Leaving or moving out settles this."
            self.panel.show_figure("Billed ahead" if cents < 0 else "Deferred balance", dollars(abs(cents)), detail)
            months.reverse()
        elif months := budget_bills.quote(self.file, plan):
            self.panel.show_figure("Next bill, about", dollars(months[0].asked_cents), budgets.quote_remark(months))
        else:
            self.panel.show_figure("No quote yet", "", budgets.quote_remark(months))
        self.panel.table.show_rows([month.cells for month in months])

    def save(self, form: Form) -> None:
        reader = Reader(form)
        desk, command = self.desk, budget_form.read_budget(reader, self.file, self.request)
        reader.refuse_if_any()
        if command is None:
            how = "Clear this box to leave" if budget_bills.plan_of(self.file) else "Check this box to join"
            raise Refusal(f"Nothing has been changed. {how} budget billing.", "budget_on")
        self.write(lambda: budgets.set_budget_billing(desk, command), lambda result: self.done(result.summary))
