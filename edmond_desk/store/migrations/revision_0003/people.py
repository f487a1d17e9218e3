"""A customer's contacts and preferences, a premise's owner, forwarding addresses and follow-up dates."""

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import add_column, column, create_index, create_table


def upgrade() -> None:
    defaults = {"email": "", "delivery": "paper", "language": "en", "id_last_four": "", "phones": "[]", "people": "[]"}
    for name, default in defaults.items():
        add_column("customer", name, default=default)
    add_column("account", "forwarding")
    add_column("account", "between_tenants", sa.Boolean(), False)
    add_column("note", "follow_up", sa.Date())
    create_index("note", "follow_up")
    create_table(
        "ownership",
        column("premise_id", sa.Integer()),
        column("customer_id", sa.Integer()),
        column("reverts", sa.Boolean()),
        key=("premise_id",),
        premise_id="premise",
        customer_id="customer",
    )
    create_index("ownership", "customer_id")
