"""Service orders, their reads, and forecasts."""

from collections.abc import Mapping, Sequence
from datetime import date

from sqlalchemy import bindparam, func, select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import StepKind
from edmond_desk.values.office.orders import Forecast, OrderKind, OrderRead, OrderStatus, ServiceOrder

_ORDER, _STEP = t.service_order.c, t.collection_step.c
_ALL = select(t.service_order).order_by(_ORDER.id)
_OPEN = _ALL.where(_ORDER.status == OrderStatus.OPEN)
_OPEN_OF_KINDS = _OPEN.where(_ORDER.kind.in_(bindparam("kinds", expanding=True)))
_OF_ACCOUNT = _ALL.where(_ORDER.account_id == bindparam("account"))
_SWITCHINGS = (
    select(_STEP.account_id, _STEP.kind)
    .where(rows.among(_STEP.account_id), _STEP.kind != StepKind.NOTICE)
    .order_by(_STEP.id)
)
_READS = (
    select(t.order_read.c.order_id, *rows.columns_of(t.order_read, OrderRead))
    .where(rows.among(t.order_read.c.order_id))
    .order_by(t.order_read.c.meter, t.order_read.c.measure)
)


def get(db: Db, order_id: int) -> ServiceOrder | None:
    return next(iter(rows.fetch(db, ServiceOrder, _ALL.where(_ORDER.id == order_id))), None)


def save(db: Db, order: ServiceOrder) -> ServiceOrder:
    return rows.save(db, t.service_order, order)


def of_account(db: Db, account_id: int) -> list[ServiceOrder]:
    """Oldest first."""
    return rows.fetch(db, ServiceOrder, _OF_ACCOUNT, account=account_id)


def still_open(db: Db, kinds: Sequence[OrderKind] = tuple(OrderKind)) -> list[ServiceOrder]:
    return rows.fetch(db, ServiceOrder, _OPEN_OF_KINDS, kinds=list(kinds))


def closed_since(db: Db, day: date) -> list[ServiceOrder]:
    return rows.fetch(db, ServiceOrder, _ALL.where(_ORDER.closed_on >= day))


def booked_at(db: Db, premise_id: int, kind: OrderKind) -> ServiceOrder | None:
    """The open order for a move into or out of that address."""
    query = _OPEN.join(t.account).where(t.account.c.premise_id == premise_id, _ORDER.kind == kind, _ORDER.booking != "")
    return next(iter(rows.fetch(db, ServiceOrder, query)), None)


def disconnected_among(db: Db, account_ids: Sequence[int]) -> list[int]:
    steps = rows.grouped(db, StepKind, _SWITCHINGS, account_ids) if account_ids else {}
    return sorted(account_id for account_id, kinds in steps.items() if kinds[-1] == StepKind.DISCONNECT)


def recent_assignees(db: Db, most: int) -> list[str]:
    query = select(_ORDER.assignee).where(_ORDER.assignee != "").group_by(_ORDER.assignee)
    return list(db.execute(query.order_by(func.max(_ORDER.id).desc()).limit(most)).scalars())


def add_reads(db: Db, reads: Sequence[OrderRead]) -> None:
    rows.insert_all(db, t.order_read, reads)


def reads_of(db: Db, order_ids: Sequence[int]) -> Mapping[int, list[OrderRead]]:
    return rows.grouped(db, OrderRead, _READS, order_ids)


def forecast_for(db: Db, day: date) -> Forecast | None:
    return next(iter(rows.fetch(db, Forecast, select(t.forecast).where(t.forecast.c.day == day))), None)


def put_forecast(db: Db, forecast: Forecast) -> None:
    rows.put(db, t.forecast, forecast)
