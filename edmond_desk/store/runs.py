"""Cycle runs: whom they cover, whom they held, and the bills that they issued."""

from collections.abc import Sequence
from datetime import date
from itertools import starmap
from typing import Any

from sqlalchemy import Select, bindparam, case, func, literal_column, select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.bills import LIVE_BILLS
from edmond_desk.store.mail.outbox import GOES_ONLY_BY_EMAIL
from edmond_desk.store.metering import meters
from edmond_desk.store.metering.idle_meters import has_next_tenant
from edmond_desk.values.office.holds import Hold
from edmond_desk.values.office.utility import Run
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record

_ACCOUNT, _BILL, _CLAIM, _HOLD = t.account.c, t.bill.c, t.bill_claim.c, t.hold.c
_RELEASE = t.hold.delete().where(_HOLD.account_id == bindparam("account"), _HOLD.month <= bindparam("through"))


class Mailing(Record, frozen=True):
    """One envelope of a batch."""

    bill_id: int
    account_id: int
    account: str
    name: str
    zip: str
    route: str
    only_by_email: bool = False


class Round(Record, frozen=True):
    """So many open accounts of a cycle and route, whose next bills start on the same day."""

    cycle: str
    route: str
    next_start: date
    is_read: bool
    accounts: int


def unbilled_ids(db: Db, month: RevenueMonth, cycle: str, among: Sequence[int] = ()) -> list[int]:
    """Accounts in service in that month with no bill for it or a later one, and those that await a final bill.

    A cycle takes in the accounts that have none, so that they are listed rather than missed. So does any month
    take in an imported account whose first day is not known.
    """
    claims = select(_CLAIM.bill_id).select_from(LIVE_BILLS).where(_CLAIM.account_id == _ACCOUNT.id)
    billed, closed = claims.where(_BILL.month >= month).exists(), claims.where(_CLAIM.end >= _ACCOUNT.end).exists()
    ends = month.plus(1).first_day
    first = func.coalesce(_ACCOUNT.billed_from, _ACCOUNT.start)
    final_due = (_ACCOUNT.end <= ends) & (_ACCOUNT.end > first) & ~closed
    serving = _ACCOUNT.end.is_(None) | ((_ACCOUNT.end > ends) & (_ACCOUNT.end > first) & ~closed)
    undated = _ACCOUNT.billed_from.is_(None) & (_ACCOUNT.start == _ACCOUNT.imported_on)
    query = select(_ACCOUNT.id).where((first < ends) | undated, final_due | (serving & ~billed))
    query = query.where(_ACCOUNT.cycle.in_((cycle, ""))) if cycle else query
    query = query.where(_ACCOUNT.id.in_(among)) if among else query
    return list(db.execute(query.order_by(_ACCOUNT.id)).scalars())


def _live(month: RevenueMonth, cycle: str, *columns: Any) -> Select[*tuple[Any, ...]]:
    query = select(*columns).select_from(LIVE_BILLS.join(t.account, _ACCOUNT.id == _BILL.account_id))
    return query.where(_BILL.month == month, *([_ACCOUNT.cycle == cycle] if cycle else []))


def month_bills(db: Db, month: RevenueMonth, cycle: str) -> tuple[int, int]:
    """How many periods have a live bill, and the cents of their own charges."""
    count, cents = db.execute(
        _live(month, cycle, func.count() - func.count(_BILL.part_of), func.sum(_BILL.total_cents))
    ).one()
    return count, cents or 0


def mailings(db: Db, month: RevenueMonth, cycle: str, run_id: int | None, by_route: bool) -> list[Mailing]:
    customer, premise = t.customer.c, t.premise.c
    zip_code = func.coalesce(func.nullif(customer.zip, ""), premise.zip)
    route = (func.length(_ACCOUNT.route), _ACCOUNT.route, _ACCOUNT.stop.nulls_last())
    query = _live(
        month,
        cycle,
        _BILL.id,
        _ACCOUNT.id,
        _ACCOUNT.number,
        customer.name,
        zip_code,
        _ACCOUNT.route,
        _ACCOUNT.forwarding,
        GOES_ONLY_BY_EMAIL,
    )
    query = query.join(t.customer).join(t.premise).where(_BILL.part_of.is_(None))
    query = query.where(_BILL.run_id == run_id) if run_id else query
    order = (*(route if by_route else (zip_code,)), _ACCOUNT.number, _CLAIM.start)
    listed = db.execute(query.order_by(*order))
    found = [
        Mailing(bill_id, account_id, number, name, forwarding.zip if forwarding else usual_zip, own_route, emailed)
        for bill_id, account_id, number, name, usual_zip, own_route, forwarding, emailed in listed
    ]
    # A forwarding address is JSON, which the two back ends do not sort alike.
    return found if by_route else sorted(found, key=lambda mailing: (mailing.zip, mailing.account))


