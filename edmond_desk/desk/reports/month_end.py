"""Closing a month, so that its reports never change."""

from functools import partial

from msgspec.structs import replace

from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reports import concessions
from edmond_desk.desk.reports.catalog import MONTHLY, kinds_for
from edmond_desk.ledger.reports import Report
from edmond_desk.store import books, chain, entries, runs, trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class CloseMonth(Record, frozen=True):
    """Closes any open month before it too."""

    month: RevenueMonth
    even_if_unbilled: bool = False


class MonthsClosed(Record, frozen=True):
    first: RevenueMonth
    last: RevenueMonth


class ClosingChecks(Record, frozen=True):
    """What stands in the way of closing a month."""

    month: RevenueMonth
    is_over: bool
    is_closed: bool
    open_drawers: tuple[str, ...]
    """The clerks whose drawers still hold money of that month."""
    unbilled: int
    concessions: str
    """In words: what the supervisor is to review."""


def closing_checks(desk: Desk, month: RevenueMonth) -> ClosingChecks:
    with desk.database.reading() as db:
        return _checks(db, load_office(desk, db), month)


def _checks(db: Db, office: Office, month: RevenueMonth) -> ClosingChecks:
    return ClosingChecks(
        month,
        month < RevenueMonth.of(office.today),
        office.closed_to is not None and month <= office.closed_to,
        tuple(dict.fromkeys(entry.drawer for entry in entries.in_open_drawers(db) if entry.month <= month)),
        len(runs.unbilled_ids(db, month, "")),
        concessions.summary(trail.concessions(db, month)),
    )


def _refuse_unless_ready(checks: ClosingChecks, command: CloseMonth) -> None:
    month = checks.month.label
    if not checks.is_over:
        raise Refusal(f"{month} is not over yet. Choose an earlier month.", "month")
    if checks.is_closed:
        raise Refusal(f"{month} is already closed. Choose a later month.", "month")
    if checks.open_drawers:
        clerk = checks.open_drawers[0]
        raise Refusal(f"{clerk}'s cash drawer still holds money from that month. Close the drawer first.", "month")
    if checks.unbilled and not command.even_if_unbilled:
        raise Refusal(
            f"{words.count(checks.unbilled, 'account')} not yet billed for {month} would go into a later month's "
            "reports. Finish the billing run first, or check this box.",
            "unbilled",
        )


def close_month(desk: Desk, command: CloseMonth, progress: Progress = no_progress) -> MonthsClosed:
    with desk.writing("close a month") as db:
        office, last = load_office(desk, db), command.month
        _refuse_unless_ready(_checks(db, office, last), command)
        first = office.closed_to.plus(1) if office.closed_to else min(books.first_month(db) or last, last)
        months = last.since(first) + 1
        for done in range(months):
            month = first.plus(done)
            books.close(db, month, _final_reports(db, office, month, partial(_at_month, progress, done, months)))
        desk.log(db, f"Closed through {last.label}", "Its reports were reviewed")
        return MonthsClosed(first, last)


def _at_month(progress: Progress, done: int, months: int, *_: int) -> None:
    """A report's own steps only give the chance to stop. What is shown is the months."""
    progress(done, months)


def _final_reports(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> dict[str, Report]:
    seal = f"Seal at closing: {words.seal(head)}." if (head := chain.head(db)) else ""
    reports = {kind.value: MONTHLY[kind](db, office, month, progress) for kind in kinds_for(db) if kind in MONTHLY}
    closed = f"closed on {words.day(office.today)}"
    return {
        kind: replace(report, about=f"{report.about} · {closed}", remark=f"{report.remark} {seal}".strip())
        for kind, report in reports.items()
    }
