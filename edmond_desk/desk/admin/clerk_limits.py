"""The settings for what a clerk may do without a supervisor."""

from edmond_desk.desk.admin.policies import PolicySection, money_setting, whole_setting, yes_no_setting
from edmond_desk.values.office.concessions import ClerkLimits, Limit

CLERK_LIMITS_SECTION = PolicySection(
    ClerkLimits,
    "Clerks' Limits",
    "What a clerk may do alone",
    (
        money_setting(Limit.CREDIT, "Credits and waivers", "On one account in one month.", optional=True),
        money_setting(Limit.PLAN, "Payment plans", "The debt that one plan covers.", optional=True),
        whole_setting(Limit.BACKDATING, "Backdating", 0, 365, "Days, for a payment or a move.", optional=True),
        whole_setting(Limit.HOLD, "Holds", 0, 365, "Days, for a first medical hold or arrangement.", optional=True),
        whole_setting(Limit.LOW_READ, "Low reads", 0, 100, "Percent below the expected usage.", optional=True),
        whole_setting(Limit.ESTIMATES, "Estimated reads", 0, 12, "In a row, on one meter.", optional=True),
        yes_no_setting(Limit.ROUTINE, "Routine changes", "Such as rate switches, meter exchanges and imports."),
    ),
    "Above a limit, a supervisor must approve at the clerk's screen. Enter 0 to always require approval, or leave a "
    "limit blank to never require it.\n\nEither way, the action goes on the report of changes that cost money. The "
    "limits apply only while sign-in is on.",
)
