"""One of the demo's unnamed accounts is cash only, and its drawers have a change fund."""

from edmond_desk.desk.money.cashiering.rules import CashieringRules
from edmond_desk.store import accounts, policies
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import Note, NoteKind
from edmond_desk.values.period import RevenueMonth

_CASH_ONLY_ACCOUNT = 77


def add_cash_only(db: Db, who: str, month: RevenueMonth, count: int) -> None:
    policies.put(db, CashieringRules(fund_cents=100_00))
    if count >= _CASH_ONLY_ACCOUNT:
        start, end = month.plus(-2).first_day, month.plus(10).first_day
        accounts.save(db, Note(_CASH_ONLY_ACCOUNT, NoteKind.CASH_ONLY, start, "Checks returned by the bank", who, end))
