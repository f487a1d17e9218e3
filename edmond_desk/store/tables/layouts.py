"""The layouts that supervisors have described."""

from sqlalchemy import Table

from edmond_desk.ledger.layouts import FileLayout
from edmond_desk.store.encoding import JsonText
from edmond_desk.store.tables.columns import metadata, required

file_layout = Table("file_layout", metadata, required("name", primary_key=True), required("body", JsonText(FileLayout)))
