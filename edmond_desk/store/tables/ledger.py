"""Entries, postings and closed months."""

from sqlalchemy import (
    BigInteger,
    Column,
    Date,
    Index,
    Integer,
    Table,
)

from edmond_desk.ledger.deferred.terms import Deferral
from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.ledger.tender import Tender
from edmond_desk.store.encoding import TEXT, DecimalText, EnumText, JsonText, MonthText
from edmond_desk.store.tables.columns import id_column, link, metadata, required, texts
from edmond_desk.values.office.utility import LateBase

entry = Table(
    "entry",
    metadata,
    id_column(),
    link("account", nullable=True, index=True),
    required("day", Date),
    required("posted", Date, index=True),
    required("month", MonthText, index=True),
    required("kind", EnumText(EntryKind)),
    *texts("memo", "who", "time"),
    required("tender", EnumText(Tender)),
    required("reference"),
    required("drawer", index=True),
    link("bill", nullable=True),
    Column("due_on", Date, index=True),
    Column("late_percent", DecimalText),
    Column("late_on_cents", BigInteger),
    link("entry", "reverses", nullable=True, unique=True),
    link("entry", "replaces", nullable=True, index=True),
    required("request_id", unique=True),
    Column("late_base", EnumText(LateBase)),
    Column("opening_cents", BigInteger),
    required("funds"),
    Column("deferred_cents", BigInteger),
    Column("deferral", JsonText(Deferral)),
    Column("memo_message", TEXT),
    Index(None, "reference"),  # The migration leaves out empty ones. Saying so here would load both dialects.
)

posting = Table(
    "posting",
    metadata,
    link("entry", primary_key=True),
    required("book", EnumText(Book), primary_key=True),
    required("cents", BigInteger),
)

drawer_count = Table(
    "drawer_count",
    metadata,
    id_column(),
    *texts("clerk", "reason"),
    required("day", Date),
    required("last_entry_id", Integer),
    *(required(f"{name}_cents", BigInteger) for name in ("expected", "counted", "fund")),
    required("request_id", unique=True),
)

book_code = Table("book_code", metadata, required("book", primary_key=True), required("code"))

closed_month = Table(
    "closed_month", metadata, required("month", MonthText, primary_key=True), required("totals"), Column("seal", TEXT)
)

closed_report = Table(
    "closed_report",
    metadata,
    required("month", MonthText, primary_key=True),
    required("name", primary_key=True),
    required("body"),
)
