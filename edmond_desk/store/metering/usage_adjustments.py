"""Leak and meter-test adjustments, and what they charged for months that another system billed."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from sqlalchemy import select

from edmond_desk.ledger.back_charges import BackCharge
from edmond_desk.metering.usage_adjustments import UsageAdjustment, UsageCause
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.period import RevenueMonth

_TABLE = t.usage_adjustment
_IN_FORCE = (
    select(_TABLE.c.account_id, *rows.columns_of(_TABLE, UsageAdjustment))
    .where(rows.among(_TABLE.c.account_id), _TABLE.c.withdrawn_on.is_(None))
    .order_by(_TABLE.c.id)
)
_charges = JsonReader(tuple[BackCharge, ...])


def in_force(db: Db, account_ids: Sequence[int]) -> Mapping[int, list[UsageAdjustment]]:
    def make(account_id: int, service: str, cause: str, *rest: Any) -> UsageAdjustment:
        return UsageAdjustment(account_id, service, UsageCause(cause), *rest)

    return rows.grouped(db, make, _IN_FORCE, account_ids)


def add(db: Db, adjustment: UsageAdjustment, charges: Sequence[BackCharge]) -> None:
    rows.insert(db, _TABLE, adjustment, charges=to_json(charges))


def withdraw(db: Db, adjustment_id: int, day: date) -> None:
    db.execute(_TABLE.update().where(_TABLE.c.id == adjustment_id), {"withdrawn_on": day})


def charges_of(db: Db, adjustment_id: int) -> tuple[BackCharge, ...]:
    return _charges(db.execute(select(_TABLE.c.charges).where(_TABLE.c.id == adjustment_id)).scalar_one())


def charged_in(db: Db, month: RevenueMonth) -> Iterator[tuple[int, int, str, str, bool, tuple[BackCharge, ...]]]:
    """Each entry's id, its account's id, number and name, whether it is the reversal, and the charges."""
    entry, account = t.entry.c, t.account.c
    for posted in (entry.id, entry.reverses):
        query = (
            select(entry.id, account.id, account.number, t.customer.c.name, _TABLE.c.charges)
            .select_from(_TABLE.join(t.entry, posted == _TABLE.c.entry_id))
            .join(t.account, account.id == _TABLE.c.account_id)
            .join(t.customer, t.customer.c.id == account.customer_id)
            .where(entry.month == month)
            .order_by(entry.id)
        )
        for entry_id, account_id, number, name, charges in db.execute(query).all():
            yield entry_id, account_id, number, name, posted is entry.reverses, _charges(charges)
