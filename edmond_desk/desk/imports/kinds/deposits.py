"""A lockbox's or a processor's file. It is a bank deposit, so all of it must reach the ledger, and only once."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.imports.intake import Intake, request_prefix
from edmond_desk.desk.imports.kinds.payments import post_payments, skip_keyed
from edmond_desk.desk.imports.pieces import PlannedEntry
from edmond_desk.desk.money.suspense.items import suspense_entry, suspense_items
from edmond_desk.ledger.postings import Book, Entry
from edmond_desk.ledger.scan_line import account_in, scanned
from edmond_desk.ledger.tender import holds_card_number, refuse_if_ahead
from edmond_desk.readers.office.payment_rules import tender_named
from edmond_desk.readers.office.rows import OfficeFile, PaymentRow
from edmond_desk.store import entries, imports, search
from edmond_desk.values import words
from edmond_desk.values.account_numbers import bare
from edmond_desk.values.figures import dollars, to_cents

_LOT = 100


class SuspenseItems(JobPiece, frozen=True):
    """They were held against the list as it stood after those two, and a small file may have added to it since."""

    items: list[PlannedEntry]
    last_entry_id: int
    last_import_id: int

    def store(self, storing: Storing) -> None:
        db, own, new = storing.db, request_prefix(storing.subject_id), []
        others = imports.last_id(db) > self.last_import_id + 1
        since = [entry for entry in entries.of_no_account(db) if entry.id > self.last_entry_id] if others else []
        held = Counter(_identity(entry) for entry in since if not entry.request_id.startswith(own))
        for item in self.items:
            if item.entry.reference and held[key := _identity(item.entry)]:
                held[key] -= 1
                skip_keyed(storing, item.entry.cents(Book.CASH))
            else:
                new.append(item.to_post(storing.subject_id, None))
        entries.post(db, new)


def _identity(entry: Entry) -> tuple[object, ...]:
    return entry.day, entry.cents(Book.CASH), entry.reference


def _lots(items: list[Entry], size: int) -> Iterator[list[Entry]]:
    """Like items stay in one piece, or one that was posted meanwhile would stand for each of them."""
    alike = defaultdict[object, list[Entry]](list)
    for place, entry in enumerate(items):
        alike[_identity(entry) if entry.reference else place].append(entry)
    lot: list[Entry] = []
    for group in alike.values():
        if len(lot := lot + group) >= size:
            yield lot
            lot = []
    if lot:
        yield lot


def store_deposit(intake: Intake, found: OfficeFile[PaymentRow]) -> None:
    same = (record for record in imports.listed(intake.db) if record.fingerprint == found.fingerprint)
    if first := next((record for record in same if not record.undone), None):
        intake.unchanged = len(found.rows)
        intake.warn(f"This file was already imported, as {first.source} on {first.at[:10]}. Nothing is posted again.")
        return
    owners, held = _Owners(intake), _on_the_list(intake)
    owned, unknown = list[tuple[int | None, PaymentRow]](), list[PaymentRow]()
    for row in found.rows:
        if row.reference and held[key := (row.date, to_cents(row.amount), row.reference)]:
            held[key] -= 1
            intake.unchanged += 1
        elif (account_id := owners.of(row)) is None:
            unknown.append(row)
        else:
            owned.append((account_id, row))
    owned += [(owners.of(row), row) for row in found.voided]
    posted, whole = post_payments(intake, found, owned), sum(to_cents(row.amount) for row in found.rows)
    suspended = _suspend(intake, unknown)
    parts = [f"{dollars(posted)} to accounts"]
    if unknown:
        parts.append(f"{dollars(suspended)} to the suspense list")
    if rest := whole - posted - suspended:
        parts.append(f"{dollars(rest)} already on record")
    intake.notes.append(f"The deposit is {dollars(whole)}: {words.series(parts)}.")


def _on_the_list(intake: Intake) -> Counter[tuple[object, ...]]:
    """A processor's downloads may overlap, and an earlier one may have put a payment in suspense."""
    undone = tuple(map(request_prefix, imports.undone_ids(intake.db)))
    held = (item.entry for item in suspense_items(intake.db))
    return Counter(_identity(entry) for entry in held if not entry.request_id.startswith(undone))


class _Owners:
    """A bank drops an account number's dots and dashes, and pads it with zeros. Where two fit, neither is guessed."""

    def __init__(self, intake: Intake) -> None:
        self._intake, self._by_digits = intake, defaultdict[str, list[int]](list)
        for number, account_id in intake.accounts.ids.items():
            self._by_digits[bare(number).lstrip("0")].append(account_id)

    def of(self, row: PaymentRow) -> int | None:
        ids, line = self._intake.accounts.ids, scanned(row.scan_line)
        keyed = "" if row.account in (row.scan_line, account_in(line)) else row.account
        if keyed in ids:
            return ids[keyed]
        for number in filter(None, (bare(keyed).lstrip("0"), account_in(line))):
            if len(fitting := self._by_digits.get(number, [])) == 1:
                return fitting[0]
        stubs = search.by_scan_line(self._intake.db, line) if line else []
        return stubs[0].account_id if len(stubs) == 1 else None


def _suspend(intake: Intake, rows: list[PaymentRow]) -> int:
    new = []
    for row in rows:
        with intake.at(row, "date"):
            refuse_if_ahead(row.date, intake.office.today)
        given = row.account[:40]
        given = f"…{given[-4:]}" if holds_card_number(given) and not row.scan_line else given
        what = "With the misread scan line" if row.account == row.scan_line else "For account"
        memo = f"{what} {given}" if given else "With no account number"
        memo += f", from {row.payer[:60]}" if row.payer and not holds_card_number(row.payer) else ""
        intake.warn("A payment for an unknown account goes to the suspense list.", row)
        memo += f", in {intake.source}"
        request_id = f"{request_prefix(intake.id)}suspense/{row.row}"
        entry = suspense_entry(
            intake.office, request_id, to_cents(row.amount), row.date, memo, tender_named(row.method), row.reference
        )
        new.append(entry)
    for lot in _lots(new, intake.lot(_LOT)):
        intake.later(
            SuspenseItems(list(map(PlannedEntry.of, lot)), entries.last_id(intake.db), imports.last_id(intake.db))
        )
    intake.added += len(new)
    return sum(entry.cents(Book.CASH) for entry in new)
