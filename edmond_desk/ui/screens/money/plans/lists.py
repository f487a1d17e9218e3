"""The accounts that are on a payment plan, and those on budget billing."""

from collections.abc import Sequence
from functools import partial

from edmond_desk.desk.money.plans import standings
from edmond_desk.desk.money.plans.rules import METHODS
from edmond_desk.desk.money.plans.standings import AccountOnBudget, AccountOnPlan
from edmond_desk.ledger.deferred.installments import PlanStatus
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal


class _PlanList(Screen):
    def __init__(self, shell: Shell, listing: Action, opening: Action, *columns: Column) -> None:
        super().__init__(shell, listing.title)
        self._places: Sequence[to.Destination] = ()
        empty = f"There are none. To start one, open the account and choose {opening.title} from the Account menu."
        self.table = Table(listing.title, Column("Account", 110), Column("Name"), *columns, empty=empty)
        self.table.chosen.connect(lambda _: shell.guard(self._open))
        self.body.addWidget(self.table)
        self.offer("Open Plan", self._open, primary=True)
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def _open(self) -> None:
        if self.table.current < 0:
            raise Refusal("Choose an account in the list first.")
        self.shell.go(self._places[self.table.current])


class PaymentPlansScreen(_PlanList):
    def __init__(self, shell: Shell) -> None:
        figures = Column("Amount", 110, True), Column("Installments", 110, True), Column("Left", 110, True)
        columns = Column("Made", 120), *figures, Column("Status", 250)
        super().__init__(shell, actions.PAYMENT_PLANS, actions.PAYMENT_PLAN, *columns)

    def refresh(self) -> None:
        self.run("Listing the plans", partial(standings.list_payment_plans, self.desk), self._show)

    def _show(self, found: Sequence[AccountOnPlan]) -> None:
        self._places = [to.PaymentPlanEntry(row.account.id) for row in found]
        left = [row.plan.left_cents for row in found if row.plan.status is PlanStatus.KEPT]
        about = f"{dollars(sum(left))} is left on {words.count(len(left), 'plan')} in force."
        self.name(actions.PAYMENT_PLANS.title, f"{about} Plans that ended recently are listed too.")
        self.table.show_records(found, self._cells)

    def _cells(self, row: AccountOnPlan) -> Sequence[str]:
        plan = row.plan
        figures = dollars(plan.terms.cents), str(len(plan.terms.installments))
        left = dollars(plan.left_cents) if plan.status is PlanStatus.KEPT else ""
        status = standings.status_text(plan, self.desk.today())
        return row.account.number, row.name, cells.day(plan.entry.day), *figures, left, status


class BudgetAccountsScreen(_PlanList):
    def __init__(self, shell: Shell) -> None:
        figures = (Column(title, 120, True) for title in ("Last charges", "Last asked", "Deferred", "Past due"))
        super().__init__(shell, actions.BUDGET_ACCOUNTS, actions.BUDGET_BILLING, Column("Method", 140), *figures)

    def refresh(self) -> None:
        self.run("Listing the accounts", partial(standings.list_budget_accounts, self.desk), self._show)

    def _show(self, found: Sequence[AccountOnBudget]) -> None:
        self._places = [to.BudgetBilling(row.account.id) for row in found]
        self.name(actions.BUDGET_ACCOUNTS.title, standings.budget_totals(found))
        self.table.show_records(found, self._cells)

    def _cells(self, row: AccountOnBudget) -> Sequence[str]:
        last = (dollars(bill.charges_cents), dollars(bill.asked_cents)) if (bill := row.last_bill) else ("", "")
        owed = dollars(row.deferred_cents), dollars(row.past_due_cents) if row.past_due_cents else ""
        return row.account.number, row.name, METHODS[row.plan.method], *last, *owed
