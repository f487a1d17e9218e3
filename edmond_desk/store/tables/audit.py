"""The change log and the hash chain."""

from sqlalchemy import (
    Integer,
    Table,
)

from edmond_desk.store.tables.columns import id_column, link, metadata, required, texts

seal = Table(
    "seal", metadata, id_column(), required("kind"), required("record_id", Integer), *texts("fingerprint", "digest")
)

change = Table(
    "change",
    metadata,
    id_column(),
    link("account", nullable=True, index=True),
    link("paper", nullable=True),
    *texts("at", "who", "what", "why", "before", "after"),
)
