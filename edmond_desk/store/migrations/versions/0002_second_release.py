"""What the second release adds to the tables.

On SQLite a column is only ever added in place: rebuilding a table, as `batch_alter_table` does, drops its guards.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

from edmond_desk.store import chain

revision = "0002"
down_revision = "0001"

_TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _requests()
    _read_limits()
    _check_numbers()
    _late_charge_base()
    _advisor()
    _seals()  # Last, so that records are sealed as this revision leaves them.


def _requests() -> None:
    op.create_table(
        "request",
        *(sa.Column(name, _TEXT, nullable=False) for name in ("request_id", "fingerprint", "result")),
        sa.PrimaryKeyConstraint("request_id", name="pk_request"),
    )


def _read_limits() -> None:
    for name, default in (("high_percent", 50), ("low_percent", 40), ("spreads", 4), ("least_kwh", 100)):
        _add_column("utility", f"read_{name}", sa.Integer(), default)


def _check_numbers() -> None:
    given = sa.text("reference != ''")
    op.create_index("ix_entry_reference", "entry", ["reference"], sqlite_where=given, postgresql_where=given)


def _late_charge_base() -> None:
    """A utility that exists goes on charging on the whole balance until it chooses."""
    _add_column("utility", "late_base", default="balance")
    _add_column("entry", "late_base")
    _add_column("entry", "opening_cents", sa.BigInteger())


def _advisor() -> None:
    op.create_table(
        "building",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("body", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name="fk_building_account_id"),
        sa.PrimaryKeyConstraint("account_id", name="pk_building"),
    )
    for table in ("load_model", "solar_year"):
        op.create_table(
            table,
            sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
            sa.Column("body", _TEXT, nullable=False),
            sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
        )


def _seals() -> None:
    op.create_table(
        "seal",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", _TEXT, nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        *(sa.Column(name, _TEXT, nullable=False) for name in ("fingerprint", "digest")),
        sa.PrimaryKeyConstraint("id", name="pk_seal"),
    )
    _only_appended("seal")
    _add_column("closed_month", "seal")
    chain.start(op.get_bind())


def _on_a_server() -> bool:
    return op.get_bind().dialect.name == "postgresql"


def _add_column(table: str, name: str, kind: Any = _TEXT, default: str | int | bool | None = None) -> None:
    """Existing rows take the default. With none, the column may be null."""
    value = None if default is None else sa.literal(default)
    op.add_column(table, sa.Column(name, kind, nullable=default is None, server_default=value))


def _only_appended(table: str) -> None:
    """The database itself refuses to change or delete that table's rows."""
    for action in ("UPDATE", "DELETE", "TRUNCATE") if _on_a_server() else ("UPDATE", "DELETE"):
        name, says = f"{table}_no_{action.lower()}", f"a stored {table} never changes, so append a correction"
        trigger = f'CREATE TRIGGER {name} BEFORE {action} ON "{table}"'
        if _on_a_server():
            op.execute(
                f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
                f"RAISE integrity_constraint_violation USING MESSAGE = '{says}'; END $$"
            )
            op.execute(f"{trigger} FOR EACH {'STATEMENT' if action == 'TRUNCATE' else 'ROW'} EXECUTE FUNCTION {name}()")
        else:
            op.execute(f"{trigger} BEGIN SELECT RAISE(ABORT, '{says}'); END")
