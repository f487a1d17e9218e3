"""A payments file. They pass through no drawer, and one that is on record is never posted again."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.imports.intake import DATED, Intake, numbered, request_prefix
from edmond_desk.desk.imports.lots import by_account
from edmond_desk.desk.money.payments import TakePayment, check_payment, payment_entry
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger.postings import Book, Entry, EntryKind, asked_balance, unreversed
from edmond_desk.ledger.tender import Tender, is_far_above
from edmond_desk.readers.office.payment_rules import tender_named
from edmond_desk.readers.office.rows import OfficeFile, Origin, PaymentRow
from edmond_desk.store import entries, imports
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, to_cents
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_SAME_CHECK_DAYS = 7
_LOT = 100
_PAID = (EntryKind.PAYMENT, EntryKind.REFUND)
_GROUPED = re.compile(r"[0-9]{1,3}([ .,][0-9]{3})+")


def _number(reference: str) -> str:
    """Some systems write 0 where there is none, and a spreadsheet may have grouped its digits."""
    return (re.sub("[ .,]", "", reference) if _GROUPED.fullmatch(reference) else reference).lstrip("0")


def _same_day(row: PaymentRow, entry: Entry) -> bool:
    return row.date == entry.day and to_cents(row.amount) == entry.cents(Book.CASH)


def _same_check(row: PaymentRow, entry: Entry) -> bool:
    if not (number := _number(row.reference)).isdigit() or number != _number(entry.reference):
        return False
    return Tender.CHECK in (tender_named(row.method), entry.tender) and to_cents(row.amount) == entry.cents(Book.CASH)


_SAME_PAYMENT: tuple[Callable[[PaymentRow, Entry], bool], ...] = (
    lambda row, entry: _same_day(row, entry) and _number(row.reference) == _number(entry.reference),
    lambda row, entry: abs((row.date - entry.day).days) <= _SAME_CHECK_DAYS and _same_check(row, entry),
)
"""The surer first. The counter may have dated a check otherwise."""


def _not_on_record(rows: list[PaymentRow], posted: list[Entry]) -> list[PaymentRow]:
    """Takes each match out of `posted`, so that an entry accounts for only one row."""
    for is_same in _SAME_PAYMENT if posted else ():
        unmatched = []
        for row in rows:
            if match := next((entry for entry in posted if is_same(row, entry)), None):
                posted.remove(match)
            else:
                unmatched.append(row)
        rows = unmatched
    return rows


def _new_among(rows: list[PaymentRow], posted: list[Entry], is_deposit: bool) -> list[PaymentRow]:
    """The bank has all of a deposit, so only a reference can show that one of its payments is on record."""
    if not is_deposit:
        return _not_on_record(rows, posted)
    with_number = [row for row in rows if _number(row.reference)]
    return [*_not_on_record(with_number, posted), *(row for row in rows if not _number(row.reference))]


class KeyedMeanwhile(Record, frozen=True):
    """A payment of the file that a counter posted after the file was checked."""

    cents: int


def skip_keyed(storing: Storing, cents: int) -> None:
    storing.results.append(KeyedMeanwhile(cents))
    imports.count_one_less(storing.db, storing.subject_id)


def describe_keyed(keyed: Sequence[KeyedMeanwhile]) -> str:
    return (
        f"While the file was being imported, a counter posted {words.count(len(keyed), 'payment')} of it, for "
        f"{dollars(sum(each.cents for each in keyed))}. Nothing was posted twice."
    )


class Payments(JobPiece, frozen=True):
    """Each account's are all in one piece. They were held against the entries up to `last_entry_id`."""

    by_account: dict[int, list[TakePayment]]
    last_entry_id: int
    is_deposit: bool

    def store(self, storing: Storing) -> None:
        db, office, import_id = storing.db, storing.office, storing.subject_id
        ledgers = entries.of_accounts(db, list(self.by_account))
        new = [
            payment_entry(office, replace(command, request_id=numbered(command.request_id, import_id)))
            for key, commands in self.by_account.items()
            for command in self._still_new(storing, commands, ledgers[key])
        ]
        post_to_accounts(db, office, new, ledgers)

    def _still_new(self, storing: Storing, commands: list[TakePayment], ledger: list[Entry]) -> list[TakePayment]:
        if not (since := [entry for entry in ledger if entry.id > self.last_entry_id and entry.kind in _PAID]):
            return commands
        rows = [
            PaymentRow(place, Origin("", {}), "", it.received_on, from_cents(it.amount_cents), it.method, it.reference)
            for place, it in enumerate(commands)
        ]
        new = {row.row for row in _new_among(rows, since, self.is_deposit)}
        for place in sorted(set(range(len(commands))) - new):
            skip_keyed(storing, commands[place].amount_cents)
        return [command for place, command in enumerate(commands) if place in new]


