"""Who would be drafted on a day and for how much, and who is left out and why."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from enum import Enum, auto

from edmond_desk.desk.admin import forgotten_drafts
from edmond_desk.desk.core.loader import batches
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts.rules import BankDraftRules
from edmond_desk.desk.money.bank_drafts.work import awaited_days
from edmond_desk.ledger import aging
from edmond_desk.ledger.bank_drafts import (
    PRENOTE_BANKING_DAYS,
    Announced,
    announced,
    banking_day_from,
    banking_days_after,
)
from edmond_desk.ledger.postings import Entry
from edmond_desk.store import accounts, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.accounts import Premise
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankFile, DraftItem, Enrollment
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_MOST_DAYS_AHEAD = 366
_USUAL_DAYS_AHEAD = 7


class DraftAct(Enum):
    DEBIT = auto()
    PRENOTE = auto()
    LEFT_OUT = auto()


class DraftDecision(Record, frozen=True):
    """`announced` is the announcement that a debit draws on, or that an account which is left out waits for."""

    act: DraftAct
    remark: str = ""
    cents: int = 0
    announced: Announced | None = None
    promised_on: date | None = None
    """The first day that a bill named for any of it."""


class DraftLine(Record, frozen=True):
    enrollment: Enrollment
    account_number: str
    name: str
    owed_cents: int
    decision: DraftDecision
    premise: Premise


class DraftPreview(Record, frozen=True):
    effective_on: date
    lines: tuple[DraftLine, ...]
    warnings: tuple[str, ...]

    def those(self, act: DraftAct) -> list[DraftLine]:
        return [line for line in self.lines if line.decision.act is act]

    @property
    def cents(self) -> int:
        return sum(line.decision.cents for line in self.lines)


def check_effective_day(day: date, today: date) -> None:
    if day < today:
        raise Refusal(f"{words.day(day)} has passed. Choose today or a later day for the draft.", "on")
    if (day - today).days > _MOST_DAYS_AHEAD:
        raise Refusal(f"{words.day(day)} is more than a year away. Check the year.", "on")
    if (open_day := banking_day_from(day)) != day:
        raise Refusal(f"{words.day(day)} is not a banking day. The next one is {words.day(open_day)}.", "on")


def suggested_day(desk: Desk) -> date:
    """The next day that a bill has named, unless a draft is waiting. A bank needs the file a banking day ahead."""
    soonest = banking_days_after(desk.today(), 1)
    with desk.database.reading() as db:
        return banking_day_from(max(soonest, min(awaited_days(db, desk.today()), default=soonest)))


def preview_drafts(desk: Desk, effective_on: date, progress: Progress = no_progress) -> DraftPreview:
    check_effective_day(effective_on, desk.today())
    with desk.reading_whole(progress) as db:
        office, enrollments = load_office(desk, db), list(bank_drafts.enrollments(db).values())
        lines = [line for found, _ in draft_lines(db, office, enrollments, effective_on, progress) for line in found]
        forgotten = forgotten_drafts.warnings(db)
    return DraftPreview(effective_on, tuple(lines), (*forgotten, *warnings_about(effective_on, office.today)))


def warnings_about(effective_on: date, today: date) -> tuple[str, ...]:
    if effective_on == today:
        return ("A draft for today is a same-day entry, which has an earlier cutoff at the bank and may cost more.",)
    if (days := (effective_on - today).days) > _USUAL_DAYS_AHEAD:
        return (
            f"The draft is {days} days away. Its payments count at once, and the file cannot allow for a payment or "
            "a correction that comes after it is sent.",
        )
    return ()


def draft_lines(
    db: Db, office: Office, enrollments: Sequence[Enrollment], effective_on: date, progress: Progress = no_progress
) -> Iterator[tuple[list[DraftLine], dict[int | None, list[Entry]]]]:
    """A batch of accounts at a time, with as much of their ledgers as a payment needs."""
    by_id, files = {enrollment.account_id: enrollment for enrollment in enrollments}, bank_drafts.files(db)
    prenotes = office.policy(BankDraftRules).prenotes
    for ids in batches(list(by_id), progress, 500):
        ledgers, items = entries.unsettled(db, ids), bank_drafts.items_of(db, ids)
        by_bill, lines = bank_drafts.announcements(db, ids), []
        for account, customer, premise in accounts.heads(db, ids):
            enrollment, ledger, drafted = by_id[account.id], ledgers[account.id], items[account.id]
            owed = aging.amount_due(ledger, office.today)
            if account.end and owed <= 0:
                continue
            decision = _held(enrollment, drafted, files, prenotes, effective_on) or _decided(
                ledger,
                announced(enrollment, ledger, by_bill, drafted),
                enrollment.limit_cents,
                owed,
                effective_on,
                office.today,
            )
            lines.append(DraftLine(enrollment, account.number, customer.name, owed, decision, premise))
        yield lines, ledgers


def _left_out(why: str, waits_for: Announced | None = None) -> DraftDecision:
    return DraftDecision(DraftAct.LEFT_OUT, why, announced=waits_for)


def _held(
    enrollment: Enrollment, items: Sequence[DraftItem], files: Mapping[int, BankFile], prenotes: bool, day: date
) -> DraftDecision | None:
    """What keeps a bank account from being drafted, whatever is due."""
    if enrollment.lacks_number:
        return _left_out("The bank account number must be entered again.")
    if not enrollment.is_active:
        return _left_out(f"Suspended. {enrollment.reason}")
    sent = [item for item in items if item.authorization == enrollment.authorization]
    if enrollment.needs_prenote and prenotes and not sent:
        return DraftDecision(DraftAct.PRENOTE, "A prenote tests the bank account first.")
    if sent and not sent[-1].cents:
        ready = banking_days_after(files[sent[-1].file_id].effective_on, PRENOTE_BANKING_DAYS)
        if day < ready:
            return _left_out(f"After its prenote, it can be drafted from {words.day(ready)}.")
    return None


def _decided(
    ledger: Sequence[Entry], in_force: Sequence[Announced], limit_cents: int | None, owed: int, day: date, today: date
) -> DraftDecision:
    if owed <= 0:
        return _left_out("Nothing is owed.")
    ready = next((notice for notice in in_force if notice.announcement.day <= day), None)
    if ready and (cents := min(ready.left_cents, _due_cents(ledger, ready, day, today))):
        is_capped = cents == ready.announcement.cents < ready.announcement.asked_cents or cents == limit_cents
        why = "is over the customer's limit" if is_capped else "is not due yet, or waits for a bill to announce it"
        rest = f"The other {dollars(owed - cents)} {why}."
        named = (notice.announcement.day for notice in in_force if notice.left_cents and notice.announcement.bill_id)
        return DraftDecision(DraftAct.DEBIT, rest if cents < owed else "", cents, ready, min(named, default=None))
    if later := [notice for notice in in_force if notice.announcement.day > day and notice.left_cents]:
        return _left_out(f"It is not due until {words.day(later[-1].announcement.day)}.", later[-1])
    if ready and ready.is_drafted:
        return _left_out("It has been drafted since its last bill. The rest waits for the next bill.")
    return _left_out("No bill has announced a draft of this amount yet.")


def _due_cents(ledger: Sequence[Entry], ready: Announced, day: date, today: date) -> int:
    """An installment that the bill asked for goes with it, even if its own day comes a little later.

    A plan is judged as it stood on the day that the bill named, since a draft that is made late counts from then.
    """
    today = min(today, ready.announcement.day) if ready.announcement.bill_id else today
    due = sum(debt.cents for debt in aging.due_by(ledger, day, today) if debt.announced_by)
    if due >= ready.left_cents:
        return due
    bill_id = ready.announcement.bill_id or 0
    return due + sum(
        debt.cents
        for debt in aging.unpaid(ledger, today)
        if debt.installment and debt.due_on > day and debt.announced_by and (debt.announced_by.bill_id or 0) <= bill_id
    )
