"""Runs, bills and kept papers."""

from sqlalchemy import (
    BigInteger,
    Column,
    Date,
    Index,
    Integer,
    PrimaryKeyConstraint,
    Table,
    UniqueConstraint,
)

from edmond_desk.store.encoding import TEXT, DecimalText, MonthText
from edmond_desk.store.tables.columns import id_column, link, metadata, required, service_column, texts

run = Table("run", metadata, id_column(), required("month", MonthText), *texts("cycle", "at", "who"))

hold = Table(
    "hold",
    metadata,
    link("account", primary_key=True),
    required("month", MonthText, primary_key=True),
    *texts("reason", "fix"),
)

bill = Table(
    "bill",
    metadata,
    id_column(),
    link("account", index=True),
    required("kind"),
    required("number", unique=True),
    link("bill", "part_of", nullable=True),
    required("month", MonthText),
    required("issued_on", Date),
    Column("due_on", Date),
    required("total_cents", BigInteger),
    required("retail_cents", BigInteger),
    Column("kwh", DecimalText),
    Column("kw", DecimalText),
    required("scan_line", index=True),
    required("schedule"),
    link("tax_district", "district_id", nullable=True),
    link("run", nullable=True),
    link("tariff_version", "tariff_serial"),
    required("interval_serial", Integer),
    required("request_id", unique=True),
    # The long columns come last, so that reading the others never follows an overflow page.
    *texts("who", "inputs", "carry", "page"),
    Column("parts", TEXT),
    Column("carries", TEXT),
    Index("ix_bill_month", "month", "run_id"),
)

bill_claim = Table(
    "bill_claim",
    metadata,
    link("account"),
    required("start", Date),
    required("kind"),
    required("end", Date),
    link("bill"),
    service_column(),
    required("place", Integer),  # Of the service on its bill. The one that set the period is 0.
    UniqueConstraint("bill_id", "place"),
    PrimaryKeyConstraint("account_id", "service", "start", "kind"),
)

paper = Table("paper", metadata, id_column(), link("account", index=True), required("body"))
