"""The utility, its users and its settings."""

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Integer,
    LargeBinary,
    Table,
)

from edmond_desk.store.encoding import DecimalText, EnumText
from edmond_desk.store.tables.columns import id_column, link, metadata, required, texts, version_column
from edmond_desk.values.office.staff import Role
from edmond_desk.values.office.utility import FeeUse, LateBase, MonthRule

logo = Table("logo", metadata, id_column(), required("image", LargeBinary))

utility = Table(
    "utility",
    metadata,
    id_column(),
    *texts("name", "address", "phone", "zone", "message"),
    link("logo", nullable=True),
    *(required(name, Boolean) for name in ("is_demo", "prorate", "last_version_only", "working_days")),
    required("due_days", Integer),
    required("notice_days", Integer),
    Column("late_percent", DecimalText),
    required("offset_right_mm", DecimalText),
    required("offset_down_mm", DecimalText),
    version_column(),
    *(required(f"read_{name}", Integer) for name in ("high_percent", "low_percent", "spreads", "least_kwh")),
    required("late_base", EnumText(LateBase)),
)

access = Table(
    "access",
    metadata,
    id_column(),
    required("sign_in", Boolean),
    required("idle_minutes", Integer),
    required("edition"),
)

staff = Table(
    "staff",
    metadata,
    id_column(),
    required("name", unique=True),
    required("role", EnumText(Role)),
    *texts("password_hash", "failed_at"),
    required("retired", Boolean),
    required("failures", Integer),
    version_column(),
)

holiday_date = Table(
    "holiday_date", metadata, required("name", primary_key=True), required("day", Date, primary_key=True)
)

fee = Table(
    "fee",
    metadata,
    id_column(),
    required("label"),
    required("use", EnumText(FeeUse)),
    required("amount", DecimalText),
    required("retired", Boolean),
    version_column(),
)

cycle = Table(
    "cycle",
    metadata,
    required("name", primary_key=True),
    Column("read_day", Integer),
    required("month_of", EnumText(MonthRule)),
)

request = Table("request", metadata, required("request_id", primary_key=True), *texts("fingerprint", "result"))
