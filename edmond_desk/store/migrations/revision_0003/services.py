"""Turns each account into one electric service, which takes over its schedule, meters, history and claims."""

import sqlalchemy as sa
from alembic import op

from edmond_desk.store.migrations.revision_0003.changes import add_column, column, create_index, create_table

_NEW_KEYS = {
    "assignment": ["account_id", "service", "start"],
    "service_break": ["account_id", "service", "start"],
    "old_bill": ["account_id", "service", "start"],
    "daily_demand": ["account_id", "service", "day"],
    "bill_claim": ["account_id", "service", "start", "kind"],
}


def upgrade() -> None:
    create_table(
        "service",
        column("account_id", sa.Integer()),
        column("key"),
        *(column(name, sa.Date(), nullable=True) for name in ("start", "end", "billed_from")),
        column("revenue_class"),
        column("import_id", sa.Integer(), nullable=True),
        key=("account_id", "key"),
        account_id="account",
        import_id="file_import",
    )
    op.execute(
        "INSERT INTO service (account_id, key, revenue_class, import_id) "
        "SELECT id, 'electric', '', import_id FROM account"
    )
    for table in (*_NEW_KEYS, "meter", "agreement", "suspension", "recurring_charge"):
        add_column(table, "service", default="electric")
    add_column("bill_claim", "place", sa.Integer(), 0)
    add_column("bill", "parts")
    add_column("bill", "carries")
    for table, key in _NEW_KEYS.items():
        # On SQLite this rebuilds the table. None of these has a guard to lose.
        with op.batch_alter_table(table) as changes:
            changes.drop_constraint(f"pk_{table}", type_="primary")
            changes.create_primary_key(f"pk_{table}", key)
            if table == "bill_claim":
                changes.drop_constraint("uq_bill_claim_bill_id", type_="unique")
                changes.create_unique_constraint("uq_bill_claim_bill_id_place", ["bill_id", "place"])
    create_index("service", "key")
    create_index("assignment", "schedule")
