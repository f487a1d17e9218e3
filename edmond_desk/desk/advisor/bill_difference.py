"""One bill compared with the bill before it and with the same month a year ago, for the screen and for the customer."""

from decimal import Decimal

from edmond_desk.advice.causes import Cause, CauseKind, causes
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.issued import BillHeader, Page
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Bill, Panel
from edmond_desk.store import bills
from edmond_desk.values import words
from edmond_desk.values.figures import money, signed
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_MEANINGS = {
    CauseKind.DAYS: "The number of days billed varies, because meters are not always read on the same date.",
    CauseKind.DEMAND: "Demand is the highest rate at which you used electricity during the month, measured in kW.",
    CauseKind.RATCHET: "A demand ratchet means that you are billed for at least a share of an earlier peak demand.",
    CauseKind.FUEL: "Fuel cost follows what the utility pays for power, and changes from month to month.",
}


class BillComparison(Record, frozen=True):
    earlier: Bill
    change: Decimal
    causes: tuple[Cause, ...]

    def in_short(self, bill: Bill) -> str:
        month = self.earlier.revenue_month
        then = "on the previous bill" if month == bill.revenue_month else f"in {month.label}"
        if not self.change:
            return f"the same as {then}"
        return f"{money(abs(self.change))} {'higher' if self.change > 0 else 'lower'} than {then}"

    @property
    def main_cause(self) -> Cause | None:
        """The largest of those that push the same way as the whole."""
        alike = (cause for cause in self.causes if cause.amount * self.change > 0)
        return max(alike, key=lambda cause: abs(cause.amount), default=None)


class BillExplained(Record, frozen=True):
    bill_id: int
    page: Page
    is_canceled: bool
    last_bill: BillComparison | None
    last_year: BillComparison | None

    @property
    def comparisons(self) -> list[BillComparison]:
        return [comparison for comparison in (self.last_bill, self.last_year) if comparison]


def explain_bill(desk: Desk, account_id: int, bill_id: int | None = None) -> BillExplained:
    """With no `bill_id`, the account's latest."""
    with desk.database.reading() as db:
        live = bills.live_headers(db, [account_id])[account_id]
        if bill_id is None and not live:
            raise Refusal("This account has no bill to explain yet.")
        issued = bills.get(db, bill_id or live[-1].part_of or live[-1].id)
        header, bill, tariffs = issued.header, issued.page.bill, load_office(desk, db).tariffs

        def compared(headers: list[BillHeader]) -> BillComparison | None:
            if not headers:
                return None
            earlier = bills.get(db, headers[-1].id).page.bill
            return BillComparison(earlier, bill.total - earlier.total, tuple(causes(earlier, bill, tariffs)))

        before = [old for old in live if old.kind == header.kind and old.inputs.period.end <= bill.period.start]
        year_ago = [old for old in before if header.inputs.month.since(old.inputs.month) == 12]
        return BillExplained(
            header.id, issued.page, not bills.is_live(db, header.id), compared(before), compared(year_ago)
        )


def summary(explained: BillExplained) -> str:
    bill = explained.page.bill
    charges = f"The charges for {bill.revenue_month.label} are {money(bill.total)}"
    if explained.is_canceled:
        charges = f"This bill was canceled. Its charges for {bill.revenue_month.label} were {money(bill.total)}"
    if not explained.last_bill:
        return f"{charges}. There is no earlier itemized bill on record to compare them with."
    sentence = f"{charges}, {explained.last_bill.in_short(bill)}."
    if main := explained.last_bill.main_cause:
        detail = f": {main.detail}" if main.detail else ""
        return f"{sentence} The main reason is the change in {words.lower(main.kind)}{detail}."
    return sentence


def balance_note(page: Page) -> str:
    """Why the amount due is not the same as the charges, if it is not."""
    due, carried = page.summary.amount_due, page.summary.amount_due - page.bill.total
    if not carried:
        return ""
    what = f"{money(carried)} that was already owed" if carried > 0 else f"an earlier credit of {money(-carried)}"
    return f"The bill's {'amount due' if due >= 0 else 'credit balance'}, {money(abs(due))}, also includes {what}."


def cause_panel(comparison: BillComparison, bill: Bill) -> Panel:
    earlier = comparison.earlier
    rows = [
        (f"{earlier.revenue_month.label} charges", money(earlier.total)),
        *(
            (f"{cause.kind}: {cause.detail}" if cause.detail else str(cause.kind), signed(cause.amount))
            for cause in comparison.causes
        ),
        (f"{bill.revenue_month.label} charges", money(bill.total)),
    ]
    return Panel(f"Compared with {earlier.revenue_month.label}", tuple(rows), totalled=True)


def explanation_document(desk: Desk, explained: BillExplained) -> Document:
    """One page for the customer to take home."""
    page, comparisons = explained.page, explained.comparisons
    with desk.database.reading() as db:
        office = load_office(desk, db)
    kinds = {cause.kind for comparison in comparisons for cause in comparison.causes}
    introduction = (
        f"Bill {page.number} covers service at {page.service_address} from {page.bill.period.label}. "
        "Each table starts from an earlier bill and shows how much each change added or took off."
    )
    paper = Paper(
        office.letterhead,
        "Your bill explained",
        office.today,
        f"{page.mail_to[0]} · Account {page.account}",
        summary(explained),
        tuple(filter(None, (introduction, balance_note(page)))),
        tuple(cause_panel(comparison, page.bill) for comparison in comparisons),
        small_print=(*(meaning for kind, meaning in _MEANINGS.items() if kind in kinds), "This page is not a bill."),
        marks=papers.marks_of(office),
    )
    return papers.document_of(desk, [paper])
