"""Customers, premises, accounts, their assignments and their purchase agreements."""

from collections.abc import Mapping, Sequence
from datetime import date
from string import digits
from typing import Any, TypeVar

import msgspec
from sqlalchemy import ColumnElement, Table, bindparam, func, select

from edmond_desk.store import chain, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import to_json
from edmond_desk.values.account_numbers import LONGEST
from edmond_desk.values.accounts import (
    Account,
    Agreement,
    Assignment,
    CollectionStep,
    Customer,
    Note,
    Premise,
    RecurringCharge,
    ServiceBreak,
    StepKind,
    Suspension,
)
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import Service, kind_of

R = TypeVar("R", Customer, Premise, Account, Agreement, Suspension, Note, RecurringCharge)
D = TypeVar("D", Agreement, Suspension, ServiceBreak, Note, RecurringCharge, CollectionStep)
_TABLES = {
    Customer: t.customer,
    Premise: t.premise,
    Account: t.account,
    Agreement: t.agreement,
    Suspension: t.suspension,
    Note: t.note,
    RecurringCharge: t.recurring_charge,
}
_BY_ID = {kind: select(table).where(table.c.id == bindparam("id")) for kind, table in _TABLES.items()}
_DATED: dict[type[Record], Table] = {
    Assignment: t.assignment,
    Agreement: t.agreement,
    Suspension: t.suspension,
    ServiceBreak: t.service_break,
    Note: t.note,
    RecurringCharge: t.recurring_charge,
    CollectionStep: t.collection_step,
}
_OF_ACCOUNTS = {
    kind: select(table.c.account_id, *rows.columns_of(table, kind))
    .where(rows.among(table.c.account_id))
    .order_by(*(table.c[name] for name in ("start", "id") if name in table.c))
    for kind, table in _DATED.items()
}
_PARTS: dict[type[Record], Table] = {Account: t.account, Customer: t.customer, Premise: t.premise}
_HEADS = (
    select(*(column for kind, table in _PARTS.items() for column in rows.columns_of(table, kind)))
    .select_from(t.account.join(t.customer).join(t.premise))
    .where(rows.among(t.account.c.id))
)
_SERVICES = select(t.service.c.account_id, *rows.columns_of(t.service, Service)).where(
    rows.among(t.service.c.account_id)
)
_UNTAXED = (t.premise.c.tax_district_id.is_(None), ~t.premise.c.tax_exempt)


def get(db: Db, kind: type[R], record_id: int) -> R:
    return rows.fetch(db, kind, _BY_ID[kind], id=record_id)[0]


def save(db: Db, record: R) -> R:
    saved = rows.save(db, _TABLES[type(record)], record)
    if isinstance(record, Account) and not record.id:
        chain.seal(db, chain.Sealed.ACCOUNT, [saved.id])
    return saved


def add_all(db: Db, records: Sequence[R]) -> None:
    """Those that have no id are given the next ones."""
    if not records:
        return
    table = _TABLES[type(records[0])]
    if not records[0].id:
        records = [msgspec.structs.replace(new, id=key) for key, new in enumerate(records, rows.next_id(db, table))]
    rows.insert_records(db, table, records)
    if isinstance(records[0], Account):
        chain.seal(db, chain.Sealed.ACCOUNT, [record.id for record in records])


def id_of(db: Db, number: str) -> int | None:
    return db.execute(select(t.account.c.id).where(t.account.c.number == number)).scalar()


def id_without_zeros(db: Db, number: str) -> int | None:
    """Of the account with that number, or else the only one that has it after leading zeros."""
    padded = [number.zfill(width) for width in range(len(number), max(LONGEST, len(number)) + 1)] if number else []
    found = dict(db.execute(select(t.account.c.number, t.account.c.id).where(t.account.c.number.in_(padded))).all())
    return found.get(number) or (next(iter(found.values())) if len(found) == 1 else None)


def all_ids(db: Db) -> list[int]:
    return list(db.execute(select(t.account.c.id).order_by(t.account.c.id)).scalars())


def ids_on(db: Db, schedule: str) -> list[int]:
    """Accounts that have had it as a schedule or an option, or named it in a fact."""
    assignment = t.assignment.c
    named = (
        (assignment.schedule == schedule)
        | (assignment.generation == schedule)
        | assignment.facts.contains(f'"{schedule}"', autoescape=True)
    )
    return sorted(db.execute(select(assignment.account_id).where(named).distinct()).scalars())


def ids_of_customer(db: Db, customer_id: int) -> list[int]:
    return sorted(db.execute(select(t.account.c.id).where(t.account.c.customer_id == customer_id)).scalars())


def highest_number(db: Db) -> int:
    """Of those that are all digits. They are compared as text, since one may be too long for a database's integer."""
    number = t.account.c.number
    unpadded = func.ltrim(number, "0")
    query = select(number).where(func.ltrim(number, digits) == "")
    return int(db.execute(query.order_by(func.length(unpadded).desc(), unpadded.desc()).limit(1)).scalar() or 0)


def heads(db: Db, ids: Sequence[int]) -> list[tuple[Account, Customer, Premise]]:
    """In the order asked for."""
    first = len(Account.__struct_fields__)
    second = first + len(Customer.__struct_fields__)
    found = (tuple(row) for row in db.execute(_HEADS, {"ids": ids}))
    made = ((Account(*row[:first]), Customer(*row[first:second]), Premise(*row[second:])) for row in found)
    by_id = {head[0].id: head for head in made}
    if not by_id.keys() >= set(ids):
        raise Refusal("That account no longer exists, because its import was undone. Search for the customer again.")
    return [by_id[account_id] for account_id in ids]


