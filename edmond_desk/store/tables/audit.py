"""The change log, the hash chain, and the job that is under way."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Integer,
    LargeBinary,
    Table,
)

from edmond_desk.store.encoding import EnumText
from edmond_desk.store.tables.columns import id_column, link, metadata, required, texts
from edmond_desk.values.office.concessions import Concession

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
    Column("concession", EnumText(Concession), index=True),
    Column("cents", BigInteger),
    required("over_limit", Boolean),
    required("approver"),
)

job = Table(
    "job",
    metadata,
    required("token", primary_key=True),
    *texts("title", "who", "signature"),
    required("is_accepted", Boolean),
    required("subject_id", Integer),
)

job_piece = Table("job_piece", metadata, id_column(), required("kind"), required("body", LargeBinary))
