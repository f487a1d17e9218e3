"""Adds the outbox."""

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import column, create_index, create_table


def upgrade() -> None:
    create_table(
        "email",
        *(column(name, sa.Integer()) for name in ("id", "account_id")),
        *map(column, ("kind", "title", "address", "token")),
        *(column(name, sa.Integer(), nullable=True) for name in ("bill_id", "paper_id", "entry_id")),
        *(column(name, sa.Boolean()) for name in ("is_copy", "also_prints")),
        column("status"),
        column("attempts", sa.Integer()),
        *map(column, ("tried_at", "tried_by", "remark")),
        column("needs_review", sa.Boolean()),
        account_id="account",
        bill_id="bill",
        paper_id="paper",
        entry_id="entry",
    )
    for name in ("account_id", "bill_id", "status"):
        create_index("email", name)
