"""Franchise fees and tax as they were billed, less what was canceled in the month."""

from collections import Counter, defaultdict
from datetime import date
from functools import cache

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.reports.billing import SALES
from edmond_desk.ledger.postings import Book
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.rating.bill import sum_of
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import sales
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values.figures import dollars, to_cents
from edmond_desk.values.office.taxes import jurisdiction_of
from edmond_desk.values.period import DAY, RevenueMonth
from edmond_desk.values.progress import Progress

_AS_BILLED = "Amounts are as billed, whether or not they have been paid."


def by_district(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    sums: defaultdict[str, list[int]] = defaultdict(lambda: [0, 0, 0])
    for sale in sales.posted_in(db, month):
        district = office.districts.get(sale.bill.district_id or 0)
        row = sums[district.name if district else "Exempt or no district"]
        for place, books in enumerate((SALES, [Book.FRANCHISE], [Book.TAX])):
            row[place] += sale.credited(*books)
    columns = (Heading("Tax district"), *headings(CellKind.MONEY, "Revenue", "Franchise", "Tax"))
    rows = ((name, *row) for name, row in sorted(sums.items()))
    return tabulated("Franchise fees and tax", month.label, columns, rows, _AS_BILLED)


def by_jurisdiction(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    def named(jurisdiction: str, district_id: int | None) -> str:
        return jurisdiction or office.districts[district_id or 0].name

    @cache
    def taxing(district_id: int | None, day: date) -> frozenset[str]:
        """An address in no district is within the jurisdictions that reach every district."""
        if district_id is None:
            everywhere = [names for key in office.districts if (names := taxing(key, day))]
            return frozenset.intersection(*everywhere) if everywhere else frozenset()
        rate = office.tax_rate(district_id, day)
        return frozenset(named(levy.name, district_id) for levy in (rate.jurisdictions if rate else ()))

    gross, taxable, tax, unplaced = Counter[str](), Counter[str](), Counter[str](), 0
    for sale in sales.posted_in(db, month, with_lines=True):
        sign, district_id = sale.bill.sign, sale.bill.district_id
        sold = sign * to_cents(sum_of(line for line in sale.lines if line.group not in (Group.TAX, Group.PURCHASE)))
        names = set(taxing(district_id, sale.inputs.period.end - DAY))
        for line in sale.lines:
            if line.group == Group.TAX:
                names.add(name := named(jurisdiction_of(line.charge), district_id))
                taxable[name] += sign * to_cents(line.quantity)
                tax[name] += sign * to_cents(line.amount)
        gross.update(dict.fromkeys(names, sold))
        unplaced += sold if district_id is None else 0
    rows = [(name, gross[name], gross[name] - taxable[name], taxable[name], tax[name]) for name in sorted(gross)]
    sold_columns = ("Gross sales", "Exempt sales", "Taxable sales")
    remark = f"Sales include franchise fees. {_AS_BILLED} A correction to a closed month appears when it was posted."
    if unplaced and office.districts:
        remark += (
            f" Sales of {dollars(unplaced)} were at exempt addresses that have no district. They are counted only "
            "for a jurisdiction that is in every district. To place one, edit the account's tax district."
        )
    columns = (Heading("Jurisdiction"), *headings(CellKind.MONEY, *sold_columns, "Tax"))
    return tabulated("Tax returns by jurisdiction", month.label, columns, rows, remark, sold_columns)
