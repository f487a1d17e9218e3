"""Debits and credits, as a ledger marks them: beside the figure, or in a column of their own."""

import re
from decimal import Decimal
from enum import StrEnum

from edmond_desk.readers.sheets.cells import is_blank
from edmond_desk.values import words
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class Side(StrEnum):
    DEBIT = "DR"
    CREDIT = "CR"


class Marked(Record, frozen=True):
    """An amount with DR or CR in its cell."""

    amount: Decimal
    side: Side


_SPELLINGS = {
    **dict.fromkeys(("dr", "db", "d", "debit"), Side.DEBIT),
    **dict.fromkeys(("cr", "c", "credit"), Side.CREDIT),
}
_MARK = re.compile(
    r"(?i)^(cr|dr|db|credit|debit)\.?(?![a-z])|(?<![a-z])\(?(cr?|dr?|db|credit|debit)\.?(?:(?<=\(..)\))?$"
)


def side_named(cell: str) -> Side | None:
    return _SPELLINGS.get(cell.lower().removesuffix("."))


def parse_side(cell: str) -> Side | None:
    if (side := side_named(cell)) or (is_blank(cell) and cell != "-"):
        return side
    raise Refusal(f"{words.quoted(cell)} is neither a debit nor a credit. Write DR or CR.")


def without_mark(cell: str) -> tuple[str, Side | None]:
    if cell[-1].isdigit() and not cell[0].isalpha():
        return cell, None
    if (mark := _MARK.search(cell)) and (figure := _MARK.sub("", cell, 1).strip()):
        return figure, side_named(mark[1] or mark[2])
    return cell, None


def owed(amount: Decimal, side: Side) -> Decimal:
    """What the customer owes. A minus and CR together say the same thing twice."""
    if side is Side.CREDIT:
        return -abs(amount) + 0
    if amount < 0:
        raise Refusal("The minus says that this is a credit, but DR says that it is owed. Keep the one that is right.")
    return amount


def held(amount: Decimal, side: Side) -> Decimal:
    """What the utility holds for the customer, which a ledger shows as a credit."""
    if side is Side.DEBIT and amount:
        raise Refusal(
            "DR says that the customer owes this, but the column is for money that the utility holds. "
            "If it is held, remove the DR. If it is owed, count it in the balance."
        )
    return abs(amount)
