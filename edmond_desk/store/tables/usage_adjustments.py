"""Leak and meter-test adjustments."""

from sqlalchemy import Boolean, Column, Date, ForeignKey, Integer, Table

from edmond_desk.store.encoding import DecimalText
from edmond_desk.store.tables.columns import id_column, link, metadata, required, texts, version_column

usage_adjustment = Table(
    "usage_adjustment",
    metadata,
    id_column(),
    link("account", index=True),
    *texts("service", "cause"),
    *(required(name, Date) for name in ("start", "end")),
    required("reason"),
    Column("volume", DecimalText),
    required("left_out", Boolean),
    Column("meter_id", Integer, ForeignKey("meter.id")),
    Column("accuracy_percent", DecimalText),
    Column("entry_id", Integer, ForeignKey("entry.id")),
    Column("withdrawn_on", Date),
    version_column(),
    required("charges"),
)
