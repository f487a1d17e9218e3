"""Adds service orders and forecasts. A utility that exists has no weather hold until it sets the limits."""

import sqlalchemy as sa
from alembic import op

from edmond_desk.store.migrations.revision_0003.changes import column, create_index, create_table

_NO_HOLD = '{"cold_f":null,"hot_f":null}'


def upgrade() -> None:
    create_table(
        "service_order",
        *(column(name, sa.Integer()) for name in ("id", "account_id")),
        column("kind"),
        column("day", sa.Date()),
        *map(column, ("instructions", "assignee", "service", "meter")),
        *(column(name, sa.Integer(), nullable=True) for name in ("fee_id", "payment_id")),
        column("booking"),
        column("for_switch", sa.Boolean()),
        column("status"),
        column("ordered_on", sa.Date()),
        column("ordered_by"),
        column("closed_on", sa.Date(), nullable=True),
        *map(column, ("closed_time", "closed_by", "outcome")),
        column("accuracy_percent", nullable=True),
        column("version", sa.Integer()),
        account_id="account",
        fee_id="fee",
        payment_id="entry",
    )
    for name in ("account_id", "status", "closed_on"):
        create_index("service_order", name)
    create_table(
        "order_read",
        column("order_id", sa.Integer()),
        *map(column, ("meter", "measure", "value")),
        key=("order_id", "meter", "measure"),
        order_id="service_order",
    )
    create_table(
        "forecast",
        column("day", sa.Date()),
        *(column(name, sa.Integer()) for name in ("low_f", "high_f")),
        column("who"),
        key=("day",),
    )
    op.execute(sa.text("INSERT INTO policy (key, body) SELECT 'cutoffs', :body FROM utility").bindparams(body=_NO_HOLD))
