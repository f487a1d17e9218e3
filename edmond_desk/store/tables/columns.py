"""The kinds of column that the tables share."""

from typing import Any

from sqlalchemy import (
    Column,
    ForeignKey,
    Integer,
    MetaData,
)

from edmond_desk.store.encoding import TEXT

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)


def id_column() -> Column[int]:
    """Numbered by `rows`, under the write lock: a server's own sequence would leave gaps in receipts."""
    return Column("id", Integer, primary_key=True, autoincrement=False)


def required(name: str, kind: Any = TEXT, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def texts(*names: str) -> list[Column[Any]]:
    return [required(name) for name in names]


def link(target: str, name: str = "", nullable: bool = False, **options: Any) -> Column[int]:
    return Column(name or f"{target}_id", Integer, ForeignKey(f"{target}.id"), nullable=nullable, **options)


def version_column() -> Column[Any]:
    return required("version", Integer)


def service_column() -> Column[Any]:
    """The key of the account's service that the row belongs to."""
    return required("service")


def import_link() -> Column[int]:
    return link("file_import", "import_id", nullable=True)
