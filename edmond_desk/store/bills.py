"""Issued bills, ledger entries and kept papers. All are only ever appended."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import msgspec
from sqlalchemy import RowMapping, bindparam, func, select

from edmond_desk.ledger.issued import BillHeader, IssuedBill, Page
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import Entry
from edmond_desk.rating.inputs import BillInputs, Carry
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal

_inputs, _carry, _page = JsonReader(BillInputs), JsonReader(Carry), JsonReader(Page)
_HEADER_COLUMNS = [t.bill.c[name] for name in BillHeader.__struct_fields__]
_LIVE = (
    select(*_HEADER_COLUMNS)
    .join(t.bill_claim, t.bill_claim.c.bill_id == t.bill.c.id)
    .where(t.bill_claim.c.account_id == bindparam("id"))
    .order_by(t.bill_claim.c.start, t.bill.c.id)
)
_WHOLE = select(t.bill).where(t.bill.c.id == bindparam("id"))
_CARRY = select(t.bill.c.carry).where(t.bill.c.id == bindparam("id"))
_ENTRIES = (
    select(t.entry, t.posting.c.book, t.posting.c.cents)
    .outerjoin(t.posting)
    .where(t.entry.c.account_id == bindparam("id"))
    .order_by(t.entry.c.id)
)


class Unreadable(Refusal):
    def __init__(self, number: object) -> None:
        super().__init__(f"The stored record of bill {number} is damaged. Put back your latest copy of the database.")


def _header(row: RowMapping) -> BillHeader:
    values: dict[str, Any] = {name: row[name] for name in BillHeader.__struct_fields__}
    try:
        values["inputs"] = _inputs(row["inputs"])
        return BillHeader(**values)
    except (msgspec.DecodeError, Refusal):
        raise Unreadable(row["number"]) from None


def live_headers(db: Db, account_id: int) -> list[BillHeader]:
    """Oldest first."""
    return [_header(row) for row in db.execute(_LIVE, {"id": account_id}).mappings()]


def carry_after(db: Db, bill_id: int) -> Carry:
    try:
        return _carry(db.execute(_CARRY, {"id": bill_id}).scalar_one())
    except (msgspec.DecodeError, Refusal):
        raise Unreadable(bill_id) from None


def get(db: Db, bill_id: int) -> IssuedBill:
    row = db.execute(_WHOLE, {"id": bill_id}).mappings().one()
    try:
        page, carry = _page(row["page"]), _carry(row["carry"])
    except (msgspec.DecodeError, Refusal):
        raise Unreadable(row["number"]) from None
    return IssuedBill(
        _header(row), page, carry, row["tariff_serial"], row["interval_serial"], row["request_id"], row["who"]
    )


def lookup_columns(db: Db, account_id: int) -> dict[int, tuple[RevenueMonth, date | None, date | None]]:
    """For every bill, claimed or not: the month and claimed period that are kept beside it."""
    claim = t.bill_claim.c
    query = (
        select(t.bill.c.id, t.bill.c.month, claim.start, claim.end)
        .outerjoin(t.bill_claim, claim.bill_id == t.bill.c.id)
        .where(t.bill.c.account_id == account_id)
    )
    return {bill_id: (month, start, end) for bill_id, month, start, end in db.execute(query)}


def issued_for(db: Db, request_id: str) -> int | None:
    return db.execute(select(t.bill.c.id).where(t.bill.c.request_id == request_id)).scalar()


def next_id(db: Db) -> int:
    return rows.next_id(db, t.bill)


def count(db: Db) -> int:
    return db.execute(select(func.count()).select_from(t.bill)).scalar_one()


def add(db: Db, bills: Sequence[IssuedBill]) -> None:
    """The claim's key refuses a second live bill for the same account, period and kind."""
    values, claims = [], []
    for bill in bills:
        header, period = bill.header, bill.header.inputs.period
        kept = {"inputs": to_json(header.inputs), "carry": to_json(bill.carry), "page": to_json(bill.page)}
        found_by = {"month": header.inputs.month, "scan_line": bill.page.scan_line}
        values.append(rows.values_of(t.bill, header) | rows.values_of(t.bill, bill) | kept | found_by)
        claims.append(rows.values_of(t.bill_claim, header, start=period.start, end=period.end, bill_id=header.id))
    rows.insert_values(db, t.bill, values)
    rows.insert_values(db, t.bill_claim, claims)


def entries(db: Db, account_id: int) -> list[Entry]:
    found: dict[int, Entry] = {}
    for row in db.execute(_ENTRIES, {"id": account_id}):
        if row.id not in found:
            found[row.id] = Entry(
                row.account_id, row.kind, row.day, row.memo, {}, row.request_id, row.who, row.bill_id, row.id
            )
        if row.book is not None:
            found[row.id].postings[row.book] = row.cents
    return list(found.values())


def is_posted(db: Db, request_id: str) -> bool:
    return db.execute(select(t.entry.c.id).where(t.entry.c.request_id == request_id)).first() is not None


def post(db: Db, records: Sequence[Entry]) -> None:
    values, postings = [], []
    for entry_id, entry in enumerate(records, rows.next_id(db, t.entry)):
        if sum(entry.postings.values()):
            raise ValueError(f"The postings of {entry.memo!r} do not balance.")
        values.append(rows.values_of(t.entry, entry, id=entry_id))
        postings += [{"entry_id": entry_id, "book": book, "cents": cents} for book, cents in entry.postings.items()]
    rows.insert_values(db, t.entry, values)
    rows.insert_values(db, t.posting, postings)


def add_paper(db: Db, account_id: int, record: Paper) -> int:
    values = {"account_id": account_id, "body": to_json(record)}
    return int(db.execute(t.paper.insert().returning(t.paper.c.id), values).scalar_one())


def paper_id(db: Db, account_id: int, record: Paper) -> int | None:
    same = (t.paper.c.account_id == account_id, t.paper.c.body == to_json(record))
    return db.execute(select(t.paper.c.id).where(*same)).scalar()


def paper(db: Db, kept_id: int) -> Paper:
    return JsonReader(Paper)(db.execute(select(t.paper.c.body).where(t.paper.c.id == kept_id)).scalar_one())