def _warnings(file: AccountFile, row: PaymentRow, others: Sequence[Entry]) -> Iterator[str]:
    cents = to_cents(row.amount)
    if any(_same_day(row, entry) for entry in others):
        yield "A payment of this amount and date is on record with another reference. Check that there were two."
    elif any(_same_check(row, entry) for entry in others):
        yield "A check with this number and amount is on record, more than a week apart. Check that there were two."
    if cents > 0 and is_far_above(cents, max(file.balance, asked_balance(file.entries))):
        yield "A payment is far above the account's balance."
    elif cents < 0 and any(entry.reverses and entry.cents(Book.CASH) == cents for entry in file.entries):
        yield "A payment of this amount has been reversed here already. Check that it is not reversed twice."
    elif cents < 0:
        yield "A negative amount is posted as a reversed payment, which raises the balance."


class _Payments:
    def __init__(self, intake: Intake, found: OfficeFile[PaymentRow]) -> None:
        self._intake, self._voided = intake, {row.place for row in found.voided}
        self._is_deposit = bool(found.fingerprint)
        self._undone = tuple(map(request_prefix, imports.undone_ids(intake.db)))
        self._dates_of_import = cache(lambda key: imports.days_of_entries(intake.db, request_prefix(key), DATED))

    def _balance_days(self, file: AccountFile) -> list[date]:
        """The days as of which its opening balance may stand: the date given, or else the last old bill's.

        A zero balance posts no entry to keep its date, so it is taken to have one of those of the rest of its file.
        """
        account, opening = file.account, [entry for entry in file.entries if entry.kind == EntryKind.OPENING]
        if account.import_id is None:
            return []
        if opening:
            given = [entry.day for entry in opening if entry.request_id.endswith(DATED)]
        else:
            given = self._dates_of_import(account.import_id)
        return given or ([account.billed_from] if account.billed_from else [])

    def to_post(self, file: AccountFile, rows: list[PaymentRow]) -> Iterator[TakePayment]:
        intake, balance_days = self._intake, self._balance_days(file)
        posted = [
            entry for entry in file.entries if entry.kind in _PAID and not entry.request_id.startswith(self._undone)
        ]
        counted = [row for row in rows if row.place not in self._voided]
        new = _new_among(counted, posted, self._is_deposit)
        intake.unchanged += len(counted) - len(new)
        standing = [entry for entry in unreversed(file.entries) if entry in posted] if posted else []
        for row in rows:
            if row.place in self._voided and not _not_on_record([row], standing):
                intake.warn("A payment that the file marks as void is on the account's ledger. Reverse it there.", row)
        for row in new:
            if row.date < min(balance_days, default=date.min):
                why = (
                    "A payment from before the opening balance's date is left out, since the balance counts it already."
                )
                intake.leave_out(row, why)
            elif (self._is_deposit or not self._clashes(row, standing)) and (command := self._command(file, row)):
                if row.date <= max(balance_days, default=date.min):
                    intake.warn("A payment may be counted in the opening balance already. Check its date.", row)
                for warning in _warnings(file, row, posted):
                    intake.warn(warning, row)
                yield command

    def _clashes(self, row: PaymentRow, standing: Sequence[Entry]) -> bool:
        """Reports it if the same payment is on record with another amount."""
        for entry in standing if row.amount > 0 and (number := _number(row.reference)) else ():
            if (entry.kind, entry.day, _number(entry.reference)) == (EntryKind.PAYMENT, row.date, number):
                self._intake.fault(
                    row,
                    "amount",
                    f"This payment is on record for {dollars(entry.cents(Book.CASH))}. If that is wrong, reverse it on "
                    "the account's ledger first. If there were two payments, give this one a reference of its own.",
                )
                return True
        return False

    def _command(self, file: AccountFile, row: PaymentRow) -> TakePayment | None:
        command = TakePayment(
            f"{request_prefix(self._intake.id)}{row.origin.sheet}/{row.row}",
            file.account.id,
            to_cents(row.amount),
            tender_named(row.method),
            row.date,
            reference=row.reference,
            confirmed=True,
            imported=True,
            method=row.method,
        )
        try:
            check_payment(self._intake.office, file, command)
        except Refusal as refusal:
            self._intake.faults_in(row, refusal.fields, {"received": "date"})
            return None
        return command


def store_payments(intake: Intake, found: OfficeFile[PaymentRow]) -> None:
    owned = [(intake.need(intake.accounts, row.account, row), row) for row in found.rows]
    owned += [(intake.accounts.only(row.account), row) for row in found.voided]
    post_payments(intake, found, owned)


def post_payments(intake: Intake, found: OfficeFile[PaymentRow], owned: list[tuple[int | None, PaymentRow]]) -> int:
    """Returns the cents that will be posted."""
    payments, cents, last_id = _Payments(intake, found), 0, entries.last_id(intake.db)
    lot, size = dict[int, list[TakePayment]](), 0
    for files in by_account(intake, owned, ledgers_only=True):
        for file, rows in files:
            if commands := list(payments.to_post(file, rows)):
                lot[file.account.id], size = commands, size + len(commands)
                intake.added += len(commands)
                cents += sum(command.amount_cents for command in commands)
            if size >= intake.lot(_LOT):
                intake.later(Payments(lot, last_id, bool(found.fingerprint)))
                lot, size = {}, 0
    if lot:
        intake.later(Payments(lot, last_id, bool(found.fingerprint)))
    return cents
