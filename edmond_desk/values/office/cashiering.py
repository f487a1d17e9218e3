"""What the counter keeps beside the ledger."""

from datetime import date

from edmond_desk.values.record import Record

BILLS = {dollars * 100: f"${dollars} bills" for dollars in (100, 50, 20, 10, 5, 1)}
COINS = {25: "Quarters", 10: "Dimes", 5: "Nickels", 1: "Pennies"}


class ReceiptPart(Record, frozen=True):
    """An entry is one tender's share of one account. One that has no part is a receipt by itself."""

    entry_id: int
    receipt: int
    """Its number, which is the id of its first entry."""
    item: int = 0
    """Which of the receipt's tenders it came from."""
    handed_cents: int | None = None
    """For cash: all that was handed over, before change."""


class BlindCount(Record, frozen=True):
    """All the cash in a drawer, change fund included."""

    clerk: str
    day: date
    closings: int
    """How many times that drawer had been closed, which tells the closing that it belongs to."""
    pieces: dict[int, int]
    """How many bills or coins of each value in cents."""
    other_cents: int = 0
    id: int = 0

    @property
    def cents(self) -> int:
        return sum(value * count for value, count in self.pieces.items()) + self.other_cents
