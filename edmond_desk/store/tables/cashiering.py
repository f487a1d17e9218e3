"""Receipts of several entries, and blind counts."""

from sqlalchemy import BigInteger, Column, Date, Integer, Table

from edmond_desk.store.encoding import JsonText
from edmond_desk.store.tables.columns import id_column, link, metadata, required

receipt_part = Table(
    "receipt_part",
    metadata,
    link("entry", primary_key=True),
    required("receipt", Integer, index=True),
    required("item", Integer),
    Column("handed_cents", BigInteger),
)

blind_count = Table(
    "blind_count",
    metadata,
    id_column(),
    required("clerk"),
    required("day", Date),
    required("closings", Integer),
    required("pieces", JsonText(dict[int, int])),
    required("other_cents", BigInteger),
)
