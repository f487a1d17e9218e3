"""One bill against last month's and last year's."""

from dataclasses import dataclass

from edmond_desk.advice.causes import causes
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.rating.bill import Bill, Panel
from edmond_desk.store import bills
from edmond_desk.tariff.library import Library
from edmond_desk.values.figures import money, signed


@dataclass(frozen=True)
class Explanation:
    heading: str
    panels: list[Panel]
    page: Document


def explain_bill(desk: Desk, bill_id: int) -> Explanation:
    with desk.database.reading() as db:
        issued, tariffs = bills.get(db, bill_id), load_office(desk, db).tariffs
        header, page = issued.header, issued.page
        live = bills.live_headers(db, [header.account_id])[header.account_id]
        earlier = [
            each for each in live if each.kind == header.kind and each.inputs.period.end <= header.inputs.period.start
        ]
        year_ago = [each for each in earlier if header.inputs.month.since(each.inputs.month) == 12]
        panels = [
            _against(bills.get(db, own[-1].id).page.bill, page.bill, name, tariffs)
            if own
            else Panel(f"Against {name}", (), remark="There is no bill to compare with.")
            for name, own in (("the bill before", earlier), ("a year ago", year_ago))
        ]
    heading = f"{page.mail_to[0]} · {page.bill.revenue_month.label}: charges of {money(page.bill.total)}"
    if carried := page.summary.amount_due - page.bill.total:
        heading += f", and {money(carried)} brought forward, make the {money(page.summary.amount_due)} on the bill"
    return Explanation(heading, panels, pdfs.issued_document(desk, bill_id, copy=False))


def _against(earlier: Bill, later: Bill, name: str, tariffs: Library) -> Panel:
    rows = [
        (f"{each.name}: {each.detail}" if each.detail else each.name, signed(each.amount))
        for each in causes(earlier, later, tariffs)
    ]
    title = f"Against {name}, {earlier.revenue_month.short}: {money(earlier.total)}"
    return Panel(title, (*rows, ("Difference", signed(later.total - earlier.total))), totalled=True)
