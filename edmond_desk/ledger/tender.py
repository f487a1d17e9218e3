"""Money as it is keyed at the counter."""

import re
from datetime import date
from enum import StrEnum
from itertools import accumulate

from edmond_desk.ledger.scan_line import check_digit
from edmond_desk.values import typed, words
from edmond_desk.values.figures import money, round_money, to_cents
from edmond_desk.values.messages import joined, say
from edmond_desk.values.refusal import Refusal

MOST_CENTS = 10**10
CARD_NUMBER_REFUSED = "That looks like a card number, which is never stored. Use the terminal's reference instead."
_DIGIT_RUNS = re.compile(r"[0-9](?:[ .-]?[0-9]){12,}")
_FAR_ABOVE_CENTS = 100_00


class Tender(StrEnum):
    NONE = ""
    """No money changed hands, or an imported file did not say how it did."""
    CASH = "cash"
    CHECK = "check"
    MONEY_ORDER = "money_order"
    CARD = "card"
    DRAFT = "draft"
    """Never taken at the counter."""


TENDERS: dict[Tender, str] = {
    Tender.CASH: say("Cash"),
    Tender.CHECK: say("Check"),
    Tender.MONEY_ORDER: say("Money order"),
    Tender.CARD: say("Card"),
}


TENDER_NAMES = TENDERS | {Tender.DRAFT: say("Bank draft")}
REFERENCE_LABELS = {
    Tender.CHECK: "Check number",
    Tender.MONEY_ORDER: "Money order number",
    Tender.CARD: "Terminal reference",
}


def tendered(tender: Tender, reference: str) -> str:
    return joined((TENDER_NAMES.get(tender, ""), reference))


def parse_cents(text: str, or_zero: bool = False) -> int:
    if not text.strip():
        raise Refusal("Enter the amount.")
    amount = typed.parse_amount(text)
    if amount != round_money(amount):
        raise Refusal(f"{words.quoted(text.strip())} includes a fraction of a cent. Enter dollars and cents.")
    if not (amount or or_zero):
        raise Refusal("Enter an amount above zero.")
    if to_cents(amount) >= MOST_CENTS:
        raise Refusal(f"{money(amount)} is too large to post. Check it for extra digits.")
    return to_cents(amount)


def holds_card_number(text: str) -> bool:
    """13 to 19 digits that start as a card's do and end in a sound check digit, with or without more after them."""
    for run in _DIGIT_RUNS.findall(text):
        for digits in accumulate(re.findall("[0-9]+", run)):
            if 13 <= len(digits) <= 19 and digits[0] in "23456" and check_digit(digits[:-1]) == digits[-1]:
                return True
    return False


def is_far_above(cents: int, owed_cents: int) -> bool:
    """Over twice what is owed, and over $100 more: what a slipped decimal point or the wrong account looks like."""
    owed = max(owed_cents, 0)
    return cents > max(2 * owed, owed + _FAR_ABOVE_CENTS)


def refuse_if_ahead(received_on: date, today: date) -> None:
    if received_on > today:
        raise Refusal(
            f"{words.day(received_on)} is in the future. Check the date, and that the month comes first.", "received"
        )
