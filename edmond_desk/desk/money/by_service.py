"""What an account owes for each service, and how an entry was shared among them, in words."""

from collections.abc import Mapping

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.ledger.funds.owed import held
from edmond_desk.ledger.funds.shares import negated, positive, split_of
from edmond_desk.ledger.postings import Book, Entry
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.services import bill_order, label_of


def has_funds(file: AccountFile) -> bool:
    return any(entry.funds for entry in file.entries)


def _listed(by_fund: Mapping[str, int]) -> str:
    shares = (f"{words.lower(label_of(fund))} {dollars(by_fund[fund])}" for fund in sorted(by_fund, key=bill_order))
    return ", ".join(shares)


def owed_text(file: AccountFile) -> str:
    if not (owed := held(file.entries)):
        return "Nothing is owed for any service."
    return f"Owed by service: {_listed(owed)}." if file.balance > 0 else f"Credit by service: {_listed(negated(owed))}."


def shares_text(entry: Entry) -> str:
    split = split_of(entry)
    shares, is_credit = split.of(Book.RECEIVABLE), entry.cents() < 0
    if not shares:
        return ""
    does = f"credits {_listed(negated(shares))}" if is_credit else f"charges {_listed(shares)}"
    says = f"The selected entry {does}."
    if split.moved:
        says += f" Credit was moved from {_listed(positive(split.moved))} to {_listed(positive(negated(split.moved)))}."
    return says
