"""Adds leak and meter-test adjustments."""

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import column, create_index, create_table


def upgrade() -> None:
    create_table(
        "usage_adjustment",
        *(column(name, sa.Integer()) for name in ("id", "account_id")),
        *map(column, ("service", "cause")),
        *(column(name, sa.Date()) for name in ("start", "end")),
        column("reason"),
        column("volume", nullable=True),
        column("left_out", sa.Boolean()),
        column("meter_id", sa.Integer(), nullable=True),
        column("accuracy_percent", nullable=True),
        column("entry_id", sa.Integer(), nullable=True),
        column("withdrawn_on", sa.Date(), nullable=True),
        column("version", sa.Integer()),
        column("charges"),
        account_id="account",
        meter_id="meter",
        entry_id="entry",
    )
    create_index("usage_adjustment", "account_id")
