"""Lets the change log hold concessions, and adds the recovery code."""

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import add_column, column, create_index, create_table


def upgrade() -> None:
    add_column("change", "concession")
    add_column("change", "cents", sa.BigInteger())
    add_column("change", "over_limit", sa.Boolean(), False)
    add_column("change", "approver", default="")
    create_index("change", "concession")
    create_table(
        "recovery_code",
        column("id", sa.Integer()),
        *(column(name) for name in ("code_hash", "made_at", "failed_at")),
        column("failures", sa.Integer()),
    )
    create_table("last_backup", column("id", sa.Integer()), column("made"), column("computer"))
