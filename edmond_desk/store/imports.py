"""The record of imports, what they brought that has no other home, and taking one back out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from sqlalchemy import ColumnElement, Select, bindparam, func, or_, select

from edmond_desk.ledger.issued import OldBill
from edmond_desk.ledger.layouts import FileLayout
from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.accounts import Account, Assignment
from edmond_desk.values.office.utility import Import, ImportKind, Undoing
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.services import Service

_ACCOUNT, _IMPORT, _OLD, _READ, _BLOCK = t.account.c, t.file_import.c, t.old_bill.c, t.meter_read.c, t.interval_block.c
_inputs, _undoing = JsonReader(BillInputs), JsonReader(Undoing)
_OLD_BILLS = (
    select(_OLD.account_id, _OLD.inputs, _OLD.cents, _OLD.levies_known)
    .where(rows.among(_OLD.account_id))
    .order_by(_OLD.account_id, _OLD.start)
)
_AT_METER = t.meter.join(t.account, _ACCOUNT.premise_id == t.meter.c.premise_id)


def add(db: Db, record: Import) -> int:
    return rows.insert(db, t.file_import, record, undoing=to_json(record.undoing)).id


def save(db: Db, record: Import) -> None:
    """Who made it, when and from what are part of the audit trail, and never change."""
    values = {
        "added": record.added,
        "replaced": record.replaced,
        "undone": record.undone,
        "undoing": to_json(record.undoing),
    }
    db.execute(t.file_import.update().where(_IMPORT.id == record.id), values)


def last_id(db: Db) -> int:
    return rows.next_id(db, t.file_import) - 1


def count_one_less(db: Db, import_id: int) -> None:
    db.execute(t.file_import.update().where(_IMPORT.id == import_id).values(added=_IMPORT.added - 1))


def count_added(db: Db, import_id: int) -> int:
    return int(db.execute(select(_IMPORT.added).where(_IMPORT.id == import_id)).scalar_one())


def listed(db: Db) -> list[Import]:
    """Newest first."""
    found = db.execute(select(t.file_import).order_by(_IMPORT.id.desc())).mappings()
    return [Import(**{**row, "kind": ImportKind(row["kind"]), "undoing": _undoing(row["undoing"])}) for row in found]


def undone_ids(db: Db) -> set[int]:
    return set(db.execute(select(_IMPORT.id).where(_IMPORT.undone)).scalars())


def column_maps(db: Db) -> dict[str, str]:
    return dict(db.execute(select(t.column_map)).all())


def put_column_map(db: Db, headings: str, body: str) -> None:
    db.execute(t.column_map.delete().where(t.column_map.c.headings == headings))
    db.execute(t.column_map.insert(), {"headings": headings, "body": body})


def layouts(db: Db) -> list[FileLayout]:
    return list(db.execute(select(t.file_layout.c.body).order_by(t.file_layout.c.name)).scalars())


def add_layout(db: Db, layout: FileLayout) -> None:
    db.execute(t.file_layout.insert(), {"name": layout.name, "body": layout})


def remove_layout(db: Db, name: str) -> None:
    db.execute(t.file_layout.delete().where(t.file_layout.c.name == name))


def account_numbers(db: Db) -> dict[str, int]:
    return dict(db.execute(select(_ACCOUNT.number, _ACCOUNT.id)).all())


def meter_numbers(db: Db) -> dict[str, int]:
    """Each with its premise. A number that has been used twice is the meter in service, or else the later."""
    meter = t.meter.c
    return dict(db.execute(select(meter.number, meter.premise_id).order_by(meter.removed.is_(None), meter.id)).all())


def meters_in_service(db: Db, numbers: Sequence[str]) -> dict[str, str]:
    """Those of the numbers that are, each with its latest account."""
    query = select(t.meter.c.number, _ACCOUNT.number).select_from(_AT_METER).order_by(_ACCOUNT.id)
    return dict(db.execute(query.where(t.meter.c.number.in_(numbers), t.meter.c.removed.is_(None))).all())


def tenancies(db: Db) -> dict[int, list[tuple[date, int]]]:
    """By premise, each account's start and id, in order."""
    found = defaultdict(list)
    for premise_id, start, account_id in db.execute(
        select(_ACCOUNT.premise_id, _ACCOUNT.start, _ACCOUNT.id).order_by(_ACCOUNT.start, _ACCOUNT.id)
    ):
        found[premise_id].append((start, account_id))
    return found


def next_ids(db: Db) -> tuple[int, int, int, int]:
    """For a customer, a premise, an account and a meter."""
    return (
        rows.next_id(db, t.customer),
        rows.next_id(db, t.premise),
        rows.next_id(db, t.account),
        rows.next_id(db, t.meter),
    )


def old_bills(db: Db, ids: Sequence[int]) -> Mapping[int, list[OldBill]]:
    return rows.grouped(db, lambda inputs, *rest: OldBill(_inputs(inputs), *rest), _OLD_BILLS, ids)


