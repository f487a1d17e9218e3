"""Service orders, their reads, and the forecasts that can hold cutoffs."""

from sqlalchemy import Boolean, Column, Date, Integer, Table

from edmond_desk.store.encoding import DecimalText, EnumText
from edmond_desk.store.tables.columns import id_column, link, metadata, required, texts, version_column
from edmond_desk.values.office.orders import OrderKind, OrderStatus

service_order = Table(
    "service_order",
    metadata,
    id_column(),
    link("account", index=True),
    required("kind", EnumText(OrderKind)),
    required("day", Date),
    *texts("instructions", "assignee", "service", "meter"),
    link("fee", nullable=True),
    link("entry", "payment_id", nullable=True),
    required("booking"),
    required("for_switch", Boolean),
    required("status", EnumText(OrderStatus), index=True),
    required("ordered_on", Date),
    required("ordered_by"),
    Column("closed_on", Date, index=True),
    *texts("closed_time", "closed_by", "outcome"),
    Column("accuracy_percent", DecimalText),
    version_column(),
)

order_read = Table(
    "order_read",
    metadata,
    link("service_order", "order_id", primary_key=True),
    required("meter", primary_key=True),
    required("measure", primary_key=True),
    required("value", DecimalText),
)

forecast = Table(
    "forecast",
    metadata,
    required("day", Date, primary_key=True),
    required("low_f", Integer),
    required("high_f", Integer),
    required("who"),
)
