"""What a search result shows of each account."""

from collections.abc import Sequence

from sqlalchemy import ARRAY, Integer, any_, bindparam, func, select

from edmond_desk.ledger.postings import Book
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import StepKind, town_line
from edmond_desk.values.figures import from_cents
from edmond_desk.values.matches import AccountStatus, Match
from edmond_desk.values.office.orders import AWAITS_MOVE_IN

_ACCOUNT, _STEP = t.account.c, t.collection_step.c
_BALANCE = (
    select(func.coalesce(func.sum(t.posting.c.cents), 0))
    .select_from(t.entry.join(t.posting))
    .where(t.entry.c.account_id == _ACCOUNT.id, t.posting.c.book == Book.RECEIVABLE)
)
_LAST_ORDER = (
    select(_STEP.kind)
    .where(_STEP.account_id == _ACCOUNT.id, _STEP.kind.in_((StepKind.DISCONNECT, StepKind.RECONNECT)))
    .order_by(_STEP.id.desc())
    .limit(1)
)
_DETAILS = select(
    _ACCOUNT.id,
    _ACCOUNT.number,
    _ACCOUNT.end,
    _ACCOUNT.note,
    t.customer.c.name,
    t.customer.c.phone,
    t.premise.c.street,
    t.premise.c.city,
    t.premise.c.state,
    t.premise.c.zip,
    _BALANCE.scalar_subquery().label("balance_cents"),
    _LAST_ORDER.scalar_subquery().label("last_order"),
).select_from(t.account.join(t.customer).join(t.premise))
# One array makes one statement, which a server need plan only once.
_DETAILS_OF = {
    "sqlite": _DETAILS.where(_ACCOUNT.id.in_(bindparam("ids", expanding=True))),
    "postgresql": _DETAILS.where(_ACCOUNT.id == any_(bindparam("ids", type_=ARRAY(Integer)))),
}


def details(db: Db, ids: Sequence[int]) -> list[Match]:
    """In the order asked for."""
    found = {}
    for row in db.execute(_DETAILS_OF[db.dialect.name], {"ids": list(ids)}).all():
        if row.end is not None:
            status = AccountStatus.MOVED_OUT
        elif row.note == AWAITS_MOVE_IN:
            status = AccountStatus.MOVING_IN
        elif row.last_order == StepKind.DISCONNECT:
            status = AccountStatus.DISCONNECTED
        else:
            status = AccountStatus.ACTIVE
        address = f"{row.street}, {town_line(row.city, row.state, row.zip)}"
        found[row.id] = Match(
            row.id,
            row.number,
            row.name,
            address,
            row.phone,
            moved_out=row.end is not None,
            status=status,
            balance=from_cents(row.balance_cents),
        )
    return [found[account_id] for account_id in ids if account_id in found]


def noted(db: Db, most: int) -> list[tuple[Match, str]]:
    first = select(_ACCOUNT.id, _ACCOUNT.note).order_by(_ACCOUNT.id).limit(most)
    notes = {account_id: note for account_id, note in db.execute(first) if note}
    return [(match, notes[match.account_id]) for match in details(db, list(notes))]
