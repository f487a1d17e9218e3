"""The batch of late charges: previewed, and then posted."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.new_entries import cancellation_of, entry_for
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger import late
from edmond_desk.ledger.postings import Book, Entry, balance, transfer
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Account
from edmond_desk.values.figures import ZERO, dollars, number
from edmond_desk.values.period import DAY
from edmond_desk.values.progress import Progress, no_progress

LOOKS_BACK_DAYS = 90


@dataclass(frozen=True)
class LateCharge:
    account: Account
    name: str
    overdue: late.Overdue
    balance: int


@dataclass(frozen=True)
class Batch:
    charges: list[LateCharge]
    exempt: int
    payments_today: int

    @property
    def summary(self) -> str:
        cents = sum(each.overdue.charge_cents for each in self.charges)
        said = f"{words.count(len(self.charges), 'late charge')} for {dollars(cents)}"
        said += f", on bills that fell due in the last {LOOKS_BACK_DAYS} days."
        return said + (f" Skipped as exempt: {self.exempt:,}." if self.exempt else "")


def _batch(db: Db, office: Office, progress: Progress) -> Batch:
    since, charges, exempt = office.today - DAY * LOOKS_BACK_DAYS, [], 0
    for file in files_of(db, entries.ids_with_late_terms(db, since, office.today), progress):
        found = late.overdue(file.entries, since, office.today)
        if file.account.late_exempt:
            exempt += len(found)
        else:
            charges += [LateCharge(file.account, file.customer.name, each, file.balance) for each in found]
    return Batch(charges, exempt, sum(each.kind == "payment" for each in entries.cash_posted_on(db, office.today)))


def preview_late_charges(desk: Desk, progress: Progress = no_progress) -> Batch:
    with desk.database.reading() as db:
        return _batch(db, load_office(desk, db), progress)


def late_entry(office: Office, bill: Entry, unpaid_cents: int, request_id: str, **more: Any) -> Entry:
    percent = bill.late_percent or ZERO
    due = f" after {words.day(bill.due_on)}" if bill.due_on else ""
    memo = f"Late charge: {number(percent)} % of {dollars(max(unpaid_cents, 0))} unpaid{due}"
    postings = transfer(late.charge_on(unpaid_cents, percent), Book.RECEIVABLE, Book.LATE)
    terms: dict[str, Any] = {"bill_id": bill.bill_id, "late_percent": percent, "late_on_cents": unpaid_cents}
    return entry_for(office, bill.account_id, "late", memo, postings, request_id, **terms, **more)


def replacements(
    office: Office, own: Sequence[Entry], recharged: Iterable[tuple[Entry, int]]
) -> list[tuple[Entry, Entry]]:
    """Each late charge, with the one that takes its place."""
    bills = {each.bill_id: each for each in own if each.kind == "bill"}
    return [
        (
            old,
            late_entry(
                office, bills[old.bill_id], unpaid, f"late/replaces/{old.id}", month=old.month, replaces=old.place
            ),
        )
        for old, unpaid in recharged
    ]


def replacing(office: Office, pairs: Iterable[tuple[Entry, Entry]]) -> list[Entry]:
    return [each for old, new in pairs for each in (cancellation_of(office, old, "late"), new)]


def post_with_revisions(db: Db, office: Office, new: Sequence[Entry]) -> None:
    """Posts payments, or their reversals, and works out again any late charge on a bill that they bear on."""
    earlier = entries.of_accounts(
        db, [each.account_id or 0 for each in new if each.reverses or each.day < office.today]
    )
    paid, revisions = defaultdict(list), []
    for entry in new:
        payment = next((each for each in earlier[entry.account_id] if each.id == entry.reverses), entry)
        if payment.kind == "payment":
            paid[entry.account_id].append((payment.day, -entry.cents()))
    for account_id, own in paid.items():
        revisions += replacing(
            office, replacements(office, earlier[account_id], late.recharged(earlier[account_id], {}, own))
        )
    entries.post(db, [*revisions, *new])


def post_late_charges(desk: Desk, seen: Sequence[LateCharge], progress: Progress = no_progress) -> tuple[int, int]:
    """Only those that still stand as they were shown. Returns how many were posted, and how many no longer stood."""
    shown = {(each.overdue.bill.id, each.overdue.unpaid_cents) for each in seen}
    with desk.writing("post late charges") as db:
        office = load_office(desk, db)
        since = office.today - DAY * LOOKS_BACK_DAYS
        new = [
            late_entry(office, each.bill, each.unpaid_cents, f"late/{each.bill.place}")
            for file in files_of(db, sorted({each.account.id for each in seen}), progress)
            for each in late.overdue(file.entries, since, office.today)
            if (each.bill.id, each.unpaid_cents) in shown and not file.account.late_exempt
        ]
        entries.post(db, new)
        if new:
            desk.log(
                db, "Late charges posted", "Past their due dates", after=f"{len(new):,} for {dollars(balance(new))}"
            )
    return len(new), len(seen) - len(new)
