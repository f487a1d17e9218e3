"""Amounts that a clerk should look at twice, and the check box that confirms one."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, FieldKind
from edmond_desk.ledger.postings import Book, asked_balance, unreversed
from edmond_desk.ledger.tender import Tender, is_far_above, tendered
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal

_SURELY_FINE_CENTS = 2000_00


def payment_doubt(file: AccountFile, cents: int, tender: Tender, reference: str) -> str:
    for entry in unreversed(file.entries) if reference else ():
        if (entry.tender, entry.reference, entry.cents(Book.CASH)) == (tender, reference, cents):
            posted = words.day(entry.posted)
            return f"{tendered(tender, reference)} for {dollars(cents)} was already posted on {posted}."
    if not is_far_above(cents, max(file.balance, asked_balance(file.entries)) + written_off(file.entries)):
        return ""
    if file.balance > 0:
        return f"{dollars(cents)} is far above the balance of {dollars(file.balance)}."
    return f"{dollars(cents)} is a large payment for an account that owes nothing."


def size_doubt(file: AccountFile, cents: int) -> str:
    """For an amount that the balance is no guide to."""
    billed = sum(abs(header.total_cents) for header in file.headers[-12:])
    if cents > max(billed, _SURELY_FINE_CENTS):
        return f"{dollars(cents)} is more than a year of this account's bills."
    return ""


def confirm_key(cents: int) -> str:
    """The amount is in the key, so that a yes to one figure is never a yes to another."""
    return f"sure.{cents}"


def confirm_fields(cents: int, doubt: str) -> list[Field]:
    if not doubt:
        return []
    return [Field(confirm_key(cents), "The amount is correct", FieldKind.YES_NO, warning=doubt)]


def refuse_unconfirmed(cents: int, doubt: str) -> None:
    if doubt:
        raise Refusal(f"{doubt} Correct the amount, or confirm that it is correct.", confirm_key(cents))
