"""Keeps what an entry's memo was made from, so that it can be printed in the customer's language."""

from edmond_desk.store.migrations.revision_0003.changes import add_column


def upgrade() -> None:
    add_column("entry", "memo_message")
