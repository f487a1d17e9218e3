"""A customer's bank account, the enrollment that lets the utility draft it, and the files that go to the bank."""

import re
from datetime import date
from enum import StrEnum

from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_LONG_NUMBER = re.compile(r"[0-9](?:[ -]?[0-9]){4,}")
_ROUTING_WEIGHTS = (3, 7, 1) * 3


class BankNumber:
    """A bank account number in the clear. Printed, logged or encoded, it gives only its last four digits."""

    __slots__ = ("_whole",)

    def __init__(self, whole: str) -> None:
        self._whole = whole

    def reveal(self) -> str:
        return self._whole

    @property
    def last_four(self) -> str:
        return self._whole[-4:]

    def __repr__(self) -> str:
        return f"****{self.last_four}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BankNumber) and other._whole == self._whole

    def __hash__(self) -> int:
        return hash(self._whole)


class BankAccountType(StrEnum):
    CHECKING = "checking"
    SAVINGS = "savings"


class EnrollmentStatus(StrEnum):
    ACTIVE = "active"
    SUSPENDED = "suspended"
    ENDED = "ended"


class Enrollment(Record, frozen=True):
    account_id: int
    routing: str
    sealed_number: str
    """Empty once the enrollment has ended, or the passphrase has been lost."""
    last_four: str
    account_type: BankAccountType
    authorized_on: date
    limit_cents: int | None
    since_entry_id: int
    """The ledger's last entry when it began. Only later bills announce its drafts."""
    status: EnrollmentStatus = EnrollmentStatus.ACTIVE
    reason: str = ""
    """Why it is suspended."""
    authorization: int = 1
    """Counts the bank accounts that the customer has given, so that news of an earlier one leaves this one alone."""
    needs_prenote: bool = False
    import_id: int | None = None

    @property
    def is_active(self) -> bool:
        return self.status is EnrollmentStatus.ACTIVE and bool(self.sealed_number)

    @property
    def lacks_number(self) -> bool:
        return self.status is not EnrollmentStatus.ENDED and not self.sealed_number

    @property
    def bank_account(self) -> str:
        return f"{self.account_type} account ending in {self.last_four}"


class BankKey(Record, frozen=True):
    """The public key seals account numbers. The private key, locked by the passphrase, opens them. All in base64."""

    public_key: str
    locked_key: str
    salt: str
    passes: int
    memory_bytes: int
    id: int = 0


class BankFileStatus(StrEnum):
    RECORDED = "recorded"
    """Its payments are posted, but the file has not been saved yet."""
    WRITTEN = "written"
    SENT = "sent"
    WITHDRAWN = "withdrawn"


class BankFile(Record, frozen=True):
    """With its items, all that is needed to write the same file again."""

    made_at: str
    who: str
    effective_on: date
    modifier: str
    """Tells the files of one day apart."""
    bank_routing: str
    bank_name: str
    origin: str
    company_id: str
    company_name: str
    drafts: int
    prenotes: int
    cents: int
    path: str
    key_id: int
    status: BankFileStatus = BankFileStatus.RECORDED
    id: int = 0


class EntryClass(StrEnum):
    HOME = "PPD"
    BUSINESS = "CCD"


class DraftItem(Record, frozen=True):
    """One entry of a bank file. A prenote has no cents and no payment."""

    file_id: int
    account_id: int
    trace: str
    entry_class: EntryClass
    account_number: str
    name: str
    routing: str
    sealed_number: str
    last_four: str
    account_type: BankAccountType
    authorization: int
    cents: int
    bill_id: int | None
    """The bill that announced it. An opening balance has none."""
    entry_id: int | None
    id: int = 0


class BankReply(Record, frozen=True):
    """A return (R01 and so on) or a notice of change (C01 and so on), and what was done about it."""

    code: str
    trace: str
    """Of the entry that it answers."""
    cents: int
    name: str
    last_four: str
    received_on: date
    outcome: str
    needs_review: bool
    item_id: int | None
    account_id: int | None
    import_id: int
    id: int = 0


def parse_routing(text: str) -> str:
    """No message quotes the text, which may be an account number in the wrong place."""
    digits = re.sub(r"[ -]", "", text)
    if not re.fullmatch(r"[0-9]{9}", digits):
        raise Refusal("A routing number has nine digits. It is the first number at the foot of a check.")
    checksum = sum(int(digit) * weight for digit, weight in zip(digits, _ROUTING_WEIGHTS, strict=True))
    if checksum % 10 or not int(digits):
        raise Refusal("This routing number fails its check digit, so a digit is wrong. Compare it with a check.")
    return digits


def parse_bank_number(text: str) -> BankNumber:
    number = re.sub(r"[ -]", "", text).upper()
    if re.match(r"[*X•#]{2}", number):
        raise Refusal("This bank account number is masked. Enter the whole number.")
    if not re.fullmatch(r"[0-9A-Z]{4,17}", number) or not re.search("[1-9]", number):
        raise Refusal("A bank account number has 4 to 17 digits. It follows the routing number at the foot of a check.")
    return BankNumber(number)


def masked(text: str) -> str:
    """For text that may hold a bank account number: each long number keeps only its last four digits."""
    return _LONG_NUMBER.sub(lambda found: _masked_unless_a_date(found[0]), text)


def _masked_unless_a_date(number: str) -> str:
    is_date = re.fullmatch(r"(19|20)\d\d-[01]\d-[0-3]\d", number)
    return number if is_date else f"****{re.sub('[ -]', '', number)[-4:]}"
