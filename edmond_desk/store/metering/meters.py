"""Meters, their registers and reads, and typed daily demands."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
from sqlalchemy import ColumnElement, bindparam, case, func, select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering.idle_meters import has_next_tenant
from edmond_desk.values.accounts import DailyDemand, Meter, Read
from edmond_desk.values.measures import sheet_order
from edmond_desk.values.record import Record
from edmond_desk.values.services import Service

_PREMISE = t.meter.c.premise_id
_AT_PREMISES = rows.among(_PREMISE)
_METERS = select(*rows.columns_of(t.meter, Meter)).where(_AT_PREMISES).order_by(t.meter.c.production, t.meter.c.id)
_REGISTERS_AT = Meter.__struct_fields__.index("registers")
_REGISTERS = select(t.register.c.meter_id, t.register.c.measure).join(t.meter).where(_AT_PREMISES)
_READS = (
    select(_PREMISE, *rows.columns_of(t.meter_read, Read))
    .join(t.meter)
    .where(_AT_PREMISES, t.meter_read.c.day >= bindparam("since"))
    .order_by(t.meter_read.c.day)
)
_LAST_IMPORTS = (
    select(_PREMISE, func.max(t.interval_block.c.serial)).join(t.interval_block).where(_AT_PREMISES).group_by(_PREMISE)
)
_DAILY = select(t.daily_demand.c.account_id, *rows.columns_of(t.daily_demand, DailyDemand)).where(
    rows.among(t.daily_demand.c.account_id)
)


VACANT = "Vacant"
"""What a route shows in place of a customer."""


class Stop(Record, frozen=True):
    """One register on a route, with its read since the last bill if there is one."""

    account_id: int
    account: str
    name: str
    street: str
    meter_id: int
    meter: str
    dials: int
    measure: str
    billed_to: date
    day: date | None
    value: Decimal | None


def at_premises(db: Db, ids: Sequence[int]) -> Mapping[int, list[Meter]]:
    registers, found = rows.grouped(db, str, _REGISTERS, ids), defaultdict(list)
    for row in db.execute(_METERS, {"ids": ids}).all():
        values: list[Any] = list(row)
        values.insert(_REGISTERS_AT, tuple(sorted(registers[row.id], key=sheet_order)))
        found[row.premise_id].append(Meter(*values))
    return found


def save(db: Db, meter: Meter) -> Meter:
    meter = rows.save(db, t.meter, meter)
    db.execute(t.register.delete().where(t.register.c.meter_id == meter.id))
    _add_registers(db, [meter])
    return meter


def remove(db: Db, meter_id: int) -> None:
    """One with no reads left."""
    db.execute(t.register.delete().where(t.register.c.meter_id == meter_id))
    db.execute(t.meter.delete().where(t.meter.c.id == meter_id))


def has_intervals(db: Db, meter_id: int) -> bool:
    block = t.interval_block.c
    return db.execute(select(block.serial).where(block.meter_id == meter_id).limit(1)).first() is not None


def add_all(db: Db, meters: Sequence[Meter]) -> None:
    rows.insert_records(db, t.meter, meters)
    _add_registers(db, meters)


def add_new(db: Db, meters: Sequence[Meter]) -> None:
    """They are given the next ids."""
    first = rows.next_id(db, t.meter)
    add_all(db, [msgspec.structs.replace(meter, id=key) for key, meter in enumerate(meters, first)])


def _add_registers(db: Db, meters: Sequence[Meter]) -> None:
    values = [{"meter_id": meter.id, "measure": name} for meter in meters for name in meter.registers]
    rows.insert_values(db, t.register, values)


def account_using(db: Db, number: str, other_than: int) -> str | None:
    """The account that a meter of this number is in service on."""
    query = (
        select(t.account.c.number)
        .join(t.meter, t.meter.c.premise_id == t.account.c.premise_id)
        .where(t.meter.c.number == number, t.meter.c.removed.is_(None), t.meter.c.id != other_than)
        .order_by(t.account.c.id.desc())
    )
    return db.execute(query).scalar()


def reads(db: Db, premise_ids: Sequence[int], since: date) -> Mapping[int, list[Read]]:
    return rows.grouped(db, Read, _READS, premise_ids, since=since)


def imported_reads(db: Db, premise_id: int) -> set[tuple[int, str, date]]:
    """The keys of those that came from a file."""
    read = t.meter_read.c
    query = select(read.meter_id, read.measure, read.day).join(t.meter)
    return set(map(tuple, db.execute(query.where(t.meter.c.premise_id == premise_id, read.import_id.is_not(None)))))


def add_reads(db: Db, records: Sequence[Read], import_id: int | None = None) -> None:
    rows.insert_records(db, t.meter_read, records, import_id=import_id)


def put_read(db: Db, read: Read) -> None:
    rows.put(db, t.meter_read, read)


def remove_read(db: Db, read: Read) -> None:
    column = t.meter_read.c
    db.execute(
        t.meter_read.delete().where(
            column.meter_id == read.meter_id, column.day == read.day, column.measure == read.measure
        )
    )


def interval_serials(db: Db, premise_ids: Sequence[int]) -> dict[int, int]:
    """The number of each premise's latest import of interval data, where it has had one."""
    return dict(db.execute(_LAST_IMPORTS, {"ids": premise_ids}).all())


