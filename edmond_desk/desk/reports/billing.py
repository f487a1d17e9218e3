"""Reports of what was billed. Each counts the month's bills, less those canceled in it."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.cycle import billing_run
from edmond_desk.ledger.issued import BillKind
from edmond_desk.ledger.postings import Book
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.store import books
from edmond_desk.store.backends.database import Db
from edmond_desk.store.books import Billed
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.issuers import without_issuer
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress

_CREDITED = {
    "Electric": Book.REVENUE,
    "Fuel": Book.FUEL,
    "Recurring": Book.RECURRING,
    "Purchases": Book.PURCHASES,
    "Franchise": Book.FRANCHISE,
    "Tax": Book.TAX,
}
_SALES = (Book.REVENUE, Book.FUEL, Book.RECURRING, Book.PURCHASES)


def _credited(billed: Iterable[Billed], *credited: Book) -> int:
    return -sum(bill.postings.get(book, 0) for bill in billed for book in credited)


def _kwh(billed: Iterable[Billed]) -> Decimal:
    """Sold to customers, so a purchase statement's are left out."""
    return total((bill.kwh or ZERO) * (-1 if bill.cancels else 1) for bill in billed if bill.kind == BillKind.BILL)


def register(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    columns = (
        *headings(CellKind.TEXT, "Account", "Name", "Bill", "Schedule", "Month"),
        Heading("kWh", CellKind.NUMBER),
        *headings(CellKind.MONEY, *_CREDITED, "Total"),
    )
    rows = (
        (
            bill.account,
            bill.name,
            f"{bill.number} canceled" if bill.cancels else bill.number,
            without_issuer(bill.schedule),
            bill.revenue_month.short,
            _kwh([bill]),
            *(_credited([bill], book) or None for book in _CREDITED.values()),
            _credited([bill], *_CREDITED.values()),
        )
        for bill in books.billed(db, month)
    )
    return tabulated("Billing register", month.label, columns, rows)


def revenue(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    columns = (
        *headings(CellKind.TEXT, "Month", "Schedule"),
        *headings(CellKind.NUMBER, "Customers", "kWh"),
        *headings(CellKind.MONEY, *list(_CREDITED)[: len(_SALES)], "Revenue"),
    )
    rows = []
    for shown in (month.plus(back) for back in range(1 - month.month, 1)):
        progress(shown.month - 1, month.month)
        by_schedule = defaultdict(list)
        for bill in books.billed(db, shown):
            by_schedule[bill.schedule].append(bill)
        for schedule, billed in sorted(by_schedule.items()):
            accounts = {bill.number: bill.account for bill in billed if bill.revenue_month == shown}
            canceled = {bill.number for bill in billed if bill.cancels}
            customers = len({account for number, account in accounts.items() if number not in canceled})
            sales = [_credited(billed, book) for book in _SALES]
            rows.append((shown.short, without_issuer(schedule), customers, _kwh(billed), *sales, sum(sales)))
    remark = "Revenue excludes franchise fees and tax. A correction to a closed month appears when it was posted."
    return tabulated(
        "Revenue by schedule", f"{month.year}, through {month.label}", columns, rows, remark, ["Customers"]
    )


def taxes(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    by_district = defaultdict(list)
    for bill in books.billed(db, month):
        district = office.districts.get(bill.district_id or 0)
        by_district[district.name if district else "Exempt or no district"].append(bill)
    columns = (Heading("Tax district"), *headings(CellKind.MONEY, "Revenue", "Franchise", "Tax"))
    rows = (
        (name, _credited(billed, *_SALES), _credited(billed, Book.FRANCHISE), _credited(billed, Book.TAX))
        for name, billed in sorted(by_district.items())
    )
    return tabulated(
        "Franchise fees and tax",
        month.label,
        columns,
        rows,
        "Amounts are as billed, whether or not they have been paid.",
    )


def unbilled(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    outcomes = billing_run.tried(db, office, month, "", progress).outcomes
    rows = (
        (outcome.account, outcome.name, outcome.says if outcome.fix else "Ready for the next billing run.")
        for outcome in outcomes
    )
    about = f"{month.label}: {words.count(len(outcomes), 'account')}"
    return tabulated("Unbilled accounts", about, headings(CellKind.TEXT, "Account", "Name", "Reason"), rows)
