"""The changes that the steps are made of, which work on both back ends."""

from typing import Any

import sqlalchemy as sa
from alembic import op

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def on_a_server() -> bool:
    return op.get_bind().dialect.name == "postgresql"


def column(name: str, kind: Any = TEXT, nullable: bool = False) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=nullable, autoincrement=False)


def create_table(name: str, *columns: sa.Column[Any], key: tuple[str, ...] = ("id",), **links: str) -> None:
    """`links` gives the table that a column refers to, as in `account_id="account"`."""
    keys = (sa.ForeignKeyConstraint([own], [f"{other}.id"], name=f"fk_{name}_{own}") for own, other in links.items())
    op.create_table(name, *columns, *keys, sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"))


def create_index(table: str, *names: str, unique: bool = False) -> None:
    op.create_index(f"ix_{table}_{'_'.join(names)}", table, list(names), unique=unique)


def add_column(table: str, name: str, kind: Any = TEXT, default: str | int | bool | None = None) -> None:
    """In place, since rebuilding a SQLite table drops its guards. With no default, the column may be null."""
    value = None if default is None else sa.literal(default)
    op.add_column(table, sa.Column(name, kind, nullable=default is None, server_default=value))


def only_appended(table: str) -> None:
    """The database itself refuses to change or delete that table's rows."""
    for action in ("UPDATE", "DELETE", "TRUNCATE") if on_a_server() else ("UPDATE", "DELETE"):
        name, says = f"{table}_no_{action.lower()}", f"a stored {table} never changes, so append a correction"
        trigger = f'CREATE TRIGGER {name} BEFORE {action} ON "{table}"'
        if on_a_server():
            op.execute(
                f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
                f"RAISE integrity_constraint_violation USING MESSAGE = '{says}'; END $$"
            )
            op.execute(f"{trigger} FOR EACH {'STATEMENT' if action == 'TRUNCATE' else 'ROW'} EXECUTE FUNCTION {name}()")
        else:
            op.execute(f"{trigger} BEGIN SELECT RAISE(ABORT, '{says}'); END")
