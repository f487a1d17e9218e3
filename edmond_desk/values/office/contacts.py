"""How a customer is reached, and who else may speak for the account."""

import re
from enum import StrEnum

from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.words import quoted

_EMAIL = re.compile(
    r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@([a-z0-9]+(-+[a-z0-9]+)*\.)+([a-z]{2,}|xn--[a-z0-9-]+)", re.A
)
_LONGEST_EMAIL = 254


class Delivery(StrEnum):
    PAPER = "paper"
    EMAIL = "email"
    BOTH = "both"

    @property
    def label(self) -> str:
        return {Delivery.PAPER: "Paper", Delivery.EMAIL: "E-mail", Delivery.BOTH: "Paper and e-mail"}[self]


class PhoneKind(StrEnum):
    MOBILE = "mobile"
    HOME = "home"
    WORK = "work"
    OTHER = "other"


class Phone(Record, frozen=True):
    number: str
    kind: PhoneKind = PhoneKind.MOBILE

    @property
    def line(self) -> str:
        return f"{self.number} ({self.kind})"


class Person(Record, frozen=True):
    """Someone on the account besides the customer, such as a spouse."""

    name: str
    relationship: str = ""
    phone: str = ""

    @property
    def line(self) -> str:
        about = ", ".join(filter(None, (self.relationship, self.phone)))
        return f"{self.name} ({about})" if about else self.name


def last_four(text: str) -> str:
    """All that is ever kept of a driver's license, Social Security or tax number."""
    return "".join(filter(str.isalnum, text)).upper()[-4:]


def ascii_domain(domain: str) -> str:
    """As the mail system spells it. Empty if it cannot be a domain."""
    if domain.isascii():
        return domain
    import idna  # Slow to load, and seldom needed.

    try:
        return idna.encode(domain, uts46=True).decode()
    except UnicodeError:
        return ""


def ascii_address(address: str) -> str:
    name, at, domain = address.rpartition("@")
    return name + at + ascii_domain(domain)


def parse_email(text: str) -> str:
    """One plain address, so that it is safe in a mail header."""
    name, at, domain = text.strip().rpartition("@")
    address = name + at + domain.lower()
    if len(address) > _LONGEST_EMAIL or "=?" in name or not _EMAIL.fullmatch(ascii_address(address)):
        raise Refusal(f"{quoted(text.strip())} is not an e-mail address. Enter one address, like name@example.com.")
    return address
