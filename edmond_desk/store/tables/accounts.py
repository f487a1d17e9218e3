"""Customers, premises and accounts."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Index,
    Integer,
    Table,
)

from edmond_desk.store.encoding import DecimalText, EnumText, JsonText
from edmond_desk.store.tables.columns import id_column, import_link, link, metadata, required, texts, version_column
from edmond_desk.values.accounts import Address, NoteKind, StepKind
from edmond_desk.values.office.contacts import Delivery, Person, Phone

customer = Table(
    "customer",
    metadata,
    id_column(),
    *texts("name", "phone", "street", "city", "state", "zip"),
    version_column(),
    required("email"),
    required("delivery", EnumText(Delivery)),
    *texts("language", "id_last_four"),
    required("phones", JsonText(tuple[Phone, ...])),
    required("people", JsonText(tuple[Person, ...])),
)

premise = Table(
    "premise",
    metadata,
    id_column(),
    *texts("street", "city", "state", "zip", "phases", "use"),
    link("tax_district", nullable=True),
    required("tax_exempt", Boolean),
    version_column(),
    Index(None, "tax_district_id", "tax_exempt"),
)

ownership = Table(
    "ownership",
    metadata,
    link("premise", primary_key=True),
    link("customer", index=True),
    required("reverts", Boolean),
)

account = Table(
    "account",
    metadata,
    id_column(),
    required("number", unique=True),
    link("customer", index=True),
    link("premise", index=True),
    required("start", Date),
    required("route"),
    Column("stop", Integer),
    required("note"),
    required("cycle"),
    required("late_exempt", Boolean),
    Column("end", Date),
    link("account", "credit_goes_to", nullable=True, index=True),
    Column("billed_from", Date),
    Column("imported_on", Date),
    Column("opening_credit", DecimalText),
    import_link(),
    version_column(),
    Column("forwarding", JsonText(Address)),
    required("between_tenants", Boolean),
    Index("ix_account_route", "route", "end"),
    Index("ix_account_cycle", "cycle", "end"),
)

note = Table(
    "note",
    metadata,
    id_column(),
    link("account", index=True),
    required("kind", EnumText(NoteKind)),
    *texts("text", "who"),
    required("start", Date),
    Column("end", Date),
    version_column(),
    Column("follow_up", Date, index=True),
)

collection_step = Table(
    "collection_step",
    metadata,
    id_column(),
    link("account", index=True),
    required("kind", EnumText(StepKind)),
    required("day", Date),
    required("cents", BigInteger),
    required("request_id", unique=True),
    Column("pay_by", Date),
)
