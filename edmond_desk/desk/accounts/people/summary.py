"""The people on an account and around it, for its overview."""

from edmond_desk.desk.accounts.people.billing_options import describe_delivery
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.store import accounts, people, search
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Customer
from edmond_desk.values.figures import money
from edmond_desk.values.matches import Match
from edmond_desk.values.record import Record

_MOST_NAMED = 3
CONTACT_LABELS = ("Other people", "Other phones", "E-mail", "ID", "Mail goes to", "Bills go", "Owner", "Other accounts")


class People(Record, frozen=True):
    owner: Customer | None
    reverts: bool
    other_count: int
    others: list[Match]
    """The newest few of the customer's other accounts."""


def people_of(db: Db, file: AccountFile) -> People:
    others = [key for key in accounts.ids_of_customer(db, file.customer.id) if key != file.account.id]
    named = search.details(db, others[::-1][:_MOST_NAMED]) if others else []
    return People(*people.owner_of(db, file.premise.id), len(others), named)


def contact_details(file: AccountFile, around: People) -> dict[str, str]:
    """By label. What is not on record is blank, and so is what the account's header has."""
    customer = file.customer
    others = [
        f"{match.address.partition(',')[0]}, {'closed, ' if match.moved_out else ''}{money(match.balance)}"
        for match in around.others
    ]
    if more := around.other_count - len(others):
        others.append(words.count(more, "more account"))
    texts = (
        "\n".join(person.line for person in customer.people),
        "\n".join(phone.line for phone in customer.phones),
        "" if customer.gets_email else customer.email,
        customer.id_last_four and f"Ends in {customer.id_last_four}",
        ", ".join(file.mail_to[1:]) if customer.street or file.account.forwarding else "",
        words.capital(describe_delivery(customer)),
        _owner(file, around),
        "\n".join(others),
    )
    return dict(zip(CONTACT_LABELS, texts, strict=True))


def _owner(file: AccountFile, around: People) -> str:
    if file.account.between_tenants:
        return "This is the owner's account between tenants."
    if around.owner is None:
        return ""
    return around.owner.name + (", who is billed between tenants" if around.reverts else "")
