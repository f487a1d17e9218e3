"""Double-entry postings in cents. A debit is positive, and every balance is a sum of postings."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum

from edmond_desk.ledger.deferred.terms import Deferral
from edmond_desk.ledger.tender import Tender
from edmond_desk.rating.bill import Line
from edmond_desk.values.figures import to_cents
from edmond_desk.values.office.utility import LateBase
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record


class Book(StrEnum):
    RECEIVABLE = "receivable"
    PRODUCER = "producer"
    """What the utility owes a producer who gets a separate purchase statement."""
    CASH = "cash"
    DEPOSITS = "deposits"
    FEES = "fees"
    LATE = "late"
    PURCHASES = "purchases"
    REVENUE = "revenue"
    OPENING = "opening"
    FUEL = "fuel"
    RECURRING = "recurring"
    FRANCHISE = "franchise"
    TAX = "tax"
    ADJUSTMENTS = "adjustments"
    BAD_DEBT = "bad_debt"
    OVER_SHORT = "over_short"
    TRANSFERS = "transfers"
    SUSPENSE = "suspense"


BOOKS = {
    Book.CASH: "Cash",
    Book.RECEIVABLE: "Accounts receivable",
    Book.PRODUCER: "Owed to producers",
    Book.DEPOSITS: "Customer deposits",
    Book.SUSPENSE: "Payments in suspense",
    Book.FRANCHISE: "Franchise payable",
    Book.TAX: "Tax payable",
    Book.REVENUE: "Electric revenue",
    Book.FUEL: "Fuel adjustment",
    Book.RECURRING: "Recurring charges",
    Book.LATE: "Late charges",
    Book.FEES: "Fees",
    Book.PURCHASES: "Power purchased",
    Book.ADJUSTMENTS: "Adjustments",
    Book.BAD_DEBT: "Bad debt",
    Book.OVER_SHORT: "Cash over and short",
    Book.TRANSFERS: "Transfers between accounts",
    Book.OPENING: "Opening balances",
}

_BOOK_OF_GROUP = {
    "fuel": Book.FUEL,
    "franchise": Book.FRANCHISE,
    "tax": Book.TAX,
    "purchase": Book.PURCHASES,
    "credit": Book.PURCHASES,
    "recurring": Book.RECURRING,
    "untaxed": Book.RECURRING,
}


class EntryKind(StrEnum):
    BILL = "bill"
    OPENING = "opening"
    PAYMENT = "payment"
    FEE = "fee"
    LATE = "late"
    ADJUSTMENT = "adjustment"
    DEPOSIT = "deposit"
    DEPOSIT_APPLIED = "deposit_applied"
    REFUND = "refund"
    WRITE_OFF = "write_off"
    RECOVERY = "recovery"
    TRANSFER = "transfer"
    PAYOUT = "payout"
    BANK_PAYOUT = "bank_payout"
    OVER_SHORT = "over_short"
    REVERSAL = "reversal"
    RETURNED = "returned"
    WAIVER = "waiver"
    CANCELLATION = "cancellation"
    PLAN = "plan"
    """Begins or cancels a payment plan. Like the next, it changes when money is due, and never how much."""
    BUDGET = "budget"
    """Begins or ends budget billing."""
    SUSPENSE = "suspense"
    ASSIGNMENT = "assignment"
    """Takes a payment out of suspense as it is posted to its account. Like the last, it is on no account."""


KINDS = {
    EntryKind.BILL: "Bills",
    EntryKind.OPENING: "Opening balances",
    EntryKind.PAYMENT: "Payments",
    EntryKind.FEE: "Fees",
    EntryKind.LATE: "Late charges",
    EntryKind.ADJUSTMENT: "Adjustments",
    EntryKind.DEPOSIT: "Deposits taken",
    EntryKind.DEPOSIT_APPLIED: "Deposits applied",
    EntryKind.REFUND: "Refunds",
    EntryKind.WRITE_OFF: "Write-offs",
    EntryKind.RECOVERY: "Write-offs recovered",
    EntryKind.TRANSFER: "Transfers",
    EntryKind.PAYOUT: "Paid to producers",
    EntryKind.BANK_PAYOUT: "Credit banks paid out",
    EntryKind.OVER_SHORT: "Drawers over or short",
    EntryKind.REVERSAL: "Reversals",
    EntryKind.RETURNED: "Returned payments",
    EntryKind.WAIVER: "Waivers",
    EntryKind.CANCELLATION: "Cancellations",
    EntryKind.PLAN: "Payment plans",
    EntryKind.BUDGET: "Budget billing",
    EntryKind.SUSPENSE: "Payments into suspense",
    EntryKind.ASSIGNMENT: "Assigned from suspense",
}
AGREEMENTS = (EntryKind.PLAN, EntryKind.BUDGET)


class Entry(Record, frozen=True):
    """`day` is when it happened, `posted` when it was keyed, and `month` the month whose reports it is in."""

    account_id: int | None
    kind: EntryKind
    day: date
    posted: date
    month: RevenueMonth
    memo: str
    request_id: str
    who: str
    bill_id: int | None = None
    due_on: date | None = None
    late_percent: Decimal | None = None
    late_on_cents: int | None = None
    """For a late charge: the unpaid balance that it was worked out on."""
    tender: Tender = Tender.NONE
    reference: str = ""
    drawer: str = ""
    """The clerk whose drawer the money went through, if it did."""
    reverses: int | None = None
    replaces: int | None = None
    """In a correction: the first entry that there was for the same bill or late charge."""
    time: str = ""
    """Of the day on which it was posted, with its offset from UTC. The demo's made-up past has none."""
    late_base: LateBase | None = None
    """For a bill: what its late charge is on. A bill that names none draws it on the whole balance."""
    opening_cents: int | None = None
    """For a debt transferred in: how much of it is a balance from the old system."""
    funds: str = ""
    """Its postings by fund, as `ledger.funds` writes them. Blank where all are electric."""
    deferred_cents: int | None = None
    """Under budget billing: what it adds to the deferred balance, which is owed and not asked for."""
    deferral: Deferral | None = None
    """The terms of the payment plan or budget billing that it begins."""
    id: int = 0
    postings: dict[Book, int] = {}

    @property
    def place(self) -> int:
        """Where it stands in the account's story. A correction stands where the mistake did."""
        return self.replaces or self.id

    @property
    def asked(self) -> int:
        """The cents that it adds to what the customer is asked to pay."""
        return self.postings.get(Book.RECEIVABLE, 0) - (self.deferred_cents or 0)

    def cents(self, book: Book = Book.RECEIVABLE) -> int:
        return self.postings.get(book, 0)


