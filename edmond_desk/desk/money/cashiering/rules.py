"""What the utility has decided about drawers and returned checks."""

from edmond_desk.desk.admin.policies import PolicySection, money_setting, whole_setting
from edmond_desk.values.office.policy import Policy


class CashieringRules(Policy, frozen=True):
    key = "cashiering"
    fund_cents: int | None = None
    """Until it is set, each drawer keeps the fund of its last count."""
    returns_for_cash_only: int | None = 2
    cash_only_months: int = 12


CASHIERING_SECTION = PolicySection(
    CashieringRules,
    "Cashiering",
    "Drawers and returned checks",
    (
        money_setting("fund_cents", "Change fund", "The cash that stays in each drawer.", optional=True),
        whole_setting(
            "returns_for_cash_only",
            "Cash only after",
            1,
            9,
            "Returned checks. Leave it blank for never.",
            optional=True,
        ),
        whole_setting("cash_only_months", "Counted over", 1, 60, "Months. The account stays cash only that long."),
    ),
    "The change fund is left out of each deposit, and a clerk cannot change it.\n\nAn account that is cash only can "
    "pay by cash, money order or card. A check needs a supervisor's approval.",
)
