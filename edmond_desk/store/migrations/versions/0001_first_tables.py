"""The first tables, the guards on issued records, and the search index."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_ONLY_APPENDED = (
    "bill", "change", "paper", "logo", "collection_step", "drawer_count", "closed_month", "closed_report",
)  # fmt: skip
_FIXED_COLUMNS = {"tariff_version": "id, schedule, effective, text", "file_import": "id, at, who, source, kind"}

# Undoing an import takes away an opening balance that nothing has followed, and interval data that no bill has seen.
_STANDS = (
    "{entry}.kind != 'opening' OR {entry}.month <= (SELECT max(month) FROM closed_month) "
    "OR EXISTS (SELECT 1 FROM entry AS other WHERE other.account_id = {entry}.account_id AND other.id != {entry}.id)"
)
_KEPT_WHEN = {
    "entry": _STANDS.format(entry="OLD"),
    "posting": f"EXISTS (SELECT 1 FROM entry WHERE entry.id = OLD.entry_id AND ({_STANDS.format(entry='entry')}))",
    "interval_block": (
        "EXISTS (SELECT 1 FROM meter JOIN account ON account.premise_id = meter.premise_id "
        "JOIN bill ON bill.account_id = account.id "
        "WHERE meter.id = OLD.meter_id AND bill.interval_serial >= OLD.serial)"
    ),
}


_TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
_REFUSE = """
CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    IF {when} THEN RAISE integrity_constraint_violation USING MESSAGE = '{says}'; END IF;
    RETURN coalesce(NEW, OLD);
