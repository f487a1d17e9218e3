"""When an account may be drafted, and for how much. A draft takes only what a bill announced ten days before."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import cache

from edmond_desk.ledger.issued import Page
from edmond_desk.ledger.postings import Book, Entry, EntryKind, unreversed
from edmond_desk.tariff.hours import federal_holidays
from edmond_desk.values.figures import to_cents
from edmond_desk.values.office.bank import DraftItem, Enrollment
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record

NOTICE_DAYS = 10
PRENOTE_BANKING_DAYS = 3
_SATURDAY, _SUNDAY = 5, 6


class Announcement(Record, frozen=True):
    """What a bill said would be drafted. That is less than it asked for only where the enrollment has a limit."""

    day: date
    cents: int
    asked_cents: int
    bill_id: int | None = None


class Announced(Record, frozen=True):
    """An announcement, and how much of it may still be drafted."""

    announcement: Announcement
    left_cents: int
    is_drafted: bool


@cache
def _reserve_holidays(year: int) -> frozenset[date]:
    """The Reserve Banks close on the Monday after a Sunday holiday, but stay open before a Saturday one."""
    return frozenset(day + DAY if day.weekday() == _SUNDAY else day for day in federal_holidays(year).values())


def banking_day_from(day: date) -> date:
    """That day, or else the next on which the Federal Reserve is open."""
    while day.weekday() >= _SATURDAY or day in _reserve_holidays(day.year):
        day += DAY
    return day


def banking_days_after(day: date, count: int) -> date:
    for _ in range(count):
        day = banking_day_from(day + DAY)
    return day


def draft_day(issued_on: date, due_on: date) -> date:
    """It becomes the bill's due date, so that neither a weekend nor the days of notice can make a draft late."""
    return banking_day_from(max(due_on, issued_on + DAY * NOTICE_DAYS))


def announcement_on(page: Page, bill_id: int) -> Announcement | None:
    if (notice := page.bank_draft) is None:
        return None
    return Announcement(notice.day, to_cents(notice.amount), to_cents(page.summary.amount_due), bill_id)


def within_limit(cents: int, enrollment: Enrollment) -> int:
    return cents if enrollment.limit_cents is None else min(cents, enrollment.limit_cents)


def announced(
    enrollment: Enrollment,
    entries: Sequence[Entry],
    by_bill: Mapping[int | None, Announcement],
    items: Collection[DraftItem],
) -> list[Announced]:
    """Those in force, newest first. Each covers the ones before it. `items` are the account's that were not withdrawn.

    An announcement is drafted once. A returned draft still counts against it, and so waits for a later bill.
    """
    standing, debits = unreversed(entries), [item for item in items if item.cents]
    drafts, used = {item.entry_id for item in debits}, {item.bill_id for item in debits}
    credits = [entry for entry in standing if entry.cents() < 0 and entry.id not in drafts]
    credits += [entry for entry in entries if entry.id in drafts]
    found = []
    for entry, announcement in _in_force(enrollment, standing, by_bill):
        unpaid = announcement.asked_cents + sum(credit.cents() for credit in credits if credit.id > entry.id)
        left = within_limit(max(min(unpaid, announcement.cents), 0), enrollment)
        is_drafted = announcement.bill_id in used
        found.append(Announced(announcement, 0 if is_drafted else left, is_drafted))
        if is_drafted:
            break
    return found


def _in_force(
    enrollment: Enrollment, standing: Sequence[Entry], by_bill: Mapping[int | None, Announcement]
) -> list[tuple[Entry, Announcement]]:
    bills = (entry for entry in standing if entry.kind == EntryKind.BILL and Book.RECEIVABLE in entry.postings)
    found: list[tuple[Entry, Announcement]] = []
    for bill in sorted(bills, key=lambda entry: -entry.id):
        if bill.id <= enrollment.since_entry_id:
            break
        if bill.bill_id not in by_bill:  # It asked the customer to pay all that went before.
            return found
        found.append((bill, by_bill[bill.bill_id]))
    openings = [entry for entry in standing if entry.kind == EntryKind.OPENING and entry.asked > 0]
    if enrollment.import_id and openings:
        cents = sum(entry.asked for entry in openings)
        found.append((openings[0], Announcement(openings[0].due_on or date.min, cents, cents)))
    return found
