"""Adds the tables of bank drafts."""

from typing import Any

import sqlalchemy as sa

from edmond_desk.store.migrations.revision_0003.changes import TEXT, column, create_index, create_table, only_appended


def _columns(names: str, kind: Any = TEXT, nullable: bool = False) -> list[sa.Column[Any]]:
    return [column(name, kind, nullable) for name in names.split()]


def upgrade() -> None:
    whole, big, day, flag = sa.Integer(), sa.BigInteger(), sa.Date(), sa.Boolean()
    create_table(
        "bank_key",
        column("id", whole),
        *_columns("public_key locked_key salt"),
        column("passes", whole),
        column("memory_bytes", big),
    )
    create_table(
        "enrollment",
        column("account_id", whole),
        *_columns("routing sealed_number last_four account_type"),
        column("authorized_on", day),
        column("limit_cents", big, nullable=True),
        column("since_entry_id", whole),
        *_columns("status reason"),
        column("authorization", whole),
        column("needs_prenote", flag),
        column("import_id", whole, nullable=True),
        key=("account_id",),
        account_id="account",
        import_id="file_import",
    )
    create_table(
        "draft_notice",
        *_columns("bill_id account_id", whole),
        column("day", day),
        *_columns("cents asked_cents", big),
        key=("bill_id",),
        bill_id="bill",
        account_id="account",
    )
    create_table(
        "bank_file",
        column("id", whole),
        *_columns("made_at who"),
        column("effective_on", day),
        *_columns("modifier bank_routing bank_name origin company_id company_name"),
        *_columns("drafts prenotes", whole),
        column("cents", big),
        column("path"),
        column("key_id", whole),
        column("status"),
        key_id="bank_key",
    )
    create_table(
        "draft_item",
        *_columns("id file_id account_id", whole),
        *_columns("trace entry_class account_number name routing sealed_number last_four account_type"),
        column("authorization", whole),
        column("cents", big),
        *_columns("bill_id entry_id", whole, nullable=True),
        file_id="bank_file",
        account_id="account",
        bill_id="bill",
        entry_id="entry",
    )
    create_table(
        "bank_reply",
        column("id", whole),
        *_columns("code trace"),
        column("cents", big),
        *_columns("name last_four"),
        column("received_on", day),
        column("outcome"),
        column("needs_review", flag),
        *_columns("item_id account_id", whole, nullable=True),
        column("import_id", whole),
        item_id="draft_item",
        account_id="account",
        import_id="file_import",
    )
    indexes = {"draft_notice": "account_id day", "draft_item": "file_id account_id trace", "bank_reply": "trace"}
    for table, names in indexes.items():
        for name in names.split():
            create_index(table, name)
    only_appended("draft_notice")
    only_appended("draft_item")
