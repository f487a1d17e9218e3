"""Adds the table of each subject's settings."""

from edmond_desk.store.migrations.revision_0003.changes import column, create_table


def upgrade() -> None:
    create_table("policy", column("key"), column("body"), key=("key",))
