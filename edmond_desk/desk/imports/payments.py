"""A payments file. They pass through no drawer, and one that is on record is never posted again."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from edmond_desk.desk.account_file import AccountFile
from edmond_desk.desk.imports.intake import Intake, by_account, request_prefix
from edmond_desk.desk.late_charges import post_with_revisions
from edmond_desk.desk.posting import entry_for
from edmond_desk.ledger.postings import CASH, RECEIVABLE, Entry, transfer, unreversed
from edmond_desk.ledger.tender import holds_card_number, is_far_above
from edmond_desk.readers.office.rows import PaymentRow
from edmond_desk.store import imports
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars, to_cents
from edmond_desk.values.refusal import Refusal

_TENDERS = {
    "cash": "cash",
    "check": r"check|cheque|chk|ck",
    "card": r".*(card|visa|amex|discover).*|cc|mc|credit|debit",
}


def _entry(intake: Intake, file: AccountFile, row: PaymentRow) -> Entry:
    method, reference = (
        typed.parse_text(text, "method or reference", 60, required=False) for text in (row.method, row.reference)
    )
    if holds_card_number(f"{method}, {reference}"):
        raise Refusal("That looks like a card number, which the desk never keeps. Take it out of the file.")
    tender = next((name for name, pattern in _TENDERS.items() if re.fullmatch(pattern, method.casefold())), "")
    cents, how = to_cents(row.amount), " ".join(filter(None, (words.lower(method), reference)))
    kind, memo = ("payment", "Payment") if cents > 0 else ("refund", "Payment taken back")
    request = f"{request_prefix(intake.id)}{row.origin.sheet}/{row.row}"
    return entry_for(
        intake.office,
        file.account.id,
        kind,
        ", ".join(filter(None, (memo, how))),
        transfer(cents, CASH, RECEIVABLE),
        request,
        day=row.date,
        tender=tender,
        reference=reference,
    )


def _identity(entry: Entry) -> tuple[object, ...]:
    """A check is known by its number, since the counter may have dated it otherwise."""
    is_check = entry.tender == "check" and entry.reference.isdigit()
    return entry.cents(CASH), entry.reference.lstrip("0"), None if is_check else entry.day


def _new(intake: Intake, file: AccountFile, own: list[PaymentRow], undone: tuple[str, ...]) -> Iterator[Entry]:
    posted = [
        each for each in file.entries if each.kind in ("payment", "refund") and not each.request_id.startswith(undone)
    ]
    unmatched, opening = (
        Counter(map(_identity, posted)),
        next((each for each in file.entries if each.kind == "opening"), None),
    )
    by_reference = {
        (each.reference, each.day): each
        for each in unreversed(file.entries)
        if each.kind == "payment" and each.reference
    }
    for row in own:
        with intake.at(row, "reference"):
            entry = _entry(intake, file, row)
            if row.date > intake.office.today:
                intake.fault(
                    row, "date", f"{words.day(row.date)} is still to come. Check the date, and that the month is first."
                )
            elif unmatched[_identity(entry)] or not row.amount:
                unmatched[_identity(entry)] = max(unmatched[_identity(entry)] - 1, 0)
                intake.unchanged += 1
            elif row.amount > 0 and (other := by_reference.get((entry.reference, entry.day))):
                intake.fault(
                    row,
                    "amount",
                    f"This payment is on record for {dollars(other.cents(CASH))}. "
                    "If that is wrong, reverse it in the ledger first.",
                )
            else:
                if opening and row.date < opening.day < opening.posted:
                    intake.doubt(
                        "A payment is from before the balance's date. "
                        "Check that the balance does not count it already.",
                        row,
                    )
                if row.amount < 0:
                    intake.doubt("A negative amount is posted as a payment taken back, which raises the balance.", row)
                elif is_far_above(entry.cents(CASH), file.balance):
                    intake.doubt("A payment is far above the account's balance.", row)
                yield entry


def store_payments(intake: Intake, rows: Sequence[PaymentRow]) -> None:
    if all(row.amount <= 0 for row in rows) and any(row.amount for row in rows):
        raise Refusal(
            f"Every amount in {intake.source} is negative, so payments cannot be told from reversals. "
            "Enter payments without a minus."
        )
    undone = tuple(map(request_prefix, imports.undone_ids(intake.db)))
    for files in by_account(intake, ((intake.need(intake.accounts, row.account, row), row) for row in rows)):
        new = [entry for file, own in files for entry in _new(intake, file, own, undone)]
        post_with_revisions(intake.db, intake.office, new)
        intake.added += len(new)