def interval_serial(db: Db, premise_id: int) -> int:
    return interval_serials(db, [premise_id]).get(premise_id, 0)


def daily_demands(db: Db, account_ids: Sequence[int]) -> Mapping[int, list[DailyDemand]]:
    return rows.grouped(db, DailyDemand, _DAILY, account_ids)


def set_daily_demands(db: Db, service: Service, start: date, end: date, demands: Mapping[date, Decimal]) -> None:
    column = t.daily_demand.c
    own = column.account_id == service.account_id, column.service == service.key
    db.execute(t.daily_demand.delete().where(*own, column.day >= start, column.day < end))
    records = [DailyDemand(service.account_id, day, kw, service.key) for day, kw in demands.items()]
    rows.insert_all(db, t.daily_demand, records)


def routes(db: Db) -> list[tuple[str, int]]:
    is_read = t.account.c.end.is_(None) | ~has_next_tenant()
    query = select(t.account.c.route, func.count()).where(is_read).group_by(t.account.c.route)
    return [(route, count) for route, count in db.execute(query)]


def next_start(of_service: bool = False) -> ColumnElement[date]:
    """For a query on accounts, or on their services: the day on which the next bill starts."""
    account, service, claim, pause = t.account.c, t.service.c, t.bill_claim.c, t.service_break.c
    first: ColumnElement[date] = func.coalesce(account.billed_from, account.start)
    claimed, paused = [claim.account_id == account.id], [pause.account_id == account.id]
    if of_service:
        first = func.coalesce(service.billed_from, case((service.start > first, service.start), else_=first))
        claimed.append(claim.service == service.key)
        paused.append(pause.service == service.key)
    else:
        claimed.append(claim.place == 0)
    closed = func.coalesce(
        select(func.max(claim.end)).where(*claimed).correlate(t.account, t.service).scalar_subquery(), first
    )
    resumes = select(func.max(pause.end)).where(*paused, pause.start == closed)
    return func.coalesce(resumes.correlate(t.account, t.service).scalar_subquery(), closed)


def stops(db: Db, route: str) -> list[Stop]:
    """In walking order. A register comes once for each read that it has waiting. Vacant meters are read too."""
    billed_to = func.coalesce(t.service.c.end, t.account.c.end, next_start(of_service=True))
    read = t.meter_read.c
    waiting = (read.meter_id == t.meter.c.id) & (read.measure == t.register.c.measure) & (read.day > billed_to)
    waiting &= read.day > t.meter.c.installed
    query = (
        select(
            t.account.c.id.label("account_id"),
            t.account.c.number.label("account"),
            case((t.account.c.end.is_(None), t.customer.c.name), else_=VACANT).label("name"),
            t.premise.c.street,
            t.meter.c.id.label("meter_id"),
            t.meter.c.number.label("meter"),
            t.meter.c.dials,
            t.register.c.measure,
            billed_to.label("billed_to"),
            read.day,
            read.value,
        )
        .select_from(t.account.join(t.customer).join(t.premise).join(t.meter).join(t.register))
        .join(t.service, (t.service.c.account_id == t.account.c.id) & (t.service.c.key == t.meter.c.service))
        .outerjoin(t.meter_read, waiting)
        .where(t.account.c.route == route, t.account.c.end.is_(None) | ~has_next_tenant(), t.meter.c.removed.is_(None))
        .order_by(t.account.c.stop.nulls_last(), t.account.c.number, t.meter.c.production, t.meter.c.id, read.day)
    )
    found = rows.fetch(db, Stop, query)
    order = {meter_id: place for place, meter_id in enumerate(dict.fromkeys(stop.meter_id for stop in found))}
    return sorted(found, key=lambda stop: (order[stop.meter_id], sheet_order(stop.measure)))
