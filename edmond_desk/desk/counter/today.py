"""The work that is waiting today."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Literal

from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.next_bill import read_day_after
from edmond_desk.desk.rates import factors
from edmond_desk.desk.services import producers
from edmond_desk.ledger.postings import RECEIVABLE
from edmond_desk.store import accounts, entries, runs
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.period import DAY, Period, RevenueMonth
from edmond_desk.values.utility import Cycle

TERMS_ENDING_DAYS = 60


@dataclass(frozen=True)
class Task:
    """`leads_to` names the screen that does it, and `about` is the route, month or account to open there."""

    title: str
    says: str
    leads_to: Literal["route", "run", "factors", "producers", "account", "drawer", "closing"]
    about: str = ""


def _due(office: Office, own: runs.Round) -> date:
    return read_day_after(own.next_start, office.cycles.get(own.cycle))


def _reads(office: Office, rounds: Sequence[runs.Round]) -> Iterator[Task]:
    if due := sorted(
        (each for each in rounds if not each.is_read and _due(office, each) <= office.today), key=partial(_due, office)
    ):
        routes = list(dict.fromkeys(each.route or "none" for each in due))
        where = (
            f"{'routes' if routes[1:] else 'route'} {words.series(routes)}"
            if len(routes) <= 6
            else f"{len(routes):,} routes"
        )
        count = words.count(sum(each.accounts for each in due), "account")
        says = f"{count} on {where}, the first due {words.day(_due(office, due[0]))}."
        yield Task("Reads due", says, "route", due[0].route)
    if read := [each for each in rounds if each.is_read]:
        month = min(_month(office, each) for each in read)
        yield Task(
            "Ready to run",
            f"{words.count(sum(each.accounts for each in read), 'account')} read and not yet billed.",
            "run",
            month,
        )


def _month(office: Office, own: runs.Round) -> RevenueMonth:
    return office.cycles.get(own.cycle, Cycle("")).revenue_month(Period(own.next_start, _due(office, own)))


def _factors(db: Db, office: Office, months: Iterable[RevenueMonth]) -> Iterator[Task]:
    """Only of the schedules in use. A loss factor is left to the run, since few accounts need one."""
    used = {
        f"{tariff.issuer}/{each.id}"
        for name in accounts.schedules_in_use(db)
        for tariff in office.tariffs.versions(name)
        for each in tariff.factor
    }
    used |= {each.key for each in office.riders}
    for month in sorted(months)[-3:]:
        wanted = factors.wanted_in(db, office, month)
        if missing := [each for each in wanted if each.value is None and each.key in used and each.unit != "ratio"]:
            issuers = words.series(dict.fromkeys(each.issuer for each in missing))
            yield Task("Factors missing", f"{len(missing):,} for {month.label}, of {issuers}.", "factors", month)


def _endings(db: Db, office: Office) -> Iterator[Task]:
    standings = (producers.standing_of(office, file) for file in files_of(db, accounts.producer_ids(db)))
    soon = [
        each
        for each in standings
        if each and each.next_date and (each.next_date - office.today).days <= producers.COMING_UP_DAYS
    ]
    if first := min(soon, key=lambda each: each.next_date or date.max, default=None):
        says = f"{len(soon):,} within {producers.COMING_UP_DAYS} days. "
        says += f"That of {first.file.customer.name} {words.lower(first.next_event)}."
        yield Task("Agreements", says, "producers")
    last = office.today + DAY * TERMS_ENDING_DAYS
    files = files_of(db, runs.ids_with_terms_ending(db, office.today, last))
    ending = [
        (ends, each)
        for each in files
        if (ends := each.service.term_ends) and office.today <= ends <= last and not each.account.end
    ]
    for ends, file in sorted(ending, key=lambda each: each[0]):
        code = file.service.schedule.partition("/")[2]
        yield Task(
            "Lock-in ending",
            f"{file.customer.name}: the {code} term runs to {words.day(ends)}.",
            "account",
            str(file.account.id),
        )


def _refunds(db: Db) -> Iterator[Task]:
    if owed := entries.credits_of_closed_accounts(db, RECEIVABLE):
        says = f"{dollars(sum(owed.values()))} to {words.count(len(owed), 'customer')} who moved out. See the ledger."
        yield Task("Refunds due", says, "account", str(next(iter(owed))))


def todays_work(desk: Desk) -> list[Task]:
    with desk.database.reading() as db:
        office, rounds, held = load_office(desk, db), runs.rounds(db), runs.held_counts(db)
        tasks = [
            Task("Bills held", f"{words.count(count, 'account')} for {month.label}.", "run", month)
            for month, count in held.items()
        ]
        due = (each for each in rounds if each.is_read or _due(office, each) <= office.today)
        tasks += _factors(db, office, {*held, *(_month(office, each) for each in due)})
        tasks += _reads(office, rounds)
        stale = {
            each.drawer: each.posted for each in reversed(entries.in_open_drawers(db)) if each.posted < office.today
        }
        tasks += (
            Task("Drawer open", f"That of {clerk}, since {words.day(day)}.", "drawer") for clerk, day in stale.items()
        )
        if office.closed_to and (month := office.closed_to.plus(1)) < RevenueMonth.of(office.today):
            tasks.append(Task("Month to close", f"{month.label} is over, and still open.", "closing"))
        return [*tasks, *_refunds(db), *_endings(db, office)]
