"""A payments file. They pass through no drawer, and one that is on record is never posted again."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.imports.intake import DATED, Intake, by_account, request_prefix
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger.postings import Book, Entry, EntryKind, transfer, unreversed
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
_OTHER_ENTRY = re.compile(r"\b(bill|invoice|fee|charge|deposit|adj|penalt|interest|write.?off)")
_TAKEN_BACK = re.compile(r"\b(nsf|return|refund|void|revers|cancel|bounce|declin|fail|reject|delet|charge.?back)")
_STILL_A_PAYMENT = re.compile(r"bill.?pay|(direct|remote|mobile|night) deposit|charge card")
_SAME_CHECK_DAYS = 7
Brought = tuple[PaymentRow, Entry]


def _entry(intake: Intake, file: AccountFile, row: PaymentRow) -> Entry:
    method, reference = (
        typed.parse_text(text, "method or reference", 60, required=False) for text in (row.method, row.reference)
    )
    if holds_card_number(f"{method}, {reference}"):
        raise Refusal("That looks like a card number, which the desk never keeps. Take it out of the file.")
    tender = next((name for name, pattern in _TENDERS.items() if re.fullmatch(pattern, method.casefold())), "")
    cents, how = to_cents(row.amount), " ".join(filter(None, (words.lower(method), reference)))
    kind, memo = (EntryKind.PAYMENT, "Payment") if cents > 0 else (EntryKind.REFUND, "Payment taken back")
    request = f"{request_prefix(intake.id)}{row.origin.sheet}/{row.row}"
    return entry_for(
        intake.office,
        file.account.id,
        kind,
        ", ".join(filter(None, (memo, how))),
        transfer(cents, Book.CASH, Book.RECEIVABLE),
        request,
        day=row.date,
        tender=tender,
        reference=reference,
    )


def _is_no_payment(intake: Intake, row: PaymentRow) -> bool:
    """Reports it if so. An old system's ledger lists its bills, fees and voided payments in the same columns."""
    for key, text in (("method", row.method), ("entry_type", row.entry_type)):
        said = _STILL_A_PAYMENT.sub("", text.casefold())
        if _OTHER_ENTRY.search(said) or (row.amount > 0 and _TAKEN_BACK.search(said)):
            intake.fault(
                row,
                key,
                f"{words.quoted(text)} is not a payment. Take the row out, and post it in the account's ledger "
                "if the balance lacks it.",
            )
            return True
    if void := bool(_TAKEN_BACK.search(row.status.casefold())):
        intake.fault(row, "status", f"A payment marked {words.quoted(row.status)} does not count. Take the row out.")
    return void


def _reference(entry: Entry) -> str:
    """Some systems write 0 where there is none."""
    return entry.reference.lstrip("0")


def _same_check(one: Entry, other: Entry) -> bool:
    numbered = "check" in (one.tender, other.tender) and _reference(one).isdigit()
    return numbered and (one.cents(Book.CASH), _reference(one)) == (other.cents(Book.CASH), _reference(other))


def _same_day(one: Entry, other: Entry) -> bool:
    return (one.day, one.cents(Book.CASH)) == (other.day, other.cents(Book.CASH))


def _unmatched(brought: list[Brought], posted: list[Entry]) -> list[Brought]:
    """Takes each match out of `posted`. The counter may have dated a check otherwise, but a day's own come first."""
    tests: tuple[Callable[[Entry, Entry], bool], ...] = (
        lambda one, other: _same_day(one, other) and _reference(one) == _reference(other),
        lambda one, other: abs((one.day - other.day).days) <= _SAME_CHECK_DAYS and _same_check(one, other),
    )
    for same in tests:
        left = []
        for row, entry in brought:
            if match := next((each for each in posted if same(entry, each)), None):
                posted.remove(match)
            else:
                left.append((row, entry))
        brought = left
    return brought


def _balance_days(file: AccountFile, of_import: Callable[[int], list[date]]) -> list[date]:
    """The days as of which its opening balance may have been struck: the date given, or else the last old bill's.

    A zero balance posts no entry to keep its date, so it is taken to be one of those of the rest of its file.
    """
    account, opening = file.account, [each for each in file.entries if each.kind == EntryKind.OPENING]
    if account.import_id is None:
        return []
    given = (
        [each.day for each in opening if each.request_id.endswith(DATED)] if opening else of_import(account.import_id)
    )
    return given or ([account.billed_from] if account.billed_from else [])


def _doubts(file: AccountFile, entry: Entry, others: list[Entry]) -> Iterator[str]:
    if any(_same_day(entry, each) for each in others):
        yield "A payment of this amount and day is on record with another reference. Check that they are two."
    elif any(_same_check(entry, each) for each in others):
        yield "A check of this number and amount is on record, more than a week apart. Check that they are two."
    if entry.cents(Book.CASH) < 0:
        yield "A negative amount is posted as a payment taken back, which raises the balance."
    elif is_far_above(entry.cents(Book.CASH), file.balance):
        yield "A payment is far above the account's balance."


def _brought(intake: Intake, file: AccountFile, own: list[PaymentRow]) -> Iterator[Brought]:
    for row in own:
        with intake.at(row, "reference"):
            entry = _entry(intake, file, row)
            if row.date > intake.office.today:
                intake.fault(
                    row, "date", f"{words.day(row.date)} is still to come. Check the date, and that the month is first."
                )
            elif row.amount and not _is_no_payment(intake, row):
                yield row, entry


def _new(
    intake: Intake, file: AccountFile, own: list[PaymentRow], undone: tuple[str, ...], balance_days: list[date]
) -> Iterator[Entry]:
    posted = [
        each
        for each in file.entries
        if each.kind in (EntryKind.PAYMENT, EntryKind.REFUND) and not each.request_id.startswith(undone)
    ]
    by_reference = {
        (_reference(each), each.day): each
        for each in unreversed(file.entries)
        if each.kind == EntryKind.PAYMENT and _reference(each)
    }
    for row, entry in _unmatched(list(_brought(intake, file, own)), posted):
        if row.date < min(balance_days, default=date.min):
            intake.doubt(
                "A payment from before the opening balance's date is left out, since the balance counts it already.",
                row,
            )
        elif row.amount > 0 and (other := by_reference.get((_reference(entry), entry.day))):
            intake.fault(
                row,
                "amount",
                f"This payment is on record for {dollars(other.cents(Book.CASH))}. "
                "If that is wrong, reverse it in the ledger first.",
            )
        else:
            if row.date <= max(balance_days, default=date.min):
                intake.doubt("A payment may be counted in the opening balance already. Check its date.", row)
            for text in _doubts(file, entry, posted):
                intake.doubt(text, row)
            yield entry


def store_payments(intake: Intake, rows: Sequence[PaymentRow]) -> None:
    if all(row.amount <= 0 for row in rows) and any(row.amount for row in rows):
        raise Refusal(
            f"Every amount in {intake.source} is negative, so payments cannot be told from reversals. "
            "Enter payments without a minus."
        )
    undone = tuple(map(request_prefix, imports.undone_ids(intake.db)))
    dated = cache(lambda key: imports.days_of_entries(intake.db, request_prefix(key), DATED))
    for files in by_account(intake, ((intake.need(intake.accounts, row.account, row), row) for row in rows)):
        new = [entry for file, own in files for entry in _new(intake, file, own, undone, _balance_days(file, dated))]
        post_to_accounts(intake.db, intake.office, new)
        intake.added += len(new)
    intake.unchanged = len(rows) - intake.added
