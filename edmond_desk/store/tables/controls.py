"""The way back from a lost supervisor password."""

from sqlalchemy import Integer, Table

from edmond_desk.store.tables.columns import id_column, metadata, required, texts

recovery_code = Table(
    "recovery_code", metadata, id_column(), *texts("code_hash", "made_at", "failed_at"), required("failures", Integer)
)
last_backup = Table("last_backup", metadata, id_column(), *texts("made", "computer"))
