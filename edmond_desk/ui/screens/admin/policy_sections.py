"""Each subject's part of Settings, in the order of the pages."""

from edmond_desk.desk.admin.clerk_limits import CLERK_LIMITS_SECTION
from edmond_desk.desk.admin.policies import PolicySection
from edmond_desk.desk.corrections.usage.rules import METER_TEST_SECTION
from edmond_desk.desk.mail.rules import MAIL_SECTION
from edmond_desk.desk.money.bank_drafts.rules import BANK_DRAFT_SECTION
from edmond_desk.desk.money.cashiering.rules import CASHIERING_SECTION
from edmond_desk.desk.money.plans.rules import BUDGET_SECTION, PAYMENT_PLAN_SECTION
from edmond_desk.desk.orders.rules import CUTOFF_SECTION
from edmond_desk.desk.reads.water_checks import WATER_READ_SECTION

SECTIONS: tuple[PolicySection, ...] = (
    CLERK_LIMITS_SECTION,
    CASHIERING_SECTION,
    CUTOFF_SECTION,
    PAYMENT_PLAN_SECTION,
    BUDGET_SECTION,
    BANK_DRAFT_SECTION,
    MAIL_SECTION,
    METER_TEST_SECTION,
    WATER_READ_SECTION,
)  # fmt: skip
