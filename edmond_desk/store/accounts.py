"""Customers, premises, accounts, their assignments and their purchase agreements."""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

import msgspec
from sqlalchemy import Integer, bindparam, cast, func, select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.database import Db
from edmond_desk.store.encoding import to_json
from edmond_desk.values.accounts import Account, Agreement, Assignment, Customer, Premise, ServiceBreak, Suspension

R = TypeVar("R", Customer, Premise, Account, Agreement, Suspension)
_TABLES = {
    Customer: t.customer,
    Premise: t.premise,
    Account: t.account,
    Agreement: t.agreement,
    Suspension: t.suspension,
}
_BY_ID = {kind: select(table).where(table.c.id == bindparam("id")) for kind, table in _TABLES.items()}
_ASSIGNMENTS, _AGREEMENTS, _SUSPENSIONS, _BREAKS = (
    select(table).where(table.c.account_id == bindparam("id")).order_by(table.c.start)
    for table in (t.assignment, t.agreement, t.suspension, t.service_break)
)
_UNTAXED = (t.premise.c.tax_district_id.is_(None), ~t.premise.c.tax_exempt)


def get(db: Db, kind: type[R], record_id: int) -> R:
    return rows.fetch(db, kind, _BY_ID[kind], id=record_id)[0]


def save(db: Db, record: R) -> R:
    return rows.save(db, _TABLES[type(record)], record)


def add_all(db: Db, records: Sequence[R]) -> None:
    if records:
        rows.insert_all(db, _TABLES[type(records[0])], records)


def id_of(db: Db, number: str) -> int | None:
    return db.execute(select(t.account.c.id).where(t.account.c.number == number)).scalar()


def all_ids(db: Db) -> list[int]:
    return list(db.execute(select(t.account.c.id).order_by(t.account.c.id)).scalars())


def ids_on(db: Db, schedule: str) -> list[int]:
    """Accounts that have had it as a schedule or an option, or named it in a fact."""
    own = t.assignment.c
    named = (
        (own.schedule == schedule) | (own.generation == schedule) | own.facts.contains(f'"{schedule}"', autoescape=True)
    )
    return sorted(db.execute(select(own.account_id).where(named).distinct()).scalars())


def ids_of_customer(db: Db, customer_id: int) -> list[int]:
    return list(db.execute(select(t.account.c.id).where(t.account.c.customer_id == customer_id)).scalars())


def highest_number(db: Db) -> int:
    return db.execute(select(func.max(cast(t.account.c.number, Integer)))).scalar() or 0


def assignments(db: Db, account_id: int) -> list[Assignment]:
    found = db.execute(_ASSIGNMENTS, {"id": account_id}).mappings()
    return [Assignment(**{**row, "facts": msgspec.json.decode(row["facts"])}) for row in found]


def add_assignments(db: Db, records: Sequence[Assignment]) -> None:
    rows.insert_values(
        db, t.assignment, [rows.values_of(t.assignment, each, facts=to_json(each.facts)) for each in records]
    )


def put_assignment(db: Db, record: Assignment) -> None:
    rows.put(db, t.assignment, record, facts=to_json(record.facts))


def remove_assignment(db: Db, record: Assignment) -> None:
    own = t.assignment.c
    db.execute(t.assignment.delete().where(own.account_id == record.account_id, own.start == record.start))


def remove_waiting_assignments(db: Db, account_id: int, after: date) -> None:
    own = t.assignment.c
    db.execute(t.assignment.delete().where(own.account_id == account_id, (own.start > after) | own.awaits_meter))


def schedules_in_use(db: Db) -> set[str]:
    pairs = db.execute(select(t.assignment.c.schedule, t.assignment.c.generation).distinct())
    return {name for pair in pairs for name in pair if name}


def producer_ids(db: Db) -> list[int]:
    """Every account that has ever had a generation option."""
    query = select(t.assignment.c.account_id).where(t.assignment.c.generation > "").distinct()
    return sorted(db.execute(query).scalars())


def agreements(db: Db, account_id: int) -> list[Agreement]:
    return rows.fetch(db, Agreement, _AGREEMENTS, id=account_id)


def suspensions(db: Db, account_id: int) -> list[Suspension]:
    return rows.fetch(db, Suspension, _SUSPENSIONS, id=account_id)


def breaks(db: Db, account_id: int) -> list[ServiceBreak]:
    return rows.fetch(db, ServiceBreak, _BREAKS, id=account_id)


def set_break(db: Db, record: ServiceBreak) -> None:
    """One of no days takes away the break that starts then."""
    column = t.service_break.c
    db.execute(t.service_break.delete().where(column.account_id == record.account_id, column.start == record.start))
    rows.insert_all(db, t.service_break, [record] if record.start < record.end else [])


def untaxed_ids(db: Db) -> list[int]:
    """Accounts whose premise names no tax district and is not recorded as exempt."""
    query = select(t.account.c.id).join(t.premise).where(*_UNTAXED).order_by(t.account.c.number)
    return list(db.execute(query).scalars())


def place_untaxed(db: Db, district_id: int) -> None:
    db.execute(t.premise.update().where(*_UNTAXED).values(tax_district_id=district_id, version=t.premise.c.version + 1))


def premises_by_district(db: Db) -> dict[int, int]:
    district = t.premise.c.tax_district_id
    return {key: count for key, count in db.execute(select(district, func.count()).group_by(district)) if key}
