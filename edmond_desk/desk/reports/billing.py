"""Reports of what was billed. Each counts the month's bills, less those canceled in it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.reports.classifying import UNCLASSED, Classifier
from edmond_desk.ledger.issued import BillKind
from edmond_desk.ledger.postings import Book
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import funds, sales
from edmond_desk.store.treasury.sales import Sale
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.issuers import without_issuer
from edmond_desk.values.measures import VOLUMES
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress
from edmond_desk.values.services import ELECTRIC, bill_order, kind_of, label_of

SALES = (Book.REVENUE, Book.FUEL, Book.RECURRING, Book.PURCHASES)
_LEVIES = (Book.FRANCHISE, Book.TAX)
_REVENUE_REMARK = "Revenue excludes franchise fees and tax. A correction to a closed month appears when it was posted."


def _sales_titles(db: Db) -> tuple[str, ...]:
    return "Charges" if funds.are_several(db) else "Electric", "Fuel", "Recurring", "Purchases"


def _credited(sold: Iterable[Sale], *books: Book) -> int:
    return sum(sale.credited(*books) for sale in sold)


def _kwh(sold: Iterable[Sale]) -> Decimal | None:
    """Sold to customers, so a purchase statement's are left out. Other services have none."""
    if not (electric := [sale for sale in sold if kind_of(sale.inputs.service) == ELECTRIC]):
        return None
    return total((sale.kwh or ZERO) * sale.bill.sign for sale in electric if sale.bill.kind == BillKind.BILL)


def _customers(sold: Sequence[Sale], month: RevenueMonth) -> int:
    canceled = {sale.bill.bill_id for sale in sold if sale.bill.cancels}
    return len(
        {sale.bill.account_id for sale in sold if sale.inputs.month == month and sale.bill.bill_id not in canceled}
    )


def _schedule(sale: Sale) -> str:
    return sale.inputs.schedule or sale.inputs.generation


def register(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    """With several services, each has a column in place of the parts of an electric bill."""
    kinds = funds.service_kinds(db) if funds.are_several(db) else []
    columns = (
        *headings(CellKind.TEXT, "Account", "Name", "Bill", *([] if kinds else ["Schedule"]), "Month"),
        Heading("kWh", CellKind.NUMBER),
        *headings(CellKind.MONEY, *(map(label_of, kinds) if kinds else _sales_titles(db)), "Franchise", "Tax", "Total"),
    )
    rows = []
    for bill, services in groupby(sales.posted_in(db, month), key=lambda sale: sale.bill):
        sold = list(services)
        by_kind = [_credited((sale for sale in sold if kind_of(sale.inputs.service) == kind), *SALES) for kind in kinds]
        parts = [*(by_kind or (_credited(sold, book) for book in SALES)), *(_credited(sold, book) for book in _LEVIES)]
        rows.append(
            (
                *(bill.account, bill.name, f"{bill.number} canceled" if bill.cancels else bill.number),
                *([] if kinds else [without_issuer(_schedule(sold[0]))]),
                *(sold[0].inputs.month.short, _kwh(sold), *(cents or None for cents in parts), sum(parts)),
            )
        )
    return tabulated("Billing register", month.label, columns, rows)


def revenue(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    columns = (
        *headings(CellKind.TEXT, "Month", "Schedule"),
        *headings(CellKind.NUMBER, "Customers", "kWh"),
        *headings(CellKind.MONEY, *_sales_titles(db), "Revenue"),
    )
    rows = []
    for shown in (month.plus(back) for back in range(1 - month.month, 1)):
        progress(shown.month - 1, month.month)
        by_schedule = defaultdict(list)
        for sale in sales.posted_in(db, shown):
            by_schedule[bill_order(kind_of(sale.inputs.service)), _schedule(sale)].append(sale)
        for (_, schedule), sold in sorted(by_schedule.items()):
            parts = [_credited(sold, book) for book in SALES]
            rows.append(
                (shown.short, without_issuer(schedule), _customers(sold, shown), _kwh(sold), *parts, sum(parts))
            )
    about = f"{month.year}, through {month.label}"
    return tabulated("Revenue by schedule", about, columns, rows, _REVENUE_REMARK, ["Customers"])


def _volume(sale: Sale) -> tuple[str, Decimal]:
    """The unit and the amount that its own meter measured, if it has one."""
    reads = sale.inputs.usage.reads
    return next(
        ((volume.unit, reads[name] * sale.bill.sign) for name, volume in VOLUMES.items() if name in reads), ("", ZERO)
    )


def revenue_by_class(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    classifier, grouped = Classifier(db, office), defaultdict(list)
    for sale in sales.posted_in(db, month):
        kind = kind_of(sale.inputs.service)
        unit = "kWh" if kind == ELECTRIC else _volume(sale)[0]
        grouped[kind, classifier.class_of(sale.bill.account_id, sale.inputs), unit].append(sale)
    rows = []
    for kind, key, unit in sorted(
        grouped, key=lambda group: (bill_order(group[0]), classifier.order(group[1]), group[2])
    ):
        sold = grouped[kind, key, unit]
        used = _kwh(sold) if kind == ELECTRIC else total(_volume(sale)[1] for sale in sold) if unit else None
        cents = (_credited(sold, *SALES), *(_credited(sold, book) for book in _LEVIES))
        rows.append((label_of(kind), office.class_name(key), _customers(sold, month), used, unit, *cents, sum(cents)))
    columns = (
        *headings(CellKind.TEXT, "Service", "Class"),
        *headings(CellKind.NUMBER, "Customers", "Usage"),
        Heading("Unit"),
        *headings(CellKind.MONEY, "Revenue", "Franchise", "Tax", "Total"),
    )
    remark = _REVENUE_REMARK + (f" {UNCLASSED}" if any(not key for _, key, _ in grouped) else "")
    return tabulated("Revenue by service and class", month.label, columns, rows, remark, ["Customers", "Usage"])


def unbilled(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    outcomes = billing_run.tried(db, office, month, "", progress).outcomes
    rows = (
        (outcome.account, outcome.name, outcome.says if outcome.fix else "Ready for the next billing run.")
        for outcome in outcomes
    )
    about = f"{month.label}: {words.count(len(outcomes), 'account')}"
    return tabulated("Unbilled accounts", about, headings(CellKind.TEXT, "Account", "Name", "Reason"), rows)
