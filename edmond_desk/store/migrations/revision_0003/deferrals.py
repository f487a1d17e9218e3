"""What a ledger entry defers, and the terms of a payment plan or of budget billing."""

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import add_column


def upgrade() -> None:
    add_column("entry", "deferred_cents", sa.BigInteger())
    add_column("entry", "deferral")
