"""Imported files, and what came only from them."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Integer,
    PrimaryKeyConstraint,
    Table,
)

from edmond_desk.store.tables.columns import id_column, import_link, link, metadata, required, service_column, texts

file_import = Table(
    "file_import",
    metadata,
    id_column(),
    *texts("at", "who", "source", "kind"),
    required("added", Integer),
    required("replaced", Boolean),
    required("undone", Boolean),
    required("undoing"),
    required("fingerprint"),
)

column_map = Table("column_map", metadata, required("headings", primary_key=True), required("body"))

old_bill = Table(
    "old_bill",
    metadata,
    link("account"),
    required("start", Date),
    Column("cents", BigInteger),
    required("levies_known", Boolean),
    import_link(),
    required("inputs"),
    service_column(),
    PrimaryKeyConstraint("account_id", "service", "start"),
)
