"""Every act of a month that lowered or put off what a customer pays, by clerk."""

from collections.abc import Sequence
from itertools import groupby

from edmond_desk.desk.core.loader import batches
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.reports.idle_use import idle_use_in
from edmond_desk.ledger.reports import CellKind, Report, headings, tabulated
from edmond_desk.store import accounts, trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.concessions import CONCESSIONS
from edmond_desk.values.office.utility import Change
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress

TITLE = "Changes that cost money"
_COLUMNS = (
    *headings(CellKind.TEXT, "Clerk", "Date", "Account", "Name", "Change", "Details", "Approved by"),
    *headings(CellKind.MONEY, "Cost", "Moved or put off"),
)


def concessions_report(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    acts = sorted(trail.concessions(db, month), key=lambda act: act.who)
    names, ids = {}, sorted({act.account_id for act in acts if act.account_id})
    for batch in batches(ids, progress):
        for account, customer, _ in accounts.heads(db, batch):
            names[account.id] = (account.number, customer.name)
    rows = (
        (
            act.who,
            act.at[:10],
            *names.get(act.account_id or 0, ("", "")),
            act.what,
            _details(act),
            act.approver or ("Nobody: sign-in was off" if act.over_limit else "Within the limit"),
            *((act.cents, None) if _costs(act) else (None, act.cents)),
        )
        for act in acts
    )
    by_clerk = [f"{clerk}: {summary(list(made))}." for clerk, made in groupby(acts, lambda act: act.who)]
    idle = [
        ("", str(use.period.end), use.account, "", f"Use on a {use.standing} meter", use.sentence, "", None, None)
        for use in idle_use_in(db, month)
    ]
    remark = " ".join(by_clerk) or (
        "No clerk made such a change in this month." if idle else "There were none in this month."
    )
    return tabulated(TITLE, month.label, _COLUMNS, (*rows, *idle), remark)


def summary(acts: Sequence[Change]) -> str:
    known = [act.cents for act in acts if _costs(act) and act.cents is not None]
    unknown = sum(_costs(act) and act.cents is None for act in acts)
    parts = [words.count(len(acts), "change")]
    parts += [f"a known cost of {dollars(sum(known))}"] if known else []
    parts += [f"{unknown:,} whose cost is not known"] if unknown else []
    return ", ".join(parts)


def _costs(act: Change) -> bool:
    return act.concession is not None and CONCESSIONS[act.concession].costs


def _details(act: Change) -> str:
    parts = (act.after, f"Reason: {act.why}" if act.why else "", "Amount not known" if act.cents is None else "")
    return " ".join(f"{part.rstrip('.')}." for part in parts if part)
