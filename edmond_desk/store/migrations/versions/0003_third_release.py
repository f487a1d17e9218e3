"""What the third release adds to the tables."""

from edmond_desk.store.migrations.revision_0003 import (
    bank_drafts,
    cashiering,
    controls,
    deferrals,
    jobs,
    layouts,
    mail,
    memos,
    orders,
    people,
    policies,
    services,
    treasury,
    usage_adjustments,
)

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    services.upgrade()
    people.upgrade()
    policies.upgrade()
    treasury.upgrade()
    deferrals.upgrade()
    bank_drafts.upgrade()
    controls.upgrade()
    orders.upgrade()
    cashiering.upgrade()
    memos.upgrade()
    usage_adjustments.upgrade()
    layouts.upgrade()
    mail.upgrade()
    jobs.upgrade()
