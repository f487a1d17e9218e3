"""How far back the utility goes when a meter tests wrong."""

from edmond_desk.desk.admin.policies import PolicySection, whole_setting
from edmond_desk.values.office.policy import Policy


class MeterTestRules(Policy, frozen=True):
    key = "meter_tests"
    back_billing_months: int = 6
    refund_months: int = 36


METER_TEST_SECTION = PolicySection(
    MeterTestRules,
    "Meters",
    "Meter-test adjustments",
    (
        whole_setting("back_billing_months", "Back-billing limit", 1, 120, "Months before the test, for a slow meter."),
        whole_setting("refund_months", "Refund limit", 1, 120, "Months before the test, for a fast meter."),
    ),
    "Set these from your ordinance or your commission's rules.",
)
