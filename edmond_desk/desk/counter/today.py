"""The work that is waiting today."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from enum import Enum, auto
from functools import partial
from operator import itemgetter

from edmond_desk.desk.accounts.notes import gist
from edmond_desk.desk.admin.backup_age import old_backup_warning
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts import work
from edmond_desk.desk.money.past_due import past_due_totals
from edmond_desk.desk.money.plans.standings import recent_plans, standing_text
from edmond_desk.desk.money.suspense.items import suspense_items, waiting_text
from edmond_desk.desk.orders.attention import counts_of, field_work, places_of
from edmond_desk.desk.pricing.read_days import read_day_after
from edmond_desk.desk.rates import factors
from edmond_desk.desk.reads.idle_use import idle_use
from edmond_desk.desk.services import producers
from edmond_desk.ledger.postings import Book
from edmond_desk.store import accounts, entries, people, runs, staff
from edmond_desk.store.backends.database import Db
from edmond_desk.store.mail import outbox
from edmond_desk.tariff.vocabulary import FactorUnit
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.issuers import qualified
from edmond_desk.values.office.orders import OrderKind
from edmond_desk.values.office.staff import Role
from edmond_desk.values.office.utility import Cycle
from edmond_desk.values.period import DAY, Period, RevenueMonth
from edmond_desk.values.record import Record

TERMS_ENDING_DAYS = 60
_IDLE_USE_DAYS = 31
_MOST_NAMED = 5
"""Accounts that each have a line of their own, for one kind of work."""


class Chore(Enum):
    BACKUP = auto()
    FOLLOW_UP = auto()
    ORDERS = auto()
    CALLED_OFF = auto()
    STILL_OFF = auto()
    IDLE_USE = auto()
    HELD_BILLS = auto()
    FACTORS = auto()
    READS = auto()
    RUN = auto()
    CUTOFFS = auto()
    PAST_DUE = auto()
    PAYMENT_PLAN = auto()
    BROKEN_PLAN = auto()
    BANK_DRAFTS = auto()
    BANK_FILES = auto()
    BANK_RETURNS = auto()
    SUSPENSE = auto()
    EMAIL = auto()
    DRAWER = auto()
    CLOSING = auto()
    RECOVERY_CODE = auto()
    REFUND = auto()
    AGREEMENTS = auto()
    TERM_ENDING = auto()


class Task(Record, frozen=True):
    """The month, route or account is the one to open for it."""

    chore: Chore
    title: str
    detail: str
    month: RevenueMonth | None = None
    route: str = ""
    account_id: int = 0


def todays_work(desk: Desk) -> list[Task]:
    backup = old_backup_warning(desk)
    with desk.database.reading() as db:
        office, rounds, held = load_office(desk, db), runs.rounds(db), runs.held_counts(db)
        due = (group for group in rounds if group.is_read or _due(office, group) <= office.today)
        return [
            *([Task(Chore.BACKUP, "Backup overdue", backup)] if backup else ()),
            *_orders(db, office),
            *_held(held),
            *_factors(db, office, {*held, *(_month(office, group) for group in due)}),
            *_reads(office, rounds),
            *_payment_plans(db, office.today),
            *_collections(db, office.today),
            *_bank_drafts(db, office),
            *_suspense(db),
            *_email(db),
            *_follow_ups(db, office.today),
            *_idle_use(db, office.today),
            *_closings(db, office),
            *_recovery_code(desk, db),
            *_refunds(db),
            *_agreements(db, office),
            *_terms(db, office),
        ]


def _due(office: Office, group: runs.Round) -> date:
    return read_day_after(group.next_start, office.cycles.get(group.cycle))


def _month(office: Office, group: runs.Round) -> RevenueMonth:
    return office.cycles.get(group.cycle, Cycle("")).revenue_month(Period(group.next_start, _due(office, group)))


def _orders(db: Db, office: Office) -> Iterator[Task]:
    work = field_work(db, office)
    if reconnects := [line for line in work.due if line.order.kind is OrderKind.RECONNECT]:
        yield Task(Chore.ORDERS, "Reconnects to send out", f"Service is still off at {places_of(reconnects)}.")
    if work.called_off:
        detail = f"Tell the crew not to cut off {places_of(work.called_off)}."
        yield Task(Chore.CALLED_OFF, "Cutoffs canceled today", detail)
    for place, (account_id, name) in enumerate(list(work.still_off.items())[:_MOST_NAMED], 1):
        detail = f"{name} has nothing past due, or has a hold, but no reconnect order."
        yield Task(
            Chore.STILL_OFF, "Still disconnected", detail + _others(place, len(work.still_off)), account_id=account_id
        )
    if others := [line for line in work.due if line.order.kind is not OrderKind.RECONNECT]:
        yield Task(Chore.ORDERS, "Service orders", counts_of(others, office.today))


def _held(counts: Mapping[RevenueMonth, int]) -> Iterator[Task]:
    for month, count in counts.items():
        detail = f"The {month.label} billing run could not bill {words.count(count, 'account')}."
        yield Task(Chore.HELD_BILLS, "Bills on hold", detail, month)


def _factors(db: Db, office: Office, months: Iterable[RevenueMonth]) -> Iterator[Task]:
    """Only of the schedules in use. A loss factor is left to the run, since few accounts need one."""
    used = {
        qualified(tariff.issuer, factor.id)
        for name in accounts.schedules_in_use(db)
        for tariff in office.tariffs.versions(name)
        for factor in tariff.factor
    }
    used |= {rider.key for rider in office.riders}
    for month in sorted(months)[-3:]:
        wanted = (factor for factor in factors.factors_for(db, office, month) if factor.key in used)
        if missing := [factor for factor in wanted if factor.value is None and factor.unit != FactorUnit.RATIO]:
            issuers = words.series(dict.fromkeys(factor.issuer for factor in missing))
            detail = f"{month.label} still needs {words.count(len(missing), 'factor')} for {issuers}."
            yield Task(Chore.FACTORS, "Factors to enter", detail, month)


def _reads(office: Office, rounds: Sequence[runs.Round]) -> Iterator[Task]:
    unread = (group for group in rounds if not group.is_read and _due(office, group) <= office.today)
    if due := sorted(unread, key=partial(_due, office)):
        routes = list(dict.fromkeys(group.route for group in due if group.route))
        count = words.count(sum(group.accounts for group in due), "account")
        if len(routes) > _MOST_NAMED:
            count += f" on {len(routes):,} routes"
        elif routes:
            count += f" on {'routes' if routes[1:] else 'route'} {words.series(routes)}"
        detail = f"Reads are due for {count}. The earliest was due on {words.day(_due(office, due[0]))}."
        yield Task(Chore.READS, "Meters to read", detail, route=due[0].route)
    if read := [group for group in rounds if group.is_read]:
        count = words.count(sum(group.accounts for group in read), "account")
        month = min(_month(office, group) for group in read)
        yield Task(Chore.RUN, "Ready to bill", f"Reads are waiting to be billed on {count}.", month)


def _collections(db: Db, today: date) -> Iterator[Task]:
    totals = past_due_totals(db, today)
    if totals.cutoff_accounts:
        detail = f"The notice has expired on {words.count(totals.cutoff_accounts, 'account')}."
        yield Task(Chore.CUTOFFS, "Cutoff list", detail)
    if totals.accounts:
        detail = f"{dollars(totals.cents)} is past due on {words.count(totals.accounts, 'account')}."
        yield Task(Chore.PAST_DUE, "Past-due accounts", detail)


def _payment_plans(db: Db, today: date) -> Iterator[Task]:
    missed = [row for row in recent_plans(db, today) if row.needs_attention]
    for place, row in enumerate(missed[:_MOST_NAMED], 1):
        detail = f"{row.name}: {standing_text(row.plan, today)}{_others(place, len(missed))}"
        if row.plan.ended_on:
            yield Task(Chore.BROKEN_PLAN, "Payment plan broken", detail, account_id=row.account.id)
        else:
            yield Task(Chore.PAYMENT_PLAN, "Payment plan behind", detail, account_id=row.account.id)


def _bank_drafts(db: Db, office: Office) -> Iterator[Task]:
    tasks = (
        Task(Chore.BANK_DRAFTS, "Bank drafts to run", work.drafts_to_run(db, office)),
        Task(Chore.BANK_FILES, "Bank file to send", work.files_to_send(db)),
        Task(Chore.BANK_RETURNS, "Bank returns to review", work.replies_to_review(db)),
    )
    return (task for task in tasks if task.detail)


def _suspense(db: Db) -> Iterator[Task]:
    if detail := waiting_text(suspense_items(db)):
        yield Task(Chore.SUSPENSE, "Payments in suspense", detail)


def _email(db: Db) -> Iterator[Task]:
    if count := outbox.count_to_review(db):
        detail = f"Follow up on {words.count(count, 'message')}. A bill that could not be e-mailed must be printed."
        yield Task(Chore.EMAIL, "E-mail not delivered", detail)
    if count := outbox.count_to_send(db):
        yield Task(Chore.EMAIL, "E-mail to send", f"The outbox is holding {words.count(count, 'message')}.")


def _follow_ups(db: Db, today: date) -> Iterator[Task]:
    due = people.follow_ups(db, today)
    heads = accounts.heads(db, [note.account_id for note in due[:_MOST_NAMED]]) if due else []
    for place, (note, (_, customer, _)) in enumerate(zip(due, heads, strict=False), 1):
        since = f"Due {words.day(note.follow_up)}. " if note.follow_up and note.follow_up < today else ""
        detail = since + gist(note) + _others(place, len(due))
        yield Task(Chore.FOLLOW_UP, f"Follow up with {customer.name}", detail, account_id=note.account_id)


def _idle_use(db: Db, today: date) -> Iterator[Task]:
    latest = list({use.meter: use for use in idle_use(db, today - DAY * _IDLE_USE_DAYS, today)}.values())
    for place, use in enumerate(latest[:_MOST_NAMED], 1):
        detail = use.sentence + _others(place, len(latest))
        yield Task(Chore.IDLE_USE, f"Use on a {use.standing} meter", detail, account_id=use.account_id)


def _closings(db: Db, office: Office) -> Iterator[Task]:
    earlier = (entry for entry in reversed(entries.in_open_drawers(db)) if entry.posted < office.today)
    for clerk, day in {entry.drawer: entry.posted for entry in earlier}.items():
        yield Task(Chore.DRAWER, "Drawer left open", f"The drawer for {clerk} has been open since {words.day(day)}.")
    if office.closed_to and (month := office.closed_to.plus(1)) < RevenueMonth.of(office.today):
        yield Task(Chore.CLOSING, "Month to close", f"{month.label} is over and has not been closed.")


def _recovery_code(desk: Desk, db: Db) -> Iterator[Task]:
    if desk.user and desk.user.role == Role.SUPERVISOR and staff.access(db).sign_in and not staff.recovery_code(db):
        detail = "Make one and print it, so that a lost supervisor password does not lock you out."
        yield Task(Chore.RECOVERY_CODE, "No recovery code", detail)


def _refunds(db: Db) -> Iterator[Task]:
    owed = entries.credits_of_closed_accounts(db, Book.RECEIVABLE)
    for place, file in enumerate(files_of(db, list(owed)[:_MOST_NAMED]), 1):
        detail = f"{file.customer.name} moved out with a credit of {dollars(owed[file.account.id])}."
        yield Task(Chore.REFUND, "Refund due", detail + _others(place, len(owed)), account_id=file.account.id)


def _agreements(db: Db, office: Office) -> Iterator[Task]:
    standings = (producers.standing_of(office, file) for file in files_of(db, accounts.producer_ids(db)))
    soon = [
        standing
        for standing in standings
        if standing and standing.next_date and (standing.next_date - office.today).days <= producers.COMING_UP_DAYS
    ]
    if first := min(soon, key=lambda standing: standing.next_date or date.max, default=None):
        detail = f"The agreement with {first.file.customer.name} {words.lower(first.next_event)}."
        if soon[1:]:
            detail += f" In all, {len(soon):,} renew or end within {producers.COMING_UP_DAYS} days."
        yield Task(Chore.AGREEMENTS, "Producer agreements", detail)


def _terms(db: Db, office: Office) -> Iterator[Task]:
    last = office.today + DAY * TERMS_ENDING_DAYS
    ending = [
        (ends, file)
        for file in files_of(db, runs.ids_with_terms_ending(db, office.today, last))
        if (ends := file.first.assignment.term_ends) and office.today <= ends <= last and not file.account.end
    ]
    for place, (ends, file) in enumerate(sorted(ending, key=itemgetter(0))[:_MOST_NAMED], 1):
        code = office.tariffs.newest(file.first.assignment.schedule).code
        detail = f"{file.customer.name} can switch from {code} after {words.day(ends)}."
        yield Task(
            Chore.TERM_ENDING, "Rate term ending", detail + _others(place, len(ending)), account_id=file.account.id
        )


def _others(place: int, count: int) -> str:
    """The last line of its kind says how many were left off."""
    return (
        f" This also applies to {words.count(count - place, 'more account')}." if place == _MOST_NAMED < count else ""
    )
