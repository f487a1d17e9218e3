"""The one gate for every act that can lower or put off what a customer pays."""

from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, policies, trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.concessions import CONCESSIONS, ClerkLimits, Concession, Limit
from edmond_desk.values.office.utility import Change
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import NeedsSupervisor

_CREDITS = [kind for kind, rule in CONCESSIONS.items() if rule.limit == Limit.CREDIT]


def concede(
    desk: Desk,
    db: Db,
    kind: Concession,
    account_id: int | None,
    cents: int | None,
    detail: str,
    reason: str = "",
    *,
    size: int | None = None,
    supervisor: bool = False,
) -> None:
    """Takes a supervisor unless the act is within the clerks' limit, and puts it on the month's report.

    Call it after the act's own checks, so that nobody approves what is then refused. `cents` is None if not known.
    `size` is in the limit's unit, where that is not money. With `supervisor`, no limit applies.
    """
    trail.add(db, conceded(desk, db, kind, account_id, cents, detail, reason, size=size, supervisor=supervisor))


def conceded(
    desk: Desk,
    db: Db,
    kind: Concession,
    account_id: int | None,
    cents: int | None,
    detail: str,
    reason: str = "",
    *,
    size: int | None = None,
    supervisor: bool = False,
) -> Change:
    """As `concede`, but the caller stores the line, as a job does some time after its checks."""
    rule = CONCESSIONS[kind]
    if rule.limit == Limit.PLAN:
        size = cents
    elif rule.limit == Limit.CREDIT and cents is not None:  # Added up, so that it cannot be given in pieces.
        earlier = trail.concessions(db, RevenueMonth.of(desk.today()), account_id)
        size = cents + sum(act.cents or 0 for act in earlier if act.concession in _CREDITS and not act.over_limit)
    over = supervisor or not _is_within(policies.get(db, ClerkLimits), rule.limit, size)
    try:
        approver = desk.require(db, rule.task if over else "")
    except NeedsSupervisor as refusal:
        refusal.act = _described(db, rule.title, account_id, cents, detail)
        raise
    return Change(
        desk.now(),
        desk.who,
        rule.title,
        reason,
        after=detail,
        account_id=account_id,
        concession=kind,
        cents=cents,
        over_limit=over,
        approver=approver.name if approver else "",
    )


def _described(db: Db, title: str, account_id: int | None, cents: int | None, detail: str) -> str:
    """So that a supervisor does not have to take the clerk's word for it."""
    said = f"{title}, {dollars(cents)}" if cents else title
    for account, customer, _ in accounts.heads(db, [account_id]) if account_id else ():
        said += f", for {customer.name} (account {account.number})"
    return f"{said}. {detail.rstrip('.')}." if detail else f"{said}."


def _is_within(limits: ClerkLimits, limit: Limit, size: int | None) -> bool:
    if limit == Limit.SUPERVISOR:
        return False
    if limit == Limit.ROUTINE:
        return limits.routine_changes
    most: int | None = getattr(limits, limit)
    return most is None or (size is not None and size <= most)
