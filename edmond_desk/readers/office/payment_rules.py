"""Which rows of a payments file are payments. An old system's ledger lists its bills, fees and voids among them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from edmond_desk.ledger.tender import Tender, holds_card_number
from edmond_desk.readers.faults import Fault
from edmond_desk.readers.office.debits_and_credits import Side
from edmond_desk.readers.office.rows import PaymentRow
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, money

COUNTS = re.compile(
    "posted|paid|completed?|cleared|ok|approved|settled|accepted|success(ful)?|succeeded|applied|active|received"
    "|processed|deposited|captured|reconciled|valid|good|normal|closed|final"
)
"""A status that says that the money came in and stayed."""
VOID_WORD = re.compile(
    r"\b(?:void(?:ed)?|cancell?ed|revers(?:ed|al)|return(?:ed)?|nsf|bounced|declined|failed|rejected|deleted"
    r"|refund(?:ed)?|charged?.?back|dishonou?red|insufficient funds|stop(?:ped)?.?pay(?:ment)?|backed.?out)\b"
)
DOUBT_WORD = r"\b(?:in error|do not post|not posted|unposted|duplicate|dupe?|disputed?)\b"
"""A remark that may or may not mean that the payment does not count."""
OTHER_ENTRY = re.compile(
    r"\b(?:bill(?:ed|ing|s)?|inv(?:oice)?|fees?|charges?|chg|dep(?:osit)?|adj\w*|pen(?:alt\w+)?|interest"
    r"|write.?off|discount|credit memo|bal(?:ance)? (?:forward|fwd))\b"
)
_VOID_STATUS = re.compile(rf"v|(?:{VOID_WORD.pattern}\W*)+(?:check|payment|item)?")
TAKEN_BACK_CODE = r"\b(?:rtn|ret|rev|rvsl?|vd|rfnd)\b"
_TAKEN_BACK = re.compile(
    rf"\b(nsf|return|refund|void|revers|cancel|bounce|declin|fail|reject|delet|charge.?back)|{TAKEN_BACK_CODE}"
    rf"|{VOID_WORD.pattern}"
)
_STILL_A_PAYMENT = re.compile(r"bill.?pay(ment)?|(direct|remote|mobile|night) dep(osit)?|charge card")
_PAYMENT = re.compile(r"pay|pmt|pymt|paid|receipt|rcpt|ach|eft|draft|online|lockbox|money order|^(p|cr)$")
_TENDERS = {
    Tender.CASH: "cash",
    Tender.CHECK: "check|cheque|chk|ck",
    Tender.MONEY_ORDER: r"money ?order|m\.?o",
    Tender.CARD: ".*(card|visa|amex|discover).*|cc|mc|credit|debit",
}
MOST_CHARACTERS = 60
_SHORTEST_CARD = 13


@lru_cache(maxsize=256)
def tender_named(method: str) -> Tender:
    named = (tender for tender, pattern in _TENDERS.items() if re.fullmatch(pattern, method.casefold().rstrip(".")))
    return next(named, Tender.NONE)


@lru_cache(maxsize=256)
def is_void_status(status: str) -> bool:
    return bool(_VOID_STATUS.fullmatch(status.casefold()))


def _says_taken_back(row: PaymentRow) -> bool:
    return bool(_TAKEN_BACK.search(f"{row.method} {row.entry_type} {row.reference}".casefold()))


@lru_cache(maxsize=256)
def _kind_problem(text: str, is_positive: bool, must_say_payment: bool) -> str:
    rest = _STILL_A_PAYMENT.sub("pay", text.casefold())
    if OTHER_ENTRY.search(rest):
        return (
            f"{words.quoted(text)} is not a payment. Remove the row. If the account's opening balance does not "
            "include it, post it on the account's ledger."
        )
    if _TAKEN_BACK.search(rest):
        return _void_or_reversal(text) if is_positive else ""
    if must_say_payment and not (_PAYMENT.search(rest) or tender_named(text)):
        return (
            f"{words.quoted(text)} does not say that this is a payment. If it is one, write Payment or ignore the "
            "column. If it is a bill, a fee or an adjustment, remove the row."
        )
    return ""


def _void_or_reversal(text: str) -> str:
    return (
        f"{words.quoted(text)} says that this is not a payment. If the row takes back another payment, write its "
        "amount with a minus. If it is a payment that never counted, remove the row. If it is a good payment, "
        "reword this cell."
    )


def payment_problems(row: PaymentRow) -> Iterator[tuple[str, str]]:
    """Each with its field."""
    is_positive = row.amount > ZERO
    if row.method and (problem := _kind_problem(row.method, is_positive, False)):
        yield "method", problem
    if row.entry_type and (problem := _kind_problem(row.entry_type, is_positive, True)):
        yield "entry_type", problem
    if is_positive and row.reference and not row.reference.isdigit() and VOID_WORD.search(row.reference.casefold()):
        yield "reference", _void_or_reversal(row.reference)
    if row.status and not COUNTS.fullmatch(row.status.casefold()):
        yield (
            "status",
            (
                f"{words.quoted(row.status)} does not say whether the payment counts. "
                "Write Posted if the money came in and stayed, or Void if it did not."
            ),
        )
    if row.side and (row.side is Side.DEBIT or row.amount < 0):
        yield (
            "amount",
            (
                f"{money(row.amount)} {row.side} could be a payment, a payment taken back or a bill. Write a payment "
                "as a plain amount and a payment taken back with a minus, with no DR or CR. Remove a bill's row."
            ),
        )
    if len(row.method) >= _SHORTEST_CARD:
        yield from _long_text_problems("method", row.method)
    if len(row.reference) >= _SHORTEST_CARD:
        yield from _long_text_problems("reference", row.reference)


def _long_text_problems(key: str, text: str) -> Iterator[tuple[str, str]]:
    if len(text) > MOST_CHARACTERS:
        yield key, f"This has {len(text)} characters. Shorten it to {MOST_CHARACTERS}."
    elif holds_card_number(text):
        yield key, "This looks like a card number, which is never stored. Clear the cell, and keep the row."


def sign_faults(rows: Sequence[PaymentRow], voided: Sequence[PaymentRow]) -> Iterator[Fault]:
    """Where the file as a whole leaves it unclear which way the money went."""
    plain = next((row for row in rows if row.amount > 0 and not row.side), None)
    if plain and (credit := next((row for row in rows if row.side and row.side is Side.CREDIT), None)):
        yield credit.fault(
            "amount",
            f"This amount is marked CR and the one in row {plain.row} is not, so they cannot both be payments. "
            "Write every payment as a plain amount and every payment taken back with a minus. Remove any bills.",
        )
    negative = [row for row in rows if row.amount < ZERO]
    unexplained = [row for row in negative if not _says_taken_back(row)]
    if len(unexplained) > len(rows) - len(negative):
        yield unexplained[0].fault(
            "amount",
            "Most amounts in this file are negative, so payments cannot be told from reversals. If these are "
            "payments, write them without a minus. If they take payments back, write Reversal as their method.",
        )
    void = {(row.account, row.amount): row for row in voided}
    for row in negative:
        if payment := void.get((row.account, -row.amount)):
            yield row.fault(
                "amount",
                f"This may take back the voided payment in row {payment.row}, which is left out already. If it does, "
                "remove both rows. If it takes back another payment, remove only the voided one.",
            )
    for row in voided:
        if row.amount < 0 and (row.account, -row.amount) not in void:
            yield row.fault(
                "amount",
                "This negative amount is marked as void. If the row takes back a payment, clear the mark so that it "
                "is posted. If the row itself was a mistake, remove it.",
            )