END $$
"""


def upgrade() -> None:
    _tables()
    if _on_a_server():
        op.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        op.execute("CREATE TABLE search_text (rowid integer PRIMARY KEY, body text NOT NULL)")
        op.execute("CREATE INDEX ix_search_text_body ON search_text USING gin (body gin_trgm_ops)")
    else:
        op.execute("CREATE VIRTUAL TABLE search_text USING fts5(body, tokenize = 'trigram case_sensitive 1')")
    for table in (*_ONLY_APPENDED, *_KEPT_WHEN, *_FIXED_COLUMNS):
        _forbid(table, f"UPDATE OF {_FIXED_COLUMNS[table]}" if table in _FIXED_COLUMNS else "UPDATE")
        _forbid(table, "DELETE", _KEPT_WHEN.get(table, "true"))
        if _on_a_server():
            _forbid(table, "TRUNCATE")
    closed = "NEW.month <= (SELECT max(month) FROM closed_month)"
    _guard("entry_in_open_month", "entry", "INSERT", closed, "that month is closed, so post in an open one")


def _on_a_server() -> bool:
    return op.get_bind().dialect.name == "postgresql"


def _forbid(table: str, action: str, when: str = "true") -> None:
    says = f"a stored {table} never changes, so append a correction"
    _guard(f"{table}_no_{action.split()[0].lower()}", table, action, when, says)


def _guard(name: str, table: str, action: str, when: str, says: str) -> None:
    trigger = f'CREATE TRIGGER {name} BEFORE {action} ON "{table}"'
    if _on_a_server():
        op.execute(_REFUSE.format(name=name, when=when, says=says))
        op.execute(f"{trigger} FOR EACH {'STATEMENT' if action == 'TRUNCATE' else 'ROW'} EXECUTE FUNCTION {name}()")
    else:
        op.execute(f"{trigger} WHEN {when} BEGIN SELECT RAISE(ABORT, '{says}'); END")


def _tables() -> None:
    op.create_table(
        "access",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("sign_in", sa.Boolean(), nullable=False),
        sa.Column("idle_minutes", sa.Integer(), nullable=False),
        sa.Column("edition", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_access")),
    )
    op.create_table(
        "book_code",
        sa.Column("book", _TEXT, nullable=False),
        sa.Column("code", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("book", name=op.f("pk_book_code")),
    )
    op.create_table(
        "closed_month",
        sa.Column("month", _TEXT, nullable=False),
        sa.Column("totals", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("month", name=op.f("pk_closed_month")),
    )
    op.create_table(
        "closed_report",
        sa.Column("month", _TEXT, nullable=False),
        sa.Column("name", _TEXT, nullable=False),
        sa.Column("body", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("month", "name", name=op.f("pk_closed_report")),
    )
    op.create_table(
        "column_map",
        sa.Column("headings", _TEXT, nullable=False),
        sa.Column("body", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("headings", name=op.f("pk_column_map")),
    )
    op.create_table(
        "customer",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", _TEXT, nullable=False),
        sa.Column("phone", _TEXT, nullable=False),
        sa.Column("street", _TEXT, nullable=False),
        sa.Column("city", _TEXT, nullable=False),
        sa.Column("state", _TEXT, nullable=False),
        sa.Column("zip", _TEXT, nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_customer")),
    )
    op.create_table(
        "cycle",
        sa.Column("name", _TEXT, nullable=False),
        sa.Column("read_day", sa.Integer(), nullable=True),
        sa.Column("month_of", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_cycle")),
    )
    op.create_table(
        "drawer_count",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("clerk", _TEXT, nullable=False),
        sa.Column("reason", _TEXT, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("last_entry_id", sa.Integer(), nullable=False),
        sa.Column("expected_cents", sa.BigInteger(), nullable=False),
        sa.Column("counted_cents", sa.BigInteger(), nullable=False),
        sa.Column("fund_cents", sa.BigInteger(), nullable=False),
        sa.Column("request_id", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_drawer_count")),
        sa.UniqueConstraint("request_id", name=op.f("uq_drawer_count_request_id")),
    )
    op.create_table(
        "factor",
        sa.Column("key", _TEXT, nullable=False),
        sa.Column("month", _TEXT, nullable=False),
        sa.Column("value", _TEXT, nullable=False),
        sa.Column("billed_on", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("key", "month", name=op.f("pk_factor")),
    )
    op.create_table(
        "fee",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("label", _TEXT, nullable=False),
        sa.Column("use", _TEXT, nullable=False),
        sa.Column("amount", _TEXT, nullable=False),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_fee")),
    )
    op.create_table(
        "file_import",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", _TEXT, nullable=False),
        sa.Column("who", _TEXT, nullable=False),
        sa.Column("source", _TEXT, nullable=False),
        sa.Column("kind", _TEXT, nullable=False),
        sa.Column("added", sa.Integer(), nullable=False),
        sa.Column("replaced", sa.Boolean(), nullable=False),
        sa.Column("undone", sa.Boolean(), nullable=False),
        sa.Column("undoing", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_file_import")),
    )
    op.create_table(
        "holiday_date",
        sa.Column("name", _TEXT, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("name", "day", name=op.f("pk_holiday_date")),
    )
    op.create_table(
        "logo",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("image", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_logo")),
    )
    op.create_table(
        "market_price",
        sa.Column("node", _TEXT, nullable=False),
        sa.Column("hour_start", sa.BigInteger(), nullable=False),
        sa.Column("price", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("node", "hour_start", name=op.f("pk_market_price")),
    )
    op.create_table(
        "offered",
        sa.Column("schedule", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("schedule", name=op.f("pk_offered")),
    )
    op.create_table(
        "rider",
        sa.Column("key", _TEXT, nullable=False),
        sa.Column("label", _TEXT, nullable=False),
        sa.Column("first_month", _TEXT, nullable=False),
        sa.Column("last_month", _TEXT, nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_rider")),
    )
    op.create_table(
        "run",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("month", _TEXT, nullable=False),
        sa.Column("cycle", _TEXT, nullable=False),
        sa.Column("at", _TEXT, nullable=False),
        sa.Column("who", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_run")),
    )
    op.create_table(
        "search_word",
        sa.Column("word", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("word", name=op.f("pk_search_word")),
    )
    op.create_table(
        "staff",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", _TEXT, nullable=False),
        sa.Column("role", _TEXT, nullable=False),
        sa.Column("password_hash", _TEXT, nullable=False),
        sa.Column("failed_at", _TEXT, nullable=False),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_staff")),
        sa.UniqueConstraint("name", name=op.f("uq_staff_name")),
    )
    op.create_table(
        "tariff_version",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("schedule", _TEXT, nullable=False),
        sa.Column("text", _TEXT, nullable=False),
        sa.Column("effective", sa.Date(), nullable=True),
        sa.Column("billed_on", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tariff_version")),
    )
    op.create_table(
        "tax_district",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", _TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tax_district")),
        sa.UniqueConstraint("name", name=op.f("uq_tax_district_name")),
    )
    op.create_table(
        "premise",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("street", _TEXT, nullable=False),
        sa.Column("city", _TEXT, nullable=False),
        sa.Column("state", _TEXT, nullable=False),
        sa.Column("zip", _TEXT, nullable=False),
        sa.Column("phases", _TEXT, nullable=False),
        sa.Column("use", _TEXT, nullable=False),
        sa.Column("tax_district_id", sa.Integer(), nullable=True),
        sa.Column("tax_exempt", sa.Boolean(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["tax_district_id"], ["tax_district.id"], name=op.f("fk_premise_tax_district_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_premise")),
    )
    op.create_table(
        "tax_rate",
        sa.Column("district_id", sa.Integer(), nullable=False),
        sa.Column("effective", sa.Date(), nullable=False),
        sa.Column("franchise_percent", _TEXT, nullable=False),
        sa.Column("tax_percent", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["district_id"], ["tax_district.id"], name=op.f("fk_tax_rate_district_id")),
        sa.PrimaryKeyConstraint("district_id", "effective", name=op.f("pk_tax_rate")),
    )
    op.create_table(
        "utility",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", _TEXT, nullable=False),
        sa.Column("address", _TEXT, nullable=False),
        sa.Column("phone", _TEXT, nullable=False),
        sa.Column("zone", _TEXT, nullable=False),
        sa.Column("message", _TEXT, nullable=False),
        sa.Column("logo_id", sa.Integer(), nullable=True),
        sa.Column("is_demo", sa.Boolean(), nullable=False),
        sa.Column("prorate", sa.Boolean(), nullable=False),
        sa.Column("last_version_only", sa.Boolean(), nullable=False),
        sa.Column("working_days", sa.Boolean(), nullable=False),
        sa.Column("due_days", sa.Integer(), nullable=False),
        sa.Column("notice_days", sa.Integer(), nullable=False),
        sa.Column("late_percent", _TEXT, nullable=True),
        sa.Column("offset_right_mm", _TEXT, nullable=False),
        sa.Column("offset_down_mm", _TEXT, nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["logo_id"], ["logo.id"], name=op.f("fk_utility_logo_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_utility")),
    )
    op.create_table(
        "account",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("number", _TEXT, nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("premise_id", sa.Integer(), nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("route", _TEXT, nullable=False),
        sa.Column("stop", sa.Integer(), nullable=True),
        sa.Column("note", _TEXT, nullable=False),
        sa.Column("cycle", _TEXT, nullable=False),
        sa.Column("late_exempt", sa.Boolean(), nullable=False),
        sa.Column("end", sa.Date(), nullable=True),
        sa.Column("credit_goes_to", sa.Integer(), nullable=True),
        sa.Column("billed_from", sa.Date(), nullable=True),
        sa.Column("imported_on", sa.Date(), nullable=True),
        sa.Column("opening_credit", _TEXT, nullable=True),
        sa.Column("import_id", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["credit_goes_to"], ["account.id"], name=op.f("fk_account_credit_goes_to")),
        sa.ForeignKeyConstraint(["customer_id"], ["customer.id"], name=op.f("fk_account_customer_id")),
        sa.ForeignKeyConstraint(["import_id"], ["file_import.id"], name=op.f("fk_account_import_id")),
        sa.ForeignKeyConstraint(["premise_id"], ["premise.id"], name=op.f("fk_account_premise_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_account")),
        sa.UniqueConstraint("number", name=op.f("uq_account_number")),
    )
    op.create_index(op.f("ix_premise_tax_district_id_tax_exempt"), "premise", ["tax_district_id", "tax_exempt"])
    op.create_index(op.f("ix_account_credit_goes_to"), "account", ["credit_goes_to"], unique=False)
    op.create_index(op.f("ix_account_customer_id"), "account", ["customer_id"], unique=False)
    op.create_index(op.f("ix_account_cycle"), "account", ["cycle", "end"], unique=False)
    op.create_index(op.f("ix_account_premise_id"), "account", ["premise_id"], unique=False)
    op.create_index(op.f("ix_account_route"), "account", ["route", "end"], unique=False)
    op.create_table(
        "meter",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("premise_id", sa.Integer(), nullable=False),
        sa.Column("number", _TEXT, nullable=False),
        sa.Column("dials", sa.Integer(), nullable=False),
        sa.Column("multiplier", _TEXT, nullable=False),
        sa.Column("installed", sa.Date(), nullable=False),
        sa.Column("removed", sa.Date(), nullable=True),
        sa.Column("stands_for", sa.Integer(), nullable=True),
        sa.Column("production", sa.Boolean(), nullable=False),
        sa.Column("records_intervals", sa.Boolean(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["premise_id"], ["premise.id"], name=op.f("fk_meter_premise_id")),
        sa.ForeignKeyConstraint(["stands_for"], ["meter.id"], name=op.f("fk_meter_stands_for")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_meter")),
    )
    op.create_index(op.f("ix_meter_number"), "meter", ["number"], unique=False)
    op.create_index(op.f("ix_meter_premise_id"), "meter", ["premise_id"], unique=False)
    op.create_index(op.f("ix_meter_stands_for"), "meter", ["stands_for"], unique=False)
    op.create_table(
        "agreement",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("contract_number", _TEXT, nullable=False),
        sa.Column("notice_address", _TEXT, nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("separate_statement", sa.Boolean(), nullable=False),
        sa.Column("notice_given", sa.Date(), nullable=True),
        sa.Column("ends", sa.Date(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_agreement_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_agreement")),
    )
    op.create_index(op.f("ix_agreement_account_id"), "agreement", ["account_id"], unique=False)
    op.create_table(
        "assignment",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("schedule", _TEXT, nullable=False),
        sa.Column("facts", _TEXT, nullable=False),
        sa.Column("generation", _TEXT, nullable=False),
        sa.Column("term_ends", sa.Date(), nullable=True),
        sa.Column("awaits_meter", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_assignment_account_id")),
        sa.PrimaryKeyConstraint("account_id", "start", name=op.f("pk_assignment")),
    )
    op.create_index(op.f("ix_assignment_generation"), "assignment", ["generation"], unique=False)
    op.create_table(
        "bill",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("kind", _TEXT, nullable=False),
        sa.Column("number", _TEXT, nullable=False),
        sa.Column("part_of", sa.Integer(), nullable=True),
        sa.Column("month", _TEXT, nullable=False),
        sa.Column("issued_on", sa.Date(), nullable=False),
        sa.Column("due_on", sa.Date(), nullable=True),
        sa.Column("total_cents", sa.BigInteger(), nullable=False),
        sa.Column("retail_cents", sa.BigInteger(), nullable=False),
        sa.Column("kwh", _TEXT, nullable=True),
        sa.Column("kw", _TEXT, nullable=True),
        sa.Column("scan_line", _TEXT, nullable=False),
        sa.Column("schedule", _TEXT, nullable=False),
        sa.Column("district_id", sa.Integer(), nullable=True),
        sa.Column("run_id", sa.Integer(), nullable=True),
        sa.Column("tariff_serial", sa.Integer(), nullable=False),
        sa.Column("interval_serial", sa.Integer(), nullable=False),
        sa.Column("request_id", _TEXT, nullable=False),
        sa.Column("who", _TEXT, nullable=False),
        sa.Column("inputs", _TEXT, nullable=False),
        sa.Column("carry", _TEXT, nullable=False),
        sa.Column("page", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_bill_account_id")),
        sa.ForeignKeyConstraint(["district_id"], ["tax_district.id"], name=op.f("fk_bill_district_id")),
        sa.ForeignKeyConstraint(["part_of"], ["bill.id"], name=op.f("fk_bill_part_of")),
        sa.ForeignKeyConstraint(["run_id"], ["run.id"], name=op.f("fk_bill_run_id")),
        sa.ForeignKeyConstraint(["tariff_serial"], ["tariff_version.id"], name=op.f("fk_bill_tariff_serial")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bill")),
        sa.UniqueConstraint("number", name=op.f("uq_bill_number")),
        sa.UniqueConstraint("request_id", name=op.f("uq_bill_request_id")),
    )
    op.create_index(op.f("ix_bill_account_id"), "bill", ["account_id"], unique=False)
    op.create_index(op.f("ix_bill_month"), "bill", ["month", "run_id"], unique=False)
    op.create_index(op.f("ix_bill_scan_line"), "bill", ["scan_line"], unique=False)
    op.create_table(
        "collection_step",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("kind", _TEXT, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("cents", sa.BigInteger(), nullable=False),
        sa.Column("request_id", _TEXT, nullable=False),
        sa.Column("pay_by", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_collection_step_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_collection_step")),
        sa.UniqueConstraint("request_id", name=op.f("uq_collection_step_request_id")),
    )
    op.create_index(op.f("ix_collection_step_account_id"), "collection_step", ["account_id"], unique=False)
    op.create_table(
        "daily_demand",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("kw", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_daily_demand_account_id")),
        sa.PrimaryKeyConstraint("account_id", "day", name=op.f("pk_daily_demand")),
    )
    op.create_table(
        "hold",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("month", _TEXT, nullable=False),
        sa.Column("reason", _TEXT, nullable=False),
        sa.Column("fix", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_hold_account_id")),
        sa.PrimaryKeyConstraint("account_id", "month", name=op.f("pk_hold")),
    )
    op.create_table(
        "interval_block",
        sa.Column("meter_id", sa.Integer(), nullable=False),
        sa.Column("channel", _TEXT, nullable=False),
        sa.Column("month", _TEXT, nullable=False),
        sa.Column("serial", sa.Integer(), nullable=False),
        sa.Column("filled", sa.Boolean(), nullable=False),
        sa.Column("import_id", sa.Integer(), nullable=True),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["import_id"], ["file_import.id"], name=op.f("fk_interval_block_import_id")),
        sa.ForeignKeyConstraint(["meter_id"], ["meter.id"], name=op.f("fk_interval_block_meter_id")),
        sa.PrimaryKeyConstraint("meter_id", "channel", "month", "serial", name=op.f("pk_interval_block")),
    )
    op.create_table(
        "meter_read",
        sa.Column("meter_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("measure", _TEXT, nullable=False),
        sa.Column("value", _TEXT, nullable=False),
        sa.Column("rollover", sa.Boolean(), nullable=False),
        sa.Column("estimated", sa.Boolean(), nullable=False),
        sa.Column("reason", _TEXT, nullable=False),
        sa.Column("who", _TEXT, nullable=False),
        sa.Column("import_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["import_id"], ["file_import.id"], name=op.f("fk_meter_read_import_id")),
        sa.ForeignKeyConstraint(["meter_id"], ["meter.id"], name=op.f("fk_meter_read_meter_id")),
        sa.PrimaryKeyConstraint("meter_id", "day", "measure", name=op.f("pk_meter_read")),
    )
    op.create_table(
        "note",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("kind", _TEXT, nullable=False),
        sa.Column("text", _TEXT, nullable=False),
        sa.Column("who", _TEXT, nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("end", sa.Date(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_note_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_note")),
    )
    op.create_index(op.f("ix_note_account_id"), "note", ["account_id"], unique=False)
    op.create_table(
        "old_bill",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("cents", sa.BigInteger(), nullable=True),
        sa.Column("levies_known", sa.Boolean(), nullable=False),
        sa.Column("import_id", sa.Integer(), nullable=True),
        sa.Column("inputs", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_old_bill_account_id")),
        sa.ForeignKeyConstraint(["import_id"], ["file_import.id"], name=op.f("fk_old_bill_import_id")),
        sa.PrimaryKeyConstraint("account_id", "start", name=op.f("pk_old_bill")),
    )
    op.create_table(
        "paper",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("body", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_paper_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_paper")),
    )
    op.create_index(op.f("ix_paper_account_id"), "paper", ["account_id"], unique=False)
    op.create_table(
        "recurring_charge",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("label", _TEXT, nullable=False),
        sa.Column("amount", _TEXT, nullable=False),
        sa.Column("taxable", sa.Boolean(), nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("end", sa.Date(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_recurring_charge_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_recurring_charge")),
    )
    op.create_index(op.f("ix_recurring_charge_account_id"), "recurring_charge", ["account_id"], unique=False)
    op.create_table(
        "register",
        sa.Column("meter_id", sa.Integer(), nullable=False),
        sa.Column("measure", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["meter_id"], ["meter.id"], name=op.f("fk_register_meter_id")),
        sa.PrimaryKeyConstraint("meter_id", "measure", name=op.f("pk_register")),
    )
    op.create_table(
        "search_name",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("name", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_search_name_account_id")),
        sa.PrimaryKeyConstraint("account_id", name=op.f("pk_search_name")),
    )
    op.create_index(op.f("ix_search_name_name"), "search_name", ["name"], unique=False)
    op.create_table(
        "service_break",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("end", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_service_break_account_id")),
        sa.PrimaryKeyConstraint("account_id", "start", name=op.f("pk_service_break")),
    )
    op.create_table(
        "suspension",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("end", sa.Date(), nullable=True),
        sa.Column("reason", _TEXT, nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_suspension_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_suspension")),
    )
    op.create_index(op.f("ix_suspension_account_id"), "suspension", ["account_id"], unique=False)
    op.create_table(
        "bill_claim",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("kind", _TEXT, nullable=False),
        sa.Column("end", sa.Date(), nullable=False),
        sa.Column("bill_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_bill_claim_account_id")),
        sa.ForeignKeyConstraint(["bill_id"], ["bill.id"], name=op.f("fk_bill_claim_bill_id")),
        sa.PrimaryKeyConstraint("account_id", "start", "kind", name=op.f("pk_bill_claim")),
        sa.UniqueConstraint("bill_id", name=op.f("uq_bill_claim_bill_id")),
    )
    op.create_table(
        "change",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=True),
        sa.Column("paper_id", sa.Integer(), nullable=True),
        sa.Column("at", _TEXT, nullable=False),
        sa.Column("who", _TEXT, nullable=False),
        sa.Column("what", _TEXT, nullable=False),
        sa.Column("why", _TEXT, nullable=False),
        sa.Column("before", _TEXT, nullable=False),
        sa.Column("after", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_change_account_id")),
        sa.ForeignKeyConstraint(["paper_id"], ["paper.id"], name=op.f("fk_change_paper_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_change")),
    )
    op.create_index(op.f("ix_change_account_id"), "change", ["account_id"], unique=False)
    op.create_table(
        "entry",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=True),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("posted", sa.Date(), nullable=False),
        sa.Column("month", _TEXT, nullable=False),
        sa.Column("kind", _TEXT, nullable=False),
        sa.Column("memo", _TEXT, nullable=False),
        sa.Column("who", _TEXT, nullable=False),
        sa.Column("time", _TEXT, nullable=False),
        sa.Column("tender", _TEXT, nullable=False),
        sa.Column("reference", _TEXT, nullable=False),
        sa.Column("drawer", _TEXT, nullable=False),
        sa.Column("bill_id", sa.Integer(), nullable=True),
        sa.Column("due_on", sa.Date(), nullable=True),
        sa.Column("late_percent", _TEXT, nullable=True),
        sa.Column("late_on_cents", sa.BigInteger(), nullable=True),
        sa.Column("reverses", sa.Integer(), nullable=True),
        sa.Column("replaces", sa.Integer(), nullable=True),
        sa.Column("request_id", _TEXT, nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_entry_account_id")),
        sa.ForeignKeyConstraint(["bill_id"], ["bill.id"], name=op.f("fk_entry_bill_id")),
        sa.ForeignKeyConstraint(["replaces"], ["entry.id"], name=op.f("fk_entry_replaces")),
        sa.ForeignKeyConstraint(["reverses"], ["entry.id"], name=op.f("fk_entry_reverses")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entry")),
        sa.UniqueConstraint("request_id", name=op.f("uq_entry_request_id")),
        sa.UniqueConstraint("reverses", name=op.f("uq_entry_reverses")),
    )
    op.create_index(op.f("ix_entry_account_id"), "entry", ["account_id"], unique=False)
    op.create_index(op.f("ix_entry_drawer"), "entry", ["drawer"], unique=False)
    op.create_index(op.f("ix_entry_due_on"), "entry", ["due_on"], unique=False)
    op.create_index(op.f("ix_entry_month"), "entry", ["month"], unique=False)
    op.create_index(op.f("ix_entry_posted"), "entry", ["posted"], unique=False)
    op.create_index(op.f("ix_entry_replaces"), "entry", ["replaces"], unique=False)
    op.create_table(
        "posting",
        sa.Column("entry_id", sa.Integer(), nullable=False),
        sa.Column("book", _TEXT, nullable=False),
        sa.Column("cents", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["entry_id"], ["entry.id"], name=op.f("fk_posting_entry_id")),
        sa.PrimaryKeyConstraint("entry_id", "book", name=op.f("pk_posting")),
    )
