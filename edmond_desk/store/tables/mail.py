"""The outbox, which is also the record of what was e-mailed."""

from sqlalchemy import Boolean, Integer, Table

from edmond_desk.ledger.emails import EmailKind, EmailStatus
from edmond_desk.store.encoding import EnumText
from edmond_desk.store.tables.columns import id_column, link, metadata, required, texts

email = Table(
    "email",
    metadata,
    id_column(),
    link("account", index=True),
    required("kind", EnumText(EmailKind)),
    *texts("title", "address", "token"),
    link("bill", nullable=True, index=True),
    link("paper", nullable=True),
    link("entry", nullable=True),
    *(required(name, Boolean) for name in ("is_copy", "also_prints")),
    required("status", EnumText(EmailStatus), index=True),
    required("attempts", Integer),
    *texts("tried_at", "tried_by", "remark"),
    required("needs_review", Boolean),
)
