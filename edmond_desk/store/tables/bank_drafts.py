"""Bank drafts: enrollments, what bills announced, the files for the bank, and its replies."""

from sqlalchemy import BigInteger, Boolean, Column, Date, Integer, Table

from edmond_desk.store.encoding import EnumText
from edmond_desk.store.tables.columns import id_column, import_link, link, metadata, required, texts
from edmond_desk.values.office.bank import BankAccountType, BankFileStatus, EnrollmentStatus, EntryClass

bank_key = Table(
    "bank_key",
    metadata,
    id_column(),
    *texts("public_key", "locked_key", "salt"),
    required("passes", Integer),
    required("memory_bytes", BigInteger),
)

enrollment = Table(
    "enrollment",
    metadata,
    link("account", primary_key=True),
    *texts("routing", "sealed_number", "last_four"),
    required("account_type", EnumText(BankAccountType)),
    required("authorized_on", Date),
    Column("limit_cents", BigInteger),
    required("since_entry_id", Integer),
    required("status", EnumText(EnrollmentStatus)),
    required("reason"),
    required("authorization", Integer),
    required("needs_prenote", Boolean),
    import_link(),
)

draft_notice = Table(
    "draft_notice",
    metadata,
    link("bill", primary_key=True),
    link("account", index=True),
    required("day", Date, index=True),
    required("cents", BigInteger),
    required("asked_cents", BigInteger),
)

bank_file = Table(
    "bank_file",
    metadata,
    id_column(),
    *texts("made_at", "who"),
    required("effective_on", Date),
    *texts("modifier", "bank_routing", "bank_name", "origin", "company_id", "company_name"),
    required("drafts", Integer),
    required("prenotes", Integer),
    required("cents", BigInteger),
    required("path"),
    link("bank_key", "key_id"),
    required("status", EnumText(BankFileStatus)),
)

draft_item = Table(
    "draft_item",
    metadata,
    id_column(),
    link("bank_file", "file_id", index=True),
    link("account", index=True),
    required("trace", index=True),
    required("entry_class", EnumText(EntryClass)),
    *texts("account_number", "name", "routing", "sealed_number", "last_four"),
    required("account_type", EnumText(BankAccountType)),
    required("authorization", Integer),
    required("cents", BigInteger),
    link("bill", nullable=True),
    link("entry", nullable=True),
)

bank_reply = Table(
    "bank_reply",
    metadata,
    id_column(),
    required("code"),
    required("trace", index=True),
    required("cents", BigInteger),
    *texts("name", "last_four"),
    required("received_on", Date),
    required("outcome"),
    required("needs_review", Boolean),
    link("draft_item", "item_id", nullable=True),
    link("account", nullable=True),
    link("file_import", "import_id"),
)
