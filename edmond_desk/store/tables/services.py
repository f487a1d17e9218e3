"""An account's services, and their terms."""

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    PrimaryKeyConstraint,
    Table,
)

from edmond_desk.store.encoding import DecimalText
from edmond_desk.store.tables.columns import (
    id_column,
    import_link,
    link,
    metadata,
    required,
    service_column,
    texts,
    version_column,
)

service = Table(
    "service",
    metadata,
    link("account", primary_key=True),
    required("key", primary_key=True, index=True),
    *(Column(name, Date) for name in ("start", "end", "billed_from")),
    required("revenue_class"),
    import_link(),
)

assignment = Table(
    "assignment",
    metadata,
    link("account"),
    required("start", Date),
    required("schedule", index=True),
    required("facts"),
    required("generation", index=True),
    Column("term_ends", Date),
    required("awaits_meter", Boolean),
    service_column(),
    PrimaryKeyConstraint("account_id", "service", "start"),
)

agreement = Table(
    "agreement",
    metadata,
    id_column(),
    link("account", index=True),
    *texts("contract_number", "notice_address"),
    required("start", Date),
    required("separate_statement", Boolean),
    Column("notice_given", Date),
    Column("ends", Date),
    version_column(),
    service_column(),
)

suspension = Table(
    "suspension",
    metadata,
    id_column(),
    link("account", index=True),
    required("start", Date),
    Column("end", Date),
    required("reason"),
    version_column(),
    service_column(),
)

service_break = Table(
    "service_break",
    metadata,
    link("account"),
    required("start", Date),
    required("end", Date),
    service_column(),
    PrimaryKeyConstraint("account_id", "service", "start"),
)

recurring_charge = Table(
    "recurring_charge",
    metadata,
    id_column(),
    link("account", index=True),
    required("label"),
    required("amount", DecimalText),
    required("taxable", Boolean),
    required("start", Date),
    Column("end", Date),
    version_column(),
    service_column(),
)
