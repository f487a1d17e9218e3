"""Issued bills and kept papers. Both are only ever appended; a canceled bill gives up its claim."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, partial
from typing import Any, TypeVar

import msgspec
from sqlalchemy import bindparam, func, select

from edmond_desk.ledger.emails import TO_SEND, EmailStatus
from edmond_desk.ledger.issued import BillHeader, BillKind, BillPart, IssuedBill, Page
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.inputs import BillInputs, Carry, Transfer
from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal

T = TypeVar("T")
_inputs, _carry, _page = JsonReader(BillInputs), JsonReader(Carry), JsonReader(Page)
_parts, _carries = JsonReader(tuple[BillPart, ...]), JsonReader(dict[str, Carry])
_CLAIM = t.bill_claim.c
LIVE_BILLS = t.bill.join(t.bill_claim, (_CLAIM.bill_id == t.bill.c.id) & (_CLAIM.place == 0))
"""One row for each bill that is not canceled, with the claim of the service that set its period."""
_HEADER_COLUMNS = rows.columns_of(t.bill, BillHeader)
_LIVE = (
    select(_CLAIM.account_id, *_HEADER_COLUMNS)
    .select_from(LIVE_BILLS)
    .where(rows.among(_CLAIM.account_id))
    .order_by(_CLAIM.account_id, _CLAIM.end, _CLAIM.kind)
)
_CANCELED = (
    select(t.bill.c.account_id, *_HEADER_COLUMNS)
    .where(
        rows.among(t.bill.c.account_id), t.bill.c.id.not_in(select(_CLAIM.bill_id).where(rows.among(_CLAIM.account_id)))
    )
    .order_by(t.bill.c.id)
)
_TRANSFERS = (
    select(t.account.c.credit_goes_to, t.account.c.number, t.bill.c.carry)
    .select_from(LIVE_BILLS.join(t.account, t.account.c.id == _CLAIM.account_id))
    .where(rows.among(t.account.c.credit_goes_to), _CLAIM.end == t.account.c.end, t.bill.c.part_of.is_(None))
)
_WHOLE = select(t.bill).where(t.bill.c.id == bindparam("id"))
_CARRIES = select(t.bill.c.id, t.bill.c.number, t.bill.c.carry, t.bill.c.carries).where(rows.among(t.bill.c.id))


class Unreadable(Refusal):
    def __init__(self, number: object) -> None:
        super().__init__(f"The stored record of bill {number} is damaged. Restore a backup from before the damage.")


def _read(reader: Callable[[str], T], text: str, number: str) -> T:
    try:
        return reader(text)
    except (msgspec.DecodeError, Refusal):
        raise Unreadable(number) from None


_kind = cache(partial(msgspec.convert, type=BillKind))


def _header(account_id: int, kind: str, number: str, inputs: str, *rest: Any) -> BillHeader:
    try:
        parts = _parts(rest[-1]) if rest[-1] else ()
        return BillHeader(account_id, _kind(kind), number, _inputs(inputs), *rest[:-1], parts)  # type: ignore[call-arg]
    except (msgspec.DecodeError, Refusal):
        raise Unreadable(number) from None


def live_headers(db: Db, account_ids: Sequence[int]) -> Mapping[int, list[BillHeader]]:
    """Oldest first."""
    return rows.grouped(db, _header, _LIVE, account_ids)


def canceled_headers(db: Db, account_id: int) -> list[BillHeader]:
    return rows.grouped(db, _header, _CANCELED, [account_id])[account_id]


def is_live(db: Db, bill_id: int) -> bool:
    return db.execute(select(_CLAIM.bill_id).where(_CLAIM.bill_id == bill_id)).first() is not None


def transfers(db: Db, account_ids: Sequence[int]) -> Mapping[int, list[Transfer]]:
    """What the final bills of customers' old accounts hand on to these."""
    return rows.grouped(db, lambda old, text: _read(_carry, text, old).transferred(old), _TRANSFERS, account_ids)


def carries_after(db: Db, billed: Sequence[BillHeader]) -> list[Carry]:
    """What each of those bills handed on, for the service whose inputs its header has."""
    ids = list({header.id for header in billed})
    stored = {key: texts for key, *texts in db.execute(_CARRIES, {"ids": ids}).all()}

    def carry_of(header: BillHeader) -> Carry:
        number, carry, carries = stored[header.id]
        if carries is None:
            return _read(_carry, carry, number)
        return _read(_carries, carries, number).get(header.inputs.service, Carry())

    return [carry_of(header) for header in billed]


def get(db: Db, bill_id: int) -> IssuedBill:
    row = db.execute(_WHOLE, {"id": bill_id}).mappings().one()
    page, carry = _read(_page, row["page"], row["number"]), _read(_carry, row["carry"], row["number"])
    header = _header(*(row[column.name] for column in _HEADER_COLUMNS))
    carries = None if row["carries"] is None else _read(_carries, row["carries"], row["number"])
    serials = row["tariff_serial"], row["interval_serial"]
    return IssuedBill(header, page, carry, *serials, row["request_id"], row["who"], carries)


