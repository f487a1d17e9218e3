"""Edmond Desk's Python API. All that is not named in `__all__` is internal, and may change."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from edmond_desk.rating.bill import Bill, Line
from edmond_desk.values.matches import Match
from edmond_desk.values.refusal import Refusal

__all__ = ["Bill", "Line", "Match", "Refusal", "find", "quote", "verify"]


def quote(case: str | PathLike[str]) -> tuple[Bill, ...]:
    """Prices a case file's bills, with no database."""
    from edmond_desk.desk.pricing.quotes import quote_case

    return quote_case(Path(case)).bills


def find(db: str | Path, text: str) -> list[Match]:
    """The counter's search, best match first. `db` is a file's path or a server's URL."""
    from edmond_desk.desk.core.session import Desk
    from edmond_desk.desk.counter.search import find_accounts

    with Desk.open(db) as desk:
        return find_accounts(desk, text)


def verify(db: str | Path) -> tuple[str, ...]:
    """Checks the records, recomputes every bill and balance, and returns the differences."""
    from edmond_desk.desk.bills import verification

    return verification.verify_at(db).differences
