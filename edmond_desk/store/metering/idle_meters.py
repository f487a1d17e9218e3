"""Finds the accounts whose meters have been read while nobody should have been using them."""

from datetime import date

from sqlalchemy import ColumnElement, func, select

from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import StepKind


def has_next_tenant(before: ColumnElement[date] | None = None) -> ColumnElement[bool]:
    """For a query on accounts: another has followed it at its address, starting before that day if one is given."""
    account, later = t.account.c, t.account.alias("later").c
    follows = [later.premise_id == account.premise_id, later.id != account.id, later.start >= account.end]
    in_time = [] if before is None else [later.start < before]
    return select(later.id).where(*follows, *in_time).correlate(t.account, t.meter_read).exists()


def read_while_idle(db: Db, since: date, until: date) -> list[int]:
    """Between those days, after a move-out, a stop or a cutoff. Some will prove to have used nothing."""
    account, service, read, step = t.account.c, t.service.c, t.meter_read.c, t.collection_step.c
    stopped = func.coalesce(service.end, account.end)
    is_read = (
        select(read.day)
        .select_from(t.meter.join(t.meter_read))
        .where(t.meter.c.premise_id == account.premise_id, t.meter.c.service == service.key)
        .where(read.day.between(since, until), read.day > stopped, ~has_next_tenant(read.day))
        .correlate(t.account, t.service)
    )
    vacant = select(account.id).select_from(t.account.join(t.service, service.account_id == account.id))
    back = t.collection_step.alias("back").c
    is_on_again = select(back.id).where(
        back.account_id == step.account_id, back.kind == StepKind.RECONNECT, back.id > step.id, back.day < since
    )
    cut_off = select(step.account_id).where(step.kind == StepKind.DISCONNECT, step.day < until, ~is_on_again.exists())
    queries = vacant.where(stopped.is_not(None), is_read.exists()), cut_off
    return sorted({key for query in queries for key in db.execute(query).scalars()})
