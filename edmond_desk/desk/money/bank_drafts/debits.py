"""Turns the accounts that are ready into a file's entries, and posts their payments."""

import re
from collections.abc import Iterable, Mapping
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.bank_drafts.preview import DraftAct, DraftLine, draft_lines
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger.postings import Book, Entry, EntryKind, transfer
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values.accounts import Premise
from edmond_desk.values.messages import say
from edmond_desk.values.office.bank import DraftItem, EntryClass
from edmond_desk.values.progress import Progress

_TRACE_NUMBERS = 10**7
_FOR_BUSINESS = re.compile(
    r"^(c|cs|g|gs|i|lp|pl)(\b|\d)|\b(com|comm|commercial|general|ind|industrial|business|municipal|standby)\b",
    re.IGNORECASE,
)
_FOR_HOMES = re.compile(r"^(r|rs)(\b|\d)|\b(res|(?<!non-)residential)\b", re.IGNORECASE)


def post_debits(
    db: Db, office: Office, file_id: int, bank_routing: str, effective_on: date, progress: Progress
) -> list[DraftItem]:
    """The items are in the file's order, homes first, and are not stored yet."""
    enrollments = [enrollment for enrollment in bank_drafts.enrollments(db).values() if enrollment.is_active]
    items = []
    for lines, ledgers in draft_lines(db, office, enrollments, effective_on, progress):
        taken = [line for line in lines if line.decision.act is not DraftAct.LEFT_OUT]
        homes = _homes(db, office, {line.enrollment.account_id: line.premise for line in taken})
        new = [_item(file_id, line, line.enrollment.account_id in homes) for line in taken]
        payments = [
            draft_payment(office, item, effective_on, line.decision.promised_on)
            for item, line in zip(new, taken, strict=True)
            if item.cents
        ]
        posted = {done.entry.account_id: done.entry.id for done in post_to_accounts(db, office, payments, ledgers)}
        items += [replace(item, entry_id=posted.get(item.account_id)) for item in new]
    items.sort(key=lambda item: item.entry_class is EntryClass.BUSINESS)
    # A trace number is never used twice, so that a return names one draft however late it comes.
    return [
        replace(item, id=item_id, trace=f"{bank_routing[:8]}{item_id % _TRACE_NUMBERS:07}")
        for item_id, item in enumerate(items, bank_drafts.next_item_id(db))
    ]


def draft_payment(office: Office, item: DraftItem, effective_on: date, promised_on: date | None) -> Entry:
    """Its `due_on` is the day that the bill named. A customer is not late because the utility drafted after that."""
    return entry_for(
        office,
        item.account_id,
        EntryKind.PAYMENT,
        say("Payment, bank draft from the account ending in {digits}", digits=item.last_four),
        transfer(item.cents, Book.CASH, Book.RECEIVABLE),
        f"draft/{item.file_id}/{item.account_id}",
        day=effective_on,
        tender=Tender.DRAFT,
        due_on=promised_on,
    )


def _homes(db: Db, office: Office, premises: Mapping[int, Premise]) -> set[int]:
    """The accounts with a residential service."""
    ids = list(premises)
    services, assignments, homes = accounts.services(db, ids), accounts.assignments(db, ids), set()
    for account_id, premise in premises.items():
        # The schedule in force, or for a service that has not begun, the last one on record.
        schedules = {terms.service: terms.schedule for terms in assignments[account_id]}
        schedules |= {terms.service: terms.schedule for terms in assignments[account_id] if terms.start <= office.today}
        chosen = [(schedules.get(service.key, ""), service.revenue_class) for service in services[account_id]]
        if any(office.class_of(schedule, premise, revenue_class) for schedule, revenue_class in chosen):
            is_home = any(office.is_home(schedule, premise, revenue_class) for schedule, revenue_class in chosen)
        else:
            is_home = _seems_a_home(office, premise, filter(None, schedules.values()))
        if is_home:
            homes.add(account_id)
    return homes


def _seems_a_home(office: Office, premise: Premise, schedules: Iterable[str]) -> bool:
    """For an account with no class. A bank may return a business debit to a personal account, so doubt means a home."""
    names = [f"{tariff.code} {tariff.name}" for tariff in map(office.tariffs.newest, schedules)]
    return any(map(_FOR_HOMES.search, names)) or not (premise.phases == "3" or any(map(_FOR_BUSINESS.search, names)))


def _item(file_id: int, line: DraftLine, is_home: bool) -> DraftItem:
    enrollment, announced = line.enrollment, line.decision.announced
    return DraftItem(
        file_id,
        enrollment.account_id,
        "",
        EntryClass.HOME if is_home else EntryClass.BUSINESS,
        line.account_number,
        line.name,
        enrollment.routing,
        enrollment.sealed_number,
        enrollment.last_four,
        enrollment.account_type,
        enrollment.authorization,
        line.decision.cents,
        announced.announcement.bill_id if announced else None,
        None,
    )
