"""Adds the record of a large import or rebill that is under way, and the pieces that it has still to store."""

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import column, create_table


def upgrade() -> None:
    create_table(
        "job",
        *map(column, ("token", "title", "who", "signature")),
        column("is_accepted", sa.Boolean()),
        column("subject_id", sa.Integer()),
        key=("token",),
    )
    create_table("job_piece", column("id", sa.Integer()), column("kind"), column("body", sa.LargeBinary()))
