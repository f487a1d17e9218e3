"""Adds what ties a receipt's entries together, and the blind counts of drawers."""

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import column, create_index, create_table, only_appended


def upgrade() -> None:
    create_table(
        "receipt_part",
        *(column(name, sa.Integer()) for name in ("entry_id", "receipt", "item")),
        column("handed_cents", sa.BigInteger(), nullable=True),
        key=("entry_id",),
        entry_id="entry",
    )
    create_index("receipt_part", "receipt")
    create_table(
        "blind_count",
        column("id", sa.Integer()),
        column("clerk"),
        column("day", sa.Date()),
        column("closings", sa.Integer()),
        column("pieces"),
        column("other_cents", sa.BigInteger()),
    )
    only_appended("receipt_part")
    only_appended("blind_count")