def transfer(cents: int, debit: Book, credit: Book) -> dict[Book, int]:
    return {debit: cents, credit: -cents}


def opposite(postings: Mapping[Book, int]) -> dict[Book, int]:
    return {book: -cents for book, cents in postings.items()}


def postings_for(lines: Iterable[Line], book: Book) -> dict[Book, int]:
    postings = {book: 0}
    for line in lines:
        cents, other = to_cents(line.amount), _BOOK_OF_GROUP.get(line.group, Book.REVENUE)
        postings[book] += cents
        postings[other] = postings.get(other, 0) - cents
    return postings


def balance(entries: Iterable[Entry], book: Book = Book.RECEIVABLE) -> int:
    return sum(entry.postings.get(book, 0) for entry in entries)


def asked_balance(entries: Iterable[Entry]) -> int:
    """The balance without budget billing's deferred part."""
    return sum(entry.asked for entry in entries)


def returned_payments(entries: Sequence[Entry], since: date) -> list[Entry]:
    """Those that came back on that day or later. One that was posted in parts is listed once."""
    returned = {entry.reverses for entry in entries if entry.kind == EntryKind.RETURNED and entry.day >= since}
    return list({(paid.day, paid.tender, paid.reference): paid for paid in entries if paid.id in returned}.values())


def unreversed(entries: Sequence[Entry]) -> list[Entry]:
    """What is left once each reversal is taken out with the entry that it undoes."""
    undone = {entry.reverses for entry in entries}
    standing = (entry for entry in entries if entry.reverses is None and entry.id not in undone)
    return sorted(standing, key=lambda entry: entry.place)
