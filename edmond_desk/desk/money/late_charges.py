"""The batch of late charges: previewed, and then posted."""

from collections.abc import Iterable, Sequence
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.new_entries import cancellation_of, entry_for
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger import late
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, transfer
from edmond_desk.store import entries
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.accounts import Account
from edmond_desk.values.figures import ZERO, dollars, number
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import DAY
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record

LOOKS_BACK_DAYS = 90


class LateCharge(Record, frozen=True):
    account: Account
    name: str
    overdue: late.Overdue
    balance_cents: int


class LateChargePreview(Record, frozen=True):
    charges: tuple[LateCharge, ...]
    exempt_bills: int
    payments_today: int

    @property
    def cents(self) -> int:
        return sum(charge.overdue.charge_cents for charge in self.charges)


class PostLateCharges(Record, frozen=True):
    """The charges as they were previewed."""

    charges: tuple[LateCharge, ...]


class LateChargesPosted(Record, frozen=True):
    posted: int
    cents: int
    left_out: int
    """Those that had changed since the preview."""


def preview_late_charges(desk: Desk, progress: Progress = no_progress) -> LateChargePreview:
    with desk.reading_whole(progress) as db:
        today, charges, exempt = desk.today(), list[LateCharge](), 0
        ids = sorted({*entries.ids_with_late_terms(db, _since(today), today)} - bank_drafts.ids_not_to_blame(db, today))
        for file in files_of(db, ids, progress):
            found = late.overdue(file.entries, _since(today), today)
            if file.account.late_exempt:
                exempt += len(found)
            else:
                charges += [LateCharge(file.account, file.customer.name, overdue, file.balance) for overdue in found]
        payments = sum(entry.kind == EntryKind.PAYMENT for entry in entries.cash_posted_on(db, today))
        return LateChargePreview(tuple(charges), exempt, payments)


def post_late_charges(desk: Desk, command: PostLateCharges, progress: Progress = no_progress) -> LateChargesPosted:
    """Only those that still stand as they were shown."""
    shown = {(charge.overdue.bill.id, charge.overdue.unpaid_cents) for charge in command.charges}
    with desk.writing("post late charges") as db:
        office = load_office(desk, db)
        new = [
            _late_entry(office, overdue.bill, overdue.unpaid_cents, f"late/{overdue.bill.place}")
            for file in files_of(db, sorted({charge.account.id for charge in command.charges}), progress)
            for overdue in late.overdue(file.entries, _since(office.today), office.today)
            if (overdue.bill.id, overdue.unpaid_cents) in shown and not file.account.late_exempt
        ]
        entries.post(db, new)
        if new:
            posted = f"{len(new):,} for {dollars(balance(new))}"
            desk.log(db, "Late charges posted", "Unpaid after the due date", after=posted)
    return LateChargesPosted(len(new), balance(new), len(command.charges) - len(new))


def spared_by(file: AccountFile, payments: Sequence[Entry], today: date) -> int:
    """The late charges, posted or still to be posted, that those payments take away by their dates."""
    last = max((entry.id for entry in file.entries), default=0)
    new = [replace(entry, id=entry_id) for entry_id, entry in enumerate(payments, last + 1)]
    posted = sum(
        recharge.charge.cents() - late.charge_on(recharge.unpaid_cents, recharge.bill.late_percent or ZERO)
        for recharge in late.recharged(file.entries, {}, new)
    )
    before, after = (
        sum(overdue.charge_cents for overdue in late.overdue(ledger, _since(today), today))
        for ledger in (file.entries, [*file.entries, *new])
    )
    return posted + (0 if file.account.late_exempt else before - after)


def _since(today: date) -> date:
    return today - DAY * LOOKS_BACK_DAYS


def _late_entry(office: Office, bill: Entry, unpaid_cents: int, request_id: str) -> Entry:
    percent = bill.late_percent or ZERO
    due = say("after {day}", day=words.day(bill.due_on)) if bill.due_on else ""
    return entry_for(
        office,
        bill.account_id,
        EntryKind.LATE,
        joined(
            (
                say(
                    "Late charge: {percent}% of {amount} unpaid", percent=number(percent), amount=dollars(unpaid_cents)
                ),
                due,
            )
        ),
        transfer(late.charge_on(unpaid_cents, percent), Book.RECEIVABLE, Book.LATE),
        request_id,
        bill_id=bill.bill_id,
        late_percent=percent,
        late_on_cents=unpaid_cents,
    )


def replacements(office: Office, recharges: Iterable[late.Recharge]) -> list[tuple[Entry, Entry]]:
    """Each late charge, with the one that takes its place."""
    pairs = []
    for recharge in recharges:
        old = recharge.charge
        new = _late_entry(office, recharge.bill, recharge.unpaid_cents, f"late/replaces/{old.id}")
        pairs.append((old, replace(new, month=office.open_month(old.month), replaces=old.place)))
    return pairs


def replacing(office: Office, pairs: Iterable[tuple[Entry, Entry]]) -> list[Entry]:
    return [entry for old, new in pairs for entry in (cancellation_of(office, old, "late"), new)]