def pages(db: Db, account_ids: Sequence[int], bill_ids: Sequence[int]) -> list[Page]:
    """Of those bills in that order, each with any statement that went out beside it."""
    bill = t.bill.c
    first = func.coalesce(bill.part_of, bill.id)
    query = select(first, bill.page, bill.number).where(bill.account_id.in_(account_ids), rows.among(first))
    query = query.where(bill.id >= min(bill_ids, default=0))  # Passes over the accounts' older bills.
    found = rows.grouped(db, partial(_read, _page), query.order_by(bill.id), bill_ids)
    return [page for bill_id in bill_ids for page in found[bill_id]]


def every_page(db: Db) -> Iterator[tuple[int, Page]]:
    bill = t.bill.c
    for bill_id, page, number in db.execute(
        select(bill.id, bill.page, bill.number).order_by(bill.id).execution_options(yield_per=500)
    ):
        yield bill_id, _read(_page, page, number)


def ids_billed_in(db: Db, month: RevenueMonth) -> list[int]:
    """The accounts with a live bill for that revenue month."""
    return sorted(
        db.execute(
            select(t.bill.c.account_id).select_from(LIVE_BILLS).where(t.bill.c.month == month).distinct()
        ).scalars()
    )


def release(db: Db, bill_ids: Sequence[int]) -> None:
    db.execute(t.bill_claim.delete().where(_CLAIM.bill_id.in_(bill_ids)))
    unsent = t.email.update().where(t.email.c.bill_id.in_(bill_ids), t.email.c.status.in_(TO_SEND))
    db.execute(unsent, {"status": EmailStatus.WITHDRAWN, "remark": "The bill was canceled."})


def lookup_columns(db: Db, account_id: int) -> dict[int, tuple[RevenueMonth, list[tuple[str, date, date]]]]:
    """For every bill, claimed or not: the month and each service's claimed days, which are kept beside it."""
    query = (
        select(t.bill.c.id, t.bill.c.month, _CLAIM.service, _CLAIM.start, _CLAIM.end)
        .outerjoin(t.bill_claim, _CLAIM.bill_id == t.bill.c.id)
        .where(t.bill.c.account_id == account_id)
        .order_by(t.bill.c.id, _CLAIM.place)
    )
    found: dict[int, tuple[RevenueMonth, list[tuple[str, date, date]]]] = {}
    for bill_id, month, service, start, end in db.execute(query):
        found.setdefault(bill_id, (month, []))[1].append((service, start, end))
    return found


def run_of(db: Db, bill_id: int) -> int | None:
    return db.execute(select(t.bill.c.run_id).where(t.bill.c.id == bill_id)).scalar()


def next_id(db: Db) -> int:
    return rows.next_id(db, t.bill)


def count(db: Db) -> int:
    return db.execute(select(func.count()).select_from(t.bill)).scalar_one()


def add(db: Db, bills: Sequence[IssuedBill], run_id: int | None = None) -> None:
    """The claim's key refuses a second live bill for the same service, period and kind."""
    values, claims = [], []
    for bill in bills:
        header = bill.header
        kept: dict[str, Any] = {
            "inputs": to_json(header.inputs),
            "carry": to_json(bill.carry),
            "page": to_json(bill.page),
            "parts": to_json(header.parts) if header.parts else None,
            "carries": None if bill.carries is None else to_json(bill.carries),
        }
        found_by: dict[str, Any] = {"month": header.inputs.month, "scan_line": bill.page.scan_line, "run_id": run_id}
        found_by["schedule"] = header.inputs.schedule or header.inputs.generation
        values.append(rows.values_of(t.bill, header) | rows.values_of(t.bill, bill) | kept | found_by)
        claim = {"account_id": header.account_id, "kind": header.kind, "bill_id": header.id}
        for place, inputs in enumerate([part.inputs for part in header.parts] or [header.inputs]):
            days = {"start": inputs.period.start, "end": inputs.period.end}
            claims.append(claim | days | {"service": inputs.service, "place": place})
    rows.insert_values(db, t.bill, values)
    rows.insert_values(db, t.bill_claim, claims)
    chain.seal(db, chain.Sealed.BILL, [bill.header.id for bill in bills])


def add_paper(db: Db, account_id: int, record: Paper) -> int:
    kept_id = rows.insert_row(db, t.paper, {"account_id": account_id, "body": to_json(record)})
    chain.seal(db, chain.Sealed.PAPER, [kept_id])
    return kept_id


def paper_id(db: Db, account_id: int, record: Paper) -> int | None:
    same = (t.paper.c.account_id == account_id, t.paper.c.body == to_json(record))
    return db.execute(select(t.paper.c.id).where(*same)).scalar()


def paper(db: Db, kept_id: int) -> Paper:
    return JsonReader(Paper)(db.execute(select(t.paper.c.body).where(t.paper.c.id == kept_id)).scalar_one())
