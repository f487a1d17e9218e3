"""The section of Settings for notices and cutoffs."""

from edmond_desk.desk.admin.policies import PolicySection, money_setting, whole_setting
from edmond_desk.values.office.orders import CutoffRules
from edmond_desk.values.refusal import Refusal

COLDEST_F, HOTTEST_F = -60, 140


def _check(rules: CutoffRules) -> None:
    if rules.cold_f is not None and rules.hot_f is not None and rules.cold_f >= rules.hot_f:
        raise Refusal("The cold limit must be below the heat limit. Check both figures.", "cold_f")


CUTOFF_SECTION = PolicySection(
    CutoffRules,
    "Cutoffs",
    "Notices and cutoffs",
    (
        money_setting("minimum_cents", "Minimum past due", "A smaller amount gets no notice and no cutoff."),
        whole_setting(
            "cold_f", "Cold limit (°F)", COLDEST_F, HOTTEST_F, "No cutoffs if it is this cold or colder.", True
        ),
        whole_setting(
            "hot_f", "Heat limit (°F)", COLDEST_F, HOTTEST_F, "No cutoffs if it is this hot or hotter.", True
        ),
    ),
    "An account under the minimum stays on the past-due list, and late charges still apply.\n\nA clerk types the "
    "forecast for each day of cutoffs. If it reaches a limit, that day's cutoffs are held. Leave both limits blank "
    "for no weather hold.",
    _check,
)
