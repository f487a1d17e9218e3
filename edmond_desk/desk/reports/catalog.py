"""Which reports there are."""

from collections.abc import Callable
from datetime import date
from enum import StrEnum

from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reports import balances, billing, concessions
from edmond_desk.ledger.reports import Report
from edmond_desk.store import books
from edmond_desk.store.backends.database import Db
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress


class ReportKind(StrEnum):
    """A closed month's reports are stored under these values."""

    REGISTER = "register"
    REVENUE = "revenue"
    TAXES = "taxes"
    AGING = "ageing"
    DEPOSITS = "held"
    UNBILLED = "unbilled"
    JOURNAL = "journal"
    CONCESSIONS = "concessions"
    DRAWERS = "drawers"
    SHADOW_RUN = "shadow"


MONTHLY: dict[ReportKind, Callable[[Db, Office, RevenueMonth, Progress], Report]] = {
    ReportKind.REGISTER: billing.register,
    ReportKind.REVENUE: billing.revenue,
    ReportKind.TAXES: billing.taxes,
    ReportKind.AGING: balances.aging_report,
    ReportKind.DEPOSITS: balances.deposits_and_banks,
    ReportKind.UNBILLED: billing.unbilled,
    ReportKind.JOURNAL: balances.journal,
    ReportKind.CONCESSIONS: concessions.concessions_report,
}
TITLES = {
    ReportKind.REGISTER: "Billing register",
    ReportKind.REVENUE: "Revenue by schedule, year to date",
    ReportKind.TAXES: "Franchise fees and tax",
    ReportKind.AGING: "Aging",
    ReportKind.DEPOSITS: "Deposits and credit banks",
    ReportKind.UNBILLED: "Unbilled accounts",
    ReportKind.JOURNAL: "Journal",
    ReportKind.CONCESSIONS: concessions.TITLE,
    ReportKind.DRAWERS: "Daily cash report",
    ReportKind.SHADOW_RUN: "Shadow run of the old system's bills",
}


def month_report(desk: Desk, kind: ReportKind, month: RevenueMonth, progress: Progress = no_progress) -> Report:
    """For a closed month, the report as it was kept."""
    with desk.database.reading() as db:
        return books.closed_report(db, month, str(kind)) or MONTHLY[kind](db, load_office(desk, db), month, progress)


def day_report(desk: Desk, day: date) -> Report:
    with desk.database.reading() as db:
        return balances.drawers(db, day)