def add(db: Db, run: Run) -> int:
    return rows.insert(db, t.run, run).id


def of_month(db: Db, month: RevenueMonth) -> list[Run]:
    """Those that issued a bill for it, newest first."""
    issued = select(_BILL.id).where(_BILL.month == month, _BILL.run_id == t.run.c.id).exists()
    return rows.fetch(db, Run, select(t.run).where(issued).order_by(t.run.c.id.desc()))


def release_holds(db: Db, billed: Sequence[tuple[int, RevenueMonth]]) -> None:
    """Each account's holds up to that month."""
    if billed:
        db.execute(_RELEASE, [{"account": account_id, "through": month} for account_id, month in billed])


def put_holds(db: Db, holds: Sequence[Hold]) -> None:
    release_holds(db, [(hold.account_id, hold.month) for hold in holds])
    rows.insert_values(db, t.hold, [_hold_row(hold) for hold in holds])


def _hold_row(hold: Hold) -> dict[str, Any]:
    """The export's format names a missing factor in the same column. The program never reads it back."""
    fix = f"{hold.fix} {hold.factor.month} {hold.factor.key}" if hold.factor else hold.fix.value
    return {"account_id": hold.account_id, "month": hold.month, "reason": hold.reason, "fix": fix}


def held_counts(db: Db) -> dict[RevenueMonth, int]:
    query = select(_HOLD.month, func.count()).group_by(_HOLD.month).order_by(_HOLD.month)
    return dict(db.execute(query).all())


def cycle_sizes(db: Db) -> dict[str, int]:
    query = select(_ACCOUNT.cycle, func.count()).where(_ACCOUNT.end.is_(None)).group_by(_ACCOUNT.cycle)
    return dict(db.execute(query).all())


def ids_on_route(db: Db, route: str) -> list[int]:
    """In walking order, with the last account at each vacant address."""
    query = select(_ACCOUNT.id).where(_ACCOUNT.route == route, _ACCOUNT.end.is_(None) | ~has_next_tenant())
    return list(db.execute(query.order_by(_ACCOUNT.stop.nulls_last(), _ACCOUNT.number)).scalars())


def rounds(db: Db) -> list[Round]:
    """Of the accounts that have a register to read. One is read once each of its metered services is."""
    meter, read, service = t.meter.c, t.meter_read.c, t.service.c
    serving = (meter.premise_id == _ACCOUNT.premise_id, meter.service == service.key, meter.removed.is_(None))
    has_register = select(meter.id).join(t.register).where(*serving)
    last_read = select(func.max(read.day)).join(t.meter).where(*serving, read.day > meter.installed)
    is_read = case((last_read.scalar_subquery() > meters.next_start(of_service=True), 1), else_=0)
    services = (
        select(_ACCOUNT.id, _ACCOUNT.cycle, _ACCOUNT.route, meters.next_start().label("start"), is_read.label("read"))
        .join(t.service, service.account_id == _ACCOUNT.id)
        .where(_ACCOUNT.end.is_(None), service.end.is_(None), has_register.exists())
        .subquery()
    )
    each = (services.c.id, services.c.cycle, services.c.route, services.c.start)
    rounds = select(*each, (func.min(services.c.read) > literal_column("0")).label("read")).group_by(*each).subquery()
    keys = (rounds.c.cycle, rounds.c.route, rounds.c.start, rounds.c.read)
    return list(starmap(Round, db.execute(select(*keys, func.count()).group_by(*keys))))


def ids_with_terms_ending(db: Db, first: date, last: date) -> list[int]:
    assignment = t.assignment.c
    return sorted(
        db.execute(select(assignment.account_id).where(assignment.term_ends.between(first, last)).distinct()).scalars()
    )
