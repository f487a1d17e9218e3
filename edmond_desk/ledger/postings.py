"""Double-entry postings in cents. A debit is positive, and every balance is a sum of postings."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.rating.bill import Line
from edmond_desk.values.figures import to_cents
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record

RECEIVABLE = "receivable"
PRODUCER = "producer"
"""What the utility owes a producer who has a statement of her own."""
CASH, DEPOSITS, FEES, LATE, PURCHASES, REVENUE = "cash", "deposits", "fees", "late", "purchases", "revenue"
OPENING = "opening"
FUEL, RECURRING, FRANCHISE, TAX = "fuel", "recurring", "franchise", "tax"
ADJUSTMENTS, BAD_DEBT, OVER_SHORT, TRANSFERS = "adjustments", "bad_debt", "over_short", "transfers"

BOOKS = {
    CASH: "Cash",
    RECEIVABLE: "Accounts receivable",
    PRODUCER: "Owed to producers",
    DEPOSITS: "Customer deposits",
    FRANCHISE: "Franchise payable",
    TAX: "Tax payable",
    REVENUE: "Electric revenue",
    FUEL: "Fuel adjustment",
    RECURRING: "Recurring charges",
    LATE: "Late charges",
    FEES: "Fees",
    PURCHASES: "Power purchased",
    ADJUSTMENTS: "Adjustments",
    BAD_DEBT: "Bad debt",
    OVER_SHORT: "Cash over and short",
    TRANSFERS: "Transfers between accounts",
    OPENING: "Opening balances",
}

_BOOK_OF_GROUP = {
    "fuel": FUEL,
    "franchise": FRANCHISE,
    "tax": TAX,
    "purchase": PURCHASES,
    "credit": PURCHASES,
    "recurring": RECURRING,
    "untaxed": RECURRING,
}

KINDS = {
    "bill": "Bills",
    "opening": "Opening balances",
    "payment": "Payments",
    "fee": "Fees",
    "late": "Late charges",
    "adjustment": "Adjustments",
    "deposit": "Deposits taken",
    "deposit_applied": "Deposits applied",
    "refund": "Refunds",
    "write_off": "Write-offs",
    "transfer": "Transfers",
    "payout": "Paid to producers",
    "bank_payout": "Credit banks paid out",
    "over_short": "Drawers over or short",
    "reversal": "Reversals",
    "returned": "Returned payments",
    "waiver": "Waivers",
    "cancellation": "Cancellations",
}

TENDERS = {"cash": "Cash", "check": "Check", "card": "Card"}


class Entry(Record, frozen=True):
    """`day` is when it happened, `posted` when it was keyed, and `month` the month whose reports it is in."""

    account_id: int | None
    kind: str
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
    tender: str = ""
    reference: str = ""
    drawer: str = ""
    """The clerk whose drawer the money went through, if it did."""
    reverses: int | None = None
    replaces: int | None = None
    """In a correction: the first entry that there was for the same bill or late charge."""
    time: str = ""
    """Of the day on which it was posted, with its offset from UTC. The demo's made-up past has none."""
    id: int = 0
    postings: dict[str, int] = {}

    @property
    def place(self) -> int:
        """Where it stands in the account's story. A correction stands where the mistake did."""
        return self.replaces or self.id

    def cents(self, book: str = RECEIVABLE) -> int:
        return self.postings.get(book, 0)


def transfer(cents: int, debit: str, credit: str) -> dict[str, int]:
    return {debit: cents, credit: -cents}


def opposite(postings: Mapping[str, int]) -> dict[str, int]:
    return {book: -cents for book, cents in postings.items()}


def postings_for(lines: Iterable[Line], book: str) -> dict[str, int]:
    postings = {book: 0}
    for line in lines:
        cents, other = to_cents(line.amount), _BOOK_OF_GROUP.get(line.group, REVENUE)
        postings[book] += cents
        postings[other] = postings.get(other, 0) - cents
    return postings


def balance(entries: Iterable[Entry], book: str = RECEIVABLE) -> int:
    return sum(entry.postings.get(book, 0) for entry in entries)


def unreversed(entries: Sequence[Entry]) -> list[Entry]:
    """What is left once each reversal is taken out with the entry that it undoes."""
    undone = {entry.reverses for entry in entries}
    own = (entry for entry in entries if entry.reverses is None and entry.id not in undone)
    return sorted(own, key=lambda entry: entry.place)