def dated(db: Db, kind: type[D], ids: Sequence[int]) -> Mapping[int, list[D]]:
    """By account, oldest first."""
    return rows.grouped(db, kind, _OF_ACCOUNTS[kind], ids)


def lasting_charges(db: Db) -> list[RecurringCharge]:
    """The recurring charges that have no end, on accounts that have none."""
    charge, account = t.recurring_charge.c, t.account.c
    staying = select(account.id).where(account.end.is_(None))
    query = select(t.recurring_charge).where(charge.end.is_(None), charge.account_id.in_(staying)).order_by(charge.id)
    return rows.fetch(db, RecurringCharge, query)


def assignments(db: Db, ids: Sequence[int]) -> Mapping[int, list[Assignment]]:
    def make(account_id: int, start: date, schedule: str, generation: str, facts: str, *rest: Any) -> Assignment:
        return Assignment(account_id, start, schedule, generation, msgspec.json.decode(facts), *rest)

    return rows.grouped(db, make, _OF_ACCOUNTS[Assignment], ids)


def services(db: Db, ids: Sequence[int]) -> Mapping[int, list[Service]]:
    return rows.grouped(db, Service, _SERVICES, ids)


def add_services(db: Db, records: Sequence[Service]) -> None:
    rows.insert_records(db, t.service, records)


def remove_services(db: Db, records: Sequence[Service]) -> None:
    """Ones that have nothing on record but their assignments."""
    if keys := [{"account": record.account_id, "of": record.key} for record in records]:
        for table, key in ((t.assignment, t.assignment.c.service), (t.service, t.service.c.key)):
            db.execute(table.delete().where(table.c.account_id == bindparam("account"), key == bindparam("of")), keys)


def put_service(db: Db, record: Service) -> None:
    rows.put(db, t.service, record)


def first_id(db: Db) -> int | None:
    return db.execute(select(func.min(t.account.c.id))).scalar()


def kinds_of_service(db: Db) -> set[str]:
    """Those that any account has, or has had."""
    return set(map(kind_of, rows.values_in(db, t.service.c.key)))


def tenants(db: Db, premise_id: int) -> list[Account]:
    """Every account that the premise has had, in order."""
    account = t.account.c
    return rows.fetch(
        db, Account, select(t.account).where(account.premise_id == premise_id).order_by(account.start, account.id)
    )


def credit_moves(db: Db) -> dict[int, int]:
    """For each account that was transferred with its credit, the account that took it over."""
    account = t.account.c
    return dict(db.execute(select(account.id, account.credit_goes_to).where(account.credit_goes_to > 0)).all())


def open_ids(db: Db) -> list[int]:
    return list(db.execute(select(t.account.c.id).where(t.account.c.end.is_(None)).order_by(t.account.c.id)).scalars())


def add_step(db: Db, step: CollectionStep) -> None:
    rows.insert_all(db, t.collection_step, [step])


def disconnected_ids(db: Db) -> list[int]:
    step = t.collection_step.c
    latest = select(func.max(step.id)).where(step.kind != StepKind.NOTICE).group_by(step.account_id)
    return sorted(
        db.execute(select(step.account_id).where(step.id.in_(latest), step.kind == StepKind.DISCONNECT)).scalars()
    )


def add_assignments(db: Db, records: Sequence[Assignment]) -> None:
    rows.insert_values(
        db, t.assignment, [rows.values_of(t.assignment, record, facts=to_json(record.facts)) for record in records]
    )


def put_assignment(db: Db, record: Assignment) -> None:
    rows.put(db, t.assignment, record, facts=to_json(record.facts))


def _of_the_same_service(table: Table, record: Assignment | ServiceBreak) -> ColumnElement[bool]:
    return (table.c.account_id == record.account_id) & (table.c.service == record.service)


def remove_assignment(db: Db, record: Assignment) -> None:
    db.execute(
        t.assignment.delete().where(_of_the_same_service(t.assignment, record), t.assignment.c.start == record.start)
    )


def replace_waiting_assignments(db: Db, record: Assignment) -> None:
    """It takes the place of any that starts later, or awaits a meter."""
    waiting = (t.assignment.c.start > record.start) | t.assignment.c.awaits_meter
    db.execute(t.assignment.delete().where(_of_the_same_service(t.assignment, record), waiting))
    put_assignment(db, record)


def schedules_in_use(db: Db) -> set[str]:
    return rows.values_in(db, t.assignment.c.schedule) | rows.values_in(db, t.assignment.c.generation)


def producer_ids(db: Db) -> list[int]:
    """Every account that has ever had a generation option."""
    query = select(t.assignment.c.account_id).where(t.assignment.c.generation > "").distinct()
    return sorted(db.execute(query).scalars())


def set_break(db: Db, record: ServiceBreak) -> None:
    """One of no days takes away the break that starts then."""
    same = _of_the_same_service(t.service_break, record), t.service_break.c.start == record.start
    db.execute(t.service_break.delete().where(*same))
    rows.insert_all(db, t.service_break, [record] if record.start < record.end else [])


def untaxed_ids(db: Db) -> list[int]:
    """Accounts whose premise names no tax district and is not recorded as exempt."""
    premises = select(t.premise.c.id).where(*_UNTAXED)
    query = select(t.account.c.id).where(t.account.c.premise_id.in_(premises)).order_by(t.account.c.number)
    return list(db.execute(query).scalars())


def place_untaxed(db: Db, district_id: int) -> None:
    db.execute(t.premise.update().where(*_UNTAXED).values(tax_district_id=district_id, version=t.premise.c.version + 1))


def premises_by_district(db: Db) -> dict[int, int]:
    district = t.premise.c.tax_district_id
    return {key: count for key, count in db.execute(select(district, func.count()).group_by(district)) if key}
