"""The schema as it is now. The migrations build it, and a test holds the two together."""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    column,
    table,
)

from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.ledger.tender import Tender
from edmond_desk.store.encoding import TEXT, DecimalText, EnumText, MonthText
from edmond_desk.values.accounts import NoteKind, StepKind
from edmond_desk.values.measures import Flow
from edmond_desk.values.staff import Role
from edmond_desk.values.utility import FeeUse, LateBase, MonthRule

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)


def _id() -> Column[int]:
    """Numbered by `rows`, under the write lock: a server's own sequence would leave gaps in receipts."""
    return Column("id", Integer, primary_key=True, autoincrement=False)


def _need(name: str, kind: Any = TEXT, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def _texts(*names: str) -> list[Column[Any]]:
    return [_need(name) for name in names]


def _to(target: str, name: str = "", nullable: bool = False, **options: Any) -> Column[int]:
    return Column(name or f"{target}_id", Integer, ForeignKey(f"{target}.id"), nullable=nullable, **options)


def _version() -> Column[Any]:
    return _need("version", Integer)


logo = Table("logo", metadata, _id(), _need("image", LargeBinary))

utility = Table(
    "utility",
    metadata,
    _id(),
    *_texts("name", "address", "phone", "zone", "message"),
    _to("logo", nullable=True),
    *(_need(name, Boolean) for name in ("is_demo", "prorate", "last_version_only", "working_days")),
    _need("due_days", Integer),
    _need("notice_days", Integer),
    Column("late_percent", DecimalText),
    _need("offset_right_mm", DecimalText),
    _need("offset_down_mm", DecimalText),
    _version(),
    *(_need(f"read_{name}", Integer) for name in ("high_percent", "low_percent", "spreads", "least_kwh")),
    _need("late_base", EnumText(LateBase)),
)

access = Table("access", metadata, _id(), _need("sign_in", Boolean), _need("idle_minutes", Integer), _need("edition"))

staff = Table(
    "staff",
    metadata,
    _id(),
    _need("name", unique=True),
    _need("role", EnumText(Role)),
    *_texts("password_hash", "failed_at"),
    _need("retired", Boolean),
    _need("failures", Integer),
    _version(),
)

holiday_date = Table("holiday_date", metadata, _need("name", primary_key=True), _need("day", Date, primary_key=True))

tariff_version = Table(
    "tariff_version",
    metadata,
    _id(),
    *_texts("schedule", "text"),
    Column("effective", Date),
    _need("billed_on", Boolean),
)

offered = Table("offered", metadata, _need("schedule", primary_key=True))

factor = Table(
    "factor",
    metadata,
    _need("key", primary_key=True),
    _need("month", MonthText, primary_key=True),
    _need("value", DecimalText),
    _need("billed_on", Boolean),
)

rider = Table(
    "rider",
    metadata,
    _need("key", primary_key=True),
    _need("label"),
    _need("first_month", MonthText),
    Column("last_month", MonthText),
)

market_price = Table(
    "market_price",
    metadata,
    _need("node", primary_key=True),
    _need("hour_start", BigInteger, primary_key=True),
    _need("price", DecimalText),
)

tax_district = Table("tax_district", metadata, _id(), _need("name", unique=True))

tax_rate = Table(
    "tax_rate",
    metadata,
    _to("tax_district", "district_id", primary_key=True),
    _need("effective", Date, primary_key=True),
    _need("franchise_percent", DecimalText),
    _need("tax_percent", DecimalText),
)

file_import = Table(
    "file_import",
    metadata,
    _id(),
    *_texts("at", "who", "source", "kind"),
    _need("added", Integer),
    _need("replaced", Boolean),
    _need("undone", Boolean),
    _need("undoing"),
)

column_map = Table("column_map", metadata, _need("headings", primary_key=True), _need("body"))


def _imported() -> Column[int]:
    return _to("file_import", "import_id", nullable=True)


customer = Table("customer", metadata, _id(), *_texts("name", "phone", "street", "city", "state", "zip"), _version())

premise = Table(
    "premise",
    metadata,
    _id(),
    *_texts("street", "city", "state", "zip", "phases", "use"),
    _to("tax_district", nullable=True),
    _need("tax_exempt", Boolean),
    _version(),
    Index(None, "tax_district_id", "tax_exempt"),
)

account = Table(
    "account",
    metadata,
    _id(),
    _need("number", unique=True),
    _to("customer", index=True),
    _to("premise", index=True),
    _need("start", Date),
    _need("route"),
    Column("stop", Integer),
    _need("note"),
    _need("cycle"),
    _need("late_exempt", Boolean),
    Column("end", Date),
    _to("account", "credit_goes_to", nullable=True, index=True),
    Column("billed_from", Date),
    Column("imported_on", Date),
    Column("opening_credit", DecimalText),
    _imported(),
    _version(),
    Index("ix_account_route", "route", "end"),
    Index("ix_account_cycle", "cycle", "end"),
)

assignment = Table(
    "assignment",
    metadata,
    _to("account", primary_key=True),
    _need("start", Date, primary_key=True),
    *_texts("schedule", "facts"),
    _need("generation", index=True),
    Column("term_ends", Date),
    _need("awaits_meter", Boolean),
)

meter = Table(
    "meter",
    metadata,
    _id(),
    _to("premise", index=True),
    _need("number", index=True),
    _need("dials", Integer),
    _need("multiplier", DecimalText),
    _need("installed", Date),
    Column("removed", Date),
    _to("meter", "stands_for", nullable=True, index=True),
    _need("production", Boolean),
    _need("records_intervals", Boolean),
    _version(),
)

register = Table("register", metadata, _to("meter", primary_key=True), _need("measure", primary_key=True))

meter_read = Table(
    "meter_read",
    metadata,
    _to("meter", primary_key=True),
    _need("day", Date, primary_key=True),
    _need("measure", primary_key=True),
    _need("value", DecimalText),
    _need("rollover", Boolean),
    _need("estimated", Boolean),
    *_texts("reason", "who"),
    _imported(),
)

daily_demand = Table(
    "daily_demand",
    metadata,
    _to("account", primary_key=True),
    _need("day", Date, primary_key=True),
    _need("kw", DecimalText),
)

interval_block = Table(
    "interval_block",
    metadata,
    _to("meter", primary_key=True),
    _need("channel", EnumText(Flow), primary_key=True),
    _need("month", primary_key=True),
    _need("serial", Integer, primary_key=True),
    _need("filled", Boolean),
    _imported(),
    _need("data", LargeBinary),
)

agreement = Table(
    "agreement",
    metadata,
    _id(),
    _to("account", index=True),
    *_texts("contract_number", "notice_address"),
    _need("start", Date),
    _need("separate_statement", Boolean),
    Column("notice_given", Date),
    Column("ends", Date),
    _version(),
)

suspension = Table(
    "suspension",
    metadata,
    _id(),
    _to("account", index=True),
    _need("start", Date),
    Column("end", Date),
    _need("reason"),
    _version(),
)

service_break = Table(
    "service_break",
    metadata,
    _to("account", primary_key=True),
    _need("start", Date, primary_key=True),
    _need("end", Date),
)

old_bill = Table(
    "old_bill",
    metadata,
    _to("account", primary_key=True),
    _need("start", Date, primary_key=True),
    Column("cents", BigInteger),
    _need("levies_known", Boolean),
    _imported(),
    _need("inputs"),
)

note = Table(
    "note",
    metadata,
    _id(),
    _to("account", index=True),
    _need("kind", EnumText(NoteKind)),
    *_texts("text", "who"),
    _need("start", Date),
    Column("end", Date),
    _version(),
)

recurring_charge = Table(
    "recurring_charge",
    metadata,
    _id(),
    _to("account", index=True),
    _need("label"),
    _need("amount", DecimalText),
    _need("taxable", Boolean),
    _need("start", Date),
    Column("end", Date),
    _version(),
)

collection_step = Table(
    "collection_step",
    metadata,
    _id(),
    _to("account", index=True),
    _need("kind", EnumText(StepKind)),
    _need("day", Date),
    _need("cents", BigInteger),
    _need("request_id", unique=True),
    Column("pay_by", Date),
)

fee = Table(
    "fee",
    metadata,
    _id(),
    _need("label"),
    _need("use", EnumText(FeeUse)),
    _need("amount", DecimalText),
    _need("retired", Boolean),
    _version(),
)

cycle = Table(
    "cycle",
    metadata,
    _need("name", primary_key=True),
    Column("read_day", Integer),
    _need("month_of", EnumText(MonthRule)),
)

run = Table("run", metadata, _id(), _need("month", MonthText), *_texts("cycle", "at", "who"))

hold = Table(
    "hold",
    metadata,
    _to("account", primary_key=True),
    _need("month", MonthText, primary_key=True),
    *_texts("reason", "fix"),
)

bill = Table(
    "bill",
    metadata,
    _id(),
    _to("account", index=True),
    _need("kind"),
    _need("number", unique=True),
    _to("bill", "part_of", nullable=True),
    _need("month", MonthText),
    _need("issued_on", Date),
    Column("due_on", Date),
    _need("total_cents", BigInteger),
    _need("retail_cents", BigInteger),
    Column("kwh", DecimalText),
    Column("kw", DecimalText),
    _need("scan_line", index=True),
    _need("schedule"),
    _to("tax_district", "district_id", nullable=True),
    _to("run", nullable=True),
    _to("tariff_version", "tariff_serial"),
    _need("interval_serial", Integer),
    _need("request_id", unique=True),
    # The long columns come last, so that reading the others never follows an overflow page.
    *_texts("who", "inputs", "carry", "page"),
    Index("ix_bill_month", "month", "run_id"),
)

bill_claim = Table(
    "bill_claim",
    metadata,
    _to("account", primary_key=True),
    _need("start", Date, primary_key=True),
    _need("kind", primary_key=True),
    _need("end", Date),
    _to("bill", unique=True),
)

entry = Table(
    "entry",
    metadata,
    _id(),
    _to("account", nullable=True, index=True),
    _need("day", Date),
    _need("posted", Date, index=True),
    _need("month", MonthText, index=True),
    _need("kind", EnumText(EntryKind)),
    *_texts("memo", "who", "time"),
    _need("tender", EnumText(Tender)),
    _need("reference"),
    _need("drawer", index=True),
    _to("bill", nullable=True),
    Column("due_on", Date, index=True),
    Column("late_percent", DecimalText),
    Column("late_on_cents", BigInteger),
    _to("entry", "reverses", nullable=True, unique=True),
    _to("entry", "replaces", nullable=True, index=True),
    _need("request_id", unique=True),
    Column("late_base", EnumText(LateBase)),
    Column("opening_cents", BigInteger),
    Index(None, "reference"),  # The migration leaves out empty ones. Saying so here would load both dialects.
)

posting = Table(
    "posting",
    metadata,
    _to("entry", primary_key=True),
    _need("book", EnumText(Book), primary_key=True),
    _need("cents", BigInteger),
)

drawer_count = Table(
    "drawer_count",
    metadata,
    _id(),
    *_texts("clerk", "reason"),
    _need("day", Date),
    _need("last_entry_id", Integer),
    *(_need(f"{name}_cents", BigInteger) for name in ("expected", "counted", "fund")),
    _need("request_id", unique=True),
)

request = Table("request", metadata, _need("request_id", primary_key=True), *_texts("fingerprint", "result"))

book_code = Table("book_code", metadata, _need("book", primary_key=True), _need("code"))

closed_month = Table(
    "closed_month", metadata, _need("month", MonthText, primary_key=True), _need("totals"), Column("seal", TEXT)
)

seal = Table("seal", metadata, _id(), _need("kind"), _need("record_id", Integer), *_texts("fingerprint", "digest"))

closed_report = Table(
    "closed_report",
    metadata,
    _need("month", MonthText, primary_key=True),
    _need("name", primary_key=True),
    _need("body"),
)

paper = Table("paper", metadata, _id(), _to("account", index=True), _need("body"))

building = Table("building", metadata, _to("account", primary_key=True), _need("body"))

load_model = Table("load_model", metadata, _id(), _need("body"))

solar_year = Table("solar_year", metadata, _id(), _need("body"))

change = Table(
    "change",
    metadata,
    _id(),
    _to("account", nullable=True, index=True),
    _to("paper", nullable=True),
    *_texts("at", "who", "what", "why", "before", "after"),
)

search_name = Table("search_name", metadata, _to("account", primary_key=True), _need("name"), Index(None, "name"))

search_word = Table("search_word", metadata, _need("word", primary_key=True))

# A trigram index, keyed by account id. The migration makes it, with FTS5 or pg_trgm.
search_text = table("search_text", column("rowid", Integer), column("body", Text))
