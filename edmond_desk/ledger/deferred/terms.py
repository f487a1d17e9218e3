"""What a customer has agreed to. The ledger entry that begins an agreement keeps its terms."""

from datetime import date
from enum import StrEnum

from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record


class Installment(Record, frozen=True):
    number: int
    due_on: date
    cents: int


class PaymentPlan(Record, frozen=True, tag="payment_plan"):
    installments: tuple[Installment, ...]
    grace_days: int
    covers: tuple[int, ...]
    """The places of the charges that it took over."""

    @property
    def cents(self) -> int:
        return sum(installment.cents for installment in self.installments)

    @property
    def last_day(self) -> date:
        """After this it has been either paid or broken."""
        return self.installments[-1].due_on + DAY * self.grace_days


class BudgetMethod(StrEnum):
    ROLLING = "rolling"
    FIXED = "fixed"


class BudgetPlan(Record, frozen=True, tag="budget_plan"):
    method: BudgetMethod
    fixed_cents: int | None = None
    """A fixed plan's amount for its first year. With none, its first bill sets it."""


Deferral = PaymentPlan | BudgetPlan
