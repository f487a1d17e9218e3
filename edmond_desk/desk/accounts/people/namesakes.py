"""Finds the accounts that may be one person's, by name, phone or ID."""

from collections.abc import Iterator

from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, people, search
from edmond_desk.store.backends.database import Db
from edmond_desk.store.search.terms import words_of
from edmond_desk.values.accounts import Account, Customer
from edmond_desk.values.matches import Match
from edmond_desk.values.record import Record

_NOT_NAMES = frozenset(("and", "or", "the", "mr", "mrs", "ms", "dr", "jr", "sr", "ii", "iii", "inc", "llc", "co"))
_TENANT = "Tenant at an owned address"
_LOCAL_DIGITS, _ID_LENGTH = 7, 4


class CustomerAccount(Record, frozen=True):
    match: Match
    connection: str
    """Why it is listed with the customer."""

    @property
    def is_tenant(self) -> bool:
        return self.connection == _TENANT


def _name_words(name: str) -> list[str]:
    return [word for word in words_of(name) if word not in _NOT_NAMES and (len(word) > 1 or not word.isascii())]


def _same_name(one: str, other: str) -> bool:
    """In any order, and with or without a middle name. A surname alone is not enough."""
    shorter, longer = sorted((set(_name_words(one)), set(_name_words(other))), key=len)
    return shorter <= longer if len(shorter) > 1 else bool(shorter) and shorter == longer


def _digits(phone: str) -> str:
    """Without the country's code or an extension."""
    return "".join(filter(str.isdigit, phone.lower().partition("x")[0]))[-10:]


def _phones(customer: Customer) -> list[str]:
    """A filler such as 000-0000 is nobody's."""
    numbers = map(_digits, customer.phone_numbers)
    return [number for number in numbers if len(number) >= _LOCAL_DIGITS and len(set(number)) > 1]


def is_identified(customer: Customer) -> bool:
    """By more than a name, so that two such records which agree in everything are one customer."""
    return bool(customer.street or customer.email or len(customer.id_last_four) == _ID_LENGTH or _phones(customer))


def likenesses(one: Customer, other: Customer) -> list[str]:
    """Which of the name, the phone and the ID they share, counting everyone on either account."""
    shared = {
        "name": any(_same_name(a, b) for a in one.names for b in other.names),
        "phone": any(a.endswith(b) or b.endswith(a) for a in _phones(one) for b in _phones(other)),
        "ID": len(one.id_last_four) == _ID_LENGTH and one.id_last_four == other.id_last_four,
    }
    return [what for what, is_shared in shared.items() if is_shared]


def _clues(customer: Customer) -> Iterator[list[str]]:
    for name in filter(None, map(_name_words, customer.names)):
        for partner in name[1:4] or name:
            yield [f" {name[0]} ", f" {partner} "]
    yield from ([number[-_LOCAL_DIGITS:]] for number in _phones(customer))
    if len(customer.id_last_four) == _ID_LENGTH:
        yield [f" {customer.id_last_four.lower()} "]


def candidates(db: Db, customer: Customer) -> list[int]:
    """From the search index, so that no table is scanned. `likenesses` then tells which of them are alike."""
    return people.ids_holding(db, list(_clues(customer)))


def accounts_of(desk: Desk, account_id: int) -> list[CustomerAccount]:
    """That account's customer's."""
    with desk.database.reading() as db:
        return customer_accounts(db, accounts.get(db, Customer, accounts.get(db, Account, account_id).customer_id))


def customer_accounts(db: Db, customer: Customer) -> list[CustomerAccount]:
    """An old system often has a customer for each account, so those with the same name and a second sign count too."""
    heads = accounts.heads(db, accounts.ids_of_customer(db, customer.id))
    connections = {
        account.id: "Owner between tenants" if account.between_tenants else "Customer" for account, *_ in heads
    }
    name = [f" {word} " for word in _name_words(customer.name)]
    for account, other, _ in accounts.heads(db, people.ids_holding(db, [name] if name else [])):
        alike = likenesses(customer, other)
        if customer.street and words_of(customer.mailing_address.line) == words_of(other.mailing_address.line):
            alike.append("mailing address")
        if alike[1:] and alike[0] == "name":
            connections.setdefault(account.id, f"Same name and {alike[1]}")
    for account_id in people.latest_ids_at_owned(db, customer.id):
        connections.setdefault(account_id, _TENANT)
    return [CustomerAccount(match, connections[match.account_id]) for match in search.details(db, list(connections))]
