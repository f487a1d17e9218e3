"""Prices a case with no database."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from edmond_desk.desk.pricing.case_loader import LoadedCase, load_case
from edmond_desk.ledger.issued import CURRENT_EDITION, BillKind, Letterhead, MonthUse, Page, Summary, usage_chart
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import Sources, State
from edmond_desk.tariff.library import Library
from edmond_desk.values.figures import ZERO
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class Quote(Record, frozen=True):
    bills: tuple[Bill, ...]
    warnings: tuple[str, ...]
    issuer: str
    kind: BillKind


def price_case(case: LoadedCase, tariffs: Library, estimate: bool = False) -> list[Bill]:
    factors: dict[RevenueMonth, dict[str, Decimal]] = {}
    bills, state = [], State()
    for place, (inputs, given) in enumerate(zip(case.inputs, case.factors, strict=True), 1):
        factors[inputs.month] = given
        try:
            bill, state = price_bill(inputs, state, Sources(tariffs, factors, case.intervals, estimate))
        except Refusal as refusal:
            refusal.preface(f"{case.name}, bill {place}, {inputs.month.label} ({inputs.month}):")
            raise
        bills.append(bill)
    return bills


def quote_case(path: Path) -> Quote:
    case = load_case(path)
    first = case.inputs[0]
    issuer = case.library.newest(first.schedule or first.generation).issuer_name
    return Quote(
        tuple(price_case(case, case.library)),
        case.warnings,
        issuer,
        BillKind.BILL if first.schedule else BillKind.PURCHASE,
    )


def quote_pdf(quote: Quote, today: date) -> bytes:
    # These bring the store and reportlab, which a plain quote never needs.
    from edmond_desk.desk.pricing.pages import charted_kwh, other_usage
    from edmond_desk.documents.bill_pdf import bill_pdf

    uses = [MonthUse(bill.revenue_month, charted_kwh(quote.kind, bill)) for bill in quote.bills]
    return bill_pdf(
        [
            Page(
                utility=Letterhead(quote.issuer),
                kind=quote.kind,
                number="",
                account="None",
                mail_to=(),
                service_address="Priced from a case file, with no account",
                issued_on=today,
                bill=bill,
                summary=Summary(ZERO, ZERO, ZERO, bill.total),
                other_usage=other_usage(bill, set()),
                other_source="Usage",
                usage=usage_chart(uses[: index + 1], bill.revenue_month),
                marking="Quote, not a bill",
                edition=CURRENT_EDITION,
            )
            for index, bill in enumerate(quote.bills)
        ]
    )