def ids_with_old_bills(db: Db, import_id: int | None = None) -> list[int]:
    query = select(_OLD.account_id).distinct()
    return sorted(db.execute(query.where(_OLD.import_id == import_id) if import_id else query).scalars())


class OldBillRow(Record, frozen=True, array_like=True):
    """An old bill, ready to be stored."""

    account_id: int
    service: str
    start: date
    cents: int | None
    levies_known: bool
    inputs: str


def old_bill_row(account_id: int, old: OldBill) -> OldBillRow:
    inputs = old.inputs
    return OldBillRow(account_id, inputs.service, inputs.period.start, old.cents, old.levies_known, to_json(inputs))


def add_old_bill_rows(db: Db, old_bills: Sequence[OldBillRow], import_id: int | None) -> None:
    rows.insert_records(db, t.old_bill, old_bills, import_id=import_id)


def add_old_bills(db: Db, old_bills: Sequence[tuple[int, OldBill]], import_id: int | None) -> None:
    add_old_bill_rows(db, [old_bill_row(key, old) for key, old in old_bills], import_id)


def remove_old_bills(db: Db, keys: Sequence[tuple[int, str, date]]) -> None:
    """Each by its account, service and start."""
    if keys:
        same = _OLD.account_id == bindparam("key"), _OLD.service == bindparam("of"), _OLD.start == bindparam("day")
        db.execute(t.old_bill.delete().where(*same), [{"key": key, "of": of, "day": day} for key, of, day in keys])


def set_first_days(db: Db, accounts: Sequence[Account]) -> None:
    if accounts:
        statement = t.account.update().where(_ACCOUNT.id == bindparam("key")).values(version=_ACCOUNT.version + 1)
        db.execute(
            statement,
            [{"key": account.id, "start": account.start, "billed_from": account.billed_from} for account in accounts],
        )


def set_billed_from(db: Db, services: Sequence[Service]) -> None:
    if values := [{"account": own.account_id, "of": own.key, "billed_from": own.billed_from} for own in services]:
        which = t.service.c.account_id == bindparam("account"), t.service.c.key == bindparam("of")
        db.execute(t.service.update().where(*which), values)


def ids_with_services(db: Db, import_id: int) -> list[int]:
    query = select(t.service.c.account_id).where(t.service.c.import_id == import_id)
    return sorted(db.execute(query.distinct()).scalars())


def begin_service(db: Db, starts: Sequence[tuple[Assignment, date]]) -> None:
    """Moves an account's first assignments back to that day, so that they are not taken for a switch still to come."""
    column = t.assignment.c
    if values := [
        {"key": first.account_id, "was": first.start, "start": day} for first, day in starts if day < first.start
    ]:
        which = (
            column.account_id == bindparam("key"),
            column.start == bindparam("was"),
        )
        db.execute(t.assignment.update().where(*which), values)


def add_registers(db: Db, registers: Sequence[tuple[int, str]]) -> None:
    rows.insert_values(db, t.register, [{"meter_id": meter_id, "measure": name} for meter_id, name in registers])


def ids_with_reads(db: Db, import_id: int) -> list[int]:
    query = select(_ACCOUNT.id).select_from(_AT_METER.join(t.meter_read)).where(_READ.import_id == import_id)
    return sorted(db.execute(query.distinct()).scalars())


def ids_with_intervals(db: Db, import_id: int) -> list[int]:
    query = select(_ACCOUNT.id).select_from(_AT_METER.join(t.interval_block)).where(_BLOCK.import_id == import_id)
    return sorted(db.execute(query.distinct()).scalars())


def ids_with_entries(db: Db, request_prefix: str) -> list[int]:
    query = select(t.entry.c.account_id).where(t.entry.c.request_id.startswith(request_prefix))
    return sorted(filter(None, db.execute(query.distinct()).scalars()))


def cash_by_request(db: Db, request_suffix: str) -> dict[str, int]:
    request, posting = t.entry.c.request_id, t.posting.c
    query = select(request, posting.cents).join(t.posting).where(posting.book == Book.CASH)
    return dict(db.execute(query.where(request.endswith(request_suffix))).all())


def days_of_entries(db: Db, request_prefix: str, request_suffix: str) -> list[date]:
    request = t.entry.c.request_id
    query = select(t.entry.c.day).where(request.startswith(request_prefix), request.endswith(request_suffix))
    return list(db.execute(query.distinct()).scalars())


def _first(db: Db, query: Select[str]) -> str | None:
    return db.execute(query.order_by(_ACCOUNT.number).limit(1)).scalar()


def account_billed_on_reads(db: Db, import_id: int) -> str | None:
    claim = t.bill_claim.c
    joined = _AT_METER.join(t.meter_read).join(t.bill_claim, claim.account_id == _ACCOUNT.id)
    return _first(
        db,
        select(_ACCOUNT.number)
        .select_from(joined)
        .where(claim.service == t.meter.c.service)
        .where(_READ.import_id == import_id, _READ.day.between(claim.start, claim.end)),
    )


