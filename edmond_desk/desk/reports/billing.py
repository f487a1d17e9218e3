"""Reports of what was billed. Each counts the month's bills, less those cancelled in it."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.cycle import billing_run
from edmond_desk.ledger.postings import Book
from edmond_desk.ledger.reports import Heading, Report, headings, tabulated
from edmond_desk.store import books
from edmond_desk.store.backends.database import Db
from edmond_desk.store.books import Billed
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, total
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


def _credited(own: Iterable[Billed], *names: str) -> int:
    return -sum(each.postings.get(book, 0) for each in own for book in names)


def _kwh(own: Iterable[Billed]) -> Decimal:
    """Sold to customers, so a purchase statement's are left out."""
    return total((each.kwh or ZERO) * (-1 if each.cancels else 1) for each in own if each.kind == "bill")


def _code(schedule: str) -> str:
    return schedule.partition("/")[2]


def register(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    columns = (
        *headings("text", "Account", "Name", "Bill", "Schedule", "Month"),
        Heading("kWh", "number"),
        *headings("money", *_CREDITED, "Total"),
    )
    rows = (
        (
            *(each.account, each.name, each.number + " cancelled" * each.cancels, _code(each.schedule)),
            *(each.revenue_month.short, _kwh([each])),
            *(_credited([each], book) or None for book in _CREDITED.values()),
            _credited([each], *_CREDITED.values()),
        )
        for each in books.billed(db, month)
    )
    return tabulated("Billing register", month.label, columns, rows)


def revenue(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    columns = (
        *headings("text", "Month", "Schedule"),
        *headings("number", "Customers", "kWh"),
        *headings("money", *list(_CREDITED)[: len(_SALES)], "Revenue"),
    )
    rows = []
    for each_month in (month.plus(back) for back in range(1 - month.month, 1)):
        progress(each_month.month - 1, month.month)
        by_schedule = defaultdict(list)
        for each in books.billed(db, each_month):
            by_schedule[each.schedule].append(each)
        for schedule, own in sorted(by_schedule.items()):
            standing = {each.number: each.account for each in own if each.revenue_month == each_month}
            cancelled = {each.number for each in own if each.cancels}
            customers = len({account for number, account in standing.items() if number not in cancelled})
            sales = [_credited(own, book) for book in _SALES]
            rows.append((each_month.short, _code(schedule), customers, _kwh(own), *sales, sum(sales)))
    remark = "Revenue leaves out franchise and tax. A correction to a closed month is in the month that took it."
    return tabulated(
        "Revenue by schedule", f"{month.year}, through {month.label}", columns, rows, remark, ["Customers"]
    )


def taxes(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    by_district = defaultdict(list)
    for each in books.billed(db, month):
        district = office.districts.get(each.district_id or 0)
        by_district[district.name if district else "Exempt, or in no district"].append(each)
    columns = (Heading("Tax district"), *headings("money", "Revenue", "Franchise", "Tax"))
    rows = (
        (name, _credited(own, *_SALES), _credited(own, Book.FRANCHISE), _credited(own, Book.TAX))
        for name, own in sorted(by_district.items())
    )
    return tabulated("Franchise and tax", month.label, columns, rows, "As billed, whether or not it has been paid.")


def unbilled(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    outcomes = billing_run.tried(db, office, month, "", progress).outcomes
    rows = (
        (each.account, each.name, each.says if each.fix else "It is ready, and waits for a run.") for each in outcomes
    )
    about = f"{month.label}: {words.count(len(outcomes), 'account')}"
    return tabulated("Unbilled accounts", about, headings("text", "Account", "Name", "Why"), rows)
