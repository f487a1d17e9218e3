"""Meters, and what they measured."""

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Integer,
    LargeBinary,
    PrimaryKeyConstraint,
    Table,
)

from edmond_desk.store.encoding import DecimalText, EnumText, JsonText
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
from edmond_desk.values.accounts import PastMultiplier
from edmond_desk.values.measures import Flow

meter = Table(
    "meter",
    metadata,
    id_column(),
    link("premise", index=True),
    required("number", index=True),
    required("dials", Integer),
    required("multiplier", DecimalText),
    required("installed", Date),
    Column("removed", Date),
    link("meter", "stands_for", nullable=True, index=True),
    required("production", Boolean),
    required("records_intervals", Boolean),
    version_column(),
    service_column(),
    Column("earlier_multipliers", JsonText(tuple[PastMultiplier, ...])),
)

register = Table("register", metadata, link("meter", primary_key=True), required("measure", primary_key=True))

meter_read = Table(
    "meter_read",
    metadata,
    link("meter", primary_key=True),
    required("day", Date, primary_key=True),
    required("measure", primary_key=True),
    required("value", DecimalText),
    required("rollover", Boolean),
    required("estimated", Boolean),
    *texts("reason", "who"),
    import_link(),
)

daily_demand = Table(
    "daily_demand",
    metadata,
    link("account"),
    required("day", Date),
    required("kw", DecimalText),
    service_column(),
    PrimaryKeyConstraint("account_id", "service", "day"),
)

interval_block = Table(
    "interval_block",
    metadata,
    link("meter", primary_key=True),
    required("channel", EnumText(Flow), primary_key=True),
    required("month", primary_key=True),
    required("serial", Integer, primary_key=True),
    required("filled", Boolean),
    import_link(),
    required("data", LargeBinary),
)
