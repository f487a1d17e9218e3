"""Which reports there are."""

from collections.abc import Callable
from datetime import date
from enum import StrEnum

from edmond_desk.desk.bills import fund_checks
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.drawer import refuse_before_count
from edmond_desk.desk.reports import balances, billing, concessions, electric_sales, funds, idle_use, tax_returns
from edmond_desk.ledger.reports import Report
from edmond_desk.store import books
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury.funds import are_several
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal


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
    IDLE_USE = "idle_use"
    TAX_RETURNS = "tax_returns"
    REVENUE_BY_CLASS = "revenue_by_class"
    JOURNAL_SUMMARY = "journal_summary"
    ROLL_FORWARD = fund_checks.ROLL_FORWARD
    AGING_BY_FUND = "aging_by_fund"
    EIA_861 = "eia_861"
    DRAWERS = "drawers"
    SHADOW_RUN = "shadow"


MONTHLY: dict[ReportKind, Callable[[Db, Office, RevenueMonth, Progress], Report]] = {
    ReportKind.REGISTER: billing.register,
    ReportKind.REVENUE: billing.revenue,
    ReportKind.TAXES: tax_returns.by_district,
    ReportKind.AGING: balances.aging_report,
    ReportKind.DEPOSITS: balances.deposits_and_banks,
    ReportKind.UNBILLED: billing.unbilled,
    ReportKind.JOURNAL: funds.journal,
    ReportKind.CONCESSIONS: concessions.concessions_report,
    ReportKind.IDLE_USE: idle_use.idle_use_report,
    ReportKind.TAX_RETURNS: tax_returns.by_jurisdiction,
    ReportKind.REVENUE_BY_CLASS: billing.revenue_by_class,
    ReportKind.JOURNAL_SUMMARY: funds.journal_summary,
    ReportKind.ROLL_FORWARD: funds.roll_forward,
    ReportKind.AGING_BY_FUND: funds.aging_by_fund,
}
TITLES = {
    ReportKind.REGISTER: "Billing register",
    ReportKind.REVENUE: "Revenue by schedule, year to date",
    ReportKind.REVENUE_BY_CLASS: "Revenue by service and class",
    ReportKind.TAXES: "Franchise fees and tax",
    ReportKind.TAX_RETURNS: "Tax returns by jurisdiction",
    ReportKind.AGING: "Aging",
    ReportKind.AGING_BY_FUND: "Aging by fund",
    ReportKind.ROLL_FORWARD: "Receivables roll-forward",
    ReportKind.DEPOSITS: "Deposits and credit banks",
    ReportKind.UNBILLED: "Unbilled accounts",
    ReportKind.JOURNAL: "Journal",
    ReportKind.JOURNAL_SUMMARY: "Journal summary",
    ReportKind.CONCESSIONS: concessions.TITLE,
    ReportKind.IDLE_USE: idle_use.TITLE,
    ReportKind.DRAWERS: "Daily cash report",
    ReportKind.EIA_861: "Electric sales for form EIA-861",
    ReportKind.SHADOW_RUN: "Shadow run of the old system's bills",
}


def kinds_for(db: Db) -> list[ReportKind]:
    """Those that this utility has a use for."""
    return [kind for kind in TITLES if kind is not ReportKind.AGING_BY_FUND or are_several(db)]


def offered(desk: Desk) -> list[ReportKind]:
    with desk.database.reading() as db:
        return kinds_for(db)


def month_report(desk: Desk, kind: ReportKind, month: RevenueMonth, progress: Progress = no_progress) -> Report:
    """For a closed month, the report as it was kept."""
    with desk.reading_whole(progress) as db:
        return books.closed_report(db, month, str(kind)) or MONTHLY[kind](db, load_office(desk, db), month, progress)


def parse_year(text: str) -> int:
    if not ((digits := text.strip()).isdecimal() and len(digits) == 4 and 1990 <= int(digits) <= 2200):
        raise Refusal("Enter the year with four digits, such as 2026.")
    return int(digits)


def year_report(desk: Desk, year: int, progress: Progress = no_progress) -> Report:
    with desk.reading_whole(progress) as db:
        return electric_sales.yearly_sales(db, load_office(desk, db), year, progress)


def day_report(desk: Desk, day: date) -> Report:
    with desk.database.reading() as db:
        refuse_before_count(desk, db, day)
        return balances.drawers(db, day)
