"""Finds the account that a clerk means in a field that takes one, and names it before anything is saved."""

from edmond_desk.desk.core.forms import Field, FieldKind, Form
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.scan_line import scanned
from edmond_desk.store import accounts, search
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Customer
from edmond_desk.values.matches import Match
from edmond_desk.values.refusal import Refusal

_MOST_NAMED = 3


def numbered_account(db: Db, text: str) -> int | None:
    """By its number, with or without the leading zeros, or by a scanned stub."""
    if (line := scanned(text)) and len(stubs := search.by_scan_line(db, line)) == 1:
        return stubs[0].account_id
    return accounts.id_without_zeros(db, " ".join(text.replace("\0", "").split()).upper())


def find_account(desk: Desk, text: str, key: str = "") -> Match:
    """By its number, or else the only account that search finds. A near spelling is offered, but never taken."""
    if not text.strip():
        raise Refusal("Enter the account's number, or the customer's name or address.", key)
    with desk.database.reading() as db:
        account_id = numbered_account(db, text)
        matches = search.details(db, [account_id]) if account_id else search.find(db, text, _MOST_NAMED + 1)
    if len(matches) == 1 and not matches[0].close:
        return matches[0]
    typed = words.quoted(text.strip())
    named = words.series((f"{match.account} ({match.name})" for match in matches[:_MOST_NAMED]), "or")
    if not matches:
        raise Refusal(f"No account matches {typed}. Check the number, or try the customer's name.", key)
    if matches[0].close:
        raise Refusal(f"No account matches {typed}. Did you mean {named}?", key)
    raise Refusal(f"More than one account matches {typed}. Enter the number of one, such as {named}.", key)


def find_customer(desk: Desk, text: str) -> Customer:
    """Of the account that `find_account` gives."""
    account_id = find_account(desk, text).account_id
    with desk.database.reading() as db:
        return accounts.get(db, Customer, accounts.get(db, Account, account_id).customer_id)


def account_field(desk: Desk, form: Form, key: str, label: str, hint: str = "") -> Field:
    """Its hint names the account that `find_account` gives for what has been typed."""
    if not (text := form.get(key, "").strip()):
        return Field(key, label, FieldKind.ACCOUNT, hint=hint or "Enter its number, or a name or address.")
    try:
        match = find_account(desk, text)
    except Refusal as refusal:
        return Field(key, label, FieldKind.ACCOUNT, hint=refusal.message)
    status = " (moved out)" if match.moved_out else ""
    return Field(
        key, label, FieldKind.ACCOUNT, hint=f"{match.name} · Account {match.account}{status} · {match.address}"
    )
