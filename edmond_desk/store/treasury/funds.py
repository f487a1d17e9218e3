"""The funds that are in use, the order in which they are paid, and their ledger codes."""

from collections.abc import Iterable, Mapping, Sequence

from sqlalchemy import select

from edmond_desk.store import accounts, rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.services import ELECTRIC, bill_order, kind_of

_FUNDS = select(t.fund)
_SERVICES = select(t.service.c.account_id, t.service.c.key).where(rows.among(t.service.c.account_id))


def listed(db: Db) -> dict[str, int | None]:
    """With their ranks. There are none while every entry is electric and no order has been set."""
    return dict(db.execute(_FUNDS).all())


def ranks(db: Db) -> dict[str, int]:
    return {fund: rank for fund, rank in listed(db).items() if rank is not None}


def add(db: Db, funds: Iterable[str]) -> None:
    rows.insert_values(db, t.fund, [{"key": fund, "rank": None} for fund in sorted(funds)])


def set_ranks(db: Db, by_fund: Mapping[str, int]) -> None:
    funds = sorted({*listed(db), *by_fund})
    db.execute(t.fund.delete())
    rows.insert_values(db, t.fund, [{"key": fund, "rank": by_fund.get(fund)} for fund in funds])


def service_kinds(db: Db) -> list[str]:
    """Of every service that any account has had."""
    return sorted(accounts.kinds_of_service(db), key=bill_order)


def in_use(db: Db) -> list[str]:
    """In the order of a bill."""
    return sorted({*service_kinds(db), *listed(db)} or {ELECTRIC}, key=bill_order)


def are_several(db: Db) -> bool:
    """Whether there is more to the books than electricity."""
    return in_use(db) != [ELECTRIC]


def kinds_of_accounts(db: Db, ids: Sequence[int]) -> dict[int, list[str]]:
    return rows.grouped(db, kind_of, _SERVICES, ids)


def codes(db: Db) -> dict[str, dict[str, str]]:
    """By fund and book. The electric fund's are the journal codes that a utility has always had."""
    found: dict[str, dict[str, str]] = {ELECTRIC: dict(db.execute(select(t.book_code)).all())}
    for fund, book, code in db.execute(select(t.fund_code)):
        found.setdefault(fund, {})[book] = code
    return found


def set_codes(db: Db, fund: str, by_book: Mapping[str, str]) -> None:
    given = [{"book": book, "code": code} for book, code in by_book.items() if code]
    if fund == ELECTRIC:
        db.execute(t.book_code.delete())
        rows.insert_values(db, t.book_code, given)
    else:
        db.execute(t.fund_code.delete().where(t.fund_code.c.fund == fund))
        rows.insert_values(db, t.fund_code, [row | {"fund": fund} for row in given])