def account_billed_since_intervals(db: Db, import_id: int) -> str | None:
    joined = _AT_METER.join(t.interval_block).join(t.bill, t.bill.c.account_id == _ACCOUNT.id)
    seen = (_BLOCK.import_id == import_id, t.bill.c.interval_serial >= _BLOCK.serial)
    return _first(db, select(_ACCOUNT.number).select_from(joined).where(*seen))


def account_posted_to(db: Db, import_id: int) -> str | None:
    """One of an import's accounts with more in its ledger than the opening balance."""
    posted = select(t.entry).where(t.entry.c.account_id == _ACCOUNT.id, t.entry.c.kind != EntryKind.OPENING).exists()
    return _first(db, select(_ACCOUNT.number).where(_ACCOUNT.import_id == import_id, posted))


def account_in_use(db: Db, import_id: int) -> str | None:
    """One of an import's accounts that has anything on it, outside its ledger, beyond what the import gave it."""
    by_account = (t.change, t.enrollment, t.old_bill, t.daily_demand, t.note, t.recurring_charge, t.paper, t.bill)
    others = t.account.alias("others").c
    used: list[ColumnElement[bool]] = [
        select(table).where(table.c.account_id == _ACCOUNT.id).exists() for table in by_account
    ]
    used += [
        select(t.meter).join(table).where(t.meter.c.premise_id == _ACCOUNT.premise_id).exists()
        for table in (t.meter_read, t.interval_block)
    ]
    later = (t.service.c.account_id == _ACCOUNT.id) & (t.service.c.import_id != import_id)
    used.append(select(t.service).where(later).exists())
    opened_since = others.import_id.is_distinct_from(import_id)
    used.append(select(others.id).where(others.customer_id == _ACCOUNT.customer_id, opened_since).exists())
    used.append(select(others.id).where(others.credit_goes_to == _ACCOUNT.id).exists())
    return _first(db, select(_ACCOUNT.number).where(_ACCOUNT.import_id == import_id, or_(*used)))


def first_month_of(db: Db, request_prefix: str) -> RevenueMonth | None:
    return db.execute(select(func.min(t.entry.c.month)).where(t.entry.c.request_id.startswith(request_prefix))).scalar()


def _remove_accounts(db: Db, import_id: int) -> None:
    imported = select(_ACCOUNT.id, _ACCOUNT.customer_id, _ACCOUNT.premise_id).where(_ACCOUNT.import_id == import_id)
    while found := db.execute(imported.order_by(_ACCOUNT.id.desc()).limit(5000)).all():
        ids, customers, premises = zip(*found, strict=True)
        openings = select(t.entry.c.id).where(t.entry.c.account_id.in_(ids))
        chain.seal_removal(db, chain.Sealed.ENTRY, db.execute(openings).scalars().all())
        chain.seal_removal(db, chain.Sealed.ACCOUNT, ids)
        db.execute(t.posting.delete().where(t.posting.c.entry_id.in_(openings)))
        for table in (t.entry, t.service, t.assignment, t.agreement, t.hold, t.search_name):
            db.execute(table.delete().where(table.c.account_id.in_(ids)))
        db.execute(t.search_text.delete().where(t.search_text.c.rowid.in_(ids)))
        at_premises = t.meter.c.premise_id.in_(premises)
        db.execute(t.register.delete().where(t.register.c.meter_id.in_(select(t.meter.c.id).where(at_premises))))
        db.execute(t.meter.delete().where(at_premises))
        db.execute(t.account.delete().where(_ACCOUNT.id.in_(ids)))
        db.execute(t.premise.delete().where(t.premise.c.id.in_(premises)))
        has_more = select(_ACCOUNT.id).where(_ACCOUNT.customer_id == t.customer.c.id).exists()
        db.execute(t.customer.delete().where(t.customer.c.id.in_(customers), ~has_more))
        # Funds that only these opening balances used would make an electric utility look like a town.
        db.execute(
            t.fund.delete().where(t.fund.c.rank.is_(None), ~select(t.entry).where(t.entry.c.funds != "").exists())
        )


def remove(db: Db, record: Import) -> None:
    """All that it added, but for entries, factors and tariffs."""
    for table in (t.meter_read, t.interval_block, t.old_bill):
        db.execute(table.delete().where(table.c.import_id == record.id))
    _remove_accounts(db, record.id)
    register, price = t.register.c, t.market_price.c
    for meter_id, name in record.undoing.registers:
        read = select(t.meter_read).where(_READ.meter_id == meter_id, _READ.measure == name).exists()
        db.execute(t.register.delete().where(register.meter_id == meter_id, register.measure == name, ~read))
    if hours := [{"hour": hour} for hour in record.undoing.hours]:
        db.execute(
            t.market_price.delete().where(price.node == record.undoing.node, price.hour_start == bindparam("hour")),
            hours,
        )
