"""Schedules, factors and taxes."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Table,
)

from edmond_desk.store.encoding import TEXT, DecimalText, MonthText
from edmond_desk.store.tables.columns import id_column, link, metadata, required, texts

tariff_version = Table(
    "tariff_version",
    metadata,
    id_column(),
    *texts("schedule", "text"),
    Column("effective", Date),
    required("billed_on", Boolean),
)

offered = Table("offered", metadata, required("schedule", primary_key=True))

factor = Table(
    "factor",
    metadata,
    required("key", primary_key=True),
    required("month", MonthText, primary_key=True),
    required("value", DecimalText),
    required("billed_on", Boolean),
)

rider = Table(
    "rider",
    metadata,
    required("key", primary_key=True),
    required("label"),
    required("first_month", MonthText),
    Column("last_month", MonthText),
)

market_price = Table(
    "market_price",
    metadata,
    required("node", primary_key=True),
    required("hour_start", BigInteger, primary_key=True),
    required("price", DecimalText),
)

tax_district = Table("tax_district", metadata, id_column(), required("name", unique=True))

tax_rate = Table(
    "tax_rate",
    metadata,
    link("tax_district", "district_id", primary_key=True),
    required("effective", Date, primary_key=True),
    required("franchise_percent", DecimalText),
    required("tax_percent", DecimalText),
    Column("jurisdictions", TEXT),
    Column("franchise_kinds", TEXT),
)
