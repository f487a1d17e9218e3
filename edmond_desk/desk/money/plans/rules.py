"""What the utility has decided about payment plans, medical holds and budget billing."""

from edmond_desk.desk.admin.policies import PolicySection, choice_setting, whole_setting, yes_no_setting
from edmond_desk.ledger.deferred.terms import BudgetMethod
from edmond_desk.values.office.policy import Policy

MOST_INSTALLMENTS = 60
METHODS = {BudgetMethod.ROLLING: "Rolling average", BudgetMethod.FIXED: "Fixed amount"}


class PlanRules(Policy, frozen=True):
    key = "plans"
    grace_days: int = 10
    most_installments: int = 12
    medical_hold_days: int = 30
    budget_method: BudgetMethod = BudgetMethod.ROLLING
    budget_least_months: int = 12
    budget_needs_paid_up: bool = True


PAYMENT_PLAN_SECTION = PolicySection(
    PlanRules,
    "Plans",
    "Payment plans and medical holds",
    (
        whole_setting("grace_days", "Grace period", 0, 60, "Days. A change applies only to new plans."),
        whole_setting("most_installments", "Most installments", 1, MOST_INSTALLMENTS, "More need a supervisor."),
        whole_setting("medical_hold_days", "A medical hold lasts", 1, 365, "Days. Renewing one needs a supervisor."),
    ),
    "A payment plan breaks when an installment or a new bill is still unpaid after the grace period.",
)
BUDGET_SECTION = PolicySection(
    PlanRules,
    "Plans",
    "Budget billing",
    (
        choice_setting("budget_method", "Usual method", METHODS, "Imported accounts start on this method."),
        whole_setting("budget_least_months", "Months of history", 0, 24, "Needed before an account joins."),
        yes_no_setting("budget_needs_paid_up", "Nothing may be past due when an account joins"),
    ),
    "The conditions for joining budget billing only warn the clerk. They do not apply to imported accounts.",
)
