"""One bill compared with the bill before it and with the same month a year ago, for the screen and for the customer."""

from decimal import Decimal

from edmond_desk.advice.causes import Cause, CauseKind
from edmond_desk.advice.service_causes import ServiceBill, causes_by_service, service_bill
from edmond_desk.desk.core.loader import load_file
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
from edmond_desk.values.messages import joined, say
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_MEANINGS = {
    CauseKind.DAYS: say("The number of days billed varies, because meters are not always read on the same date."),
    CauseKind.WINTER: say("Sewer is billed on the water that you used in the winter, and is reset once a year."),
    CauseKind.DEMAND: say("Demand is the highest rate at which you used electricity during the month, measured in kW."),
    CauseKind.RATCHET: say(
        "A demand ratchet means that you are billed for at least a share of an earlier peak demand."
    ),
    CauseKind.FUEL: say("Fuel cost follows what the utility pays for power, and changes from month to month."),
}


class BillComparison(Record, frozen=True):
    earlier: Bill
    change: Decimal
    causes: tuple[Cause, ...]

    def in_short(self, bill: Bill) -> str:
        month = self.earlier.revenue_month
        then = say("on the previous bill") if month == bill.revenue_month else say("in {month}", month=month.label)
        if not self.change:
            return say("the same as {then}", then=then)
        amount = money(abs(self.change))
        return (
            say("{amount} higher than {then}", amount=amount, then=then)
            if self.change > 0
            else say("{amount} lower than {then}", amount=amount, then=then)
        )

    @property
    def main_cause(self) -> Cause | None:
        """The largest of those that push the same way as the whole."""
        alike = (cause for cause in self.causes if cause.amount * self.change > 0)
        return max(alike, key=lambda cause: abs(cause.amount), default=None)


class BillExplained(Record, frozen=True):
    account_id: int
    bill_id: int
    page: Page
    is_canceled: bool
    last_bill: BillComparison | None
    last_year: BillComparison | None

    @property
    def comparisons(self) -> list[BillComparison]:
        return [comparison for comparison in (self.last_bill, self.last_year) if comparison]


def _by_service(header: BillHeader, bill: Bill) -> dict[str, ServiceBill]:
    return {part.inputs.service: service_bill(bill, part.inputs) for part in header.by_service()}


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
            found = causes_by_service(_by_service(headers[-1], earlier), _by_service(header, bill), tariffs)
            return BillComparison(earlier, bill.total - earlier.total, tuple(found))

        before = [old for old in live if old.kind == header.kind and old.inputs.period.end <= bill.period.start]
        year_ago = [old for old in before if header.inputs.month.since(old.inputs.month) == 12]
        return BillExplained(
            account_id, header.id, issued.page, not bills.is_live(db, header.id), compared(before), compared(year_ago)
        )


def summary(explained: BillExplained) -> str:
    bill = explained.page.bill
    charges = say(
        "The charges for {revenue_month} are {total}", revenue_month=bill.revenue_month.label, total=money(bill.total)
    )
    if explained.is_canceled:
        charges = say(
            "This bill was canceled. Its charges for {revenue_month} were {total}",
            revenue_month=bill.revenue_month.label,
            total=money(bill.total),
        )
    if not explained.last_bill:
        return say("{charges}. There is no earlier itemized bill on record to compare them with.", charges=charges)
    sentence = say("{charges}, {bill}.", charges=charges, bill=explained.last_bill.in_short(bill))
    if main := explained.last_bill.main_cause:
        cause = joined((words.lower(main.title), main.detail), ": ")
        return joined((sentence, say("The main reason is the change in {cause}.", cause=cause)))
    return sentence


def balance_note(page: Page) -> str:
    """Why the amount due is not the same as the charges, if it is not."""
    due, carried = page.summary.amount_due, page.summary.amount_due - page.bill.total
    if page.summary.deferred:
        balance = money(due - page.summary.deferred)
        return say(
            "Under your plan, the bill asks for {due}. The whole balance is {balance}.", due=money(due), balance=balance
        )
    if not carried:
        return ""
    what = (
        say("{carried} that was already owed", carried=money(carried))
        if carried > 0
        else say("an earlier credit of {carried}", carried=money(-carried))
    )
    if due >= 0:
        return say("The bill's amount due, {due}, also includes {what}.", due=money(due), what=what)
    return say("The bill's credit balance, {due}, also includes {what}.", due=money(-due), what=what)


def cause_panel(comparison: BillComparison, bill: Bill) -> Panel:
    earlier = comparison.earlier
    rows = [
        (say("{revenue_month} charges", revenue_month=earlier.revenue_month.label), money(earlier.total)),
        *((joined((cause.title, cause.detail), ": "), signed(cause.amount)) for cause in comparison.causes),
        (say("{revenue_month} charges", revenue_month=bill.revenue_month.label), money(bill.total)),
    ]
    return Panel(
        say("Compared with {revenue_month}", revenue_month=earlier.revenue_month.label), tuple(rows), totalled=True
    )


def explanation_document(desk: Desk, explained: BillExplained) -> Document:
    """One page for the customer to take home."""
    page, comparisons = explained.page, explained.comparisons
    with desk.database.reading() as db:
        office, file = load_office(desk, db), load_file(db, explained.account_id, with_intervals=False)
    kinds = {cause.kind for comparison in comparisons for cause in comparison.causes}
    period = page.bill.period.label
    introduction = say(
        "Bill {number} covers service at {service_address} from {period}. Each table starts from an earlier"
        " bill and shows how much each change added or took off.",
        number=page.number,
        service_address=page.service_address,
        period=period,
    )
    paper = Paper(
        office.letterhead,
        say("Your bill explained"),
        office.today,
        say("{mail_to} · Account {account}", mail_to=page.mail_to[0], account=page.account),
        summary(explained),
        tuple(filter(None, (introduction, balance_note(page)))),
        tuple(cause_panel(comparison, page.bill) for comparison in comparisons),
        small_print=(
            *(meaning for kind, meaning in _MEANINGS.items() if kind in kinds),
            say("This page is not a bill."),
        ),
        marks=papers.marks_of(office),
    )
    return papers.document_of(desk, [papers.in_language(paper, office.language(file.customer.language))])
