"""Adds funds, revenue classes and tax jurisdictions. An old entry is electric, and an old rate is one jurisdiction."""

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import add_column, column, create_table


def upgrade() -> None:
    add_column("entry", "funds", default="")
    add_column("tax_rate", "jurisdictions")
    add_column("tax_rate", "franchise_kinds")
    create_table("fund", column("key"), column("rank", sa.Integer(), nullable=True), key=("key",))
    create_table("fund_code", column("fund"), column("book"), column("code"), key=("fund", "book"))
    create_table("revenue_class", column("key"), column("name"), column("sector"), key=("key",))
    create_table("schedule_class", column("schedule"), column("revenue_class"), key=("schedule",))
