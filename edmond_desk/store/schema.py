"""Which revision of the tables a database has, and bringing it to another."""

from pathlib import Path

from edmond_desk.store import search
from edmond_desk.store.backends.database import Database, Db
from edmond_desk.values.refusal import Refusal

REVISIONS = ["0001", "0002", "0003"]
"""Oldest first. Listed here so that opening a current database never imports Alembic."""

MIGRATIONS = Path(__file__).with_name("migrations")


def revision_of(database: Database, db: Db) -> str | None:
    """None where the tables are not ours."""
    if not {"alembic_version", "utility", "bill_claim"} <= set(database.table_names(db)):
        return None
    return db.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def refuse_if_newer(revision: str, name: str) -> None:
    if revision not in REVISIONS:
        raise Refusal(f"{name} was written by a newer Edmond Desk, and was not changed. Install that release.")


def migrate(db: Db, revision: str = "") -> None:
    """To the newest, unless another is named."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    config.attributes["connection"] = db
    command.upgrade(config, revision or REVISIONS[-1])
    if not revision:
        search.rebuild(db)
