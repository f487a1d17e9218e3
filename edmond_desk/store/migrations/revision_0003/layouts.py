"""Adds described layouts, what tells one deposit's file from another's, and a meter's earlier multipliers."""

from edmond_desk.store.migrations.revision_0003.changes import add_column, column, create_table


def upgrade() -> None:
    create_table("file_layout", column("name"), column("body"), key=("name",))
    add_column("file_import", "fingerprint", default="")
    add_column("meter", "earlier_multipliers")
