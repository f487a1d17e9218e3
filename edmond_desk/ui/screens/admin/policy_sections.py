"""Each subject's part of Settings, in the order of the pages."""

from edmond_desk.desk.admin.policies import PolicySection
from edmond_desk.desk.money.bank_drafts.rules import BANK_DRAFT_SECTION
from edmond_desk.desk.money.cashiering.rules import CASHIERING_SECTION

SECTIONS: tuple[PolicySection, ...] = (
    CASHIERING_SECTION,
    BANK_DRAFT_SECTION,
)  # fmt: skip
