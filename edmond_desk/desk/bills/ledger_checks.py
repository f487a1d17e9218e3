"""Checks the ledger against itself and against the bills. Each fault is a sentence."""

from collections.abc import Iterator, Sequence
from datetime import date

from edmond_desk.desk.bills import fund_checks
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.money.bank_drafts.checks import bank_file_faults
from edmond_desk.desk.money.suspense.items import suspense_faults
from edmond_desk.desk.pricing.pages import book_of
from edmond_desk.desk.pricing.whole_bill import winter_of
from edmond_desk.ledger import late
from edmond_desk.ledger.issued import BillHeader, IssuedBill
from edmond_desk.ledger.postings import Book, Entry, EntryKind, opposite, postings_for, unreversed
from edmond_desk.rating.bill import sum_of
from edmond_desk.store import bills, books, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, from_cents, money
from edmond_desk.values.measures import VOLUMES
from edmond_desk.values.services import WATER


def _unbalanced(ledger: Sequence[Entry]) -> Iterator[str]:
    for entry in ledger:
        if sum(entry.postings.values()) or not entry.postings:
            yield f'the postings of "{entry.memo}" do not balance.'


def of_the_books(db: Db) -> Iterator[str]:
    unowned = entries.of_no_account(db)
    yield from map(words.capital, (*_unbalanced(unowned), *fund_checks.of_entries(unowned)))
    yield from fund_checks.of_closed_months(db)
    yield from suspense_faults(db)
    yield from bank_file_faults(db)
    for month, totals in books.closed_totals(db).items():
        if totals != books.month_totals(db, month):
            yield f"The ledger of {month.label} is not what it was when that month was closed."
    if cents := sum(entries.balances(db, Book.TRANSFERS).values()):
        yield f"Transfers between accounts are out of balance by {money(from_cents(abs(cents)))}."


def of_an_account(db: Db, file: AccountFile) -> Iterator[str]:
    yield from _unbalanced(file.entries)
    yield from fund_checks.of_an_account(file.entries)
    by_id, standing = {entry.id: entry for entry in file.entries}, unreversed(file.entries)
    for entry in file.entries:
        undone = by_id.get(entry.reverses or 0)
        if entry.reverses and (undone is None or entry.postings != opposite(undone.postings)):
            yield f'"{entry.memo}" is not the reverse of what it undoes.'
    if file.deposit < 0:
        yield "more deposit has been given back than was taken."
    yield from _late_charges(file, standing)
    yield from _claims(db, file, {entry.bill_id for entry in standing if entry.kind == EntryKind.BILL})
    for service in file.services:
        yield from _continuity(service)
        yield from _winters(file, service)


def _winters(account: AccountFile, file: ServiceFile) -> Iterator[str]:
    """A bill keeps the months that it averaged, so pricing it again would not show that one has changed since."""
    averaged = [header for header in file.periods if header.inputs.winter]
    water = account.service(WATER).history if averaged else []
    for header in averaged:
        months = [kept.month for kept in header.inputs.winter]
        if all(winter_of(water, volume, months) != header.inputs.winter for volume in VOLUMES):
            yield f"bill {header.number} was priced on a winter average that the water on record does not give."


def _continuity(file: ServiceFile) -> Iterator[str]:
    start = file.first_day
    for place, header in enumerate(file.periods):
        period, expected = header.inputs.period, file.breaks.get(start, start)
        # With no meter, a service takes up the account's period when it starts or resumes.
        joins = period.start > expected if start in file.breaks else not place and period.start >= file.start
        if period.start != expected and (file.meters or not joins):
            yield f"bill {header.number} does not start where the service before it ends."
        start = period.end
        if start > (file.end or start) or header.inputs.is_final != (start == file.account.end):
            yield f"bill {header.number} does not agree with the day of the move-out."


def _late_charges(file: AccountFile, standing: Sequence[Entry]) -> Iterator[str]:
    places, charged = late.bill_places(file.entries), set()
    for entry in standing:
        if entry.kind != EntryKind.LATE:
            continue
        if (place := places.get(entry.bill_id)) in charged:
            yield f'"{entry.memo}" is the second late charge on one bill.'
        if entry.cents() != late.charge_on(entry.late_on_cents or 0, entry.late_percent or ZERO):
            yield f'"{entry.memo}" is not that percentage of what was unpaid.'
        charged.add(place)


def _claims_of(header: BillHeader) -> list[tuple[str, date, date]]:
    return [(part.inputs.service, part.inputs.period.start, part.inputs.period.end) for part in header.by_service()]


def _claims(db: Db, file: AccountFile, posted: set[int | None]) -> Iterator[str]:
    live = {header.id: header for header in file.headers}
    for bill_id, (month, claimed) in bills.lookup_columns(db, file.account.id).items():
        header = live.get(bill_id)
        if header is None:
            yield from _canceled(file, bills.get(db, bill_id), bill_id in posted)
        elif bill_id not in posted:
            yield f"bill {header.number} covers a billing period, but is not posted in the ledger."
        elif (month, claimed) != (header.inputs.month, _claims_of(header)):
            yield f"bill {header.number} is filed under the wrong dates."
        posted.discard(bill_id)
    yield from (f"bill {bill_id or 0:07} is posted, but there is no such bill." for bill_id in posted)


def _canceled(file: AccountFile, bill: IssuedBill, still_posted: bool) -> Iterator[str]:
    """Its inputs are no longer on record, so it is held against its own page and postings."""
    header, lines = bill.header, bill.page.bill.lines
    posted = [entry.postings for entry in file.entries if (entry.kind, entry.bill_id) == (EntryKind.BILL, header.id)]
    adds_up = from_cents(header.total_cents) == bill.page.bill.total == sum_of(lines)
    if still_posted:
        yield f"bill {header.number} is posted, but no billing period is recorded for it."
    elif not adds_up or posted != [postings_for(lines, book_of(header.kind, header.part_of is not None))]:
        yield f"canceled bill {header.number} is not what was posted for it."
